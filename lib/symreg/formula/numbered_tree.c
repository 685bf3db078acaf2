#include "symreg/formula/numbered_tree.h"

#include <math.h>
#include <string.h>

/* The value of a subtree; NaN if it has an input. */
static double constant_value(const struct formula *formula, uint32_t k)
{
    const struct formula_node *node = &formula->nodes[k];
    if (!OPERATORS[node->op].arity)
        return node->op == OP_VARIABLE ? NAN : node->op == OP_PI ? M_PI : node->value;
    double right = constant_value(formula, k - 1);
    double left = OPERATORS[node->op].arity == 2 ? constant_value(formula, formula_left(formula, k)) : right;
    return isnan(left) || isnan(right) ? NAN : op_apply(node->op, left, right);
}

static bool set_node(struct numbered_tree *tree, uint32_t position, struct formula_node node)
{
    if (position >= TREE_POSITIONS)
        return false;
    tree->used[position] = true;
    tree->nodes[position] = node;
    return true;
}

static bool set_subtree(struct numbered_tree *tree, uint32_t position, const struct formula *formula,
                        uint32_t k)
{
    struct formula_node node = formula->nodes[k],
                        constant = {OP_CONSTANT, true, .value = constant_value(formula, k)};
    if (!isnan(constant.value) || node.op == OP_VARIABLE)
        return set_node(tree, position, node.op == OP_VARIABLE ? node : constant);
    constant.value = -1;
    return set_node(tree, position, (struct formula_node){node.op == OP_NEG ? OP_MUL : node.op}) &&
           set_subtree(tree, 2 * position + 1, formula, k - 1) &&
           (node.op == OP_NEG ? set_node(tree, 2 * position, constant)
                              : OPERATORS[node.op].arity == 1 ||
                                    set_subtree(tree, 2 * position, formula, formula_left(formula, k)));
}

bool numbered_tree_from_formula(struct numbered_tree *tree, const struct formula *formula)
{
    memset(tree, 0, sizeof *tree);
    return set_subtree(tree, 1, formula, formula->count - 1);
}

static void push_subtree(const struct numbered_tree *tree, uint32_t position, struct formula *formula)
{
    unsigned arity = OPERATORS[tree->nodes[position].op].arity;
    if (arity == 2)
        push_subtree(tree, 2 * position, formula);
    if (arity)
        push_subtree(tree, 2 * position + 1, formula);
    formula_push_node(formula, tree->nodes[position]);
}

void numbered_tree_subtree(const struct numbered_tree *tree, uint32_t position, struct formula *formula)
{
    formula->count = 0;
    push_subtree(tree, position, formula);
}

unsigned numbered_tree_height(const struct numbered_tree *tree, uint32_t position)
{
    if (!OPERATORS[tree->nodes[position].op].arity)
        return 0;
    unsigned left = tree->used[2 * (size_t)position] ? numbered_tree_height(tree, 2 * position) : 0,
             right = numbered_tree_height(tree, 2 * position + 1);
    return 1 + MAX(left, right);
}
