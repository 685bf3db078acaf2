/*
 *     sum     = product {("+" | "-") product}
 *     product = signed {("*" | "/") signed | power}
 *     signed  = {"+" | "-"} power
 *     power   = atom ["^" number]
 *     atom    = number | name | "(" sum ")" | "(" conditions ")"
 */
#include "compose/infix_translation.h"
#include "model/expand.h"
#include "model/text/mop.h"

enum { DEEPEST = 200 };

/* The longest name that the text spells from here on, though it is more than one token. */
static const char *name_without_quotes(const struct infix *infix)
{
    const char *longest = infix->at->word;
    EACH (variable, infix->model->variables)
        if (strlen(variable->name) > strlen(longest) && text_starts(infix->at->start, variable->name))
            longest = variable->name;
    return longest == infix->at->word ? NULL : longest;
}

bool infix_symbol(struct infix *infix, struct symbol *symbol)
{
    const struct infix_scope *scope = infix->scope;
    const char *name = infix->at->word;
    if (!model_find(infix->model, name, symbol) && scope->supply && !scope->supply(scope->context, name))
        return false;
    if (model_find(infix->model, name, symbol)) {
        infix->at++;
        return true;
    }
    const char *whole = name_without_quotes(infix);
    if (whole)
        return infix_fail(infix, "nothing is called '%s'; write \"%s\" in double quotes", name, whole);
    struct suggestion suggestion = {.word = name};
    model_suggest(infix->model, &suggestion);
    return infix_fail(infix, "nothing is called '%s'; %s", name,
                      suggestion_advice(&suggestion, "declare a new variable with --var"));
}

static bool read_name(struct infix *infix, struct polynomial *atom)
{
    struct symbol symbol;
    if (!infix_symbol(infix, &symbol))
        return false;
    const char *name = model_name(infix->model, symbol);
    if (symbol.kind == SYMBOL_VARIABLE &&
        infix->model->variables.items[symbol.index].kind == VARIABLE_CATEGORY)
        return infix_fail(infix, "'%s' is a category, not a number; (%s = LABEL) is 1 or 0", name, name);
    polynomial_add_linear(atom, 1, symbol);
    return true;
}

static bool read_atom(struct infix *infix, struct polynomial *atom)
{
    if (infix->at->kind == TOKEN_NAME)
        return read_name(infix, atom);
    if (infix->at->kind == TOKEN_NUMBER) {
        atom->constant = infix->at++->value;
        return true;
    }
    if (!infix_accept(infix, "("))
        return infix_expected(infix, "a number, a name or '('");
    if (++infix->depth > DEEPEST)
        return infix_fail(infix, "parentheses nest more than %d deep", DEEPEST);
    bool ok = infix_at_condition(infix) ? infix_conditions(infix, atom) : infix_sum(infix, atom);
    infix->depth--;
    return ok && (infix_accept(infix, ")") || infix_expected(infix, "')'"));
}

static bool too_large(const struct infix *infix)
{
    return infix_fail(infix, "multiplied out, it is too large; name a part of it with --define");
}

static bool read_power(struct infix *infix, struct polynomial *power)
{
    if (!read_atom(infix, power))
        return false;
    if (!infix_accept(infix, "^"))
        return true;
    long exponent = 0;
    if (infix->at->kind != TOKEN_NUMBER ||
        !number_parse_whole(infix->at->word, 0, HIGHEST_EXPONENT, &exponent))
        return infix_expected(infix, "a whole power from 0 to 1000000");
    infix->at++;
    return expand_power(power, (uint32_t)exponent) || too_large(infix);
}

static void divide(struct polynomial *polynomial, double divisor)
{
    polynomial->constant /= divisor;
    EACH (term, polynomial->terms)
        term->coefficient /= divisor;
}

static bool read_signed(struct infix *infix, struct polynomial *factor)
{
    double sign = 1;
    for (; token_is(infix->at, "-") || token_is(infix->at, "+"); infix->at++)
        sign = token_is(infix->at, "-") ? -sign : sign;
    bool ok = read_power(infix, factor);
    divide(factor, sign);
    return ok;
}

static bool combine(struct infix *infix, struct polynomial *product, const struct polynomial *factor,
                    bool dividing)
{
    if (!dividing)
        return expand_product(product, factor) || too_large(infix);
    if (factor->terms.count)
        return infix_fail(infix, "only a number can divide; multiply both sides by the divisor");
    if (factor->constant == 0)
        return infix_fail(infix, "it divides by zero");
    divide(product, factor->constant);
    return true;
}

/* A number needs its '*', so that "1 000" and "x 2" are not taken for products. */
static bool read_product(struct infix *infix, struct polynomial *product)
{
    bool ok = read_signed(infix, product);
    while (ok) {
        bool dividing = infix_accept(infix, "/");
        if (!dividing && !infix_accept(infix, "*") && infix->at->kind != TOKEN_NAME &&
            !token_is(infix->at, "("))
            return infix->at->kind != TOKEN_NUMBER || infix_expected(infix, "an operator");
        struct polynomial factor = {0};
        ok = read_signed(infix, &factor) && combine(infix, product, &factor, dividing);
        polynomial_free(&factor);
    }
    return false;
}

bool infix_sum(struct infix *infix, struct polynomial *sum)
{
    bool ok = true;
    do {
        struct polynomial product = {0};
        ok = read_product(infix, &product);
        polynomial_add(sum, 1, &product);
        polynomial_free(&product);
    } while (ok && (token_is(infix->at, "+") || token_is(infix->at, "-")));
    expand_collect(sum);
    bool finite = isfinite(sum->constant);
    EACH (term, sum->terms)
        finite = finite && isfinite(term->coefficient);
    return ok && (finite || infix_fail(infix, "a coefficient is too large for a double"));
}
