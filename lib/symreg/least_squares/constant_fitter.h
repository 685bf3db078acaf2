/*
 * lib/symreg/least_squares has the numerical kernels that fit constants: Levenberg-Marquardt, small Cholesky
 * factorisations, the quadratic model of a fit, and SIMD arithmetic on columns.
 *
 * This header fits the free constants of a formula, by Levenberg-Marquardt from one or more starts. The
 * optimum found is local; exact/constants_exact.h proves a global one.
 */
#ifndef MOP_SYMREG_LEAST_SQUARES_CONSTANT_FITTER_H
#define MOP_SYMREG_LEAST_SQUARES_CONSTANT_FITTER_H

#include "fit/observations.h"
#include "symreg/formula/formula.h"

struct fit_limits {
    unsigned steps;      /* of Levenberg-Marquardt, from each start */
    unsigned restarts;   /* from seeded random values, after the one from the formula's own */
    double tolerance;    /* stop once a step would lower the loss by less than this share */
    double lower, upper; /* every free constant stays between these */
};

/* To full precision, from the formula's own values, without bounds. */
struct fit_limits fit_limits_default(void);

/* Working memory, for one thread at a time. Release it with free(). */
NEVER_NULL struct constant_fitter *constant_fitter_new(void);

/* The loss that observations.h defines; infinite if the formula is undefined at some row. */
double constant_fitter_loss(struct constant_fitter *fitter, const struct formula *formula,
                            const struct observations *data);

/* The same, but it may stop at any value from `most` up. */
double constant_fitter_loss_below(struct constant_fitter *fitter, const struct formula *formula,
                                  const struct observations *data, double most);

/* Whether every node's value lies between these at every row. */
bool constant_fitter_keeps_within(struct constant_fitter *fitter, const struct formula *formula,
                                  const struct observations *data, double low, double high);

/* Moves the free constants to lower the loss, and returns it. */
double constant_fitter_fit(struct constant_fitter *fitter, struct formula *formula,
                           const struct observations *data, const struct fit_limits *limits);

#endif
