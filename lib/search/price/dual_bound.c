#include "search/price/dual_bound.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/compensated_sum.h"
#include "base/tolerance.h"

void dual_bound_init(struct dual_bound *bound, const struct master_lp *lp)
{
    *bound = (struct dual_bound){lp, NEW(double, lp->rows), NEW(double, lp->terms.count),
                                 NEW(double, lp->terms.count), .best = NEW(double, lp->master->groups)};
}

void dual_bound_free(struct dual_bound *bound)
{
    void *arrays[] = {bound->duals, bound->weights, bound->errors, bound->values.items, bound->best};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
}

/* A dual that is only rounding is left out, and so is one that asks for a limit which its row lacks. */
static void clean_duals(struct dual_bound *bound, const double *duals)
{
    double largest = 0;
    for (size_t i = 0; i < bound->lp->rows; i++)
        largest = MAX(largest, fabs(duals[i]));
    for (size_t i = 0; i < bound->lp->rows; i++) {
        struct interval limits = master_lp_column_bounds(bound->lp, i);
        bool kept = fabs(duals[i]) > DATA_ROUNDING * largest && fabs(duals[i]) < LARGEST_ENTRY &&
                    isfinite(duals[i] > 0 ? limits.upper : limits.lower);
        bound->duals[i] = kept ? duals[i] : 0;
    }
}

/* The errors cover the sums here, and also the rounding by which a point may break a row. */
void dual_bound_set_duals(struct dual_bound *bound, const double *duals, double share)
{
    clean_duals(bound, duals);
    for (size_t f = 0; f < bound->lp->terms.count; f++) {
        const struct master_term *term = &bound->lp->terms.items[f];
        double weight = share * term->cost, size = 0, width = (double)bound->lp->width;
        EACH (entry, term->rows) {
            weight -= entry->value * bound->duals[entry->index];
            size += fabs(entry->value * bound->duals[entry->index]);
        }
        bound->weights[f] = weight;
        bound->errors[f] =
            DATA_ROUNDING / 8 *
            (fabs(share * term->cost) * (width + 1) + size * (width + 40 + (double)term->rows.count));
    }
    bound->constant = share * bound->lp->master->constant;
}

/* The greatest of weight * x + error * |x| on a side, which is at an end as that is convex. */
static inline double most_on(struct interval side, double weight, double error)
{
    return MAX(weight * side.lower + error * fabs(side.lower),
               weight * side.upper + error * fabs(side.upper));
}

static double entry_value(const struct dual_bound *bound, const struct column_table *table,
                          const struct interval *bounds, const double *entry)
{
    const double *weight = bound->weights + table->first_feature,
                 *error = bound->errors + table->first_feature;
    double value = 0;
    EACH (feature, table->features) {
        if (feature->boxed)
            value +=
                most_on(interval_meet(entry_side(entry, feature->offset / 2), bounds[feature->offset / 2]),
                        *weight, *error);
        else
            value += *weight * entry[feature->offset] + *error * fabs(entry[feature->offset]);
        weight++, error++;
    }
    return value;
}

/* The box search, which has found the best entry of a wide group, counts scores as equal that rounding could
 * part. */
static double search_rounding(const struct dual_bound *bound, const struct column_table *table)
{
    double size = 0;
    for (size_t i = 0; table->wide && i < table->features.count; i++) {
        size_t f = table->first_feature + i;
        size += (2 * SUM_ROUNDING * fabs(bound->weights[f]) + bound->errors[f]) *
                interval_magnitude(table->features.items[i].range);
    }
    return size;
}

static double bound_group(struct dual_bound *bound, size_t group)
{
    const struct domain *domain = bound->lp->domain;
    const struct column_table *table = &domain->master->tables[group];
    struct live_entries live = domain->live[group];
    RESERVE(bound->values, bound->values.count + live.count);
    double best = -INFINITY, *values = bound->values.items + bound->values.count;
    for (size_t i = 0; i < live.count; i++) {
        values[i] = entry_value(bound, table, domain_group_bounds(domain, group),
                                live.table + live.numbers[i] * table->stride);
        best = MAX(best, values[i]);
    }
    bound->values.count += table->wide ? 0 : live.count;
    return bound->best[group] = best + search_rounding(bound, table);
}

/* In a column's units: an end so far away may well stand for none. */
static const double REMOTE_END = 0x1p10;

/* As in the certificates of the LP back end, a weight that is only rounding draws no column to a remote end.
 */
static double bound_column(const struct dual_bound *bound, size_t j)
{
    const struct master *master = bound->lp->master;
    double weight = bound->weights[master->features + j], error = bound->errors[master->features + j];
    struct interval side = master_lp_column_bounds(bound->lp, j);
    if (fabs(weight) > 4 * error) {
        double end = weight > 0 ? side.upper : side.lower;
        return isinf(end) ? INFINITY : weight * end + error * fabs(end);
    }
    double reach = REMOTE_END * master->columns.items[j].unit;
    return most_on((struct interval){interval_clamp(side, -reach), interval_clamp(side, reach)}, weight,
                   error);
}

double dual_bound_find(struct dual_bound *bound)
{
    const struct master *master = bound->lp->master;
    struct compensated sum = {bound->constant, 0};
    bound->values.count = 0;
    for (size_t g = 0; g < master->groups; g++)
        compensated_add(&sum, bound_group(bound, g));
    for (size_t j = 0; j < master->columns.count; j++)
        compensated_add(&sum, bound_column(bound, j));
    double value = compensated_value(sum);
    return bound->bound = isnan(value) ? INFINITY : value;
}

static bool is_same_piece(const struct column_table *table, struct live_entries live, size_t a, size_t b)
{
    const double *x = live.table + live.numbers[a] * table->stride,
                 *y = live.table + live.numbers[b] * table->stride;
    for (size_t i = 0; i < 2 * table->coordinates.count; i++)
        if (x[i] != y[i])
            return false;
    return true;
}

/* A point of a piece may need any of its vertices, so they stay or go together. */
static size_t keep_pieces(const struct column_table *table, struct live_entries live, const double *values,
                          double least, uint32_t *kept)
{
    size_t count = 0;
    for (size_t first = 0, end = 1; first < live.count; first = end++) {
        double best = values[first];
        for (; table->has_vertices && end < live.count && is_same_piece(table, live, first, end); end++)
            best = MAX(best, values[end]);
        for (size_t i = first; best >= least && i < end; i++)
            kept[count++] = live.numbers[i];
    }
    return count;
}

static void narrow_to_live(struct domain *domain, size_t group)
{
    struct live_entries live = domain->live[group];
    for (size_t c = 0; c < domain->master->tables[group].coordinates.count; c++) {
        struct interval hull = NO_INTERVAL, *bounds = &domain_group_bounds(domain, group)[c];
        for (size_t i = 0; i < live.count; i++)
            hull = interval_hull(hull, entry_side(domain_entry(domain, group, live.numbers[i]), c));
        *bounds = interval_meet(*bounds, hull);
    }
}

bool dual_bound_fix(const struct dual_bound *bound, double cutoff, struct domain *domain, uint32_t *numbers)
{
    const double *values = bound->values.items;
    double gap = (bound->bound - cutoff) * (1 + LOSS_ROUNDING) + DATA_ROUNDING * fabs(bound->bound);
    bool fewer = false;
    for (size_t g = 0; g < domain->master->groups; g++) {
        const struct column_table *table = &domain->master->tables[g];
        struct live_entries live = domain->live[g];
        if (table->wide)
            continue;
        size_t count = keep_pieces(table, live, values, bound->best[g] - gap, numbers);
        domain->live[g] = (struct live_entries){live.table, numbers, count};
        narrow_to_live(domain, g);
        fewer = fewer || count < live.count;
        numbers += count, values += live.count;
    }
    return fewer;
}
