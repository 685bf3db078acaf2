/*
 * A group's units as chains of tests on cells, which a box or a point can be taken down. A tree keeps its
 * shape, and each face of another block becomes a chain of its own.
 */
#ifndef MOP_SEARCH_GROUPS_DECISION_GRAPH_H
#define MOP_SEARCH_GROUPS_DECISION_GRAPH_H

#include "base/sparse.h"
#include "model/cells/runs.h"
#include "search/groups/grouping.h"

/* Dimensions and sums are numbered as the group's tested variables and outputs are. */
struct decision {
    uint32_t dimension;    /* NONE for a leaf */
    uint32_t first, count; /* the runs of cells that pass the test; or a leaf's values */
    uint32_t next[2];      /* where it fails, and where it holds */
    bool chained;          /* the next test fails to the same place */
};

/* The leaf that adds nothing, and that of the points at which a derived variable is wrong. */
enum { DECISION_ZERO, DECISION_IMPOSSIBLE };

struct decision_graph {
    VECTOR(struct decision) decisions;
    index_list roots;
    run_list runs;
    entry_list values;
    size_t dimensions, sums;
};

void decision_graph_build(struct decision_graph *graph, const struct grid *grid, const struct group *group);
void decision_graph_free(struct decision_graph *graph);

bool decision_graphs_are_equal(const struct decision_graph *a, const struct decision_graph *b);

/* Goes down from a decision for as long as the box, a run on each dimension, goes one way. */
uint32_t decision_descend(const struct decision_graph *graph, uint32_t at, const struct run *box);

/* For a test that divides a run: the last cell before its outcome first changes. */
uint32_t decision_cut(const struct decision_graph *graph, uint32_t at, struct run run);

/*
 * Narrows a box around the point in `cells` until every unit is constant on it, and adds up their values. No
 * unit may set a variable.
 */
void decision_locate(const struct decision_graph *graph, const uint32_t *cells, struct run *box,
                     double *sums);

static inline void decision_add_values(const struct decision_graph *graph, const struct decision *leaf,
                                       double *sums)
{
    for (uint32_t i = leaf->first; i < leaf->first + leaf->count; i++)
        sums[graph->values.items[i].index] += graph->values.items[i].value;
}

#endif
