#include "search/price/node_solver.h"

#include <math.h>
#include <stdlib.h>

#include "base/tolerance.h"
#include "model/cells/grid.h"
#include "search/price/node_relaxation.h"
#include "search/price/one_row.h"

void price_solver_init(struct price_solver *solver, const struct price_problem *problem,
                       struct search *search)
{
    *solver = (struct price_solver){
        problem, search, {&problem->master, .live = NEW(struct live_entries, problem->master.groups)}};
    statistics_start(&solver->statistics, search->task);
    dual_simplex_init(&solver->simplex, &solver->domain);
    dual_bound_init(&solver->bound, &solver->simplex.lp);
    column_pools_init(&solver->pools, &solver->domain, problem->forests.items, problem->forests.count);
    mixture_init(&solver->mixture, &solver->domain);
    solver->orbit = (struct orbit){&solver->mixture, problem->twins, orbits_are_allowed(search->task)};
    reliability_init(&solver->reliability, &solver->domain, &solver->orbit);
    rounding_init(&solver->rounding, &solver->simplex.lp);
    piece_solver_init(&solver->pieces, &solver->domain, search);
}

void price_solver_free(struct price_solver *solver)
{
    piece_solver_free(&solver->pieces);
    rounding_free(&solver->rounding);
    reliability_free(&solver->reliability);
    orbit_free(&solver->orbit);
    mixture_free(&solver->mixture);
    column_pools_free(&solver->pools);
    dual_bound_free(&solver->bound);
    dual_simplex_free(&solver->simplex);
    free(solver->domain.live);
    free(solver->splits.items);
}

size_t price_solver_work(const struct price_solver *solver)
{
    return solver->simplex.lp.work + solver->reliability.trial.lp.work + solver->pools.work +
           solver->rounding.work + solver->pieces.work;
}

static bool group_holds(const struct domain *domain, size_t group, const struct debug_view *debug)
{
    const struct column_table *table = &domain->master->tables[group];
    struct interval *point = NEW(struct interval, table->coordinates.count);
    bool within = true, live = table->wide;
    for (size_t c = 0; c < table->coordinates.count; c++) {
        struct coordinate coordinate = table->coordinates.items[c];
        point[c] = INTERVAL_OF(coordinate.by_value ? debug->point[coordinate.variable]
                                                   : debug->cells[coordinate.variable]);
        within = within && !interval_is_empty(interval_meet(point[c], domain_group_bounds(domain, group)[c]));
    }
    for (size_t i = 0; within && !live && i < domain->live[group].count; i++)
        live = entry_meets(table, domain_entry(domain, group, domain->live[group].numbers[i]), point);
    free(point);
    return within && live;
}

static bool holds_debug_solution(const struct price_solver *solver)
{
    const struct master *master = solver->domain.master;
    const struct debug_view *debug = &solver->problem->debug;
    for (size_t g = 0; g < master->groups; g++)
        if (!group_holds(&solver->domain, g, debug))
            return false;
    for (size_t j = master->rows; j < master->columns.count; j++) {
        double value = debug->point[master->columns.items[j].variable];
        if (interval_clamp(solver->domain.bounds[master->coordinates + j], value) != value)
            return false;
    }
    return true;
}

void price_solver_end_step(struct price_solver *solver, enum step step)
{
    solver->statistics.current.points = solver->pieces.points;
    solver->pieces.points = 0;
    statistics_end_step(&solver->statistics, step);
}

/* Ends a step, and checks that it has kept the debug solution. Passes on whether it left the node open. */
static bool after(struct price_solver *solver, enum step step, const struct price_node *node, bool open)
{
    const struct debug_view *debug = &solver->problem->debug;
    solver->statistics.current.closed = !open;
    price_solver_end_step(solver, step);
    solver->watched = solver->watched &&
                      debug_expect(debug, open && node->bound >= debug->score && holds_debug_solution(solver),
                                   solver->search->cutoff, step_phrase(step));
    return open;
}

/* Where several points are wanted, those in the same pieces count as one, so integers are left to the leaves.
 */
static void list_splits(struct price_solver *solver)
{
    solver->splits.count = 0;
    splits_between_pieces(&solver->mixture, &solver->splits);
    if (solver->search->task->options->top == 1)
        splits_at_fractions(&solver->mixture, &solver->splits);
}

static void make_children(struct price_solver *solver, const struct price_node *node, bool solved,
                          struct price_split split, int side, struct price_node *children[2])
{
    double objective = solved ? master_lp_objective(&solver->simplex.lp) : NAN;
    for (int i = 0; i < 2; i++) {
        children[i] = price_node_child(&solver->simplex.lp, objective, split, side ^ i,
                                       INDICES_OF(solver->orbit.sides[side ^ i]));
        if (children[i])
            children[i]->bound = node->bound, children[i]->depth = node->depth + 1;
    }
    statistics_end_step(&solver->statistics, STEP_PRICE_BRANCHING);
}

static bool is_open(const struct price_solver *solver, const struct price_node *node)
{
    return node->bound > solver->search->cutoff;
}

static bool fix_by_reduced_costs(struct price_solver *solver, struct price_node *node)
{
    if (is_open(solver, node))
        solver->statistics.current.tightened =
            dual_bound_fix(&solver->bound, solver->search->cutoff, &solver->domain, node->numbers);
    return after(solver, STEP_PRICE_FIXING, node, is_open(solver, node));
}

static void finish_leaves(struct price_solver *solver, struct price_node *node)
{
    double bound = fmin(node->bound, piece_solver_finish(&solver->pieces, &solver->mixture));
    if (bound > solver->search->cutoff)
        node_queue_drop(&solver->search->queue, bound);
    solver->watched = solver->watched && bound < solver->problem->debug.score;
    after(solver, STEP_PRICE_LEAVES, node, false);
}

/* Below the root it would only repeat itself. */
static bool try_knapsack(struct price_solver *solver, struct price_node *node)
{
    if (node->depth || !is_open(solver, node))
        return true;
    node->bound = fmin(node->bound, one_row_solve(&solver->bound, &solver->pieces, &solver->simplex.lp.work));
    return after(solver, STEP_PRICE_KNAPSACK, node, is_open(solver, node));
}

/* For a solution that no split cuts off: it is tried, and if the node stays open its pieces are cut out. */
static void isolate_solution(struct price_solver *solver, struct price_node *node, bool solved,
                             struct price_node *children[2])
{
    struct price_split split;
    int side = 0;
    if (solved && splits_around_chosen(&solver->mixture, &split, &side)) {
        piece_solver_try(&solver->pieces, solver->mixture.chosen, solver->mixture.means);
        if (!after(solver, STEP_PRICE_LEAVES, node, is_open(solver, node)))
            return;
    }
    if (solved && (!try_knapsack(solver, node) || !fix_by_reduced_costs(solver, node)))
        return;
    if (!splits_around_chosen(&solver->mixture, &split, &side)) {
        finish_leaves(solver, node);
        return;
    }
    orbit_set_alone(&solver->orbit, split);
    make_children(solver, node, solved, split, side, children);
}

static void branch(struct price_solver *solver, struct price_node *node, struct price_node *children[2])
{
    list_splits(solver);
    if (!solver->splits.count) {
        isolate_solution(solver, node, true, children);
        return;
    }
    price_round(solver);
    if (!try_knapsack(solver, node) || !fix_by_reduced_costs(solver, node))
        return;
    int side = 0;
    struct price_split split = reliability_choose(&solver->reliability, &solver->simplex.lp, &solver->splits,
                                                  price_target(solver), &side);
    orbit_divide(&solver->orbit, split);
    make_children(solver, node, true, split, side, children);
}

void price_solver_run(struct price_solver *solver, struct price_node *node, bool warm,
                      struct price_node *children[2])
{
    children[0] = children[1] = NULL;
    solver->statistics.current.nodes++;
    price_node_enter(node, &solver->domain);
    column_pools_enter(&solver->pools);
    solver->watched = solver->problem->debug.solution && holds_debug_solution(solver);
    enum relaxation_state state = price_relax(solver, node, warm);
    after(solver, STEP_PRICE_LP, node, state != RELAXATION_CLOSED);
    if (state == RELAXATION_PAUSED ||
        (state != RELAXATION_CLOSED && context_expired(solver->search->task->context))) {
        children[0] = node;
        return;
    }
    if (state != RELAXATION_CLOSED && node->bound == INFINITY) {
        node_queue_drop(&solver->search->queue, INFINITY);
    } else if (state == RELAXATION_SOLVED) {
        branch(solver, node, children);
    } else if (state == RELAXATION_FAILED) {
        mixture_guess(&solver->mixture);
        isolate_solution(solver, node, false, children);
    }
    free(node);
}
