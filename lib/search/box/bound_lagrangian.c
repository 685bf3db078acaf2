#include "search/box/bound_lagrangian.h"

#include "base/tolerance.h"
#include "search/box/bound_knapsack.h"

void lagrangian_init(struct lagrangian *lagrangian, const struct cell_classes *classes,
                     struct bounder *bounders, uint32_t sum)
{
    const struct forest *forest = bounders->box->forest;
    *lagrangian = (struct lagrangian){bounders + sum, sum ? 1 : forest->sums.count, &forest->sums.items[sum],
                                      .unpriced = NEW(struct loss_profile, forest->dimensions.count)};
    multipliers_init(&lagrangian->multipliers, classes, bounders->box);
    for (size_t d = 0; d < forest->dimensions.count; d++)
        lagrangian->unpriced[d].losses = NEW(struct loss, forest->dimensions.items[d].cells);
}

void lagrangian_free(struct lagrangian *lagrangian)
{
    if (!lagrangian->bounders)
        return;
    for (size_t d = 0; d < lagrangian->bounders->box->forest->dimensions.count; d++)
        free(lagrangian->unpriced[d].losses);
    free(lagrangian->unpriced);
    multipliers_free(&lagrangian->multipliers);
    free(lagrangian->stack.items);
}

static double gap_of(const struct lagrangian *lagrangian)
{
    return lagrangian->multipliers.bound - lagrangian->cutoff;
}

/* A cost beyond twice the gap tells no more than that, and would only add to the rounding. */
static void set_unary_terms(struct lagrangian *lagrangian, struct target target)
{
    const struct box *box = lagrangian->bounders->box;
    for (size_t d = 0; d < box->forest->ordered; d++) {
        const double *cell_cost = target.cell_cost ? target.cell_cost[d] : NULL;
        double least = cell_cost ? box_least(box, d, cell_cost) : 0;
        EACH_BOX_CELL (cell, box, d)
            lagrangian->multipliers.axes[d].unary[cell] =
                cell_cost ? MAX(least - cell_cost[cell], -2 * lagrangian->bounders->gap) : 0;
    }
}

/* Raises a row's price: the cells lose their shares at that price, and the bound gains the row's gap. */
static void raise_price(struct lagrangian *lagrangian, const struct bounder *row, double rise)
{
    const struct box *box = row->box;
    double slack = row->gap;
    for (size_t d = 0; d < box->forest->dimensions.count; d++)
        slack -= row->profiles[d].least_share;
    lagrangian->multipliers.bound += rise * slack;
    lagrangian->margin += MULTIPLIER_ROUNDING * fabs(rise) * row->gap * (double)box->forest->dimensions.count;
    for (size_t d = 0; rise != 0 && d < box->forest->ordered; d++) {
        const struct loss_profile *profile = &row->profiles[d];
        EACH_BOX_CELL (cell, box, d)
            lagrangian->multipliers.axes[d].unary[cell] -=
                rise * (profile->losses[cell].share - profile->least_share);
    }
}

/* The dimensions' profiles count a tree's loss once for each, so the price that suits them goes too far. */
static void adjust_price(struct lagrangian *lagrangian, const struct bounder *row, double *price)
{
    const struct box *box = row->box;
    for (size_t d = 0; d < box->forest->ordered; d++)
        EACH_BOX_CELL (cell, box, d)
            lagrangian->unpriced[d].losses[cell].share = lagrangian->multipliers.bound -
                                                         lagrangian->multipliers.axes[d].bounds[cell] -
                                                         *price * row->profiles[d].losses[cell].share;
    double rise = (knapsack_price(lagrangian->unpriced, lagrangian->bounders->gap, row) - *price) / 2;
    raise_price(lagrangian, row, rise);
    multipliers_recount(&lagrangian->multipliers);
    *price += rise;
}

/* Raises the bounder's losses to what the Lagrangian bound has found. */
static void report_losses(const struct lagrangian *lagrangian, double most)
{
    const struct box *box = lagrangian->bounders->box;
    for (size_t d = 0; d < box->forest->ordered; d++) {
        struct loss *losses = lagrangian->bounders->profiles[d].losses;
        EACH_BOX_CELL (cell, box, d) {
            double bound = MIN(lagrangian->multipliers.axes[d].bounds[cell], lagrangian->multipliers.bound) +
                           most + lagrangian->margin;
            losses[cell].whole = MAX(losses[cell].whole, lagrangian->bounders->best - bound);
        }
    }
}

static bool is_closed(const struct lagrangian *lagrangian)
{
    return gap_of(lagrangian) + lagrangian->margin <= 0;
}

static bool sweep(struct lagrangian *lagrangian)
{
    double gap = MAX(gap_of(lagrangian), lagrangian->margin);
    for (uint32_t d = 0; d < lagrangian->bounders->box->forest->ordered; d++) {
        const struct index_axis *axis = &lagrangian->multipliers.index.axes[d];
        multipliers_update(&lagrangian->multipliers, d, gap);
        lagrangian->work +=
            (axis->sides.count + 4 * axis->projections.count + (axis->run.last - axis->run.first) / 2) / 3;
        if (is_closed(lagrangian))
            return false;
    }
    return true;
}

static bool descend(struct lagrangian *lagrangian, struct live *lives)
{
    size_t sums = lagrangian->count;
    const struct tuning *tuning = lagrangian->bounders->tuning;
    for (size_t sweeps = 0; sweeps < tuning->lagrangian_sweeps; sweeps++) {
        double before = lagrangian->multipliers.bound;
        for (size_t s = 1; sweeps && s < sums; s++)
            adjust_price(lagrangian, &lagrangian->bounders[s], &lives[s].price);
        if (!sweep(lagrangian))
            return false;
        if (fabs(before - lagrangian->multipliers.bound) <
                tuning->lagrangian_progress * (gap_of(lagrangian) + lagrangian->margin) &&
            (sweeps || sums == 1))
            break;
    }
    return true;
}

static void drop_dead_leaves(const struct lagrangian *lagrangian, uint32_t *leaves, struct live *live)
{
    const double *scores = lagrangian->multipliers.scores;
    live->count = 0;
    EACH (tree, lagrangian->multipliers.index.trees) {
        double least = scores[tree->best] - gap_of(lagrangian) - lagrangian->margin;
        for (uint32_t i = tree->first; i < tree->end; i++) {
            leaves[live->count] = leaves[i];
            live->count += scores[i] >= least;
        }
    }
}

static void inherit_multipliers(struct lagrangian *lagrangian, const struct live *live)
{
    for (size_t i = live->first_multiplier; i < live->end_multiplier; i++)
        lagrangian->multipliers.by_class[lagrangian->stack.items[i].index] = lagrangian->stack.items[i].value;
}

/* Some of the inherited multipliers are on classes that have left the box. */
static void store_multipliers(struct lagrangian *lagrangian, struct live *live)
{
    lagrangian->stack.count = live->end_multiplier;
    multipliers_take(&lagrangian->multipliers, &lagrangian->stack);
    for (size_t i = live->first_multiplier; i < live->end_multiplier; i++)
        lagrangian->multipliers.by_class[lagrangian->stack.items[i].index] = 0;
    live->first_multiplier = live->end_multiplier;
    live->end_multiplier = lagrangian->stack.count;
}

bool bound_lagrangian(struct lagrangian *lagrangian, uint32_t *stack, struct live *lives,
                      struct target target)
{
    uint32_t *leaves = stack + lives->start;
    lives->count = bounder_filter(lagrangian->bounders, leaves, lives->count, leaves);
    lagrangian->work += 3 * lives->count;
    lagrangian->cutoff = target.cutoff;
    lagrangian->margin =
        MULTIPLIER_ROUNDING * (fabs(lagrangian->sum->least) + fabs(lagrangian->sum->greatest) +
                               fabs(target.most) + lagrangian->bounders->gap);

    set_unary_terms(lagrangian, target);
    lagrangian->multipliers.bound = lives->constant;
    for (size_t s = 1; s < lagrangian->count; s++)
        raise_price(lagrangian, &lagrangian->bounders[s], lives[s].price);
    inherit_multipliers(lagrangian, lives);
    multipliers_apply(&lagrangian->multipliers, leaves, lives->count);
    bool alive = lagrangian->multipliers.index.trees.count == lives->trees && !is_closed(lagrangian) &&
                 descend(lagrangian, lives);
    store_multipliers(lagrangian, lives);
    if (!alive)
        return false;
    drop_dead_leaves(lagrangian, leaves, lives);
    report_losses(lagrangian, target.most);
    return bounder_trim(lagrangian->bounders);
}
