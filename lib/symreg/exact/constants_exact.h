/*
 * The globally optimal constants of one tree, by interval branch and bound. With r(c) the
 * residuals, a box with middle m and half-widths w is pruned if either bound on |r| reaches the cutoff:
 * - the distances of the targets from the rows' intervals, by the natural interval extension;
 * - u.r(m) - sum over p of w[p] |u.J[p]|, for a unit vector u and the interval Jacobian J, by the mean value
 *   form. With u along the residual of the linearised fit in the box, it errs by the width squared.
 */
#ifndef MOP_SYMREG_EXACT_CONSTANTS_EXACT_H
#define MOP_SYMREG_EXACT_CONSTANTS_EXACT_H

#include "base/context.h"
#include "symreg/least_squares/constant_fitter.h"
#include "symreg/regression/tree_space.h"

struct constants_exact_settings {
    const struct tree_space *space;
    const struct observations *data;
    double gap, absolute_gap; /* a root mean square error e is as good as e (1 - gap) - absolute_gap */
    unsigned boxes;           /* the most to look at for one tree */
    const struct context *context;
    bool from_own_values; /* a tree's constants are worth starting from */
};

/* The loss below which a tree counts as better than one with this. */
double constants_exact_cutoff(const struct constants_exact_settings *settings, double loss);

/* Working memory for one thread. */
NEVER_NULL struct constants_exact *constants_exact_new(const struct constants_exact_settings *settings);
void constants_exact_free(struct constants_exact *solver);

/*
 * If some constants give a tree a loss below the cutoff of `*loss`, sets them and `*loss`. Returns whether it
 * is proved that none are better than `*loss` then is. All the tree's constants are free.
 */
bool constants_exact_solve(struct constants_exact *solver, struct formula *tree, double *loss);

#endif
