/* Comparisons and rules, as constraints. */
#include <float.h>

#include "compose/infix_translation.h"
#include "model/polynomial_expand.h"

static bool is_whole(double value)
{
    return value == floor(value);
}

/* `whole_outputs` says which outputs take only whole values. NULL takes it that all do. */
static bool has_whole_terms(const struct model *model, const struct polynomial *sum,
                            const bool *whole_outputs)
{
    bool whole = is_whole(sum->constant);
    EACH (term, sum->terms)
        whole &= is_whole(term->coefficient);
    EACH (factor, sum->factors)
        whole &= factor->symbol.kind == SYMBOL_OUTPUT
                     ? !whole_outputs || whole_outputs[factor->symbol.index]
                     : model->variables.items[factor->symbol.index].kind == VARIABLE_INTEGER;
    return whole;
}

static bool is_whole_with_blocks(const struct model *model, const struct polynomial *sum)
{
    bool *whole = NEW(bool, model->outputs.count);
    for (size_t k = 0; k < model->outputs.count; k++)
        whole[k] = model->outputs.items[k].divisor == 1 && model->outputs.items[k].link.kind == LINK_IDENTITY;
    EACH (block, model->blocks) {
        for (size_t i = 0; i < block->values.count; i++) {
            struct symbol target = block->targets.items[i % block->targets.count];
            if (target.kind == SYMBOL_OUTPUT)
                whole[target.index] &= is_whole(block->values.items[i]) && !block->terms.count;
        }
    }
    for (size_t k = 0; k < model->outputs.count; k++)
        whole[k] &= has_whole_terms(model, &model->outputs.items[k].terms, whole);
    bool result = has_whole_terms(model, sum, whole);
    free(whole);
    return result;
}

/* The formula's own indicators are whole, so only other outputs take a pass over the model. */
static bool takes_whole_values(const struct translation *translation, const struct polynomial *sum)
{
    bool others = false;
    EACH (factor, sum->factors)
        others |= factor->symbol.kind == SYMBOL_OUTPUT &&
                  factor->symbol.index + translation->indicators < translation->model->outputs.count;
    return has_whole_terms(translation->model, sum, NULL) &&
           (!others || is_whole_with_blocks(translation->model, sum));
}

/* In doubles 0.7 - 0.2 is less than 0.5, which would let a tie pass "f + 0.2 > 0.7". */
static double decimal_difference(double difference, double a, double b)
{
    if (a == 0 || b == 0 || !isfinite(difference) || !number_is_short(a) || !number_is_short(b))
        return difference;
    double rounding = DBL_EPSILON * fmax(fabs(a), fabs(b));
    double decimal = number_shortest_within(difference - rounding, difference + rounding);
    return number_is_short(decimal) ? decimal : difference;
}

/* The row has the terms on the side that has them first, and the constant on the other. */
static struct constraint compare(const struct translation *translation, const struct polynomial *left,
                                 enum comparator comparator, const struct polynomial *right)
{
    double side = left->terms.count ? 1 : -1;
    struct constraint row = {.lower = -INFINITY, .upper = INFINITY};
    polynomial_add(&row.body, side, left);
    polynomial_add(&row.body, -side, right);
    expand_collect(&row.body);
    double limit = decimal_difference(-row.body.constant, left->constant, right->constant);
    row.body.constant = 0;

    bool below = (comparator == COMPARATOR_LESS || comparator == COMPARATOR_AT_MOST) == (side > 0);
    if (comparator == COMPARATOR_LESS || comparator == COMPARATOR_GREATER) {
        limit = nextafter(limit, below ? -INFINITY : INFINITY);
        if (takes_whole_values(translation, &row.body))
            limit = below ? floor(limit) : ceil(limit);
        else
            row.strict = (struct strictness){!below, below};
    }
    if (comparator == COMPARATOR_EQUAL || below)
        row.upper = limit;
    if (comparator == COMPARATOR_EQUAL || !below)
        row.lower = limit;
    return row;
}

/* A constraint without a name is called by its text, which is how messages can best point to it. */
static void start_constraint(const struct translation *translation)
{
    const struct expression *expression = &translation->expression;
    char *name = expression->name ? text_copy(expression->name)
                                  : expression_spelling(&LAST(expression->nodes), translation->text);
    model_add_constraint(translation->model, name);
    free(name);
}

/* With `joining`, the row has the body of the last one, and only adds its limit. */
static bool add_row(const struct translation *translation, struct constraint row, bool joining)
{
    if (!joining)
        start_constraint(translation);
    struct constraint *last = &LAST(translation->model->constraints);
    polynomial_free(&last->body);
    last->body = row.body;
    if (row.lower > last->lower)
        last->lower = row.lower, last->strict.lower = row.strict.lower;
    if (row.upper < last->upper)
        last->upper = row.upper, last->strict.upper = row.strict.upper;
    if (!row.body.terms.count)
        return infix_fail(translation, "it compares two numbers, with no variable left");
    return (isfinite(row.lower) || isfinite(row.upper) ||
            infix_fail(translation, "its limit is too large")) &&
           (last->lower <= last->upper || infix_fail(translation, "its limits cross; swap them"));
}

/* The right side stays on the stack, for the next comparison of a chain. A sum between numbers is one row. */
bool infix_comparison(struct translation *translation, enum comparator comparator)
{
    struct polynomial right = infix_pop(translation), left = infix_pop(translation);
    bool ok = add_row(translation, compare(translation, &left, comparator, &right),
                      translation->after_number && !right.terms.count);
    translation->after_number = !left.terms.count;
    polynomial_free(&left);
    PUSH(translation->stack, right);
    return ok;
}

/* "if A then B" is (B) >= (A), and B alone is (B) >= 1. */
bool infix_rule(struct translation *translation, bool has_premise)
{
    struct polynomial conclusion = infix_pop(translation);
    struct polynomial premise = has_premise ? infix_pop(translation) : (struct polynomial){1};
    bool ok = add_row(translation, compare(translation, &conclusion, COMPARATOR_AT_LEAST, &premise), false);
    polynomial_free(&premise);
    polynomial_free(&conclusion);
    return ok;
}
