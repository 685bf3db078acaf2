/*
 * A model while its blocks are being rewritten. The faces that may be rewritten are its terms. A method takes
 * some terms and makes new blocks with the same sum, and on closing these replace them.
 *
 * Blocks that set a derived variable or have linear leaves give no terms, nor do loose faces on one variable,
 * which are linear already.
 */
#ifndef MOP_CONVEX_REWRITER_H
#define MOP_CONVEX_REWRITER_H

#include "base/lists.h"
#include "model/cells/faces.h"

enum stock { STOCK_LOOSE = 1, STOCK_PARTITIONS = 2, STOCK_ALL = 3 };

struct workshop {
    struct model *model;
    struct grid grid; /* of all values, so that the new blocks are right wherever the old ones were defined */
    struct faces terms;
    index_list owners; /* by term: its block */
    bool *taken;       /* by term. A tree or a partition is taken whole, or not at all. */

    VECTOR(struct block) made;
    size_t next_name;

    uint32_t *variable_slots, *output_slots; /* scratch, zero between uses */
};

/* Every variable must have a value. */
void workshop_open(struct workshop *workshop, struct model *model, enum stock stock);
void workshop_close(struct workshop *workshop);

/* Where the terms end of the unit that starts at `first`: a tree, a partition or one loose face. */
uint32_t workshop_unit_end(const struct workshop *workshop, uint32_t first);

/*
 * The terms of each part that has a cycle, smallest part first. Parts share at most a variable, so the hulls
 * of the parts make up the hull of them all. With `singles`, the parts of one unit are listed too.
 */
struct lists workshop_parts(const struct workshop *workshop, bool singles);

/* A new derived variable, with the labels 0, 1, ... */
uint32_t workshop_add_variable(struct workshop *workshop, uint32_t labels);

static inline const struct block *term_block(const struct workshop *workshop, uint32_t term)
{
    return &workshop->model->blocks.items[workshop->owners.items[term]];
}

/* One for each target of the term's block. */
static inline const double *term_values(const struct workshop *workshop, uint32_t term)
{
    return block_values(term_block(workshop, term), workshop->terms.list.items[term].source);
}

#endif
