#include "search/price/node_relaxation.h"

#include <math.h>

#include "base/tolerance.h"

/* A little below a score. */
static double below(double score, double span)
{
    double margin = span / 16 + THRESHOLD_CLEARANCE * fabs(score);
    return score - (margin > 0 ? margin : 1);
}

/* A bound no greater closes a node. Below all scores, it proves that there is no point. */
static double closing_bound(const struct price_solver *solver)
{
    struct interval scores = solver->domain.master->scores;
    return fmax(
        solver->search->cutoff,
        below(scores.lower, isfinite(interval_width(scores)) ? interval_width(scores) : fabs(scores.lower)));
}

/* Where the dual simplex method may stop. Without a least score, that is far below where it starts. */
static double target_of(const struct price_solver *solver, double closing)
{
    double objective = master_lp_objective(&solver->simplex.lp);
    if (isinf(closing))
        return below(objective, 1e9 * (fabs(objective) + 1));
    return closing - THRESHOLD_CLEARANCE * fabs(objective - closing) - FEASIBILITY_TOLERANCE * fabs(closing);
}

/* The Lagrangian bound at some duals, after the wide groups have been priced there. */
static double bound_at(struct price_solver *solver, const double *duals, double share,
                       struct generation *generation)
{
    dual_bound_set_duals(&solver->bound, duals, share);
    if (solver->pools.list.count) {
        statistics_end_step(&solver->statistics, STEP_PRICE_LP);
        *generation = column_pools_generate(&solver->pools, &solver->bound);
        statistics_end_step(&solver->statistics, STEP_PRICE_WIDE);
    }
    dual_bound_find(&solver->bound);
    solver->simplex.lp.work += 4 * solver->bound.values.count;
    return solver->bound.bound += generation->excess;
}

static enum relaxation_state solve_lp(struct price_solver *solver, struct price_node *node, double closing)
{
    struct dual_simplex *simplex = &solver->simplex;
    size_t most_pivots = solver->search->task->context->tuning->price_pivots * (simplex->lp.rows + 1);
    enum simplex_end end = dual_simplex_solve(simplex, target_of(solver, closing), most_pivots);
    master_lp_refine_duals(&simplex->lp, end == SIMPLEX_CUT_OFF ? simplex->leaving : NONE);
    struct generation generation = {0};
    node->bound = fmin(node->bound, bound_at(solver, simplex->lp.duals, 1, &generation));
    if (node->bound <= closing_bound(solver) ||
        (end == SIMPLEX_CUT_OFF && !generation.added &&
         bound_at(solver, simplex->test.direction, 0, &generation) < 0))
        return RELAXATION_CLOSED;
    bool more = generation.added || generation.excess > 0;
    if (end == SIMPLEX_OPTIMAL)
        return more ? RELAXATION_INCOMPLETE : RELAXATION_SOLVED;
    return more ? RELAXATION_SHORT : RELAXATION_FAILED;
}

/* Whether some real variable can make up for a change of pieces in a way that rounding does not see. */
static bool has_slack_variables(const struct master *master)
{
    for (size_t g = 0; g < master->groups; g++)
        if (master->tables[g].has_vertices)
            return true;
    for (size_t j = master->rows; j < master->columns.count; j++)
        if (!master->columns.items[j].whole &&
            interval_width(master->bounds.items[master->coordinates + j]) > 0)
            return true;
    return false;
}

void price_round(struct price_solver *solver)
{
    size_t work = price_solver_work(solver),
           share = solver->search->task->context->tuning->price_rounding_share;
    if (solver->heuristic_work > work / (solver->search->cutoff > -INFINITY ? share : 2))
        return;
    column_pools_add_means(&solver->pools, &solver->mixture);
    if (rounding_run(&solver->rounding, &solver->mixture, solver->search->cutoff))
        piece_solver_try(&solver->pieces, solver->rounding.chosen, solver->rounding.levels);
    else if (has_slack_variables(solver->domain.master))
        piece_solver_try(&solver->pieces, solver->mixture.chosen, solver->mixture.means);
    solver->heuristic_work += price_solver_work(solver) - work;
    price_solver_end_step(solver, STEP_PRICE_ROUNDING);
}

/* Once the LP is far above the cutoff and near the bound, more columns would change nothing but the digits.
 */
static bool is_converged(struct price_solver *solver, const struct price_node *node)
{
    double objective = master_lp_objective(&solver->simplex.lp);
    solver->splits.count = 0;
    splits_between_pieces(&solver->mixture, &solver->splits);
    return solver->splits.count && isfinite(solver->search->cutoff) &&
           node->bound - objective <= solver->search->task->context->tuning->price_convergence *
                                          (objective - solver->search->cutoff);
}

/* New columns break the dual feasibility of a basis, and a fresh start costs less than the search that found
 * them. */
static enum relaxation_state generate_columns(struct price_solver *solver, struct price_node *node)
{
    const struct context *context = solver->search->task->context;
    for (size_t round = 1;; round++) {
        master_lp_start(&solver->simplex.lp);
        enum relaxation_state state = solve_lp(solver, node, closing_bound(solver));
        bool last = round >= context->tuning->price_rounds || context_expired(context);
        if (state == RELAXATION_INCOMPLETE) {
            mixture_read(&solver->mixture, &solver->simplex);
            price_round(solver);
            state = last || is_converged(solver, node) ? RELAXATION_SOLVED : state;
        }
        if (state != RELAXATION_INCOMPLETE && (state != RELAXATION_SHORT || last))
            return state == RELAXATION_SHORT ? RELAXATION_FAILED : state;
        if (price_solver_work(solver) >= solver->pause)
            return RELAXATION_PAUSED;
    }
}

static enum relaxation_state solve_from_parent(struct price_solver *solver, struct price_node *node,
                                               bool warm)
{
    struct master_lp *lp = &solver->simplex.lp;
    if (isnan(node->parent_objective))
        master_lp_start(lp);
    else if (warm && !node->several)
        master_lp_restrict(lp, node->split.place, node->split.group);
    else
        master_lp_load(lp, node->basis);
    enum relaxation_state state = solve_lp(solver, node, closing_bound(solver));
    if (state != RELAXATION_FAILED || context_expired(solver->search->task->context))
        return state;
    master_lp_start(lp);
    return solve_lp(solver, node, -INFINITY);
}

enum relaxation_state price_relax(struct price_solver *solver, struct price_node *node, bool warm)
{
    enum relaxation_state state =
        solver->pools.list.count ? generate_columns(solver, node) : solve_from_parent(solver, node, warm);
    double objective = fmax(master_lp_objective(&solver->simplex.lp), closing_bound(solver));
    reliability_record(&solver->reliability, node->split, node->side, node->parent_objective - objective);
    if (state == RELAXATION_SOLVED)
        mixture_read(&solver->mixture, &solver->simplex);
    return state;
}

double price_target(const struct price_solver *solver)
{
    return target_of(solver, closing_bound(solver));
}
