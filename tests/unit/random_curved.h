/* Small random models with products and with leaves that have terms, and points to try them at. */
#ifndef MOP_TESTS_RANDOM_CURVED_H
#define MOP_TESTS_RANDOM_CURVED_H

#include "random_model.h"

enum { MOST_CURVED_VARIABLES = 8 };

struct curved_recipe {
    unsigned variables, terms, degree, rows, trees;
    enum leaves leaves;
    bool powers, integers;
    bool composed; /* a forest is a factor, and there are categories and loose faces */
};

/* Its constraints are inequalities, and some point meets them all. */
NEVER_NULL struct model *random_curved(struct random *random, const struct curved_recipe *recipe);

/* Sets the variables that are not hidden. Bounds and thresholds come up often. */
void random_point(struct random *random, const struct model *model, double *point);

#endif
