#include "search/price/dual_simplex.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/tolerance.h"
#include "search/price/dense_inverse.h"

void dual_simplex_init(struct dual_simplex *simplex, const struct domain *domain)
{
    *simplex = (struct dual_simplex){.key_weights = NEW(double, domain->master->groups)};
    master_lp_init(&simplex->lp, domain);
    ratio_test_init(&simplex->test, &simplex->lp);
}

void dual_simplex_free(struct dual_simplex *simplex)
{
    ratio_test_free(&simplex->test);
    master_lp_free(&simplex->lp);
    free(simplex->key_weights);
}

/* A basic column that is outside its bounds. */
struct leaving {
    uint32_t place;
    bool key;      /* it is the key of that place's group */
    double excess; /* over its upper bound, or negative if it is below the lower */
    double merit;
};

static double weight_excess(struct basic_column column, double weight)
{
    return weight < -MASTER_TOLERANCE || (column.dead && weight > MASTER_TOLERANCE) ? weight : 0;
}

static double excess_at(const struct master_lp *lp, size_t place)
{
    struct basic_column column = lp->basis[place];
    if (column.group != NONE)
        return weight_excess(column, lp->values[place]);
    double excess =
        lp->values[place] - interval_clamp(master_lp_column_bounds(lp, column.number), lp->values[place]);
    return fabs(excess) > lp->master->columns.items[column.number].tolerance ? excess : 0;
}

static void set_key_weights(struct dual_simplex *simplex)
{
    const struct master_lp *lp = &simplex->lp;
    for (size_t place = 0; place < lp->rows; place++)
        if (lp->basis[place].group != NONE)
            simplex->key_weights[lp->basis[place].group] = 1;
    for (size_t place = 0; place < lp->rows; place++)
        if (lp->basis[place].group != NONE)
            simplex->key_weights[lp->basis[place].group] -= lp->values[place];
}

/* A key is taken to have the edge of one of its group's other columns, which is exact if there is only one.
 */
static void consider(struct dual_simplex *simplex, struct leaving *best, struct leaving next, bool at_random)
{
    const struct master_lp *lp = &simplex->lp;
    if (next.excess == 0)
        return;
    const double *row = lp->inverse + next.place * lp->rows;
    next.merit = at_random ? 1 + random_unit(&simplex->random)
                           : next.excess * next.excess / dense_dot(row, row, lp->rows);
    if (best->place == NONE || next.merit > best->merit)
        *best = next;
}

static struct leaving choose_leaving(struct dual_simplex *simplex, bool at_random)
{
    struct master_lp *lp = &simplex->lp;
    struct leaving best = {NONE};
    master_lp_set_values(lp);
    set_key_weights(simplex);
    for (uint32_t place = 0; place < lp->rows; place++) {
        uint32_t group = lp->basis[place].group;
        consider(simplex, &best, (struct leaving){place, false, excess_at(lp, place)}, at_random);
        if (group != NONE)
            consider(
                simplex, &best,
                (struct leaving){place, true, weight_excess(lp->keys[group], simplex->key_weights[group])},
                at_random);
    }
    return best;
}

/* The column that has left goes to the bound that it broke, and a dead key goes with the last of its group.
 */
static void settle_leaving(struct master_lp *lp, struct basic_column column, double excess)
{
    if (column.group == NONE) {
        struct interval bounds = master_lp_column_bounds(lp, column.number);
        master_lp_set_levels(lp, lp->master->features + column.number, 1,
                             excess > 0 ? &bounds.upper : &bounds.lower);
    } else if (!lp->others[column.group] && lp->keys[column.group].dead) {
        master_lp_price_key(lp, column.group);
    }
}

static bool iterate(struct dual_simplex *simplex, struct leaving leaving, double target)
{
    struct master_lp *lp = &simplex->lp;
    if (leaving.key)
        master_lp_swap_key(lp, leaving.place);
    struct basic_column column = lp->basis[leaving.place], entering;
    simplex->leaving = leaving.place;
    for (size_t i = 0; i < lp->rows; i++)
        simplex->test.direction[i] = -copysign(1, leaving.excess) * lp->inverse[leaving.place * lp->rows + i];
    if (column.group == NONE)
        settle_leaving(lp, column, leaving.excess);
    if (!ratio_test_run(&simplex->test, column.group, fabs(leaving.excess), target, &entering))
        return false;
    size_t first = entering.group == NONE ? 0 : lp->master->tables[entering.group].first_feature;
    if (!master_lp_pivot(lp, leaving.place, entering, simplex->test.corners + first))
        return false;
    settle_leaving(lp, column, leaving.excess);
    return true;
}

enum { PIVOTS_PER_LOOK = 16 };

/* Degenerate pivots can cycle, so after many of them the leaving column is chosen at random. */
enum simplex_end dual_simplex_solve(struct dual_simplex *simplex, double target, size_t most_pivots)
{
    struct master_lp *lp = &simplex->lp;
    const struct context *context = lp->master->task->context;
    for (size_t pivots = 0;; pivots++) {
        if (lp->updates >= context->tuning->price_refactor + lp->rows)
            master_lp_refactor(lp);
        struct leaving leaving = choose_leaving(simplex, pivots > 20 * lp->rows);
        if (leaving.place == NONE)
            return SIMPLEX_OPTIMAL;
        if (pivots == most_pivots || ((pivots + 1) % PIVOTS_PER_LOOK == 0 && context_expired(context)))
            return SIMPLEX_STOPPED;
        if (!iterate(simplex, leaving, target))
            return SIMPLEX_CUT_OFF;
    }
}
