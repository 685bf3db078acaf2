/* What the parts of the infix parser share. */
#ifndef MOP_COMPOSE_INFIX_TRANSLATION_H
#define MOP_COMPOSE_INFIX_TRANSLATION_H

#include "compose/infix.h"

enum token_kind { TOKEN_END, TOKEN_NUMBER, TOKEN_NAME, TOKEN_SIGN };

struct token {
    enum token_kind kind;
    char *word; /* a name without its quotes, a number as typed, or a sign in its plain spelling */
    double value;
    const char *start, *end; /* in the text */
};

struct infix {
    const struct infix_scope *scope;
    struct model *model;
    const char *text;
    VECTOR(struct token) tokens; /* the last is TOKEN_END */
    const struct token *at;
    unsigned depth;
};

/* Splits the text into tokens. Close the parser even if this fails. */
MUST_CHECK bool infix_open(struct infix *infix, const struct infix_scope *scope, const char *text);
void infix_close(struct infix *infix);

/* Signs include the keywords, except those that the model has as names. */
bool token_is(const struct token *token, const char *sign);
bool infix_accept(struct infix *infix, const char *sign);

/* Both record a fault, and are false. */
bool infix_fail(const struct infix *infix, const char *format, ...) PRINTF_LIKE(2, 3);
bool infix_expected(const struct infix *infix, const char *what);

/* The text from `first` up to the current token. The caller frees it. */
NEVER_NULL char *infix_text_since(const struct infix *infix, const struct token *first);

/* Takes the name of a variable or an output. */
MUST_CHECK bool infix_symbol(struct infix *infix, struct symbol *symbol);

/* These read into a zeroed polynomial, which the caller frees even if they fail. */
MUST_CHECK bool infix_sum(struct infix *infix, struct polynomial *sum);
MUST_CHECK bool infix_conditions(struct infix *infix, struct polynomial *indicator);

/* Whether a name and a comparison come next; and whether they cannot be a comparison of sums. */
bool infix_at_condition(const struct infix *infix);
bool infix_at_membership(const struct infix *infix);

#endif
