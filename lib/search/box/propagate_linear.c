#include "search/box/propagate_linear.h"

void propagator_init(struct linear_propagator *propagator, const struct box_problem *problem, struct box *box)
{
    const struct task *task = problem->task;
    *propagator = (struct linear_propagator){
        problem, box, memory_copy(problem->bounds, task->grid->count, sizeof *problem->bounds),
        .witness = NEW(double, task->grid->count), .lp_credit = problem->tuning->lp_bound_credit};
    leaf_lp_init(&propagator->leaf_lp, task->program, task->grid, task->sign, task->context);
}

void propagator_free(struct linear_propagator *propagator)
{
    free(propagator->bounds);
    free(propagator->witness);
    leaf_lp_free(&propagator->leaf_lp);
}

static struct interval values_in_box(const struct linear_propagator *propagator, size_t d)
{
    struct run run = box_hull(propagator->box, d);
    return (struct interval){propagator->problem->cells[d][run.first].lower,
                             propagator->problem->cells[d][run.last].upper};
}

static bool load_bounds(struct linear_propagator *propagator)
{
    EACH (v, propagator->problem->watched) {
        struct interval *bounds = &propagator->bounds[*v];
        uint32_t d = propagator->problem->forest.dimension_of[*v];
        *bounds = propagator->problem->bounds[*v];
        if (d != NONE)
            *bounds = interval_meet(*bounds, values_in_box(propagator, d));
        if (bounds->lower > bounds->upper)
            return false;
    }
    return true;
}

static bool store_bounds(struct linear_propagator *propagator)
{
    EACH (v, propagator->problem->watched) {
        uint32_t d = propagator->problem->forest.dimension_of[*v];
        if (d == NONE)
            continue;
        struct run run = box_hull(propagator->box, d);
        while (run.first < run.last &&
               propagator->problem->cells[d][run.first].upper < propagator->bounds[*v].lower)
            run.first++;
        while (run.first < run.last &&
               propagator->problem->cells[d][run.last].lower > propagator->bounds[*v].upper)
            run.last--;
        if (!box_keep_run(propagator->box, d, run))
            return false;
    }
    return true;
}

/* A row's trees may be added up in another order than this, so they get the benefit of the rounding. */
static double trees_most(const struct linear_propagator *propagator, const struct row_side *side,
                         const struct live *lives)
{
    if (side->sum == NONE)
        return side->cases.end ? rules_most(&propagator->problem->rules, side, propagator->box) : 0;
    const struct sum *sum = &propagator->problem->forest.sums.items[side->sum];
    return lives[side->sum].best +
           (side->row == NONE ? 0 : SUM_ROUNDING * (fabs(sum->least) + fabs(sum->greatest)));
}

static enum propagation propagate_sides(struct linear_propagator *propagator, const struct live *lives,
                                        double cutoff)
{
    const struct box_problem *problem = propagator->problem;
    enum propagation result = PROPAGATION_IDLE;
    EACH (side, problem->sides) {
        if (!side->linear.count || side->linear.count > problem->tuning->box_longest_row)
            continue;
        double trees = trees_most(propagator, side, lives), need = side->row == NONE ? cutoff : side->need;
        struct interval limits = {need - trees - PROPAGATION_SLACK * fabs(trees), INFINITY};
        enum propagation step = propagate_row(problem->task->grid->model, &side->linear, limits,
                                              PROPAGATION_SLACK, propagator->bounds);
        if (step == PROPAGATION_CONFLICT)
            return step;
        result = MAX(result, step);
    }
    return result;
}

static bool propagate_rounds(struct linear_propagator *propagator, const struct live *lives, double cutoff)
{
    const struct box_problem *problem = propagator->problem;
    enum propagation result = PROPAGATION_NARROWED;
    for (size_t round = 0; round < problem->tuning->box_propagation_rounds && result == PROPAGATION_NARROWED;
         round++) {
        result = propagate_sides(propagator, lives, cutoff);
        if (problem->nonlinear && result != PROPAGATION_CONFLICT) {
            enum propagation step = nonlinear_propagate(problem->nonlinear, propagator->bounds);
            result = MAX(result, step);
        }
    }
    return result != PROPAGATION_CONFLICT && store_bounds(propagator);
}

bool propagate_linear(struct linear_propagator *propagator, const struct live *lives, double cutoff)
{
    return load_bounds(propagator) && propagate_rounds(propagator, lives, cutoff);
}

double propagator_most(const struct linear_propagator *propagator, const struct row_side *side)
{
    double most = side->settled + entries_range(&side->rest, propagator->bounds).upper;
    for (size_t d = 0; side->cell_cost && d < propagator->problem->forest.dimensions.count; d++)
        if (side->cell_cost[d])
            most -= box_least(propagator->box, d, side->cell_cost[d]);
    return most;
}

static void load_runs(struct linear_propagator *propagator)
{
    const struct forest *forest = &propagator->problem->forest;
    for (size_t d = 0; d < forest->dimensions.count; d++)
        if (propagator->leaf_lp.columns[forest->dimensions.items[d].variable] != NONE)
            propagator->leaf_lp.runs[propagator->leaf_lp.columns[forest->dimensions.items[d].variable]] =
                box_hull(propagator->box, d);
}

/* A tie may have only one side. */
static void load_trees(struct linear_propagator *propagator, const struct live *lives)
{
    for (size_t r = 0; propagator->problem->nonlinear && r < propagator->leaf_lp.program->rows.count; r++)
        propagator->leaf_lp.trees[r].range = WHOLE_LINE;
    EACH (side, propagator->problem->sides) {
        if (side->row == NONE)
            continue;
        struct interval *range = &propagator->leaf_lp.trees[side->row].range;
        *(side->sign > 0 ? &range->upper : &range->lower) = side->sign * trees_most(propagator, side, lives);
    }
}

static void load_auxiliary_bounds(struct linear_propagator *propagator)
{
    EACH (v, propagator->problem->nonlinear->order)
        if (propagator->leaf_lp.columns[*v] != NONE)
            leaf_lp_set_bounds(&propagator->leaf_lp, propagator->leaf_lp.columns[*v], propagator->bounds[*v]);
}

static bool witness_is_in_box(const struct linear_propagator *propagator)
{
    for (size_t d = 0; d < propagator->problem->forest.dimensions.count; d++) {
        double value = propagator->witness[propagator->problem->forest.dimensions.items[d].variable];
        if (propagator->leaf_lp.columns[propagator->problem->forest.dimensions.items[d].variable] != NONE &&
            (value < values_in_box(propagator, d).lower || value > values_in_box(propagator, d).upper))
            return false;
    }
    return true;
}

static bool witness_stands(const struct linear_propagator *propagator, const struct live *lives,
                           double cutoff)
{
    return propagator->witnessed && witness_is_in_box(propagator) &&
           lives[0].best + leaf_lp_score(&propagator->leaf_lp, propagator->witness) > cutoff;
}

/* Whether the rows leave a variable only the slack of propagation, beside an end that may be strict. */
static bool is_nearly_fixed(const struct linear_propagator *propagator)
{
    EACH (v, propagator->problem->watched) {
        struct interval bounds = propagator->bounds[*v];
        uint32_t d = propagator->problem->forest.dimension_of[*v];
        if (d == NONE || bounds.lower == bounds.upper || isinf(interval_width(bounds)) ||
            !(interval_width(bounds) <= THRESHOLD_NEARNESS * interval_magnitude(bounds)))
            continue;
        struct interval own = values_in_box(propagator, d);
        struct strictness strict =
            cell_strictness(propagator->problem->task->grid, *v, box_hull(propagator->box, d));
        if (propagator->problem->strict || (strict.lower && bounds.lower == own.lower) ||
            (strict.upper && bounds.upper == own.upper))
            return true;
    }
    return false;
}

bool propagator_wants_lp(struct linear_propagator *propagator, const struct live *lives, double cutoff)
{
    const struct box_problem *problem = propagator->problem;
    propagator->lp_credit = fmin(propagator->lp_credit + problem->tuning->lp_bound_node_credit,
                                 problem->tuning->lp_bound_most_credit);
    propagator->nearly_fixed = problem->linear && is_nearly_fixed(propagator);
    return (propagator->nearly_fixed || problem->needs_lp) && propagator->lp_credit >= 1 &&
           !witness_stands(propagator, lives, cutoff);
}

bool propagator_lp_allows(struct linear_propagator *propagator, const struct live *lives, double cutoff,
                          size_t *work)
{
    const struct tuning *tuning = propagator->problem->tuning;
    load_runs(propagator);
    load_trees(propagator, lives);
    leaf_lp_load(&propagator->leaf_lp, 0);
    if (propagator->problem->nonlinear)
        load_auxiliary_bounds(propagator);
    propagator->witnessed =
        leaf_lp_solve(&propagator->leaf_lp, propagator->nearly_fixed ? LP_POINT : LP_BOUND,
                      propagator->witness) == LP_OPTIMAL;
    bool closed = lives[0].best - lp_bound(propagator->leaf_lp.lp) <= cutoff;
    propagator->lp_credit += closed ? tuning->lp_bound_reward : -1;
    *work += tuning->lp_bound_work + 20 * propagator->leaf_lp.variables.count;
    return !closed;
}

struct leaf_mip_result propagator_solve_leaf_mip(struct linear_propagator *propagator,
                                                 struct leaf_mip_request request, double *point)
{
    if (propagator->problem->linear && !request.attempt) {
        leaf_lp_take_trees(&propagator->leaf_lp, point);
        load_runs(propagator);
    }
    return leaf_mip_solve(&propagator->leaf_lp, request, point);
}
