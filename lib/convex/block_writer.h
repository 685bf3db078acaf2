/* Writes faces of a family's simplices as a new block of the workshop. */
#ifndef MOP_CONVEX_BLOCK_WRITER_H
#define MOP_CONVEX_BLOCK_WRITER_H

#include "convex/multilinear_set.h"

struct scribe {
    struct workshop *workshop;
    const struct family *family;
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
void scribe_open(struct scribe *scribe, struct workshop *workshop, const struct family *family,
                 enum block_kind kind, struct indices terms, uint32_t derived);

/* Restricts the current face to some vertices of a simplex, unless they are all. */
void scribe_side(struct scribe *scribe, uint32_t simplex, struct cells vertices);
void scribe_sides(struct scribe *scribe, const struct faces *faces, const struct face *face);

/* Adds one of the terms to the current face, and takes it. */
void scribe_credit(struct scribe *scribe, uint32_t term);

void scribe_end_face(struct scribe *scribe, uint32_t label);
void scribe_close(struct scribe *scribe);

/* Writes faces whose sources are terms in place of those. The terms of one block stay one block. */
void scribe_terms(struct workshop *workshop, const struct family *family, const struct faces *faces);

#endif
