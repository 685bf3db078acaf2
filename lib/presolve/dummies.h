/*
 * Dummies, and the distances on them, as categories and small blocks.
 *
 * Binaries that sum to 1, or to at most 1, become one hidden category if blocks test any of them. Its labels
 * are their names, and one more if they may all be 0. The conditions on them become conditions on it, their
 * linear terms become partitions, and the blocks of an output that test only the category are added up.
 *
 * A hidden variable whose only floors are on one integer with two values, and that nothing wants larger, is
 * the greatest of those floors. That is the |x - r| of a distance on a binary feature. Its terms become
 * partitions too. A partition, unlike a tree, leaves its row the rounding that the term had.
 */
#ifndef MOP_PRESOLVE_DUMMIES_H
#define MOP_PRESOLVE_DUMMIES_H

#include "presolve/reduction.h"

/* Counts the rows. */
size_t presolve_dummies(struct presolver *presolver);

size_t presolve_binary_distances(struct presolver *presolver);

/* The category that stands for the dummies at a point. `category` is such a variable of the model. */
double dummies_category_at(const struct model *model, uint32_t category, const double *point);

#endif
