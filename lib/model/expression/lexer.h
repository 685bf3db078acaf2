/* Splits a formula into tokens. */
#ifndef MOP_MODEL_EXPRESSION_LEXER_H
#define MOP_MODEL_EXPRESSION_LEXER_H

#include "base/memory.h"
#include "model/expression/grammar.h"

enum lexer_kind {
    LEXER_NUMBER,
    LEXER_NAME,
    LEXER_SIGN, /* or a keyword */

    /* The last token, and no other, is one of these. */
    LEXER_END,
    LEXER_BAD_NUMBER, /* too large for a double, or a point without digits */
    LEXER_BAD_QUOTE,  /* not closed, or with a bad escape */
    LEXER_BAD_CHARACTER
};

struct lexer_token {
    enum lexer_kind kind;
    char *word; /* a name without its quotes, a number as typed, or a sign in its plain spelling */
    double value;
    const char *start, *end; /* in the text */
};

typedef VECTOR(struct lexer_token) lexer_tokens;

/* Stops at the end of the text, at a comment, or at a malformed token. */
lexer_tokens lexer_split(const struct expression_grammar *grammar, const char *text,
                         struct name_lookup names);
void lexer_free(lexer_tokens *tokens);

/* Whether the text has only blanks and a comment. */
bool lexer_is_empty(const struct expression_grammar *grammar, const char *text);

/* Whether a sign or a blank starts the text. */
bool lexer_at_separator(const struct expression_grammar *grammar, const char *text);

#endif
