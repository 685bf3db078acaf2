#include "search/spatial/node_solve.h"

#include "search/spatial/heuristics.h"
#include "search/spatial/node_exact.h"

void node_solver_init(struct node_solver *solver, const struct spatial_problem *problem)
{
    *solver = (struct node_solver){problem, .weights = NEW(double, problem->outputs),
                                   .violation = NEW(double, problem->count),
                                   .incumbent = incumbent_none(problem->task)};
    statistics_start(&solver->statistics, problem->task);
    leaf_bounds_init(&solver->leaf_bounds, problem);
    penalties_init(&solver->penalties, &solver->leaf_bounds);
    relaxation_init(&solver->relaxation, &solver->leaf_bounds);
    candidate_init(&solver->candidate, problem);
    candidate_init(&solver->spare, problem);
}

void node_solver_free(struct node_solver *solver)
{
    relaxation_free(&solver->relaxation);
    penalties_free(&solver->penalties);
    leaf_bounds_free(&solver->leaf_bounds);
    candidate_free(&solver->candidate);
    candidate_free(&solver->spare);
    free(solver->weights);
    free(solver->violation);
    free(solver->incumbent.point);
}

void node_solver_start(struct node_solver *solver, struct search *search)
{
    solver->incumbent.score = search_best(search, solver->incumbent.point);
    solver->cutoff = search->cutoff;
    statistics_resume(&solver->statistics);
    solver->work = solver->heuristic_work = solver->leaf_bounds.work = solver->relaxation.work = 0;
}

static bool holds_debug_solution(const struct spatial_problem *problem, const struct spatial_node *node,
                                 double share)
{
    for (size_t v = 0; v < problem->count; v++)
        if (problem->debug.cells[v] < node->runs[v].first || problem->debug.cells[v] > node->runs[v].last)
            return false;
    return debug_is_within(&problem->debug, problem->task, node->bounds, share);
}

/* Ends a step, and checks that it has kept the debug solution. Passes on what it made of the node. */
static enum propagation after(struct node_solver *solver, const struct spatial_node *node, enum step step,
                              enum propagation result)
{
    const struct spatial_problem *problem = solver->problem;
    bool open = result != PROPAGATION_CONFLICT;
    solver->statistics.current.closed = !open;
    solver->statistics.current.tightened = result == PROPAGATION_NARROWED;
    statistics_end_step(&solver->statistics, step);
    INVARIANT(!open || node_is_within_root(problem, node));
    bool kept = solver->watched && open && node->bound >= problem->debug.score &&
                holds_debug_solution(problem, node, FEASIBILITY_TOLERANCE);
    solver->watched =
        solver->watched && debug_expect(&problem->debug, kept, solver->cutoff, step_phrase(step));
    return result;
}

/* What a step has made of a node whose bound was `before`. */
static enum propagation bound_change(const struct node_solver *solver, const struct spatial_node *node,
                                     double before)
{
    return !(node->bound > solver->cutoff) ? PROPAGATION_CONFLICT
           : node->bound < before          ? PROPAGATION_NARROWED
                                           : PROPAGATION_IDLE;
}

/* One pass over the products, the rows, and the objective cutoff. */
static enum propagation propagate_once(struct node_solver *solver, struct spatial_node *node)
{
    const struct program *program = solver->problem->program;
    enum propagation result = propagate_products(solver->problem->auxiliary, node->bounds);
    double least = solver->problem->task->sign * solver->incumbent.score - program->objective.constant;
    struct row better = {program->objective, program->maximize ? least : -INFINITY,
                         program->maximize ? INFINITY : least};
    for (size_t i = 0; i <= program->rows.count && result != PROPAGATION_CONFLICT; i++) {
        const struct row *row = i < program->rows.count ? &program->rows.items[i] : &better;
        enum propagation step = propagate_form(program->model, &row->form, row_outer_limits(row),
                                               solver->leaf_bounds.ranges, node->bounds);
        result = MAX(result, step);
        solver->work += row->form.variables.count / 4;
    }
    return result;
}

/* Leaves the leaf bounds up to date. It is a conflict if nothing in the node beats the incumbent. */
static enum propagation propagate(struct node_solver *solver, struct spatial_node *node)
{
    bool stale = true;
    enum propagation last = PROPAGATION_NARROWED, all = PROPAGATION_IDLE;
    for (size_t round = 0;; round++) {
        enum propagation aligned = node_align(solver->problem, node);
        if (aligned == PROPAGATION_CONFLICT ||
            ((stale || aligned == PROPAGATION_NARROWED) && !leaf_bounds_update(&solver->leaf_bounds, node)))
            return PROPAGATION_CONFLICT;
        if (round == solver->problem->tuning->spatial_propagation_rounds ||
            (last == PROPAGATION_IDLE && aligned == PROPAGATION_IDLE))
            return all;
        last = propagate_once(solver, node);
        all = MAX(all, last);
        stale = last == PROPAGATION_NARROWED && solver->problem->leaves.slopes.count;
        if (last == PROPAGATION_CONFLICT)
            return last;
    }
}

/* Gives the LP the rows that it lacks and that the candidate breaks, or all if it is unbounded. */
static bool admit_rows(const struct node_solver *solver, struct spatial_node *node)
{
    bool added = false;
    for (size_t i = 0; i < solver->problem->program->rows.count; i++) {
        if (node->row_basis_statuses[i] == BASIS_ABSENT &&
            (solver->relaxation.status == LP_UNBOUNDED || candidate_excess(&solver->candidate, i) != 0)) {
            node->row_basis_statuses[i] = BASIS_BASIC;
            added = true;
        }
    }
    return added;
}

/* A variable can go no further from its better end than the slack pays for. */
static enum propagation reduced_cost_tightening(const struct node_solver *solver, struct spatial_node *node,
                                                double slack)
{
    const struct spatial_problem *problem = solver->problem;
    enum propagation result = PROPAGATION_IDLE;
    for (uint32_t v = 0; v < problem->count && isfinite(slack); v++) {
        if (!problem->traits[v].valued || problem->traits[v].product)
            continue;
        double gain =
            relaxation_gain(&solver->relaxation, scaling_variable_slot(&solver->relaxation.scaling, v));
        struct interval side = node->bounds[v];
        double reach = slack / fabs(gain) * (1 + PROPAGATION_SLACK);
        if (!(reach < problem->tuning->spatial_least_tightening * interval_width(side)))
            continue;
        side = gain > 0 ? (struct interval){side.upper - reach, side.upper}
                        : (struct interval){side.lower, side.lower + reach};
        enum propagation step = propagate_interval(problem->program->model, v, side, node->bounds);
        result = MAX(result, step);
    }
    return result;
}

/* Returns whether the node has changed, so that it needs another round. */
static enum propagation process_once(struct node_solver *solver, struct spatial_node *node, bool tightening)
{
    struct relaxation *relaxation = &solver->relaxation;
    if (after(solver, node, STEP_SPATIAL_PROPAGATION, propagate(solver, node)) == PROPAGATION_CONFLICT)
        return PROPAGATION_CONFLICT;
    double before = node->bound;
    relaxation_solve(relaxation, node, solver->cutoff);
    node->bound = fmin(node->bound, relaxation->bound);
    if (after(solver, node, STEP_SPATIAL_RELAXATION, bound_change(solver, node, before)) ==
        PROPAGATION_CONFLICT)
        return PROPAGATION_IDLE;
    for (size_t k = 0; k < solver->problem->outputs; k++)
        solver->weights[k] = relaxation_gain(relaxation, scaling_output_slot(&relaxation->scaling, k));
    enum propagation cells = penalties_measure(&solver->penalties, node, solver->weights,
                                               relaxation->dual_bound - solver->incumbent.score);
    if (after(solver, node, STEP_SPATIAL_PENALTIES, cells) == PROPAGATION_CONFLICT)
        return cells;
    heuristics_try_node(solver, node);
    if (node->bound <= solver->cutoff)
        return PROPAGATION_IDLE;
    double slack = relaxation->dual_bound - solver->incumbent.score;
    enum propagation values = tightening ? after(solver, node, STEP_SPATIAL_REDUCED_COSTS,
                                                 reduced_cost_tightening(solver, node, slack))
                                         : PROPAGATION_IDLE;
    enum propagation rows = admit_rows(solver, node) ? PROPAGATION_NARROWED : PROPAGATION_IDLE;
    return MAX(MAX(cells, values), rows);
}

static void finish_exactly(struct node_solver *solver, struct spatial_node *node)
{
    double bound = node->bound, score = solver->incumbent.score;
    node_solve_exactly(solver, node);
    solver->statistics.current.points = solver->incumbent.score > score;
    after(solver, node, STEP_SPATIAL_EXACT, bound_change(solver, node, bound));
}

bool node_solve(struct node_solver *solver, struct spatial_node *node)
{
    enum propagation result = PROPAGATION_NARROWED;
    solver->watched = solver->problem->debug.solution && holds_debug_solution(solver->problem, node, 0);
    for (size_t repeat = 0; result == PROPAGATION_NARROWED && node->bound > solver->cutoff; repeat++) {
        if (repeat && context_expired(solver->problem->task->context))
            break;
        result = process_once(solver, node, repeat < solver->problem->tuning->spatial_repeats);
        solver->work += 20 + solver->leaf_bounds.work + solver->relaxation.work;
        solver->leaf_bounds.work = solver->relaxation.work = 0;
    }
    if (result == PROPAGATION_CONFLICT)
        node->bound = -INFINITY;
    else if (result == PROPAGATION_IDLE && node->bound > solver->cutoff)
        finish_exactly(solver, node);
    bool open = node->bound > solver->cutoff;
    if (solver->watched)
        debug_expect(&solver->problem->debug, open, solver->cutoff, step_phrase(STEP_SPATIAL_EXACT));
    return open;
}
