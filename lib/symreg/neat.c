#include "symreg/neat.h"

#include <math.h>
#include <stddef.h>

#include "base/memory.h"

/* A fraction p/q costs this many times log(p q). Above 1, the chances of all fractions have a finite sum. */
static const double FRACTION_COST = 2.2;
static const double LARGEST_PRODUCT = 2000;

static const struct multiplier {
    enum neat_family family;
    int pi_power;
    bool root;
    double value, cost;
} MULTIPLIERS[] = {
    {NEAT_WHOLE, 0, false, 1, 0},
    {NEAT_PI, 1, false, M_PI, 3},
    {NEAT_PI, -1, false, M_1_PI, 3},
    {NEAT_PI, 2, false, M_PI *M_PI, 5.5},
    {NEAT_PI, -2, false, M_1_PI *M_1_PI, 5.5},
    {NEAT_ROOTS, 0, true, 1, 4.5},
    {NEAT_ROOTS, 1, true, M_PI, 6},
    {NEAT_ROOTS, -1, true, M_1_PI, 6},
};

/* Tries each small numerator or denominator with the other that suits it best. Returns the new `most`. */
static double try_fractions(double value, double spread, enum neat_family family,
                            const struct multiplier *times, double most, struct neat *neat)
{
    double ratio = (times->root ? value * value : value) / times->value;
    bool inverted = ratio < 1 && family >= NEAT_FRACTIONS;
    double large = inverted ? 1 / ratio : ratio;
    int last = family == NEAT_WHOLE ? 1 : family == NEAT_HALVES ? 2 : 20;
    for (int small = 1; small <= last && small * small * large <= LARGEST_PRODUCT; small++) {
        double other = MAX((double)(int)(small * large + 0.5), 1);
        double above = inverted ? small : other, below = inverted ? other : small;
        double near = times->root ? sqrt(above / below * times->value) : above / below * times->value;
        double miss = (near - value) / spread * (near - value) / spread / 2;
        if (!(times->cost + miss < most))
            continue;
        double cost = times->cost + FRACTION_COST * log(above * below);
        if (cost + miss < most) {
            *neat = (struct neat){above, below, times->pi_power, times->root, near, cost};
            most = cost + miss;
        }
        if (cost >= most)
            break;
    }
    return most;
}

bool neat_near(double value, double spread, enum neat_family family, double most, struct neat *neat)
{
    double least = most;
    for (size_t k = 0; k < COUNT_OF(MULTIPLIERS); k++)
        if (MULTIPLIERS[k].family <= family && MULTIPLIERS[k].cost < least)
            least = try_fractions(fabs(value), spread, family, &MULTIPLIERS[k], least, neat);
    return least < most;
}

bool neat_exactly(double value, enum neat_family family, struct neat *neat)
{
    *neat = (struct neat){1, 1, .value = 1};
    return fabs(value) == 1 || neat_near(value, 1e-14 * fabs(value), family, 30, neat);
}
