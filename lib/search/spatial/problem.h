/* A task as the spatial engines see it. Threads share it, and none changes it. */
#ifndef MOP_SEARCH_SPATIAL_PROBLEM_H
#define MOP_SEARCH_SPATIAL_PROBLEM_H

#include "search/debug_solution.h"
#include "search/spatial/leaves.h"

struct traits {
    bool product;  /* it is the auxiliary variable of one */
    bool valued;   /* its value counts, and not just its cell */
    bool curved;   /* it is a factor of a product, or a leaf reads it */
    bool at_bound; /* no row reads it, and the score is linear in it wherever no leaf changes */
    bool whole;
    uint32_t first_cell; /* in tables with a place for each cell of each variable */
};

struct spatial_problem {
    const struct task *task;
    const struct tuning *tuning;
    const struct auxiliary_model *auxiliary;
    const struct program *program;
    size_t count, outputs;
    struct traits *traits; /* by variable */
    double *units;         /* by variable: its size, for scaling */
    struct leaf_set leaves;
    struct debug_view debug;

    size_t cell_count;
    struct interval *cells;    /* of the valued variables */
    struct strictness *strict; /* by cell, likewise */
    bool *deferred;     /* by row: an inequality with products, which an LP gets only once it matters */
    double zero;        /* scores that are no larger in size count as 0 */
    double user_cutoff; /* task_user_cutoff, once the search applies it */
};

/* Free the problem even if this fails. */
MUST_CHECK bool problem_build(struct spatial_problem *problem, const struct task *task, struct error *error);
void problem_free(struct spatial_problem *problem);

/* The values of a run of cells of a valued variable. */
static inline struct interval problem_interval(const struct spatial_problem *problem, uint32_t variable,
                                               struct run run)
{
    const struct interval *cells = problem->cells + problem->traits[variable].first_cell;
    return (struct interval){cells[run.first].lower, cells[run.last].upper};
}

/* The greatest score that is not worth finding once this one is known. */
double problem_cutoff(const struct spatial_problem *problem, double score);

/*
 * Sets an outcome's bound, and whether it is complete, from the best score and a bound on the other points.
 */
void problem_conclude(const struct spatial_problem *problem, double score, double bound,
                      struct outcome *outcome);

#endif
