#include "search/price/ratio_test.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/tolerance.h"
#include "search/price/dense_inverse.h"

void ratio_test_init(struct ratio_test *test, struct master_lp *lp)
{
    *test = (struct ratio_test){lp, NEW(double, lp->rows), NEW(double, lp->terms.count),
                                NEW(double, lp->master->features), NEW(double, 2 * lp->width)};
}

void ratio_test_free(struct ratio_test *test)
{
    void *arrays[] = {test->direction, test->rates,        test->corners,
                      test->trial,     test->breaks.items, test->order.items};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
}

/* The search along one ray. */
struct line_search {
    struct ratio_test *test;
    uint32_t leaving;
    double descent;    /* at the last break that was passed */
    double horizon;    /* no step goes further */
    double least_rate; /* a smaller one may be rounding, and would be no safe pivot */
};

/* A group's best column at a step, if it beats the key by more than rounding, which sets `*noise`. */
static uint32_t price_at(struct ratio_test *test, uint32_t group, double step, double *noise)
{
    struct master_lp *lp = test->lp;
    const struct column_table *table = &lp->master->tables[group];
    double key = 0, size = 0;
    for (size_t i = 0, f = table->first_feature; i < table->features.count; i++, f++) {
        test->trial[i] = lp->weights[f] + step * test->rates[f];
        key += test->trial[i] * lp->levels[f];
        size += (fabs(lp->weights[f]) + step * fabs(test->rates[f])) * fabs(lp->levels[f]);
    }
    *noise = 4 * DATA_ROUNDING * size;
    lp->work += lp->domain->live[group].count + 4 * table->features.count;
    domain_set_terms(lp->domain, group, test->trial, lp->priced);
    return domain_price(lp->domain, group, lp->priced, key + 2 * *noise);
}

/* How far a corner is behind the key, and how fast it catches up. */
static struct breakpoint cross_key(const struct ratio_test *test, struct basic_column column,
                                   const double *corner)
{
    const struct master_lp *lp = test->lp;
    const struct column_table *table = &lp->master->tables[column.group];
    double behind = 0, rate = 0;
    for (size_t i = 0, f = table->first_feature; i < table->features.count; i++, f++) {
        behind += lp->weights[f] * (lp->levels[f] - corner[i]);
        rate += test->rates[f] * (corner[i] - lp->levels[f]);
    }
    return (struct breakpoint){column, MAX(behind, 0) / rate, rate};
}

/* Each round goes back to just past the crossing, as Harris's test does, so that ties go to large pivots. */
static bool find_group_break(struct line_search *search, uint32_t group, struct breakpoint *found)
{
    struct ratio_test *test = search->test;
    const struct column_table *table = &test->lp->master->tables[group];
    double *corner = test->trial + test->lp->width, noise = 0;
    found->rate = 0;
    for (double step = search->horizon, before = INFINITY; step < before;) {
        uint32_t number = price_at(test, group, step, &noise);
        if (number == NONE)
            break;
        domain_corner(test->lp->domain, group, test->lp->priced, number, corner);
        struct breakpoint next = cross_key(test, (struct basic_column){group, number}, corner);
        if (!(next.rate > search->least_rate))
            break;
        *found = next;
        memcpy(test->corners + table->first_feature, corner, table->features.count * sizeof *corner);
        before = step;
        step = next.step + noise / next.rate;
    }
    return found->rate > 0;
}

static void add_break(struct line_search *search, struct breakpoint point)
{
    struct ratio_test *test = search->test;
    if (point.rate >= search->descent)
        search->horizon = MIN(search->horizon, point.step);
    heap_push(&test->order, (struct heap_item){point.step, (uint32_t)test->breaks.count});
    PUSH(test->breaks, point);
}

/* A key cannot be replaced while other columns are measured from it. */
static void add_group_break(struct line_search *search, uint32_t group)
{
    struct breakpoint point;
    if (!find_group_break(search, group, &point))
        return;
    if (search->test->lp->others[group] > (group == search->leaving))
        point.rate = INFINITY;
    add_break(search, point);
}

static double far_end(const struct ratio_test *test, uint32_t column)
{
    struct interval bounds = master_lp_column_bounds(test->lp, column);
    return test->rates[test->lp->master->features + column] > 0 ? bounds.upper : bounds.lower;
}

static void add_column_break(struct line_search *search, uint32_t column)
{
    const struct master_lp *lp = search->test->lp;
    size_t f = lp->master->features + column;
    double rate = search->test->rates[f];
    if (lp->is_basic[column] || !(fabs(rate) * lp->master->columns.items[column].unit > search->least_rate))
        return;
    double step = MAX(-lp->weights[f] / rate, 0),
           rise = rate * (far_end(search->test, column) - lp->levels[f]);
    if (rise > 0 && step <= search->horizon)
        add_break(search, (struct breakpoint){{NONE, column}, step, rise});
}

static void pass_break(struct line_search *search, struct breakpoint point)
{
    struct ratio_test *test = search->test;
    struct master_lp *lp = test->lp;
    search->descent -= point.rate;
    if (point.column.group == NONE) {
        master_lp_set_levels(lp, lp->master->features + point.column.number, 1,
                             &(double){far_end(test, point.column.number)});
        return;
    }
    const struct column_table *table = &lp->master->tables[point.column.group];
    lp->keys[point.column.group] = point.column;
    master_lp_set_levels(lp, table->first_feature, table->features.count,
                         test->corners + table->first_feature);
    add_group_break(search, point.column.group);
}

static void move_duals(struct ratio_test *test, double step)
{
    dense_add(test->lp->duals, step, test->direction, test->lp->rows);
    dense_add(test->lp->weights, step, test->rates, test->lp->terms.count);
}

/* The groups that stop the search go first, as they bring the horizon near. */
static void list_breaks(struct line_search *search)
{
    const struct master_lp *lp = search->test->lp;
    search->test->breaks.count = search->test->order.count = 0;
    for (uint32_t j = 0; j < lp->master->columns.count; j++)
        add_column_break(search, j);
    for (int stops = 1; stops >= 0; stops--)
        for (uint32_t g = 0; g < lp->master->groups; g++)
            if ((lp->others[g] > 0) == stops)
                add_group_break(search, g);
}

/* False if it has come to the horizon. */
static bool follow_ray(struct line_search *search, struct basic_column *entering)
{
    struct ratio_test *test = search->test;
    list_breaks(search);
    while (test->order.count) {
        struct breakpoint point = test->breaks.items[heap_pop(&test->order).first];
        if (point.rate >= search->descent * (1 - MASTER_TOLERANCE)) {
            move_duals(test, point.step);
            *entering = point.column;
            return true;
        }
        pass_break(search, point);
    }
    move_duals(test, search->horizon);
    return false;
}

/* Each horizon is where the present slope would reach the target: Newton's method, which soon ends. */
enum { MOST_HORIZONS = 100 };

bool ratio_test_run(struct ratio_test *test, uint32_t leaving, double descent, double target,
                    struct basic_column *entering)
{
    struct master_lp *lp = test->lp;
    for (size_t f = 0; f < lp->terms.count; f++)
        test->rates[f] = -master_term_dot(&lp->terms.items[f], test->direction);
    lp->work += 2 * lp->terms.count;
    double length = sqrt(dense_dot(test->direction, test->direction, lp->rows));
    struct line_search search = {test, leaving, descent, .least_rate = MASTER_TOLERANCE / 64 * length};
    for (int round = 0; round < MOST_HORIZONS; round++) {
        search.horizon = (master_lp_objective(lp) - target) / search.descent * (1 + 0x1p-10);
        if (!(search.horizon > 0 && search.horizon < LARGEST_ENTRY))
            return false;
        if (follow_ray(&search, entering))
            return true;
    }
    return false;
}
