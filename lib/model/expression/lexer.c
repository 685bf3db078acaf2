#include <ctype.h>

#include "compose/infix_translation.h"

static const char *const KEYWORDS[] = {"and", "if", "in", "not", "then"};

/* Each spelling comes before those that it starts with. */
static const struct {
    const char *spelling, *sign;
} SIGNS[] = {
    {"<=", "<="}, {"=<", "<="}, {"≤", "<="}, {">=", ">="}, {"=>", ">="}, {"≥", ">="}, {"==", "="},
    {"!=", "!="}, {"<>", "!="}, {"≠", "!="}, {"**", "^"},  {"−", "-"},   {"×", "*"},  {"·", "*"},
    {"<", "<"},   {">", ">"},   {"=", "="},  {"+", "+"},   {"-", "-"},   {"*", "*"},  {"/", "/"},
    {"^", "^"},   {"(", "("},   {")", ")"},  {"{", "{"},   {"}", "}"},   {",", ","},  {":", ":"},
};

bool infix_fail(const struct infix *infix, const char *format, ...)
{
    enum { SHOWN = 60 };
    const struct infix_scope *scope = infix->scope;
    va_list arguments;
    va_start(arguments, format);
    char *cause = text_vformat(format, arguments);
    va_end(arguments);
    if (scope->file)
        fail_at(scope->error, scope->file, scope->line, "%s", cause);
    else
        fail_as(scope->error, FAULT_USAGE, "%s '%.*s%s': %s", scope->option, SHOWN, infix->text,
                strlen(infix->text) > SHOWN ? "..." : "", cause);
    free(cause);
    return false;
}

bool infix_expected(const struct infix *infix, const char *what)
{
    if (infix->at->kind == TOKEN_END)
        return infix_fail(infix, "expected %s at the end; see mopcat(1)", what);
    return infix_fail(infix, "expected %s before '%.20s'; see mopcat(1)", what, infix->at->start);
}

/* The length of the sign that starts `text`, or 0. */
static size_t scan_sign(const char *text, const char **sign)
{
    for (size_t i = 0; i < COUNT_OF(SIGNS); i++) {
        if (text_starts(text, SIGNS[i].spelling)) {
            *sign = SIGNS[i].sign;
            return strlen(SIGNS[i].spelling);
        }
    }
    return 0;
}

static size_t blank_length(const char *text)
{
    static const char NO_BREAK_SPACE[] = "\xC2\xA0";
    return text_starts(text, NO_BREAK_SPACE) ? strlen(NO_BREAK_SPACE) : *text && strchr(" \t\r\n", *text);
}

static const char *skip_name(const char *at)
{
    const char *sign = NULL;
    while ((unsigned char)*at > 0x7F ? !scan_sign(at, &sign) && !blank_length(at)
                                     : isalnum(*at) || *at == '_' || *at == '.')
        at++;
    return at;
}

/* Double quotes take JSON's escapes, as in a MOP file. The other quotes take none. */
static bool scan_quoted(const struct infix *infix, struct token *token)
{
    char quote = *token->start, *to = token->word = text_copy(token->start);
    const char *from = token->start + 1;
    while (*from != quote) {
        size_t length = *from == '\\' && quote == '"' ? text_unescape(&from, to) : (*to = *from++) != '\0';
        if (!length)
            return infix_fail(infix, "a quoted name is not closed, or has a bad escape");
        to += length;
    }
    *to = '\0';
    token->end = from + 1;
    return true;
}

static bool is_keyword(const struct infix *infix, const char *word)
{
    struct symbol symbol;
    for (size_t i = 0; i < COUNT_OF(KEYWORDS); i++)
        if (text_equal(word, KEYWORDS[i]))
            return !model_find(infix->model, word, &symbol);
    return false;
}

static bool scan_token(const struct infix *infix, struct token *token)
{
    const char *at = token->start, *sign = NULL;
    if (strchr("\"'`", *at))
        return scan_quoted(infix, token);
    size_t length = scan_sign(at, &sign);
    bool number = text_is_digit(at[*at == '.']);
    token->end = length ? at + length : number ? number_scan(at, &token->value) : skip_name(at);
    if (!token->end || token->end == at)
        return infix_fail(infix, "cannot read '%.20s'; put a name with such signs in double quotes", at);
    token->word = sign ? text_copy(sign) : text_copy_part(at, (size_t)(token->end - at));
    token->kind = sign || is_keyword(infix, token->word) ? TOKEN_SIGN : number ? TOKEN_NUMBER : TOKEN_NAME;
    return isfinite(token->value) || infix_fail(infix, "the number %s is too large", token->word);
}

bool infix_open(struct infix *infix, const struct infix_scope *scope, const char *text)
{
    *infix = (struct infix){scope, scope->model, text};
    for (;; text = LAST(infix->tokens).end) {
        while (blank_length(text))
            text += blank_length(text);
        bool ends = !*text || *text == '#';
        PUSH(infix->tokens, (struct token){ends ? TOKEN_END : TOKEN_NAME, .start = text, .end = text});
        infix->at = infix->tokens.items;
        if (ends || !scan_token(infix, &LAST(infix->tokens)))
            return ends;
    }
}

void infix_close(struct infix *infix)
{
    EACH (token, infix->tokens)
        free(token->word);
    free(infix->tokens.items);
}

bool token_is(const struct token *token, const char *sign)
{
    return token->kind == TOKEN_SIGN && text_equal(token->word, sign);
}

bool infix_accept(struct infix *infix, const char *sign)
{
    bool found = token_is(infix->at, sign);
    infix->at += found;
    return found;
}

char *infix_text_since(const struct infix *infix, const struct token *first)
{
    return text_copy_part(first->start, (size_t)(infix->at[-1].end - first->start));
}
