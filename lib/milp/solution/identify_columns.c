#include "milp/solution/identify_columns.h"

#include "milp/formulation/formulate.h"

static size_t count_broken_rows(const struct milp *milp, const struct solution *solution)
{
    size_t broken = 0;
    for (size_t r = 0; r < milp->rows.count; r++) {
        const struct milp_row *row = &milp->rows.items[r];
        double excess = -row->limit, size = 1;
        for (size_t i = milp_row_start(milp, r); i < row->end; i++) {
            struct entry entry = milp->entries.items[i];
            double term = entry.value * solution->values.items[entry.index].value;
            excess += term;
            size += fabs(term);
        }
        broken += (row->relation != AT_LEAST && excess > PRINTED_TOLERANCE * size) ||
                  (row->relation != AT_MOST && excess < -PRINTED_TOLERANCE * size);
    }
    for (size_t j = 0; j < milp->columns.count; j++) {
        const struct column *column = &milp->columns.items[j];
        double value = solution->values.items[j].value, slack = PRINTED_TOLERANCE * (1 + fabs(value));
        broken += value < column->lower - slack || value > column->upper + slack;
    }
    return broken;
}

/* Names the columns after this formulation if it breaks fewer rows than `*fewest`. */
static void try_formulation(struct solution *solution, const struct program *program, const struct grid *grid,
                            int formulation, bool rescale, size_t *fewest, const struct context *context)
{
    struct formulate_options options = formulate_defaults();
    options.formulation = formulation;
    options.rescale = rescale;
    options.epsilon = formulation_is_boxed(formulation) ? NAN : 0; /* which any margin's solution meets */
    struct milp milp = {0};
    struct layout layout = {0};
    struct error refusal = {0};
    bool fits = formulate(&milp, &layout, program, grid, &options, context, &refusal) &&
                milp.columns.count == solution->values.count;
    size_t broken = fits ? count_broken_rows(&milp, solution) : SIZE_MAX;
    if (broken < *fewest) {
        *fewest = broken;
        for (size_t j = 0; j < milp.columns.count; j++)
            solution->values.items[j].name = milp.columns.items[j].name;
    }
    layout_free(&layout);
    milp_free(&milp);
}

bool solution_identify(struct solution *solution, const struct program *program,
                       const struct context *context, struct error *error)
{
    if (!solution->values.count || solution->values.items[0].name.letter)
        return true;
    size_t fewest = SIZE_MAX;
    for (enum grid_reach reach = GRID_VALUES; reach <= GRID_MISSING && fewest; reach++) {
        struct grid grid;
        grid_build(&grid, program->model, reach);
        /* Version 0.1.0 rescaled nothing. */
        for (int rescale = 1; rescale >= 0; rescale--)
            for (int formulation = 0; FORMULATION_NAMES[formulation] && fewest; formulation++)
                try_formulation(solution, program, &grid, formulation, rescale, &fewest, context);
        grid_free(&grid);
    }
    return fewest < SIZE_MAX ||
           fail_at(error, solution->file, 0,
                   "its %zu columns have no names, and fit no formulation of this model with the default "
                   "epsilon; is it the right model? glpsol -o saves the names",
                   solution->values.count);
}
