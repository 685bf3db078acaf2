/* Arithmetic, multiplied out into polynomials. */
#include "compose/infix_translation.h"
#include "model/polynomial_expand.h"

/* The longest name that the text spells from the node on, though it is more than one token. */
static const char *name_without_quotes(const struct translation *translation,
                                       const struct expression_node *node)
{
    const char *longest = node->word;
    EACH (variable, translation->model->variables)
        if (strlen(variable->name) > strlen(longest) &&
            text_starts(translation->text + node->start, variable->name))
            longest = variable->name;
    return longest == node->word ? NULL : longest;
}

bool infix_find_symbol(const struct translation *translation, const struct expression_node *node,
                       struct symbol *symbol)
{
    const struct infix_scope *scope = translation->scope;
    const char *name = node->word;
    if (!model_find(translation->model, name, symbol) && scope->supply && !scope->supply(scope->data, name))
        return false;
    if (model_find(translation->model, name, symbol))
        return true;
    const char *whole = name_without_quotes(translation, node);
    if (whole)
        return infix_fail(translation, "nothing is called '%s'; write \"%s\" in double quotes", name, whole);
    struct suggestion suggestion = {.word = name};
    model_suggest(translation->model, &suggestion);
    return infix_fail(translation, "nothing is called '%s'; %s", name,
                      suggestion_advice(&suggestion, "declare a new variable with --var"));
}

bool infix_name(struct translation *translation, const struct expression_node *node)
{
    struct symbol symbol;
    if (!infix_find_symbol(translation, node, &symbol))
        return false;
    if (symbol.kind == SYMBOL_VARIABLE &&
        translation->model->variables.items[symbol.index].kind == VARIABLE_CATEGORY)
        return infix_fail(translation, "'%s' is a category, not a number; (%s = LABEL) is 1 or 0", node->word,
                          node->word);
    PUSH(translation->stack, (struct polynomial){0});
    polynomial_add_linear(&LAST(translation->stack), 1, symbol);
    return true;
}

static void divide(struct polynomial *polynomial, double divisor)
{
    polynomial->constant /= divisor;
    EACH (term, polynomial->terms)
        term->coefficient /= divisor;
}

/* The last of a run of signs acts for them all, so that a long run before a long sum takes linear time. */
void infix_negate(struct translation *translation, const struct expression_node *node)
{
    if (node != &LAST(translation->expression.nodes) && node[1].kind == EXPRESSION_NEGATE)
        return;
    double sign = 1;
    for (; node->kind == EXPRESSION_NEGATE; node--)
        sign = -sign;
    divide(&LAST(translation->stack), sign);
}

/* Like terms are left for infix_group to collect, once for the whole sum. */
void infix_add(struct translation *translation, double sign)
{
    struct polynomial addend = infix_pop(translation);
    polynomial_add(&LAST(translation->stack), sign, &addend);
    polynomial_free(&addend);
}

static bool too_large(const struct translation *translation)
{
    return infix_fail(translation, "multiplied out, it is too large; name a part of it with --define");
}

bool infix_multiply(struct translation *translation)
{
    struct polynomial factor = infix_pop(translation);
    bool ok = expand_product(&LAST(translation->stack), &factor) || too_large(translation);
    polynomial_free(&factor);
    return ok;
}

/* Takes the top of the stack as a number. It is false if that has terms. */
static bool pop_constant(struct translation *translation, double *value)
{
    struct polynomial top = infix_pop(translation);
    bool constant = !top.terms.count;
    *value = top.constant;
    polynomial_free(&top);
    return constant;
}

bool infix_divide(struct translation *translation)
{
    double divisor = 0;
    if (!pop_constant(translation, &divisor))
        return infix_fail(translation, "only a number can divide; multiply both sides by the divisor");
    if (divisor == 0)
        return infix_fail(translation, "it divides by zero");
    divide(&LAST(translation->stack), divisor);
    return true;
}

/* The grammar allows only a whole number as the exponent. */
bool infix_power(struct translation *translation)
{
    double exponent = 0;
    pop_constant(translation, &exponent);
    return expand_power(&LAST(translation->stack), (uint32_t)exponent) || too_large(translation);
}

bool infix_group(struct translation *translation)
{
    struct polynomial *sum = &LAST(translation->stack);
    sum->constant += 0.0; /* so that zero has no sign */
    expand_collect(sum);
    bool finite = isfinite(sum->constant);
    EACH (term, sum->terms)
        finite = finite && isfinite(term->coefficient);
    return finite || infix_fail(translation, "a coefficient is too large for a double");
}
