/* Numbers to and from text, exactly and in any locale. */
#ifndef MOP_BASE_NUMBER_H
#define MOP_BASE_NUMBER_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"

typedef VECTOR(double) number_list;

/*
 * Reads a decimal number, "inf", "infinity" or "nan" from the start of `text`, rounded to the nearest
 * double. Returns its end, or NULL if there is none.
 */
MUST_CHECK const char *number_scan(const char *text, double *value);

/* The same, for all of `text`. NaN is refused. */
MUST_CHECK bool number_parse(const char *text, double *value);

/* Reads a whole number from `least` to `most`, however it is spelt ("3", "3.0", "3e0"). */
MUST_CHECK bool number_parse_whole(const char *text, long least, long most, long *value);

enum { NUMBER_SIZE = 32 };

/* Writes the fewest digits that read back as `value`, and returns the length. Zero has no sign. */
size_t number_format(double value, char text[NUMBER_SIZE]);

struct number_text {
    char text[NUMBER_SIZE];
};

struct number_text number_text(double value);

/* For messages. The string lives to the end of the statement. */
#define NUMBER(value) (number_text(value).text)

/* Of the numbers in [low, high] with the fewest significant digits, the nearest to the middle. */
double number_shortest_within(double low, double high);

/*
 * Whether the next double towards `direction` is a much shorter decimal. "x < 3" is stored as
 * "x <= 2.9999999999999996", and this tells that it was strict.
 */
bool number_borders_short(double value, double direction);

/* Whether it is written in a dozen characters at most, as a number that a person has typed is. */
bool number_is_short(double value);

/* The shortest number in [least, greatest] that rounds to the same single-precision number as `value`. */
double number_as_single(double value, double least, double greatest);

/* The nearest single-precision number; infinite beyond their range. */
double number_to_single(double value);

/* The greatest power of two up to `size`; 1 if that is 0 or not finite. Scaling by it rounds nothing. */
static inline double number_power_of_two(double size)
{
    return isnormal(size) ? ldexp(1, ilogb(size)) : 1;
}

/* Whether it is whole, and so small that doubles add such numbers exactly. */
static inline bool number_is_exact_whole(double value)
{
    return value == floor(value) && fabs(value) < 0x1p52;
}

/* As a key or a hash. Zero has no sign. */
static inline uint64_t number_bits(double value)
{
    uint64_t bits = 0;
    memcpy(&bits, &(double){value + 0.0}, sizeof bits);
    return bits;
}

/* Sorts, and drops repeats. */
void number_sort_distinct(number_list *numbers);

/* How many of the sorted `numbers` are less than `value`. */
size_t number_rank(const number_list *numbers, double value);

#endif
