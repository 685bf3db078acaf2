#include "search/groups/vertices.h"

static void extend(struct polytope *polytope, size_t d, struct interval side)
{
    uint64_t lower = UINT64_C(1) << 2 * d, upper = lower << 1;
    for (size_t i = polytope->vertices.count; i-- > 0;) {
        struct vertex far = polytope->vertices.items[i];
        polytope->vertices.items[i].at[d] = side.lower;
        polytope->vertices.items[i].tight |= side.lower < side.upper ? lower : lower | upper;
        far.at[d] = side.upper;
        far.tight |= upper;
        if (side.lower < side.upper)
            PUSH(polytope->vertices, far);
    }
}

void polytope_set_box(struct polytope *polytope, const struct interval *sides, size_t dimensions)
{
    polytope->vertices.count = 0;
    polytope->dimensions = dimensions;
    polytope->faces = 2 * dimensions;
    PUSH(polytope->vertices, (struct vertex){0});
    for (size_t d = 0; d < dimensions; d++)
        extend(polytope, d, sides[d]);
}

/* The ends of an edge share one face less than there are dimensions. */
static void cut_edge(struct polytope *polytope, struct vertex inside, struct vertex outside)
{
    struct vertex crossing = {.tight = inside.tight & outside.tight};
    if ((size_t)__builtin_popcountll(crossing.tight) + 1 < polytope->dimensions)
        return;
    double share = inside.excess / (inside.excess - outside.excess);
    for (size_t d = 0; d < polytope->dimensions; d++)
        crossing.at[d] = inside.at[d] + share * (outside.at[d] - inside.at[d]);
    PUSH(polytope->vertices, crossing);
}

static void drop_outside(struct polytope *polytope)
{
    size_t kept = 0;
    EACH (vertex, polytope->vertices) {
        vertex->tight |= (uint64_t)(vertex->excess == 0) << polytope->faces;
        if (vertex->excess <= 0)
            polytope->vertices.items[kept++] = *vertex;
    }
    polytope->vertices.count = kept;
    polytope->faces++;
}

void polytope_cut(struct polytope *polytope, const double *normal, double limit)
{
    EACH (vertex, polytope->vertices) {
        vertex->excess = -limit;
        for (size_t d = 0; d < polytope->dimensions; d++)
            vertex->excess += normal[d] * vertex->at[d];
    }
    size_t count = polytope->vertices.count;
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; polytope->vertices.items[i].excess < 0 && j < count; j++)
            if (polytope->vertices.items[j].excess > 0)
                cut_edge(polytope, polytope->vertices.items[i], polytope->vertices.items[j]);
    drop_outside(polytope);
}
