/*
 * Chooses which factors of a task's products take one value in each piece, so that the rest are linear there.
 */
#ifndef MOP_SEARCH_GROUPS_FACTOR_USES_H
#define MOP_SEARCH_GROUPS_FACTOR_USES_H

#include "search/task.h"

/*
 * Sets the enum variable_use of each factor and auxiliary variable, and marks those that are settled. False
 * if no choice makes the task linear.
 */
bool factor_uses_choose(const struct task *task, uint8_t *uses, bool *settled);

/* By variable with USE_ENDS: an interval that holds the score's slope along it. The caller frees them. */
NEVER_NULL struct interval *factor_slopes(const struct task *task);

#endif
