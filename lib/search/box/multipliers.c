#include "search/box/multipliers.h"

void tolls_init(struct tolls *tolls, const struct classing *classing, const struct box *box)
{
    const struct forest *forest = box->forest;
    size_t most_cells = 0;
    *tolls = (struct tolls){.axes = NEW(struct toll_axis, forest->ordered),
                            .by_class = NEW(double, classing->starts.count),
                            .marginals = NEW(double, classing->starts.count),
                            .scores = NEW(double, forest->sums.items[0].leaf_count)};
    strands_init(&tolls->strands, classing, box);
    for (size_t d = 0; d < forest->ordered; d++) {
        size_t cells = forest->dimensions.items[d].cells;
        tolls->axes[d] = (struct toll_axis){NEW(double, cells), NEW(double, cells)};
        most_cells = MAX(most_cells, cells);
    }
    tolls->profile = NEW(double, most_cells);
    tolls->rising = NEW(double, most_cells);
    tolls->falling = NEW(double, most_cells);
}

void tolls_free(struct tolls *tolls)
{
    for (size_t d = 0; d < tolls->strands.box->forest->ordered; d++) {
        free(tolls->axes[d].own);
        free(tolls->axes[d].bounds);
    }
    strands_free(&tolls->strands);
    void *blocks[] = {tolls->axes,    tolls->by_class, tolls->marginals, tolls->scores,
                      tolls->profile, tolls->rising,   tolls->falling};
    for (size_t i = 0; i < COUNT_OF(blocks); i++)
        free(blocks[i]);
}

static double least_toll(const double *due, struct strand_side side)
{
    double least = due[side.first];
    for (uint32_t k = side.first + 1U; k <= side.last; k++)
        least = MIN(least, due[k]);
    return least;
}

/* Adds a strand's values by class to the steps of the profile. */
static void add_steps(const struct tolls *tolls, const struct strand_axis *axis, const struct strand *strand,
                      const double *values)
{
    const uint32_t *starts = tolls->strands.classing->starts.items + strand->first_class;
    tolls->profile[axis->run.first] += values[0];
    for (uint32_t k = 1; k < strand->class_count; k++)
        tolls->profile[starts[k]] += values[k] - values[k - 1];
}

static void clear_profile(const struct tolls *tolls, struct run run)
{
    memset(tolls->profile + run.first, 0, (run.last - run.first + 1) * sizeof(double));
}

/* Turns the steps and the dimension's own income into the profile, and returns its peak. */
static double add_up_profile(const struct tolls *tolls, uint32_t d)
{
    struct run run = tolls->strands.axes[d].run;
    double sum = 0, peak = -INFINITY;
    for (uint32_t cell = run.first; cell <= run.last; cell++) {
        sum += tolls->profile[cell];
        tolls->profile[cell] = sum + tolls->axes[d].own[cell];
        tolls->rising[cell] = peak = MAX(peak, tolls->profile[cell]);
    }
    return peak;
}

/* A leaf with no side pays no toll, so the least of each strand is taken off. */
static void charge_axis(struct tolls *tolls, uint32_t d)
{
    const struct strand_axis *axis = &tolls->strands.axes[d];
    const struct strand_side *side = axis->sides.items;
    EACH (strand, axis->strands) {
        double *due = tolls->by_class + strand->first_class;
        double least = least_toll(due, (struct strand_side){0, 0, (uint16_t)(strand->class_count - 1)});
        for (uint32_t k = 0; k < strand->class_count; k++)
            strand->tolled |= (due[k] -= least) > 0;
        for (; strand->tolled && side < axis->sides.items + strand->end; side++)
            tolls->scores[side->leaf] -= least_toll(due, *side);
        side = axis->sides.items + strand->end;
    }
    tolls->axes[d].income = 0;
}

void tolls_recount(struct tolls *tolls)
{
    for (uint32_t d = 0; d < tolls->strands.box->forest->ordered; d++) {
        const struct strand_axis *axis = &tolls->strands.axes[d];
        clear_profile(tolls, axis->run);
        EACH (strand, axis->strands)
            if (strand->tolled)
                add_steps(tolls, axis, strand, tolls->by_class + strand->first_class);
        tolls->bound -= tolls->axes[d].income;
        tolls->bound += tolls->axes[d].income = add_up_profile(tolls, d);
    }
}

void tolls_charge(struct tolls *tolls, const uint32_t *leaves, size_t count)
{
    const struct forest *forest = tolls->strands.box->forest;
    strands_load(&tolls->strands, leaves, count);
    for (size_t i = 0; i < count; i++)
        tolls->scores[i] = forest->values.items[leaves[i]];
    for (uint32_t d = 0; d < forest->ordered; d++)
        charge_axis(tolls, d);
    tolls_recount(tolls);
    EACH (tree, tolls->strands.trees) {
        for (uint32_t i = tree->first; i < tree->end; i++)
            tree->best = tolls->scores[i] > tolls->scores[tree->best] ? i : tree->best;
        tolls->bound += tolls->scores[tree->best];
    }
}

/* The best of a tree's leaves that are not among the sides, which are in the same order. */
static uint32_t find_rest(const struct tolls *tolls, const struct strand_tree *tree,
                          const struct strand_side *side, const struct strand_side *end)
{
    uint32_t best = NONE, leaf = tree->first;
    double most = -INFINITY;
    for (bool more = (size_t)(end - side) < tree->end - tree->first; more; leaf++, side++) {
        more = side < end;
        for (uint32_t stop = more ? side->leaf : tree->end; leaf < stop; leaf++)
            if (tolls->scores[leaf] > most)
                most = tolls->scores[best = leaf];
    }
    return best;
}

/*
 * Takes a strand's tolls off its leaves. If the tree then cares for this dimension, adds its best score in
 * each class to the profile and leaves it marked as tolled.
 */
static void collect(struct tolls *tolls, const struct strand_axis *axis, struct strand *strand,
                    const struct strand_side *start, double gap)
{
    const struct strand_side *end = axis->sides.items + strand->end;
    struct strand_tree *tree = &tolls->strands.trees.items[strand->tree];
    double *due = tolls->by_class + strand->first_class, *marginals = tolls->marginals + strand->first_class;
    double *scores = tolls->scores, before = scores[tree->best], most = -INFINITY;
    bool has_best = false;
    for (const struct strand_side *side = start; side < end; side++) {
        if (strand->tolled)
            scores[side->leaf] += least_toll(due, *side);
        most = MAX(most, scores[side->leaf]);
        has_best |= side->leaf == tree->best;
    }
    strand->rest_leaf = has_best ? find_rest(tolls, tree, start, end) : tree->best;
    double rest = strand->rest_leaf == NONE ? -INFINITY : scores[strand->rest_leaf];
    if (most < rest - 1e-9 * gap) {
        for (uint32_t k = 0; strand->tolled && k < strand->class_count; k++)
            due[k] = 0;
        strand->tolled = false;
        tree->best = strand->rest_leaf;
        tolls->bound += rest - before;
        return;
    }
    /* Where the tree has no live leaf, it is enough that the cells come out dead. */
    double floor = MAX(rest, most - 2 * gap);
    for (uint32_t k = 0; k < strand->class_count; k++)
        marginals[k] = floor;
    for (const struct strand_side *side = start; side < end; side++)
        for (uint32_t k = side->first; k <= side->last; k++)
            marginals[k] = MAX(marginals[k], scores[side->leaf]);
    add_steps(tolls, axis, strand, marginals);
    strand->tolled = true;
    tolls->bound -= before;
}

/* Sets the tolls that make the tree's best score in each class its share of the profile's peak there, but for
 * a constant, which it returns. */
static double distribute(struct tolls *tolls, const struct strand_axis *axis, const struct strand *strand,
                         const struct strand_side *side, double share)
{
    const uint32_t *starts = tolls->strands.classing->starts.items + strand->first_class;
    double *due = tolls->by_class + strand->first_class, least = INFINITY;
    for (uint32_t k = 0, last = strand->class_count - 1; k <= last; k++) {
        double peak = MIN(tolls->falling[k ? starts[k] : axis->run.first],
                          tolls->rising[k < last ? starts[k + 1] - 1 : axis->run.last]);
        due[k] = tolls->marginals[strand->first_class + k] - share * peak;
        least = MIN(least, due[k]);
    }
    for (uint32_t k = 0; k < strand->class_count; k++)
        due[k] -= least;
    uint32_t best = strand->rest_leaf;
    double most = best == NONE ? -INFINITY : tolls->scores[best];
    for (; side < axis->sides.items + strand->end; side++) {
        double score = tolls->scores[side->leaf] -= least_toll(due, *side);
        best = score > most ? side->leaf : best;
        most = MAX(most, score);
    }
    tolls->strands.trees.items[strand->tree].best = best;
    tolls->bound += most;
    return least;
}

void tolls_balance(struct tolls *tolls, uint32_t dimension, double gap)
{
    const struct strand_axis *axis = &tolls->strands.axes[dimension];
    struct toll_axis *account = &tolls->axes[dimension];
    clear_profile(tolls, axis->run);
    double caring = 0;
    const struct strand_side *side = axis->sides.items;
    EACH (strand, axis->strands) {
        collect(tolls, axis, strand, side, gap);
        caring += strand->tolled;
        side = axis->sides.items + strand->end;
    }
    tolls->bound -= account->income;
    add_up_profile(tolls, dimension);
    double peak = -INFINITY;
    for (uint32_t cell = axis->run.last + 1; cell-- > axis->run.first;) {
        tolls->falling[cell] = peak = MAX(peak, tolls->profile[cell]);
        account->bounds[cell] = tolls->bound + tolls->profile[cell];
    }
    account->income = caring > 0 ? 0 : peak;
    side = axis->sides.items;
    EACH (strand, axis->strands) {
        if (strand->tolled)
            account->income -= distribute(tolls, axis, strand, side, 1 / caring);
        side = axis->sides.items + strand->end;
    }
    tolls->bound += account->income;
}

void tolls_take(struct tolls *tolls, entry_list *list)
{
    for (size_t d = 0; d < tolls->strands.box->forest->ordered; d++) {
        EACH (strand, tolls->strands.axes[d].strands) {
            uint32_t end = strand->first_class + (strand->tolled ? strand->class_count : 0);
            for (uint32_t k = strand->first_class; k < end; k++) {
                if (tolls->by_class[k] > 0)
                    PUSH(*list, (struct entry){k, tolls->by_class[k]});
                tolls->by_class[k] = 0;
            }
        }
    }
}
