/*
 *     conditions = condition {"and" condition}
 *     condition  = name ("=" | "!=") value | name ["not"] "in" "{" value {"," value} "}"
 *                | name ("<" | "<=" | ">" | ">=") number
 */
#include "compose/infix_translation.h"
#include "model/indicator.h"

static bool is_order(const struct token *token)
{
    return token->kind == TOKEN_SIGN && (*token->word == '<' || *token->word == '>');
}

static bool is_membership(const struct token *token)
{
    return token_is(token, "!=") || token_is(token, "in") || token_is(token, "not");
}

bool infix_at_condition(const struct infix *infix)
{
    const struct token *next = infix->at + 1;
    return infix->at->kind == TOKEN_NAME && (is_order(next) || token_is(next, "=") || is_membership(next));
}

bool infix_at_membership(const struct infix *infix)
{
    if (!infix_at_condition(infix))
        return false;
    uint32_t v = hash_string_find(&infix->model->variable_index, infix->at->word);
    return is_membership(infix->at + 1) ||
           (v != NONE && infix->model->variables.items[v].kind == VARIABLE_CATEGORY);
}

static bool read_number(struct infix *infix, double *value)
{
    double sign = infix_accept(infix, "-") ? -1 : 1;
    if (infix->at->kind != TOKEN_NUMBER)
        return infix_expected(infix, "a number, as a condition compares one variable with one,");
    *value = sign * infix->at++->value;
    return true;
}

static bool read_label(struct infix *infix, const struct variable *variable, double *value)
{
    bool minus = infix_accept(infix, "-");
    if (infix->at->kind == TOKEN_END)
        return infix_expected(infix, "a label");
    char *label = text_format("%s%s", minus ? "-" : "", infix->at++->word);
    uint32_t category = variable_find_label(variable, label);
    if (category == NONE) {
        struct suggestion suggestion = {.word = label};
        EACH (candidate, variable->labels)
            suggestion_offer(&suggestion, *candidate);
        infix_fail(infix, "'%s' has no category '%s'; %s", variable->name, label,
                   suggestion_advice(&suggestion, "'mopinfo --variables' lists its categories"));
    }
    free(label);
    *value = category;
    return category != NONE;
}

static bool read_value(struct infix *infix, const struct variable *variable, struct membership *test)
{
    double value = 0;
    if (!(variable->kind == VARIABLE_CATEGORY ? read_label(infix, variable, &value)
                                              : read_number(infix, &value)))
        return false;
    PUSH(test->spans, indicator_span(variable, value));
    return true;
}

static bool read_set(struct infix *infix, const struct variable *variable, struct membership *test)
{
    test->negated = infix_accept(infix, "not");
    if (!infix_accept(infix, "in"))
        return infix_expected(infix, "a comparison or 'in'");
    if (!infix_accept(infix, "{"))
        return infix_expected(infix, "'{'");
    do {
        if (!read_value(infix, variable, test))
            return false;
    } while (infix_accept(infix, ","));
    return infix_accept(infix, "}") || infix_expected(infix, "',' or '}'");
}

static bool read_order(struct infix *infix, const struct variable *variable, struct membership *test)
{
    const struct token *sign = infix->at++;
    double value = 0;
    if (variable->kind == VARIABLE_CATEGORY)
        return infix_fail(infix, "'%s' is a category, and has no order; use = or in {...}", variable->name);
    if (!read_number(infix, &value))
        return false;
    bool before = token_is(sign, "<") || token_is(sign, ">=");
    PUSH(test->spans, (struct span){-INFINITY, before ? indicator_below(variable, value) : value});
    test->negated = *sign->word == '>';
    return true;
}

static bool read_condition(struct infix *infix, struct membership *test)
{
    struct symbol symbol;
    if (infix->at->kind != TOKEN_NAME)
        return infix_expected(infix, "the name of a variable");
    if (!infix_symbol(infix, &symbol))
        return false;
    if (symbol.kind == SYMBOL_OUTPUT)
        return infix_fail(infix,
                          "'%s' is an output, and a condition tests a variable; tie one to it with --var",
                          model_name(infix->model, symbol));
    const struct variable *variable = &infix->model->variables.items[symbol.index];
    test->variable = symbol.index;
    if (is_order(infix->at))
        return read_order(infix, variable, test);
    test->negated = infix_accept(infix, "!=");
    return test->negated || infix_accept(infix, "=") ? read_value(infix, variable, test)
                                                     : read_set(infix, variable, test);
}

bool infix_conditions(struct infix *infix, struct polynomial *indicator)
{
    const struct token *first = infix->at;
    VECTOR(struct membership) tests = {0};
    bool ok = true;
    do {
        PUSH(tests, (struct membership){0});
        ok = read_condition(infix, &LAST(tests));
    } while (ok && infix_accept(infix, "and"));
    if (ok) {
        char *name = infix_text_since(infix, first);
        polynomial_add_linear(indicator, 1, indicator_output(infix->model, name, tests.items, tests.count));
        free(name);
    }
    EACH (test, tests)
        free(test->spans.items);
    free(tests.items);
    return ok;
}
