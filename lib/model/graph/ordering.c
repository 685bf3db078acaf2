#include "model/graph/ordering.h"

#include <math.h>
#include <stdbool.h>

#include "base/hash_u64.h"
#include "base/heap.h"

uint32_t *order_as_given(size_t count)
{
    uint32_t *order = NEW(uint32_t, count);
    for (uint32_t v = 0; v < count; v++)
        order[v] = v;
    return order;
}

struct sweep {
    const struct lists *edges;
    struct lists stars;
    uint8_t *vertex_rounds, *edge_rounds; /* the last round that reached each */
};

/* Lists the component of `start`, and returns its size. */
static size_t sweep_from(struct sweep *sweep, uint32_t start, uint8_t round, uint32_t *queue)
{
    size_t count = 0;
    sweep->vertex_rounds[queue[count++] = start] = round;
    for (size_t at = 0; at < count; at++) {
        EACH (edge, lists_at(&sweep->stars, queue[at])) {
            if (sweep->edge_rounds[*edge] == round)
                continue;
            sweep->edge_rounds[*edge] = round;
            EACH (vertex, lists_at(sweep->edges, *edge))
                if (sweep->vertex_rounds[*vertex] != round)
                    sweep->vertex_rounds[queue[count++] = *vertex] = round;
        }
    }
    return count;
}

uint32_t *order_by_sweep(const struct lists *edges, size_t count)
{
    struct sweep sweep = {edges, lists_transpose(edges, count), NEW(uint8_t, count),
                          NEW(uint8_t, edges->ends.count)};
    uint32_t *queue = NEW(uint32_t, count), *order = NEW(uint32_t, count);
    size_t done = 0;
    for (uint32_t v = 0; v < count; v++) {
        if (sweep.vertex_rounds[v])
            continue;
        size_t size = sweep_from(&sweep, v, 1, queue);
        sweep_from(&sweep, queue[size - 1], 2, queue);
        while (size)
            order[done++] = queue[--size];
    }
    free(queue);
    free(sweep.edge_rounds);
    free(sweep.vertex_rounds);
    lists_free(&sweep.stars);
    return order;
}

/* Above this degree a vertex's neighbours are taken to have no links. */
enum { MOST_COUNTED_DEGREE = 32 };

struct vertex {
    index_list neighbours; /* some of which may be gone */
    uint32_t degree, version;
    bool gone;
};

struct graph {
    struct vertex *vertices;
    const uint32_t *sizes;
    struct hash_u64 links;
    binary_heap queue; /* of vertices, each with its version */
    double work;       /* what is left, in look-ups */
};

static uint64_t link_key(uint32_t a, uint32_t b)
{
    return key_of_pair(MIN(a, b), MAX(a, b));
}

static void link_all(struct graph *graph, struct indices clique)
{
    graph->work -= (double)clique.count * (double)clique.count / 2;
    for (size_t i = 0; i < clique.count && graph->work > 0; i++) {
        for (size_t j = 0; j < i; j++) {
            uint32_t a = clique.items[i], b = clique.items[j], fresh = (uint32_t)graph->links.count;
            if (hash_u64_add(&graph->links, link_key(a, b), fresh) != fresh)
                continue;
            PUSH(graph->vertices[a].neighbours, b);
            PUSH(graph->vertices[b].neighbours, a);
            graph->vertices[a].degree++, graph->vertices[b].degree++;
            graph->work -= 4; /* for its memory */
        }
    }
}

static struct indices neighbours_of(struct graph *graph, uint32_t v)
{
    index_list *neighbours = &graph->vertices[v].neighbours;
    size_t kept = 0;
    EACH (neighbour, *neighbours)
        if (!graph->vertices[*neighbour].gone)
            neighbours->items[kept++] = *neighbour;
    neighbours->count = kept;
    return INDICES_OF(*neighbours);
}

/* Ties go to the smaller bag. */
static void rank_vertex(struct graph *graph, uint32_t v)
{
    struct vertex *vertex = &graph->vertices[v];
    double fill = vertex->degree * (vertex->degree - 1.0) / 2, bits = log2(graph->sizes[v]);
    if (vertex->degree <= MOST_COUNTED_DEGREE) {
        struct indices around = neighbours_of(graph, v);
        graph->work -= fill;
        for (size_t i = 0; i < around.count; i++) {
            bits += log2(graph->sizes[around.items[i]]);
            for (size_t j = 0; j < i; j++)
                fill -= hash_u64_find(&graph->links, link_key(around.items[i], around.items[j])) != NONE;
        }
    }
    heap_push(&graph->queue, (struct heap_item){fill + round(bits) / 2048, v, ++vertex->version});
}

/* Returns the cost of its bag. Only the neighbours are ranked anew, though others may gain too. */
static double remove_vertex(struct graph *graph, uint32_t v)
{
    struct indices around = neighbours_of(graph, v);
    double cost = graph->sizes[v];
    graph->vertices[v].gone = true;
    link_all(graph, around);
    EACH (neighbour, around) {
        cost *= graph->sizes[*neighbour];
        graph->vertices[*neighbour].degree--;
        rank_vertex(graph, *neighbour);
    }
    return cost;
}

uint32_t *order_by_fill(const struct lists *edges, const uint32_t *sizes, size_t count, double most_cost)
{
    struct graph graph = {NEW(struct vertex, count), sizes, .work = 1e7 + 200 * (double)count};
    for (size_t e = 0; e < edges->ends.count; e++)
        link_all(&graph, lists_at(edges, e));
    for (uint32_t v = 0; v < count && graph.work > 0; v++)
        rank_vertex(&graph, v);

    uint32_t *order = NEW(uint32_t, count), done = 0;
    while (graph.queue.count && graph.work > 0) {
        struct heap_item next = heap_pop(&graph.queue);
        if (next.second != graph.vertices[next.first].version)
            continue;
        order[done++] = next.first;
        if (remove_vertex(&graph, next.first) > most_cost)
            break;
    }
    for (uint32_t v = 0; v < count; v++) {
        if (!graph.vertices[v].gone)
            order[done++] = v;
        free(graph.vertices[v].neighbours.items);
    }
    free(graph.queue.items);
    hash_u64_free(&graph.links);
    free(graph.vertices);
    return order;
}
