/*
 * Rules (rules.h) as propagation. A case in which the rule fails is a nogood, and unit propagation cuts from
 * a box the last side that keeps it out of one. The search splits on a rule only once all other trees are
 * constant, and only if the box's point breaks it. A rule with linear terms stays a side, to which its best
 * case in the box is added. It is split on unless it holds in its worst.
 */
#ifndef MOP_SEARCH_BOX_PROPAGATE_RULES_H
#define MOP_SEARCH_BOX_PROPAGATE_RULES_H

#include "search/box/rules.h"

/* The most that the trees of a rule with linear terms can add in a box, with the benefit of the rounding. */
double rules_most(const struct rules *rules, const struct row_side *side, const struct box *box);

/* The cases that meet some box, and so all that can meet a box within it. */
struct live_cases {
    uint32_t *words; /* of that box */
    size_t start, count;
};

/* The working memory of one thread. */
struct rule_propagator {
    const struct box_problem *problem;
    struct box *box;
    const struct interval *bounds;    /* by variable: within the box, where linear terms read it */
    VECTOR(struct live_cases) levels; /* each box is within the one before, and has far fewer cases */
    index_list stack;

    size_t nodes, *conflicts; /* by set dimension: the boxes that a case with a side on it has closed */
    uint32_t busiest;         /* the dimension with the most */
};

void rule_propagator_init(struct rule_propagator *propagator, const struct box_problem *problem,
                          struct box *box, const struct interval *bounds);
void rule_propagator_free(struct rule_propagator *propagator);

/* Cuts from the box what the rules forbid. False if nothing is left. Adds to `*work`. */
bool propagate_rules(struct rule_propagator *propagator, size_t *work);

/*
 * Rules by category cut nothing from the numbers while several categories are left, and no tree may ever part
 * those. So this finds a split of a set on which conflicts are frequent. Call it once for each node.
 */
bool rules_split_early(struct rule_propagator *propagator, struct split *split);

/* These find a split, if one is needed before the box can be taken as one on which all trees are constant:
 * for the rules with linear terms, before the LP; and for the others, at the LP's point. For an unbounded LP,
 * give NULL. Each looks only at cases that lie partly in the box, and leaves the rest to the check on the
 * model.
 */
bool rules_split_for_terms(struct rule_propagator *propagator, struct split *split);
bool rules_split_at_point(struct rule_propagator *propagator, const double *point, struct split *split);

#endif
