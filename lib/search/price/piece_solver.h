/* From a piece of each group to a point, through leaf_problem.h. It is the only way to an incumbent. */
#ifndef MOP_SEARCH_PRICE_PIECE_SOLVER_H
#define MOP_SEARCH_PRICE_PIECE_SOLVER_H

#include "search/fixed_leaves/leaf_problem.h"
#include "search/price/mixture.h"
#include "search/search.h"

/* The working memory of one thread. */
struct piece_solver {
    const struct domain *domain;
    struct search *search;
    struct leaf_problem problem;
    struct run *runs; /* by variable */
    double *point;
    uint64_t last; /* a hash of the pieces and integers that were tried last */
    size_t work;
    size_t points; /* that became incumbents */
};

void piece_solver_init(struct piece_solver *solver, const struct domain *domain, struct search *search);
void piece_solver_free(struct piece_solver *solver);

/* Tries an entry of each group, with the integers at the whole numbers nearest to `means`, which is by term.
 */
void piece_solver_try(struct piece_solver *solver, const uint32_t *chosen, const double *means);

/* Finds the best point in the mixture's chosen pieces. Returns a bound on any better one; minus infinity if
 * there is none. */
double piece_solver_finish(struct piece_solver *solver, const struct mixture *mixture);

#endif
