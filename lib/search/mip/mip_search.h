/*
 * lib/search/mip is the engine that hands a MILP formulation to the MIP back end.
 *
 * A MILP cannot say "strictly", and the back end has tolerances, so its solution only proposes a box. That
 * box is solved exactly, and if it gives less than was claimed, a no-good cut forbids it and the back end
 * goes again.
 */
#ifndef MOP_SEARCH_MIP_MIP_SEARCH_H
#define MOP_SEARCH_MIP_MIP_SEARCH_H

#include "search/task.h"

MUST_CHECK bool mip_search(const struct task *task, struct outcome *outcome, struct error *error);

#endif
