#include "presolve/prune_blocks.h"

#include "model/cells/faces.h"
#include "model/cells/prune.h"
#include "model/copy.h"
#include "model/drop_outputs.h"

struct domain {
    double least, greatest;
    bool whole, missing;
};

static struct domain *find_domains(struct presolver *presolver)
{
    struct domain *domains = NEW(struct domain, presolver->model->variables.count);
    for (uint32_t v = 0; v < presolver->model->variables.count; v++) {
        const struct variable *variable = &presolver->model->variables.items[v];
        bool category = variable->kind == VARIABLE_CATEGORY;
        domains[v] = (struct domain){category ? 0 : variable_least(variable),
                                     category ? variable_bounds(variable).upper : variable_greatest(variable),
                                     variable->kind != VARIABLE_REAL, presolver_may_miss(presolver, v)};
    }
    return domains;
}

/* Whether a condition holds for all values of its variable, or for none. */
static bool is_settled(const struct block *block, const struct condition *condition,
                       const struct domain *domain)
{
    for (uint32_t i = 0; i < condition->span_count; i++) {
        struct span span = block->spans.items[condition->first_span + i];
        span = domain->whole ? (struct span){floor(span.low), floor(span.high)} : span;
        if (span.low < span.high && span.low < domain->greatest && span.high >= domain->least)
            return span.low < domain->least && span.high >= domain->greatest &&
                   (!domain->missing || condition->missing);
    }
    return !domain->missing || !condition->missing;
}

static bool has_settled_condition(const struct block *block, const struct domain *domains)
{
    EACH (node, block->nodes)
        if (!node_is_leaf(node) && is_settled(block, &node->condition, &domains[node->condition.variable]))
            return true;
    EACH (condition, block->conditions)
        if (is_settled(block, condition, &domains[condition->variable]))
            return true;
    return false;
}

static size_t block_size(const struct block *block)
{
    return block->nodes.count / 2 + block->face_ends.count + block->conditions.count;
}

size_t presolve_prune_marked(struct presolver *presolver, const bool *marked)
{
    if (!memchr(marked, true, presolver->model->blocks.count))
        return 0;
    struct model *model = presolver_edit(presolver);
    struct grid grid;
    struct faces faces = {0};
    size_t count = 0;
    grid_build(&grid, model, GRID_ALL);
    for (size_t b = 0; b < model->blocks.count; b++) {
        if (!marked[b])
            continue;
        struct block *block = &model->blocks.items[b];
        faces_list(&faces, &grid, block, NULL);
        struct block pruned = block_pruned(block, &faces, true);
        count += block_size(block) - block_size(&pruned);
        block_free(block);
        *block = pruned;
    }
    faces_free(&faces);
    grid_free(&grid);
    return count;
}

/* Whether a block has one value for each target, which can go into the target's constant. */
static bool is_foldable(const struct uses *uses, const struct block *block)
{
    if (block->face_count > 1 || block->conditions.count || block->terms.count || block_sets_variable(block))
        return false;
    for (size_t k = 0; k < block->targets.count; k++) {
        const struct symbol_use *use = uses_of(uses, block->targets.items[k]);
        if ((use->in_row || use->rigid) && (block->kind != BLOCK_TREE || block->values.items[k] != 0))
            return false;
    }
    return true;
}

static void fold_block(struct model *model, struct block *block)
{
    for (size_t k = 0; k < block->values.count; k++) {
        struct output_sum *output = &model->outputs.items[block->targets.items[k].index];
        output->terms.constant += block->values.items[k] / output->divisor;
    }
    block_free(block);
}

/* Constant trees cost the engines less than a copy of the model does, unless they are a whole output. */
static bool folding_pays(const struct presolver *presolver)
{
    if (presolver->copy || presolver->options.for_filter)
        return true;
    enum { CONSTANT = 1, VARYING = 2 };
    uint8_t *kinds = NEW(uint8_t, presolver->model->outputs.count);
    EACH (block, presolver->model->blocks)
        EACH (target, block->targets)
            if (target->kind == SYMBOL_OUTPUT)
                kinds[target->index] |= block->face_count > 1 || block->conditions.count ? VARYING : CONSTANT;
    bool pays = memchr(kinds, CONSTANT, presolver->model->outputs.count);
    free(kinds);
    return pays;
}

static size_t fold_constant_blocks(struct presolver *presolver)
{
    size_t count = 0;
    for (size_t b = 0; b < presolver->model->blocks.count; b++) {
        if (is_foldable(presolver_uses(presolver), &presolver->model->blocks.items[b])) {
            struct model *model = presolver_edit(presolver);
            fold_block(model, &model->blocks.items[b]);
            count++;
        }
    }
    if (count)
        model_drop_empty_blocks(presolver->copy);
    return count;
}

size_t presolve_prune(struct presolver *presolver)
{
    const struct model *model = presolver->model;
    presolver_uses(presolver);
    struct domain *domains = find_domains(presolver);
    bool *marked = NEW(bool, model->blocks.count);
    for (size_t b = 0; b < model->blocks.count; b++)
        marked[b] = has_settled_condition(&model->blocks.items[b], domains);
    size_t count = presolve_prune_marked(presolver, marked);
    free(marked);
    free(domains);
    return count + (folding_pays(presolver) ? fold_constant_blocks(presolver) : 0);
}

static bool *mark_read_outputs(const struct uses *uses, const struct model *model)
{
    bool *read = NEW(bool, model->outputs.count);
    for (size_t k = 0; k < model->outputs.count; k++)
        read[k] = use_is_read(&uses->outputs[k]);
    return read;
}

/* The engines pass over a forest that nothing reads, so that alone is not worth a copy of the model. */
size_t presolve_drop_unread(struct presolver *presolver)
{
    const struct model *model = presolver->model;
    const struct uses *uses = presolver_uses(presolver);
    bool *read = mark_read_outputs(uses, model),
         worthwhile = presolver->copy || presolver->options.for_filter;
    size_t count = 0;
    for (size_t k = 0; k < model->outputs.count; k++) {
        count += !read[k];
        worthwhile |= !read[k] && (model->outputs.items[k].terms.terms.count || uses->sums[k].has_terms);
    }
    if (count && worthwhile)
        model_keep_outputs(presolver_edit(presolver), read);
    free(read);
    return worthwhile ? count : 0;
}

static bool postsolve_reads_outputs(const struct model *model)
{
    EACH (step, model->postsolve)
        if (polynomial_reads_outputs(&step->value))
            return true;
    return false;
}

struct model *model_copy_for_search(const struct model *model)
{
    if (!postsolve_reads_outputs(model))
        return NULL;
    struct model view = *model, *copy = NULL;
    view.postsolve.count = 0;
    struct uses uses;
    uses_find(&uses, &view);
    bool *read = mark_read_outputs(&uses, &view);
    if (memchr(read, false, view.outputs.count))
        model_keep_outputs(copy = model_copy(&view), read);
    free(read);
    uses_free(&uses);
    return copy;
}
