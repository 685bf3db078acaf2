/*
 * Minimum description length (MDL). Fits a normal form's free numbers, and scores it by the nats that it
 * takes to write down the form, its k numbers as precisely as they matter, and the n residuals. That is
 *     cost of the form + log det(I + W J'J W / s^2) / 2 + n log s + (n - k) / 2,
 * where s^2 = (sum of squares) / (n - k), J is the Jacobian of the residuals, and W holds the widths within
 * which the numbers might have lain. It is Laplace's approximation to minus the logarithm of the posterior.
 */
#ifndef MOP_SYMREG_HEURISTIC_MDL_SCORER_H
#define MOP_SYMREG_HEURISTIC_MDL_SCORER_H

#include "fit/observations.h"
#include "symreg/least_squares/levenberg_marquardt.h"
#include "symreg/least_squares/quadratic_model.h"
#include "symreg/normal_form/grammar.h"
#include "symreg/normal_form/normal_form_tape.h"

/* Errors below this share of the target are rounding, and count as no better than it. */
#define ROUNDOFF 1e-12

struct candidate {
    double squares; /* the sum of the squared residuals */
    double score;
    double complexity; /* the cost of the form, and a flat charge for each free number */
    uint64_t shape;    /* a hash of all but the free numbers */
    unsigned visits;   /* how often the search has tried to improve on it */
    struct normal_form form;
};

/* For one thread at a time. */
struct mdl_scorer {
    const struct grammar *grammar;
    const struct observations *data; /* padded, and scaled so that the target's mean square is 1 */
    double work;                     /* done so far, in steps that take about a nanosecond */
    double rounding_margin;          /* the least gain, in nats, for rounding to a number that is not plain */
    struct normal_form_tape *tape;

    /* Of the last fit. */
    struct normal_form *form;
    uint8_t unknowns[NORMAL_FORM_CAPACITY]; /* the part that each is the number of */
    struct levenberg_marquardt problem;
    double residuals[BLOCK_ROWS], jacobian[MOST_FREE * BLOCK_ROWS];
};

struct mdl_scorer *mdl_scorer_new(const struct grammar *grammar);
void mdl_scorer_free(struct mdl_scorer *scorer);

void candidate_copy(struct candidate *to, const struct candidate *from);
double candidate_complexity(const struct grammar *grammar, const struct normal_form *form);

/* The sum of squares of a form as it is; infinite if it is undefined at some row. */
double mdl_scorer_squares(struct mdl_scorer *scorer, const struct normal_form *form,
                          const struct observations *data);

/* Writes the form's value at every row of `data`. */
void mdl_scorer_predict(struct mdl_scorer *scorer, const struct normal_form *form,
                        const struct observations *data, double *values);

/*
 * Fits a simplified form in at most `steps` steps, and fills in the rest of the candidate. False if it is
 * undefined or has as many free numbers as there are rows, and also if `goal` is not 0 and the squares stay
 * above it.
 */
bool mdl_scorer_fit(struct mdl_scorer *scorer, struct candidate *candidate, unsigned steps, double goal);

/* s^2 for a sum of squares and so many free numbers. */
double mdl_scorer_variance(const struct mdl_scorer *scorer, double squares, size_t free);

/* The nats for the digits of a free number, given those that its precision needs. */
double mdl_scorer_digits(double nats, double variance);

/* The width within which a free number might have lain. */
double mdl_scorer_width(const struct part *part);

/*
 * After a fit, the inverse of J'J + s^2 / W^2, in rows of MOST_FREE. Times s^2 it is the numbers' covariance.
 */
bool mdl_scorer_inverse(struct mdl_scorer *scorer, double variance, double *inverse);

#endif
