#include "model/copy.h"

#include "model/unify_variables.h"

static struct symbol move_symbol(const struct model_mapping *mapping, struct symbol symbol)
{
    return symbol.kind == SYMBOL_VARIABLE
               ? mapping->variables[symbol.index]
               : (struct symbol){SYMBOL_OUTPUT, mapping->first_output + symbol.index};
}

void mapping_copy_polynomial(const struct model_mapping *mapping, struct polynomial *sum, double scale,
                             const struct polynomial *addend)
{
    size_t first = sum->factors.count;
    polynomial_add(sum, scale, addend);
    for (size_t i = first; i < sum->factors.count; i++)
        sum->factors.items[i].symbol = move_symbol(mapping, sum->factors.items[i].symbol);
}

/* `origins` has the old category of OTHER_CATEGORY, and then of each new one. It is empty for a number. */
static struct condition move_condition(const struct model_mapping *mapping, struct block *to,
                                       const struct block *from, struct condition condition,
                                       const number_list *origins)
{
    condition.variable = mapping->variables[condition.variable].index;
    if (!origins->count)
        return block_copy_condition(to, from, condition);
    span_list spans = {0};
    for (size_t k = 0; k < origins->count; k++)
        if (condition_holds(from, &condition, origins->items[k]))
            PUSH(spans, span_of_category((double)k + OTHER_CATEGORY));
    condition = block_make_condition(to, condition.variable, spans.items, spans.count, condition.missing);
    free(spans.items);
    return condition;
}

#define COPY_VECTOR(to, from)                   \
    ((to).count = (to).capacity = (from).count, \
     (to).items = (from).count ? memory_copy((from).items, (from).count, sizeof *(from).items) : NULL)

static struct block move_block(const struct model_mapping *mapping, const struct block *block,
                               const number_list *origins)
{
    struct block copy = {.kind = block->kind, .face_count = block->face_count};
    COPY_VECTOR(copy.values, block->values);
    COPY_VECTOR(copy.nodes, block->nodes);
    COPY_VECTOR(copy.conditions, block->conditions);
    COPY_VECTOR(copy.face_ends, block->face_ends);
    COPY_VECTOR(copy.targets, block->targets);
    EACH (target, copy.targets)
        *target = move_symbol(mapping, *target);
    RESERVE(copy.spans, block->spans.count);
    EACH (terms, block->terms) {
        PUSH(copy.terms, (struct face_terms){.fallback = terms->fallback});
        mapping_copy_polynomial(mapping, &LAST(copy.terms).polynomial, 1, &terms->polynomial);
    }
    EACH_CONDITION (condition, &copy)
        *condition = move_condition(mapping, &copy, block, *condition, &origins[condition->variable]);
    block_finish(&copy);
    return copy;
}

void mapping_copy_blocks(const struct model_mapping *mapping)
{
    size_t count = mapping->from->variables.count;
    number_list *origins = NEW(number_list, count);
    for (size_t v = 0; v < count; v++) {
        const struct variable *old = &mapping->from->variables.items[v];
        if (old->kind != VARIABLE_CATEGORY)
            continue;
        PUSH(origins[v], OTHER_CATEGORY);
        EACH (label, mapping->to->variables.items[mapping->variables[v].index].labels)
            PUSH(origins[v], unify_category(old, *label));
    }
    EACH (block, mapping->from->blocks)
        PUSH(mapping->to->blocks, move_block(mapping, block, origins));
    for (size_t v = 0; v < count; v++)
        free(origins[v].items);
    free(origins);
}

struct model *model_copy_without_blocks(const struct model *model)
{
    struct model *copy = model_new();
    EACH (variable, model->variables)
        model_copy_variable(copy, variable->name, variable);
    EACH (output, model->outputs) {
        struct output_sum *own = model_add_output(copy, output->name);
        own->divisor = output->divisor;
        own->link = output->link;
        polynomial_add(&own->terms, 1, &output->terms);
    }
    EACH (constraint, model->constraints) {
        struct constraint *own = model_add_constraint(copy, constraint->name);
        own->lower = constraint->lower;
        own->upper = constraint->upper;
        own->strict = constraint->strict;
        polynomial_add(&own->body, 1, &constraint->body);
    }
    polynomial_add(&copy->objective, 1, &model->objective);
    EACH (step, model->postsolve) {
        PUSH(copy->postsolve, (struct restoration){step->variable, {0}, step->category, step->label});
        polynomial_add(&LAST(copy->postsolve).value, 1, &step->value);
    }
    copy->presolved = model->presolved;
    copy->has_objective = model->has_objective;
    copy->maximize = model->maximize;
    return copy;
}

struct model *model_copy(const struct model *model)
{
    struct model_mapping mapping = {model, model_copy_without_blocks(model),
                                    NEW(struct symbol, model->variables.count)};
    for (uint32_t v = 0; v < model->variables.count; v++)
        mapping.variables[v] = (struct symbol){SYMBOL_VARIABLE, v};
    mapping_copy_blocks(&mapping);
    free(mapping.variables);
    return mapping.to;
}
