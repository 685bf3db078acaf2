#include "search/box/node.h"

#include "model/evaluate.h"
#include "model/feasibility.h"
#include "search/box/bound_knapsack.h"
#include "search/box/branching.h"

void judge_init(struct judge *judge, const struct goals *goals, const struct kernel *kernel,
                struct pool *pool)
{
    const struct forest *forest = &goals->forest;
    const struct grid *grid = goals->task->grid;
    *judge =
        (struct judge){goals, pool, .bounders = NEW(struct bounder, forest->sums.count),
                       .cells = NEW(uint32_t, forest->dimensions.count), .point = NEW(double, grid->count)};
    box_init(&judge->box, forest);
    rows_init(&judge->rows, goals, &judge->box);
    for (size_t s = 0; s < forest->sums.count; s++)
        bounder_init(&judge->bounders[s], kernel, &judge->box);
    for (uint32_t leaf = 0; leaf < forest->values.count; leaf++)
        PUSH(judge->stack, leaf);
    for (uint32_t v = 0; v < grid->count; v++)
        judge->point[v] = grid_sample(grid, v, 0);
}

void judge_free(struct judge *judge)
{
    for (size_t s = 0; s < judge->goals->forest.sums.count; s++)
        bounder_free(&judge->bounders[s]);
    dual_free(&judge->dual);
    free(judge->bounders);
    rows_free(&judge->rows);
    box_free(&judge->box);
    free(judge->stack.items);
    free(judge->cells);
    free(judge->point);
}

static bool holds_debug_solution(const struct judge *judge)
{
    const struct forest *forest = &judge->goals->forest;
    for (size_t d = 0; d < forest->dimensions.count; d++) {
        uint32_t cell = judge->goals->debug.cells[forest->dimensions.items[d].variable];
        struct run run = box_hull(&judge->box, d);
        if (cell < run.first || cell > run.last || !box_has(&judge->box, d, cell))
            return false;
    }
    return true;
}

/* Passes on whether a step has left the box open, and checks that it has kept the debug solution. */
static bool after(struct judge *judge, const char *step, bool open)
{
    judge->watched = judge->watched && debug_expect(&judge->goals->debug, open && holds_debug_solution(judge),
                                                    judge->pool->cutoff, step);
    return open;
}

static void leave_open(struct judge *judge, double bound, bool for_now)
{
    judge->watched = judge->watched && bound < judge->goals->debug.score;
    if (for_now)
        pool_postpone(judge->pool, judge->box.words, bound);
    else
        pool_abandon(judge->pool, bound);
}

static void sample_cells(struct judge *judge, const uint32_t *cells)
{
    const struct forest *forest = &judge->goals->forest;
    for (size_t d = 0; d < forest->dimensions.count; d++) {
        uint32_t v = forest->dimensions.items[d].variable;
        judge->point[v] = grid_sample(judge->goals->task->grid, v, cells[d]);
    }
}

static void offer_point(struct judge *judge, const uint32_t *cells)
{
    double size = 0, trees = forest_value(&judge->goals->forest, cells, &size);
    double score = trees + settler_score(&judge->rows.settler, judge->point);
    size += settler_score_size(&judge->rows.settler, judge->point);
    judge->improved = pool_offer(judge->pool, judge->point, score, score_noise(score, size));
}

void judge_offer(struct judge *judge, const uint32_t *cells)
{
    sample_cells(judge, cells);
    offer_point(judge, cells);
}

/* The LP knows only runs of cells. Returns false, with a split, if its point fell in a gap of a set. */
static bool point_is_in_box(const struct judge *judge, struct split *split)
{
    const struct forest *forest = &judge->goals->forest;
    for (uint32_t d = forest->ordered; d < forest->dimensions.count; d++) {
        uint32_t v = forest->dimensions.items[d].variable;
        *split = (struct split){d, grid_locate(judge->goals->task->grid, v, judge->point[v])};
        if (!box_has(&judge->box, d, split->cut))
            return false;
    }
    return true;
}

/* Returns false if the point breaks a row through the rounding in its LP, which is worth another attempt. */
static bool take_settlement(struct judge *judge, struct settlement settlement, double trees, double bound)
{
    const struct program *program = judge->goals->task->program;
    uint32_t broken =
        model_broken_constraint(program->model, judge->point, FEASIBILITY_TOLERANCE, FEASIBILITY_TOLERANCE);
    /* A row of trees alone that fails here fails on the whole box. */
    if (broken != NONE)
        return !program->rows.items[broken].form.variables.count;
    if (settlement.status == LP_UNBOUNDED)
        pool_offer(judge->pool, judge->point, INFINITY, 0);
    else
        offer_point(judge, judge->cells);
    if (settlement.bound > -INFINITY)
        leave_open(judge, fmin(bound, trees + settlement.bound), settlement.unfinished);
    return true;
}

/* Deals with a box on which every tree is constant, unless it has to be split after all. */
static bool finish_box(struct judge *judge, const struct live *lives, double bound, struct verdict *verdict)
{
    box_pick_point(&judge->box, judge->cells);
    sample_cells(judge, judge->cells);
    struct settle_request request = {judge->pool->cutoff - lives->best,
                                     .most_nodes = judge->pool->most_nodes};
    for (; request.attempt < SETTLE_ATTEMPTS; request.attempt++) {
        struct settlement settlement = rows_settle(&judge->rows, request, judge->point);
        if (settlement.status == LP_INFEASIBLE)
            return false;
        if (settlement.status == LP_UNKNOWN) {
            leave_open(judge, fmin(bound, lives->best + settlement.bound), settlement.unfinished);
            return false;
        }
        if (!point_is_in_box(judge, &verdict->split)) {
            verdict->bounds[0] = verdict->bounds[1] = bound;
            return true;
        }
        if (take_settlement(judge, settlement, lives->best, bound))
            return false;
    }
    leave_open(judge, bound, false);
    return false;
}

/* The objective must beat the cutoff. A row must only reach its need, give or take rounding. */
static struct demand demand_of(const struct judge *judge, const struct goal *goal)
{
    const struct sum *sum = &judge->goals->forest.sums.items[goal->sum];
    double most = goal->tariff ? rows_most(&judge->rows, goal) : 0,
           size = fabs(sum->least) + fabs(sum->greatest);
    double need = goal->row == NONE ? judge->pool->cutoff : goal->need;
    struct demand demand = {need - most, most, goal->tariff};
    if (goal->row != NONE)
        demand.cutoff -= PROPAGATION_SLACK * (size + fabs(need) + fabs(most)) + UNDERFLOW_MARGIN;
    if (!(demand.cutoff > -1e200))
        demand = (struct demand){sum->least - size / 8 - UNDERFLOW_MARGIN, most};
    return demand;
}

/* Each goal's leaves go where `*top` is, the first time; and later stay in place. */
static bool bound_goals(struct judge *judge, struct live *lives, size_t *top)
{
    if (judge->goals->linear &&
        !after(judge, "the propagation of the rows", rows_narrow(&judge->rows, lives, judge->pool->cutoff)))
        return false;
    EACH (goal, judge->goals->list) {
        if (goal->sum == NONE)
            continue;
        struct live *live = &lives[goal->sum];
        if (top)
            RESERVE(judge->stack, *top + live->count);
        judge->work += live->count + judge->box.forest->box_size;
        bool open = bound_box(&judge->bounders[goal->sum], judge->stack.items, live, top ? *top : live->start,
                              demand_of(judge, goal));
        if (!after(judge, goal->row == NONE ? "the bound on the objective" : "the bound on a constraint",
                   open))
            return false;
        if (top)
            *top += live->count;
    }
    return true;
}

/* A forest in a row has a say in the split even while it is free: this much, with gaps counted alike. */
static const double LEAST_HEED = 0.3;

/* Lets the objective pay for the other goals, and has their losses steer its choice of a split. */
static bool price_goals(struct judge *judge, const struct live *lives)
{
    struct bounder *objective = judge->bounders;
    for (size_t s = 1; s < judge->goals->forest.sums.count; s++) {
        const struct bounder *other = &judge->bounders[s];
        double price = price_goal(objective, other);
        branch_heed(objective, other,
                    lives[s].trees ? fmax(price, LEAST_HEED * objective->gap / other->gap) : price);
    }
    return objective->credit == 0 || bounder_trim(objective);
}

/* The first sum with a tree that varies; NONE if there is none. */
static uint32_t first_varying(const struct judge *judge, const struct live *lives)
{
    for (uint32_t s = 0; s < judge->goals->forest.sums.count; s++)
        if (lives[s].trees)
            return s;
    return NONE;
}

/* A box that has lost this many ends is bounded again before it is split. */
enum { MANY_CHANGES = 4 };

/* Sets `*again` if the dual has cut so much that the box should be bounded anew. */
static bool consult_dual(struct judge *judge, struct live *lives, bool *again)
{
    if (!judge->dual.bounders || !lives->trees)
        return true;
    struct demand demand = demand_of(judge, judge->goals->list.items);
    /* Losses count from the first bound, which is infinite if the box had no end before it was cut. */
    if (!isfinite(judge->pool->cutoff - demand.most) || isinf(judge->bounders->best))
        return true;
    size_t trail = judge->box.trail.count, leaves = lives->count;
    judge->dual.work = 0;
    bool alive = dual_bound_box(&judge->dual, judge->stack.items, lives, demand);
    judge->work += judge->dual.work;
    *again = judge->box.trail.count - trail >= MANY_CHANGES || 10 * lives->count < 7 * leaves;
    return alive;
}

static void check_split(const struct judge *judge, const struct verdict *verdict)
{
    const struct debug_view *debug = &judge->goals->debug;
    uint32_t cell = debug->cells[judge->box.forest->dimensions.items[verdict->split.dimension].variable];
    int side = verdict->split.set ? !bit_is_set(verdict->split.set, cell) : cell > verdict->split.cut;
    debug_expect(debug, verdict->bounds[side] >= debug->score, judge->pool->cutoff,
                 "the bound on a side of a split");
}

bool judge_box(struct judge *judge, struct live *lives, size_t top, double bound, struct verdict *verdict)
{
    const struct box *box = &judge->box;
    bool consulted = judge->improved = false;
    judge->watched = judge->goals->debug.solution && holds_debug_solution(judge);
    for (size_t *first = &top;; first = NULL) {
        size_t trail = box->trail.count;
        if (!bound_goals(judge, lives, first) ||
            !after(judge, "the pricing of the constraints", price_goals(judge, lives)))
            return false;
        bound = MIN(bound, judge->bounders[0].bound);
        uint32_t varying = first_varying(judge, lives);
        if (varying == NONE)
            return after(judge, "the LP of a box of constant trees",
                         finish_box(judge, lives, bound, verdict));
        if (box->trail.count - trail >= MANY_CHANGES)
            continue;
        bool again = false;
        if (!consulted && !after(judge, "the dual bound", consult_dual(judge, lives, &again)))
            return false;
        consulted = true;
        bound = MIN(bound, judge->bounders[0].bound);
        if (again)
            continue;
        if (branch_choose(judge->bounders, &verdict->split))
            break;
        if (box->trail.count == trail) {
            verdict->split = box_split_at_leaf(box, judge->stack.items[lives[varying].start]);
            break;
        }
    }
    branch_bound_sides(judge->bounders, verdict->split, verdict->bounds);
    for (int side = 0; side < 2; side++)
        verdict->bounds[side] = MIN(verdict->bounds[side], bound);
    if (judge->watched)
        check_split(judge, verdict);
    return after(judge, "the LP bound", rows_allow(&judge->rows, lives, judge->pool->cutoff, &judge->work));
}
