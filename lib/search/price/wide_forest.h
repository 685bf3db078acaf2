/*
 * Prices a group that is too wide for a table, by the box search.
 *
 * The search gets a bare forest, which is what it is fastest on. Each variable becomes an integer that
 * numbers its cells, and what a boxed variable is worth in each cell becomes one more partition.
 */
#ifndef MOP_SEARCH_PRICE_WIDE_FOREST_H
#define MOP_SEARCH_PRICE_WIDE_FOREST_H

#include "search/price/domain.h"

/* Threads share this, and do not change it. */
struct wide_forest {
    const struct master *master;
    uint32_t group;
    struct decision_graph graph;
    struct model *model; /* over the cells, with the group's outputs and one for the boxed variables */
    size_t leaves;
};

void wide_forest_build(struct wide_forest *forest, const struct master *master, uint32_t group);
void wide_forest_free(struct wide_forest *forest);

/* Whether two groups have the same trees, on variables with the same thresholds. */
bool wide_forests_are_equal(const struct wide_forest *a, const struct wide_forest *b);

struct wide_request {
    const struct interval *bounds; /* by coordinate */
    const double *weights;         /* by feature */
    double known;                  /* only greater values are wanted */
    size_t work_limit;
};

struct wide_result {
    bool found;   /* a point that beats the known value, in the cells */
    double bound; /* on the other points; minus infinity if none beats both */
    size_t work;
};

struct wide_result wide_forest_search(const struct wide_forest *forest, struct wide_request request,
                                      uint32_t *cells);

/* Appends an entry for a piece around a point, which is given as a cell for each coordinate. */
void wide_forest_append(const struct wide_forest *forest, const uint32_t *cells, number_list *entries);

#endif
