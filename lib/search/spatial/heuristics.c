#include "search/spatial/heuristics.h"

#include "base/random.h"
#include "search/spatial/heuristic_newton.h"
#include "search/spatial/heuristic_sqp.h"

/* The nearest value that a variable can take in the node. */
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

/* Ends a heuristic's step, at whose start the incumbent had the score `*before`; and updates that. */
static void end_step(struct node_solver *solver, enum step step, const struct incumbent *incumbent,
                     double *before)
{
    solver->statistics.current.points = incumbent->score > *before;
    statistics_end_step(&solver->statistics, step);
    *before = incumbent->score;
}

static void search_from(struct node_solver *solver, const double *point, const struct interval *bounds,
                        struct incumbent *incumbent)
{
    double score = incumbent->score;
    memmove(solver->spare.point, point, solver->problem->count * sizeof *point);
    candidate_evaluate(&solver->spare);
    candidate_offer(&solver->spare, incumbent);
    end_step(solver, STEP_SPATIAL_ROUNDING, incumbent, &score);
    solver->heuristic_work += heuristic_newton(&solver->spare, incumbent);
    end_step(solver, STEP_SPATIAL_NEWTON, incumbent, &score);
    solver->heuristic_work += heuristic_sqp(&solver->spare, bounds, incumbent);
    end_step(solver, STEP_SPATIAL_SQP, incumbent, &score);
}

static void repair_candidate(struct node_solver *solver)
{
    double score = solver->incumbent.score;
    solver->work += heuristic_newton(&solver->candidate, &solver->incumbent);
    end_step(solver, STEP_SPATIAL_NEWTON, &solver->incumbent, &score);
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

void heuristics_try_node(struct node_solver *solver, const struct spatial_node *node)
{
    place_candidate(solver, node);
    double before = solver->incumbent.score;
    bool better = candidate_offer(&solver->candidate, &solver->incumbent);
    end_step(solver, STEP_SPATIAL_ROUNDING, &solver->incumbent, &(double){before});
    bool promising = solver->candidate.score > before || !solver->heuristic_work;
    if (solver->relaxation.status == LP_UNBOUNDED && !solver->leaf_bounds.open.count &&
        has_all_rows(solver, node))
        try_ray(solver, node);
    else if (better ||
             (promising && solver->heuristic_work * solver->problem->tuning->sqp_share <= solver->work))
        search_from(solver, solver->candidate.point, solver->problem->task->bounds, &solver->incumbent);
    else if (promising)
        repair_candidate(solver);
    if (solver->incumbent.score > before)
        solver->cutoff = problem_cutoff(solver->problem, solver->incumbent.score);
}

void heuristics_multistart(struct node_solver *solver, struct spatial_node *root)
{
    const struct spatial_problem *problem = solver->problem;
    struct random random = {(uint64_t)problem->task->context->seed};
    for (size_t start = 0;
         start < problem->tuning->sqp_starts && !(start && context_expired(problem->task->context));
         start++) {
        for (uint32_t v = 0; v < problem->count; v++) {
            struct interval side = root->bounds[v];
            uint32_t cell = random_below(&random, problem->task->grid->axes[v].cells);
            double value = problem->traits[v].curved
                               ? side.lower + random_unit(&random) * interval_width(side)
                               : grid_sample(problem->task->grid, v, cell);
            solver->candidate.point[v] = problem->traits[v].valued ? admit(problem, root, v, value) : value;
        }
        search_from(solver, solver->candidate.point, root->bounds, &solver->incumbent);
    }
    if (isinf(solver->incumbent.score))
        return;
    memcpy(solver->candidate.point, solver->incumbent.point, problem->count * sizeof(double));
    candidate_evaluate(&solver->candidate);
    for (size_t i = 0; i < problem->program->rows.count; i++) {
        const struct row *row = &problem->program->rows.items[i];
        if (fmin(row->upper - solver->candidate.activities[i],
                 solver->candidate.activities[i] - row->lower) <= 1e-6 * solver->candidate.sizes[i])
            root->row_basis_statuses[i] = BASIS_BASIC;
    }
}
