/*
 * A block: a set of faces, each with a value for each of the block's targets. A face is a product of sets,
 * one for each variable that it restricts.
 *
 * Here the sets are given by their thresholds, so a block means the same in any model that has its
 * variables. model/cells/faces.h gives the same block in terms of cells, which is what the algorithms use.
 */
#ifndef MOP_MODEL_BLOCK_H
#define MOP_MODEL_BLOCK_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#include "base/lists.h"
#include "base/number.h"
#include "model/polynomial.h"

/* The values with low < x <= high. A low of minus infinity excludes nothing. */
struct span {
    double low, high;
};

typedef VECTOR(struct span) span_list;

static inline struct span span_of_category(double category)
{
    return (struct span){category - 1, category};
}

/* "The variable lies in one of these spans." The spans are sorted and apart. */
struct condition {
    uint32_t variable;
    uint32_t first_span, span_count;
    bool missing; /* a missing value meets it */
};

/* Trees are in preorder: a split is followed by the subtree where its condition holds. */
struct tree_node {
    struct condition condition; /* of a split; a leaf's variable is NONE */
    uint32_t next;              /* a split's other child, or a leaf's face */
};

/* What a linear or multilinear leaf adds to its value. */
struct face_terms {
    struct polynomial polynomial; /* over variables, with no constant */
    double fallback;              /* the face's whole value if one of them is missing; NaN for none */
};

enum block_kind {
    BLOCK_TREE,      /* the leaves of a tree */
    BLOCK_PARTITION, /* any facial decomposition: each point lies in exactly one face */
    BLOCK_FACES      /* faces that may overlap, and need not cover */
};

/* By kind, ending with NULL. */
extern const char *const BLOCK_KINDS[];

struct block {
    enum block_kind kind;
    VECTOR(struct symbol) targets; /* outputs that the values add to, and derived variables that they set */
    size_t face_count;
    number_list values;              /* face by face, one for each target */
    VECTOR(struct face_terms) terms; /* of the first terms.count faces; only with a single target */

    VECTOR(struct tree_node) nodes;      /* a tree's */
    VECTOR(struct condition) conditions; /* of the other kinds, face by face, on distinct variables */
    index_list face_ends;                /* in conditions */
    span_list spans;
};

/* Stores `spans`, which may be in any order, overlap or be empty, and returns the condition for them. */
struct condition block_make_condition(struct block *block, uint32_t variable, const struct span *spans,
                                      size_t count, bool missing);

/* Copies a condition of another block. */
struct condition block_copy_condition(struct block *block, const struct block *from,
                                      struct condition condition);

/* Appends a split to a tree, or a condition to the face that block_add_face will end. */
void block_add_condition(struct block *block, struct condition condition);

/* Appends a leaf, or ends a face. There is a value for each target. */
void block_add_face(struct block *block, const double *values);

/* Gives the last face a copy of `terms`, unless that is NULL or 0. */
void block_set_terms(struct block *block, const struct face_terms *terms);

/* Connects a tree's splits once all its nodes are there, and gives back spare memory. */
void block_finish(struct block *block);

/* A block with no faces, of the same kind and with the same targets. */
struct block block_like(const struct block *block);

/* Orders each face's conditions by variable, as the reader does, and joins those on the same one. */
void block_join_conditions(struct block *block);

void block_free(struct block *block);

/* Whether one of its targets is a derived variable. */
bool block_sets_variable(const struct block *block);

enum leaves { LEAVES_CONSTANT, LEAVES_LINEAR, LEAVES_CURVED };

/* The most general kind of value that its faces have. */
enum leaves block_leaves(const struct block *block);

/* Sets read[v] for each variable in the terms of its faces. */
void block_mark_read(const struct block *block, bool *read);

/* NULL for a face whose value is a constant. */
const struct face_terms *block_terms(const struct block *block, size_t face);

static inline const double *block_values(const struct block *block, size_t face)
{
    return block->values.items + face * block->targets.count;
}

/* Where the conditions of a face start. They end at face_ends. */
static inline uint32_t block_face_start(const struct block *block, size_t face)
{
    return face ? block->face_ends.items[face - 1] : 0;
}

static inline bool node_is_leaf(const struct tree_node *node)
{
    return node->condition.variable == NONE;
}

static inline bool condition_holds(const struct block *block, const struct condition *condition, double value)
{
    if (isnan(value))
        return condition->missing;
    for (uint32_t i = 0; i < condition->span_count; i++) {
        struct span span = block->spans.items[condition->first_span + i];
        if (value <= span.high)
            return value > span.low || span.low == -INFINITY;
    }
    return false;
}

/* Runs the statement for each condition of a block of any kind, with `condition` pointing at it. */
struct condition *block_condition(const struct block *block, size_t index);
#define EACH_CONDITION(condition, block)                                                \
    for (size_t at_ = 0; at_ < (block)->nodes.count + (block)->conditions.count; at_++) \
        for (struct condition *condition = block_condition(block, at_); condition; condition = NULL)

#endif
