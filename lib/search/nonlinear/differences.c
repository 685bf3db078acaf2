#include "search/nonlinear/differences.h"

#include "model/copies/groups.h"

struct finder {
    struct nonlinear *nonlinear;
    const struct auxiliary_model *auxiliary;
    struct copies copies;
    struct hash_u64 by_link; /* from the variable of a link to its difference; each is in at most one */
};

static uint32_t add_free_variable(struct model *model, const char *stem)
{
    uint32_t variable = model_add_hidden(model, stem).index;
    LAST(model->variables).lower = -INFINITY;
    return variable;
}

static const struct output_sum *output_at(const struct finder *finder, uint32_t output)
{
    return &finder->auxiliary->model->outputs.items[output];
}

/* How far a margin as it is computed may be from its share of the difference's trees. */
static double margin_rounding(const struct finder *finder, uint32_t output)
{
    double size = copies_size(&finder->copies, output) / fabs(output_at(finder, output)->divisor) +
                  fabs(output_at(finder, output)->terms.constant);
    return DATA_ROUNDING * (double)(lists_at(&finder->copies.blocks, output).count + 8) * size;
}

/* The sum is of b's trees less a's, in the units of b's. */
static uint32_t tie_step(struct finder *finder, struct forest_sum *sum, const uint32_t outputs[2])
{
    struct model *model = finder->nonlinear->model;
    uint32_t step = add_free_variable(model, "margin.difference");
    char *name = model_unused_name(model, "difference");
    struct output_sum *output = model_add_output(model, name);
    output->divisor = output_at(finder, outputs[0])->divisor;
    output->terms.constant =
        output_at(finder, outputs[0])->terms.constant - output_at(finder, outputs[1])->terms.constant;
    forest_sum_move(sum, model, (uint32_t)model->outputs.count - 1);
    struct constraint *tie = model_add_constraint(model, name);
    tie->upper = margin_rounding(finder, outputs[0]) + margin_rounding(finder, outputs[1]);
    tie->lower = -tie->upper;
    polynomial_add_linear(&tie->body, 1, (struct symbol){SYMBOL_VARIABLE, step});
    polynomial_add_linear(&tie->body, -1, (struct symbol){SYMBOL_OUTPUT, (uint32_t)model->outputs.count - 1});
    free(name);
    return step;
}

static void add_difference(struct finder *finder, struct forest_sum *sum, const uint32_t outputs[2],
                           struct link_difference difference)
{
    struct nonlinear *nonlinear = finder->nonlinear;
    difference.step = tie_step(finder, sum, outputs);
    difference.value = add_free_variable(nonlinear->model, "link.difference");
    for (int i = 0; i < 2; i++) {
        difference.margins[i] = finder->auxiliary->roles.items[difference.links[i]].margin;
        hash_u64_add(&finder->by_link, difference.links[i], (uint32_t)nonlinear->differences.count);
    }
    PUSH(nonlinear->differences, difference);
}

static bool try_pair(struct finder *finder, uint32_t b, uint32_t a)
{
    struct link_difference difference = {.links = {hash_u64_find(&finder->auxiliary->by_link, b),
                                                   hash_u64_find(&finder->auxiliary->by_link, a)}};
    struct link other = finder->auxiliary->roles.items[difference.links[1]].link;
    difference.link = finder->auxiliary->roles.items[difference.links[0]].link;
    struct entry weights[2] = {{b, 1}, {a, -output_at(finder, b)->divisor / output_at(finder, a)->divisor}};
    struct forest_sum sum = {0};
    bool paired = difference.link.kind == other.kind && difference.link.scale == other.scale &&
                  copies_add_up(&finder->copies, &(entry_list){weights, 2}, &sum);
    if (paired)
        add_difference(finder, &sum, (uint32_t[]){b, a}, difference);
    forest_sum_free(&sum);
    return paired;
}

/* The outputs whose links are in a form and in no difference yet, with their coefficients. */
static entry_list list_linked(const struct finder *finder, const struct form *form)
{
    entry_list outputs = {0};
    EACH (term, form->variables) {
        const struct auxiliary_role *role = &finder->auxiliary->roles.items[term->index];
        if (role->margin == NONE || !link_has_difference(role->link) ||
            hash_u64_find(&finder->by_link, term->index) != NONE)
            continue;
        uint32_t output = finder->auxiliary->roles.items[role->margin].original.index;
        if (!output_at(finder, output)->terms.terms.count)
            PUSH(outputs, (struct entry){output, term->value});
    }
    return outputs;
}

static void find_in_form(struct finder *finder, const struct form *form)
{
    entry_list outputs = list_linked(finder, form);
    struct lists groups = copies_group(&finder->copies, &outputs);
    for (size_t g = 0; outputs.count && g < groups.ends.count; g++) {
        struct indices group = lists_at(&groups, g);
        struct entry first = outputs.items[group.items[0]];
        EACH (place, group)
            if ((outputs.items[*place].value > 0) != (first.value > 0) &&
                try_pair(finder, first.index, outputs.items[*place].index))
                break;
    }
    lists_free(&groups);
    free(outputs.items);
}

/* Gives a difference the part of its links' coefficients that is equal and opposite. */
static void substitute(const struct finder *finder, struct form *form)
{
    entry_list changes = {0};
    EACH (term, form->variables) {
        uint32_t index = hash_u64_find(&finder->by_link, term->index);
        if (index == NONE)
            continue;
        const struct link_difference *difference = &finder->nonlinear->differences.items[index];
        double other = -entries_find(&form->variables, difference->links[1]);
        if (difference->links[0] != term->index || other == 0 || (other > 0) != (term->value > 0))
            continue;
        double common = copysign(fmin(fabs(term->value), fabs(other)), other);
        PUSH(changes, (struct entry){difference->value, common});
        PUSH(changes, (struct entry){difference->links[0], -common});
        PUSH(changes, (struct entry){difference->links[1], common});
    }
    EACH (change, changes)
        PUSH(form->variables, *change);
    entries_merge(&form->variables);
    free(changes.items);
}

void differences_build_program(struct nonlinear *nonlinear)
{
    const struct task *task = nonlinear->original;
    struct finder finder = {nonlinear, task->auxiliary};
    copies_init(&finder.copies, task->program->model, task->context->tuning);
    find_in_form(&finder, &task->program->objective);
    EACH (row, task->program->rows)
        find_in_form(&finder, &row->form);
    copies_free(&finder.copies);

    /* The model is the original's with some linear rows more, so this cannot fail. */
    bool linear = program_build(&nonlinear->program, nonlinear->model, &(struct error){0});
    assert(linear);
    substitute(&finder, &nonlinear->program.objective);
    EACH (row, nonlinear->program.rows)
        substitute(&finder, &row->form);
    hash_u64_free(&finder.by_link);
}

static enum propagation both(enum propagation a, enum propagation b)
{
    return MAX(a, b);
}

/* value = pair[0] - pair[1] */
static enum propagation propagate_subtraction(const struct model *model, uint32_t value,
                                              const uint32_t pair[2], struct interval *bounds)
{
    struct entry terms[] = {{value, -1}, {pair[0], 1}, {pair[1], -1}};
    return propagate_row(model, &(entry_list){terms, COUNT_OF(terms)}, INTERVAL_OF(0), PROPAGATION_SLACK,
                         bounds);
}

/* For the difference times `sign`: its greatest value, and what its least asks of the margins. */
static enum propagation propagate_end(const struct model *model, const struct link_difference *difference,
                                      double sign, struct interval *bounds)
{
    struct margin_pair pair = difference_margins(difference, bounds);
    if (!isfinite(interval_width(pair.a) + interval_width(pair.b) + interval_width(pair.difference)))
        return PROPAGATION_IDLE;
    pair = sign > 0 ? pair : margin_pair_swap(pair);
    struct interval reach = {-INFINITY, link_difference_most(difference->link, pair)};
    enum propagation result =
        propagate_interval(model, difference->value, sign > 0 ? reach : interval_negate(reach), bounds);
    double least = sign > 0 ? bounds[difference->value].lower : -bounds[difference->value].upper;
    if (result == PROPAGATION_CONFLICT ||
        !(least > -link_difference_most(difference->link, margin_pair_swap(pair))))
        return result;
    pair = link_difference_invert(difference->link, pair, least);
    pair = sign > 0 ? pair : margin_pair_swap(pair);
    result = both(result, propagate_interval(model, difference->step, pair.difference, bounds));
    result = both(result, propagate_interval(model, difference->margins[0], pair.b, bounds));
    return both(result, propagate_interval(model, difference->margins[1], pair.a, bounds));
}

enum propagation difference_propagate(const struct model *model, const struct link_difference *difference,
                                      struct interval *bounds)
{
    enum propagation result = propagate_subtraction(model, difference->value, difference->links, bounds);
    result = both(result, propagate_subtraction(model, difference->step, difference->margins, bounds));
    for (int sign = 1; sign >= -1 && result != PROPAGATION_CONFLICT; sign -= 2)
        result = both(result, propagate_end(model, difference, sign, bounds));
    return result;
}
