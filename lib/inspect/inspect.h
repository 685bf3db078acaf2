/*
 * lib/inspect has what reports on a model without optimising over it.
 *
 *     predictions      its value at each row of a table, for mopeval
 *     sweep, profile   its value along each axis through a row, for mopeval --sweep
 *     summary          its sizes and its structure, for mopinfo
 *
 * This header includes all that those tools call.
 */
#ifndef MOP_INSPECT_INSPECT_H
#define MOP_INSPECT_INSPECT_H

#include "inspect/predictions.h"
#include "inspect/summary.h"

#endif
