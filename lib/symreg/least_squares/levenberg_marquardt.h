/* Nonlinear least squares in a few unknowns, by the method of Levenberg and Marquardt. */
#ifndef MOP_SYMREG_LEAST_SQUARES_LEVENBERG_MARQUARDT_H
#define MOP_SYMREG_LEAST_SQUARES_LEVENBERG_MARQUARDT_H

#include <stddef.h>

enum { MOST_UNKNOWNS = 128 };

struct levenberg_marquardt {
    size_t count;
    double at[MOST_UNKNOWNS];

    /* The sum of the squared residuals r at a point, or infinity. */
    double (*sum)(void *data, const double *point);

    /* At the point last summed, with J the Jacobian of r, adds J'r to `gradient` and J'J to `normal`. */
    void (*linearise)(void *data);
    void *data;

    double gradient[MOST_UNKNOWNS];
    double normal[MOST_UNKNOWNS * MOST_UNKNOWNS]; /* the lower triangle, in rows of `count` */
    double factor[MOST_UNKNOWNS * MOST_UNKNOWNS]; /* scratch */
};

struct levenberg_marquardt_limits {
    unsigned steps;
    double tolerance;    /* stop once a step would lower the sum by less than this share */
    double lower, upper; /* every unknown stays between these */
    double goal;         /* give up once the sum is unlikely to get below this; 0 for never */
};

/*
 * Moves `at` downhill, and returns the sum there. If that is finite, `normal` is from there or a step before.
 */
double levenberg_marquardt_solve(struct levenberg_marquardt *problem,
                                 const struct levenberg_marquardt_limits *limits);

#endif
