/*
 * One node of the box search. It propagates the linear rows, bounds every side, and cuts the box by those
 * bounds. Then it closes the box, or solves it if all trees are constant there, or chooses a split. Sides
 * with products or links come last, after a second propagation, as they build on the bounds of the ties.
 */
#ifndef MOP_SEARCH_BOX_NODE_H
#define MOP_SEARCH_BOX_NODE_H

#include "search/box/bound_lagrangian.h"
#include "search/box/bound_nonlinear.h"
#include "search/box/problem.h"
#include "search/box/propagate_linear.h"
#include "search/fixed_leaves/leaf_problem.h"
#include "search/search.h"

extern const struct search_rules BOX_RULES;

/* A node waits in the queue as the words of its box. */
struct open_node box_open_node(const struct forest *forest, uint32_t *words, double bound);
size_t box_node_bytes(const struct forest *forest);

/* The working memory of one thread. It must stay where it is. */
struct box_node {
    const struct box_problem *problem;
    struct search *search;
    struct box box;
    struct bounder *bounders; /* by sum of the forest */
    index_list stack;         /* of live leaves; it starts with all of them */
    struct linear_propagator propagator;
    struct rule_propagator rules;
    struct lagrangian *lagrangians;     /* by sum; zeroed while they are not used */
    bool dual;                          /* those of the objective and the ties are */
    struct nonlinear_bounder nonlinear; /* zeroed without an auxiliary model */

    uint32_t *cells; /* by dimension: of the last point that was offered */
    double *point;
    bool improved; /* that point became an incumbent */
    bool watched;  /* the box holds the debug solution */
    size_t work;
    struct statistics statistics;
    size_t trail; /* its length when the last step ended */
};

struct branching {
    struct split split;
    double bounds[2]; /* by child */
};

void box_node_init(struct box_node *node, const struct box_problem *problem, const struct kernel *kernel,
                   struct search *search);
void box_node_free(struct box_node *node);

/*
 * Processes the node's box, for which `bound` and `lives`, one for each sum, hold. Updates the lives, with
 * their leaves from `top` on in the stack. Returns false if that has dealt with the box.
 */
bool box_node_process(struct box_node *node, struct live *lives, size_t top, double bound,
                      struct branching *branching);

#endif
