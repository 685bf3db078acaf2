/*
 * The simple numbers are those that a person writes exactly: short decimals; and small fractions, times a
 * power of pi, and their square roots.
 */
#ifndef MOP_SYMREG_NORMAL_FORM_SIMPLE_NUMBERS_H
#define MOP_SYMREG_NORMAL_FORM_SIMPLE_NUMBERS_H

#include <stdbool.h>

/* The positive number (above / below) pi^pi_power, or its square root. */
struct simple_number {
    double above, below;
    int pi_power;
    bool root;
    double value;
    double cost;  /* of writing it down, in nats; 0 for the number 1 */
    bool decimal; /* `above` is all of it; these come with the fractions */
};

enum simple_family {
    SIMPLE_WHOLE,
    SIMPLE_HALVES,
    SIMPLE_FRACTIONS,
    SIMPLE_PI,
    SIMPLE_ROOTS
}; /* each has those before */

/*
 * The member of a family with the least cost + (its distance from |value| / spread)^2 / 2. False if there is
 * none for which that is below `most`.
 */
bool simple_number_near(double value, double spread, enum simple_family family, double most,
                        struct simple_number *simple);

/* The member that is |value| but for rounding, if there is one. */
bool simple_number_exactly(double value, enum simple_family family, struct simple_number *simple);

#endif
