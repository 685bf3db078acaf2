/* Small random models with two copies of a forest, and a check of their answers against enumeration. */
#ifndef MOP_TESTS_RANDOM_COPIES_H
#define MOP_TESTS_RANDOM_COPIES_H

#include <stdio.h>

#include "check.h"
#include "solve/solve.h"

/*
 * A model as it is being written. Its variables are the integers x and y, the category c, the real p, and
 * the numbers a.z and b.z, of which each copy tests one. All numbers are cut at whole numbers, and lie
 * between -1 and 2.
 */
struct draft {
    struct random *random;
    FILE *file;
    char *text;
    size_t size;
    double unit;  /* of the leaves */
    bool tied;    /* they are a few multiples of it */
    int fixed[2]; /* the values of a.z and b.z, whose splits are then pruned; or FREE */
};

enum { FREE = 9 };

void draft_start(struct draft *draft, struct random *random, double unit);

/* Writes the trees of an output. The same seed gives copies; `copy` is 0 for a.z and 1 for b.z. */
void draft_forest(struct draft *draft, const char *output, uint64_t seed, int copy);

/* Perhaps writes a row between a.z and b.z. */
void draft_tie_copies(struct draft *draft);

/*
 * Ends the model. Each constraint that is called "limit" then gets limits at the value of its body at a
 * random point, so that there are ties.
 */
NEVER_NULL struct model *draft_finish(struct draft *draft);

#define PICK(random, choices) ((choices)[random_below(random, COUNT_OF(choices))])

/*
 * Solves a model, and checks the answers against the points at the ends of its cells. Returns whether
 * presolve added up copies.
 */
bool check_against_enumeration(const struct model *model, struct solve_options options,
                               const struct context *context);

#endif
