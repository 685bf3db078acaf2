/* What a search knows of its task before it starts. Threads share it, and none changes it. */
#ifndef MOP_SEARCH_SPATIAL_PROBLEM_H
#define MOP_SEARCH_SPATIAL_PROBLEM_H

#include "search/debug_solution.h"
#include "search/spatial/leaves.h"

struct traits {
    bool product;  /* it stands in for one */
    bool valued;   /* its value counts, and not just its cell */
    bool curved;   /* it is a factor of a product, or a leaf reads it */
    bool cornered; /* no row reads it, and the score is linear in it wherever no leaf changes */
    bool whole;
    uint32_t first_cell; /* in tables with a place for each cell of each variable */
};

struct ground {
    const struct task *task;
    const struct auxiliary_model *auxiliary;
    const struct program *program;
    size_t count, outputs;
    struct traits *traits; /* by variable */
    double *units;         /* by variable: its size, for scaling */
    struct grove grove;
    struct debug_view debug;

    size_t cell_count;
    struct interval *cells;    /* of the valued variables */
    struct strictness *strict; /* by cell, likewise */
    bool *deferred; /* by row: an inequality with products, which an LP gets only once it matters */
    double zero;    /* scores that are no larger in size count as 0 */
    double floor;   /* task_floor, once the search heeds it */
};

/* Free the ground even if this fails. */
MUST_CHECK bool ground_build(struct ground *ground, const struct task *task, struct error *error);
void ground_free(struct ground *ground);

/* The values of a run of cells of a valued variable. */
static inline struct interval ground_interval(const struct ground *ground, uint32_t variable, struct run run)
{
    const struct interval *cells = ground->cells + ground->traits[variable].first_cell;
    return (struct interval){cells[run.first].lower, cells[run.last].upper};
}

/* The greatest score that is not worth finding once this one is known. */
double ground_cutoff(const struct ground *ground, double score);

/* Fills in an outcome from the best point, if its score is above minus infinity, and a bound on the others.
 */
void ground_conclude(const struct ground *ground, const double *point, double score, double bound,
                     struct outcome *outcome);

#endif
