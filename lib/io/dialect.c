#include "io/dialect.h"

#include <ctype.h>

#include "base/text.h"

static const struct {
    const char *name;
    char character;
} NAMES[] = {{"comma", ','}, {"semicolon", ';'}, {"tab", '\t'}, {"\\t", '\t'},
             {"space", ' '}, {"bar", '|'},       {"point", '.'}};

static char character_called(const char *name)
{
    if (strlen(name) == 1)
        return *name;
    for (size_t i = 0; i < COUNT_OF(NAMES); i++)
        if (text_equal(name, NAMES[i].name))
            return NAMES[i].character;
    return '\0';
}

const char *dialect_name(char delimiter)
{
    for (size_t i = 0; i < COUNT_OF(NAMES); i++)
        if (delimiter == NAMES[i].character)
            return NAMES[i].name;
    return "CHAR";
}

bool dialect_characters(const struct dialect *dialect, char *delimiter, char *decimal, struct error *error)
{
    *delimiter = character_called(dialect->delimiter ? dialect->delimiter : "");
    *decimal = character_called(dialect->decimal ? dialect->decimal : "");
    if (dialect->delimiter && (strchr("\".\r\n", *delimiter) || isalnum((unsigned char)*delimiter)))
        return fail_as(error, FAULT_USAGE,
                       "--delimiter cannot be '%s'; give comma, semicolon, tab, space, bar or one symbol",
                       dialect->delimiter);
    if (dialect->decimal && *decimal != '.' && *decimal != ',')
        return fail_as(error, FAULT_USAGE, "--decimal cannot be '%s'; give point or comma", dialect->decimal);
    return true;
}

const char *dialect_advice(const struct dialect *dialect, const char *advice)
{
    return dialect ? advice
                   : "if need be, save the table as plain UTF-8 CSV with a header and decimal points";
}
