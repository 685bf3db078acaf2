#include "compose/infix.h"

#include <ctype.h>

#include "compose/infix_translation.h"
#include "model/expression/lexer.h"
#include "model/expression/parser.h"

static const struct sign_spelling SIGNS[] = {
    {"<=", "<="}, {"=<", "<="}, {"≤", "<="},  {">=", ">="}, {"=>", ">="}, {"≥", ">="},
    {"==", "="},  {"!=", "!="}, {"<>", "!="}, {"≠", "!="},  {"**", "^"},  {"−", "-"},
    {"×", "*"},   {"·", "*"},   {"<", "<"},   {">", ">"},   {"=", "="},   {"+", "+"},
    {"-", "-"},   {"*", "*"},   {"/", "/"},   {"^", "^"},   {"(", "("},   {")", ")"},
    {"{", "{"},   {"}", "}"},   {",", ","},   {":", ":"},   {0},
};

/* Beyond ASCII, whatever is no sign or blank counts as a letter. */
static size_t name_length(const char *text)
{
    const char *at = text;
    while ((unsigned char)*at > 0x7F ? !lexer_at_separator(&INFIX_GRAMMAR, at)
                                     : isalnum(*at) || *at == '_' || *at == '.')
        at++;
    return (size_t)(at - text);
}

const struct expression_grammar INFIX_GRAMMAR = {
    .signs = SIGNS,
    .blanks = (const char *const[]){" ", "\t", "\r", "\n", "\u00A0", NULL},
    .keywords = (const char *const[]){"and", "if", "in", "not", "then", NULL},
    .quotes = "\"'`",
    .comment = '#',
    .name_length = name_length,
    .implicit_products = true,
    .highest_power = HIGHEST_EXPONENT,
    .deepest = 200,
    .checks_tokens_first = true,
    .expected_close = "')'",
    .expected_end = "the end",
};

bool infix_fail(const struct translation *translation, const char *format, ...)
{
    enum { SHOWN = 60 };
    const struct infix_scope *scope = translation->scope;
    va_list arguments;
    va_start(arguments, format);
    char *cause = text_vformat(format, arguments);
    va_end(arguments);
    if (scope->file)
        fail_at(scope->error, scope->file, scope->line, "%s", cause);
    else
        fail_as(scope->error, FAULT_USAGE, "%s '%.*s%s': %s", scope->option, SHOWN, translation->text,
                strlen(translation->text) > SHOWN ? "..." : "", cause);
    free(cause);
    return false;
}

static bool report_syntax(const struct translation *translation, const struct syntax_error *syntax)
{
    switch (syntax->fault) {
    case SYNTAX_TOO_DEEP:
        return infix_fail(translation, "parentheses nest more than %u deep", INFIX_GRAMMAR.deepest);
    case SYNTAX_UNORDERED:
        return infix_fail(translation, "'%s' is a category, and has no order; use = or in {...}",
                          syntax->word);
    case SYNTAX_NO_DEFINITION:
        return infix_fail(translation, "it must read NAME = SUM");
    case SYNTAX_BAD_NUMBER:
        return infix_fail(translation, "the number %s is too large", syntax->word);
    case SYNTAX_BAD_QUOTE:
        return infix_fail(translation, "a quoted name is not closed, or has a bad escape");
    case SYNTAX_BAD_CHARACTER:
        return infix_fail(translation, "cannot read '%.20s'; put a name with such signs in double quotes",
                          syntax->at);
    default:
        if (!syntax->at)
            return infix_fail(translation, "expected %s at the end; see mopcat(1)", syntax->expected);
        return infix_fail(translation, "expected %s before '%.20s'; see mopcat(1)", syntax->expected,
                          syntax->at);
    }
}

static enum name_kind kind_in_model(const void *data, const char *name)
{
    const struct model *model = data;
    struct symbol symbol;
    if (!model_find(model, name, &symbol))
        return NAME_UNKNOWN;
    return symbol.kind == SYMBOL_VARIABLE && model->variables.items[symbol.index].kind == VARIABLE_CATEGORY
               ? NAME_CATEGORICAL
               : NAME_NUMERIC;
}

static bool translate_node(struct translation *translation, const struct expression_node *node)
{
    switch (node->kind) {
    case EXPRESSION_NUMBER:
        PUSH(translation->stack, (struct polynomial){node->value});
        break;
    case EXPRESSION_NAME:
        return infix_name(translation, node);
    case EXPRESSION_NEGATE:
        infix_negate(translation, node);
        break;
    case EXPRESSION_ADD:
    case EXPRESSION_SUBTRACT:
        infix_add(translation, node->kind == EXPRESSION_ADD ? 1 : -1);
        break;
    case EXPRESSION_MULTIPLY:
        return infix_multiply(translation);
    case EXPRESSION_DIVIDE:
        return infix_divide(translation);
    case EXPRESSION_POWER:
        return infix_power(translation);
    case EXPRESSION_GROUP:
        return infix_group(translation);
    case EXPRESSION_SUBJECT:
        return infix_subject(translation, node);
    case EXPRESSION_VALUE:
        return infix_value(translation, node);
    case EXPRESSION_CONDITION:
        infix_condition(translation, node->comparator);
        break;
    case EXPRESSION_INDICATOR:
        infix_indicator(translation, node);
        break;
    case EXPRESSION_COMPARISON:
        return infix_comparison(translation, node->comparator);
    case EXPRESSION_RULE:
        return infix_rule(translation, node->operand_count == 2);
    case EXPRESSION_AND:  /* the list of tests is a conjunction already */
    case EXPRESSION_CALL: /* the grammar has no functions */
        break;
    }
    return true;
}

/* The value of a sum or a definition is left on the stack. Free the translation even if this fails. */
static bool translate(struct translation *translation, const struct infix_scope *scope, const char *text,
                      enum expression_form form)
{
    *translation = (struct translation){scope, scope->model, text};
    struct syntax_error syntax;
    bool parsed = expression_parse(&translation->expression, text, form, &INFIX_GRAMMAR,
                                   (struct name_lookup){kind_in_model, scope->model}, &syntax);
    EACH (node, translation->expression.nodes)
        if (!translate_node(translation, node))
            return false;
    return parsed || report_syntax(translation, &syntax);
}

static void translation_free(struct translation *translation)
{
    EACH (polynomial, translation->stack)
        polynomial_free(polynomial);
    EACH (test, translation->tests)
        free(test->spans.items);
    free(translation->stack.items);
    free(translation->tests.items);
    expression_free(&translation->expression);
}

bool infix_constrain(const struct infix_scope *scope, const char *text)
{
    if (scope->file && lexer_is_empty(&INFIX_GRAMMAR, text))
        return true;
    struct translation translation;
    bool ok = translate(&translation, scope, text, FORM_CONSTRAINT);
    translation_free(&translation);
    return ok;
}

static bool add_output(const struct translation *translation)
{
    const char *name = translation->expression.name, *fault = model_name_fault(translation->model, name);
    if (fault)
        return infix_fail(translation, "the name '%s' %s; choose another", name, fault);
    polynomial_add(&model_add_output(translation->model, name)->terms, 1, &LAST(translation->stack));
    return true;
}

bool infix_define(const struct infix_scope *scope, const char *text)
{
    struct translation translation;
    bool ok = translate(&translation, scope, text, FORM_DEFINITION) && add_output(&translation);
    translation_free(&translation);
    return ok;
}

bool infix_optimize(const struct infix_scope *scope, const char *text, bool maximize)
{
    struct model *model = scope->model;
    struct translation translation;
    bool ok = translate(&translation, scope, text, FORM_SUM);
    if (ok) {
        polynomial_free(&model->objective);
        model->objective = infix_pop(&translation);
        model->has_objective = true;
        model->maximize = maximize;
    }
    translation_free(&translation);
    return ok;
}
