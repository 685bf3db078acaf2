/*
 * The pieces of a group: boxes on each of which all its units are constant, and which together hold all its
 * points. For trees of thresholds they are the faces of the common completion, Lemma 5 of Kim's thesis: the
 * intersections of one leaf from each tree.
 */
#ifndef MOP_SEARCH_GROUPS_PIECES_H
#define MOP_SEARCH_GROUPS_PIECES_H

#include "base/number.h"
#include "search/groups/decision_graph.h"

/* Starts zeroed. */
struct pieces {
    size_t count;
    run_list boxes;   /* piece by piece, a run for each dimension */
    number_list sums; /* likewise, for each output */
};

/* About how many pieces a box has, by Knuth's estimate from some random paths down to one. */
double pieces_estimate(const struct decision_graph *graph, const struct run *box);

/* Lists the pieces of a box. False if there are more than `most`, or the time runs out. */
bool pieces_list(struct pieces *pieces, const struct decision_graph *graph, const struct run *box,
                 size_t most, const struct context *context);

/* Leaves it zeroed. */
void pieces_free(struct pieces *pieces);

#endif
