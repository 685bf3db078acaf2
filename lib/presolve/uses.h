/*
 * How a model uses each variable and output, directly or by way of outputs. The time is linear in its size.
 *
 * Rounding decides what a reduction may do to a sum (model/feasibility.h). A strict row, a closed limit on a
 * forest alone, and the margin of a step link have no tolerance, so all that they read is rigid: it must be
 * computed bit for bit as it was. Any other row is allowed the rounding of its terms, so terms in it may be
 * combined unless they cancel. The objective only needs to be right but for rounding.
 */
#ifndef MOP_PRESOLVE_USES_H
#define MOP_PRESOLVE_USES_H

#include "model/model.h"

struct symbol_use {
    uint32_t terms;    /* how many terms have it as a factor, outside the postsolve */
    uint32_t locks[2]; /* how many of those may be the worse for a smaller value, and for a larger one */
    bool in_objective; /* this and the next two may be by way of outputs */
    bool in_row;       /* a constraint or the postsolve reads it */
    bool rigid;        /* of an output: its blocks and its terms are so too */
    bool curved;       /* it is in a product, a power or a leaf */
    bool tested;       /* of a variable */
    bool restored;     /* likewise */
};

enum { LOCK_DOWN, LOCK_UP };

/* What the blocks of an output come to. */
struct block_sum {
    uint32_t blocks;
    struct interval range; /* of their constants, rounded outwards */
    double size;           /* the sum of the largest value of each, in size */
    bool has_terms;        /* a leaf has */
    bool has_rounded;      /* a value is not exact: see rounding.h */
    bool has_other_kinds;  /* than trees */
};

/* Starts zeroed. */
struct uses {
    struct symbol_use *variables, *outputs;
    struct block_sum *sums; /* by output */
};

void uses_find(struct uses *uses, const struct model *model);

/* Leaves it zeroed. */
void uses_free(struct uses *uses);

static inline struct symbol_use *uses_of(const struct uses *uses, struct symbol symbol)
{
    return &(symbol.kind == SYMBOL_OUTPUT ? uses->outputs : uses->variables)[symbol.index];
}

static inline bool use_is_read(const struct symbol_use *use)
{
    return use->in_objective || use->in_row;
}

/* Whether a row is a limit on a forest alone, which rounding does not loosen. */
bool uses_is_lone_forest(const struct uses *uses, const struct model *model, const struct constraint *row);

/* Whether an output has only blocks and a constant, and nothing is rounded in adding them up. */
bool uses_is_exact_sum(const struct uses *uses, const struct model *model, uint32_t output);

bool uses_is_rigid_row(const struct uses *uses, const struct model *model, const struct constraint *row);

#endif
