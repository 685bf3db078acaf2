#include "search/spatial/penalties.h"

void losses_init(struct losses *losses, const struct canopy *canopy)
{
    size_t cells = canopy->ground->cell_count;
    *losses = (struct losses){canopy, NEW(double, cells), NEW(double, cells)};
}

void losses_free(struct losses *losses)
{
    free(losses->below);
    free(losses->above);
    free(losses->leaves.items);
}

/* Sorts the leaves that lose no more than the slack. The first loses nothing. */
static void rank_leaves(struct losses *losses, struct region *region, const struct open_tree *tree,
                        uint32_t first, const double *weights, double slack)
{
    const struct canopy *canopy = losses->canopy;
    losses->leaves.count = 0;
    for (uint32_t i = first; i < tree->end; i++) {
        struct interval gain = {0, 0};
        for (size_t k = 0; k < tree->block->targets.count; k++)
            if (tree->block->targets.items[k].kind == SYMBOL_OUTPUT)
                gain = interval_add(gain, weights[tree->block->targets.items[k].index],
                                    canopy_value(canopy, &canopy->live.items[i], k));
        PUSH(losses->leaves, (struct heap_item){-gain.upper, canopy->live.items[i].leaf});
    }
    double least = INFINITY;
    size_t kept = 0;
    EACH (ranked, losses->leaves)
        least = MIN(least, ranked->key);
    EACH (ranked, losses->leaves) {
        ranked->key -= least;
        if (ranked->key > slack)
            region_drop_leaf(region, ranked->first);
        else
            losses->leaves.items[kept++] = *ranked;
    }
    losses->leaves.count = kept;
    SORT(losses->leaves, heap_item_compare);
}

/* The best leaves cover a growing run of cells. Notes at each of its ends what more it costs to go beyond. */
static void add_steps(struct losses *losses, uint32_t variable, struct run whole)
{
    const struct ground *ground = losses->canopy->ground;
    double *below = losses->below + ground->traits[variable].first_cell, lost_below = 0;
    double *above = losses->above + ground->traits[variable].first_cell, lost_above = 0;
    struct run covered = face_hull(&ground->grove.faces, losses->leaves.items[0].first, variable, whole);
    for (size_t i = 1; covered.first > whole.first || covered.last < whole.last; i++) {
        bool left = i < losses->leaves.count;
        double loss = left ? losses->leaves.items[i].key : INFINITY;
        struct run run =
            left ? face_hull(&ground->grove.faces, losses->leaves.items[i].first, variable, whole) : whole;
        if (run.first < covered.first) {
            below[covered.first - 1] += loss - lost_below;
            covered.first = run.first, lost_below = loss;
        }
        if (run.last > covered.last) {
            above[covered.last + 1] += loss - lost_above;
            covered.last = run.last, lost_above = loss;
        }
    }
}

static double cell_loss(const struct losses *losses, uint32_t variable, uint32_t cell)
{
    size_t at = losses->canopy->ground->traits[variable].first_cell + (size_t)cell;
    return losses->below[at] + losses->above[at];
}

static bool is_hopeless(const struct losses *losses, uint32_t variable, uint32_t cell, double slack)
{
    double loss = cell_loss(losses, variable, cell);
    return loss > slack || isinf(loss);
}

static enum propagation add_up_and_trim(struct losses *losses, uint32_t variable, struct run *run,
                                        double slack)
{
    size_t start = losses->canopy->ground->traits[variable].first_cell, length = run->last - run->first;
    for (size_t i = 1; i <= length; i++) {
        losses->above[start + run->first + i] += losses->above[start + run->first + i - 1];
        losses->below[start + run->last - i] += losses->below[start + run->last - i + 1];
    }
    while (run->first < run->last && is_hopeless(losses, variable, run->first, slack))
        run->first++;
    while (run->first < run->last && is_hopeless(losses, variable, run->last, slack))
        run->last--;
    return is_hopeless(losses, variable, run->first, slack) ? PROPAGATION_CONFLICT
           : run->last - run->first < length                ? PROPAGATION_NARROWED
                                                            : PROPAGATION_IDLE;
}

enum propagation losses_measure(struct losses *losses, struct region *region, const double *weights,
                                double slack)
{
    const struct canopy *canopy = losses->canopy;
    const struct ground *ground = canopy->ground;
    for (uint32_t v = 0; v < ground->count; v++) {
        size_t start = ground->traits[v].first_cell + (size_t)region->runs[v].first;
        size_t bytes = (region->runs[v].last - region->runs[v].first + 1) * sizeof(double);
        memset(losses->below + start, 0, bytes);
        memset(losses->above + start, 0, bytes);
    }
    uint32_t first = 0;
    EACH (tree, canopy->open) {
        rank_leaves(losses, region, tree, first, weights, slack);
        EACH_SIDE (side, &ground->grove.faces, &ground->grove.faces.list.items[losses->leaves.items[0].first])
            add_steps(losses, side->variable, region->runs[side->variable]);
        first = tree->end;
    }
    enum propagation result = PROPAGATION_IDLE;
    for (uint32_t v = 0; v < ground->count; v++) {
        enum propagation step =
            canopy->tested[v] ? add_up_and_trim(losses, v, &region->runs[v], slack) : PROPAGATION_IDLE;
        result = MAX(result, step);
    }
    return result;
}

uint32_t losses_best_cell(const struct losses *losses, const struct region *region, uint32_t variable)
{
    uint32_t best = region->runs[variable].first;
    for (uint32_t cell = best + 1; cell <= region->runs[variable].last; cell++)
        best = cell_loss(losses, variable, cell) < cell_loss(losses, variable, best) ? cell : best;
    return best;
}

/* Where no cut loses anything, as among equal leaves or sets of categories: the end of a live leaf's run. */
static void find_any_cut(const struct canopy *canopy, const struct region *region, uint32_t *variable,
                         uint32_t *cell)
{
    const struct faces *faces = &canopy->ground->grove.faces;
    EACH (live, canopy->live) {
        EACH_SIDE (side, faces, &faces->list.items[live->leaf]) {
            struct run whole = region->runs[side->variable];
            for (const struct run *run = faces->runs.items + side->first_run;
                 run < faces->runs.items + side->first_run + side->run_count; run++) {
                *variable = side->variable;
                *cell = run->first > whole.first ? run->first - 1 : run->last;
                if (*cell >= whole.first && *cell < whole.last)
                    return;
            }
        }
    }
    assert(false);
}

void losses_best_cut(const struct losses *losses, const struct region *region, uint32_t *variable,
                     uint32_t *cell)
{
    const struct ground *ground = losses->canopy->ground;
    double best = 0;
    for (uint32_t v = 0; v < ground->count; v++) {
        size_t start = ground->traits[v].first_cell;
        for (uint32_t c = region->runs[v].first; losses->canopy->tested[v] && c < region->runs[v].last; c++) {
            double below = losses->below[start + c], above = losses->above[start + c + 1];
            double merit = MIN(below, above) + 0.01 * MAX(below, above);
            if (merit > best)
                best = merit, *variable = v, *cell = c;
        }
    }
    if (best == 0)
        find_any_cut(losses->canopy, region, variable, cell);
}
