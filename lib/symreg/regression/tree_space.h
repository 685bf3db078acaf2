/*
 * The expression trees that exact, strech and sr2minlp search. A leaf is an input or a constant, and no
 * operator has only constants below it. Every node's value, at every row, lies within the bounds on values.
 */
#ifndef MOP_SYMREG_REGRESSION_TREE_SPACE_H
#define MOP_SYMREG_REGRESSION_TREE_SPACE_H

#include "base/interval.h"
#include "cli/options.h"
#include "symreg/formula/numbered_tree.h"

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

#endif
