/* Changing the categories of a variable, and the conditions on them to match. */
#ifndef MOP_MODEL_CATEGORIES_H
#define MOP_MODEL_CATEGORIES_H

#include "model/model.h"

/*
 * Rewrites a block's conditions on categories. Where maps[v] is not NULL, category k of variable v becomes
 * maps[v][k], or is gone if that is NONE.
 */
void block_map_categories(struct block *block, uint32_t *const *maps);

/* Keeps only the categories k of a variable for which keep[k], and not the unlisted ones. */
void model_keep_categories(struct model *model, uint32_t variable, const bool *keep);

/* The same for each variable v whose keep[v] is not NULL, in one pass over the model. */
void model_keep_many_categories(struct model *model, const bool *const *keep);

/* Lists a label that was among a variable's unlisted ones, with the same effect. Returns its category. */
uint32_t model_list_category(struct model *model, uint32_t variable, const char *label);

#endif
