/*
 * Translates a syntax tree into the polynomials, indicators and constraints of a model. It is a stack
 * machine: each node takes its operands off the stack, and leaves its value there.
 */
#ifndef MOP_COMPOSE_INFIX_TRANSLATION_H
#define MOP_COMPOSE_INFIX_TRANSLATION_H

#include "compose/infix.h"
#include "model/expression/expression.h"
#include "model/indicator.h"

struct translation {
    const struct infix_scope *scope;
    struct model *model;
    const char *text;
    struct expression expression;
    VECTOR(struct polynomial) stack;
    VECTOR(struct membership) tests; /* the conditions since the last indicator, which must all hold */
    bool after_number;               /* the last comparison had only a number on its left */
    size_t indicators;               /* how many it has made, which are the last outputs */
};

/* Records a fault, and is false. */
bool infix_fail(const struct translation *translation, const char *format, ...) PRINTF_LIKE(2, 3);

/* The variable or output that a node names. */
MUST_CHECK bool infix_find_symbol(const struct translation *translation, const struct expression_node *node,
                                  struct symbol *symbol);

/* The caller frees it. */
static inline struct polynomial infix_pop(struct translation *translation)
{
    return translation->stack.items[--translation->stack.count];
}

/* Each of these translates one node, of the kind that it is named after. */

/* infix_sum.c */
MUST_CHECK bool infix_name(struct translation *translation, const struct expression_node *node);
void infix_negate(struct translation *translation, const struct expression_node *node);
void infix_add(struct translation *translation, double sign);
MUST_CHECK bool infix_multiply(struct translation *translation);
MUST_CHECK bool infix_divide(struct translation *translation);
MUST_CHECK bool infix_power(struct translation *translation);
MUST_CHECK bool infix_group(struct translation *translation);

/* infix_condition.c */
MUST_CHECK bool infix_subject(struct translation *translation, const struct expression_node *node);
MUST_CHECK bool infix_value(struct translation *translation, const struct expression_node *node);
void infix_condition(struct translation *translation, enum comparator comparator);
void infix_indicator(struct translation *translation, const struct expression_node *node);

/* infix_constraint.c */
MUST_CHECK bool infix_comparison(struct translation *translation, enum comparator comparator);
MUST_CHECK bool infix_rule(struct translation *translation, bool has_premise);

#endif
