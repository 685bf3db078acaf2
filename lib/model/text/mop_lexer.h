/* The words of a MOP file, statement by statement. */
#ifndef MOP_MODEL_TEXT_MOP_LEXER_H
#define MOP_MODEL_TEXT_MOP_LEXER_H

#include "io/input.h"

struct lexer {
    struct input *input;
    const char *word; /* the current one, until the next step; NULL at the end of the statement */
    bool quoted;      /* so it is a name, whatever it looks like */
    size_t line;      /* of the current word */

    char *rest; /* of the line; NULL at the end of the input */
    bool fresh; /* `rest` starts a statement */
    bool caret; /* a '^' ended the last word */
    bool in_last_line;
};

/* Moves to the first word of the next statement. The last one must be used up. False at the end. */
bool lexer_next_statement(struct lexer *lexer);

void lexer_next(struct lexer *lexer);

/* Whether the current word is this keyword or sign; lexer_accept also moves past it. */
bool lexer_is(const struct lexer *lexer, const char *keyword);
bool lexer_accept(struct lexer *lexer, const char *keyword);

/* The index of the current word in a list that ends with NULL, having moved past it; or -1. */
int lexer_accept_any(struct lexer *lexer, const char *const *keywords);

/* Moves past the current word if it is a finite number. */
bool lexer_accept_number(struct lexer *lexer, double *value);

MUST_CHECK bool lexer_number(struct lexer *lexer, double *value);

/* Whether the current word is quoted, or could stand as a name without quotes. */
bool lexer_at_name(const struct lexer *lexer);

/* Whether `name` can be written without quotes. */
bool lexer_is_bare(const char *name);

/* Both record a fault at the current line, and are false. In a cut-off line, that is the fault. */
bool lexer_fail(struct lexer *lexer, const char *format, ...) PRINTF_LIKE(2, 3);
bool lexer_expected(struct lexer *lexer, const char *what);

#endif
