#include "search/groups/dual_bounds.h"

#include <math.h>
#include <stdlib.h>

#include "base/tolerance.h"
#include "model/cells/grid.h"
#include "model/linear/program.h"
#include "model/linear/propagate_products.h"

/* The least that a form's terms come to, times a sign: of those that have a least, and how many have none. */
struct least_activity {
    double sum, size;
    size_t endless;
};

static double least_term(double coefficient, struct interval range)
{
    return interval_add(INTERVAL_OF(0), coefficient, range).lower;
}

static void add_least(struct least_activity *least, double term)
{
    if (isinf(term))
        least->endless++;
    else
        least->sum += term, least->size += fabs(term);
}

static struct least_activity find_least(const struct form *form, double sign, const struct interval *sums,
                                        const struct interval *bounds)
{
    struct least_activity least = {0};
    EACH (sum, form->sums)
        add_least(&least, least_term(sign * sum->value, sums[sum->index]));
    EACH (term, form->variables)
        add_least(&least, least_term(sign * term->value, bounds[term->index]));
    return least;
}

/* Widens each variable's reach to where it meets "sign * form >= need" alone, whatever the other terms are.
 */
static void cover_side(const struct form *form, double sign, double need, struct least_activity least,
                       const struct interval *bounds, struct interval *reaches)
{
    EACH (term, form->variables) {
        double coefficient = sign * term->value, own = least_term(coefficient, bounds[term->index]);
        double rest = least.endless > (size_t)isinf(own) ? -INFINITY : least.sum - (isinf(own) ? 0 : own);
        double enough =
            (need - rest + THRESHOLD_CLEARANCE * (least.size + fabs(need)) + UNDERFLOW_MARGIN) / coefficient;
        struct interval *reach = &reaches[term->index];
        *reach = coefficient > 0 ? (struct interval){reach->lower, fmax(reach->upper, enough)}
                                 : (struct interval){fmin(reach->lower, enough), reach->upper};
    }
}

/* By variable: how far each way the rows or the objective may want it. The caller frees them. */
static struct interval *find_reaches(const struct task *task, const struct interval *bounds)
{
    struct interval *reaches = NEW(struct interval, task->grid->count),
                    *sums = model_sum_ranges(task->grid->model, bounds);
    for (size_t v = 0; v < task->grid->count; v++)
        reaches[v] = NO_INTERVAL;
    EACH (term, task->program->objective.variables)
        *(task->sign * term->value > 0 ? &reaches[term->index].upper : &reaches[term->index].lower) =
            task->sign * term->value * INFINITY;
    EACH (row, task->program->rows) {
        if (row->lower > -INFINITY)
            cover_side(&row->form, 1, row->lower, find_least(&row->form, 1, sums, bounds), bounds, reaches);
        if (row->upper < INFINITY)
            cover_side(&row->form, -1, -row->upper, find_least(&row->form, -1, sums, bounds), bounds,
                       reaches);
    }
    free(sums);
    return reaches;
}

static bool is_open_ended(const struct task *task, const struct interval *bounds, size_t v)
{
    return task->grid->axes[v].cuts.count && isinf(interval_width(bounds[v]));
}

/* A whole number well beyond a threshold, in a direction. */
static double step_past(double threshold, double direction)
{
    return direction * ceil(direction * threshold + fabs(threshold) / 16 + 1);
}

bool dual_bounds_close(const struct task *task, struct interval *bounds)
{
    struct interval *reaches = NULL;
    bool changed = false;
    for (size_t v = 0; v < task->grid->count; v++) {
        if (!is_open_ended(task, bounds, v))
            continue;
        reaches = reaches ? reaches : find_reaches(task, bounds);
        const number_list *cuts = &task->grid->axes[v].cuts;
        struct interval before = bounds[v];
        if (isinf(before.upper))
            bounds[v].upper = step_past(fmax(fmax(reaches[v].upper, LAST(*cuts)), before.lower), 1);
        if (isinf(before.lower))
            bounds[v].lower = step_past(fmin(fmin(reaches[v].lower, cuts->items[0]), before.upper), -1);
        changed = changed || bounds[v].lower > before.lower || bounds[v].upper < before.upper;
    }
    free(reaches);
    return changed;
}
