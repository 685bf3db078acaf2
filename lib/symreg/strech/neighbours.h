/*
 * The trees of a space at one distance from a given tree, the centre. The distance is (4.17) of Kim's thesis,
 * and `fixing` is the fix level beta of its Section 4.4.2.
 */
#ifndef MOP_SYMREG_STRECH_NEIGHBOURS_H
#define MOP_SYMREG_STRECH_NEIGHBOURS_H

#include "symreg/regression/tree_space.h"

struct neighbourhood {
    const struct tree_space *space;
    uint32_t inputs;
    const struct numbered_tree *centre;
    unsigned fixing; /* a node with a descendant this many levels below it stays as it is */

    /* Returns whether to go on. A constant that stays keeps its value, and a new one is 1. */
    bool (*visit)(void *data, const struct formula *tree);
    void *data;
};

/* False if `visit` stopped it. */
bool neighbours_each(const struct neighbourhood *neighbourhood, unsigned distance);

#endif
