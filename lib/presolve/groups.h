/*
 * The groups of a model: its trees and partitions, joined wherever they share a variable, or a nonlinear term
 * needs them together.
 *
 * An output is settled if it is a function of such blocks alone. A term is tabular if it is nonlinear, and
 * has only settled outputs and at most two variables, each to the power 1. On a face of its group's common
 * refinement, it is a number times those variables. Blocks that have or test something computed, and the
 * rigid ones, are in no group.
 */
#ifndef MOP_PRESOLVE_GROUPS_H
#define MOP_PRESOLVE_GROUPS_H

#include "presolve/reduction.h"

struct tabular_term {
    uint32_t place, term;  /* the sum, as replace.h numbers them, and the term in it */
    uint32_t variables[2]; /* NONE for each that it lacks */
};

/* The lists are by group. A group has the number of one of its variables or outputs, so most are empty. */
struct groups {
    size_t count;
    VECTOR(struct tabular_term) terms;
    struct lists blocks, terms_of, outputs_of; /* the outputs are the settled ones that its terms need */
    uint32_t *owners; /* by variable: the group with all the blocks that test it, or NONE */
};

struct groups groups_find(struct presolver *presolver);
void groups_free(struct groups *groups);

#endif
