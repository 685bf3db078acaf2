#include "search/box/bound_lagrangian.h"

#include "base/tolerance.h"
#include "search/box/bound_knapsack.h"

/* Sweeps go on while one closes this much of the gap that is left. */
static const double LEAST_PROGRESS = 0.03;
enum { MOST_SWEEPS = 50 };

void dual_init(struct dual *dual, const struct classing *classing, struct bounder *bounders)
{
    const struct forest *forest = bounders->box->forest;
    *dual = (struct dual){bounders, .unpriced = NEW(struct loss_profile, forest->dimensions.count)};
    tolls_init(&dual->tolls, classing, bounders->box);
    for (size_t d = 0; d < forest->dimensions.count; d++)
        dual->unpriced[d].losses = NEW(struct loss, forest->dimensions.items[d].cells);
}

void dual_free(struct dual *dual)
{
    if (!dual->bounders)
        return;
    for (size_t d = 0; d < dual->bounders->box->forest->dimensions.count; d++)
        free(dual->unpriced[d].losses);
    free(dual->unpriced);
    tolls_free(&dual->tolls);
    free(dual->stack.items);
}

static double gap_of(const struct dual *dual)
{
    return dual->tolls.bound - dual->cutoff;
}

/* A cost beyond twice the gap tells no more than that, and would only add to the rounding. */
static void set_incomes(struct dual *dual, struct demand demand)
{
    const struct box *box = dual->bounders->box;
    for (size_t d = 0; d < box->forest->ordered; d++) {
        const double *tariff = demand.tariff ? demand.tariff[d] : NULL;
        double least = tariff ? box_least(box, d, tariff) : 0;
        EACH_BOX_CELL (cell, box, d)
            dual->tolls.axes[d].own[cell] = tariff ? MAX(least - tariff[cell], -2 * dual->bounders->gap) : 0;
    }
}

/* Raises a row's price: the cells lose their shares at that price, and the bound gains the row's gap. */
static void raise_price(struct dual *dual, const struct bounder *row, double rise)
{
    const struct box *box = row->box;
    double slack = row->gap;
    for (size_t d = 0; d < box->forest->dimensions.count; d++)
        slack -= row->profiles[d].least_share;
    dual->tolls.bound += rise * slack;
    dual->margin += TOLL_ROUNDING * fabs(rise) * row->gap * (double)box->forest->dimensions.count;
    for (size_t d = 0; rise != 0 && d < box->forest->ordered; d++) {
        const struct loss_profile *profile = &row->profiles[d];
        EACH_BOX_CELL (cell, box, d)
            dual->tolls.axes[d].own[cell] -= rise * (profile->losses[cell].share - profile->least_share);
    }
}

/* The dimensions' profiles count a tree's loss once for each, so the price that suits them goes too far. */
static void adjust_price(struct dual *dual, const struct bounder *row, double *price)
{
    const struct box *box = row->box;
    for (size_t d = 0; d < box->forest->ordered; d++)
        EACH_BOX_CELL (cell, box, d)
            dual->unpriced[d].losses[cell].share = dual->tolls.bound - dual->tolls.axes[d].bounds[cell] -
                                                   *price * row->profiles[d].losses[cell].share;
    double rise = (price_find(dual->unpriced, dual->bounders->gap, row) - *price) / 2;
    raise_price(dual, row, rise);
    tolls_recount(&dual->tolls);
    *price += rise;
}

/* Raises the bounder's losses to what the dual has found. */
static void report_losses(const struct dual *dual, double most)
{
    const struct box *box = dual->bounders->box;
    for (size_t d = 0; d < box->forest->ordered; d++) {
        struct loss *losses = dual->bounders->profiles[d].losses;
        EACH_BOX_CELL (cell, box, d) {
            double bound = MIN(dual->tolls.axes[d].bounds[cell], dual->tolls.bound) + most + dual->margin;
            losses[cell].whole = MAX(losses[cell].whole, dual->bounders->best - bound);
        }
    }
}

static bool is_closed(const struct dual *dual)
{
    return gap_of(dual) + dual->margin <= 0;
}

static bool sweep(struct dual *dual)
{
    double gap = MAX(gap_of(dual), dual->margin);
    for (uint32_t d = 0; d < dual->bounders->box->forest->ordered; d++) {
        const struct strand_axis *axis = &dual->tolls.strands.axes[d];
        tolls_balance(&dual->tolls, d, gap);
        dual->work +=
            (axis->sides.count + 4 * axis->strands.count + (axis->run.last - axis->run.first) / 2) / 3;
        if (is_closed(dual))
            return false;
    }
    return true;
}

static bool descend(struct dual *dual, struct live *lives)
{
    size_t sums = dual->bounders->box->forest->sums.count;
    for (int sweeps = 0; sweeps < MOST_SWEEPS; sweeps++) {
        double before = dual->tolls.bound;
        for (size_t s = 1; sweeps && s < sums; s++)
            adjust_price(dual, &dual->bounders[s], &lives[s].price);
        if (!sweep(dual))
            return false;
        if (fabs(before - dual->tolls.bound) < LEAST_PROGRESS * (gap_of(dual) + dual->margin) &&
            (sweeps || sums == 1))
            break;
    }
    return true;
}

static void drop_dead_leaves(const struct dual *dual, uint32_t *leaves, struct live *live)
{
    const double *scores = dual->tolls.scores;
    live->count = 0;
    EACH (tree, dual->tolls.strands.trees) {
        double least = scores[tree->best] - gap_of(dual) - dual->margin;
        for (uint32_t i = tree->first; i < tree->end; i++) {
            leaves[live->count] = leaves[i];
            live->count += scores[i] >= least;
        }
    }
}

static void inherit_tolls(struct dual *dual, const struct live *live)
{
    for (size_t i = live->first_toll; i < live->end_toll; i++)
        dual->tolls.by_class[dual->stack.items[i].index] = dual->stack.items[i].value;
}

/* Some of the inherited tolls are on classes that have left the box. */
static void bequeath_tolls(struct dual *dual, struct live *live)
{
    dual->stack.count = live->end_toll;
    tolls_take(&dual->tolls, &dual->stack);
    for (size_t i = live->first_toll; i < live->end_toll; i++)
        dual->tolls.by_class[dual->stack.items[i].index] = 0;
    live->first_toll = live->end_toll;
    live->end_toll = dual->stack.count;
}

bool dual_bound_box(struct dual *dual, uint32_t *stack, struct live *lives, struct demand demand)
{
    const struct forest *forest = dual->bounders->box->forest;
    uint32_t *leaves = stack + lives->start;
    lives->count = bounder_filter(dual->bounders, leaves, lives->count, leaves);
    dual->work += 3 * lives->count;
    dual->cutoff = demand.cutoff;
    dual->margin = TOLL_ROUNDING * (fabs(forest->sums.items[0].least) + fabs(forest->sums.items[0].greatest) +
                                    fabs(demand.most) + dual->bounders->gap);

    set_incomes(dual, demand);
    dual->tolls.bound = lives->constant;
    for (size_t s = 1; s < forest->sums.count; s++)
        raise_price(dual, &dual->bounders[s], lives[s].price);
    inherit_tolls(dual, lives);
    tolls_charge(&dual->tolls, leaves, lives->count);
    bool alive = dual->tolls.strands.trees.count == lives->trees && !is_closed(dual) && descend(dual, lives);
    bequeath_tolls(dual, lives);
    if (!alive)
        return false;
    drop_dead_leaves(dual, leaves, lives);
    report_losses(dual, demand.most);
    return bounder_trim(dual->bounders);
}
