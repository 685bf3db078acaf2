#include "convex/completion.h"

#include "base/heap.h"
#include "convex/block_writer.h"
#include "convex/complete_by_tree.h"
#include "model/graph/ordering.h"

/* Finding out whether faces are nested compares all pairs. */
enum { MOST_NESTED_FACES = 4096 };

static bool complete_by_one_tree(struct completion *completion, const struct faces *faces,
                                 const index_list *sizes, size_t most)
{
    struct tree_completer completer = {completion, sizes, most};
    uint32_t *all = order_as_given(faces->list.count);
    bool ok = complete_by_tree(&completer, faces, (struct indices){all, faces->list.count}, NULL);
    free(all);
    tree_completer_free(&completer);
    return ok;
}

/* The faces, with each after those that hold it: it has more sides than they, or else fewer vertices. */
static binary_heap rank_by_size(const struct faces *faces)
{
    binary_heap order = {0};
    for (uint32_t f = 0; f < faces->list.count; f++) {
        size_t vertices = 0;
        EACH_SIDE (side, faces, &faces->list.items[f])
            vertices += cells_size(side_cells(faces, side));
        PUSH(order, (struct heap_item){faces->list.items[f].side_count, (uint32_t)(NONE - vertices), f});
    }
    SORT(order, heap_item_compare);
    return order;
}

/* Sets each face's parent to the least that holds it, or to their number. False if two faces cross. */
static bool find_parents(const struct faces *faces, uint32_t *parents)
{
    binary_heap order = rank_by_size(faces);
    bool nested = true;
    for (size_t i = 0; nested && i < order.count; i++) {
        uint32_t inner = order.items[i].second;
        parents[inner] = (uint32_t)order.count;
        for (size_t j = 0; nested && j < i; j++) {
            uint32_t outer = order.items[j].second;
            enum overlap overlap =
                face_overlap(faces, &faces->list.items[inner], faces, &faces->list.items[outer]);
            parents[inner] = overlap == OVERLAP_WITHIN ? outer : parents[inner];
            nested = overlap != OVERLAP_PART;
        }
    }
    free(order.items);
    return nested;
}

/*
 * Where any two faces are disjoint or one holds the other, none has to be cut: it is enough to fill the gaps
 * that each one's children leave in it. The result need not be a tree. This is Theorem 5.
 */
static bool complete_nested(struct completion *completion, const struct faces *faces, const index_list *sizes,
                            size_t most)
{
    uint32_t count = (uint32_t)faces->list.count, *parents = NEW(uint32_t, count);
    bool ok = find_parents(faces, parents);
    struct lists children = lists_group(parents, ok ? count : 0, count + 1);
    struct tree_completer completer = {completion, sizes, most, .gaps_only = true};
    for (uint32_t f = 0; ok && f <= count; f++) {
        completer.holding.count = 0;
        for (uint32_t outer = f; outer != count; outer = parents[outer])
            PUSH(completer.holding, faces->list.items[outer].source);
        ok = complete_by_tree(&completer, faces, lists_at(&children, f),
                              f < count ? &faces->list.items[f] : NULL);
    }
    tree_completer_free(&completer);
    lists_free(&children);
    free(parents);
    return ok;
}

bool completion_find(struct completion *completion, const struct faces *faces, const index_list *sizes,
                     size_t most)
{
    bool found = complete_by_one_tree(completion, faces, sizes, most);
    struct completion nested = {0};
    if (faces->list.count > 1 && faces->list.count <= MOST_NESTED_FACES &&
        complete_nested(&nested, faces, sizes, found ? completion->faces.list.count - 1 : most)) {
        completion_free(completion);
        *completion = nested;
        return true;
    }
    completion_free(&nested);
    if (!found)
        completion_free(completion);
    return found;
}

static void add_intersection(struct faces *meet, const struct faces *of_a, const struct face *a,
                             const struct faces *of_b, const struct face *b, run_list *common)
{
    const struct side *x = face_sides(of_a, a), *x_end = x + a->side_count;
    const struct side *y = face_sides(of_b, b), *y_end = y + b->side_count;
    faces_add(meet, NONE);
    while (x != x_end || y != y_end) {
        int order = x == x_end ? 1 : y == y_end ? -1 : COMPARE(x->variable, y->variable);
        common->count = 0;
        if (order)
            runs_copy(common, order < 0 ? side_cells(of_a, x) : side_cells(of_b, y));
        else
            runs_intersect(common, side_cells(of_a, x), side_cells(of_b, y));
        faces_add_side(meet, order <= 0 ? x->variable : y->variable, cells_of(common));
        x += order <= 0, y += order >= 0;
    }
}

bool completion_meet(struct completion *meet, const struct completion *a, const struct completion *b,
                     size_t most)
{
    run_list common = {0};
    for (size_t i = 0; i < a->faces.list.count && meet->faces.list.count <= most; i++) {
        for (size_t j = 0; j < b->faces.list.count; j++) {
            const struct face *x = &a->faces.list.items[i], *y = &b->faces.list.items[j];
            if (face_overlap(&a->faces, x, &b->faces, y) == OVERLAP_NONE)
                continue;
            add_intersection(&meet->faces, &a->faces, x, &b->faces, y, &common);
            EACH (holder, lists_at(&a->holders, i))
                PUSH(meet->holders.members, *holder);
            lists_add(&meet->holders, lists_at(&b->holders, j));
        }
    }
    free(common.items);
    bool fits = meet->faces.list.count <= most;
    if (!fits)
        completion_free(meet);
    return fits;
}

void completion_write(const struct completion *completion, struct rewriter *rewriter,
                      const struct multilinear_set *set)
{
    struct block_writer writer;
    block_writer_open(&writer, rewriter, set, BLOCK_PARTITION, INDICES_OF(completion->holders.members), NONE);
    for (size_t f = 0; f < completion->faces.list.count; f++) {
        block_writer_add_sides(&writer, &completion->faces, &completion->faces.list.items[f]);
        EACH (term, lists_at(&completion->holders, f))
            block_writer_add_term(&writer, *term);
        block_writer_end_face(&writer, NONE);
    }
    block_writer_close(&writer);
}

void completion_free(struct completion *completion)
{
    faces_free(&completion->faces);
    lists_free(&completion->holders);
}
