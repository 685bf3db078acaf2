#include "table/cell_number.h"

#include <float.h>
#include <math.h>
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

bool cell_is_missing(const char *cell)
{
    for (size_t i = 0; i < COUNT_OF(MISSING); i++)
        if (*cell == *MISSING[i] && text_equal(cell, MISSING[i]))
            return true;
    return false;
}

bool cell_number_is_padded(const char *cell)
{
    return *cell == '0' && text_is_digit(cell[1]);
}

bool cell_number_is_long(const char *cell)
{
    return strspn(cell + (*cell == '-' || *cell == '+'), DIGITS) > DBL_DIG;
}

static bool same_whole_part(const char *a, const char *b)
{
    a += strspn(a, "+-0");
    b += strspn(b, "+-0");
    size_t length = strspn(a, DIGITS);
    return length == strspn(b, DIGITS) && strncmp(a, b, length) == 0;
}

bool cell_number_equal(const char *a, const char *b)
{
    double first = 0, second = 0;
    if (!number_parse(a, &first) || !number_parse(b, &second) || first != second)
        return false;
    if (isinf(first))
        return !strpbrk(a, DIGITS) && !strpbrk(b, DIGITS);
    return !cell_number_is_long(a) || !cell_number_is_long(b) || same_whole_part(a, b);
}

static bool lacks_number(const char *cell)
{
    for (size_t i = 0; i < COUNT_OF(NO_NUMBER); i++)
        if (strcasecmp(cell, NO_NUMBER[i]) == 0)
            return true;
    return cell_is_missing(cell);
}

/* In 1,234e5 and 1.234e5 the mark is decimal: scientific notation has no thousands. */
static bool is_scientific_fraction(const char *at)
{
    return (*at == ',' || *at == '.') && strspn(at + 1, DIGITS) == 3 && (at[4] == 'e' || at[4] == 'E');
}

/* Copies the whole part without the marks between its thousands, and returns what follows. */
static const char *copy_whole_part(const char *at, char mark, char **to)
{
    size_t lead = strspn(at, DIGITS);
    bool may_group = lead >= 1 && lead <= 3 && *at != '0' && !is_scientific_fraction(at + lead);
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

bool cell_number_respell(const char *cell, char mark, char *plain)
{
    bool truth = strcasecmp(cell, "true") == 0;
    if (truth || strcasecmp(cell, "false") == 0)
        cell = truth ? "1" : "0";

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

static enum cell_kind compare_spellings(const char *cell, char *with_point, char *with_comma)
{
    bool point = cell_number_respell(cell, '.', with_point),
         comma = cell_number_respell(cell, ',', with_comma);
    if (point && comma)
        return text_equal(with_point, with_comma) ? CELL_NEUTRAL : CELL_DOUBTFUL;
    double value = 0;
    if (point || number_parse(cell, &value))
        return CELL_POINT;
    return comma ? CELL_COMMA : lacks_number(cell) ? CELL_MISSING : CELL_TEXT;
}

enum cell_kind cell_number_classify(const char *cell)
{
    size_t size = strlen(cell) + 1;
    char *spellings = memory_resize(NULL, 2, size);
    enum cell_kind kind = compare_spellings(cell, spellings, spellings + size);
    free(spellings);
    return kind;
}
