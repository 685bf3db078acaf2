/*
 * Small random models of groups that rows tie together; and their best points, by enumeration of the cells
 * and elimination within each.
 */
#ifndef MOP_TESTS_GROUPED_MODEL_H
#define MOP_TESTS_GROUPED_MODEL_H

#include "base/number.h"
#include "base/random.h"
#include "model/model.h"

struct grouped_recipe {
    unsigned groups;
    bool curved; /* links in sums, and products that are linear where the trees are constant */
    bool alike;  /* the groups are copies of each other */
    bool large;  /* many variables, thresholds and trees: too many to enumerate */
};

NEVER_NULL struct model *grouped_model(struct random *random, struct grouped_recipe recipe);

/* The scores of the best `top` points that differ in some tree, best first. The caller frees the items. */
number_list grouped_model_scores(const struct model *model, size_t top);

#endif
