/* A node of the search: the points of a box at which every tree has one of its live leaves. */
#ifndef MOP_SEARCH_SPATIAL_NODE_H
#define MOP_SEARCH_SPATIAL_NODE_H

#include "search/spatial/cuts_rlt.h"
#include "search/spatial/problem.h"

/* The basis status of a row that the LP does not have. */
enum { BASIS_ABSENT };

struct spatial_node {
    double bound;            /* on its scores */
    struct interval *bounds; /* by variable */
    uint64_t *dead;          /* a bit for each leaf */
    struct run *runs;        /* by variable */

    /* Where its LP starts from: the cuts that were tight, and the rest of the basis. */
    cut_list cuts;
    uint8_t *column_basis_statuses; /* by monomial, and then by output */
    uint8_t *row_basis_statuses;
};

/* The caller frees these. */
NEVER_NULL struct spatial_node *node_root(const struct spatial_problem *problem);
NEVER_NULL struct spatial_node *node_copy(const struct spatial_problem *problem,
                                          const struct spatial_node *node);

/* Takes NULL too. */
void node_free(struct spatial_node *node);

size_t node_bytes(const struct spatial_problem *problem, const struct spatial_node *node);

static inline bool node_has_leaf(const struct spatial_node *node, uint32_t leaf)
{
    return !(node->dead[leaf / 64] >> leaf % 64 & 1);
}

static inline void node_drop_leaf(struct spatial_node *node, uint32_t leaf)
{
    node->dead[leaf / 64] |= UINT64_C(1) << leaf % 64;
}

/* For invariants: whether its box is not empty, and lies within the root's. */
bool node_is_within_root(const struct spatial_problem *problem, const struct spatial_node *node);

/* Narrows bounds to runs and runs to bounds. It counts as narrowing if a run changes. */
enum propagation node_align(const struct spatial_problem *problem, struct spatial_node *node);

#endif
