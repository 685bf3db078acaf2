/* The words of LP and PIP files. The lexer always stands at the start of a word, or at the end. */
#ifndef MOP_FORMATS_PROBLEM_LP_FILE_LEXER_H
#define MOP_FORMATS_PROBLEM_LP_FILE_LEXER_H

#include "formats/problem/problem_builder.h"

enum lp_section {
    LP_MINIMIZE,
    LP_MAXIMIZE,
    LP_CONSTRAINTS,
    LP_BOUNDS,
    LP_INTEGERS,
    LP_BINARIES,
    LP_UNSUPPORTED,
    LP_END
};

struct lp_heading {
    const char *words; /* in lower case */
    enum lp_section section;
    const char *contents; /* of an unsupported section, for messages */
};

enum lp_relation { LP_NO_RELATION, LP_AT_MOST, LP_AT_LEAST, LP_EQUAL };

struct lp_lexer {
    struct problem *problem;
    const char *at;       /* empty at the end of the input */
    bool starts_line;     /* the word is the first on its line */
    bool indented;        /* of that line */
    size_t doubtful_line; /* the first that continues a product without a '*'; 0 for none */
    VECTOR(char) word;    /* the last name or label */
};

void lp_open(struct lp_lexer *lexer, struct problem *problem);
void lp_close(struct lp_lexer *lexer);

/* The heading that `text` starts with, or NULL. Sets its length. */
const struct lp_heading *lp_find_heading(const char *text, size_t *length);

/*
 * The heading that stands here, or NULL. Headings are not reserved: such a word is a name if what follows
 * could not follow a heading, or if a variable has that name and the word is not at the very start of a line.
 */
const struct lp_heading *lp_at_heading(struct lp_lexer *lexer);
const struct lp_heading *lp_accept_heading(struct lp_lexer *lexer);

bool lp_at_name(const struct lp_lexer *lexer);
bool lp_at_label(const struct lp_lexer *lexer);

/* Whether all that is left of the line is a number, with or without a sign. */
bool lp_at_last_number(const struct lp_lexer *lexer);

/* Each takes what it names if that stands here. A word is in lower case, and matches any. */
bool lp_accept(struct lp_lexer *lexer, const char *symbol);
bool lp_accept_word(struct lp_lexer *lexer, const char *word);
bool lp_accept_number(struct lp_lexer *lexer, double *value);
enum lp_relation lp_accept_relation(struct lp_lexer *lexer);

/* The name before a ':', which lasts until the next name is taken; NULL if there is none. */
const char *lp_accept_label(struct lp_lexer *lexer);

/* Takes any number of signs, and returns their product: 0 if there are none. */
int lp_accept_signs(struct lp_lexer *lexer);

/* These fail unless a number, with or without signs, or a name stands here. */
MUST_CHECK bool lp_signed_number(struct lp_lexer *lexer, double *value);
MUST_CHECK bool lp_variable(struct lp_lexer *lexer, uint32_t *variable);

/* Records "expected `what`, and found ...". Always false. */
bool lp_expected(struct lp_lexer *lexer, const char *what);

#endif
