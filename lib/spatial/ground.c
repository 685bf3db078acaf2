#include "spatial/ground.h"

#include "solve/hair.h"
#include "solve/shorten.h"

static double magnitude(struct interval bounds)
{
    return fmax(fabs(bounds.lower), fabs(bounds.upper));
}

static void note_traits(struct ground *ground)
{
    const struct model *model = ground->program->model;
    bool *curved = NEW(bool, ground->count), *read = NEW(bool, ground->count);
    standins_mark_factors(ground->standins, LEAVES_LINEAR, curved);
    model_mark_algebraic(model, read);
    for (uint32_t v = 0; v < ground->count; v++) {
        ground->traits[v] = (struct traits){.product = standins_is_product(ground->standins, v),
                                            .valued = curved[v] || read[v],
                                            .curved = curved[v],
                                            .cornered = curved[v],
                                            .whole = model->variables.items[v].kind == VARIABLE_INTEGER,
                                            .first_cell = (uint32_t)ground->cell_count,
                                            .unit = INFINITY};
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
            EACH (power, standins_powers(ground->standins, entry->index))
                traits[power->variable].cornered = false;
    EACH (power, ground->standins->lattice.powers)
        traits[power->variable].cornered &= power->exponent == 1;
    const struct grove *grove = &ground->grove;
    EACH (tree, grove->trees) {
        bool in_row = program_rows_read_block(ground->program, tree->block);
        for (const struct leaf *leaf = grove->leaves.items + tree->first_leaf;
             leaf < grove->leaves.items + tree->end_leaf; leaf++)
            for (uint32_t i = 0; i < leaf->slope_count; i++)
                traits[leaf_slopes(grove, leaf).items[i].variable].cornered &=
                    !in_row && (!leaf->patch || leaf->patch->axes.items[i].exponent == 1);
    }
}

/* The size of the terms of a form that are sure to be bounded. */
static double known_size(const struct ground *ground, const struct form *form, const struct interval *sums)
{
    double size = 0;
    EACH (entry, form->variables)
        if (ground->traits[entry->index].product || ground->traits[entry->index].curved)
            size = fmax(size, fabs(entry->value) * magnitude(ground->task->bounds[entry->index]));
    EACH (sum, form->sums)
        size = fmax(size, fabs(sum->value) * magnitude(sums[sum->index]));
    return size;
}

/*
 * Thresholds tell the size of a variable. Another is as large as makes it matter in its rows; its bounds may
 * only say that it is smaller, since a large bound often stands for none.
 */
static void choose_units(struct ground *ground, const struct interval *sums)
{
    EACH (row, ground->program->rows) {
        double limit = fabs(isfinite(row->lower) ? row->lower : row->upper);
        double size = fmax(known_size(ground, &row->form, sums), isfinite(limit) ? limit : 0);
        EACH (entry, row->form.variables)
            if (size > 1e-30)
                ground->traits[entry->index].unit =
                    fmin(ground->traits[entry->index].unit, size / fabs(entry->value));
    }
    for (size_t v = 0; v < ground->count; v++) {
        double *unit = &ground->traits[v].unit, typical = hair_scale(&ground->task->grid->axes[v]);
        *unit = typical > 0 ? typical : fmin(isinf(*unit) ? 1 : *unit, magnitude(ground->task->bounds[v]));
        *unit = *unit > 0 ? ldexp(1, ilogb(*unit)) : 1;
    }
}

static void measure_cells(struct ground *ground)
{
    ground->cells = NEW(struct interval, ground->cell_count);
    for (uint32_t v = 0; v < ground->count; v++) {
        const struct traits *traits = &ground->traits[v];
        for (uint32_t cell = 0; traits->valued && cell < ground->task->grid->axes[v].cells; cell++)
            ground->cells[traits->first_cell + cell] =
                hair_interval(ground->task->grid, v, (struct run){cell, cell}, traits->unit, HAIR);
    }
}

/* No relative gap can be closed around 0. The noise is what a point may miss such an optimum by. */
static double measure_noise(const struct ground *ground, const struct interval *sums)
{
    const struct form *objective = &ground->program->objective;
    double size = known_size(ground, objective, sums);
    EACH (entry, objective->variables)
        if (!ground->traits[entry->index].product && !ground->traits[entry->index].curved)
            size = fmax(size, fabs(entry->value) * ground->traits[entry->index].unit);
    return 1e-9 * fmin(size, 1);
}

bool ground_build(struct ground *ground, const struct task *task, struct error *error)
{
    const struct program *program = task->program;
    *ground = (struct ground){task,
                              task->standins,
                              program,
                              task->grid->count,
                              program->model->outputs.count,
                              NEW(struct traits, task->grid->count),
                              .deferred = NEW(bool, program->rows.count),
                              .floor = -INFINITY};
    if (!grove_build(&ground->grove, program, task->grid, error))
        return false;
    note_traits(ground);
    find_cornered(ground);
    for (size_t i = 0; i < program->rows.count; i++) {
        const struct row *row = &program->rows.items[i];
        EACH (entry, row->form.variables)
            ground->deferred[i] |= ground->traits[entry->index].product && row->lower < row->upper;
    }
    struct interval *sums = model_sum_ranges(program->model, task->bounds);
    choose_units(ground, sums);
    ground->noise = measure_noise(ground, sums);
    free(sums);
    measure_cells(ground);
    return true;
}

void ground_free(struct ground *ground)
{
    grove_free(&ground->grove);
    free(ground->traits);
    free(ground->cells);
    free(ground->deferred);
}

double ground_cutoff(const struct ground *ground, double score)
{
    if (isinf(score))
        return fmax(score, ground->floor);
    double gap = fmax(ground->task->options->gap - 2 * SHORTENING_LOSS, LEAST_GAP);
    return fmax(fmax(task_reach(ground->task, score, gap), score + ground->noise), ground->floor);
}

void ground_conclude(const struct ground *ground, const double *point, double score, double bound,
                     struct outcome *outcome)
{
    if (score > -INFINITY)
        incumbents_offer(&outcome->incumbents, ground->task, point, score);
    outcome->complete = bound <= ground_cutoff(ground, score);
    outcome->bound = bound - score <= 1e-12 * fabs(score) && isfinite(score) ? -INFINITY : bound;
}
