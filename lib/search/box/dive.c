#include "search/box/dive.h"

void diver_init(struct diver *diver, const struct goals *goals, const struct kernel *kernel,
                struct pool *pool)
{
    *diver = (struct diver){0};
    judge_init(&diver->judge, goals, kernel, pool);
    EACH (sum, goals->forest.sums)
        PUSH(diver->lives,
             (struct live){sum->first_leaf, sum->leaf_count, sum->tree_count, sum->constant, sum->greatest});
}

void diver_free(struct diver *diver)
{
    judge_free(&diver->judge);
    free(diver->lives.items);
    free(diver->pending.items);
}

static size_t stack_top(const struct diver *diver, size_t lives)
{
    size_t top = diver->judge.box.forest->values.count;
    for (size_t s = 0; s < diver->judge.box.forest->sums.count; s++)
        top = MAX(top, diver->lives.items[lives + s].start + diver->lives.items[lives + s].count);
    return top;
}

static void visit(struct diver *diver, size_t parent, double bound)
{
    const struct forest *forest = diver->judge.box.forest;
    size_t lives = diver->lives.count = parent + forest->sums.count;
    for (size_t s = 0; s < forest->sums.count; s++)
        PUSH(diver->lives, diver->lives.items[parent + s]);
    struct verdict verdict;
    diver->nodes++;
    if (!judge_box(&diver->judge, diver->lives.items + lives, stack_top(diver, parent), bound, &verdict))
        return;

    /* The lists of live leaves are kept from level to level only while they are few enough. */
    if (stack_top(diver, lives) > MAX(8 * forest->values.count, 1U << 22))
        lives = parent;
    int first = verdict.bounds[1] > verdict.bounds[0];
    for (int i = 0, side = !first; i < 2; i++, side = !side)
        PUSH(diver->pending, (struct pending){verdict.split, side, verdict.bounds[side],
                                              diver->judge.box.trail.count, lives});
}

void dive_start(struct diver *diver, struct open_box box)
{
    box_assign(&diver->judge.box, box.words);
    visit(diver, 0, box.bound);
}

void dive_step(struct diver *diver)
{
    struct pending next = diver->pending.items[--diver->pending.count];
    diver->judge.improved = false;
    if (next.bound <= diver->judge.pool->cutoff)
        return;
    box_undo(&diver->judge.box, next.trail);
    box_take_side(&diver->judge.box, next.split, next.side);
    visit(diver, next.lives, next.bound);
}

void dive_share(struct diver *diver, size_t count)
{
    const struct box *box = &diver->judge.box;
    for (size_t i = 0; i < count; i++) {
        const struct pending *pending = &diver->pending.items[i];
        if (pending->bound <= diver->judge.pool->cutoff)
            continue;
        struct box copy = {box->forest, memory_copy(box->words, box->forest->box_size, sizeof *box->words)};
        for (size_t k = box->trail.count; k-- > pending->trail;)
            copy.words[box->trail.items[k].word] = box->trail.items[k].before;
        box_take_side(&copy, pending->split, pending->side);
        free(copy.trail.items);
        pool_put(diver->judge.pool, (struct open_box){pending->bound, copy.words});
    }
    diver->pending.count -= count;
    memmove(diver->pending.items, diver->pending.items + count,
            diver->pending.count * sizeof(struct pending));
}

double diver_root_gap(struct diver *diver)
{
    struct box whole;
    box_init(&whole, diver->judge.box.forest);
    dive_start(diver, (struct open_box){INFINITY, whole.words});
    box_free(&whole);
    double gap = 0;
    EACH (pending, diver->pending)
        gap = fmax(gap, pending->bound - diver->judge.pool->cutoff);
    diver->pending.count = 0;
    return gap;
}

enum { MOST_WARMINGS = 12 };

void diver_use_dual(struct diver *diver, const struct classing *classing)
{
    struct dual *dual = &diver->judge.dual;
    dual_free(dual);
    *dual = (struct dual){0};
    if (!classing)
        return;
    dual_init(dual, classing, diver->judge.bounders);
    size_t sums = diver->judge.box.forest->sums.count;
    double gap = INFINITY;
    for (int round = 0; round < MOST_WARMINGS; round++) {
        double before = gap;
        gap = diver_root_gap(diver);
        for (struct live *root = diver->lives.items; root < diver->lives.items + sums; root++)
            root->first_toll = root[sums].first_toll, root->end_toll = root[sums].end_toll,
            root->price = root[sums].price;
        if (!(gap < 0.99 * before))
            break;
    }
}
