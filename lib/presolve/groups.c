#include "presolve/groups.h"

#include "base/union_find.h"
#include "model/linear/block_usage.h"
#include "presolve/replace.h"

/* The items to be joined are the variables, and then the outputs. */
struct finder {
    struct presolver *presolver;
    const struct model *model;
    uint32_t *parents;
    bool *free_blocks;      /* by block: it may be merged */
    bool *settled, *needed; /* by output */
    bool *held;             /* by variable: another kind of block tests it */
    uint32_t *homes;        /* by output: a variable that one of its blocks tests, plus 1 */
    index_list anchors;     /* by tabular term: an item of its group */
};

static uint32_t output_item(const struct finder *finder, uint32_t output)
{
    return (uint32_t)finder->model->variables.count + output;
}

static bool may_merge(const struct finder *finder, const struct block *block)
{
    if (block->kind == BLOCK_FACES || block->terms.count || block_sets_variable(block))
        return false;
    EACH (target, block->targets)
        if (uses_of(presolver_uses(finder->presolver), *target)->rigid)
            return false;
    EACH_CONDITION (condition, block)
        if (finder->model->variables.items[condition->variable].derived)
            return false;
    return true;
}

/* A block without a condition goes with another block of its output, or else with the output. */
static uint32_t block_item(const struct finder *finder, const struct block *block)
{
    EACH_CONDITION (condition, block)
        return condition->variable;
    uint32_t k = block->targets.items->index;
    return finder->homes[k] ? finder->homes[k] - 1 : output_item(finder, k);
}

static void note_block(struct finder *finder, size_t b)
{
    const struct block *block = &finder->model->blocks.items[b];
    bool merges = finder->free_blocks[b] = may_merge(finder, block);
    uint32_t item = NONE;
    EACH_CONDITION (condition, block) {
        item = item == NONE ? condition->variable : item;
        finder->held[condition->variable] |= !merges;
        if (merges)
            union_find_join(finder->parents, condition->variable, item);
    }
    EACH (target, block->targets) {
        if (!merges && target->kind == SYMBOL_OUTPUT)
            finder->settled[target->index] = false;
        if (merges && item != NONE)
            finder->homes[target->index] = item + 1;
    }
}

static void find_settled(struct finder *finder)
{
    const struct model *model = finder->model;
    memset(finder->settled, true, model->outputs.count);
    for (size_t b = 0; b < model->blocks.count; b++)
        note_block(finder, b);
    for (size_t k = 0; k < model->outputs.count; k++)
        EACH (factor, model->outputs.items[k].terms.factors)
            finder->settled[k] &=
                factor->symbol.kind == SYMBOL_OUTPUT && finder->settled[factor->symbol.index];
}

/* A link around all of a constraint or the objective is as good as linear. */
static bool is_nonlinear(const struct model *model, struct place place, const struct term *term)
{
    struct symbol symbol = term_factors(place.polynomial, term).items->symbol;
    return !term_is_linear(place.polynomial, term) ||
           (symbol.kind == SYMBOL_OUTPUT && model->outputs.items[symbol.index].link.kind != LINK_IDENTITY &&
            (place.output != NONE || place.polynomial->terms.count > 1));
}

/* A product of binaries is left to be lifted. */
static bool is_tabular(const struct finder *finder, struct factors factors, uint32_t variables[2])
{
    size_t count = 0, binaries = 0;
    EACH (factor, factors) {
        if (factor->symbol.kind == SYMBOL_OUTPUT ? !finder->settled[factor->symbol.index]
                                                 : count == 2 || factor->power > 1)
            return false;
        if (factor->symbol.kind == SYMBOL_VARIABLE) {
            variables[count++] = factor->symbol.index;
            binaries += variable_is_binary(&finder->model->variables.items[factor->symbol.index]);
        }
    }
    return binaries < factors.count && (count < 2 || variables[0] != variables[1]);
}

/* Joins its outputs. A product of two variables goes with one that blocks test. NONE if there is neither. */
static uint32_t anchor_term(struct finder *finder, struct factors factors)
{
    uint32_t anchor = NONE, tested = NONE;
    EACH (factor, factors) {
        uint32_t index = factor->symbol.index;
        if (factor->symbol.kind == SYMBOL_VARIABLE) {
            tested = presolver_uses(finder->presolver)->variables[index].tested ? index : tested;
            continue;
        }
        finder->needed[index] = true;
        anchor = anchor == NONE ? output_item(finder, index) : anchor;
        union_find_join(finder->parents, output_item(finder, index), anchor);
    }
    return anchor == NONE ? tested : anchor;
}

/* The values of an output's terms become its blocks, so it must have none of its own. */
static void note_terms(struct finder *finder, struct groups *groups, uint32_t index)
{
    struct place place = place_at(finder->presolver, index);
    if (place.rigid || (place.output != NONE && presolver_uses(finder->presolver)->sums[place.output].blocks))
        return;
    for (uint32_t t = 0; t < place.polynomial->terms.count; t++) {
        const struct term *term = &place.polynomial->terms.items[t];
        struct tabular_term found = {index, t, {NONE, NONE}};
        struct factors factors = term_factors(place.polynomial, term);
        if (!is_nonlinear(finder->model, place, term) || !is_tabular(finder, factors, found.variables))
            continue;
        uint32_t anchor = anchor_term(finder, factors);
        if (anchor != NONE) {
            PUSH(groups->terms, found);
            PUSH(finder->anchors, anchor);
        }
    }
}

static void join_needed(struct finder *finder)
{
    const struct model *model = finder->model;
    struct lists blocks = model_blocks_by_output(model);
    for (uint32_t k = (uint32_t)model->outputs.count; k-- > 0;) {
        if (!finder->needed[k])
            continue;
        EACH (factor, model->outputs.items[k].terms.factors) {
            finder->needed[factor->symbol.index] = true;
            union_find_join(finder->parents, output_item(finder, factor->symbol.index),
                            output_item(finder, k));
        }
        EACH (b, lists_at(&blocks, k))
            union_find_join(finder->parents, block_item(finder, &model->blocks.items[*b]),
                            output_item(finder, k));
    }
    lists_free(&blocks);
}

/* Lists some things by group, given an item of each one's group, or NONE. Frees the items. */
static struct lists list_by_group(struct finder *finder, index_list items, size_t group_count)
{
    EACH (item, items)
        *item = *item == NONE ? NONE : union_find_root(finder->parents, *item);
    struct lists lists = lists_group(items.items, items.count, group_count);
    free(items.items);
    return lists;
}

static void list_members(struct finder *finder, struct groups *groups)
{
    const struct model *model = finder->model;
    index_list blocks = {0}, outputs = {0};
    for (size_t b = 0; b < model->blocks.count; b++)
        PUSH(blocks, finder->free_blocks[b] ? block_item(finder, &model->blocks.items[b]) : NONE);
    for (uint32_t k = 0; k < model->outputs.count; k++)
        PUSH(outputs, finder->needed[k] ? output_item(finder, k) : NONE);
    groups->blocks = list_by_group(finder, blocks, groups->count);
    groups->outputs_of = list_by_group(finder, outputs, groups->count);
    groups->terms_of = list_by_group(finder, finder->anchors, groups->count);
    for (uint32_t v = 0; v < model->variables.count; v++)
        groups->owners[v] = finder->held[v] || !presolver_uses(finder->presolver)->variables[v].tested
                                ? NONE
                                : union_find_root(finder->parents, v);
}

struct groups groups_find(struct presolver *presolver)
{
    const struct model *model = presolver->model;
    size_t variables = model->variables.count, outputs = model->outputs.count;
    struct groups groups = {variables + outputs, .owners = NEW(uint32_t, variables)};
    struct finder finder = {presolver,
                            model,
                            union_find_new(groups.count),
                            NEW(bool, model->blocks.count),
                            NEW(bool, outputs),
                            NEW(bool, outputs),
                            NEW(bool, variables),
                            NEW(uint32_t, outputs)};
    find_settled(&finder);
    for (uint32_t i = 0; i < place_count(model); i++)
        note_terms(&finder, &groups, i);
    join_needed(&finder);
    list_members(&finder, &groups);
    free(finder.parents);
    free(finder.free_blocks);
    free(finder.settled);
    free(finder.needed);
    free(finder.held);
    free(finder.homes);
    return groups;
}

void groups_free(struct groups *groups)
{
    free(groups->terms.items);
    free(groups->owners);
    lists_free(&groups->blocks);
    lists_free(&groups->terms_of);
    lists_free(&groups->outputs_of);
}
