/*
 *     constraint = [name ":"] (sum comparison sum {comparison sum} | conditions
 *                              | "if" conditions "then" conditions)
 *     definition = name "=" sum
 */
#include <float.h>

#include "compose/infix_translation.h"
#include "model/expand.h"

static bool at_end(const struct infix *infix)
{
    return infix->at->kind == TOKEN_END || infix_expected(infix, "the end");
}

static bool is_comparison(const struct token *token)
{
    return token->kind == TOKEN_SIGN && strchr("<=>", *token->word);
}

static bool is_whole(double value)
{
    return value == floor(value);
}

/* `whole_outputs` says which outputs take only whole values. */
static bool has_whole_terms(const struct model *model, const struct polynomial *sum,
                            const bool *whole_outputs)
{
    bool whole = is_whole(sum->constant);
    EACH (term, sum->terms)
        whole &= is_whole(term->coefficient);
    EACH (factor, sum->factors)
        whole &= factor->symbol.kind == SYMBOL_OUTPUT
                     ? whole_outputs[factor->symbol.index]
                     : model->variables.items[factor->symbol.index].kind == VARIABLE_INTEGER;
    return whole;
}

static bool takes_whole_values(const struct model *model, const struct polynomial *sum)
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

/* In doubles 0.7 - 0.2 is less than 0.5, which would let a tie pass "f + 0.2 > 0.7". */
static double decimal_difference(double difference, double a, double b)
{
    if (a == 0 || b == 0 || !isfinite(difference) || !number_is_short(a) || !number_is_short(b))
        return difference;
    double rounding = DBL_EPSILON * fmax(fabs(a), fabs(b));
    double decimal = number_shortest_within(difference - rounding, difference + rounding);
    return number_is_short(decimal) ? decimal : difference;
}

/* "left sign right", with the terms on the side that has them first and the constant on the other. */
static struct constraint compare(const struct model *model, const struct polynomial *left, const char *sign,
                                 const struct polynomial *right)
{
    double side = left->terms.count ? 1 : -1;
    struct constraint row = {.lower = -INFINITY, .upper = INFINITY};
    polynomial_add(&row.body, side, left);
    polynomial_add(&row.body, -side, right);
    expand_collect(&row.body);
    double limit = decimal_difference(-row.body.constant, left->constant, right->constant);
    row.body.constant = 0;

    bool below = (*sign == '<') == (side > 0);
    if (*sign != '=' && !sign[1]) {
        limit = nextafter(limit, below ? -INFINITY : INFINITY);
        if (takes_whole_values(model, &row.body))
            limit = below ? floor(limit) : ceil(limit);
        else
            row.strict = (struct strictness){!below, below};
    }
    if (*sign == '=' || below)
        row.upper = limit;
    if (*sign == '=' || !below)
        row.lower = limit;
    return row;
}

/* With `joining`, the row has the body of the last one, and only adds its limit. */
static bool add_row(struct infix *infix, const char *name, struct constraint row, bool joining)
{
    struct model *model = infix->model;
    if (!joining)
        model_add_constraint(model, name);
    struct constraint *last = &LAST(model->constraints);
    polynomial_free(&last->body);
    last->body = row.body;
    if (row.lower > last->lower)
        last->lower = row.lower, last->strict.lower = row.strict.lower;
    if (row.upper < last->upper)
        last->upper = row.upper, last->strict.upper = row.strict.upper;
    if (!row.body.terms.count)
        return infix_fail(infix, "it compares two numbers, with no variable left");
    return (isfinite(row.lower) || isfinite(row.upper) || infix_fail(infix, "its limit is too large")) &&
           (last->lower <= last->upper || infix_fail(infix, "its limits cross; swap them"));
}

static bool read_comparisons(struct infix *infix, const char *name)
{
    struct polynomial left = {0};
    bool ok = infix_sum(infix, &left) && (is_comparison(infix->at) || infix_expected(infix, "<=, >= or ="));
    bool after_number = false;
    while (ok && is_comparison(infix->at)) {
        const char *sign = infix->at++->word;
        struct polynomial right = {0};
        ok = infix_sum(infix, &right) && add_row(infix, name, compare(infix->model, &left, sign, &right),
                                                 after_number && !right.terms.count);
        after_number = !left.terms.count;
        polynomial_free(&left);
        left = right;
    }
    polynomial_free(&left);
    return ok;
}

/* "if A then B" is (B) >= (A), and B alone is (B) >= 1. */
static bool read_rule(struct infix *infix, const char *name)
{
    bool guarded = infix_accept(infix, "if");
    struct polynomial premise = {!guarded}, conclusion = {0};
    bool ok = (!guarded || (infix_conditions(infix, &premise) &&
                            (infix_accept(infix, "then") || infix_expected(infix, "'then'")))) &&
              infix_conditions(infix, &conclusion) &&
              add_row(infix, name, compare(infix->model, &conclusion, ">=", &premise), false);
    polynomial_free(&premise);
    polynomial_free(&conclusion);
    return ok;
}

/* A constraint without a name is called by its text, which is how messages can best point to it. */
static char *read_constraint_name(struct infix *infix)
{
    const struct token *first = infix->at;
    if (first->kind == TOKEN_NAME && token_is(first + 1, ":")) {
        infix->at += 2;
        return text_copy(first->word);
    }
    return text_copy_part(
        first->start, first->kind == TOKEN_END ? 0 : (size_t)((&LAST(infix->tokens))[-1].end - first->start));
}

bool infix_constrain(const struct infix_scope *scope, const char *text)
{
    struct infix infix;
    bool ok = infix_open(&infix, scope, text);
    if (ok && !(scope->file && infix.at->kind == TOKEN_END)) {
        char *name = read_constraint_name(&infix);
        bool rule = token_is(infix.at, "if") || infix_at_membership(&infix);
        ok = (rule ? read_rule(&infix, name) : read_comparisons(&infix, name)) && at_end(&infix);
        free(name);
    }
    infix_close(&infix);
    return ok;
}

static bool read_definition(struct infix *infix, struct polynomial *terms)
{
    const char *name = infix->at->word;
    if (infix->at->kind != TOKEN_NAME || !token_is(infix->at + 1, "="))
        return infix_fail(infix, "it must read NAME = SUM");
    infix->at += 2;
    if (!infix_sum(infix, terms) || !at_end(infix))
        return false;
    const char *fault = model_name_fault(infix->model, name);
    if (fault)
        return infix_fail(infix, "the name '%s' %s; choose another", name, fault);
    polynomial_add(&model_add_output(infix->model, name)->terms, 1, terms);
    return true;
}

bool infix_define(const struct infix_scope *scope, const char *text)
{
    struct infix infix;
    struct polynomial terms = {0};
    bool ok = infix_open(&infix, scope, text) && read_definition(&infix, &terms);
    polynomial_free(&terms);
    infix_close(&infix);
    return ok;
}

bool infix_optimize(const struct infix_scope *scope, const char *text, bool maximize)
{
    struct model *model = scope->model;
    polynomial_free(&model->objective);
    model->has_objective = true;
    model->maximize = maximize;

    struct infix infix;
    bool ok = infix_open(&infix, scope, text) && infix_sum(&infix, &model->objective) && at_end(&infix);
    infix_close(&infix);
    return ok;
}
