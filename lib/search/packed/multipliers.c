#include "search/packed/multipliers.h"

void multipliers_init(struct multipliers *multipliers, const struct cell_classes *classes,
                      const struct box *box)
{
    const struct forest *forest = box->forest;
    size_t most_cells = 0;
    *multipliers = (struct multipliers){.axes = NEW(struct multiplier_axis, forest->ordered),
                                        .by_class = NEW(double, classes->starts.count),
                                        .marginals = NEW(double, classes->starts.count),
                                        .scores = NEW(double, forest->values.count)};
    leaf_index_init(&multipliers->index, classes, box);
    for (size_t d = 0; d < forest->ordered; d++) {
        size_t cells = forest->dimensions.items[d].cells;
        multipliers->axes[d] = (struct multiplier_axis){NEW(double, cells), NEW(double, cells)};
        most_cells = MAX(most_cells, cells);
    }
    multipliers->profile = NEW(double, most_cells);
    multipliers->rising = NEW(double, most_cells);
    multipliers->falling = NEW(double, most_cells);
}

void multipliers_free(struct multipliers *multipliers)
{
    for (size_t d = 0; d < multipliers->index.box->forest->ordered; d++) {
        free(multipliers->axes[d].unary);
        free(multipliers->axes[d].bounds);
    }
    leaf_index_free(&multipliers->index);
    void *blocks[] = {multipliers->axes,   multipliers->by_class, multipliers->marginals,
                      multipliers->scores, multipliers->profile,  multipliers->rising,
                      multipliers->falling};
    for (size_t i = 0; i < COUNT_OF(blocks); i++)
        free(blocks[i]);
}

static double least_multiplier(const double *lambda, struct projected_side side)
{
    double least = lambda[side.first];
    for (uint32_t k = side.first + 1U; k <= side.last; k++)
        least = MIN(least, lambda[k]);
    return least;
}

/* Adds a projection's values by class to the steps of the profile. */
static void add_steps(const struct multipliers *multipliers, const struct index_axis *axis,
                      const struct projection *projection, const double *values)
{
    const uint32_t *starts = multipliers->index.classes->starts.items + projection->first_class;
    multipliers->profile[axis->run.first] += values[0];
    for (uint32_t k = 1; k < projection->class_count; k++)
        multipliers->profile[starts[k]] += values[k] - values[k - 1];
}

static void clear_profile(const struct multipliers *multipliers, struct run run)
{
    memset(multipliers->profile + run.first, 0, (run.last - run.first + 1) * sizeof(double));
}

/* Turns the steps and the dimension's unary term into the profile, and returns its peak. */
static double add_up_profile(const struct multipliers *multipliers, uint32_t d)
{
    struct run run = multipliers->index.axes[d].run;
    double sum = 0, peak = -INFINITY;
    for (uint32_t cell = run.first; cell <= run.last; cell++) {
        sum += multipliers->profile[cell];
        multipliers->profile[cell] = sum + multipliers->axes[d].unary[cell];
        multipliers->rising[cell] = peak = MAX(peak, multipliers->profile[cell]);
    }
    return peak;
}

/* A leaf with no side is charged nothing, so the least of each projection is taken off. */
static void apply_axis(struct multipliers *multipliers, uint32_t d)
{
    const struct index_axis *axis = &multipliers->index.axes[d];
    const struct projected_side *side = axis->sides.items;
    EACH (projection, axis->projections) {
        double *lambda = multipliers->by_class + projection->first_class;
        double least =
            least_multiplier(lambda, (struct projected_side){0, 0, (uint16_t)(projection->class_count - 1)});
        for (uint32_t k = 0; k < projection->class_count; k++)
            projection->active |= (lambda[k] -= least) > 0;
        for (; projection->active && side < axis->sides.items + projection->end; side++)
            multipliers->scores[side->leaf] -= least_multiplier(lambda, *side);
        side = axis->sides.items + projection->end;
    }
    multipliers->axes[d].best_cell = 0;
}

void multipliers_recount(struct multipliers *multipliers)
{
    for (uint32_t d = 0; d < multipliers->index.box->forest->ordered; d++) {
        const struct index_axis *axis = &multipliers->index.axes[d];
        clear_profile(multipliers, axis->run);
        EACH (projection, axis->projections)
            if (projection->active)
                add_steps(multipliers, axis, projection, multipliers->by_class + projection->first_class);
        multipliers->bound -= multipliers->axes[d].best_cell;
        multipliers->bound += multipliers->axes[d].best_cell = add_up_profile(multipliers, d);
    }
}

void multipliers_apply(struct multipliers *multipliers, const uint32_t *leaves, size_t count)
{
    const struct forest *forest = multipliers->index.box->forest;
    leaf_index_load(&multipliers->index, leaves, count);
    for (size_t i = 0; i < count; i++)
        multipliers->scores[i] = forest->values.items[leaves[i]];
    for (uint32_t d = 0; d < forest->ordered; d++)
        apply_axis(multipliers, d);
    multipliers_recount(multipliers);
    EACH (tree, multipliers->index.trees) {
        for (uint32_t i = tree->first; i < tree->end; i++)
            tree->best = multipliers->scores[i] > multipliers->scores[tree->best] ? i : tree->best;
        multipliers->bound += multipliers->scores[tree->best];
    }
}

/* The best of a tree's leaves that are not among the sides, which are in the same order. */
static uint32_t find_rest(const struct multipliers *multipliers, const struct indexed_tree *tree,
                          const struct projected_side *side, const struct projected_side *end)
{
    uint32_t best = NONE, leaf = tree->first;
    double most = -INFINITY;
    for (bool more = (size_t)(end - side) < tree->end - tree->first; more; leaf++, side++) {
        more = side < end;
        for (uint32_t stop = more ? side->leaf : tree->end; leaf < stop; leaf++)
            if (multipliers->scores[leaf] > most)
                most = multipliers->scores[best = leaf];
    }
    return best;
}

/*
 * Takes a projection's multipliers off its leaves. If the tree then depends on this dimension, adds its best
 * score in each class to the profile and leaves it marked as active.
 */
static void collect(struct multipliers *multipliers, const struct index_axis *axis,
                    struct projection *projection, const struct projected_side *start, double gap)
{
    const struct projected_side *end = axis->sides.items + projection->end;
    struct indexed_tree *tree = &multipliers->index.trees.items[projection->tree];
    double *lambda = multipliers->by_class + projection->first_class,
           *marginals = multipliers->marginals + projection->first_class;
    double *scores = multipliers->scores, before = scores[tree->best], most = -INFINITY;
    bool has_best = false;
    for (const struct projected_side *side = start; side < end; side++) {
        if (projection->active)
            scores[side->leaf] += least_multiplier(lambda, *side);
        most = MAX(most, scores[side->leaf]);
        has_best |= side->leaf == tree->best;
    }
    projection->rest_leaf = has_best ? find_rest(multipliers, tree, start, end) : tree->best;
    double rest = projection->rest_leaf == NONE ? -INFINITY : scores[projection->rest_leaf];
    if (most < rest - 1e-9 * gap) {
        for (uint32_t k = 0; projection->active && k < projection->class_count; k++)
            lambda[k] = 0;
        projection->active = false;
        tree->best = projection->rest_leaf;
        multipliers->bound += rest - before;
        return;
    }
    /* Where the tree has no live leaf, it is enough that the cells come out dead. */
    double floor = MAX(rest, most - 2 * gap);
    for (uint32_t k = 0; k < projection->class_count; k++)
        marginals[k] = floor;
    for (const struct projected_side *side = start; side < end; side++)
        for (uint32_t k = side->first; k <= side->last; k++)
            marginals[k] = MAX(marginals[k], scores[side->leaf]);
    add_steps(multipliers, axis, projection, marginals);
    projection->active = true;
    multipliers->bound -= before;
}

/*
 * Sets the multipliers that make the tree's best score in each class its share of the profile's peak there,
 * but for a constant, which it returns.
 */
static double distribute(struct multipliers *multipliers, const struct index_axis *axis,
                         const struct projection *projection, const struct projected_side *side, double share)
{
    const uint32_t *starts = multipliers->index.classes->starts.items + projection->first_class;
    double *lambda = multipliers->by_class + projection->first_class, least = INFINITY;
    for (uint32_t k = 0, last = projection->class_count - 1; k <= last; k++) {
        double peak = MIN(multipliers->falling[k ? starts[k] : axis->run.first],
                          multipliers->rising[k < last ? starts[k + 1] - 1 : axis->run.last]);
        lambda[k] = multipliers->marginals[projection->first_class + k] - share * peak;
        least = MIN(least, lambda[k]);
    }
    for (uint32_t k = 0; k < projection->class_count; k++)
        lambda[k] -= least;
    uint32_t best = projection->rest_leaf;
    double most = best == NONE ? -INFINITY : multipliers->scores[best];
    for (; side < axis->sides.items + projection->end; side++) {
        double score = multipliers->scores[side->leaf] -= least_multiplier(lambda, *side);
        best = score > most ? side->leaf : best;
        most = MAX(most, score);
    }
    multipliers->index.trees.items[projection->tree].best = best;
    multipliers->bound += most;
    return least;
}

void multipliers_update(struct multipliers *multipliers, uint32_t dimension, double gap)
{
    const struct index_axis *axis = &multipliers->index.axes[dimension];
    struct multiplier_axis *own = &multipliers->axes[dimension];
    clear_profile(multipliers, axis->run);
    double involved = 0;
    const struct projected_side *side = axis->sides.items;
    EACH (projection, axis->projections) {
        collect(multipliers, axis, projection, side, gap);
        involved += projection->active;
        side = axis->sides.items + projection->end;
    }
    multipliers->bound -= own->best_cell;
    add_up_profile(multipliers, dimension);
    double peak = -INFINITY;
    for (uint32_t cell = axis->run.last + 1; cell-- > axis->run.first;) {
        multipliers->falling[cell] = peak = MAX(peak, multipliers->profile[cell]);
        own->bounds[cell] = multipliers->bound + multipliers->profile[cell];
    }
    own->best_cell = involved > 0 ? 0 : peak;
    side = axis->sides.items;
    EACH (projection, axis->projections) {
        if (projection->active)
            own->best_cell -= distribute(multipliers, axis, projection, side, 1 / involved);
        side = axis->sides.items + projection->end;
    }
    multipliers->bound += own->best_cell;
}

void multipliers_take(struct multipliers *multipliers, entry_list *list)
{
    for (size_t d = 0; d < multipliers->index.box->forest->ordered; d++) {
        EACH (projection, multipliers->index.axes[d].projections) {
            uint32_t end = projection->first_class + (projection->active ? projection->class_count : 0);
            for (uint32_t k = projection->first_class; k < end; k++) {
                INVARIANT(multipliers->by_class[k] >= 0);
                if (multipliers->by_class[k] > 0)
                    PUSH(*list, (struct entry){k, multipliers->by_class[k]});
                multipliers->by_class[k] = 0;
            }
        }
    }
}
