#include "model/expression/parser.h"

#include <stdio.h>

#include "base/number.h"
#include "model/expression/lexer.h"

struct parser {
    struct expression *expression;
    const char *text;
    const struct expression_grammar *grammar;
    struct name_lookup names;
    struct syntax_error *error;
    const struct lexer_token *at;
    unsigned depth;
};

enum precedence { PRECEDENCE_SUM, PRECEDENCE_PRODUCT };

/* All associate to the left. */
static const struct binary_operator {
    const char *sign;
    enum expression_kind kind;
    enum precedence precedence;
} BINARY_OPERATORS[] = {
    {"+", EXPRESSION_ADD, PRECEDENCE_SUM},
    {"-", EXPRESSION_SUBTRACT, PRECEDENCE_SUM},
    {"*", EXPRESSION_MULTIPLY, PRECEDENCE_PRODUCT},
    {"/", EXPRESSION_DIVIDE, PRECEDENCE_PRODUCT},
};

static const struct binary_operator IMPLICIT_PRODUCT = {NULL, EXPRESSION_MULTIPLY, PRECEDENCE_PRODUCT};

static const char *const COMPARATOR_SIGNS[] = {
    [COMPARATOR_LESS] = "<",     [COMPARATOR_AT_MOST] = "<=",  [COMPARATOR_EQUAL] = "=",
    [COMPARATOR_UNEQUAL] = "!=", [COMPARATOR_AT_LEAST] = ">=", [COMPARATOR_GREATER] = ">",
};

/* Tokens, errors and nodes */

static bool is_sign(const struct lexer_token *token, const char *sign)
{
    return token->kind == LEXER_SIGN && text_equal(token->word, sign);
}

static enum comparator comparator_of(const struct lexer_token *token)
{
    for (enum comparator comparator = COMPARATOR_LESS; comparator < COUNT_OF(COMPARATOR_SIGNS); comparator++)
        if (is_sign(token, COMPARATOR_SIGNS[comparator]))
            return comparator;
    return COMPARATOR_NONE;
}

static bool accept(struct parser *parser, const char *sign)
{
    bool found = is_sign(parser->at, sign);
    parser->at += found;
    return found;
}

static bool refuse(const struct parser *parser, enum syntax_fault fault, const struct lexer_token *token)
{
    *parser->error = (struct syntax_error){fault, token->kind == LEXER_END ? NULL : token->start};
    snprintf(parser->error->word, sizeof parser->error->word, "%s", token->word);
    return false;
}

static bool expected(const struct parser *parser, const char *what)
{
    refuse(parser, SYNTAX_UNEXPECTED, parser->at);
    snprintf(parser->error->expected, sizeof parser->error->expected, "%s", what);
    return false;
}

/* Goes `levels` deeper. The caller restores the depth. */
static bool descend(struct parser *parser, unsigned levels)
{
    parser->depth += levels;
    return parser->depth <= parser->grammar->deepest || refuse(parser, SYNTAX_TOO_DEEP, parser->at);
}

/* Appends a node that spans the tokens taken since `first`. It is true, so that it can end a chain of &&. */
static bool emit(struct parser *parser, const struct lexer_token *first, struct expression_node node)
{
    node.start = (size_t)(first->start - parser->text);
    node.end = (size_t)(parser->at[-1].end - parser->text);
    PUSH(parser->expression->nodes, node);
    return true;
}

static bool emit_operator(struct parser *parser, const struct lexer_token *first, enum expression_kind kind,
                          size_t operand_count)
{
    return emit(parser, first, (struct expression_node){kind, .operand_count = operand_count});
}

static bool take_leaf(struct parser *parser, enum expression_kind kind)
{
    const struct lexer_token *token = parser->at++;
    return emit(parser, token,
                (struct expression_node){kind, .word = text_copy(token->word), .value = token->value});
}

/* Conditions */

static bool is_categorical(const struct parser *parser, const struct lexer_token *name)
{
    return name_lookup_kind(parser->names, name->word) == NAME_CATEGORICAL;
}

/* Whether the token can follow a condition's subject, but not a sum. */
static bool starts_membership(const struct lexer_token *token)
{
    return is_sign(token, "!=") || is_sign(token, "in") || is_sign(token, "not");
}

static bool at_condition(const struct parser *parser)
{
    const struct lexer_token *at = parser->at;
    return at->kind == LEXER_NAME && (comparator_of(at + 1) != COMPARATOR_NONE || starts_membership(at + 1));
}

static bool parse_value(struct parser *parser, bool label)
{
    const struct lexer_token *first = parser->at;
    bool minus = accept(parser, "-");
    if (label ? parser->at->kind >= LEXER_END : parser->at->kind != LEXER_NUMBER)
        return expected(parser,
                        label ? "a label" : "a number, as a condition compares one variable with one,");
    const struct lexer_token *token = parser->at++;
    struct expression_node node = {EXPRESSION_VALUE, .value = minus ? -token->value : token->value};
    node.word = label ? text_format("%s%s", minus ? "-" : "", token->word) : NULL;
    return emit(parser, first, node);
}

static bool parse_set(struct parser *parser, bool labels, struct expression_node *condition)
{
    condition->comparator = accept(parser, "not") ? COMPARATOR_UNEQUAL : COMPARATOR_EQUAL;
    if (!accept(parser, "in"))
        return expected(parser, "a comparison or 'in'");
    if (!accept(parser, "{"))
        return expected(parser, "'{'");
    bool ok = parse_value(parser, labels);
    for (; ok && accept(parser, ","); condition->operand_count++)
        ok = parse_value(parser, labels);
    return ok && (accept(parser, "}") || expected(parser, "',' or '}'"));
}

static bool parse_condition(struct parser *parser)
{
    const struct lexer_token *subject = parser->at;
    if (subject->kind != LEXER_NAME)
        return expected(parser, "the name of a variable");
    take_leaf(parser, EXPRESSION_SUBJECT);
    bool labels = is_categorical(parser, subject);
    struct expression_node node = {EXPRESSION_CONDITION, comparator_of(parser->at), .operand_count = 2};
    if (node.comparator == COMPARATOR_NONE)
        return parse_set(parser, labels, &node) && emit(parser, subject, node);
    if (labels && comparator_is_order(node.comparator))
        return refuse(parser, SYNTAX_UNORDERED, subject);
    parser->at++;
    return parse_value(parser, labels) && emit(parser, subject, node);
}

static bool parse_conditions(struct parser *parser)
{
    const struct lexer_token *first = parser->at;
    bool ok = parse_condition(parser);
    while (ok && accept(parser, "and"))
        ok = parse_condition(parser) && emit_operator(parser, first, EXPRESSION_AND, 2);
    return ok && emit_operator(parser, first, EXPRESSION_INDICATOR, 1);
}

/* Arithmetic */

static bool parse_sum(struct parser *parser);
static bool parse_signed(struct parser *parser);

static bool parse_parentheses(struct parser *parser)
{
    parser->at++;
    bool ok = descend(parser, 1) && (at_condition(parser) ? parse_conditions(parser) : parse_sum(parser));
    parser->depth--;
    return ok && (accept(parser, ")") || expected(parser, parser->grammar->expected_close));
}

static bool parse_call(struct parser *parser)
{
    const struct lexer_token *name = parser->at++;
    return parse_parentheses(parser) &&
           emit(parser, name,
                (struct expression_node){EXPRESSION_CALL, .operand_count = 1, .word = text_copy(name->word)});
}

static bool parse_name(struct parser *parser)
{
    const struct expression_grammar *grammar = parser->grammar;
    bool applied = is_sign(parser->at + 1, "(");
    if (applied && grammar->is_function && grammar->is_function(parser->at->word))
        return parse_call(parser);
    if (applied && !grammar->implicit_products)
        return refuse(parser, SYNTAX_UNKNOWN_FUNCTION, parser->at);
    return take_leaf(parser, EXPRESSION_NAME);
}

static bool parse_atom(struct parser *parser)
{
    if (parser->at->kind == LEXER_NAME)
        return parse_name(parser);
    if (parser->at->kind == LEXER_NUMBER)
        return take_leaf(parser, EXPRESSION_NUMBER);
    if (is_sign(parser->at, "("))
        return parse_parentheses(parser);
    return expected(parser,
                    parser->at->kind == LEXER_BAD_NUMBER ? "a finite number" : "a number, a name or '('");
}

static bool parse_whole_exponent(struct parser *parser)
{
    long highest = parser->grammar->highest_power;
    if (parser->at->kind == LEXER_NUMBER && number_parse_whole(parser->at->word, 0, highest, &(long){0}))
        return take_leaf(parser, EXPRESSION_NUMBER);
    char *what = text_format("a whole power from 0 to %ld", highest);
    expected(parser, what);
    free(what);
    return false;
}

static bool parse_exponent(struct parser *parser)
{
    if (parser->grammar->highest_power)
        return parse_whole_exponent(parser);
    bool ok = descend(parser, parser->grammar->operators_nest) && parse_signed(parser);
    parser->depth -= parser->grammar->operators_nest;
    return ok;
}

static bool parse_power(struct parser *parser)
{
    const struct lexer_token *first = parser->at;
    return parse_atom(parser) &&
           (!accept(parser, "^") ||
            (parse_exponent(parser) && emit_operator(parser, first, EXPRESSION_POWER, 2)));
}

/* The signs are taken in a loop, as a grammar need not limit their number. */
static bool parse_signed(struct parser *parser)
{
    const struct lexer_token *first = parser->at;
    unsigned depth = parser->depth;
    while (accept(parser, "-") || accept(parser, "+"))
        if (!descend(parser, parser->grammar->operators_nest))
            return false;
    const struct lexer_token *sign = parser->at;
    bool ok = parse_power(parser);
    while (ok && sign != first)
        if (is_sign(--sign, "-"))
            emit_operator(parser, sign, EXPRESSION_NEGATE, 1);
    parser->depth = depth;
    return ok;
}

static const struct binary_operator *next_operator(const struct parser *parser)
{
    const struct lexer_token *at = parser->at;
    for (size_t i = 0; i < COUNT_OF(BINARY_OPERATORS); i++)
        if (is_sign(at, BINARY_OPERATORS[i].sign))
            return &BINARY_OPERATORS[i];
    bool at_atom = at->kind == LEXER_NAME || at->kind == LEXER_NUMBER || is_sign(at, "(");
    return at_atom && parser->grammar->implicit_products ? &IMPLICIT_PRODUCT : NULL;
}

/* A number needs its "*", so that "1 000" and "x 2" are not taken for products. */
static bool take_operator(struct parser *parser, const struct binary_operator *binary)
{
    if (binary->sign)
        return accept(parser, binary->sign);
    return parser->at->kind != LEXER_NUMBER || expected(parser, "an operator");
}

/* Operands, joined by the operators whose precedence is `least` or more. */
static bool parse_binary(struct parser *parser, enum precedence least)
{
    const struct lexer_token *first = parser->at;
    unsigned depth = parser->depth;
    bool ok = parse_signed(parser);
    for (const struct binary_operator *next;
         ok && (next = next_operator(parser)) && next->precedence >= least;) {
        ok = take_operator(parser, next) && descend(parser, parser->grammar->operators_nest) &&
             parse_binary(parser, next->precedence + 1) && emit_operator(parser, first, next->kind, 2);
        parser->depth = depth;
    }
    return ok;
}

static bool parse_sum(struct parser *parser)
{
    const struct lexer_token *first = parser->at;
    return parse_binary(parser, PRECEDENCE_SUM) && emit_operator(parser, first, EXPRESSION_GROUP, 1);
}

/* Constraints and definitions */

static bool at_comparison(const struct parser *parser)
{
    enum comparator comparator = comparator_of(parser->at);
    return comparator == COMPARATOR_EQUAL || comparator_is_order(comparator);
}

static bool parse_comparisons(struct parser *parser)
{
    const struct lexer_token *first = parser->at;
    bool ok = parse_sum(parser) && (at_comparison(parser) || expected(parser, "<=, >= or ="));
    while (ok && at_comparison(parser)) {
        struct expression_node node = {EXPRESSION_COMPARISON, comparator_of(parser->at++),
                                       .operand_count = 2};
        ok = parse_sum(parser) && emit(parser, first, node);
    }
    return ok;
}

static bool parse_rule(struct parser *parser)
{
    const struct lexer_token *first = parser->at;
    bool premise = accept(parser, "if");
    if (premise && !(parse_conditions(parser) && (accept(parser, "then") || expected(parser, "'then'"))))
        return false;
    return parse_conditions(parser) && emit_operator(parser, first, EXPRESSION_RULE, premise ? 2 : 1);
}

static bool at_rule(const struct parser *parser)
{
    return is_sign(parser->at, "if") || (at_condition(parser) && (starts_membership(parser->at + 1) ||
                                                                  is_categorical(parser, parser->at)));
}

/* Takes a name and this sign, if they come next, as the name of the expression. */
static bool accept_name(struct parser *parser, const char *sign)
{
    if (parser->at->kind != LEXER_NAME || !is_sign(parser->at + 1, sign))
        return false;
    parser->expression->name = text_copy(parser->at->word);
    parser->at += 2;
    return true;
}

static bool parse_constraint(struct parser *parser)
{
    accept_name(parser, ":");
    return at_rule(parser) ? parse_rule(parser) : parse_comparisons(parser);
}

static bool parse_definition(struct parser *parser)
{
    return accept_name(parser, "=") ? parse_sum(parser) : refuse(parser, SYNTAX_NO_DEFINITION, parser->at);
}

static bool check_last_token(const struct parser *parser, const struct lexer_token *last)
{
    static const enum syntax_fault FAULTS[] = {[LEXER_BAD_NUMBER] = SYNTAX_BAD_NUMBER,
                                               [LEXER_BAD_QUOTE] = SYNTAX_BAD_QUOTE,
                                               [LEXER_BAD_CHARACTER] = SYNTAX_BAD_CHARACTER};
    return last->kind == LEXER_END || refuse(parser, FAULTS[last->kind], last);
}

bool expression_parse(struct expression *expression, const char *text, enum expression_form form,
                      const struct expression_grammar *grammar, struct name_lookup names,
                      struct syntax_error *error)
{
    static bool (*const PARSERS[])(struct parser *) = {
        [FORM_SUM] = parse_sum, [FORM_DEFINITION] = parse_definition, [FORM_CONSTRAINT] = parse_constraint};
    *expression = (struct expression){0};
    lexer_tokens tokens = lexer_split(grammar, text, names);
    struct parser parser = {expression, text, grammar, names, error, tokens.items};
    bool ok = (!grammar->checks_tokens_first || check_last_token(&parser, &LAST(tokens))) &&
              PARSERS[form](&parser) &&
              (parser.at->kind == LEXER_END || expected(&parser, grammar->expected_end));
    lexer_free(&tokens);
    return ok;
}
