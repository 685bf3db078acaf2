/* Conditions, as indicators: each conjunction becomes a small tree, whose output is named by its text. */
#include "compose/infix_translation.h"

static const struct variable *tested_variable(const struct translation *translation)
{
    return &translation->model->variables.items[LAST(translation->tests).variable];
}

bool infix_subject(struct translation *translation, const struct expression_node *node)
{
    struct symbol symbol;
    if (!infix_find_symbol(translation, node, &symbol))
        return false;
    if (symbol.kind == SYMBOL_OUTPUT)
        return infix_fail(translation,
                          "'%s' is an output, and a condition tests a variable; tie one to it with --var",
                          node->word);
    PUSH(translation->tests, (struct membership){symbol.index});
    return true;
}

static bool find_category(const struct translation *translation, const char *label, double *value)
{
    const struct variable *variable = tested_variable(translation);
    uint32_t category = variable_find_label(variable, label);
    *value = category;
    if (category != NONE)
        return true;
    struct suggestion suggestion = {.word = label};
    EACH (candidate, variable->labels)
        suggestion_offer(&suggestion, *candidate);
    return infix_fail(translation, "'%s' has no category '%s'; %s", variable->name, label,
                      suggestion_advice(&suggestion, "'mopinfo --variables' lists its categories"));
}

bool infix_value(struct translation *translation, const struct expression_node *node)
{
    double value = node->value;
    if (node->word && !find_category(translation, node->word, &value))
        return false;
    PUSH(LAST(translation->tests).spans, indicator_span(tested_variable(translation), value));
    return true;
}

/* A value v has the span (u, v], where u is just before v. So x < v is x <= u, and x >= v negates that. */
void infix_condition(struct translation *translation, enum comparator comparator)
{
    struct membership *test = &LAST(translation->tests);
    test->negated = comparator == COMPARATOR_UNEQUAL || comparator == COMPARATOR_AT_LEAST ||
                    comparator == COMPARATOR_GREATER;
    if (comparator_is_order(comparator)) {
        struct span *span = test->spans.items;
        bool before = comparator == COMPARATOR_LESS || comparator == COMPARATOR_AT_LEAST;
        *span = (struct span){-INFINITY, before ? span->low : span->high};
    }
}

void infix_indicator(struct translation *translation, const struct expression_node *node)
{
    char *name = expression_spelling(node, translation->text);
    PUSH(translation->stack, (struct polynomial){0});
    polynomial_add_linear(
        &LAST(translation->stack), 1,
        indicator_output(translation->model, name, translation->tests.items, translation->tests.count));
    translation->indicators++;
    free(name);
    EACH (test, translation->tests)
        free(test->spans.items);
    translation->tests.count = 0;
}
