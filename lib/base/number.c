/*
 * Model files are mostly numbers, and the C library is slow with them. Everyday magnitudes are converted
 * here in exact 128-bit integer arithmetic; the rest go to strtod and snprintf, in the C locale.
 */
#include "base/number.h"

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "base/text.h"

__extension__ typedef unsigned __int128 uint128;

enum { MOST_DIGITS = 19, LARGEST_FIVE = 27, LARGEST_EXACT_TEN = 22 };

static const double TENS[LARGEST_EXACT_TEN + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                   1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                   1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

static uint64_t power_of_five(int exponent)
{
    uint64_t power = 1;
    for (uint64_t square = 5; exponent; exponent >>= 1, square *= square)
        power *= exponent & 1 ? square : 1;
    return power;
}

/* digits * 10^exponent, correctly rounded. False if that needs the C library. */
static bool decimal_value(uint64_t digits, long exponent, double *value)
{
    if (digits < UINT64_C(1) << 53 && labs(exponent) <= LARGEST_EXACT_TEN) {
        *value = exponent < 0 ? (double)digits / TENS[-exponent] : (double)digits * TENS[exponent];
        return true;
    }
    if (digits == 0 || exponent >= 0 || exponent < -LARGEST_FIVE)
        return false;

    /* The quotient has over 60 bits, so a remainder can stand in its last one without harm to rounding. */
    uint64_t five = power_of_five((int)-exponent);
    int shift = __builtin_clzll(digits) + 62 - __builtin_clzll(five);
    uint128 dividend = (uint128)digits << shift;
    uint64_t quotient = (uint64_t)(dividend / five);
    quotient |= (uint128)quotient * five != dividend;
    *value = ldexp((double)quotient, (int)exponent - shift);
    return true;
}

static const char *scan_word(const char *text, double *value)
{
    *value = strncasecmp(text, "nan", 3) == 0 ? NAN : INFINITY;
    if (strncasecmp(text, "infinity", 8) == 0)
        return text + 8;
    return isnan(*value) || strncasecmp(text, "inf", 3) == 0 ? text + 3 : NULL;
}

static const char *scan_exponent(const char *text, long *exponent)
{
    if (*text != 'e' && *text != 'E')
        return text;
    const char *at = text + 1 + (text[1] == '-' || text[1] == '+');
    if (!text_is_digit(*at))
        return text;
    long written = 0;
    for (; text_is_digit(*at); at++)
        written = written < 100000000 ? written * 10 + (*at - '0') : written;
    *exponent += text[1] == '-' ? -written : written;
    return at;
}

/* Appends a run of digits to `*digits`, which wraps round if there are too many. */
static const char *scan_digits(const char *at, uint64_t *digits)
{
    uint64_t sum = *digits;
    for (; text_is_digit(*at); at++)
        sum = sum * 10 + (uint64_t)(*at - '0');
    *digits = sum;
    return at;
}

static const char *scan_unsigned(const char *text, double *value)
{
    if (!text_is_digit(text[*text == '.']))
        return scan_word(text, value);

    uint64_t digits = 0;
    const char *point = scan_digits(text, &digits);
    const char *at = *point == '.' ? scan_digits(point + 1, &digits) : point;
    long exponent = at == point ? 0 : point + 1 - at, count = point - text - exponent;
    for (const char *lead = text; count > MOST_DIGITS && (*lead == '0' || *lead == '.'); lead++)
        count -= *lead == '0';
    at = scan_exponent(at, &exponent);
    if (count > MOST_DIGITS || !decimal_value(digits, exponent, value))
        *value = strtod(text, NULL);
    return at;
}

const char *number_scan(const char *text, double *value)
{
    const char *end = scan_unsigned(text + (*text == '-' || *text == '+'), value);
    if (*text == '-')
        *value = -*value;
    return end;
}

bool number_parse(const char *text, double *value)
{
    const char *end = number_scan(text, value);
    return end && !*end && !isnan(*value);
}

bool number_parse_whole(const char *text, long least, long most, long *value)
{
    uint64_t digits = 0;
    const char *end = scan_digits(text, &digits);
    if (!*end && end > text && end - text <= DBL_DIG) {
        *value = (long)digits;
        return *value >= least && *value <= most;
    }
    double real = 0;
    if (!number_parse(text, &real) || !(fabs(real) <= 0x1p53))
        return false;
    *value = (long)real;
    return (double)*value == real && *value >= least && *value <= most;
}

/* digits * 10^exponent */
struct decimal {
    uint64_t digits;
    int exponent;
};

static struct decimal shortest_by_trial(double value)
{
    char text[NUMBER_SIZE];
    int places = -1;
    do
        snprintf(text, sizeof text, "%.*e", ++places, value);
    while (strtod(text, NULL) != value);

    struct decimal decimal = {0};
    const char *at = text;
    for (; *at != 'e'; at++)
        decimal.digits = *at == '.' ? decimal.digits : decimal.digits * 10 + (uint64_t)(*at - '0');
    decimal.exponent = (int)strtol(at + 1, NULL, 10) - places;
    return decimal;
}

/*
 * The reals that round to `value` lie within half a step of it. Scale that interval to 17 or 18 digits,
 * then drop digits while it still holds a whole number.
 */
static struct decimal shortest(double value)
{
    if (value < 1e-10 || value >= 1e15)
        return shortest_by_trial(value);

    int binary = 0;
    uint64_t mantissa = (uint64_t)(frexp(value, &binary) * 0x1p53);
    int scale = 16 - (int)floor((binary - 1) * 0.30102999566398120);
    int shift = 55 - binary - scale;
    uint128 five = power_of_five(scale), middle = five * mantissa * 4;
    uint128 below = middle - (mantissa == UINT64_C(1) << 52 ? five : 2 * five), above = middle + 2 * five;

    /* The ends belong to `value` only if its mantissa is even. */
    uint64_t low = (uint64_t)((below - !(mantissa & 1)) >> shift) + 1;
    uint64_t high = (uint64_t)((above - (mantissa & 1)) >> shift);
    uint64_t digits = (uint64_t)(middle >> shift);
    bool round_up = middle >> (shift - 1) & 1;
    int exponent = -scale;
    for (; (low + 9999) / 10000 <= high / 10000; exponent += 4) {
        round_up = digits % 10000 >= 5000;
        low = (low + 9999) / 10000, high /= 10000, digits /= 10000;
    }
    for (; (low + 9) / 10 <= high / 10; exponent++) {
        round_up = digits % 10 >= 5;
        low = (low + 9) / 10, high /= 10, digits /= 10;
    }
    digits += round_up;
    return (struct decimal){digits < low ? low : MIN(digits, high), exponent};
}

static char *put_digits(char *at, uint64_t digits, int count)
{
    for (int i = count - 1; i >= 0; i--, digits /= 10)
        at[i] = (char)('0' + digits % 10);
    return at + count;
}

static char *put_with_point(char *at, uint64_t digits, int count, int whole)
{
    put_digits(at + 1, digits, count);
    memmove(at, at + 1, (size_t)whole);
    at[whole] = '.';
    return at + count + (whole < count);
}

static char *put_decimal(char *at, struct decimal decimal)
{
    int count = 1;
    for (uint64_t rest = decimal.digits; rest >= 10; rest /= 10)
        count++;
    int whole = count + decimal.exponent;
    if (whole > 16 || whole < -4) {
        at = put_with_point(at, decimal.digits, count, 1);
        return at + snprintf(at, 6, "e%d", (whole - 1) % 1000);
    }
    if (decimal.exponent >= 0)
        return put_digits(put_digits(at, decimal.digits, count), 0, decimal.exponent);
    if (whole > 0)
        return put_with_point(at, decimal.digits, count, whole);
    return put_with_point(at, decimal.digits, count - whole + 1, 1);
}

size_t number_format(double value, char text[NUMBER_SIZE])
{
    if (!isfinite(value))
        return (size_t)snprintf(text, NUMBER_SIZE, "%s", isnan(value) ? "nan" : value > 0 ? "inf" : "-inf");

    char *at = text;
    if (value < 0)
        *at++ = '-';
    value = fabs(value);
    bool whole = value < 1e15 && value == (double)(int64_t)value;
    at = put_decimal(at, whole ? (struct decimal){(uint64_t)value, 0} : shortest(value));
    *at = '\0';
    return (size_t)(at - text);
}

struct number_text number_text(double value)
{
    struct number_text result;
    number_format(value, result.text);
    return result;
}

double number_shortest_within(double low, double high)
{
    if (low <= 0 && high >= 0)
        return 0;
    double middle = low / 2 + high / 2;
    for (int places = 0; places < 17; places++) {
        char text[NUMBER_SIZE];
        snprintf(text, sizeof text, "%.*e", places, middle);
        double rounded = strtod(text, NULL);
        if (rounded >= low && rounded <= high)
            return rounded;
    }
    return high;
}

static int compare_numbers(const void *a, const void *b)
{
    return COMPARE(*(const double *)a, *(const double *)b);
}

void number_sort_distinct(number_list *numbers)
{
    SORT(*numbers, compare_numbers);
    size_t kept = 0;
    EACH (number, *numbers)
        if (!kept || *number != numbers->items[kept - 1])
            numbers->items[kept++] = *number;
    numbers->count = kept;
}

size_t number_rank(const number_list *numbers, double value)
{
    size_t rank = 0, count = numbers->count;
    for (; count > 1; count -= count / 2)
        rank += numbers->items[rank + count / 2 - 1] < value ? count / 2 : 0;
    return rank + (count && numbers->items[rank] < value);
}

bool number_is_short(double value)
{
    return strlen(NUMBER(value)) < 13;
}

bool number_borders_short(double value, double direction)
{
    char text[NUMBER_SIZE];
    return isfinite(value) &&
           number_format(nextafter(value, direction), text) + 2 < number_format(value, text);
}

double number_as_single(double value, double least, double greatest)
{
    if (fabs(value) >= FLT_MAX)
        return value;
    float single = (float)value;
    double low = fmax(((double)single + nextafterf(single, -INFINITY)) / 2, least);
    double high = fmin(((double)single + nextafterf(single, INFINITY)) / 2, greatest);
    double margin = (high - low) / 64;
    return number_shortest_within(low + margin, high - margin);
}

double number_to_single(double value)
{
    if (fabs(value) >= 0x1.ffffffp127)
        return copysign(INFINITY, value);
    return fabs(value) > FLT_MAX ? copysign(FLT_MAX, value) : (float)value;
}
