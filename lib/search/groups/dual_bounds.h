/*
 * Ends for variables that have none, by dominance. A flow that costs something and need only cover a demand
 * can as well stop at that demand, or just past its last threshold if that is further.
 */
#ifndef MOP_SEARCH_GROUPS_DUAL_BOUNDS_H
#define MOP_SEARCH_GROUPS_DUAL_BOUNDS_H

#include "base/interval.h"
#include "search/task.h"

/*
 * Gives such ends to the variables that trees test. For each point that is lost, one with the same leaves and
 * no lower a score is left. Returns whether any bound has changed.
 */
bool dual_bounds_close(const struct task *task, struct interval *bounds);

#endif
