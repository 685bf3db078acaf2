#include "solve/polish.h"

#include "model/evaluate.h"
#include "model/feasibility.h"
#include "search/fixed_leaves/leaf_lp.h"
#include "solve/representative.h"

/* The LP is not asked for more digits than this: a variable with less room is left as it is. */
static const double LEAST_ROOM = 1e3 * SIMPLEX_TOLERANCE;

/* With the full clearance, the ends of a single-precision feature are those that its range shows. */
static enum lp_status solve_within(struct leaf_lp *leaf_lp, double clearance, double inset, double *point)
{
    leaf_lp_load(leaf_lp, clearance);
    leaf_lp_inset_rows(leaf_lp, fmax(inset, clearance), inset, point);
    for (size_t j = 0; j < leaf_lp->variables.count; j++) {
        uint32_t v = leaf_lp->variables.items[j];
        struct range range = representative_range(leaf_lp->grid, v, leaf_lp->runs[j]);
        if (leaf_lp_is_whole(leaf_lp, j))
            leaf_lp_set_bounds(leaf_lp, j, INTERVAL_OF(point[v]));
        else if (clearance == THRESHOLD_CLEARANCE && leaf_lp->grid->model->variables.items[v].single &&
                 range.lower <= range.upper)
            leaf_lp_set_bounds(leaf_lp, j, (struct interval){range.lower, range.upper});
    }
    leaf_lp_set_objective(leaf_lp);
    return leaf_lp_solve(leaf_lp, LP_POINT, point);
}

static double unit_of(const struct leaf_lp *leaf_lp, size_t column)
{
    return lp_column(leaf_lp->lp, column)->unit;
}

static double extreme(struct leaf_lp *leaf_lp, size_t column, double direction, double *point)
{
    leaf_lp_maximize_column(leaf_lp, column, direction);
    enum lp_status status = leaf_lp_solve(leaf_lp, LP_GUESS, point);
    return status == LP_OPTIMAL     ? point[leaf_lp->variables.items[column]]
           : status == LP_UNBOUNDED ? direction * INFINITY
                                    : NAN;
}

/* A short value between the extremes: what it would be without rows, if that is well within them. */
static double choose_value(const struct leaf_lp *leaf_lp, size_t column, double low, double high)
{
    struct interval bounds = leaf_lp_bounds(leaf_lp, column);
    const struct variable *variable =
        &leaf_lp->grid->model->variables.items[leaf_lp->variables.items[column]];
    double wish =
        representative_value(leaf_lp->grid, leaf_lp->variables.items[column], leaf_lp->runs[column]);
    if (low <= bounds.lower && high >= bounds.upper)
        return fmin(fmax(wish, low), high);
    double reach = 2 * fmax(unit_of(leaf_lp, column), fabs(wish - (isinf(low) ? high : low)));
    low = isinf(low) ? high - reach : low;
    high = isinf(high) ? low + reach : high;
    double quarter = (high - low) / 4;
    return number_shortest_within(low == variable->lower ? low : low + quarter, high - quarter);
}

static bool has_time(const struct leaf_lp *leaf_lp)
{
    return context_clock(&leaf_lp->context) < leaf_lp->context.time_limit;
}

/* Fixes one variable after another in the middle of what is left to it, which keeps the rest roomy. */
static bool place_variables(struct leaf_lp *leaf_lp, double *point)
{
    leaf_lp_hold_score(leaf_lp, leaf_lp_score(leaf_lp, point));
    size_t placed = 0;
    for (int tested = 1; tested >= 0; tested--) {
        for (size_t j = 0; j < leaf_lp->variables.count &&
                           placed < leaf_lp->context.tuning->polish_variables && has_time(leaf_lp);
             j++) {
            if (leaf_lp_is_whole(leaf_lp, j) ||
                (leaf_lp->grid->axes[leaf_lp->variables.items[j]].cells > 1) != tested)
                continue;
            double low = extreme(leaf_lp, j, -1, point), high = extreme(leaf_lp, j, 1, point);
            placed++;
            if (!(high - low > LEAST_ROOM * unit_of(leaf_lp, j)))
                continue;
            double value = choose_value(leaf_lp, j, low, high);
            leaf_lp_set_bounds(leaf_lp, j, (struct interval){value, value});
        }
    }
    leaf_lp_set_objective(leaf_lp);
    leaf_lp_hold_score(leaf_lp, -INFINITY);
    return leaf_lp_solve(leaf_lp, LP_POINT, point) == LP_OPTIMAL;
}

/* Takes the rounding errors off values that are short without them. */
static void snap(const struct leaf_lp *leaf_lp, double *point)
{
    for (size_t j = 0; j < leaf_lp->variables.count; j++) {
        double *value = &point[leaf_lp->variables.items[j]];
        double error = SUM_ROUNDING * fmax(fabs(*value), unit_of(leaf_lp, j));
        struct interval near =
            interval_meet((struct interval){*value - error, *value + error}, leaf_lp_bounds(leaf_lp, j));
        double snapped = number_shortest_within(near.lower, near.upper);
        if (number_is_short(snapped))
            *value = snapped;
    }
}

/* How well a point meets the constraints: 2 if the inequalities hold as computed, 1 if but for rounding. */
static int rate(const struct model *model, double *point)
{
    if (model_broken_constraint(model, point, 0, FEASIBILITY_TOLERANCE) == NONE)
        return 2;
    return model_admits(model, point);
}

struct polishing {
    struct leaf_lp leaf_lp;
    double least_score;
    double *best, *vertex, *trial;
    int rating; /* of the best so far; 0 while there is none */
};

static bool is_affordable(const struct polishing *polishing, const double *point)
{
    double rounding = DATA_ROUNDING / 2 * leaf_lp_score_size(&polishing->leaf_lp, point);
    return leaf_lp_score(&polishing->leaf_lp, point) + rounding >= polishing->least_score;
}

static void consider(struct polishing *polishing, double *point)
{
    const struct grid *grid = polishing->leaf_lp.grid;
    int rating = polishing->rating < 2 && is_affordable(polishing, point) ? rate(grid->model, point) : 0;
    if (rating <= polishing->rating)
        return;
    polishing->rating = rating;
    memcpy(polishing->best, point, grid->count * sizeof *point);
}

/* Returns false if the clearance costs too much. */
static bool attempt(struct polishing *polishing, double clearance, double inset, const double *point)
{
    struct leaf_lp *leaf_lp = &polishing->leaf_lp;
    size_t size = leaf_lp->grid->count * sizeof *point;
    memcpy(polishing->vertex, point, size);
    if (solve_within(leaf_lp, clearance, inset, polishing->vertex) != LP_OPTIMAL ||
        !is_affordable(polishing, polishing->vertex))
        return false;
    memcpy(polishing->trial, polishing->vertex, size);
    if (place_variables(leaf_lp, polishing->trial)) {
        snap(leaf_lp, polishing->trial);
        consider(polishing, polishing->trial);
    }
    consider(polishing, polishing->vertex);
    return true;
}

static const double CLEARANCES[] = {THRESHOLD_CLEARANCE, 1e-9, 1e-12, 0};

/* It is the answer's last step, so it may run a little past the time limit, though not for long. */
static const double MOST_SECONDS = 1, OVERTIME = 0.1;

void polish_point(const struct program *program, const struct grid *grid, const run_list *ranges,
                  double most_loss, const struct context *context, double *point)
{
    struct polishing polishing = {.best = memory_copy(point, grid->count, sizeof *point),
                                  .vertex = NEW(double, grid->count),
                                  .trial = NEW(double, grid->count)};
    struct leaf_lp *leaf_lp = &polishing.leaf_lp;
    double now = context_clock(context), end = context_expired(context) ? now : context->time_limit;
    struct context brief = context_until(context, fmin(now + MOST_SECONDS, end + OVERTIME));
    leaf_lp_init(leaf_lp, program, grid, program->maximize ? 1 : -1, &brief);
    leaf_lp_take_trees(leaf_lp, point);
    for (size_t j = 0; j < leaf_lp->variables.count; j++)
        leaf_lp->runs[j] = ranges[leaf_lp->variables.items[j]].items[0];
    polishing.least_score = leaf_lp_score(leaf_lp, point) - most_loss;

    /* A vertex on a row can break it by rounding, and then the rows are moved in a little. */
    for (size_t i = 0;
         i < COUNT_OF(CLEARANCES) && polishing.rating < 2 && leaf_lp->variables.count && has_time(leaf_lp);
         i++)
        if (attempt(&polishing, CLEARANCES[i], 0, point) && polishing.rating < 2)
            attempt(&polishing, CLEARANCES[i], SUM_ROUNDING, point);
    if (polishing.rating >= rate(grid->model, point))
        memcpy(point, polishing.best, grid->count * sizeof *point);
    free(polishing.best);
    free(polishing.vertex);
    free(polishing.trial);
    leaf_lp_free(leaf_lp);
}

/* Adds the slopes of the point's leaves to a form, and returns what they come to there. */
static double add_slopes(const struct model *model, struct form *form, const double *point)
{
    double *gradient = NEW(double, model->variables.count), value = 0;
    EACH (block, model->blocks) {
        uint32_t own = block->terms.count && block->kind != BLOCK_FACES ? block_locate(block, point) : NONE;
        for (uint32_t face = 0; face < block->terms.count; face++)
            if (block->kind == BLOCK_FACES ? block_face_holds(block, face, point) : face == own)
                polynomial_add_gradient(&block->terms.items[face].polynomial,
                                        entries_find(&form->sums, block->targets.items[0].index), point,
                                        gradient);
    }
    for (uint32_t v = 0; v < model->variables.count; v++) {
        PUSH(form->variables, (struct entry){v, gradient[v]});
        value += gradient[v] != 0 ? gradient[v] * point[v] : 0;
    }
    entries_merge(&form->variables);
    free(gradient);
    return value;
}

void polish_in_leaves(const struct grid *grid, const run_list *ranges, double most_loss,
                      const struct context *context, double *point)
{
    struct program pinned;
    if (program_build(&pinned, grid->model, &(struct error){0})) {
        add_slopes(grid->model, &pinned.objective, point);
        EACH (row, pinned.rows) {
            /* The sums of the trees have that value too. */
            double value = add_slopes(grid->model, &row->form, point);
            row->lower += value;
            row->upper += value;
        }
        polish_point(&pinned, grid, ranges, most_loss, context, point);
    }
    program_free(&pinned);
}
