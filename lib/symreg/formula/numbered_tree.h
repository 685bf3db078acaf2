/*
 * An expression tree with its nodes at numbered positions, as in Section 4.3.2 of Kim's thesis: the root is
 * at 1, and the children of n at 2n and 2n + 1. A function's operand is the second. The distance between two
 * trees is the number of positions at which they differ, but for the constants' values (Section 4.4.1).
 */
#ifndef MOP_SYMREG_FORMULA_NUMBERED_TREE_H
#define MOP_SYMREG_FORMULA_NUMBERED_TREE_H

#include "symreg/formula/formula.h"

enum { DEEPEST_TREE = 7, TREE_POSITIONS = 2 << DEEPEST_TREE };

struct numbered_tree {
    bool used[TREE_POSITIONS];
    struct formula_node nodes[TREE_POSITIONS];
};

/* Pi, signs and operators on constants alone are folded. False if it is then deeper than DEEPEST_TREE. */
MUST_CHECK bool numbered_tree_from_formula(struct numbered_tree *tree, const struct formula *formula);
void numbered_tree_subtree(const struct numbered_tree *tree, uint32_t position, struct formula *formula);

/* The most levels below a position of a tree. */
unsigned numbered_tree_height(const struct numbered_tree *tree, uint32_t position);

static inline uint32_t position_depth(uint32_t position)
{
    return 31 - (uint32_t)__builtin_clz(position);
}

#endif
