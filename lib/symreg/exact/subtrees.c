#include "symreg/exact/subtrees.h"

#include "base/number.h"
#include "base/random.h"
#include "symreg/formula/formula_tape.h"

struct subtree subtrees_leaf(const struct subtrees *subtrees, uint32_t column)
{
    if (column == NONE)
        return (struct subtree){OP_CONSTANT, .has_constant = true};
    return (struct subtree){OP_VARIABLE, .left = column,
                            .dimension = subtrees->regression->units.inputs[column]};
}

static bool is_redundant(const struct tree_space *space, enum op op, enum op operand)
{
    bool symmetric = space->constants.lower == -space->constants.upper;
    return (op == OP_SUB && operand == OP_CONSTANT && symmetric && op_in(space->ops, OP_ADD)) ||
           (op == OP_EXP && operand == OP_LOG) || (op == OP_LOG && operand == OP_EXP) ||
           (op == OP_ABS && operand == OP_ABS);
}

bool subtrees_join(const struct subtrees *subtrees, enum op op, uint32_t left, uint32_t right,
                   struct subtree *joined)
{
    const struct subtree *a = &subtrees->all.items[left], *b = &subtrees->all.items[right];
    if ((a->op == OP_CONSTANT && b->op == OP_CONSTANT) || (op == OP_MUL && left > right) ||
        (op == OP_ADD && left < right) || is_redundant(&subtrees->regression->space, op, b->op))
        return false;
    *joined = (struct subtree){(uint8_t)op,
                               (uint8_t)(1 + MAX(a->depth, b->depth)),
                               a->has_constant || b->has_constant,
                               left,
                               right,
                               physical_units_apply(op, a->dimension, b->dimension)};
    return !isnan(joined->dimension);
}

static void push(const struct subtrees *subtrees, const struct subtree *subtree, struct formula *formula)
{
    unsigned arity = OPERATORS[subtree->op].arity;
    if (arity == 2)
        push(subtrees, &subtrees->all.items[subtree->left], formula);
    if (arity)
        push(subtrees, &subtrees->all.items[subtree->right], formula);
    formula_push_node(formula, (struct formula_node){subtree->op, subtree->op == OP_CONSTANT,
                                                     subtree->op == OP_VARIABLE ? subtree->left : 0, 1});
}

void subtrees_write(const struct subtrees *subtrees, const struct subtree *subtree, struct formula *formula)
{
    formula->count = 0;
    push(subtrees, subtree, formula);
}

/* A hash of the values, to 44 bits each, and of the dimension. False if one is not allowed. */
static bool hash_values(const struct subtrees *subtrees, const struct subtree *subtree, uint64_t *hash)
{
    const struct observations *data = subtrees->regression->data;
    struct interval bounds = subtrees->regression->space.values;
    struct formula formula;
    double *values = NEW(double, data->rows);
    bool allowed = true;
    subtrees_write(subtrees, subtree, &formula);
    formula_evaluate(&formula, data->x, data->rows, values);
    *hash = (uint64_t)llround(subtree->dimension * 1e8);
    for (size_t i = 0; i < data->rows; i++) {
        *hash = random_mix(*hash ^ (number_bits(values[i]) + 128) >> 8);
        allowed &= values[i] >= bounds.lower && values[i] <= bounds.upper;
    }
    free(values);
    return allowed;
}

void subtrees_offer(struct subtrees *subtrees, struct subtree subtree)
{
    uint64_t hash;
    if (!subtree.has_constant) {
        if (!hash_values(subtrees, &subtree, &hash))
            return;
        for (uint8_t depth = 0; depth <= subtree.depth; depth++)
            if (hash_u64_find(&subtrees->by_value, hash + depth) != NONE)
                return;
        hash_u64_add(&subtrees->by_value, hash + subtree.depth, 0);
    }
    PUSH(subtrees->all, subtree);
}

void subtrees_free(struct subtrees *subtrees)
{
    free(subtrees->all.items);
    hash_u64_free(&subtrees->by_value);
}
