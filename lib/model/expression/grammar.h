/*
 * What sets one language of formulas apart from another. parser.h has the rules that they share. A language
 * has only the constructs whose signs and keywords it lists: without "<" and the like, it has no conditions.
 */
#ifndef MOP_MODEL_EXPRESSION_GRAMMAR_H
#define MOP_MODEL_EXPRESSION_GRAMMAR_H

#include "base/base.h"

/* One way to type a sign, and the sign as parser.h writes it. */
struct sign_spelling {
    const char *typed, *sign;
};

/* Each list ends with a null entry. */
struct expression_grammar {
    /* Tokens */
    const struct sign_spelling *signs; /* each comes before those that it starts with */
    const char *const *blanks;
    const char *const *keywords;             /* NULL if there are none */
    const char *quotes;                      /* the characters that may enclose a name; or NULL */
    char comment;                            /* ends the formula; or NUL */
    size_t (*name_length)(const char *text); /* of the name without quotes that starts `text`, or 0 */

    /* Arithmetic */
    bool (*is_function)(const char *name); /* NULL if there are none */
    bool implicit_products;                /* "2 x" and "x (y + 1)" are products */
    long highest_power;                    /* unless 0, an exponent must be a whole number up to this */

    /* This bounds the parser's recursion, so operators must nest if an exponent may be any formula. */
    unsigned deepest;    /* the most levels of nesting */
    bool operators_nest; /* a sign or a right operand is one level deeper, as a parenthesis is */

    /* Syntax errors */
    bool checks_tokens_first;   /* a malformed token is the error wherever it is, and not merely unexpected */
    const char *expected_close; /* what is said to be expected where ")" is missing */
    const char *expected_end;   /* and where the text goes on after the formula */
};

/* What the caller knows a name to be. A known name is no keyword, and a categorical one takes labels. */
enum name_kind { NAME_UNKNOWN, NAME_NUMERIC, NAME_CATEGORICAL };

struct name_lookup {
    enum name_kind (*kind_of)(const void *data, const char *name); /* NULL if no name is known */
    const void *data;
};

static inline enum name_kind name_lookup_kind(struct name_lookup names, const char *name)
{
    return names.kind_of ? names.kind_of(names.data, name) : NAME_UNKNOWN;
}

#endif
