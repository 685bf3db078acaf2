/*
 * Propagation of rules at the root, to arc consistency (AC-3). A number loses the pieces at its ends that no
 * combination in some rule supports, and a category loses all such labels. A rule goes once it holds
 * everywhere. The memory is that of the rules' tables.
 *
 * A threshold is exact, while rounding may excuse a row at a bound. So a real variable that terms read takes
 * only a bound that is a short number: x >= 3, and not x > 3.
 */
#ifndef MOP_PRESOLVE_RULES_H
#define MOP_PRESOLVE_RULES_H

#include "presolve/reduction.h"

/* Counts the rules that go, and the variables that are narrowed. */
size_t presolve_rules(struct presolver *presolver);

#endif
