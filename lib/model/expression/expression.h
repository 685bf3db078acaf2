/*
 * lib/model/expression has the syntax tree of the formulas that users type, and the one lexer and parser that
 * build it. It knows nothing of models or tables. Each tool describes its language in a struct
 * expression_grammar (grammar.h), calls expression_parse (parser.h), and translates the tree.
 *
 * The nodes are stored in postfix order: each follows its operands, and the last is the root. A translator is
 * therefore one loop with a stack of values, and needs no recursion however deep the tree is.
 */
#ifndef MOP_MODEL_EXPRESSION_EXPRESSION_H
#define MOP_MODEL_EXPRESSION_EXPRESSION_H

#include "base/text.h"

enum expression_kind {
    /* Arithmetic. A leading "+" leaves no node. */
    EXPRESSION_NUMBER,
    EXPRESSION_NAME,
    EXPRESSION_NEGATE,
    EXPRESSION_ADD,
    EXPRESSION_SUBTRACT,
    EXPRESSION_MULTIPLY,
    EXPRESSION_DIVIDE,
    EXPRESSION_POWER,
    EXPRESSION_CALL,  /* of the function `word` */
    EXPRESSION_GROUP, /* a whole sum: the formula, a side of a comparison, or what parentheses hold */

    /* Conditions */
    EXPRESSION_SUBJECT,   /* the name that a condition tests */
    EXPRESSION_VALUE,     /* what it is tested against: a label in `word`, or else a number */
    EXPRESSION_CONDITION, /* a subject and its values; a set is EQUAL to any of them, or UNEQUAL to all */
    EXPRESSION_AND,
    EXPRESSION_INDICATOR, /* 1 where its operand holds, and 0 elsewhere */

    /* Constraints */
    EXPRESSION_COMPARISON, /* a <= b <= c is (a <= b) <= c, where a comparison stands for its right side */
    EXPRESSION_RULE        /* the indicators of a premise, if there is one, and of a conclusion */
};

enum comparator {
    COMPARATOR_NONE,
    COMPARATOR_LESS,
    COMPARATOR_AT_MOST,
    COMPARATOR_EQUAL,
    COMPARATOR_UNEQUAL,
    COMPARATOR_AT_LEAST,
    COMPARATOR_GREATER
};

static inline bool comparator_is_order(enum comparator comparator)
{
    return comparator != COMPARATOR_NONE && comparator != COMPARATOR_EQUAL &&
           comparator != COMPARATOR_UNEQUAL;
}

struct expression_node {
    enum expression_kind kind;
    enum comparator comparator; /* of a condition or a comparison */
    size_t operand_count;
    size_t start, end; /* the bytes of the text that spell it and its operands */
    char *word;        /* a name or a label without its quotes, or a number as typed; or NULL */
    double value;      /* of a number */
};

/* Owns its strings, but not the text that it was parsed from. */
struct expression {
    char *name; /* what is defined, or what a constraint is called; or NULL */
    VECTOR(struct expression_node) nodes;
};

/* The part of `text` that a node was parsed from. The caller frees it. */
NEVER_NULL char *expression_spelling(const struct expression_node *node, const char *text);

void expression_free(struct expression *expression);

#endif
