#include "search/spatial/node_exact.h"

#include "model/feasibility.h"
#include "search/spatial/branch.h"
#include "search/spatial/linearization.h"

/* Whether a point breaks a row that has the same value throughout the node. */
static bool breaks_constant_row(const struct node_solver *solver, const struct program *program,
                                double *point)
{
    if (solver->leaf_bounds.open.count)
        return false;
    bool *constant = NEW(bool, program->rows.count), any = false;
    for (size_t i = 0; i < program->rows.count; i++) {
        constant[i] = !program->rows.items[i].form.variables.count;
        EACH (sum, program->rows.items[i].form.sums)
            constant[i] = constant[i] && !solver->leaf_bounds.sums[sum->index].slopes.count;
        any = any || constant[i];
    }
    bool broken = any && !model_admits_rows(solver->problem->auxiliary->source, point, constant);
    free(constant);
    return broken;
}

/* Returns false if the point breaks a row through the rounding in its LP, which is worth another attempt. */
static bool take_point(struct node_solver *solver, const struct linearization *part,
                       struct leaf_mip_result mip, struct spatial_node *node)
{
    const struct spatial_problem *problem = solver->problem;
    double *point = solver->spare.point;
    auxiliary_extend(problem->auxiliary, point);
    if (breaks_constant_row(solver, &part->program, point)) {
        node->bound = -INFINITY;
        return true;
    }
    if (!model_admits(problem->auxiliary->source, point))
        return false;
    incumbent_improve(&solver->incumbent, problem->task, point,
                      mip.status == LP_UNBOUNDED ? INFINITY : task_score(problem->task, point));
    node->bound = fmin(node->bound, problem->task->sign * part->program.objective.constant + mip.bound);
    return true;
}

static void solve_exactly(struct node_solver *solver, struct linearization *part, struct spatial_node *node)
{
    const struct spatial_problem *problem = solver->problem;
    memcpy(solver->spare.point, solver->candidate.point, problem->count * sizeof(double));
    double constant = problem->task->sign * part->program.objective.constant;
    struct leaf_mip_request request = {solver->incumbent.score - constant -
                                       4 * DATA_ROUNDING * fabs(constant)};
    for (; request.attempt < LEAF_MIP_ATTEMPTS; request.attempt++) {
        struct leaf_mip_result mip = leaf_mip_solve(&part->leaf_lp, request, solver->spare.point);
        if (mip.status == LP_INFEASIBLE)
            node->bound = -INFINITY;
        if (mip.status == LP_INFEASIBLE || mip.status == LP_UNKNOWN || take_point(solver, part, mip, node))
            break;
    }
    solver->cutoff = problem_cutoff(problem, solver->incumbent.score);
}

static bool is_infeasible(struct linearization *part, double *point)
{
    if (!part->leaf_lp.variables.count)
        return false;
    leaf_lp_load(&part->leaf_lp, 0);
    leaf_lp_maximize_column(&part->leaf_lp, 0, 0);
    return leaf_lp_solve(&part->leaf_lp, LP_POINT, point) == LP_INFEASIBLE;
}

/*
 * Either the relaxation's point would do but for that, or the rows leave a variable only the slack of
 * propagation.
 */
static bool may_lie_across_threshold(const struct node_solver *solver, const struct spatial_node *node)
{
    const struct spatial_problem *problem = solver->problem;
    bool suspect = solver->candidate.score > solver->cutoff;
    for (size_t v = 0; v < problem->count && !suspect; v++) {
        double width = interval_width(node->bounds[v]);
        suspect = problem->task->grid->axes[v].cells > 1 && problem->traits[v].valued && width > 0 &&
                  isfinite(width) && width <= THRESHOLD_NEARNESS * interval_magnitude(node->bounds[v]);
    }
    return suspect && candidate_nears_rows(&solver->candidate) && candidate_is_ambiguous(&solver->candidate);
}

void node_solve_exactly(struct node_solver *solver, struct spatial_node *node)
{
    const struct spatial_problem *problem = solver->problem;
    if (breaks_constant_row(solver, problem->program, solver->candidate.point)) {
        node->bound = -INFINITY;
        return;
    }
    bool exact = linearization_is_exact(&solver->leaf_bounds, node) && node_fractional(solver, node) == NONE;
    if (!exact && !may_lie_across_threshold(solver, node))
        return;
    struct linearization part;
    linearization_build(&part, &solver->leaf_bounds, node, solver->candidate.point, false);
    if (exact)
        solve_exactly(solver, &part, node);
    else if (is_infeasible(&part, solver->spare.point))
        node->bound = -INFINITY;
    linearization_free(&part);
    solver->work += LINEARIZATION_WORK;
}
