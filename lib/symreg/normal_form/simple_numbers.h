/* The numbers that a person writes exactly: short decimals; and small fractions, times a power of pi, and
 * their square roots. */
#ifndef MOP_SYMREG_NORMAL_FORM_SIMPLE_NUMBERS_H
#define MOP_SYMREG_NORMAL_FORM_SIMPLE_NUMBERS_H

#include <stdbool.h>

/* The positive number (above / below) pi^pi_power, or its square root. */
struct neat {
    double above, below;
    int pi_power;
    bool root;
    double value;
    double cost;  /* of writing it down, in nats; 0 for the number 1 */
    bool decimal; /* `above` is all of it; these come with the fractions */
};

enum neat_family { NEAT_WHOLE, NEAT_HALVES, NEAT_FRACTIONS, NEAT_PI, NEAT_ROOTS }; /* each has those before */

/*
 * The member of a family with the least cost + (its distance from |value| / spread)^2 / 2.
 * False if there is none for which that is below `most`.
 */
bool neat_near(double value, double spread, enum neat_family family, double most, struct neat *neat);

/* The member that is |value| but for rounding, if there is one. */
bool neat_exactly(double value, enum neat_family family, struct neat *neat);

#endif
