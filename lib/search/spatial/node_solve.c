#include "search/spatial/node_solve.h"

#include "base/random.h"
#include "search/spatial/heuristic_newton.h"
#include "search/spatial/heuristic_sqp.h"
#include "search/spatial/node_exact.h"

void node_solver_init(struct node_solver *solver, const struct spatial_problem *problem)
{
    *solver = (struct node_solver){problem, .weights = NEW(double, problem->outputs),
                                   .violation = NEW(double, problem->count),
                                   .incumbent = incumbent_none(problem->task)};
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

/* Passes on whether a step has left the region open, and checks that it has kept the debug solution. */
static bool after(struct node_solver *solver, const struct spatial_node *node, const char *step, bool open)
{
    const struct spatial_problem *problem = solver->problem;
    bool kept = solver->watched && open && node->bound >= problem->debug.score &&
                holds_debug_solution(problem, node, FEASIBILITY_TOLERANCE);
    solver->watched = solver->watched && debug_expect(&problem->debug, kept, solver->cutoff, step);
    return open;
}

/* One pass over the products, the rows, and the wish to beat the record. */
static enum propagation propagate_once(struct node_solver *solver, struct spatial_node *node)
{
    const struct program *program = solver->problem->program;
    enum propagation result = propagate_products(solver->problem->auxiliary, node->bounds);
    double least = solver->problem->task->sign * solver->incumbent.score - program->objective.constant;
    struct row better = {program->objective, program->maximize ? least : -INFINITY,
                         program->maximize ? INFINITY : least};
    for (size_t i = 0; i <= program->rows.count && result != PROPAGATION_CONFLICT; i++) {
        const struct row *row = i < program->rows.count ? &program->rows.items[i] : &better;
        enum propagation step =
            propagate_form(program->model, &row->form, (struct interval){row->lower, row->upper},
                           solver->leaf_bounds.ranges, node->bounds);
        result = MAX(result, step);
        solver->work += row->form.variables.count / 4;
    }
    return result;
}

/* Leaves the region surveyed. False if nothing in it beats the record. */
static bool propagate(struct node_solver *solver, struct spatial_node *node)
{
    bool stale = true;
    enum propagation result = PROPAGATION_NARROWED;
    for (size_t pass = 0;; pass++) {
        enum propagation aligned = node_align(solver->problem, node);
        if (aligned == PROPAGATION_CONFLICT ||
            ((stale || aligned == PROPAGATION_NARROWED) && !leaf_bounds_update(&solver->leaf_bounds, node)))
            return false;
        if (pass == solver->problem->tuning->spatial_propagation_rounds ||
            (result == PROPAGATION_IDLE && aligned == PROPAGATION_IDLE))
            return true;
        result = propagate_once(solver, node);
        stale = result == PROPAGATION_NARROWED && solver->problem->leaves.slopes.count;
        if (result == PROPAGATION_CONFLICT)
            return false;
    }
}

/* The nearest value that a variable can take in the region. */
static double admit(const struct spatial_problem *problem, const struct spatial_node *node, uint32_t v,
                    double value)
{
    return interval_clamp(node->bounds[v], problem->traits[v].whole ? round(value) : value);
}

/* The relaxation's solution; but what only the open trees care for goes where they like it best. */
static void place_candidate(struct node_solver *solver, const struct spatial_node *node)
{
    const struct spatial_problem *problem = solver->problem;
    for (uint32_t v = 0; v < problem->count; v++) {
        if (problem->traits[v].product)
            continue;
        uint32_t cell = solver->leaf_bounds.tested[v] ? penalties_best_cell(&solver->penalties, node, v)
                                                      : node->runs[v].first;
        if (!problem->traits[v].valued) {
            solver->candidate.point[v] = grid_sample(problem->task->grid, v, cell);
            continue;
        }
        double value = relaxation_value(&solver->relaxation, v);
        if (solver->leaf_bounds.tested[v] && problem->traits[v].at_bound)
            value = interval_clamp(problem_interval(problem, v, (struct run){cell, cell}), value);
        solver->candidate.point[v] = admit(problem, node, v, value);
    }
    candidate_evaluate(&solver->candidate);
}

static void search_from(struct node_solver *solver, const double *point, const struct interval *bounds,
                        struct incumbent *incumbent)
{
    memmove(solver->spare.point, point, solver->problem->count * sizeof *point);
    candidate_evaluate(&solver->spare);
    candidate_offer(&solver->spare, incumbent);
    solver->heuristic_work += heuristic_newton(&solver->spare, incumbent);
    solver->heuristic_work += heuristic_sqp(&solver->spare, bounds, incumbent);
}

/* A ray of the LP moves no curved variable. So if it changes no leaf either, it is a ray from any point. */
static void try_ray(struct node_solver *solver, const struct spatial_node *node)
{
    struct incumbent any = {solver->incumbent.point, -INFINITY};
    search_from(solver, solver->candidate.point, node->bounds, &any);
    solver->incumbent.score = any.score > -INFINITY ? INFINITY : solver->incumbent.score;
}

static bool has_all_rows(const struct node_solver *solver, const struct spatial_node *node)
{
    return !memchr(node->row_basis_statuses, BASIS_ABSENT, solver->problem->program->rows.count);
}

static void try_point(struct node_solver *solver, const struct spatial_node *node)
{
    double before = solver->incumbent.score;
    bool better = candidate_offer(&solver->candidate, &solver->incumbent);
    bool promising = solver->candidate.score > before || !solver->heuristic_work;
    if (solver->relaxation.status == LP_UNBOUNDED && !solver->leaf_bounds.open.count &&
        has_all_rows(solver, node))
        try_ray(solver, node);
    else if (better ||
             (promising && solver->heuristic_work * solver->problem->tuning->sqp_share <= solver->work))
        search_from(solver, solver->candidate.point, solver->problem->task->bounds, &solver->incumbent);
    else if (promising)
        solver->work += heuristic_newton(&solver->candidate, &solver->incumbent);
    if (solver->incumbent.score > before)
        solver->cutoff = problem_cutoff(solver->problem, solver->incumbent.score);
}

/* Gives the LP the rows that it lacks and that the specimen breaks, or all if it is unbounded. */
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

/* Returns whether the region has changed, so that it needs another look. */
static enum propagation process_once(struct node_solver *solver, struct spatial_node *node, bool narrowing)
{
    struct relaxation *relaxation = &solver->relaxation;
    if (!after(solver, node, "the propagation of the rows", propagate(solver, node)))
        return PROPAGATION_CONFLICT;
    relaxation_solve(relaxation, node, solver->cutoff);
    node->bound = fmin(node->bound, relaxation->bound);
    if (!after(solver, node, "the relaxation", node->bound > solver->cutoff))
        return PROPAGATION_IDLE;
    for (size_t k = 0; k < solver->problem->outputs; k++)
        solver->weights[k] = relaxation_gain(relaxation, scaling_output_slot(&relaxation->scaling, k));
    enum propagation cells = penalties_measure(&solver->penalties, node, solver->weights,
                                               relaxation->dual_bound - solver->incumbent.score);
    if (!after(solver, node, "the losses of the leaves", cells != PROPAGATION_CONFLICT))
        return cells;
    place_candidate(solver, node);
    try_point(solver, node);
    if (node->bound <= solver->cutoff)
        return PROPAGATION_IDLE;
    enum propagation values =
        narrowing ? reduced_cost_tightening(solver, node, relaxation->dual_bound - solver->incumbent.score)
                  : PROPAGATION_IDLE;
    after(solver, node, "the narrowing by reduced costs", values != PROPAGATION_CONFLICT);
    enum propagation rows = admit_rows(solver, node) ? PROPAGATION_NARROWED : PROPAGATION_IDLE;
    return MAX(MAX(cells, values), rows);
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
        node_solve_exactly(solver, node);
    return after(solver, node, "the exact LP of a region", node->bound > solver->cutoff);
}

void node_solver_multistart(struct node_solver *solver, struct spatial_node *whole)
{
    const struct spatial_problem *problem = solver->problem;
    struct random random = {(uint64_t)problem->task->context->seed};
    for (size_t start = 0;
         start < problem->tuning->sqp_starts && !(start && context_expired(problem->task->context));
         start++) {
        for (uint32_t v = 0; v < problem->count; v++) {
            struct interval side = whole->bounds[v];
            uint32_t cell = random_below(&random, problem->task->grid->axes[v].cells);
            double value = problem->traits[v].curved
                               ? side.lower + random_unit(&random) * interval_width(side)
                               : grid_sample(problem->task->grid, v, cell);
            solver->candidate.point[v] = problem->traits[v].valued ? admit(problem, whole, v, value) : value;
        }
        search_from(solver, solver->candidate.point, whole->bounds, &solver->incumbent);
    }
    if (isinf(solver->incumbent.score))
        return;
    memcpy(solver->candidate.point, solver->incumbent.point, problem->count * sizeof(double));
    candidate_evaluate(&solver->candidate);
    for (size_t i = 0; i < problem->program->rows.count; i++) {
        const struct row *row = &problem->program->rows.items[i];
        if (fmin(row->upper - solver->candidate.activities[i],
                 solver->candidate.activities[i] - row->lower) <= 1e-6 * solver->candidate.sizes[i])
            whole->row_basis_statuses[i] = BASIS_BASIC;
    }
}
