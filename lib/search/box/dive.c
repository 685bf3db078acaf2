#include "search/box/dive.h"

void diver_init(struct diver *diver, const struct box_problem *problem, const struct kernel *kernel,
                struct search *search)
{
    *diver = (struct diver){0};
    box_node_init(&diver->node, problem, kernel, search);
    EACH (sum, problem->forest.sums)
        PUSH(diver->lives,
             (struct live){sum->first_leaf, sum->leaf_count, sum->tree_count, sum->constant, sum->greatest});
}

void diver_free(struct diver *diver)
{
    box_node_free(&diver->node);
    free(diver->lives.items);
    free(diver->pending.items);
}

static size_t stack_top(const struct diver *diver, size_t lives)
{
    size_t top = diver->node.box.forest->values.count;
    for (size_t s = 0; s < diver->node.box.forest->sums.count; s++)
        top = MAX(top, diver->lives.items[lives + s].start + diver->lives.items[lives + s].count);
    return top;
}

static void visit(struct diver *diver, size_t parent, double bound)
{
    const struct forest *forest = diver->node.box.forest;
    size_t lives = diver->lives.count = parent + forest->sums.count;
    for (size_t s = 0; s < forest->sums.count; s++)
        PUSH(diver->lives, diver->lives.items[parent + s]);
    struct branching branching;
    diver->nodes++;
    if (!box_node_process(&diver->node, diver->lives.items + lives, stack_top(diver, parent), bound,
                          &branching))
        return;

    /* The lists of live leaves are kept from level to level only while they are few enough. */
    if (stack_top(diver, lives) > MAX(8 * forest->values.count, 1U << 22))
        lives = parent;
    INVARIANT(branching.bounds[0] <= bound && branching.bounds[1] <= bound);
    int first = branching.bounds[1] > branching.bounds[0];
    for (int i = 0, child = !first; i < 2; i++, child = !child)
        PUSH(diver->pending, (struct pending){branching.split, child, branching.bounds[child],
                                              diver->node.box.trail.count, lives});
}

void dive_start(struct diver *diver, struct open_node box)
{
    box_assign(&diver->node.box, box.data);
    visit(diver, 0, box.bound);
}

void dive_step(struct diver *diver)
{
    struct pending next = diver->pending.items[--diver->pending.count];
    diver->node.improved = false;
    if (next.bound <= diver->node.search->cutoff) {
        diver->node.statistics.steps[STEP_BOX_BRANCHING].closed++;
        return;
    }
    box_undo(&diver->node.box, next.trail);
    box_enter_child(&diver->node.box, next.split, next.child);
    visit(diver, next.lives, next.bound);
}

void dive_share(struct diver *diver, size_t count)
{
    const struct box *box = &diver->node.box;
    for (size_t i = 0; i < count; i++) {
        const struct pending *pending = &diver->pending.items[i];
        if (pending->bound <= diver->node.search->cutoff)
            continue;
        struct box copy = {box->forest, box_copy_words(box)};
        for (size_t k = box->trail.count; k-- > pending->trail;)
            copy.words[box->trail.items[k].word] = box->trail.items[k].before;
        box_enter_child(&copy, pending->split, pending->child);
        free(copy.trail.items);
        node_queue_put(&diver->node.search->queue, box_open_node(box->forest, copy.words, pending->bound));
    }
    diver->pending.count -= count;
    memmove(diver->pending.items, diver->pending.items + count,
            diver->pending.count * sizeof(struct pending));
}

double diver_root_gap(struct diver *diver)
{
    struct box whole;
    box_init(&whole, diver->node.box.forest);
    dive_start(diver, (struct open_node){INFINITY, whole.words});
    box_free(&whole);
    double gap = 0;
    EACH (pending, diver->pending)
        gap = fmax(gap, pending->bound - diver->node.search->cutoff);
    diver->pending.count = 0;
    return gap;
}

void diver_use_lagrangian(struct diver *diver, const struct cell_classes *classes)
{
    struct box_node *node = &diver->node;
    node->dual = classes;
    EACH (side, node->problem->sides) {
        if (side->sum == NONE || (side->row != NONE && side->kind != SIDE_TIE))
            continue;
        lagrangian_free(&node->lagrangians[side->sum]);
        node->lagrangians[side->sum] = (struct lagrangian){0};
        if (classes)
            lagrangian_init(&node->lagrangians[side->sum], classes, node->bounders, side->sum);
    }
    if (!classes)
        return;
    size_t sums = diver->node.box.forest->sums.count;
    double gap = INFINITY;
    for (size_t round = 0; round < diver->node.problem->tuning->lagrangian_root_rounds; round++) {
        double before = gap;
        gap = diver_root_gap(diver);
        for (struct live *root = diver->lives.items; root < diver->lives.items + sums; root++)
            root->first_multiplier = root[sums].first_multiplier,
            root->end_multiplier = root[sums].end_multiplier, root->price = root[sums].price;
        if (!(gap < 0.99 * before))
            break;
    }
}
