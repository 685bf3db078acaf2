#include "symreg/strech/neighbours.h"

#include <string.h>

struct builder {
    const struct neighbourhood *around;
    struct heap tree;
    uint32_t sizes[2 * HEAP_PLACES]; /* of the centre's subtrees */
    bool fixed[HEAP_PLACES];
    uint32_t pending[HEAP_PLACES]; /* a stack of the places still to fill */
};

unsigned heap_height(const struct heap *heap, uint32_t place)
{
    if (!OPERATORS[heap->nodes[place].op].arity)
        return 0;
    unsigned left = heap->used[2 * (size_t)place] ? heap_height(heap, 2 * place) : 0,
             right = heap_height(heap, 2 * place + 1);
    return 1 + MAX(left, right);
}

static bool fill(struct builder *builder, size_t waiting, uint32_t size, unsigned budget);

/* A changed node costs 1, and so does each node of the centre that it cuts off. */
static bool try_node(struct builder *builder, size_t waiting, uint32_t size, unsigned budget,
                     struct formula_node node)
{
    const struct neighbourhood *around = builder->around;
    size_t place = builder->pending[waiting];
    const struct formula_node *old = &around->centre->nodes[place];
    bool same = around->centre->used[place] && old->op == node.op && old->index == node.index;
    unsigned arity = OPERATORS[node.op].arity;
    unsigned cost =
        !same + (arity < 2 ? builder->sizes[2 * place] : 0) + (arity < 1 ? builder->sizes[2 * place + 1] : 0);
    bool allowed =
        node.op == OP_CONSTANT ? around->space->has_constants : !arity || op_in(around->space->ops, node.op);
    if (cost > budget ||
        (!same && (builder->fixed[place] || !allowed ||
                   (arity && heap_depth((uint32_t)place) >= around->space->depth))) ||
        size + arity > around->space->max_size)
        return true;
    if (node.op == OP_CONSTANT && place > 1 && place % 2 &&
        (OPERATORS[builder->tree.nodes[place / 2].op].arity == 1 ||
         builder->tree.nodes[place - 1].op == OP_CONSTANT))
        return true;
    builder->tree.nodes[place] = same ? *old : node;
    for (unsigned k = 0; k < arity; k++)
        builder->pending[waiting + k] = (uint32_t)(2 * place + 1 - k);
    bool more = fill(builder, waiting + arity, size + arity, budget - cost);
    builder->pending[waiting] = (uint32_t)place;
    return more;
}

static bool fill(struct builder *builder, size_t waiting, uint32_t size, unsigned budget)
{
    const struct neighbourhood *around = builder->around;
    unsigned needed = 0;
    for (size_t k = 0; k < waiting; k++)
        needed += !around->centre->used[builder->pending[k]];
    if (needed > budget || (!waiting && budget))
        return true;
    if (!waiting) {
        struct formula formula;
        heap_subtree(&builder->tree, 1, &formula);
        return around->visit(around->context, &formula);
    }
    bool more =
        try_node(builder, waiting - 1, size, budget, (struct formula_node){OP_CONSTANT, true, .value = 1});
    for (uint32_t j = 0; more && j < around->inputs; j++)
        more = try_node(builder, waiting - 1, size, budget, (struct formula_node){OP_VARIABLE, .index = j});
    for (enum op op = OP_ADD; more && op < OP_COUNT; op++)
        more = try_node(builder, waiting - 1, size, budget, (struct formula_node){(uint8_t)op});
    return more;
}

bool neighbours_each(const struct neighbourhood *neighbourhood, unsigned distance)
{
    struct builder builder = {neighbourhood, .pending = {1}};
    for (size_t place = HEAP_PLACES - 1; place > 0; place--)
        if (neighbourhood->centre->used[place]) {
            builder.sizes[place] = 1 + builder.sizes[2 * place] + builder.sizes[2 * place + 1];
            builder.fixed[place] =
                heap_height(neighbourhood->centre, (uint32_t)place) >= neighbourhood->fixing;
        }
    return fill(&builder, 1, 1, distance);
}
