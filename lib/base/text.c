#include "base/text.h"

#include <ctype.h>
#include <stdio.h>

char *text_copy(const char *text)
{
    return text_copy_part(text, strlen(text));
}

char *text_copy_part(const char *text, size_t length)
{
    char *copy = NEW(char, length + 1);
    return length ? memcpy(copy, text, length) : copy;
}

char *text_vformat(const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    size_t size = (size_t)vsnprintf(NULL, 0, format, again) + 1;
    va_end(again);
    char *text = NEW(char, size);
    vsnprintf(text, size, format, arguments);
    return text;
}

char *text_format(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = text_vformat(format, arguments);
    va_end(arguments);
    return text;
}

char *text_join(const text_list *list, const char *separator)
{
    size_t size = 1;
    EACH (text, *list)
        size += strlen(*text) + strlen(separator);
    char *joined = NEW(char, size), *end = joined;
    EACH (text, *list)
        end = stpcpy(stpcpy(end, text == list->items ? "" : separator), *text);
    return joined;
}

void text_list_free(text_list *list)
{
    EACH (text, *list)
        free(*text);
    free(list->items);
    *list = (text_list){0};
}

bool text_starts(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

bool text_ends(const char *text, const char *suffix)
{
    size_t whole = strlen(text), part = strlen(suffix);
    return whole >= part && text_equal(text + whole - part, suffix);
}

char *text_next_field(char **rest, char separator)
{
    char *field = *rest;
    if (field) {
        *rest = strchr(field, separator);
        if (*rest)
            *(*rest)++ = '\0';
    }
    return field;
}

char *text_next_word(char **rest)
{
    char *word = *rest;
    while (text_is_blank(*word))
        word++;
    char *end = word;
    while (*end && !text_is_blank(*end))
        end++;
    *rest = *end ? end + 1 : end;
    *end = '\0';
    return end > word ? word : NULL;
}

size_t text_sequence_length(const char *text)
{
    const unsigned char *byte = (const unsigned char *)text;
    if (byte[0] < 0x80)
        return 1;
    if (byte[0] < 0xC2 || byte[0] > 0xF4)
        return 0;
    size_t length = byte[0] < 0xE0 ? 2 : byte[0] < 0xF0 ? 3 : 4;
    unsigned code = byte[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((byte[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (byte[i] & 0x3FU);
    }
    bool overlong = (length == 3 && code < 0x800) || (length == 4 && code < 0x10000);
    bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    return overlong || surrogate || code > 0x10FFFF ? 0 : length;
}

size_t text_encode(unsigned code, char *bytes)
{
    static const unsigned lead[] = {0, 0, 0xC0, 0xE0, 0xF0};
    size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        bytes[i] = (char)(0x80 | (code & 0x3F));
    bytes[0] = (char)(lead[length] | code);
    return length;
}

/* The value of "\uXXXX", or 0. */
static unsigned code_unit(const char *at)
{
    if (!text_starts(at, "\\u") || strspn(at + 2, "0123456789abcdefABCDEF") < 4)
        return 0;
    char digits[] = {at[2], at[3], at[4], at[5], '\0'};
    return (unsigned)strtoul(digits, NULL, 16);
}

size_t text_unescape(const char **at, char *bytes)
{
    static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
    const char *letter = (*at)[1] ? strchr(letters, (*at)[1]) : NULL;
    if (letter) {
        *bytes = meanings[letter - letters];
        *at += 2;
        return 1;
    }
    unsigned code = code_unit(*at);
    if (code >= 0xD800 && code < 0xDC00) {
        unsigned low = code_unit(*at + 6);
        if (low < 0xDC00 || low > 0xDFFF)
            return 0;
        code = 0x10000 + ((code - 0xD800) << 10) + (low - 0xDC00);
    } else if (code == 0 || (code >= 0xDC00 && code <= 0xDFFF)) {
        return 0;
    }
    *at += code < 0x10000 ? 6 : 12;
    return text_encode(code, bytes);
}

void text_make_printable(char *text)
{
    while (*text) {
        size_t length = text_sequence_length(text);
        if (length == 0 || (unsigned char)*text < ' ' || *text == 0x7F)
            *text++ = '?';
        else
            text += length;
    }
}

size_t text_width(const char *text)
{
    size_t width = 0;
    for (; *text; text++)
        width += (*text & 0xC0) != 0x80;
    return width;
}

enum { LONGEST_COMPARED = 64 };

static bool same_letter(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/*
 * Levenshtein's distance, in which swapping two neighbours is one step, and the case of ASCII letters none.
 */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    size_t rows[3][LONGEST_COMPARED + 1] = {{0}};
    for (size_t j = 0; j <= b_length; j++)
        rows[0][j] = j;
    for (size_t i = 1; i <= a_length; i++) {
        size_t *row = rows[i % 3], *last = rows[(i + 2) % 3], *older = rows[(i + 1) % 3];
        row[0] = i;
        for (size_t j = 1; j <= b_length; j++) {
            row[j] = MIN(last[j - 1] + !same_letter(a[i - 1], b[j - 1]), MIN(last[j], row[j - 1]) + 1);
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) && same_letter(a[i - 2], b[j - 1]))
                row[j] = MIN(row[j], older[j - 2] + 1);
        }
    }
    return rows[a_length % 3][b_length];
}

void suggestion_offer(struct suggestion *suggestion, const char *candidate)
{
    size_t word_length = strlen(suggestion->word), length = strlen(candidate);
    if (word_length > LONGEST_COMPARED || length > LONGEST_COMPARED)
        return;
    size_t distance = edit_distance(suggestion->word, word_length, candidate, length);
    bool near =
        distance <= (word_length + 1) / 3 || (word_length > 2 && text_starts(candidate, suggestion->word));
    if (near && (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}

const char *suggestion_advice(struct suggestion *suggestion, const char *otherwise)
{
    if (!suggestion->best)
        return otherwise;
    snprintf(suggestion->advice, sizeof suggestion->advice, "did you mean '%s'?", suggestion->best);
    return suggestion->advice;
}
