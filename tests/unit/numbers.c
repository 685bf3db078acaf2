/*
 * Numbers to and from text, against the C library; and the libraries' comparisons, against the processor's.
 */
#include <float.h>
#include <math.h>
#include <stdio.h>

#include "base/number.h"
#include "check.h"
#include "formats/ensemble/precision.h"

/* Any finite double, or one of the everyday sizes, or one with few digits, or one beside a power of two. */
static double some_number(struct random *random)
{
    uint64_t bits = random_next(random);
    double value = 0;
    memcpy(&value, &bits, sizeof value);
    switch (random_below(random, 4)) {
    case 0:
        return isfinite(value) ? value : DBL_MAX;
    case 1:
        return (random_unit(random) - 0.5) * pow(10, (double)random_below(random, 50) - 25);
    case 2:
        return random_below(random, 100000) / pow(10, random_below(random, 12));
    default:
        value = ldexp(1, (int)random_below(random, 200) - 100);
        return bits & 1 ? value : nextafter(value, bits & 2 ? 0 : INFINITY);
    }
}

static int significant_digits(const char *text)
{
    int digits = 0, zeros = 0;
    for (; *text && *text != 'e'; text++) {
        if (*text == '0')
            zeros++;
        else if (text_is_digit(*text))
            digits += (digits ? zeros : 0) + 1, zeros = 0;
    }
    return digits;
}

static void printing_is_exact_and_shortest(struct random *random)
{
    double value = some_number(random);
    char ours[NUMBER_SIZE], shorter[64];
    number_format(value, ours);
    CHECK(strtod(ours, NULL) == value, "%a is printed as %s", value, ours);
    int digits = significant_digits(ours);
    snprintf(shorter, sizeof shorter, "%.*e", MAX(digits - 2, 0), value);
    CHECK(digits < 2 || strtod(shorter, NULL) != value, "%s is longer than %s", ours, shorter);
}

static void reading_rounds_correctly(struct random *random)
{
    /* Half-way between two doubles is where rounding goes wrong. */
    double near = some_number(random) / 2, ours = 0;
    long double value = random_next(random) & 1 ? near : ((long double)near + nextafter(near, INFINITY)) / 2;
    char text[128];
    snprintf(text, sizeof text, "%.*Lg", 1 + (int)random_below(random, 30), value);
    CHECK(number_parse(text, &ours) && ours == strtod(text, NULL), "%s is read as %a", text, ours);
}

static void only_numbers_are_read(struct random *random)
{
    static const char *const OTHERS[] = {"",     "-",   ".",  "e5",  "1e",  "1e+",
                                         "0x10", "1,5", "1 ", "--1", "nan", "1..2"};
    (void)random;
    for (size_t i = 0; i < COUNT_OF(OTHERS); i++)
        CHECK(!number_parse(OTHERS[i], &(double){0}), "'%s' is taken for a number", OTHERS[i]);
}

static void cuts_are_the_last_value_that_passes(struct random *random)
{
    double threshold = some_number(random);
    if (fabs(threshold) > 1e38)
        return;
    threshold = random_next(random) & 1 ? threshold : (float)threshold;
    double cut = cut_below(threshold);
    CHECK(cut < threshold && !(nextafter(cut, INFINITY) < threshold), "x < %a", threshold);
    cut = cut_single_below(threshold);
    CHECK((float)cut < threshold && !((float)nextafter(cut, INFINITY) < threshold), "(float)x < %a",
          threshold);
    cut = cut_single_at_most(threshold);
    CHECK((float)cut <= threshold && !((float)nextafter(cut, INFINITY) <= threshold), "(float)x <= %a",
          threshold);
}

int main(void)
{
    static const struct test TESTS[] = {
        {"a printed number reads back exactly, and no shorter one does", printing_is_exact_and_shortest,
         100000},
        {"a number is read as the nearest double", reading_rounds_correctly, 100000},
        {"other text is not read as a number", only_numbers_are_read, 1},
        {"a cut is the last value that passes its comparison", cuts_are_the_last_value_that_passes, 20000},
    };
    return check_main(TESTS, COUNT_OF(TESTS));
}
