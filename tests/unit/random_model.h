/* Small random models, and their optima by enumeration. */
#ifndef MOP_TESTS_RANDOM_MODEL_H
#define MOP_TESTS_RANDOM_MODEL_H

#include <stdio.h>

#include "check.h"
#include "model/model.h"

/* Numbers are cut at the whole numbers from 1 to `cuts`. */
struct recipe {
    unsigned variables, cuts, trees, depth;
    bool mixed;     /* integers, categories, bounds, missing values, and splits on several intervals */
    bool listed;    /* loose faces, partitions and a derived variable as well as trees */
    bool tied;      /* leaves take few values */
    bool enveloped; /* a link around the objective, with a factor of either sign */
};

/* Writes the variables x1, x2, ... */
void random_variables(FILE *file, struct random *random, const struct recipe *recipe);

/* Writes an output of that name and its blocks, over the variables that were written last. */
void random_forest(FILE *file, struct random *random, const struct recipe *recipe, const char *name);

/* Reads a model that must be valid, and makes its text the context of the test. */
NEVER_NULL struct model *model_from_text(const char *text);

NEVER_NULL struct model *random_model(struct random *random, const struct recipe *recipe);

/*
 * Steps `point` through a value in each cell, and returns false at the end. It knows only where a recipe's
 * cuts are, and nothing of grids. Start with `*index` at 0.
 */
bool next_point(const struct model *model, const struct recipe *recipe, bool missing, size_t *index,
                double *point);

/* The best objective at any of those points, whatever the constraints say. */
double enumerate_optimum(const struct model *model, const struct recipe *recipe, bool missing);

#endif
