/*
 * lib/search/nonlinear has what the box search needs for products and links that the trees settle
 * (fixed_leaves/leaf_problem.h). The trees are then in the ties, the rows that make an alias equal to an
 * output.
 *
 *   nonlinear      the program, with a variable for each difference of the links of two copies
 *   differences    how those variables are found and propagated
 *   link_bounds    lines around a link, and the range of such a difference
 *   overestimate   a linear function of the ties' trees that is nowhere below a row, within given bounds
 *   directions     which ends of the aliases matter
 *   forward        the objective from the sums of the ties, for heuristics
 *
 * The margins of two copies each have a wide range, and their difference a narrow one that few trees decide
 * (model/copies/copies.h). So that difference gets a variable and a tie of its own.
 */
#ifndef MOP_SEARCH_NONLINEAR_NONLINEAR_H
#define MOP_SEARCH_NONLINEAR_NONLINEAR_H

#include "search/task.h"

/* value = g(b) - g(a). All are variables, and the pairs have b's first. */
struct link_difference {
    uint32_t value, links[2], margins[2];
    uint32_t step; /* b - a */
    struct link link;
};

/* Threads share it, and do not change it. It must stay where it is. */
struct nonlinear {
    const struct task *original;
    struct task task; /* the same, with more variables and rows after the original's */
    struct model *model;
    struct program program;
    struct grid grid;
    struct interval *bounds; /* by variable */

    VECTOR(struct link_difference) differences;
    uint32_t first_auxiliary;
    index_list order;  /* the auxiliary variables, each before those that it depends on */
    uint32_t *ties;    /* by variable: the row that defines it, or NONE */
    uint32_t *aliases; /* by row: the reverse */

    bool *settled; /* these two are for the original's leaf problem */
    double *units;
    double zero; /* scores this small count as 0 */
};

/* Whether a task with an auxiliary model is linear once its leaves are fixed. */
bool nonlinear_takes(const struct task *task);

void nonlinear_build(struct nonlinear *nonlinear, const struct task *task);
void nonlinear_free(struct nonlinear *nonlinear);

/* The difference whose value a variable is; NULL if there is none. Each has its step just before its value.
 */
static inline const struct link_difference *nonlinear_difference(const struct nonlinear *nonlinear,
                                                                 uint32_t variable)
{
    size_t old = nonlinear->original->grid->count;
    return variable > old && (variable - old) % 2 ? &nonlinear->differences.items[(variable - old) / 2]
                                                  : NULL;
}

/* Whether some terms have an auxiliary variable. */
bool nonlinear_is_in(const struct nonlinear *nonlinear, const entry_list *terms);

/* One pass over the products, the links and their differences, in both directions. */
enum propagation nonlinear_propagate(const struct nonlinear *nonlinear, struct interval *bounds);

/* The greatest score that is within the gap of this finite one. With links, the default gap does save time.
 */
double nonlinear_gap_reach(const struct nonlinear *nonlinear, double score);

/* The cutoff, once the worst point that is wanted has this score, give or take `noise`. */
double nonlinear_cutoff(const struct nonlinear *nonlinear, double score, double noise);

#endif
