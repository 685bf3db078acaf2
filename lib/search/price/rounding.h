/*
 * Points from the master LP's solution. Each group that mixes pieces takes the one that holds its means, and
 * the rows that read only variables then hold as they did in the LP. Whatever is offered has been through
 * leaf_problem.h.
 */
#ifndef MOP_SEARCH_PRICE_ROUNDING_H
#define MOP_SEARCH_PRICE_ROUNDING_H

#include "search/fixed_leaves/leaf_problem.h"
#include "search/price/mixture.h"
#include "search/search.h"

/* The working memory of one thread. */
struct rounding {
    const struct domain *domain;
    struct search *search;
    struct leaf_problem problem;
    uint32_t *chosen;   /* by group */
    double *activities; /* by row */
    struct run *runs;   /* by variable */
    double *point;
    uint64_t last; /* a hash of the pieces and integers that were tried last */
    size_t work;
    size_t points; /* that became incumbents */
};

void rounding_init(struct rounding *rounding, const struct domain *domain, struct search *search);
void rounding_free(struct rounding *rounding);

/* Tries the pieces that hold the means, if they seem to meet the rows and to beat the cutoff. */
void rounding_try(struct rounding *rounding, const struct mixture *mixture, const struct master_lp *lp);

/* Tries the mixture's chosen pieces, with the integers at their means. */
void rounding_try_chosen(struct rounding *rounding, const struct mixture *mixture);

/* Finds the best point in those pieces. Returns a bound on any better one, which is minus infinity if there
 * is none. */
double rounding_solve_chosen(struct rounding *rounding, const struct mixture *mixture);

#endif
