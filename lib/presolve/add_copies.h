/*
 * Adds up copies of a model tree by tree (model/copies/copies.h). The objective gets the sums in place of the
 * copies. Rows stay, and get implied rows on the differences (copies/implied_rows.h).
 */
#ifndef MOP_PRESOLVE_ADD_COPIES_H
#define MOP_PRESOLVE_ADD_COPIES_H

#include "presolve/reduction.h"

/* Counts the sums. */
size_t presolve_add_copies(struct presolver *presolver);

#endif
