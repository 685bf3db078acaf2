/*
 * Which outputs of a sum are worth adding up tree by tree, going by the variables that they test. Two of
 * opposite signs must share variables, or have some that rows tie to each other. Two of the same sign cannot
 * cancel, so one must test no variable that the other does not. Each output is compared with only a few
 * others, so thousands of copies cost little.
 */
#ifndef MOP_MODEL_COPIES_GROUPS_H
#define MOP_MODEL_COPIES_GROUPS_H

#include "model/copies/copies.h"

/*
 * Lists of two or more places in `outputs`, which has a weight for each. The first in a list is the one that
 * the others were compared with. The caller frees them.
 */
struct lists copies_group(const struct copies *copies, const entry_list *outputs);

#endif
