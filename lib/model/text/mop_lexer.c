#include "model/text/mop_lexer.h"

#include <ctype.h>
#include <math.h>

#include "base/number.h"
#include "base/text.h"

bool lexer_fail(struct lexer *lexer, const char *format, ...)
{
    struct input *input = lexer->input;
    if (lexer->in_last_line)
        return fail_at(input->error, input->name, lexer->line,
                       "the model is cut off before its 'end'; did the tool that wrote it fail?");
    va_list arguments;
    va_start(arguments, format);
    error_vrecord(input->error, FAULT_INPUT, input->name, lexer->line, format, arguments);
    va_end(arguments);
    return false;
}

bool lexer_expected(struct lexer *lexer, const char *what)
{
    if (!lexer->word)
        return lexer_fail(lexer, "expected %s before the end of the line; see mop(5)", what);
    return lexer_fail(lexer, "expected %s, found '%.60s'; see mop(5)", what, lexer->word);
}

/* Skips blanks, and tells whether a word follows on this line. */
static bool find_word(struct lexer *lexer)
{
    char *at = lexer->rest;
    while (text_is_blank(*at))
        at++;
    lexer->rest = at;
    return *at && *at != '#';
}

/* Loads the next line with words on it. One that starts with a lone sign goes on with the statement. */
static void load_line(struct lexer *lexer)
{
    do
        lexer->rest = input_line(lexer->input);
    while (lexer->rest && !find_word(lexer));
    const char *at = lexer->rest;
    lexer->fresh = at && !((*at == '+' || *at == '-') && text_is_blank(at[1]));
}

/* Decodes a quoted word in place, and returns what follows it. */
static char *take_quoted(struct lexer *lexer)
{
    char *to = lexer->rest;
    const char *from = to + 1;
    while (*from != '"') {
        size_t length = *from == '\\' ? text_unescape(&from, to) : (*to = *from++) != '\0';
        if (!length)
            return lexer_fail(lexer, "a quoted name is not closed, or has a bad escape; see mop(5)"), NULL;
        to += length;
    }
    *to = '\0';
    return to + (from - to) + 1;
}

static void take_word(struct lexer *lexer)
{
    lexer->line = lexer->input->line;
    lexer->in_last_line = lexer->input->unterminated;
    lexer->word = lexer->rest;
    lexer->quoted = *lexer->rest == '"';
    char *end = lexer->quoted ? take_quoted(lexer) : lexer->rest + 1;
    if (!end) {
        lexer->word = lexer->rest = NULL;
        return;
    }
    while (!lexer->quoted && *end && !text_is_blank(*end) && *end != '^')
        end++;
    lexer->caret = *end == '^';
    if (lexer->caret || text_is_blank(*end))
        *end++ = '\0';
    lexer->rest = end;
}

void lexer_next(struct lexer *lexer)
{
    lexer->word = NULL;
    lexer->quoted = false;
    if (lexer->caret) {
        lexer->caret = false;
        lexer->word = "^";
        return;
    }
    if (lexer->rest && !find_word(lexer))
        load_line(lexer);
    if (lexer->rest && !lexer->fresh)
        take_word(lexer);
}

bool lexer_next_statement(struct lexer *lexer)
{
    if (!lexer->line)
        load_line(lexer);
    lexer->fresh = false;
    lexer_next(lexer);
    return lexer->word;
}

bool lexer_is(const struct lexer *lexer, const char *keyword)
{
    return lexer->word && !lexer->quoted && *lexer->word == *keyword && text_equal(lexer->word, keyword);
}

bool lexer_accept(struct lexer *lexer, const char *keyword)
{
    if (!lexer_is(lexer, keyword))
        return false;
    lexer_next(lexer);
    return true;
}

int lexer_accept_any(struct lexer *lexer, const char *const *keywords)
{
    for (int i = 0; keywords[i]; i++)
        if (lexer_accept(lexer, keywords[i]))
            return i;
    return -1;
}

bool lexer_accept_number(struct lexer *lexer, double *value)
{
    double number = 0;
    if (!lexer->word || lexer->quoted || !number_parse(lexer->word, &number) || !isfinite(number))
        return false;
    *value = number;
    lexer_next(lexer);
    return true;
}

bool lexer_number(struct lexer *lexer, double *value)
{
    return lexer_accept_number(lexer, value) || lexer_expected(lexer, "a finite number");
}

bool lexer_is_bare(const char *name)
{
    if (!*name || text_is_digit(*name) || *name == '.' || text_equal(name, "else"))
        return false;
    for (size_t length = 0; *name; name += length) {
        length = text_sequence_length(name);
        if (length == 0 || (length == 1 && !isalnum(*name) && *name != '_' && *name != '.'))
            return false;
    }
    return true;
}

bool lexer_at_name(const struct lexer *lexer)
{
    return lexer->word && (lexer->quoted || lexer_is_bare(lexer->word));
}
