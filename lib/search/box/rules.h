/*
 * A rule is a side with a few small trees, such as "if a then b". A side with trees costs a pass over all
 * cells in every box, and memory to match. So where there are many rules, their trees leave the forest, and
 * each rule becomes the faces of their common completion (Lemma 5 of Kim's thesis), its cases.
 */
#ifndef MOP_SEARCH_BOX_RULES_H
#define MOP_SEARCH_BOX_RULES_H

#include "search/box/sides.h"
#include "search/packed/box.h"

/* The value of a case without linear terms: for a nogood, and for one that the model must decide. */
enum { CASE_FORBIDDEN = -1, CASE_UNDECIDED };

/* Threads share them. They are all zero where the rules have stayed in the forest. */
struct rules {
    struct forest cases; /* its leaves alone; the words of its subsets are in the problem's forest */
    index_list sides;    /* by case: the side of a rule with linear terms; else NONE */
};

/* A step of box_problem_build, which rewrites the sides and their forest. */
void rules_set_apart(struct box_problem *problem);
void rules_free(struct rules *rules);

#endif
