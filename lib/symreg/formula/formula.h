/*
 * lib/symreg/formula has expression trees: their operators, their text, their values and derivatives, and
 * their interval extensions. It knows nothing of data or of searches.
 *
 * A formula is stored in postfix order, so that the last node is the root and each subtree is a run of nodes.
 * It is a plain value and owns nothing. Its size is its count of nodes, and it is printed node for node.
 */
#ifndef MOP_SYMREG_FORMULA_FORMULA_H
#define MOP_SYMREG_FORMULA_FORMULA_H

#include "symreg/formula/operator.h"

enum { FORMULA_CAPACITY = 255 };

struct formula_node {
    uint8_t op;     /* an enum op */
    bool free;      /* a constant that fitting may change */
    uint32_t index; /* of a variable's column; or, unless 0, a tag that free constants share to stay equal */
    double value;   /* of a constant */
};

/* Build it by setting `count` to 0, then pushing operands before their operators. */
struct formula {
    uint32_t count;
    struct formula_node nodes[FORMULA_CAPACITY];
};

/* These are false, and change nothing, if there is no room. */
bool formula_push_node(struct formula *formula, struct formula_node node);
bool formula_push(struct formula *formula, enum op op);
bool formula_push_variable(struct formula *formula, uint32_t column);
bool formula_push_constant(struct formula *formula, double value, bool free);

/* Faster than assignment, as it leaves out the unused nodes. */
void formula_copy(struct formula *to, const struct formula *from);

/* The first node of the subtree at `root`. */
uint32_t formula_start(const struct formula *formula, uint32_t root);

/* The left operand of a binary node. The right one, like the only one of a function, is at `root - 1`. */
static inline uint32_t formula_left(const struct formula *formula, uint32_t root)
{
    return formula_start(formula, root - 1) - 1;
}

/* How many numbers fitting may choose. */
uint32_t formula_free_count(const struct formula *formula);

bool formula_uses(const struct formula *formula, uint32_t column);

#endif
