#include "symreg/normal_form/simple_numbers.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

/* A fraction p/q costs this many times log(p q). Above 1, the chances of all fractions have a finite sum. */
static const double FRACTION_COST = 2.2;
static const double LARGEST_PRODUCT = 400;

/* A decimal costs this, and log 10 for each digit. */
static const double DECIMAL_COST = 3.4;
enum { MOST_DIGITS = 4 };

static const struct multiplier {
    enum simple_family family;
    int pi_power;
    bool root;
    double value, cost;
} MULTIPLIERS[] = {
    {SIMPLE_WHOLE, 0, false, 1, 0},
    {SIMPLE_PI, 1, false, M_PI, 3.5},
    {SIMPLE_PI, -1, false, M_1_PI, 3.5},
    {SIMPLE_PI, 2, false, (M_PI * M_PI), 7},
    {SIMPLE_PI, -2, false, (M_1_PI * M_1_PI), 7},
    {SIMPLE_ROOTS, 0, true, 1, 4.5},
    {SIMPLE_ROOTS, 1, true, M_PI, 6},
    {SIMPLE_ROOTS, -1, true, M_1_PI, 6},
};

/* Tries each small numerator or denominator with the other that suits it best. Returns the new `most`. */
static double try_fractions(double value, double spread, enum simple_family family,
                            const struct multiplier *times, double most, struct simple_number *simple)
{
    double ratio = (times->root ? value * value : value) / times->value;
    bool inverted = ratio < 1 && family >= SIMPLE_FRACTIONS;
    double large = inverted ? 1 / ratio : ratio;
    int last = family == SIMPLE_WHOLE ? 1 : family == SIMPLE_HALVES ? 2 : 20;
    for (int small = 1; small <= last && small * small * large <= LARGEST_PRODUCT; small++) {
        double other = MAX((double)(int)(small * large + 0.5), 1);
        double above = inverted ? small : other, below = inverted ? other : small;
        double near = times->root ? sqrt(above / below * times->value) : above / below * times->value;
        double miss = (near - value) / spread * (near - value) / spread / 2;
        bool better_as_decimal =
            times == MULTIPLIERS && above > 1 && (int)below % 5 == 0 && 1000 % (int)below == 0;
        if (!(times->cost + miss < most) || better_as_decimal)
            continue;
        double cost = times->cost + FRACTION_COST * log(above * below);
        if (cost + miss < most) {
            *simple = (struct simple_number){above, below, times->pi_power, times->root, near, cost};
            most = cost + miss;
        }
        if (cost >= most)
            break;
    }
    return most;
}

static double try_decimals(double value, double spread, double most, struct simple_number *simple)
{
    static const double TENS[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                  1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (!(DECIMAL_COST + M_LN10 < most && value > 1e-18 && value < 1e22))
        return most;
    int first = (int)floor(log10(value));
    for (int digits = 1; digits <= MOST_DIGITS; digits++) {
        int last = first + 1 - digits;
        double ten = TENS[abs(last)], near = last < 0 ? rint(value * ten) / ten : rint(value / ten) * ten;
        double cost = DECIMAL_COST + M_LN10 * digits,
               miss = (near - value) / spread * (near - value) / spread / 2;
        if (cost + miss < most) {
            *simple = (struct simple_number){near, 1, .value = near, .cost = cost, .decimal = true};
            most = cost + miss;
        }
    }
    return most;
}

bool simple_number_near(double value, double spread, enum simple_family family, double most,
                        struct simple_number *simple)
{
    double least = most;
    for (size_t k = 0; k < COUNT_OF(MULTIPLIERS); k++)
        if (MULTIPLIERS[k].family <= family && MULTIPLIERS[k].cost < least)
            least = try_fractions(fabs(value), spread, family, &MULTIPLIERS[k], least, simple);
    return (family >= SIMPLE_FRACTIONS ? try_decimals(fabs(value), spread, least, simple) : least) < most;
}

bool simple_number_exactly(double value, enum simple_family family, struct simple_number *simple)
{
    *simple = (struct simple_number){1, 1, .value = 1};
    return fabs(value) == 1 || simple_number_near(value, 1e-14 * fabs(value), family, 30, simple);
}
