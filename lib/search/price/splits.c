#include "search/price/splits.h"

#include <math.h>

#include "base/tolerance.h"
#include "model/cells/grid.h"

static double step_from(struct coordinate coordinate, double value, double direction)
{
    return coordinate.whole && fabs(value) < 0x1p53 ? value + direction
                                                    : nextafter(value, direction * INFINITY);
}

static struct price_split split_at(const struct master *master, uint32_t group, size_t c, double cut)
{
    const struct column_table *table = &master->tables[group];
    return (struct price_split){(uint32_t)(table->first_coordinate + c), group, cut,
                                step_from(table->coordinates.items[c], cut, 1)};
}

/* Of the thresholds from gap.lower up to, and without, gap.upper: the nearest to a value. */
static double nearest_cut(const struct grid *grid, struct coordinate coordinate, struct interval gap,
                          double value)
{
    const number_list *cuts = &grid->axes[coordinate.variable].cuts;
    value = interval_clamp((struct interval){gap.lower, step_from(coordinate, gap.upper, -1)}, value);
    double best = coordinate.by_value ? gap.lower : floor(value);
    size_t above = coordinate.by_value ? number_rank(cuts, value) : cuts->count + 1;
    for (size_t i = above - (above > 0); i <= above && i < cuts->count; i++)
        if (cuts->items[i] >= gap.lower && cuts->items[i] < gap.upper &&
            fabs(cuts->items[i] - value) < fabs(best - value))
            best = cuts->items[i];
    return best;
}

/* Where a column lies on a coordinate: at its corner if that is boxed, and otherwise all over its side. */
static struct interval column_extent(const struct domain *domain, const struct weighted_column *column,
                                     size_t c)
{
    uint32_t feature = domain->master->tables[column->group].coordinates.items[c].feature;
    return feature != NONE ? INTERVAL_OF(column->corner[feature])
                           : domain_side(domain, column->group, column->number, c);
}

static void add_split(const struct mixture *mixture, struct mixed_group mixed, size_t c, struct interval gap,
                      split_list *splits)
{
    const struct master *master = mixture->domain->master;
    const struct column_table *table = &master->tables[mixed.items->group];
    struct coordinate coordinate = table->coordinates.items[c];
    double aim = interval_middle(gap), pull = master->task->context->tuning->price_branch_weight;
    if (coordinate.feature != NONE)
        aim += pull * (mixture->means[table->first_feature + coordinate.feature] - aim);
    struct price_split split =
        split_at(master, mixed.items->group, c, nearest_cut(master->task->grid, coordinate, gap, aim));
    EACH (column, mixed) {
        struct interval extent = column_extent(mixture->domain, column, c);
        split.moved[0] += extent.lower > split.cut ? column->weight : 0;
        split.moved[1] += extent.upper <= split.cut ? column->weight : 0;
    }
    PUSH(*splits, split);
}

/* The gap from the end of one column's side to the next start, unless another side ends in it too. */
static struct interval gap_after(const struct domain *domain, struct mixed_group mixed,
                                 const struct weighted_column *own, size_t c)
{
    struct interval gap = {domain_side(domain, own->group, own->number, c).upper, INFINITY};
    double next_end = INFINITY;
    EACH (column, mixed) {
        struct interval side = domain_side(domain, column->group, column->number, c);
        gap.upper = side.lower > gap.lower ? MIN(gap.upper, side.lower) : gap.upper;
        if (side.upper > gap.lower || (side.upper == gap.lower && column < own))
            next_end = MIN(next_end, side.upper);
    }
    return next_end < gap.upper || isinf(gap.upper) ? NO_INTERVAL : gap;
}

void splits_between_pieces(const struct mixture *mixture, split_list *splits)
{
    EACH_MIXED_GROUP(mixed, mixture)
    {
        for (size_t c = 0; c < mixture->domain->master->tables[mixed.items->group].coordinates.count; c++) {
            EACH (column, mixed) {
                struct interval gap = gap_after(mixture->domain, mixed, column, c);
                if (!interval_is_empty(gap))
                    add_split(mixture, mixed, c, gap, splits);
            }
        }
    }
}

/* Nearer than this to a whole number, rounding is tried before branching. */
static const double LEAST_FRACTION = 1e-6;

static void add_fraction(const struct domain *domain, size_t place, uint32_t group, double mean,
                         split_list *splits)
{
    mean = interval_clamp(domain->bounds[place], mean);
    double cut = floor(mean);
    if (fabs(mean - round(mean)) > LEAST_FRACTION)
        PUSH(*splits,
             (struct price_split){(uint32_t)place, group, cut, cut + 1, {mean - cut, cut + 1 - mean}});
}

void splits_at_fractions(const struct mixture *mixture, split_list *splits)
{
    const struct master *master = mixture->domain->master;
    EACH_MIXED_GROUP(mixed, mixture)
    {
        const struct column_table *table = &master->tables[mixed.items->group];
        for (size_t c = 0; c < table->coordinates.count; c++)
            if (table->coordinates.items[c].whole && table->coordinates.items[c].feature != NONE)
                add_fraction(mixture->domain, table->first_coordinate + c, mixed.items->group,
                             mixture->means[table->first_feature + table->coordinates.items[c].feature],
                             splits);
    }
    for (size_t j = 0; j < master->columns.count; j++)
        if (master->columns.items[j].whole)
            add_fraction(mixture->domain, master->coordinates + j, NONE, mixture->means[master->features + j],
                         splits);
}

/* A side of a chosen piece that lies within the bounds. */
struct inner_side {
    struct price_split split;
    int side;
    double distance; /* from the LP's solution, as a share of the bounds */
};

static void consider_end(const struct mixture *mixture, uint32_t group, size_t c, int side,
                         struct inner_side *best)
{
    const struct domain *domain = mixture->domain;
    const struct column_table *table = &domain->master->tables[group];
    struct coordinate coordinate = table->coordinates.items[c];
    struct interval own = domain_side(domain, group, mixture->chosen[group], c),
                    bounds = domain_group_bounds(domain, group)[c];
    double end = side ? own.lower : own.upper;
    if (side ? end <= bounds.lower : end >= bounds.upper)
        return;
    double mean =
        coordinate.feature == NONE ? NAN : mixture->means[table->first_feature + coordinate.feature];
    double distance = fmin(fabs(mean - end) / interval_width(bounds), 1);
    if (distance < best->distance)
        *best = (struct inner_side){
            split_at(domain->master, group, c, side ? step_from(coordinate, end, -1) : end), side, distance};
}

/* If the solution failed by being on a threshold, then it is the sides that it touches that are in conflict.
 */
bool splits_around_chosen(const struct mixture *mixture, struct price_split *split, int *side)
{
    const struct master *master = mixture->domain->master;
    struct inner_side best = {.distance = INFINITY};
    for (uint32_t g = 0; g < master->groups; g++)
        for (size_t end = 0; end < 2 * master->tables[g].coordinates.count; end++)
            consider_end(mixture, g, end / 2, end % 2, &best);
    *split = best.split, *side = best.side;
    return isfinite(best.distance);
}
