#include "model/copy.h"

#include "model/unify.h"

static struct symbol move_symbol(const struct transplant *transplant, struct symbol symbol)
{
    return symbol.kind == SYMBOL_VARIABLE
               ? transplant->variables[symbol.index]
               : (struct symbol){SYMBOL_OUTPUT, transplant->first_output + symbol.index};
}

void transplant_polynomial(const struct transplant *transplant, struct polynomial *sum, double scale,
                           const struct polynomial *addend)
{
    size_t first = sum->factors.count;
    polynomial_add(sum, scale, addend);
    for (size_t i = first; i < sum->factors.count; i++)
        sum->factors.items[i].symbol = move_symbol(transplant, sum->factors.items[i].symbol);
}

/* `origins` has the old category of OTHER_CATEGORY, and then of each new one. It is empty for a number. */
static struct condition move_condition(const struct transplant *transplant, struct block *to,
                                       const struct block *from, struct condition condition,
                                       const number_list *origins)
{
    condition.variable = transplant->variables[condition.variable].index;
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

#define COPY_VECTOR(to, from) \
    EACH (item, from)         \
    PUSH(to, *item)

static struct block move_block(const struct transplant *transplant, const struct block *block,
                               const number_list *origins)
{
    struct block copy = {.kind = block->kind, .face_count = block->face_count};
    COPY_VECTOR(copy.values, block->values);
    COPY_VECTOR(copy.nodes, block->nodes);
    COPY_VECTOR(copy.conditions, block->conditions);
    COPY_VECTOR(copy.face_ends, block->face_ends);
    EACH (target, block->targets)
        PUSH(copy.targets, move_symbol(transplant, *target));
    EACH (terms, block->terms) {
        PUSH(copy.terms, (struct face_terms){.fallback = terms->fallback});
        transplant_polynomial(transplant, &LAST(copy.terms).polynomial, 1, &terms->polynomial);
    }
    EACH_CONDITION (condition, &copy)
        *condition = move_condition(transplant, &copy, block, *condition, &origins[condition->variable]);
    block_finish(&copy);
    return copy;
}

void transplant_blocks(const struct transplant *transplant)
{
    size_t count = transplant->from->variables.count;
    number_list *origins = NEW(number_list, count);
    for (size_t v = 0; v < count; v++) {
        const struct variable *old = &transplant->from->variables.items[v];
        if (old->kind != VARIABLE_CATEGORY)
            continue;
        PUSH(origins[v], OTHER_CATEGORY);
        EACH (label, transplant->to->variables.items[transplant->variables[v].index].labels)
            PUSH(origins[v], unify_category(old, *label));
    }
    EACH (block, transplant->from->blocks)
        PUSH(transplant->to->blocks, move_block(transplant, block, origins));
    for (size_t v = 0; v < count; v++)
        free(origins[v].items);
    free(origins);
}

struct model *model_copy(const struct model *model)
{
    struct model *copy = model_new();
    struct transplant transplant = {model, copy, NEW(struct symbol, model->variables.count)};
    for (uint32_t v = 0; v < model->variables.count; v++) {
        model_copy_variable(copy, model->variables.items[v].name, &model->variables.items[v]);
        transplant.variables[v] = (struct symbol){SYMBOL_VARIABLE, v};
    }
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
    copy->has_objective = model->has_objective;
    copy->maximize = model->maximize;
    transplant_blocks(&transplant);
    free(transplant.variables);
    return copy;
}
