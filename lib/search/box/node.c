#include "search/box/node.h"

#include "search/box/bound_knapsack.h"
#include "search/box/branching.h"
#include "search/box/node_leaves.h"

static double cutoff_at(const struct search *search, double score, double noise)
{
    const struct box_problem *problem = search->problem;
    return fmax(search->cutoff, problem->nonlinear ? nonlinear_cutoff(problem->nonlinear, score, noise)
                                                   : fmax(score + noise, task_cutoff(search->task, score)));
}

const struct search_rules BOX_RULES = {{free, heap_key_compare}, cutoff_at};

/* What the queue and the allocator take besides the words. */
enum { BYTES_PER_NODE = 40 };

size_t box_node_bytes(const struct forest *forest)
{
    return forest->box_size * sizeof(uint32_t) + BYTES_PER_NODE;
}

struct open_node box_open_node(const struct forest *forest, uint32_t *words, double bound)
{
    return (struct open_node){bound, words, box_node_bytes(forest)};
}

void box_node_init(struct box_node *node, const struct box_problem *problem, const struct kernel *kernel,
                   struct search *search)
{
    const struct forest *forest = &problem->forest;
    const struct grid *grid = problem->task->grid;
    *node = (struct box_node){problem,
                              search,
                              .bounders = NEW(struct bounder, forest->sums.count),
                              .lagrangians = NEW(struct lagrangian, forest->sums.count),
                              .cells = NEW(uint32_t, forest->dimensions.count),
                              .point = NEW(double, grid->count)};
    statistics_start(&node->statistics, problem->task);
    box_init(&node->box, forest);
    propagator_init(&node->propagator, problem, &node->box);
    rule_propagator_init(&node->rules, problem, &node->box, node->propagator.bounds);
    if (problem->nonlinear)
        nonlinear_bounder_init(&node->nonlinear, &node->propagator);
    for (size_t s = 0; s < forest->sums.count; s++)
        bounder_init(&node->bounders[s], kernel, &node->box, problem->tuning);
    for (uint32_t leaf = 0; leaf < forest->values.count; leaf++)
        PUSH(node->stack, leaf);
    for (uint32_t v = 0; v < grid->count; v++)
        node->point[v] = grid_sample(grid, v, 0);
}

void box_node_free(struct box_node *node)
{
    for (size_t s = 0; s < node->problem->forest.sums.count; s++) {
        lagrangian_free(&node->lagrangians[s]);
        bounder_free(&node->bounders[s]);
    }
    free(node->lagrangians);
    free(node->bounders);
    nonlinear_bounder_free(&node->nonlinear);
    propagator_free(&node->propagator);
    rule_propagator_free(&node->rules);
    box_free(&node->box);
    free(node->stack.items);
    free(node->cells);
    free(node->point);
}

static bool holds_debug_solution(const struct box_node *node)
{
    const struct forest *forest = &node->problem->forest;
    for (size_t d = 0; d < forest->dimensions.count; d++) {
        uint32_t cell = node->problem->debug.cells[forest->dimensions.items[d].variable];
        struct run run = box_hull(&node->box, d);
        if (cell < run.first || cell > run.last || !box_has(&node->box, d, cell))
            return false;
    }
    return true;
}

/* Ends a step, and checks that it has kept the debug solution. Passes on whether it left the box open. */
static bool after(struct box_node *node, enum step step, bool open)
{
    node->statistics.current.closed = !open;
    node->statistics.current.tightened = open && node->box.trail.count > node->trail;
    node->trail = node->box.trail.count;
    statistics_end_step(&node->statistics, step);
    INVARIANT(!open || !box_is_empty(&node->box));
    node->watched = node->watched && debug_expect(&node->problem->debug, open && holds_debug_solution(node),
                                                  node->search->cutoff, step_phrase(step));
    return open;
}

/* The most that a side's terms can add to its trees, and their cell costs. */
static struct target terms_of(struct box_node *node, const struct row_side *side)
{
    if (side->kind == SIDE_NONLINEAR)
        return (struct target){.most = nonlinear_most(&node->nonlinear, side, node->bounders),
                               node->nonlinear.cell_cost};
    if (side->kind == SIDE_TIE)
        return (struct target){.most = entries_range(&side->linear, node->propagator.bounds).upper};
    return (struct target){.most = side->cell_cost ? propagator_most(&node->propagator, side) : 0,
                           side->cell_cost};
}

/*
 * The objective must beat the cutoff. A row must only reach its need, give or take rounding. The bound on a
 * tie is of its trees alone.
 */
static struct target target_of(struct box_node *node, const struct row_side *side)
{
    const struct sum *sum = &node->problem->forest.sums.items[side->sum];
    struct target target = terms_of(node, side);
    double need = side->row == NONE ? node->search->cutoff : side->need,
           size = fabs(sum->least) + fabs(sum->greatest);
    target.cutoff = need - target.most;
    if (side->row != NONE)
        target.cutoff -= PROPAGATION_SLACK * (size + fabs(need) + fabs(target.most)) + UNDERFLOW_MARGIN;
    if (!(target.cutoff > -1e200))
        target = (struct target){sum->least - size / 8 - UNDERFLOW_MARGIN, target.most};
    target.most = side->kind == SIDE_TIE ? 0 : target.most;
    return target;
}

static bool run_lagrangian(struct box_node *node, uint32_t sum, struct live *lives, struct target target)
{
    struct lagrangian *lagrangian = &node->lagrangians[sum];
    lagrangian->work = 0;
    bool alive = bound_lagrangian(lagrangian, node->stack.items, lives, target);
    node->work += lagrangian->work;
    return after(node, STEP_BOX_LAGRANGIAN, alive);
}

/* A side's leaves go where `*top` is, the first time; and later stay in place. */
static bool bound_side(struct box_node *node, const struct row_side *side, struct live *live, size_t *top)
{
    struct bounder *bounder = &node->bounders[side->sum];
    struct target target = target_of(node, side);
    if (top)
        RESERVE(node->stack, *top + live->count);
    node->work += live->count + node->box.forest->box_size;
    bool open = bound_combinatorial(bounder, node->stack.items, live, top ? *top : live->start, target);
    if (top)
        *top += live->count;
    if (open && side->kind == SIDE_NONLINEAR && target.cell_cost)
        open = bound_nonlinear(&node->nonlinear, bounder, node->bounders);
    open = after(node, side->row == NONE ? STEP_BOX_OBJECTIVE : STEP_BOX_ROWS, open);
    if (!open || side->kind != SIDE_TIE)
        return open;
    open = !(node->dual && top && live->trees) || run_lagrangian(node, side->sum, live, target);
    live->best = bounder->bound;
    return open;
}

/* Propagates, and bounds either the nonlinear sides or the others. */
static bool bound_sides(struct box_node *node, struct live *lives, size_t *top, bool nonlinear)
{
    if (node->problem->linear &&
        !after(node, STEP_BOX_PROPAGATION, propagate_linear(&node->propagator, lives, node->search->cutoff)))
        return false;
    if (node->problem->rules.sides.count &&
        !after(node, STEP_BOX_RULES, propagate_rules(&node->rules, &node->work)))
        return false;
    EACH (side, node->problem->sides)
        if (side->sum != NONE && (side->kind == SIDE_NONLINEAR) == nonlinear &&
            !bound_side(node, side, &lives[side->sum], top))
            return false;
    return true;
}

/* Interval arithmetic may give a better bound than the overestimate, and gives one that is exact at 0. */
static bool bound_nonlinear_sides(struct box_node *node, struct live *lives, size_t *top, double *bound)
{
    if (!bound_sides(node, lives, top, true))
        return false;
    *bound =
        MIN(*bound,
            lives->best + entries_range(&node->problem->sides.items->linear, node->propagator.bounds).upper);
    return *bound > node->search->cutoff || after(node, STEP_BOX_OBJECTIVE, false);
}

/*
 * Prices the other sides into the objective, and has their losses steer its choice of a split. A forest in a
 * row has a say even while its price is 0.
 */
static bool price_sides(struct box_node *node, const struct live *lives)
{
    if (node->problem->forest.sums.count == 1)
        return true;
    struct bounder *objective = node->bounders;
    double least_weight = node->problem->tuning->box_row_weight;
    for (size_t s = 1; s < node->problem->forest.sums.count; s++) {
        const struct bounder *other = &node->bounders[s];
        double price = bound_knapsack(objective, other);
        branching_add_losses(objective, other,
                             lives[s].trees ? fmax(price, least_weight * objective->gap / other->gap)
                                            : price);
    }
    return after(node, STEP_BOX_KNAPSACK, objective->credit == 0 || bounder_trim(objective));
}

/* The first sum with a tree that varies; NONE if there is none. */
static uint32_t first_varying(const struct box_node *node, const struct live *lives)
{
    for (uint32_t s = 0; s < node->problem->forest.sums.count; s++)
        if (lives[s].trees)
            return s;
    return NONE;
}

/* Sets `*again` if the Lagrangian bound has cut so much that the box should be bounded anew. */
static bool try_lagrangian(struct box_node *node, struct live *lives, bool *again)
{
    if (!node->dual || !lives->trees)
        return true;
    struct target target = target_of(node, node->problem->sides.items);
    /* Losses count from the best-leaf bound, which is infinite if the box had no end before it was cut. */
    if (!isfinite(node->search->cutoff - target.most) || isinf(node->bounders->best))
        return true;
    size_t trail = node->box.trail.count, leaves = lives->count;
    bool alive = run_lagrangian(node, 0, lives, target);
    *again = node->box.trail.count - trail >= node->problem->tuning->box_rebound_changes ||
             10 * lives->count < 7 * leaves;
    return alive;
}

static void check_split(const struct box_node *node, const struct branching *branching)
{
    const struct debug_view *debug = &node->problem->debug;
    uint32_t cell = debug->cells[node->box.forest->dimensions.items[branching->split.dimension].variable];
    int child = split_child(branching->split, cell);
    debug_expect(debug, branching->bounds[child] >= debug->score, node->search->cutoff,
                 step_phrase(STEP_BOX_BRANCHING));
}

/* Bounds the children of the chosen split. Returns false if an LP closes the box after all. */
static bool branch(struct box_node *node, const struct live *lives, double bound, struct branching *branching)
{
    INVARIANT(box_is_divided(&node->box, branching->split));
    branching_bound_children(node->bounders, branching->split, branching->bounds);
    for (int child = 0; child < 2; child++)
        branching->bounds[child] = MIN(branching->bounds[child], bound);
    if (node->watched)
        check_split(node, branching);
    statistics_end_step(&node->statistics, STEP_BOX_BRANCHING);
    return !propagator_wants_lp(&node->propagator, lives, node->search->cutoff) ||
           after(node, STEP_BOX_LP,
                 propagator_lp_allows(&node->propagator, lives, node->search->cutoff, &node->work));
}

/* Where no split has a loss, any that changes a tree will do; unless the box has changed since `trail`. */
static bool choose_split(struct box_node *node, const struct live *varying, size_t trail, struct split *split)
{
    if (rules_split_early(&node->rules, split) || branching_choose(node->bounders, split))
        return true;
    if (node->box.trail.count != trail)
        return false;
    *split = box_split_at_leaf(&node->box, node->stack.items[varying->start]);
    return true;
}

bool box_node_process(struct box_node *node, struct live *lives, size_t top, double bound,
                      struct branching *branching)
{
    bool tried = node->improved = false;
    node->trail = node->box.trail.count;
    node->watched = node->problem->debug.solution && holds_debug_solution(node);
    for (size_t *first = &top;; first = NULL) {
        size_t trail = node->box.trail.count;
        if (!bound_sides(node, lives, first, false) ||
            (node->problem->nonlinear && !bound_nonlinear_sides(node, lives, first, &bound)) ||
            !price_sides(node, lives))
            return false;
        bound = MIN(bound, node->bounders[0].bound);
        uint32_t varying = first_varying(node, lives);
        if (varying == NONE)
            return after(node, STEP_BOX_LEAVES, box_node_finish(node, lives, bound, branching));
        if (node->box.trail.count - trail >= node->problem->tuning->box_rebound_changes)
            continue;
        bool again = false;
        if (!tried && !try_lagrangian(node, lives, &again))
            return false;
        tried = true;
        bound = MIN(bound, node->bounders[0].bound);
        if (!again && choose_split(node, &lives[varying], trail, &branching->split))
            return branch(node, lives, bound, branching);
    }
}
