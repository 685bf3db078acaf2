/*
 * Constraints, objectives and outputs as people type them. mopcat(1) describes the language, and
 * model/expression/parser.h has its syntax.
 */
#ifndef MOP_COMPOSE_INFIX_H
#define MOP_COMPOSE_INFIX_H

#include "model/expression/grammar.h"
#include "model/model.h"

/* The model that formulas are added to, and where they come from. */
struct infix_scope {
    struct model *model;
    struct error *error;
    const char *option; /* for messages; a fault is one of usage */
    const char *file;   /* if not NULL, a fault is one of input, at `line` */
    size_t line;

    /* If not NULL, is offered each unknown name, and may add it to the model. False on a fault. */
    bool (*supply)(void *data, const char *name);
    void *data;
};

extern const struct expression_grammar INFIX_GRAMMAR;

/* "water <= 0.5 cement", "mass: 2300 <= a + b <= 2400", "if route = oral then dose <= 5" */
MUST_CHECK bool infix_constrain(const struct infix_scope *scope, const char *text);

/* "cost = 0.1 cement + 2 plasticizer" */
MUST_CHECK bool infix_define(const struct infix_scope *scope, const char *text);

/* Replaces the objective. */
MUST_CHECK bool infix_optimize(const struct infix_scope *scope, const char *text, bool maximize);

#endif
