#include "model/linear/magnitudes.h"

/* A threshold beyond these stands for zero or for infinity, as LightGBM's do. */
static const struct interval MEANT_SIZES = {1e-30, 1e30};

static void note_size(struct interval *sizes, double size)
{
    if (size > MEANT_SIZES.lower && size < MEANT_SIZES.upper)
        *sizes = interval_hull(*sizes, INTERVAL_OF(size));
}

/* The geometric mean of the ends; 0 if there are none. */
static double middle_size(struct interval sizes)
{
    return interval_is_empty(sizes) ? 0 : sqrt(sizes.lower * sizes.upper);
}

static double threshold_size(const struct axis *axis)
{
    struct interval sizes = NO_INTERVAL;
    EACH (cut, axis->cuts)
        note_size(&sizes, fabs(*cut));
    return fmax(sizes.upper, 0);
}

static double row_size(const struct row *row, const double *units, const struct interval *sums)
{
    double size = interval_finite_magnitude((struct interval){row->lower, row->upper});
    EACH (entry, row->form.variables)
        size = fmax(size, fabs(entry->value) * units[entry->index]);
    EACH (sum, row->form.sums)
        size = fmax(size, sums ? fabs(sum->value) * interval_finite_magnitude(sums[sum->index]) : 0);
    return size;
}

/* A variable whose size is not known is as large as makes it matter in its rows. */
static void spread_units(const struct program *program, const struct interval *sums, double *units)
{
    size_t count = program->model->variables.count;
    struct interval *guesses = NEW(struct interval, count);
    for (size_t v = 0; v < count; v++)
        guesses[v] = NO_INTERVAL;
    EACH (row, program->rows) {
        double size = row->form.variables.count + row->form.sums.count > 1 ? row_size(row, units, sums) : 0;
        EACH (entry, row->form.variables)
            note_size(&guesses[entry->index], size / fabs(entry->value));
    }
    for (size_t v = 0; v < count; v++)
        units[v] = units[v] > 0 ? units[v] : middle_size(guesses[v]);
    free(guesses);
}

/* One that is in no row is as large as makes it matter in the objective. */
static void weigh_by_objective(const struct form *objective, const struct interval *sums, double *units)
{
    double size = row_size(&(struct row){*objective}, units, sums);
    EACH (entry, objective->variables)
        if (units[entry->index] == 0)
            units[entry->index] = size / fabs(entry->value);
}

/* A very large bound often stands for none. */
static const double LARGEST_MEANT_BOUND = 1e5;

double *variable_magnitudes(const struct program *program, const struct grid *grid,
                            const struct interval *bounds, const struct interval *sums)
{
    double *units = NEW(double, grid->count);
    for (size_t v = 0; v < grid->count; v++) {
        double reach = interval_magnitude(bounds[v]);
        units[v] = reach < LARGEST_MEANT_BOUND ? reach : threshold_size(&grid->axes[v]);
    }
    spread_units(program, sums, units);
    weigh_by_objective(&program->objective, sums, units);
    for (size_t v = 0; v < grid->count; v++) {
        double size = units[v] > 0 ? units[v] : interval_finite_magnitude(bounds[v]);
        size = fmax(fmin(size, interval_magnitude(bounds[v])), fabs(interval_clamp(bounds[v], 0)));
        units[v] = number_power_of_two(size > MEANT_SIZES.lower ? fmin(size, MEANT_SIZES.upper) : 1);
    }
    return units;
}
