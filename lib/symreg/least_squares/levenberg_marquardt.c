/*
 * A step d solves
 *     (J'J + damping diag(J'J)) d = -J'r,
 * which does not depend on the units of the unknowns. One at a bound that the gradient presses on stays put.
 */
#include "symreg/least_squares/levenberg_marquardt.h"

#include <string.h>

#include "base/memory.h"
#include "symreg/least_squares/cholesky.h"

static const double FIRST_DAMPING = 1e-6;

static double clamp(double value, const struct levenberg_marquardt_limits *limits)
{
    return MIN(MAX(value, limits->lower), limits->upper);
}

static void linearise(struct levenberg_marquardt *problem, const struct levenberg_marquardt_limits *limits)
{
    size_t count = problem->count;
    memset(problem->normal, 0, count * count * sizeof(double));
    memset(problem->gradient, 0, count * sizeof(double));
    problem->linearise(problem->data);
    for (size_t p = 0; p < count; p++) {
        bool pressed =
            problem->gradient[p] > 0 ? problem->at[p] <= limits->lower : problem->at[p] >= limits->upper;
        if (!pressed && isnormal(problem->normal[p * count + p]))
            continue;
        for (size_t q = 0; q < count; q++)
            problem->normal[MAX(p, q) * count + MIN(p, q)] = p == q ? 1e-300 : 0;
        problem->gradient[p] = 0;
    }
}

/* Returns about how much the step should lower the sum, or NaN if there is no step. */
static double propose(struct levenberg_marquardt *problem, double damping,
                      const struct levenberg_marquardt_limits *limits, double *trial)
{
    size_t count = problem->count;
    memcpy(problem->factor, problem->normal, count * count * sizeof(double));
    for (size_t p = 0; p < count; p++) {
        problem->factor[p * count + p] *= 1 + damping;
        trial[p] = problem->gradient[p];
    }
    if (!cholesky_factor(problem->factor, count))
        return NAN;
    cholesky_solve(problem->factor, count, trial);
    double gain = 0;
    for (size_t p = 0; p < count; p++) {
        gain += trial[p] * problem->gradient[p];
        trial[p] = clamp(problem->at[p] - trial[p], limits);
    }
    return gain;
}

/* Whether neither the next step nor a dozen at the pace of the last would reach the goal. */
static bool is_hopeless(double sum, double before, double gain, double goal)
{
    double pace = sum / before, four = pace * pace * pace * pace;
    return goal > 0 && sum - 2 * gain > goal && sum * four * four * four > goal;
}

double levenberg_marquardt_solve(struct levenberg_marquardt *problem,
                                 const struct levenberg_marquardt_limits *limits)
{
    for (size_t p = 0; p < problem->count; p++)
        problem->at[p] = clamp(problem->at[p], limits);
    double sum = problem->sum(problem->data, problem->at), before = INFINITY;
    double damping = FIRST_DAMPING, trial[MOST_UNKNOWNS];
    bool moved = true;
    for (unsigned step = 0; step < limits->steps && problem->count && sum < INFINITY && damping < 1e12;
         step++) {
        if (moved)
            linearise(problem, limits);
        double gain = propose(problem, damping, limits, trial);
        if ((gain <= limits->tolerance * sum && (damping <= FIRST_DAMPING || !moved)) ||
            is_hopeless(sum, before, gain, limits->goal))
            break;
        double tried = isfinite(gain) ? problem->sum(problem->data, trial) : INFINITY;
        moved = tried < sum;
        if (!moved) {
            damping *= damping < 1e-3 ? 100 : 8;
            continue;
        }
        damping = MAX(damping / (sum - tried > 0.9 * gain ? 30 : 4), 1e-14);
        before = sum;
        sum = tried;
        memcpy(problem->at, trial, problem->count * sizeof(double));
    }
    return sum;
}
