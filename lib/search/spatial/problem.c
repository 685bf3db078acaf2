#include "search/spatial/problem.h"

#include "model/cells/cell_range.h"
#include "model/linear/block_usage.h"
#include "model/linear/magnitudes.h"

static void note_traits(struct ground *ground)
{
    const struct model *model = ground->program->model;
    bool *curved = NEW(bool, ground->count), *read = NEW(bool, ground->count);
    auxiliary_mark_factors(ground->auxiliary, LEAVES_LINEAR, curved);
    model_mark_algebraic(model, read);
    for (uint32_t v = 0; v < ground->count; v++) {
        ground->traits[v] = (struct traits){.product = auxiliary_is_product(ground->auxiliary, v),
                                            .valued = curved[v] || read[v],
                                            .curved = curved[v],
                                            .cornered = curved[v],
                                            .whole = model->variables.items[v].kind == VARIABLE_INTEGER,
                                            .first_cell = (uint32_t)ground->cell_count};
        ground->cell_count += ground->task->grid->axes[v].cells;
    }
    free(curved);
    free(read);
}

static void find_cornered(struct ground *ground)
{
    struct traits *traits = ground->traits;
    EACH (row, ground->program->rows)
        EACH (entry, row->form.variables)
            EACH (power, auxiliary_powers(ground->auxiliary, entry->index))
                traits[power->variable].cornered = false;
    EACH (power, ground->auxiliary->monomials.powers)
        traits[power->variable].cornered &= power->exponent == 1;
    const struct grove *grove = &ground->grove;
    bool *read = program_read_blocks(ground->program, false);
    EACH (tree, grove->trees) {
        bool in_row = read[tree->block - ground->task->grid->model->blocks.items];
        for (const struct leaf *leaf = grove->leaves.items + tree->first_leaf;
             leaf < grove->leaves.items + tree->end_leaf; leaf++)
            for (uint32_t i = 0; i < leaf->slope_count; i++)
                traits[leaf_slopes(grove, leaf).items[i].variable].cornered &=
                    !in_row && (!leaf->bernstein || leaf->bernstein->axes.items[i].exponent == 1);
    }
    free(read);
}

static void measure_cells(struct ground *ground)
{
    ground->cells = NEW(struct interval, ground->cell_count);
    ground->strict = NEW(struct strictness, ground->cell_count);
    for (uint32_t v = 0; v < ground->count; v++) {
        const struct traits *traits = &ground->traits[v];
        for (uint32_t cell = 0; traits->valued && cell < ground->task->grid->axes[v].cells; cell++) {
            ground->cells[traits->first_cell + cell] =
                cell_range(ground->task->grid, v, (struct run){cell, cell});
            ground->strict[traits->first_cell + cell] =
                cell_strictness(ground->task->grid, v, (struct run){cell, cell});
        }
    }
}

static double least_nonzero(double least, double size)
{
    return size > 0 ? fmin(least, size) : least;
}

/* The least of the objective's terms at their largest, and of its leaves; and at most 1. */
static double smallest_term(const struct ground *ground)
{
    const struct form *objective = &ground->program->objective;
    double least = 1;
    EACH (entry, objective->variables) {
        double reach = interval_magnitude(ground->task->bounds[entry->index]);
        least = least_nonzero(least, fabs(entry->value) * (ground->traits[entry->index].product
                                                               ? reach
                                                               : ground->units[entry->index]));
    }
    EACH (block, ground->program->model->blocks)
        for (uint32_t face = 0; face < block->face_count; face++)
            least = least_nonzero(least, fabs(form_face_value(objective, block, face)));
    return least;
}

bool ground_build(struct ground *ground, const struct task *task, struct error *error)
{
    const struct program *program = task->program;
    *ground = (struct ground){task,
                              task->auxiliary,
                              program,
                              task->grid->count,
                              program->model->outputs.count,
                              NEW(struct traits, task->grid->count),
                              .deferred = NEW(bool, program->rows.count),
                              .floor = -INFINITY};
    if (!grove_build(&ground->grove, program, task->grid, error))
        return false;
    debug_view_init(&ground->debug, task);
    debug_check_bounds(&ground->debug, task, task->bounds);
    note_traits(ground);
    find_cornered(ground);
    for (size_t i = 0; i < program->rows.count; i++) {
        const struct row *row = &program->rows.items[i];
        EACH (entry, row->form.variables)
            ground->deferred[i] |= ground->traits[entry->index].product && row->lower < row->upper;
    }
    struct interval *sums = model_sum_ranges(program->model, task->bounds);
    ground->units = variable_magnitudes(program, task->grid, task->bounds, sums);
    ground->zero = ZERO_GAP * smallest_term(ground);
    free(sums);
    measure_cells(ground);
    return true;
}

void ground_free(struct ground *ground)
{
    grove_free(&ground->grove);
    debug_view_free(&ground->debug);
    free(ground->traits);
    free(ground->units);
    free(ground->cells);
    free(ground->strict);
    free(ground->deferred);
}

/* What a score may be short of a bound by, and count as equal to it. */
static double noise_at(const struct ground *ground, double score)
{
    return fabs(score) <= ground->zero ? ground->zero
                                       : SUM_ROUNDING * (fabs(score) + ground->zero / ZERO_GAP);
}

double ground_cutoff(const struct ground *ground, double score)
{
    if (isinf(score))
        return fmax(score, ground->floor);
    double gap = fmax(ground->task->options->gap - 2 * SHORTENING_LOSS, LEAST_GAP);
    return fmax(fmax(task_reach(ground->task, score, gap), score + noise_at(ground, score)), ground->floor);
}

void ground_conclude(const struct ground *ground, const double *point, double score, double bound,
                     struct outcome *outcome)
{
    if (score > -INFINITY)
        incumbents_offer(&outcome->incumbents, ground->task, point, score);
    outcome->complete = bound <= ground_cutoff(ground, score);
    outcome->bound =
        isfinite(score) && bound <= score + fmax(noise_at(ground, score), FEASIBILITY_TOLERANCE * fabs(score))
            ? -INFINITY
            : bound;
}
