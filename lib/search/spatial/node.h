/* A node of the search: the points of a box at which every tree has one of its live leaves. */
#ifndef MOP_SEARCH_SPATIAL_NODE_H
#define MOP_SEARCH_SPATIAL_NODE_H

#include "search/spatial/cuts_rlt.h"
#include "search/spatial/problem.h"

/* The standing of a row that the LP does not have. */
enum { BASIS_ABSENT };

struct region {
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
NEVER_NULL struct region *region_whole(const struct ground *ground);
NEVER_NULL struct region *region_copy(const struct ground *ground, const struct region *region);

/* Takes NULL too. */
void region_free(struct region *region);

size_t region_bytes(const struct ground *ground, const struct region *region);

static inline bool region_has_leaf(const struct region *region, uint32_t leaf)
{
    return !(region->dead[leaf / 64] >> leaf % 64 & 1);
}

static inline void region_drop_leaf(struct region *region, uint32_t leaf)
{
    region->dead[leaf / 64] |= UINT64_C(1) << leaf % 64;
}

/* Narrows bounds to runs and runs to bounds. It counts as narrowing if a run changes. */
enum propagation region_align(const struct ground *ground, struct region *region);

#endif
