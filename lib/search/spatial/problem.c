#include "search/spatial/problem.h"

#include "model/cells/cell_range.h"
#include "model/linear/block_usage.h"
#include "model/linear/magnitudes.h"

static void note_traits(struct spatial_problem *problem)
{
    const struct model *model = problem->program->model;
    bool *curved = NEW(bool, problem->count), *read = NEW(bool, problem->count);
    auxiliary_mark_factors(problem->auxiliary, LEAVES_LINEAR, curved);
    model_mark_algebraic(model, read);
    for (uint32_t v = 0; v < problem->count; v++) {
        problem->traits[v] = (struct traits){.product = auxiliary_is_product(problem->auxiliary, v),
                                             .valued = curved[v] || read[v],
                                             .curved = curved[v],
                                             .at_bound = curved[v],
                                             .whole = model->variables.items[v].kind == VARIABLE_INTEGER,
                                             .first_cell = (uint32_t)problem->cell_count};
        problem->cell_count += problem->task->grid->axes[v].cells;
    }
    free(curved);
    free(read);
}

static void find_at_bound(struct spatial_problem *problem)
{
    struct traits *traits = problem->traits;
    EACH (row, problem->program->rows)
        EACH (entry, row->form.variables)
            EACH (power, auxiliary_powers(problem->auxiliary, entry->index))
                traits[power->variable].at_bound = false;
    EACH (power, problem->auxiliary->monomials.powers)
        traits[power->variable].at_bound &= power->exponent == 1;
    const struct leaf_set *leaves = &problem->leaves;
    bool *read = program_read_blocks(problem->program, false);
    EACH (tree, leaves->trees) {
        bool in_row = read[tree->block - problem->task->grid->model->blocks.items];
        for (const struct leaf *leaf = leaves->list.items + tree->first_leaf;
             leaf < leaves->list.items + tree->end_leaf; leaf++)
            for (uint32_t i = 0; i < leaf->slope_count; i++)
                traits[leaf_slopes(leaves, leaf).items[i].variable].at_bound &=
                    !in_row && (!leaf->bernstein || leaf->bernstein->axes.items[i].exponent == 1);
    }
    free(read);
}

static void measure_cells(struct spatial_problem *problem)
{
    problem->cells = NEW(struct interval, problem->cell_count);
    problem->strict = NEW(struct strictness, problem->cell_count);
    for (uint32_t v = 0; v < problem->count; v++) {
        const struct traits *traits = &problem->traits[v];
        for (uint32_t cell = 0; traits->valued && cell < problem->task->grid->axes[v].cells; cell++) {
            problem->cells[traits->first_cell + cell] =
                cell_range(problem->task->grid, v, (struct run){cell, cell});
            problem->strict[traits->first_cell + cell] =
                cell_strictness(problem->task->grid, v, (struct run){cell, cell});
        }
    }
}

static double least_nonzero(double least, double size)
{
    return size > 0 ? fmin(least, size) : least;
}

/* The least of the objective's terms at their largest, and of its leaves; and at most 1. */
static double smallest_term(const struct spatial_problem *problem)
{
    const struct form *objective = &problem->program->objective;
    double least = 1;
    EACH (entry, objective->variables) {
        double reach = interval_magnitude(problem->task->bounds[entry->index]);
        least = least_nonzero(least, fabs(entry->value) * (problem->traits[entry->index].product
                                                               ? reach
                                                               : problem->units[entry->index]));
    }
    EACH (block, problem->program->model->blocks)
        for (uint32_t face = 0; face < block->face_count; face++)
            least = least_nonzero(least, fabs(form_face_value(objective, block, face)));
    return least;
}

bool problem_build(struct spatial_problem *problem, const struct task *task, struct error *error)
{
    const struct program *program = task->program;
    *problem = (struct spatial_problem){task,
                                        task->context->tuning,
                                        task->auxiliary,
                                        program,
                                        task->grid->count,
                                        program->model->outputs.count,
                                        NEW(struct traits, task->grid->count),
                                        .deferred = NEW(bool, program->rows.count),
                                        .user_cutoff = -INFINITY};
    if (!leaves_build(&problem->leaves, program, task->grid, error))
        return false;
    debug_view_init(&problem->debug, task);
    debug_check_bounds(&problem->debug, task, task->bounds);
    note_traits(problem);
    find_at_bound(problem);
    for (size_t i = 0; i < program->rows.count; i++) {
        const struct row *row = &program->rows.items[i];
        EACH (entry, row->form.variables)
            problem->deferred[i] |= problem->traits[entry->index].product && row->lower < row->upper;
    }
    struct interval *sums = model_sum_ranges(program->model, task->bounds);
    problem->units = variable_magnitudes(program, task->grid, task->bounds, sums);
    problem->zero = ZERO_GAP * smallest_term(problem);
    free(sums);
    measure_cells(problem);
    return true;
}

void problem_free(struct spatial_problem *problem)
{
    leaves_free(&problem->leaves);
    debug_view_free(&problem->debug);
    free(problem->traits);
    free(problem->units);
    free(problem->cells);
    free(problem->strict);
    free(problem->deferred);
}

/* What a score may be short of a bound by, and count as equal to it. */
static double noise_at(const struct spatial_problem *problem, double score)
{
    return fabs(score) <= problem->zero ? problem->zero
                                        : SUM_ROUNDING * (fabs(score) + problem->zero / ZERO_GAP);
}

double problem_cutoff(const struct spatial_problem *problem, double score)
{
    if (isinf(score))
        return fmax(score, problem->user_cutoff);
    double gap = fmax(problem->task->options->gap - 2 * SHORTENING_LOSS, LEAST_GAP);
    return fmax(fmax(task_reach(problem->task, score, gap), score + noise_at(problem, score)),
                problem->user_cutoff);
}

void problem_conclude(const struct spatial_problem *problem, double score, double bound,
                      struct outcome *outcome)
{
    outcome->complete = bound <= problem_cutoff(problem, score);
    outcome->bound = isfinite(score) && bound <= score + fmax(noise_at(problem, score),
                                                              FEASIBILITY_TOLERANCE * fabs(score))
                         ? -INFINITY
                         : bound;
}
