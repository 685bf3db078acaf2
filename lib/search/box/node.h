/* What the search makes of one box: it narrows it by all the goals, and then closes it or splits it. */
#ifndef MOP_SEARCH_BOX_NODE_H
#define MOP_SEARCH_BOX_NODE_H

#include "search/box/bound_lagrangian.h"
#include "search/box/propagate_linear.h"
#include "search/box/sides.h"
#include "search/node_queue.h"

/* The working memory of one thread. It must stay where it is. */
struct judge {
    const struct goals *goals;
    struct pool *pool;
    struct box box;
    struct bounder *bounders; /* by sum of the forest */
    index_list stack;         /* of live leaves; it starts with all of them */
    struct rows rows;
    struct dual dual; /* zeroed while it is not used */

    uint32_t *cells; /* by dimension: of the last point that was offered */
    double *point;
    bool improved; /* that point became an incumbent */
    bool watched;  /* the box holds the debug solution */
    size_t work;
};

struct verdict {
    struct split split;
    double bounds[2]; /* by side */
};

void judge_init(struct judge *judge, const struct goals *goals, const struct kernel *kernel,
                struct pool *pool);
void judge_free(struct judge *judge);

/*
 * Looks at the judge's box, for which `bound` and `lives`, one for each sum, hold. Updates the lives, with
 * their leaves from `top` on in the stack. Returns false if that has dealt with the box.
 */
bool judge_box(struct judge *judge, struct live *lives, size_t top, double bound, struct verdict *verdict);

/* Offers the pool a point of a program without linear terms or rows, given as a cell for each dimension. */
void judge_offer(struct judge *judge, const uint32_t *cells);

#endif
