#include "model/expression/lexer.h"

#include "base/number.h"
#include "base/text.h"

static const struct sign_spelling *find_sign(const struct expression_grammar *grammar, const char *text)
{
    for (const struct sign_spelling *spelling = grammar->signs; spelling->typed; spelling++)
        if (*text == *spelling->typed && text_starts(text, spelling->typed))
            return spelling;
    return NULL;
}

static size_t blank_length(const struct expression_grammar *grammar, const char *text)
{
    for (const char *const *blank = grammar->blanks; *blank; blank++)
        if (*text == **blank && text_starts(text, *blank))
            return strlen(*blank);
    return 0;
}

static const char *skip_blanks(const struct expression_grammar *grammar, const char *text)
{
    for (size_t length; (length = blank_length(grammar, text));)
        text += length;
    return text;
}

bool lexer_is_empty(const struct expression_grammar *grammar, const char *text)
{
    text = skip_blanks(grammar, text);
    return !*text || *text == grammar->comment;
}

bool lexer_at_separator(const struct expression_grammar *grammar, const char *text)
{
    return find_sign(grammar, text) || blank_length(grammar, text);
}

/* Double quotes take JSON's escapes, as in a MOP file. The other quotes take none. */
static struct lexer_token scan_quoted(const char *start)
{
    VECTOR(char) word = {0};
    const char *from = start + 1;
    for (size_t length = 1; length && *from != *start; word.count += length) {
        RESERVE(word, word.count + TEXT_LONGEST_ESCAPE);
        char *to = word.items + word.count;
        length = *from == '\\' && *start == '"' ? text_unescape(&from, to) : *from && (*to = *from++);
    }
    PUSH(word, '\0');
    return (struct lexer_token){*from == *start ? LEXER_NAME : LEXER_BAD_QUOTE, word.items, .start = start,
                                .end = from + (*from == *start)};
}

static struct lexer_token token_of(enum lexer_kind kind, const char *start, size_t length)
{
    return (struct lexer_token){kind, text_copy_part(start, length), .start = start, .end = start + length};
}

static struct lexer_token scan_number(const char *start)
{
    double value = 0;
    size_t length = (size_t)(number_scan(start, &value) - start);
    struct lexer_token token = token_of(isfinite(value) ? LEXER_NUMBER : LEXER_BAD_NUMBER, start, length);
    token.value = value;
    return token;
}

static bool is_keyword(const struct expression_grammar *grammar, const char *word, struct name_lookup names)
{
    for (const char *const *keyword = grammar->keywords; keyword && *keyword; keyword++)
        if (text_equal(word, *keyword))
            return name_lookup_kind(names, word) == NAME_UNKNOWN;
    return false;
}

static struct lexer_token scan_word(const struct expression_grammar *grammar, const char *start,
                                    struct name_lookup names)
{
    struct lexer_token token = token_of(LEXER_NAME, start, grammar->name_length(start));
    if (token.end == start)
        token.kind = *start == '.' ? LEXER_BAD_NUMBER : LEXER_BAD_CHARACTER;
    else if (is_keyword(grammar, token.word, names))
        token.kind = LEXER_SIGN;
    return token;
}

static struct lexer_token scan_token(const struct expression_grammar *grammar, const char *at,
                                     struct name_lookup names)
{
    if (lexer_is_empty(grammar, at))
        return token_of(LEXER_END, at, 0);
    if (grammar->quotes && strchr(grammar->quotes, *at))
        return scan_quoted(at);
    const struct sign_spelling *spelling = find_sign(grammar, at);
    if (spelling)
        return (struct lexer_token){LEXER_SIGN, text_copy(spelling->sign), .start = at,
                                    .end = at + strlen(spelling->typed)};
    return text_is_digit(at[*at == '.']) ? scan_number(at) : scan_word(grammar, at, names);
}

lexer_tokens lexer_split(const struct expression_grammar *grammar, const char *text, struct name_lookup names)
{
    lexer_tokens tokens = {0};
    do {
        PUSH(tokens, scan_token(grammar, skip_blanks(grammar, text), names));
        text = LAST(tokens).end;
    } while (LAST(tokens).kind < LEXER_END);
    return tokens;
}

void lexer_free(lexer_tokens *tokens)
{
    EACH (token, *tokens)
        free(token->word);
    free(tokens->items);
}
