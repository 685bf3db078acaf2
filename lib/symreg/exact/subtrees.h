/*
 * The trees that larger ones are built from, by size. These rules leave some out, and each keeps, for every
 * tree, one that is as small, as shallow and as good:
 * - symmetry: the operands of a sum or product are in order;
 * - redundancy: no constant is subtracted that could be added, and no function undoes its operand;
 * - implication: a tree without constants must be defined, and within bounds, at every row;
 * - equality: it must also differ in value from each earlier one that is as shallow.
 */
#ifndef MOP_SYMREG_EXACT_SUBTREES_H
#define MOP_SYMREG_EXACT_SUBTREES_H

#include "base/hash_u64.h"
#include "symreg/regression/regression.h"

/* `left` is the column of an input. A function's operand is both `left` and `right`. */
struct subtree {
    uint8_t op, depth;
    bool has_constant;
    uint32_t left, right;
    double dimension;
};

/* Starts zeroed but for `regression`. */
struct subtrees {
    const struct regression *regression;
    VECTOR(struct subtree) all;
    uint32_t ends[FORMULA_CAPACITY + 1]; /* those of size s end at ends[s] */
    struct hash_u64 by_value;
};

/* An input, or for NONE the constant. */
struct subtree subtrees_leaf(const struct subtrees *subtrees, uint32_t column);

/* False if the rules of symmetry or redundancy, or the units, rule it out. */
bool subtrees_join(const struct subtrees *subtrees, enum op op, uint32_t left, uint32_t right,
                   struct subtree *joined);

/* Stores it, unless the other rules leave it out. */
void subtrees_offer(struct subtrees *subtrees, struct subtree subtree);

void subtrees_write(const struct subtrees *subtrees, const struct subtree *subtree, struct formula *formula);
void subtrees_free(struct subtrees *subtrees);

#endif
