/*
 * Orbital branching (Ostrowski and others), for copies of a model.
 *
 * Groups are in one orbit at a node if they could exchange their points: they have the same bounds, costs and
 * coefficients, and the same live entries but for a constant in each value. Of n such groups, either at least
 * k + 1 are above a threshold, or at least n - k are not, and it does not matter which. So each side of a
 * split holds for many of them at once.
 */
#ifndef MOP_SEARCH_PRICE_ORBIT_H
#define MOP_SEARCH_PRICE_ORBIT_H

#include "search/price/mixture.h"
#include "search/price/node.h"

/* The caller sets the first three members, and zeroes the rest. */
struct orbit {
    const struct mixture *mixture;
    const uint32_t *twins; /* by wide group: the first with the same trees */
    bool allowed;
    index_list sides[2]; /* the groups that each side of the last split holds for */
};

/* Whether exchanging points loses nothing that the task asks for. */
bool orbits_are_allowed(const struct task *task);

/* Puts the split's own group on both sides, and each other one of its orbit on the side where the LP has it.
 */
void orbit_divide(struct orbit *orbit, struct price_split split);

/* The same, without the other groups. */
void orbit_set_alone(struct orbit *orbit, struct price_split split);

void orbit_free(struct orbit *orbit);

#endif
