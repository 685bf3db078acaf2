/* What a group's auxiliary variables and local rows come to in one of its pieces. */
#ifndef MOP_SEARCH_GROUPS_PIECE_VALUES_H
#define MOP_SEARCH_GROUPS_PIECE_VALUES_H

#include "search/groups/grouping.h"
#include "search/groups/vertices.h"

/* The working memory of one thread. The caller sets the group's tested and held variables, and its sums. */
struct piece_values {
    const struct grouping *grouping;
    const struct lists *by_output; /* the blocks */
    double *point;                 /* by variable */
    double *sums, *margins;        /* by output; the second is scratch */
};

void piece_values_init(struct piece_values *values, const struct grouping *grouping,
                       const struct lists *by_output);
void piece_values_free(struct piece_values *values);

/* Sets the group's computed variables: those that are settled, or the others. */
void piece_values_compute(struct piece_values *values, const struct group *group, bool settled);

/*
 * Cuts a polytope in these variables by the group's local rows, which are widened so that rounding loses no
 * point. A row without such variables keeps all of it or nothing.
 */
void piece_values_cut(const struct piece_values *values, const struct group *group,
                      const index_list *variables, struct polytope *polytope);

#endif
