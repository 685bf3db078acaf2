#include "base/numeral.h"

#include <strings.h>

#include "base/number.h"
#include "base/text.h"

#define DIGITS "0123456789"
#define MINUS_SIGN "\u2212"

static const char *const MISSING[] = {"",    "NA",   "NaN",  "nan",  "NAN", "N/A",
                                      "n/a", "#N/A", "<NA>", "NULL", "\\N"};

/* These may be labels, but in a column of numbers they can mean nothing else. In any letter case. */
static const char *const NO_NUMBER[] = {"na",   "n/a",  "n.a.",    "nan", "-nan",
                                        "null", "none", "missing", "?",   "."};

static const char *const GROUP_MARKS[] = {",", ".", " ", "'", "\u00A0", "\u202F", "\u2009", "\u2019"};

bool numeral_is_missing(const char *cell)
{
    for (size_t i = 0; i < COUNT_OF(MISSING); i++)
        if (*cell == *MISSING[i] && text_equal(cell, MISSING[i]))
            return true;
    return false;
}

bool numeral_is_identifier(const char *cell)
{
    size_t digits = strspn(cell, DIGITS);
    return digits > 15 || (digits > 1 && *cell == '0');
}

static bool lacks_number(const char *cell)
{
    for (size_t i = 0; i < COUNT_OF(NO_NUMBER); i++)
        if (strcasecmp(cell, NO_NUMBER[i]) == 0)
            return true;
    return numeral_is_missing(cell);
}

/* Copies the whole part without the marks between its thousands, and returns what follows. */
static const char *copy_whole_part(const char *at, char mark, char **to)
{
    size_t lead = strspn(at, DIGITS);
    bool may_group = lead >= 1 && lead <= 3 && *at != '0' && !strpbrk(at, "eE");
    *to = mempcpy(*to, at, lead);
    at += lead;
    for (size_t i = 0; may_group && i < COUNT_OF(GROUP_MARKS); i++) {
        size_t length = strlen(GROUP_MARKS[i]);
        while (*at != mark && text_starts(at, GROUP_MARKS[i]) && strspn(at + length, DIGITS) == 3) {
            *to = mempcpy(*to, at + length, 3);
            at += length + 3;
            may_group = false;
        }
    }
    return at;
}

bool numeral_respell(const char *cell, char mark, char plain[NUMERAL_SIZE])
{
    bool truth = strcasecmp(cell, "true") == 0;
    if (truth || strcasecmp(cell, "false") == 0)
        cell = truth ? "1" : "0";
    if (strlen(cell) >= NUMERAL_SIZE)
        return false;

    char *to = plain;
    if (text_starts(cell, MINUS_SIGN))
        *to++ = '-', cell += strlen(MINUS_SIGN);
    else if (*cell == '-' || *cell == '+')
        *to++ = *cell++;
    cell = copy_whole_part(cell, mark, &to);
    if (*cell == mark)
        *to++ = '.', cell++;
    memcpy(to, cell, strlen(cell) + 1);
    double value = 0;
    return !strchr(cell, '.') && number_parse(plain, &value);
}

enum numeral_kind numeral_classify(const char *cell)
{
    char with_point[NUMERAL_SIZE], with_comma[NUMERAL_SIZE];
    bool point = numeral_respell(cell, '.', with_point), comma = numeral_respell(cell, ',', with_comma);
    if (point && comma)
        return text_equal(with_point, with_comma) ? NUMERAL_NEUTRAL : NUMERAL_DOUBTFUL;
    double value = 0;
    if (point || number_parse(cell, &value))
        return NUMERAL_POINT;
    return comma ? NUMERAL_COMMA : lacks_number(cell) ? NUMERAL_MISSING : NUMERAL_TEXT;
}
