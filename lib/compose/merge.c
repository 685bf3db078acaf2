#include "compose/merge.h"

#include "model/copy.h"
#include "model/polynomial_expand.h"
#include "model/unify_variables.h"

struct merger {
    struct model *model;
    struct error *error;
    VECTOR(const char *) variable_sources, output_sources; /* where each was first declared */
    const char *objective_source;
    enum merge_objectives objectives;
};

struct merge_part merge_part_of(const struct model *model, const char *source)
{
    struct merge_part part = {model, source, ""};
    EACH (variable, model->variables)
        PUSH(part.variables, text_copy(variable->name));
    EACH (output, model->outputs)
        PUSH(part.outputs, text_copy(output->name));
    return part;
}

void merge_part_free(struct merge_part *part)
{
    text_list_free(&part->variables);
    text_list_free(&part->outputs);
}

static bool check_name(const struct merger *merger, const struct merge_part *part, const char *name)
{
    const char *fault = model_name_fault(merger->model, name);
    return !fault || fail_at(merger->error, part->source, 0, "the name '%s' %s; choose another", name, fault);
}

static bool declare_outputs(struct merger *merger, const struct merge_part *part,
                            struct model_mapping *mapping)
{
    mapping->first_output = (uint32_t)merger->model->outputs.count;
    EACH (name, part->outputs) {
        uint32_t twin = hash_string_find(&merger->model->output_index, *name);
        if (twin != NONE)
            return fail_at(
                merger->error, part->source, 0,
                "the output '%s' is in %s too; put --rename %s=NAME or --prefix before one of them", *name,
                merger->output_sources.items[twin], *name);
        if (!check_name(merger, part, *name))
            return false;
        model_add_output(merger->model, *name);
        PUSH(merger->output_sources, part->source);
    }
    return true;
}

/* The variable's stated bounds become a constraint on the output that it stands for. */
static bool bind_to_output(struct merger *merger, const struct merge_part *part,
                           const struct variable *variable, bool in_block, struct symbol output)
{
    const char *name = model_name(merger->model, output);
    if (in_block || variable->kind != VARIABLE_REAL)
        return fail_at(merger->error, part->source, 0,
                       "'%s' is a feature here, and an output in %s; --rename one, and tie them with -e if "
                       "they are the same",
                       name, merger->output_sources.items[output.index]);
    double lower = variable->lower_assumed ? -(double)INFINITY : variable->lower;
    if (isfinite(lower) || isfinite(variable->upper)) {
        struct constraint *bounds = model_add_constraint(merger->model, name);
        polynomial_add_linear(&bounds->body, 1, output);
        bounds->lower = lower;
        bounds->upper = variable->upper;
    }
    return true;
}

static bool declare_variable(struct merger *merger, const struct merge_part *part, size_t v, bool in_block,
                             struct symbol *symbol)
{
    struct model *model = merger->model;
    const char *name = part->variables.items[v];

    /* Blocks say nothing sure of what lies beyond their variables' bounds, so those cannot yield. */
    struct variable variable = part->model->variables.items[v];
    variable.lower_assumed &= !in_block;

    if (!model_find(model, name, symbol)) {
        if (!check_name(merger, part, name))
            return false;
        *symbol = (struct symbol){SYMBOL_VARIABLE, (uint32_t)model->variables.count};
        model_copy_variable(model, name, &variable);
        PUSH(merger->variable_sources, part->source);
        return true;
    }
    if (symbol->kind == SYMBOL_OUTPUT)
        return bind_to_output(merger, part, &variable, in_block, *symbol);
    return unify_variables(&model->variables.items[symbol->index], &variable,
                           merger->variable_sources.items[symbol->index], part->source, merger->error);
}

static bool declare_variables(struct merger *merger, const struct merge_part *part,
                              struct model_mapping *mapping)
{
    bool *in_block = NEW(bool, part->variables.count), ok = true;
    struct model only_blocks = {0};
    only_blocks.blocks = part->model->blocks;
    model_mark_tested(&only_blocks, in_block);
    model_mark_algebraic(&only_blocks, in_block);
    for (size_t v = 0; ok && v < part->variables.count; v++)
        if (variable_is_shown(&part->model->variables.items[v]))
            ok = declare_variable(merger, part, v, in_block[v], &mapping->variables[v]);
    free(in_block);
    return ok;
}

/* These come last, and take whatever names are left. */
static bool declare_private(struct merger *merger, const struct merge_part *part,
                            struct model_mapping *mapping)
{
    for (size_t v = 0; v < part->variables.count; v++) {
        if (variable_is_shown(&part->model->variables.items[v]))
            continue;
        char *name = model_unused_name(merger->model, part->variables.items[v]);
        mapping->variables[v] = (struct symbol){SYMBOL_VARIABLE, (uint32_t)merger->model->variables.count};
        model_copy_variable(merger->model, name, &part->model->variables.items[v]);
        free(name);
    }
    return true;
}

static bool copy_outputs(struct merger *merger, const struct merge_part *part, struct model_mapping *mapping)
{
    uint32_t k = mapping->first_output;
    EACH (old, part->model->outputs) {
        struct output_sum *output = &merger->model->outputs.items[k];
        output->divisor = old->divisor;
        output->link = old->link;
        mapping_copy_polynomial(mapping, &output->terms, 1, &old->terms);
        EACH (factor, output->terms.factors)
            if (factor->symbol.kind == SYMBOL_OUTPUT && factor->symbol.index >= k)
                return fail_at(merger->error, part->source, 0, "'%s' reads '%s' of %s; name that input first",
                               output->name, model_name(merger->model, factor->symbol),
                               merger->output_sources.items[factor->symbol.index]);
        k++;
    }
    mapping_copy_blocks(mapping);
    return true;
}

static bool copy_constraints(struct merger *merger, const struct merge_part *part,
                             struct model_mapping *mapping)
{
    EACH (old, part->model->constraints) {
        char *name = text_format("%s%s", part->prefix, old->name);
        struct constraint *constraint = model_add_constraint(merger->model, name);
        mapping_copy_polynomial(mapping, &constraint->body, 1, &old->body);
        constraint->lower = old->lower;
        constraint->upper = old->upper;
        constraint->strict = old->strict;
        free(name);
    }
    return true;
}

/* A file of constraints may have a constant for an objective, which has no sense worth keeping. */
static bool copy_objective(struct merger *merger, const struct merge_part *part,
                           struct model_mapping *mapping)
{
    struct model *model = merger->model;
    const struct model *old = part->model;
    bool constant = !old->objective.terms.count;
    if (!old->has_objective || merger->objectives == OBJECTIVES_DROP || (constant && model->has_objective))
        return true;
    if (merger->objective_source && merger->objectives == OBJECTIVES_REFUSE)
        return fail_as(merger->error, FAULT_USAGE,
                       "both %s and %s have an objective; give --maximize, --minimize or --sum-objectives",
                       merger->objective_source, part->source);
    if (!merger->objective_source) {
        model->objective.constant = 0;
        model->has_objective = true;
        model->maximize = old->maximize;
        merger->objective_source = constant ? NULL : part->source;
    }
    bool adding = model->objective.terms.count > 0;
    mapping_copy_polynomial(mapping, &model->objective, old->maximize == model->maximize ? 1 : -1,
                            &old->objective);
    if (adding)
        expand_collect(&model->objective);
    return true;
}

/* Each step is taken for all the parts before the next. */
static bool (*const STEPS[])(struct merger *, const struct merge_part *, struct model_mapping *) = {
    declare_outputs, declare_variables, declare_private, copy_outputs, copy_constraints, copy_objective,
};

struct model *merge_parts(const struct merge_part *parts, size_t count, enum merge_objectives objectives,
                          struct error *error)
{
    struct merger merger = {model_new(), error, .objectives = objectives};
    struct model_mapping *mappings = NEW(struct model_mapping, count);
    for (size_t i = 0; i < count; i++)
        mappings[i] = (struct model_mapping){parts[i].model, merger.model,
                                             NEW(struct symbol, parts[i].variables.count)};
    bool ok = true;
    for (size_t step = 0; step < COUNT_OF(STEPS); step++)
        for (size_t i = 0; ok && i < count; i++)
            ok = STEPS[step](&merger, &parts[i], &mappings[i]);

    for (size_t i = 0; i < count; i++)
        free(mappings[i].variables);
    free(mappings);
    free(merger.variable_sources.items);
    free(merger.output_sources.items);
    if (ok)
        return merger.model;
    model_free(merger.model);
    return NULL;
}
