#include "symreg/formula/formula.h"

#include <string.h>

#include "base/memory.h"

bool formula_push_node(struct formula *formula, struct formula_node node)
{
    if (formula->count == FORMULA_CAPACITY)
        return false;
    formula->nodes[formula->count++] = node;
    return true;
}

bool formula_push(struct formula *formula, enum op op)
{
    return formula_push_node(formula, (struct formula_node){.op = (uint8_t)op});
}

bool formula_push_variable(struct formula *formula, uint32_t column)
{
    return formula_push_node(formula, (struct formula_node){.op = OP_VARIABLE, .index = column});
}

bool formula_push_constant(struct formula *formula, double value, bool free)
{
    return formula_push_node(formula, (struct formula_node){.op = OP_CONSTANT, .free = free, .value = value});
}

void formula_copy(struct formula *to, const struct formula *from)
{
    to->count = from->count;
    memmove(to->nodes, from->nodes, from->count * sizeof *from->nodes);
}

uint32_t formula_start(const struct formula *formula, uint32_t root)
{
    for (uint32_t wanted = OPERATORS[formula->nodes[root].op].arity; wanted; wanted--)
        wanted += OPERATORS[formula->nodes[--root].op].arity;
    return root;
}

static bool repeats_a_tag(const struct formula *formula, uint32_t at)
{
    for (uint32_t k = 0; formula->nodes[at].index && k < at; k++)
        if (formula->nodes[k].free && formula->nodes[k].index == formula->nodes[at].index)
            return true;
    return false;
}

uint32_t formula_free_count(const struct formula *formula)
{
    uint32_t count = 0;
    for (uint32_t k = 0; k < formula->count; k++)
        count += formula->nodes[k].free && !repeats_a_tag(formula, k);
    return count;
}

bool formula_uses(const struct formula *formula, uint32_t column)
{
    for (uint32_t k = 0; k < formula->count; k++)
        if (formula->nodes[k].op == OP_VARIABLE && formula->nodes[k].index == column)
            return true;
    return false;
}
