/* Depth-first search of one box, by one thread. */
#ifndef MOP_SOLVE_DIVE_H
#define MOP_SOLVE_DIVE_H

#include "solve/bound.h"
#include "solve/pool.h"

/* One side of a split, not yet looked at. */
struct pending {
    struct split split;
    int side;
    double bound;
    size_t trail; /* the length of the box's trail before the split */
    struct live live;
};

struct diver {
    struct pool *pool;
    struct box box;
    struct bounder bounder;
    VECTOR(uint32_t) stack; /* of live leaves */
    VECTOR(struct pending) pending;
    uint32_t *point;
    bool improved; /* `point` has become the incumbent */
    size_t nodes, work;
};

/* The diver must stay where it is. */
void diver_init(struct diver *diver, struct pool *pool, const struct forest *forest,
                const struct kernel *kernel);
void diver_free(struct diver *diver);

/* Begins on a box. */
void dive_start(struct diver *diver, struct open_box box);

/* Looks at the next pending box. */
void dive_step(struct diver *diver);

/* Gives the `count` largest pending boxes to the pool. */
void dive_share(struct diver *diver, size_t count);

/* The greatest bound of the pending boxes. */
double dive_bound(const struct diver *diver);

/* Scores a point exactly, and offers it to the pool. */
bool forest_offer(const struct forest *forest, struct pool *pool, const uint32_t *point);

#endif
