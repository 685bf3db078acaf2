#include "solve/polish.h"

#include "base/deadline.h"
#include "model/evaluate.h"
#include "model/feasibility.h"
#include "solve/place.h"
#include "solve/settler.h"

/* Each variable takes two LPs to place. Beyond this many, the rest keep the values of a vertex. */
enum { MOST_PLACED = 200 };

/* With `roomy`, ends are those that the ranges show, and open ones are given a wide berth. */
static enum lp_status solve_within(struct settler *settler, bool roomy, double inset, double *point)
{
    settler_load(settler, roomy ? CLEARANCE : HAIR);
    settler_inset_rows(settler, inset);
    for (size_t j = 0; j < settler->variables.count; j++) {
        uint32_t v = settler->variables.items[j];
        struct range range = place_range(settler->grid, v, settler->runs[j]);
        if (settler_is_whole(settler, j))
            settler_set_bounds(settler, j, (struct interval){point[v], point[v]});
        else if (roomy && settler->grid->model->variables.items[v].single && range.lower <= range.upper)
            settler_set_bounds(settler, j, (struct interval){range.lower, range.upper});
    }
    settler_aim_at_objective(settler);
    return settler_solve(settler, point);
}

static double extreme(struct settler *settler, size_t column, double direction, double *point)
{
    settler_aim_at_column(settler, column, direction);
    enum lp_status status = settler_solve(settler, point);
    return status == LP_OPTIMAL     ? point[settler->variables.items[column]]
           : status == LP_UNBOUNDED ? direction * INFINITY
                                    : NAN;
}

/* A short value between the extremes: what it would be without rows, if that is well within them. */
static double choose_value(const struct settler *settler, size_t column, double low, double high)
{
    struct interval bounds = settler->bounds[column];
    const struct variable *variable =
        &settler->grid->model->variables.items[settler->variables.items[column]];
    double wish = place_value(settler->grid, settler->variables.items[column], settler->runs[column]);
    if (low <= bounds.lower && high >= bounds.upper)
        return fmin(fmax(wish, low), high);
    double reach = 2 * fmax(settler->scales[column], fabs(wish - (isinf(low) ? high : low)));
    low = isinf(low) ? high - reach : low;
    high = isinf(high) ? low + reach : high;
    double quarter = (high - low) / 4;
    return number_shortest_within(low == variable->lower ? low : low + quarter, high - quarter);
}

/* Fixes one variable after another in the middle of what is left to it, which keeps the rest roomy. */
static bool place_variables(struct settler *settler, double *point)
{
    settler_hold_score(settler, settler_score(settler, point));
    size_t placed = 0;
    for (int tested = 1; tested >= 0; tested--) {
        for (size_t j = 0; j < settler->variables.count && placed < MOST_PLACED; j++) {
            if (settler_is_whole(settler, j) ||
                (settler->grid->axes[settler->variables.items[j]].cells > 1) != tested)
                continue;
            double low = extreme(settler, j, -1, point), high = extreme(settler, j, 1, point);
            placed++;
            if (!(high - low > 1e-7 * settler->scales[j]))
                continue;
            double value = choose_value(settler, j, low, high);
            settler_set_bounds(settler, j, (struct interval){value, value});
        }
    }
    settler_aim_at_objective(settler);
    return settler_solve(settler, point) == LP_OPTIMAL;
}

/* Takes the rounding errors off values that are short without them. */
static void snap(const struct settler *settler, double *point)
{
    for (size_t j = 0; j < settler->variables.count; j++) {
        double *value = &point[settler->variables.items[j]];
        double error = 1e-13 * fmax(fabs(*value), settler->scales[j]);
        double snapped = number_shortest_within(fmax(*value - error, settler->bounds[j].lower),
                                                fmin(*value + error, settler->bounds[j].upper));
        if (strlen(NUMBER(snapped)) < 13)
            *value = snapped;
    }
}

/* How well a point meets the constraints: 2 if the inequalities hold as computed, 1 if but for rounding. */
static int rate(const struct model *model, double *point)
{
    if (model_broken_constraint(model, point, 0, FEASIBILITY_TOLERANCE) == NONE)
        return 2;
    return model_broken_constraint(model, point, FEASIBILITY_TOLERANCE, FEASIBILITY_TOLERANCE) == NONE;
}

void polish_point(const struct program *program, const struct grid *grid, const run_list *leeway, double loss,
                  double *point)
{
    struct settler settler;
    settler_init(&settler, program, grid, program->maximize ? 1 : -1, deadline_clock() + 1);
    settler_move_to(&settler, point);
    for (size_t j = 0; j < settler.variables.count; j++)
        settler.runs[j] = leeway[settler.variables.items[j]].items[0];

    double *trial = NEW(double, grid->count), least_score = settler_score(&settler, point) - loss;
    int best = 0;
    for (int attempt = 0; attempt < 4 && best < 2 && settler.variables.count; attempt++) {
        /* A vertex on a row can break it by rounding, and then the rows are moved in a little. */
        memcpy(trial, point, grid->count * sizeof *point);
        if (solve_within(&settler, attempt < 2, attempt % 2 ? 2e-12 : 0, trial) != LP_OPTIMAL ||
            settler_score(&settler, trial) < least_score - 1e-11 * settler.cost_scale ||
            !place_variables(&settler, trial))
            continue;
        snap(&settler, trial);
        int rating = rate(grid->model, trial);
        if (rating > best) {
            best = rating;
            memcpy(point, trial, grid->count * sizeof *point);
        }
    }
    free(trial);
    settler_free(&settler);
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

void polish_in_leaves(const struct grid *grid, const run_list *leeway, double loss, double *point)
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
        polish_point(&pinned, grid, leeway, loss, point);
    }
    program_free(&pinned);
}
