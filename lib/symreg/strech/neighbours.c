#include "symreg/strech/neighbours.h"

#include <string.h>

struct builder {
    const struct neighbourhood *around;
    struct numbered_tree tree;
    uint32_t sizes[2 * TREE_POSITIONS]; /* of the centre's subtrees */
    bool fixed[TREE_POSITIONS];
    uint32_t pending[TREE_POSITIONS]; /* a stack of the positions still to fill */
};

static bool fill(struct builder *builder, size_t waiting, uint32_t size, unsigned budget);

/* A changed node costs 1, and so does each node of the centre that it cuts off. */
static bool try_node(struct builder *builder, size_t waiting, uint32_t size, unsigned budget,
                     struct formula_node node)
{
    const struct neighbourhood *around = builder->around;
    size_t position = builder->pending[waiting];
    const struct formula_node *old = &around->centre->nodes[position];
    bool same = around->centre->used[position] && old->op == node.op && old->index == node.index;
    unsigned arity = OPERATORS[node.op].arity;
    unsigned cost = !same + (arity < 2 ? builder->sizes[2 * position] : 0) +
                    (arity < 1 ? builder->sizes[2 * position + 1] : 0);
    bool allowed =
        node.op == OP_CONSTANT ? around->space->has_constants : !arity || op_in(around->space->ops, node.op);
    if (cost > budget ||
        (!same && (builder->fixed[position] || !allowed ||
                   (arity && position_depth((uint32_t)position) >= around->space->depth))) ||
        size + arity > around->space->max_size)
        return true;
    if (node.op == OP_CONSTANT && position > 1 && position % 2 &&
        (OPERATORS[builder->tree.nodes[position / 2].op].arity == 1 ||
         builder->tree.nodes[position - 1].op == OP_CONSTANT))
        return true;
    builder->tree.nodes[position] = same ? *old : node;
    for (unsigned k = 0; k < arity; k++)
        builder->pending[waiting + k] = (uint32_t)(2 * position + 1 - k);
    bool more = fill(builder, waiting + arity, size + arity, budget - cost);
    builder->pending[waiting] = (uint32_t)position;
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
        numbered_tree_subtree(&builder->tree, 1, &formula);
        return around->visit(around->data, &formula);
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
    for (size_t position = TREE_POSITIONS - 1; position > 0; position--)
        if (neighbourhood->centre->used[position]) {
            builder.sizes[position] = 1 + builder.sizes[2 * position] + builder.sizes[2 * position + 1];
            builder.fixed[position] =
                numbered_tree_height(neighbourhood->centre, (uint32_t)position) >= neighbourhood->fixing;
        }
    return fill(&builder, 1, 1, distance);
}
