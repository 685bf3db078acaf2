#include "solve/dive.h"

#include "solve/branch.h"

void diver_init(struct diver *diver, struct pool *pool, const struct forest *forest,
                const struct kernel *kernel)
{
    *diver = (struct diver){pool, .point = NEW(uint32_t, forest->dimensions.count)};
    box_init(&diver->box, forest);
    bounder_init(&diver->bounder, kernel, &diver->box);
    for (uint32_t leaf = 0; leaf < forest->values.count; leaf++)
        PUSH(diver->stack, leaf);
}

void diver_free(struct diver *diver)
{
    bounder_free(&diver->bounder);
    box_free(&diver->box);
    free(diver->stack.items);
    free(diver->pending.items);
    free(diver->point);
}

bool forest_offer(const struct forest *forest, struct pool *pool, const uint32_t *point)
{
    double size = 0, score = forest_value(forest, point, &size);
    return pool_offer(pool, point, score, 0x1p-44 * size);
}

/* The lists of live leaves are kept from level to level only while they fit in this. */
static size_t most_stack(const struct forest *forest)
{
    return MAX(8 * forest->values.count, 1U << 22);
}

static void push_sides(struct diver *diver, struct split split, struct live live, double bound)
{
    double bounds[2];
    branch_bound_sides(&diver->bounder, split, bounds);
    int first = bounds[1] > bounds[0];
    for (int i = 0, side = !first; i < 2; i++, side = !side)
        PUSH(diver->pending,
             (struct pending){split, side, MIN(bounds[side], bound), diver->box.trail.count, live});
}

/* A box that has lost this many ends is bounded again before it is split. */
enum { MANY_CHANGES = 4 };

static void visit(struct diver *diver, struct live parent, double bound)
{
    struct box *box = &diver->box;
    struct live live = parent;
    struct split split;
    size_t start = parent.start + parent.count;
    RESERVE(diver->stack, start + parent.count);
    diver->nodes++;
    for (;;) {
        size_t trail = box->trail.count;
        diver->work += live.count + box->forest->box_size;
        if (!bound_box(&diver->bounder, diver->stack.items, &live, start, diver->pool->cutoff))
            return;
        bound = MIN(bound, diver->bounder.bound);
        if (!live.trees) {
            box_pick_point(box, diver->point);
            diver->improved = forest_offer(box->forest, diver->pool, diver->point);
            return;
        }
        if (box->trail.count - trail >= MANY_CHANGES)
            continue;
        if (branch_choose(&diver->bounder, &split))
            break;
        if (box->trail.count == trail) {
            split = box_split_at_leaf(box, diver->stack.items[start]);
            break;
        }
    }
    push_sides(diver, split, start + live.count <= most_stack(box->forest) ? live : parent, bound);
}

void dive_start(struct diver *diver, struct open_box box)
{
    const struct forest *forest = diver->box.forest;
    box_assign(&diver->box, box.words);
    diver->improved = false;
    visit(diver, (struct live){0, forest->values.count, forest->tree_count, forest->constant}, box.bound);
}

void dive_step(struct diver *diver)
{
    struct pending next = diver->pending.items[--diver->pending.count];
    diver->improved = false;
    if (next.bound <= diver->pool->cutoff)
        return;
    box_undo(&diver->box, next.trail);
    box_take_side(&diver->box, next.split, next.side);
    visit(diver, next.live, next.bound);
}

void dive_share(struct diver *diver, size_t count)
{
    const struct box *box = &diver->box;
    for (size_t i = 0; i < count; i++) {
        const struct pending *pending = &diver->pending.items[i];
        if (pending->bound <= diver->pool->cutoff)
            continue;
        struct box copy = {box->forest, memory_copy(box->words, box->forest->box_size, sizeof *box->words)};
        for (size_t k = box->trail.count; k-- > pending->trail;)
            copy.words[box->trail.items[k].word] = box->trail.items[k].before;
        box_take_side(&copy, pending->split, pending->side);
        free(copy.trail.items);
        pool_put(diver->pool, (struct open_box){pending->bound, copy.words});
    }
    diver->pending.count -= count;
    memmove(diver->pending.items, diver->pending.items + count,
            diver->pending.count * sizeof(struct pending));
}

double dive_bound(const struct diver *diver)
{
    double bound = -INFINITY;
    EACH (pending, diver->pending)
        bound = fmax(bound, pending->bound);
    return bound;
}
