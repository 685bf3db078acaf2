#include "search/nonlinear/nonlinear.h"

#include "model/copy.h"
#include "model/linear/magnitudes.h"
#include "search/fixed_leaves/leaf_problem.h"
#include "search/nonlinear/differences.h"

bool nonlinear_takes(const struct task *task)
{
    bool *settled = NEW(bool, task->grid->count);
    bool linear = leaf_problem_settle(task->auxiliary, task->program, settled);
    free(settled);
    return linear;
}

static void note_ties(struct nonlinear *nonlinear)
{
    const struct task *original = nonlinear->original;
    nonlinear->ties = indices_none(nonlinear->grid.count);
    nonlinear->aliases = indices_none(nonlinear->program.rows.count);
    for (size_t v = 0; v < original->grid->count; v++)
        nonlinear->ties[v] = original->auxiliary->roles.items[v].tie;
    for (size_t i = 0; i < nonlinear->differences.count; i++)
        nonlinear->ties[nonlinear->differences.items[i].step] = (uint32_t)(original->program->rows.count + i);
    for (uint32_t v = 0; v < nonlinear->grid.count; v++)
        if (nonlinear->ties[v] != NONE)
            nonlinear->aliases[nonlinear->ties[v]] = v;
}

/* A difference comes just before the later of its links. */
static void order_variables(struct nonlinear *nonlinear)
{
    uint32_t *values = indices_none(nonlinear->grid.count);
    EACH (difference, nonlinear->differences)
        values[MAX(difference->links[0], difference->links[1])] = difference->value;
    for (uint32_t v = (uint32_t)nonlinear->original->grid->count; v-- > nonlinear->first_auxiliary;) {
        if (values[v] != NONE) {
            PUSH(nonlinear->order, values[v]);
            PUSH(nonlinear->order, nonlinear_difference(nonlinear, values[v])->step);
        }
        PUSH(nonlinear->order, v);
    }
    free(values);
}

/* The new trees have no new thresholds, so the grid borrows the original's axes. */
static void extend_grid(struct nonlinear *nonlinear)
{
    const struct task *original = nonlinear->original;
    size_t count = nonlinear->model->variables.count;
    nonlinear->grid = (struct grid){nonlinear->model, NEW(struct axis, count), count};
    nonlinear->bounds = NEW(struct interval, count);
    for (size_t v = 0; v < count; v++) {
        bool old = v < original->grid->count;
        nonlinear->grid.axes[v] = old ? original->grid->axes[v] : (struct axis){{0}, 1, NONE, NONE, 1};
        nonlinear->bounds[v] = old ? original->bounds[v] : WHOLE_LINE;
    }
}

static void bound_steps(struct nonlinear *nonlinear)
{
    struct interval *sums = model_sum_ranges(nonlinear->model, nonlinear->bounds);
    EACH (difference, nonlinear->differences) {
        const struct row *tie = &nonlinear->program.rows.items[nonlinear->ties[difference->step]];
        propagate_form(nonlinear->model, &tie->form, row_outer_limits(tie), sums, nonlinear->bounds);
    }
    nonlinear->units =
        variable_magnitudes(nonlinear->original->program, nonlinear->original->grid, nonlinear->bounds, sums);
    free(sums);
}

/* The least of the objective's terms at their largest, and of its leaves; and at most 1. */
static double smallest_term(const struct task *task)
{
    const struct form *objective = &task->program->objective;
    double least = 1;
    EACH (entry, objective->variables) {
        double size = fabs(entry->value) * interval_magnitude(task->bounds[entry->index]);
        least = size > 0 ? fmin(least, size) : least;
    }
    EACH (block, task->program->model->blocks) {
        for (uint32_t face = 0; objective->sums.count && face < block->face_count; face++) {
            double size = fabs(form_face_value(objective, block, face));
            least = size > 0 ? fmin(least, size) : least;
        }
    }
    return least;
}

void nonlinear_build(struct nonlinear *nonlinear, const struct task *task)
{
    *nonlinear = (struct nonlinear){task,
                                    *task,
                                    model_copy(task->program->model),
                                    .first_auxiliary = (uint32_t)task->auxiliary->source->variables.count,
                                    .settled = NEW(bool, task->grid->count),
                                    .zero = ZERO_GAP * smallest_term(task)};
    leaf_problem_settle(task->auxiliary, task->program, nonlinear->settled);
    differences_build_program(nonlinear);
    extend_grid(nonlinear);
    note_ties(nonlinear);
    order_variables(nonlinear);
    bound_steps(nonlinear);
    nonlinear->task.program = &nonlinear->program;
    nonlinear->task.grid = &nonlinear->grid;
    nonlinear->task.bounds = nonlinear->bounds;
}

void nonlinear_free(struct nonlinear *nonlinear)
{
    program_free(&nonlinear->program);
    model_free(nonlinear->model);
    free(nonlinear->grid.axes);
    free(nonlinear->bounds);
    free(nonlinear->differences.items);
    free(nonlinear->order.items);
    free(nonlinear->ties);
    free(nonlinear->aliases);
    free(nonlinear->settled);
    free(nonlinear->units);
}

bool nonlinear_is_in(const struct nonlinear *nonlinear, const entry_list *terms)
{
    return terms->count && LAST(*terms).index >= nonlinear->first_auxiliary;
}

enum propagation nonlinear_propagate(const struct nonlinear *nonlinear, struct interval *bounds)
{
    enum propagation result = propagate_products(nonlinear->task.auxiliary, bounds);
    for (size_t i = 0; i < nonlinear->differences.count && result != PROPAGATION_CONFLICT; i++) {
        enum propagation step =
            difference_propagate(nonlinear->model, &nonlinear->differences.items[i], bounds);
        result = MAX(result, step);
    }
    return result;
}

/*
 * The bounds on products allow for more rounding than a score's noise, so without some gap they could never
 * close a box that ties with it. Half of the gap is left for short numbers.
 */
double nonlinear_gap_reach(const struct nonlinear *nonlinear, double score)
{
    const struct task *task = nonlinear->original;
    double gap = fmin(task->options->gap, task->auxiliary->by_link.count ? DEFAULT_GAP : 0);
    if (nonlinear_is_in(nonlinear, &task->program->objective.variables))
        gap = fmax(gap, LEAST_GAP);
    return gap == 0 ? task_cutoff(task, score)
                    : fmax(task_cutoff(task, score), task_reach(task, score, gap / 2));
}

/* No relative gap helps a score that is 0 because its terms cancel. */
double nonlinear_cutoff(const struct nonlinear *nonlinear, double score, double noise)
{
    if (isinf(score))
        return score;
    bool cancels =
        noise > 0 && fabs(score) <= noise && nonlinear->program.envelope.link.kind == LINK_IDENTITY;
    return fmax(fmax(score + noise, cancels ? nonlinear->zero : -INFINITY),
                nonlinear_gap_reach(nonlinear, score));
}
