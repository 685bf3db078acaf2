/*
 * Checks of what a simplex method reports, which owe nothing to its accuracy (Neumaier and Shcherbina). Any
 * multipliers y of the rows give
 *     c x  =  y (A x) + (c - y A) x,
 * and each term is least at one end of a row's limits or of a column's bounds. The sums are compensated and
 * rounded down. On a column whose end is remote or missing, a reduced cost within DATA_ROUNDING of its own
 * terms counts as 0.
 */
#ifndef MOP_BACKEND_LP_CERTIFICATE_H
#define MOP_BACKEND_LP_CERTIFICATE_H

#include "backend/lp_data.h"

/* A lower bound on the costs, which may be minus infinity. Sets the reduced costs c - y A. */
double certify_bound(const struct lp_data *data, const double *duals, double *reduced);

/* Whether multipliers show that the rows conflict (Farkas), by more than the rounding of their terms near
 * `values`. */
bool certify_ray(const struct lp_data *data, const double *multipliers, const double *values);

/* 1 if they do, -1 if their negatives do, and else 0. */
double certify_infeasible(const struct lp_data *data, const double *multipliers, const double *values);

struct residuals {
    double excess;  /* the most that a row is broken by, as a share of its terms */
    bool ambiguous; /* some row is broken, and a strict end is so near that it might be the cause */
    bool loosened;  /* a strict end is that near, and some row is at a limit that was loosened */
    double cost;
    double cost_rounding; /* how far the cost and its bound may differ by rounding alone */
};

struct residuals certify_point(const struct lp_data *data, const struct lp_vertex *vertex);

#endif
