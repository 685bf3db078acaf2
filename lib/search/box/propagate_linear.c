#include "search/box/propagate_linear.h"

void rows_init(struct rows *rows, const struct goals *goals, struct box *box)
{
    const struct task *task = goals->task;
    *rows = (struct rows){goals, box, memory_copy(goals->bounds, task->grid->count, sizeof *goals->bounds),
                          .witness = NEW(double, task->grid->count), .patience = 50};
    settler_init(&rows->settler, task->program, task->grid, task->sign, task->options->time_limit);
}

void rows_free(struct rows *rows)
{
    free(rows->bounds);
    free(rows->witness);
    settler_free(&rows->settler);
}

static struct interval values_in_box(const struct rows *rows, size_t d)
{
    struct run run = box_hull(rows->box, d);
    return (struct interval){rows->goals->cells[d][run.first].lower, rows->goals->cells[d][run.last].upper};
}

static bool load_bounds(struct rows *rows)
{
    EACH (v, rows->goals->watched) {
        struct interval *bounds = &rows->bounds[*v];
        uint32_t d = rows->goals->forest.dimension_of[*v];
        *bounds = rows->goals->bounds[*v];
        if (d != NONE)
            *bounds = interval_meet(*bounds, values_in_box(rows, d));
        if (bounds->lower > bounds->upper)
            return false;
    }
    return true;
}

static bool store_bounds(struct rows *rows)
{
    EACH (v, rows->goals->watched) {
        uint32_t d = rows->goals->forest.dimension_of[*v];
        if (d == NONE)
            continue;
        struct run run = box_hull(rows->box, d);
        while (run.first < run.last && rows->goals->cells[d][run.first].upper < rows->bounds[*v].lower)
            run.first++;
        while (run.first < run.last && rows->goals->cells[d][run.last].lower > rows->bounds[*v].upper)
            run.last--;
        if (!box_keep_run(rows->box, d, run))
            return false;
    }
    return true;
}

/* A row's trees may be added up in another order than this, so they get the benefit of the rounding. */
static double trees_most(const struct rows *rows, const struct goal *goal, const struct live *lives)
{
    if (goal->sum == NONE)
        return 0;
    const struct sum *sum = &rows->goals->forest.sums.items[goal->sum];
    return lives[goal->sum].best +
           (goal->row == NONE ? 0 : SUM_ROUNDING * (fabs(sum->least) + fabs(sum->greatest)));
}

enum { MOST_ROUNDS = 4 };

bool rows_narrow(struct rows *rows, const struct live *lives, double cutoff)
{
    enum propagation result = load_bounds(rows) ? PROPAGATION_NARROWED : PROPAGATION_CONFLICT;
    for (int round = 0; round < MOST_ROUNDS && result == PROPAGATION_NARROWED; round++) {
        result = PROPAGATION_IDLE;
        EACH (goal, rows->goals->list) {
            if (!goal->linear.count || goal->linear.count > LONGEST_PROPAGATED_ROW)
                continue;
            double trees = trees_most(rows, goal, lives), need = goal->row == NONE ? cutoff : goal->need;
            struct interval limits = {need - trees - PROPAGATION_SLACK * fabs(trees), INFINITY};
            enum propagation step = propagate_row(rows->goals->task->grid->model, &goal->linear, limits,
                                                  PROPAGATION_SLACK, rows->bounds);
            if (step == PROPAGATION_CONFLICT)
                return false;
            result = MAX(result, step);
        }
    }
    return result != PROPAGATION_CONFLICT && store_bounds(rows);
}

double rows_most(const struct rows *rows, const struct goal *goal)
{
    double most = entries_range(&goal->rest, rows->bounds).upper;
    for (size_t d = 0; goal->tariff && d < rows->goals->forest.dimensions.count; d++)
        if (goal->tariff[d])
            most -= box_least(rows->box, d, goal->tariff[d]);
    return most;
}

static void load_runs(struct rows *rows)
{
    const struct forest *forest = &rows->goals->forest;
    for (size_t d = 0; d < forest->dimensions.count; d++)
        if (rows->goals->cells[d])
            rows->settler.runs[rows->settler.columns[forest->dimensions.items[d].variable]] =
                box_hull(rows->box, d);
}

static void load_trees(struct rows *rows, const struct live *lives)
{
    EACH (goal, rows->goals->list) {
        if (goal->row == NONE)
            continue;
        struct interval *range = &rows->settler.trees[goal->row].range;
        *(goal->sign > 0 ? &range->upper : &range->lower) = goal->sign * trees_most(rows, goal, lives);
    }
}

static bool witness_is_in_box(const struct rows *rows)
{
    for (size_t d = 0; d < rows->goals->forest.dimensions.count; d++) {
        double value = rows->witness[rows->goals->forest.dimensions.items[d].variable];
        if (rows->goals->cells[d] &&
            (value < values_in_box(rows, d).lower || value > values_in_box(rows, d).upper))
            return false;
    }
    return true;
}

static bool witness_stands(const struct rows *rows, const struct live *lives, double cutoff)
{
    return rows->witnessed && witness_is_in_box(rows) &&
           lives[0].best + settler_score(&rows->settler, rows->witness) > cutoff;
}

/* Whether the rows leave a variable only the slack of propagation, beside an end that may be strict. */
static bool is_pinched(const struct rows *rows)
{
    EACH (v, rows->goals->watched) {
        struct interval bounds = rows->bounds[*v];
        uint32_t d = rows->goals->forest.dimension_of[*v];
        if (d == NONE || bounds.lower == bounds.upper || isinf(interval_width(bounds)) ||
            !(interval_width(bounds) <= THRESHOLD_NEARNESS * interval_magnitude(bounds)))
            continue;
        struct interval own = values_in_box(rows, d);
        struct strictness strict = cell_strictness(rows->goals->task->grid, *v, box_hull(rows->box, d));
        if (rows->goals->strict || (strict.lower && bounds.lower == own.lower) ||
            (strict.upper && bounds.upper == own.upper))
            return true;
    }
    return false;
}

/* An LP takes about as long as this much work, besides its size. */
enum { LP_WORK = 5000 };

bool rows_allow(struct rows *rows, const struct live *lives, double cutoff, size_t *work)
{
    rows->patience = fmin(rows->patience + 0.02, 100);
    bool pinched = rows->goals->linear && is_pinched(rows);
    if (!(pinched || rows->goals->tangled) || rows->patience < 1 || witness_stands(rows, lives, cutoff))
        return true;
    load_runs(rows);
    load_trees(rows, lives);
    settler_load(&rows->settler, 0);
    rows->witnessed =
        settler_solve(&rows->settler, pinched ? LP_POINT : LP_BOUND, rows->witness) == LP_OPTIMAL;
    bool closed = lives[0].best - lp_bound(rows->settler.lp) <= cutoff;
    rows->patience += closed ? 10 : -1;
    *work += LP_WORK + 20 * rows->settler.variables.count;
    return !closed;
}

struct settlement rows_settle(struct rows *rows, struct settle_request request, double *point)
{
    if (rows->goals->linear && !request.attempt) {
        settler_take_trees(&rows->settler, point);
        load_runs(rows);
    }
    return settle(&rows->settler, request, point);
}
