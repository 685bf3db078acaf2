#include "model/graph/hypergraph.h"

#include "base/union_find.h"

/* Union-find: returns each vertex's parent, and says whether some edge met a component twice. */
static uint32_t *join_edges(const struct lists *edges, size_t count, bool *cyclic)
{
    uint32_t *parents = union_find_new(count);
    *cyclic = false;
    for (size_t e = 0; e < edges->ends.count; e++) {
        struct indices edge = lists_at(edges, e);
        for (size_t i = 1; i < edge.count; i++) {
            uint32_t a = union_find_root(parents, edge.items[0]), b = union_find_root(parents, edge.items[i]);
            *cyclic = *cyclic || a == b;
            parents[MAX(a, b)] = MIN(a, b);
        }
    }
    return parents;
}

bool hypergraph_is_acyclic(const struct lists *edges, size_t count)
{
    bool cyclic = false;
    free(join_edges(edges, count, &cyclic));
    return !cyclic;
}

struct lists hypergraph_components(const struct lists *edges, size_t count)
{
    bool cyclic = false, *used = NEW(bool, count);
    uint32_t *parents = join_edges(edges, count, &cyclic), *numbers = NEW(uint32_t, count), found = 0;
    EACH (vertex, edges->members)
        used[*vertex] = true;
    for (uint32_t v = 0; v < count; v++)
        numbers[v] = !used[v] ? NONE : parents[v] == v ? found++ : numbers[parents[v]];
    struct lists components = lists_group(numbers, count, found);
    free(numbers);
    free(parents);
    free(used);
    return components;
}

/* A depth-first search of the graph whose nodes are the edges and then the vertices. */
struct visit {
    uint32_t parent;
    uint32_t time; /* from 1 */
    uint32_t low;  /* the earliest time that its subtree touches */
    uint32_t next; /* of its neighbours */
};

struct search {
    const struct lists *edges;
    struct lists stars; /* by vertex: its edges */
    struct visit *visits;
    index_list preorder;
};

static uint32_t next_neighbour(struct search *search, uint32_t node)
{
    uint32_t edge_count = (uint32_t)search->edges->ends.count, at = search->visits[node].next++;
    bool is_edge = node < edge_count;
    struct indices list =
        is_edge ? lists_at(search->edges, node) : lists_at(&search->stars, node - edge_count);
    return at == list.count ? NONE : list.items[at] + (is_edge ? edge_count : 0);
}

static void enter(struct search *search, uint32_t node, uint32_t parent)
{
    PUSH(search->preorder, node);
    uint32_t time = (uint32_t)search->preorder.count;
    search->visits[node] = (struct visit){parent, time, time, 0};
}

static void explore(struct search *search, uint32_t root)
{
    enter(search, root, NONE);
    for (uint32_t node = root; node != NONE;) {
        struct visit *visit = &search->visits[node];
        uint32_t neighbour = next_neighbour(search, node);
        if (neighbour == NONE) {
            node = visit->parent;
            if (node != NONE)
                search->visits[node].low = MIN(search->visits[node].low, visit->low);
        } else if (search->visits[neighbour].time) {
            visit->low = MIN(visit->low, search->visits[neighbour].time);
        } else {
            enter(search, neighbour, node);
            node = neighbour;
        }
    }
}

struct lists hypergraph_parts(const struct lists *edges, size_t count)
{
    size_t edge_count = edges->ends.count;
    struct search search = {edges, lists_transpose(edges, count), NEW(struct visit, edge_count + count)};
    for (uint32_t e = 0; e < edge_count; e++)
        if (!search.visits[e].time)
            explore(&search, e);

    uint32_t *numbers = NEW(uint32_t, edge_count + count), found = 0;
    EACH (node, search.preorder) {
        struct visit visit = search.visits[*node];
        bool cut =
            visit.parent == NONE || (*node < edge_count && visit.low >= search.visits[visit.parent].time);
        numbers[*node] = cut ? found++ : numbers[visit.parent];
    }
    struct lists parts = lists_group(numbers, edge_count, found);
    free(numbers);
    free(search.preorder.items);
    free(search.visits);
    lists_free(&search.stars);
    return parts;
}
