/*
 * Aggregation of rules for the box search. A rule is a side with a few small trees and no linear terms, such
 * as "if a then b". Each side costs a pass over all cells in every box, and memory to match. So where there
 * are many rules, each becomes the common completion of its trees (Lemma 5 of Kim's thesis), with leaves of 0
 * where it holds and -1 where it fails, and one side asks that the sum of those is 0.
 */
#ifndef MOP_SEARCH_BOX_RULE_AGGREGATION_H
#define MOP_SEARCH_BOX_RULE_AGGREGATION_H

#include "search/box/problem.h"

/* Rewrites the sides and their forest. The side that is left bears the row of the first rule. */
void aggregate_rules(struct box_problem *problem);

#endif
