/* Writes faces of a multilinear set's simplices as a new block of the rewriter. */
#ifndef MOP_CONVEX_BLOCK_WRITER_H
#define MOP_CONVEX_BLOCK_WRITER_H

#include "convex/multilinear_set.h"

struct block_writer {
    struct rewriter *rewriter;
    const struct multilinear_set *set;
    struct block block;
    size_t outputs; /* they are the block's first targets */
    double *values; /* of the current face */
    run_list cells;
    span_list spans;
};

/*
 * Starts a block that adds to the outputs of these terms, and sets the derived variable unless that is NONE.
 * The caller marks the terms as taken, if they are.
 */
void block_writer_open(struct block_writer *writer, struct rewriter *rewriter,
                       const struct multilinear_set *set, enum block_kind kind, struct indices terms,
                       uint32_t derived);

/* Restricts the current face to some vertices of a simplex, unless they are all. */
void block_writer_add_side(struct block_writer *writer, uint32_t simplex, struct cells vertices);
void block_writer_add_sides(struct block_writer *writer, const struct faces *faces, const struct face *face);

/* Adds one of the terms to the current face, and takes it. */
void block_writer_add_term(struct block_writer *writer, uint32_t term);

void block_writer_end_face(struct block_writer *writer, uint32_t label);
void block_writer_close(struct block_writer *writer);

/* Writes faces whose sources are terms in place of those. The terms of one block stay one block. */
void block_writer_replace_terms(struct rewriter *rewriter, const struct multilinear_set *set,
                                const struct faces *faces);

#endif
