/*
 * Parses a formula by recursive descent, with precedence climbing for the binary operators. Time is linear in
 * the text, and the recursion is bounded by the grammar's limit on nesting.
 *
 *     constraint = [name ":"] (sum comparator sum {comparator sum}
 *                              | ["if" conditions "then"] conditions)
 *     definition = name "=" sum
 *
 *     sum        = product {("+" | "-") product}
 *     product    = signed {("*" | "/") signed | power}
 *     signed     = {"+" | "-"} power
 *     power      = atom ["^" signed]
 *     atom       = number | name | function "(" sum ")" | "(" sum ")" | "(" conditions ")"
 *
 *     conditions = condition {"and" condition}
 *     condition  = name (comparator | "!=") value | name ["not"] "in" "{" value {"," value} "}"
 *     comparator = "<" | "<=" | "=" | ">=" | ">"
 *     value      = ["-"] (number | label)
 *
 * A product without "*", and an exponent other than a whole number, are for the grammar to allow. A label is
 * any one token. A constraint that starts with a name and a comparator compares sums, unless the name is
 * categorical.
 */
#ifndef MOP_MODEL_EXPRESSION_PARSER_H
#define MOP_MODEL_EXPRESSION_PARSER_H

#include "model/expression/expression.h"
#include "model/expression/grammar.h"

/* The start symbol */
enum expression_form { FORM_SUM, FORM_DEFINITION, FORM_CONSTRAINT };

enum syntax_fault {
    SYNTAX_UNEXPECTED,
    SYNTAX_TOO_DEEP,
    SYNTAX_UNKNOWN_FUNCTION,
    SYNTAX_UNORDERED,     /* a categorical name before "<" or the like */
    SYNTAX_NO_DEFINITION, /* it does not start with a name and "=" */

    /* Only if the grammar checks its tokens first. See enum lexer_kind. */
    SYNTAX_BAD_NUMBER,
    SYNTAX_BAD_QUOTE,
    SYNTAX_BAD_CHARACTER
};

/* Each tool puts this in its own words. */
struct syntax_error {
    enum syntax_fault fault;
    const char *at;    /* the token at fault, in the text; NULL if that is the end */
    char word[1024];   /* its word, cut to the length of a message */
    char expected[64]; /* in its place, such as "a label" */
};

/*
 * Free `expression` even if this fails. It then has the nodes that were complete before the syntax error, so
 * a caller that translates those first reports whichever fault comes first in the text.
 */
MUST_CHECK bool expression_parse(struct expression *expression, const char *text, enum expression_form form,
                                 const struct expression_grammar *grammar, struct name_lookup names,
                                 struct syntax_error *error);

#endif
