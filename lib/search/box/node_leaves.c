#include "search/box/node_leaves.h"

#include "model/evaluate.h"
#include "model/feasibility.h"

static void leave_open(struct box_node *node, double bound, bool for_now)
{
    node->watched = node->watched && bound < node->problem->debug.score;
    if (for_now)
        node_queue_postpone(&node->search->queue,
                            box_open_node(node->box.forest, box_copy_words(&node->box), bound));
    else
        node_queue_drop(&node->search->queue, bound);
}

static void sample_cells(struct box_node *node, const uint32_t *cells)
{
    const struct forest *forest = &node->problem->forest;
    for (size_t d = 0; d < forest->dimensions.count; d++) {
        uint32_t v = forest->dimensions.items[d].variable;
        node->point[v] = grid_sample(node->problem->task->grid, v, cells[d]);
    }
}

static void offer_point(struct box_node *node, const uint32_t *cells)
{
    double size = 0, trees = forest_value(&node->problem->forest, cells, &size);
    double score = trees + leaf_lp_score(&node->propagator.leaf_lp, node->point);
    size += leaf_lp_score_size(&node->propagator.leaf_lp, node->point);
    node->improved = search_offer(node->search, node->point, score, score_noise(score, size));
    node->statistics.current.points += node->improved;
}

/* The LP knows only runs of cells. Returns false, with a split, if its point fell in a gap of a set. */
static bool point_is_in_box(const struct box_node *node, struct split *split)
{
    const struct forest *forest = &node->problem->forest;
    for (uint32_t d = forest->ordered; d < forest->dimensions.count; d++) {
        uint32_t v = forest->dimensions.items[d].variable;
        *split = (struct split){d, grid_locate(node->problem->task->grid, v, node->point[v])};
        if (!box_has(&node->box, d, split->cut))
            return false;
    }
    return true;
}

/* Returns false if the point breaks a row through the rounding in its LP, which is worth another attempt. */
static bool take_leaf_mip_point(struct box_node *node, struct leaf_mip_result mip, double trees, double bound)
{
    const struct program *program = node->problem->task->program;
    uint32_t broken =
        model_broken_constraint(program->model, node->point, FEASIBILITY_TOLERANCE, FEASIBILITY_TOLERANCE);
    /* A row of trees alone that fails here fails on the whole box. */
    if (broken != NONE)
        return !program->rows.items[broken].form.variables.count;
    if (mip.status == LP_UNBOUNDED)
        search_offer(node->search, node->point, INFINITY, 0);
    else
        offer_point(node, node->cells);
    if (mip.bound > -INFINITY)
        leave_open(node, fmin(bound, trees + mip.bound), mip.unfinished);
    return true;
}

/* A box whose integers take more nodes than this is postponed, and gets more when it is taken up again. */
static size_t leaf_mip_node_limit(const struct box_node *node)
{
    size_t limit = node->problem->tuning->leaf_mip_nodes;
    for (size_t i = 0; i < node->search->queue.resumptions; i++)
        limit *= node->problem->tuning->leaf_mip_growth;
    return limit;
}

/* Within the box; or within `cells`, by dimension, unless that is NULL. */
static struct leaf_result solve_leaf_problem(struct box_node *node, const uint32_t *cells)
{
    const struct task *task = node->problem->original;
    const struct nonlinear *nonlinear = node->problem->nonlinear;
    struct leaf_problem problem = {task->program,   task->grid,         task->sign,      task->context,
                                   task->auxiliary, nonlinear->settled, nonlinear->units};
    struct run *runs = NEW(struct run, task->grid->count);
    for (size_t v = 0; v < task->grid->count; v++) {
        uint32_t d = node->problem->forest.dimension_of[v];
        runs[v] = d == NONE ? (struct run){0, task->grid->axes[v].value_cells - 1}
                  : cells   ? (struct run){cells[d], cells[d]}
                            : box_hull(&node->box, d);
    }
    struct leaf_mip_request request = {node->search->cutoff, .most_nodes = leaf_mip_node_limit(node)};
    struct leaf_result result = leaf_problem_solve(&problem, runs, request, node->point);
    leaf_problem_free(&problem);
    free(runs);
    return result;
}

static bool has_point(struct leaf_result result)
{
    return result.status == LP_OPTIMAL || result.status == LP_UNBOUNDED;
}

static void offer_leaf_result(struct box_node *node, struct leaf_result result)
{
    double score = isinf(result.score) ? result.score : task_score(node->problem->original, node->point);
    node->improved =
        score > -INFINITY && search_offer(node->search, node->point, score, score_noise(score, result.size));
    node->statistics.current.points += node->improved;
}

void box_node_offer(struct box_node *node, const uint32_t *cells)
{
    sample_cells(node, cells);
    if (!node->problem->nonlinear) {
        offer_point(node, cells);
        return;
    }
    struct leaf_result result = solve_leaf_problem(node, cells);
    if (has_point(result))
        offer_leaf_result(node, result);
}

/* box_node_finish, with products or links. A point that fails on a rule says nothing of the rest of the box.
 */
static bool finish_nonlinear_box(struct box_node *node, double bound, struct branching *branching)
{
    struct leaf_result result = solve_leaf_problem(node, NULL);
    node->work += node->problem->tuning->lp_bound_work;
    bool found = has_point(result);
    if (found ? !point_is_in_box(node, &branching->split)
              : rules_split_at_point(&node->rules, node->point, &branching->split))
        return true;
    if (found)
        offer_leaf_result(node, result);
    if (result.status != LP_INFEASIBLE && result.bound > -INFINITY)
        leave_open(node, fmin(bound, result.bound), result.unfinished);
    return false;
}

bool box_node_finish(struct box_node *node, const struct live *lives, double bound,
                     struct branching *branching)
{
    branching->bounds[0] = branching->bounds[1] = bound;
    if (rules_split_for_terms(&node->rules, &branching->split))
        return true;
    box_pick_point(&node->box, node->cells);
    sample_cells(node, node->cells);
    if (node->problem->nonlinear)
        return finish_nonlinear_box(node, bound, branching);
    struct leaf_mip_request request = {node->search->cutoff - lives->best,
                                       .most_nodes = leaf_mip_node_limit(node)};
    for (; request.attempt < LEAF_MIP_ATTEMPTS; request.attempt++) {
        struct leaf_mip_result mip = propagator_solve_leaf_mip(&node->propagator, request, node->point);
        node->work += 2 * mip.branches * node->problem->tuning->lp_bound_work;
        if (mip.status == LP_INFEASIBLE)
            return false;
        if (mip.status == LP_UNKNOWN) {
            leave_open(node, fmin(bound, lives->best + mip.bound), mip.unfinished);
            return false;
        }
        if (!point_is_in_box(node, &branching->split) ||
            rules_split_at_point(&node->rules, mip.status == LP_OPTIMAL ? node->point : NULL,
                                 &branching->split))
            return true;
        if (take_leaf_mip_point(node, mip, lives->best, bound))
            return false;
    }
    leave_open(node, bound, false);
    return false;
}
