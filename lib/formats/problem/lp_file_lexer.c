#include "formats/problem/lp_file_lexer.h"

#define BLANKS " \t\f\v"
#define NAME_ENDS BLANKS "\r\n\\+-*^<>=:[]"

/* One that starts with another comes before it. */
static const struct lp_file_heading HEADINGS[] = {
    {"minimize multi-objectives", LP_FILE_UNSUPPORTED, "multiple objectives"},
    {"maximize multi-objectives", LP_FILE_UNSUPPORTED, "multiple objectives"},
    {"general constraints", LP_FILE_UNSUPPORTED, "general constraints"},
    {"semi-continuous", LP_FILE_UNSUPPORTED, "semi-continuous variables"},
    {"semis", LP_FILE_UNSUPPORTED, "semi-continuous variables"},
    {"semi", LP_FILE_UNSUPPORTED, "semi-continuous variables"},
    {"sos", LP_FILE_UNSUPPORTED, "special ordered sets (SOS)"},
    {"pwlobj", LP_FILE_UNSUPPORTED, "piecewise-linear objectives"},
    {"pwl", LP_FILE_UNSUPPORTED, "piecewise-linear constraints"},
    {"scenario", LP_FILE_UNSUPPORTED, "scenarios"},
    {"minimize", LP_FILE_MINIMIZE},
    {"minimise", LP_FILE_MINIMIZE},
    {"minimum", LP_FILE_MINIMIZE},
    {"min", LP_FILE_MINIMIZE},
    {"maximize", LP_FILE_MAXIMIZE},
    {"maximise", LP_FILE_MAXIMIZE},
    {"maximum", LP_FILE_MAXIMIZE},
    {"max", LP_FILE_MAXIMIZE},
    {"subject to", LP_FILE_CONSTRAINTS},
    {"such that", LP_FILE_CONSTRAINTS},
    {"s.t.", LP_FILE_CONSTRAINTS},
    {"st.", LP_FILE_CONSTRAINTS},
    {"st", LP_FILE_CONSTRAINTS},
    {"lazy constraints", LP_FILE_CONSTRAINTS},
    {"user cuts", LP_FILE_CONSTRAINTS},
    {"bounds", LP_FILE_BOUNDS},
    {"bound", LP_FILE_BOUNDS},
    {"generals", LP_FILE_INTEGERS},
    {"general", LP_FILE_INTEGERS},
    {"gen", LP_FILE_INTEGERS},
    {"integers", LP_FILE_INTEGERS},
    {"integer", LP_FILE_INTEGERS},
    {"int", LP_FILE_INTEGERS},
    {"binaries", LP_FILE_BINARIES},
    {"binary", LP_FILE_BINARIES},
    {"bin", LP_FILE_BINARIES},
    {"end", LP_FILE_END},
};

static const char *skip_blanks(const char *text)
{
    return text + strspn(text, BLANKS);
}

static bool ends_line(const char *text)
{
    return !*text || *text == '\\';
}

static void advance(struct lp_file_lexer *lexer, size_t length)
{
    struct input *input = lexer->problem->input;
    lexer->problem->line = input->line;
    lexer->starts_line = false;
    lexer->at = skip_blanks(lexer->at + length);
    while (ends_line(lexer->at)) {
        const char *line = input_line(input);
        lexer->starts_line = true;
        lexer->at = line ? skip_blanks(line) : "";
        lexer->indented = lexer->at != line;
        if (!line)
            return;
    }
}

void lp_file_open(struct lp_file_lexer *lexer, struct problem_builder *problem)
{
    *lexer = (struct lp_file_lexer){.problem = problem, .at = ""};
    advance(lexer, 0);
}

void lp_file_close(struct lp_file_lexer *lexer)
{
    free(lexer->word.items);
}

static const char *copy_word(struct lp_file_lexer *lexer, size_t length)
{
    RESERVE(lexer->word, length + 1);
    memcpy(lexer->word.items, lexer->at, length);
    lexer->word.items[length] = '\0';
    return lexer->word.items;
}

/* A name may have subscripts, as in flow[a,-1]. */
static size_t name_length(const char *text)
{
    size_t length = strcspn(text, NAME_ENDS);
    while (length && text[length] == '[') {
        length += 1 + strcspn(text + length + 1, BLANKS "[]");
        length += text[length] == ']';
        length += strcspn(text + length, NAME_ENDS);
    }
    return length;
}

/* The length of the text that spells `words`, with any blanks between them; 0 if it does not. */
static size_t match_words(const char *text, const char *words)
{
    const char *at = text;
    for (; *words; words++) {
        if (*words == ' ' && at != skip_blanks(at))
            at = skip_blanks(at);
        else if (*at == *words || (*at >= 'A' && *at <= 'Z' && *at - 'A' + 'a' == *words))
            at++;
        else
            return 0;
    }
    return strchr(NAME_ENDS, *at) && *at != '[' ? (size_t)(at - text) : 0;
}

static size_t number_length(const char *text, double *value)
{
    bool starts =
        text_is_digit(text[*text == '.']) || match_words(text, "inf") || match_words(text, "infinity");
    const char *end = starts ? number_scan(text, value) : NULL;
    return end ? (size_t)(end - text) : 0;
}

const struct lp_file_heading *lp_file_find_heading(const char *text, size_t *length)
{
    for (size_t i = 0; i < COUNT_OF(HEADINGS); i++) {
        *length = (*text | ' ') == *HEADINGS[i].words ? match_words(text, HEADINGS[i].words) : 0;
        if (*length) {
            char next = *skip_blanks(text + *length);
            bool takes_number = HEADINGS[i].section <= LP_FILE_BOUNDS;
            return next && strchr(takes_number ? ":<>=*^" : ":<>=*^+-", next) ? NULL : &HEADINGS[i];
        }
    }
    return NULL;
}

const struct lp_file_heading *lp_file_at_heading(struct lp_file_lexer *lexer)
{
    size_t length = 0;
    const struct lp_file_heading *heading = lp_file_find_heading(lexer->at, &length);
    if (!heading || (lexer->starts_line && !lexer->indented))
        return heading;
    return hash_string_find(&lexer->problem->model->variable_index, copy_word(lexer, length)) == NONE
               ? heading
               : NULL;
}

const struct lp_file_heading *lp_file_accept_heading(struct lp_file_lexer *lexer)
{
    size_t length = 0;
    const struct lp_file_heading *heading =
        lp_file_at_heading(lexer) ? lp_file_find_heading(lexer->at, &length) : NULL;
    if (heading)
        advance(lexer, length);
    return heading;
}

bool lp_file_at_name(const struct lp_file_lexer *lexer)
{
    double value = 0;
    return !strchr(NAME_ENDS "/", *lexer->at) && !number_length(lexer->at, &value);
}

/* Solvers write the names of rows as they were given, so a label may hold digits and signs anywhere. */
static size_t label_length(const char *text)
{
    size_t length = strcspn(text, BLANKS "\\:<>=");
    return *skip_blanks(text + length) == ':' ? length : 0;
}

bool lp_file_at_label(const struct lp_file_lexer *lexer)
{
    return label_length(lexer->at) > 0;
}

const char *lp_file_accept_label(struct lp_file_lexer *lexer)
{
    size_t length = label_length(lexer->at);
    if (!length)
        return NULL;
    const char *label = copy_word(lexer, length);
    advance(lexer, (size_t)(skip_blanks(lexer->at + length) + 1 - lexer->at));
    return label;
}

bool lp_file_at_last_number(const struct lp_file_lexer *lexer)
{
    double value = 0;
    const char *at = lexer->at + strspn(lexer->at, BLANKS "+-");
    size_t length = number_length(at, &value);
    return length && ends_line(skip_blanks(at + length));
}

static bool take(struct lp_file_lexer *lexer, size_t length)
{
    if (length)
        advance(lexer, length);
    return length > 0;
}

bool lp_file_accept(struct lp_file_lexer *lexer, const char *symbol)
{
    return *lexer->at == *symbol && text_starts(lexer->at, symbol) && take(lexer, strlen(symbol));
}

bool lp_file_accept_word(struct lp_file_lexer *lexer, const char *word)
{
    return take(lexer, match_words(lexer->at, word));
}

bool lp_file_accept_number(struct lp_file_lexer *lexer, double *value)
{
    return take(lexer, number_length(lexer->at, value));
}

enum lp_file_relation lp_file_accept_relation(struct lp_file_lexer *lexer)
{
    if (lp_file_accept(lexer, "<=") || lp_file_accept(lexer, "=<") || lp_file_accept(lexer, "<"))
        return LP_FILE_AT_MOST;
    if (lp_file_accept(lexer, ">=") || lp_file_accept(lexer, "=>") || lp_file_accept(lexer, ">"))
        return LP_FILE_AT_LEAST;
    return lp_file_accept(lexer, "==") || lp_file_accept(lexer, "=") ? LP_FILE_EQUAL : LP_FILE_NO_RELATION;
}

int lp_file_accept_signs(struct lp_file_lexer *lexer)
{
    int product = 0;
    for (; *lexer->at == '+' || *lexer->at == '-'; advance(lexer, 1))
        product = (product ? product : 1) * (*lexer->at == '-' ? -1 : 1);
    return product;
}

bool lp_file_signed_number(struct lp_file_lexer *lexer, double *value)
{
    int sign = lp_file_accept_signs(lexer);
    if (!lp_file_accept_number(lexer, value))
        return lp_file_expected(lexer, "a number");
    *value = sign < 0 ? -*value : *value;
    return true;
}

bool lp_file_variable(struct lp_file_lexer *lexer, uint32_t *variable)
{
    if (!lp_file_at_name(lexer))
        return lp_file_expected(lexer, "a name");
    size_t length = name_length(lexer->at);
    const char *name = copy_word(lexer, length);
    advance(lexer, length);
    return problem_variable(lexer->problem, name, variable);
}

bool lp_file_expected(struct lp_file_lexer *lexer, const char *what)
{
    struct input *input = lexer->problem->input;
    if (!*lexer->at)
        return input_fail(input, "the file stops where %s is expected; is it cut off?", what);
    return input_fail(input, "expected %s, and found '%.40s'", what,
                      copy_word(lexer, strcspn(lexer->at, BLANKS)));
}
