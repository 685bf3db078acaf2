#include "search/spatial/heuristic_newton.h"

#include "model/feasibility.h"
#include "search/spatial/linearization.h"

/* How far a factor may move, as a share of its size. The tangents are then wrong by the square of that. */
static const double TRUST_RADIUS = 2e-7;

static struct spatial_node *trust_region(const struct spatial_problem *problem, const double *point)
{
    struct spatial_node *node = node_root(problem);
    for (uint32_t v = 0; v < problem->count; v++) {
        const struct traits *traits = &problem->traits[v];
        if (traits->product)
            continue;
        uint32_t cell = grid_locate(problem->task->grid, v, point[v]);
        double reach = traits->whole ? 0 : traits->curved ? TRUST_RADIUS * fabs(point[v]) : INFINITY;
        node->runs[v] = (struct run){cell, cell};
        if (traits->valued)
            node->bounds[v] = interval_meet(problem_interval(problem, v, node->runs[v]),
                                            (struct interval){point[v] - reach, point[v] + reach});
    }
    return node;
}

static void take_step(struct linearization *part, double *point, struct incumbent *incumbent)
{
    const struct spatial_problem *problem = part->leaf_bounds->problem;
    for (struct leaf_mip_request request = {-INFINITY}; request.attempt < LEAF_MIP_ATTEMPTS - 1;
         request.attempt++) {
        if (leaf_mip_solve(&part->leaf_lp, request, point).status != LP_OPTIMAL)
            return;
        auxiliary_extend(problem->auxiliary, point);
        if (model_admits(problem->auxiliary->source, point)) {
            incumbent_improve(incumbent, problem->task, point, task_score(problem->task, point));
            return;
        }
    }
}

size_t heuristic_newton(const struct candidate *candidate, struct incumbent *incumbent)
{
    const struct spatial_problem *problem = candidate->problem;
    if (!(candidate->score > problem_cutoff(problem, incumbent->score)) || !candidate_nears_rows(candidate))
        return 0;
    double *point = memory_copy(candidate->point, problem->count, sizeof *point);
    auxiliary_extend(problem->auxiliary, point);
    struct spatial_node *node = trust_region(problem, point);
    struct leaf_bounds leaf_bounds;
    leaf_bounds_init(&leaf_bounds, problem);
    if (leaf_bounds_update(&leaf_bounds, node)) {
        struct linearization part;
        linearization_build(&part, &leaf_bounds, node, point, true);
        take_step(&part, point, incumbent);
        linearization_free(&part);
    }
    size_t work = leaf_bounds.work + LINEARIZATION_WORK + 20 * problem->count;
    leaf_bounds_free(&leaf_bounds);
    node_free(node);
    free(point);
    return work;
}
