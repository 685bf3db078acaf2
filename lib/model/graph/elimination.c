#include "model/graph/elimination.h"

#include <math.h>

#include "model/graph/ordering.h"

enum { MOST_BAG_MEMBERS = 1 << 24 };

struct lists elimination_buckets(const uint32_t *steps, const struct lists *edges, size_t count)
{
    uint32_t *firsts = NEW(uint32_t, edges->ends.count);
    for (size_t e = 0; e < edges->ends.count; e++) {
        firsts[e] = NONE;
        EACH (vertex, lists_at(edges, e))
            firsts[e] = MIN(firsts[e], steps[*vertex]);
    }
    struct lists buckets = lists_group(firsts, edges->ends.count, count);
    free(firsts);
    return buckets;
}

struct eliminator {
    const struct lists *edges;
    struct elimination result;
    struct lists buckets;
    uint32_t *children, *siblings; /* by step: linked lists of steps, each plus 1 */
    uint32_t *marks;               /* by step: the last step whose bag it joined, plus 1 */
    index_list bag;                /* as steps */
};

static void gather(struct eliminator *work, uint32_t step, struct indices vertices)
{
    EACH (vertex, vertices) {
        uint32_t member = work->result.steps[*vertex];
        if (member >= step && work->marks[member] != step + 1)
            PUSH(work->bag, member);
        work->marks[member] = step + 1;
    }
}

/* A bag is made of the edges of its bucket and the separators of its children. */
static void add_bag(struct eliminator *work, uint32_t step, const uint32_t *sizes)
{
    struct elimination *result = &work->result;
    work->bag.count = 0;
    gather(work, step, (struct indices){&result->order[step], 1});
    EACH (edge, lists_at(&work->buckets, step))
        gather(work, step, lists_at(work->edges, *edge));
    for (uint32_t child = work->children[step]; child; child = work->siblings[child - 1])
        gather(work, step, lists_at(&result->bags, child - 1));
    indices_sort(&work->bag);

    double cost = 1;
    EACH (member, work->bag) {
        PUSH(result->bags.members, result->order[*member]);
        cost *= sizes[result->order[*member]];
    }
    lists_end(&result->bags);
    result->cost += cost;
    result->width = MAX(result->width, work->bag.count - 1);
    if (work->bag.count > 1) {
        work->siblings[step] = work->children[work->bag.items[1]];
        work->children[work->bag.items[1]] = step + 1;
    }
}

/* Takes over `order`. */
static struct elimination follow(uint32_t *order, const struct lists *edges, const uint32_t *sizes,
                                 size_t count, double most_cost)
{
    struct eliminator work = {edges,
                              {order, NEW(uint32_t, count)},
                              .children = NEW(uint32_t, count),
                              .siblings = NEW(uint32_t, count),
                              .marks = NEW(uint32_t, count)};
    struct elimination *result = &work.result;
    for (uint32_t step = 0; step < count; step++)
        result->steps[order[step]] = step;
    work.buckets = elimination_buckets(result->steps, edges, count);
    for (uint32_t step = 0; step < count; step++) {
        add_bag(&work, step, sizes);
        if (result->cost > most_cost || result->bags.members.count > MOST_BAG_MEMBERS + 16 * count) {
            result->cost = INFINITY;
            result->width = MAX(result->width, count - step - 1);
            break;
        }
    }
    lists_free(&work.buckets);
    free(work.children);
    free(work.siblings);
    free(work.marks);
    free(work.bag.items);
    return work.result;
}

struct elimination elimination_find(const struct lists *edges, const uint32_t *sizes, size_t count,
                                    double most_cost)
{
    struct elimination best =
        follow(order_by_fill(edges, sizes, count, most_cost), edges, sizes, count, most_cost);
    for (int swept = 0; swept < 2; swept++) {
        uint32_t *order = swept ? order_by_sweep(edges, count) : order_as_given(count);
        struct elimination other = follow(order, edges, sizes, count, fmin(most_cost, best.cost));
        bool better = other.cost < best.cost || (other.cost == best.cost && other.width < best.width);
        elimination_free(better ? &best : &other);
        best = better ? other : best;
    }
    return best;
}

void elimination_free(struct elimination *elimination)
{
    free(elimination->order);
    free(elimination->steps);
    lists_free(&elimination->bags);
}
