/* The words of LP and PIP files. The lexer always stands at the start of a word, or at the end. */
#ifndef MOP_FORMATS_PROBLEM_LP_FILE_LEXER_H
#define MOP_FORMATS_PROBLEM_LP_FILE_LEXER_H

#include "formats/problem/problem_builder.h"

enum lp_file_section {
    LP_FILE_MINIMIZE,
    LP_FILE_MAXIMIZE,
    LP_FILE_CONSTRAINTS,
    LP_FILE_BOUNDS,
    LP_FILE_INTEGERS,
    LP_FILE_BINARIES,
    LP_FILE_UNSUPPORTED,
    LP_FILE_END
};

struct lp_file_heading {
    const char *words; /* in lower case */
    enum lp_file_section section;
    const char *contents; /* of an unsupported section, for messages */
};

enum lp_file_relation { LP_FILE_NO_RELATION, LP_FILE_AT_MOST, LP_FILE_AT_LEAST, LP_FILE_EQUAL };

struct lp_file_lexer {
    struct problem_builder *problem;
    const char *at;       /* empty at the end of the input */
    bool starts_line;     /* the word is the first on its line */
    bool indented;        /* of that line */
    size_t doubtful_line; /* the first that continues a product without a '*'; 0 for none */
    VECTOR(char) word;    /* the last name or label */
};

void lp_file_open(struct lp_file_lexer *lexer, struct problem_builder *problem);
void lp_file_close(struct lp_file_lexer *lexer);

/* The heading that `text` starts with, or NULL. Sets its length. */
const struct lp_file_heading *lp_file_find_heading(const char *text, size_t *length);

/*
 * The heading that stands here, or NULL. Headings are not reserved: such a word is a name if what follows
 * could not follow a heading, or if a variable has that name and the word is not at the very start of a line.
 */
const struct lp_file_heading *lp_file_at_heading(struct lp_file_lexer *lexer);
const struct lp_file_heading *lp_file_accept_heading(struct lp_file_lexer *lexer);

bool lp_file_at_name(const struct lp_file_lexer *lexer);
bool lp_file_at_label(const struct lp_file_lexer *lexer);

/* Whether all that is left of the line is a number, with or without a sign. */
bool lp_file_at_last_number(const struct lp_file_lexer *lexer);

/* Each takes what it names if that stands here. A word is in lower case, and matches any. */
bool lp_file_accept(struct lp_file_lexer *lexer, const char *symbol);
bool lp_file_accept_word(struct lp_file_lexer *lexer, const char *word);
bool lp_file_accept_number(struct lp_file_lexer *lexer, double *value);
enum lp_file_relation lp_file_accept_relation(struct lp_file_lexer *lexer);

/* The name before a ':', which lasts until the next name is taken; NULL if there is none. */
const char *lp_file_accept_label(struct lp_file_lexer *lexer);

/* Takes any number of signs, and returns their product: 0 if there are none. */
int lp_file_accept_signs(struct lp_file_lexer *lexer);

/* These fail unless a number, with or without signs, or a name stands here. */
MUST_CHECK bool lp_file_signed_number(struct lp_file_lexer *lexer, double *value);
MUST_CHECK bool lp_file_variable(struct lp_file_lexer *lexer, uint32_t *variable);

/* Records "expected `what`, and found ...". Always false. */
bool lp_file_expected(struct lp_file_lexer *lexer, const char *what);

#endif
