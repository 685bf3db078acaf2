/* The value of a model at a point. Every result that a tool prints comes from here. */
#ifndef MOP_MODEL_EVALUATE_H
#define MOP_MODEL_EVALUATE_H

#include "model/model.h"

/* Whether a face of a block that is not a tree holds at `point`. */
bool block_face_holds(const struct block *block, size_t face, const double *point);

/* The face of a tree or a partition that holds at `point`. */
uint32_t block_locate(const struct block *block, const double *point);

/* Adds to `sum`, one by one, the constants that a block gives an output at `point`. */
double block_add_to_sum(const struct block *block, uint32_t output, const double *point, double sum);

/*
 * Sets the outputs and the derived variables of `count` points, which lie one after another, as do their
 * outputs. Each block is taken to all the points while it is in the cache.
 */
void model_evaluate_many(const struct model *model, size_t count, double *points, double *outputs);

/* Sets the derived variables of one point, and returns the objective. `outputs` may be NULL. */
double model_evaluate(const struct model *model, double *point, double *outputs);

/* Sets the derived variables of one point, and for each output the plain sum of its blocks. */
void model_sum_blocks(const struct model *model, double *point, double *sums);

#endif
