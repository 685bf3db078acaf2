/*
 * A model while its blocks are being rewritten. The faces that may be rewritten are its terms. A method takes
 * some terms and makes new blocks with the same sum, and on closing these replace them.
 *
 * Blocks that set a derived variable or have linear leaves give no terms, nor do loose faces on one variable,
 * which are linear already.
 */
#ifndef MOP_CONVEX_REWRITER_H
#define MOP_CONVEX_REWRITER_H

#include "base/context.h"
#include "base/lists.h"
#include "model/cells/faces.h"

/* Which faces become terms: loose ones, those of trees and partitions, or both. */
enum term_kinds { TERMS_LOOSE = 1, TERMS_PARTITIONS = 2, TERMS_ALL = 3 };

struct rewriter {
    struct model *model;
    const struct context *context;
    struct grid grid; /* of all values, so that the new blocks are right wherever the old ones were defined */
    struct faces terms;
    index_list owners; /* by term: its block */
    bool *taken;       /* by term. A tree or a partition is taken whole, or not at all. */

    VECTOR(struct block) made;
    size_t next_name;

    uint32_t *variable_slots, *output_slots; /* scratch, zero between uses */
};

/* Every variable must have a value. */
void rewriter_open(struct rewriter *rewriter, struct model *model, enum term_kinds kinds,
                   const struct context *context);
void rewriter_close(struct rewriter *rewriter);

/* Where the terms end of the unit that starts at `first`: a tree, a partition or one loose face. */
uint32_t rewriter_unit_end(const struct rewriter *rewriter, uint32_t first);

/*
 * The terms of each part that has a cycle, smallest part first. Parts share at most a variable, so the hulls
 * of the parts make up the hull of them all (Lemma 6). With `singles`, the parts of one unit are listed too.
 */
struct lists rewriter_parts(const struct rewriter *rewriter, bool singles);

/* A new derived variable, with the labels 0, 1, ... */
uint32_t rewriter_add_variable(struct rewriter *rewriter, uint32_t labels);

static inline const struct block *term_block(const struct rewriter *rewriter, uint32_t term)
{
    return &rewriter->model->blocks.items[rewriter->owners.items[term]];
}

/* One for each target of the term's block. */
static inline const double *term_values(const struct rewriter *rewriter, uint32_t term)
{
    return block_values(term_block(rewriter, term), rewriter->terms.list.items[term].source);
}

#endif
