#include "backend/lp_sifting.h"

#include "backend/lp_rays.h"
#include "base/compensated_sum.h"

/* A weight that is in the LP. */
struct weight {
    uint32_t key;
    size_t used; /* the last solve in which it was basic, or came in */
};

struct sifting {
    struct lp *lp;
    struct lp_pool pool;
    size_t own; /* the LP's other columns */
    VECTOR(struct weight) weights;
    bool *present; /* by key */
    size_t solves;
    ray_list rays;
    double *multipliers; /* by row */
    index_list entering; /* keys */
};

static void bring_in(struct sifting *sifting)
{
    struct lp_column *columns = NEW(struct lp_column, sifting->entering.count);
    entry_list *rows = NEW(entry_list, lp_view(sifting->lp)->rows.count);
    for (uint32_t j = 0; j < sifting->entering.count; j++) {
        uint32_t key = sifting->entering.items[j];
        columns[j] = (struct lp_column){{0, sifting->pool.uppers[key]}, .unit = 1};
        EACH (row, sifting->pool.rows) {
            double value = entries_find(row->entries, key);
            if (value != 0)
                PUSH(rows[row->row], (struct entry){j, value});
        }
        PUSH(sifting->weights, (struct weight){key, sifting->solves});
        sifting->present[key] = true;
    }
    lp_add_columns(sifting->lp, columns, sifting->entering.count, rows);
    EACH (row, sifting->pool.rows)
        free(rows[row->row].items);
    free(rows);
    free(columns);
    sifting->entering.count = 0;
}

struct sifting *sifting_new(struct lp *lp, struct lp_pool pool)
{
    struct sifting *sifting = NEW(struct sifting, 1);
    *sifting = (struct sifting){lp, pool, lp_view(lp)->columns.count, .present = NEW(bool, pool.keys),
                                .multipliers = NEW(double, lp_view(lp)->rows.count)};
    EACH (row, pool.rows) {
        lp_row(lp, row->row)->partial = true;
        if (row->is_group)
            PUSH(sifting->entering, row->entries->items->index);
    }
    bring_in(sifting);
    return sifting;
}

void sifting_free(struct sifting *sifting)
{
    if (!sifting)
        return;
    pool_free(&sifting->pool);
    rays_free(&sifting->rays);
    free(sifting->weights.items);
    free(sifting->present);
    free(sifting->multipliers);
    free(sifting->entering.items);
    free(sifting);
}

static void note_use(struct sifting *sifting)
{
    const uint8_t *status = lp_basis(sifting->lp) + sifting->own;
    sifting->solves++;
    EACH (weight, sifting->weights)
        weight->used = *status++ == BASIS_LOWER ? weight->used : sifting->solves;
}

static int compare_latest_first(const void *a, const void *b)
{
    return COMPARE(((const struct weight *)b)->used, ((const struct weight *)a)->used);
}

/* When the weight at this place in the order of use was last used. */
static size_t use_at_rank(const struct sifting *sifting, size_t rank)
{
    struct weight *sorted = memory_copy(sifting->weights.items, sifting->weights.count, sizeof *sorted);
    qsort(sorted, sifting->weights.count, sizeof *sorted, compare_latest_first);
    size_t used = sorted[rank].used;
    free(sorted);
    return used;
}

/* Keeps at most `most` weights, and those of the last basis. */
static void drop_idle(struct sifting *sifting, size_t most)
{
    size_t stale = MIN(use_at_rank(sifting, most), sifting->solves - 1), kept = 0;
    bool *dropped = NEW(bool, sifting->own + sifting->weights.count), *drop = dropped + sifting->own;
    EACH (weight, sifting->weights) {
        *drop = weight->used <= stale;
        sifting->present[weight->key] = !*drop;
        if (!*drop++)
            sifting->weights.items[kept++] = *weight;
    }
    sifting->weights.count = kept;
    lp_drop_columns(sifting->lp, dropped);
    free(dropped);
}

/* As in the certificates, a multiplier that asks for a limit which its row lacks is left out. */
static bool price(struct sifting *sifting, const double *multipliers)
{
    const struct lp_data *data = lp_view(sifting->lp);
    for (size_t i = 0; i < data->rows.count; i++) {
        struct interval limits = data->rows.items[i].limits;
        sifting->multipliers[i] =
            isinf(multipliers[i] > 0 ? limits.lower : limits.upper) ? 0 : multipliers[i];
    }
    return pool_price(&sifting->pool, sifting->multipliers);
}

/* Returns whether any weight is to come in. */
static bool choose(struct sifting *sifting, double share, size_t most)
{
    EACH (row, sifting->pool.rows)
        if (row->is_group)
            pool_choose(&sifting->pool, row, sifting->present, share, most, &sifting->entering);
    return sifting->entering.count;
}

/* Moves the ray's hyperplane to where it touches the hull. It then holds whichever weights the LP has. */
static void lift_ray(struct sifting *sifting)
{
    EACH (row, sifting->pool.rows)
        if (row->is_group)
            sifting->multipliers[row->row] = add_towards(
                sifting->multipliers[row->row], pool_least_price(&sifting->pool, row, NULL), -INFINITY);
}

/* These two return whether the LP's verdict holds for the whole pool. Otherwise they choose weights. */
static bool confirm_conflict(struct sifting *sifting, const struct tuning *tuning)
{
    if (!price(sifting, lp_ray(sifting->lp)))
        return true;
    lift_ray(sifting);
    rays_keep(&sifting->rays, sifting->lp, sifting->own, sifting->multipliers, tuning->sifting_rays);
    return lp_refute(sifting->lp, sifting->multipliers) ||
           !(choose(sifting, -THRESHOLD_NEARNESS, tuning->sifting_batch) ||
             choose(sifting, THRESHOLD_NEARNESS, SIZE_MAX));
}

/* An exact optimum needs every weight whose price could be negative. */
static bool confirm_bound(struct sifting *sifting, enum lp_need need, bool optimal,
                          const struct tuning *tuning)
{
    if (!price(sifting, lp_duals(sifting->lp)))
        return true;
    double rounding = sifting->pool.rounding;
    if (optimal && (choose(sifting, need < LP_POINT ? -LEAST_GAP : -2 * rounding, tuning->sifting_batch) ||
                    (need == LP_EXACT && choose(sifting, 2 * rounding, SIZE_MAX))))
        return false;
    EACH (row, sifting->pool.rows)
        if (row->is_group)
            lp_weaken_bound(sifting->lp, -fmin(pool_least_price(&sifting->pool, row, sifting->present), 0));
    return true;
}

enum lp_status sifting_solve(struct sifting *sifting, enum lp_need need, const struct context *context)
{
    if (rays_refute(&sifting->rays, sifting->lp))
        return LP_INFEASIBLE;
    if (sifting->solves && sifting->weights.count > context->tuning->sifting_kept)
        drop_idle(sifting, context->tuning->sifting_kept / 2);
    for (;; bring_in(sifting)) {
        enum lp_status status = lp_solve(sifting->lp, need, context);
        if (status == LP_INFEASIBLE && !lp_ray(sifting->lp))
            return status;
        note_use(sifting);
        if (status == LP_UNBOUNDED ||
            (status == LP_INFEASIBLE ? confirm_conflict(sifting, context->tuning)
                                     : confirm_bound(sifting, need, status == LP_OPTIMAL, context->tuning)))
            return status;
        if (context_expired(context)) {
            sifting->entering.count = 0;
            lp_weaken_bound(sifting->lp, INFINITY);
            return LP_UNKNOWN;
        }
    }
}

void sifting_write(const struct sifting *sifting, double *values)
{
    EACH (row, sifting->pool.rows)
        for (size_t k = 0; row->is_group && k < row->entries->count; k++)
            values[row->entries->items[k].index] = 0;
    const double *solution = lp_solution(sifting->lp) + sifting->own;
    EACH (weight, sifting->weights)
        values[weight->key] = *solution++;
}
