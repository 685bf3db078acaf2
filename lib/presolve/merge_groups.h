/*
 * The blocks of a group (groups.h) become one partition, their common completion (Lemma 5 of Kim's thesis),
 * if that has few faces. Its hull is that of the whole group, which no formulation of the separate trees
 * gives.
 *
 * The group's tabular terms become values of the faces, so a sum of probabilities turns linear. A term with
 * one variable becomes a linear leaf. A variable that blocks test, and that otherwise only the objective
 * reads, is put at the better end of each face, if the sign of its slope there is known. The postsolve gives
 * it that value. So price times demand is a number on each face.
 *
 * The engines build such tables for themselves. So this runs for the filter, and for the nonlinear terms that
 * the chosen engine would refuse.
 */
#ifndef MOP_PRESOLVE_MERGE_GROUPS_H
#define MOP_PRESOLVE_MERGE_GROUPS_H

#include "presolve/reduction.h"

/* Counts the groups. */
size_t presolve_merge_groups(struct presolver *presolver);

#endif
