/*
 * The expression trees that exact, strech and sr2minlp search. A leaf is an input or a constant, and no
 * operator has only constants below it. Every node's value, at every row, lies within the bounds on values.
 */
#ifndef MOP_SYMREG_REGRESSION_TREE_SPACE_H
#define MOP_SYMREG_REGRESSION_TREE_SPACE_H

#include "base/interval.h"
#include "cli/options.h"
#include "symreg/formula/formula.h"

enum { DEEPEST_TREE = 7, TREE_POSITIONS = 2 << DEEPEST_TREE };

/* As given; a number is -1 or 0, and a text NULL, if it was not. */
struct tree_space_options {
    const char *ops, *constants, *values;
    long depth, max_size;
    bool integer_constants, no_constants;
};

extern const struct option TREE_SPACE_OPTIONS[];

struct tree_space {
    op_set ops;
    uint32_t depth, max_size;
    struct interval constants, values;
    bool has_constants, integer_constants;
};

/* Overrides what `space` holds, which are the defaults. */
MUST_CHECK bool tree_space_parse(struct tree_space *space, const struct tree_space_options *options,
                                 struct error *error);

/* Reads "LOW:HIGH", or "X" for -X:X if `symmetric` and otherwise X:X. */
MUST_CHECK bool tree_space_parse_interval(struct interval *span, const char *text, bool symmetric,
                                          const char *option, struct error *error);

/*
 * A tree by places: the root is at 1, and the children of n at 2n and 2n + 1. A function's operand is the
 * second. The distance between two trees is the number of places that differ, but for the constants' values.
 */
struct numbered_tree {
    bool used[TREE_POSITIONS];
    struct formula_node nodes[TREE_POSITIONS];
};

/* Pi, signs and operators on constants alone are folded. False if it is then deeper than DEEPEST_TREE. */
MUST_CHECK bool numbered_tree_from_formula(struct numbered_tree *tree, const struct formula *formula);
void numbered_tree_subtree(const struct numbered_tree *tree, uint32_t position, struct formula *formula);

static inline uint32_t position_depth(uint32_t position)
{
    return 31 - (uint32_t)__builtin_clz(position);
}

#endif
