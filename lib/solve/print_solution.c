#include "solve/print_solution.h"

#include "milp/solution/check_solution.h"
#include "milp/solution/decode_point.h"
#include "milp/solution/identify_columns.h"
#include "model/copy.h"
#include "model/evaluate.h"
#include "model/text/mop.h"
#include "presolve/binary_products.h"
#include "presolve/exact_distances.h"
#include "solve/cross_check.h"
#include "solve/repair_solution.h"
#include "solve/restate.h"

struct printer {
    const struct print_options *options;
    const struct context *context;
    struct error *error;
    struct solution solution;
    struct model *stated;
    struct model *exported; /* what mop2lp read: that, or a presolved copy */
    struct program program;
    struct grid grid;
};

/* NaN if it has none. Where the columns have no names, the last one's value may only look like one. */
static double find_fingerprint(const struct solution *solution)
{
    EACH (column, solution->values) {
        bool fits = column->value >= LEAST_FINGERPRINT && column->value <= GREATEST_FINGERPRINT &&
                    column->value == round(column->value);
        if (column->name.letter ? column->name.letter == FINGERPRINT_LETTER
                                : column == &LAST(solution->values) && fits)
            return round(column->value);
    }
    return NAN;
}

/* As mop2lp has it after moppresolve; NULL if no reduction applies. */
static struct model *presolve_again(const struct model *model, const struct context *context)
{
    struct presolve presolve = {0};
    struct model *reduced = NULL;
    if (presolve_for_filter(&presolve, model, context, &(struct error){0}) && presolve_has_reduced(&presolve))
        model_lift_products(reduced = model_copy(presolve.reduced));
    presolve_free(&presolve);
    return reduced;
}

static bool prepare(struct model *model, struct error *error)
{
    model_lift_products(model);
    return model_make_distances_exact(model, error);
}

static bool refuse_mismatch(const struct printer *printer, bool marked)
{
    return fail_at(printer->error, printer->solution.file, 0, "%s; give the one that mop2lp read",
                   marked ? "this is a solution of another model, which was presolved"
                          : "this is not a solution of a presolved model, as the one given is");
}

/* Prepares the user's model, and finds the one that the solution is of. */
static bool find_exported(struct printer *printer)
{
    struct solution *solution = &printer->solution;
    double fingerprint = find_fingerprint(solution);
    bool marked = !isnan(fingerprint), named = !solution->values.count || solution->values.items->name.letter;
    struct model *again = marked ? presolve_again(printer->stated, printer->context) : NULL;
    bool ok = prepare(printer->stated, printer->error);
    bool is_own = printer->stated->presolved && model_fingerprint(printer->stated) == fingerprint;
    bool is_again = !is_own && again && model_fingerprint(again) == fingerprint;
    printer->exported = is_again ? again : printer->stated;
    model_free(is_again ? NULL : again);
    if (is_own || is_again)
        solution->values.count -= !named;
    else if (printer->stated->presolved || (marked && named))
        return ok && refuse_mismatch(printer, marked);
    return ok;
}

static bool write_answer(const struct printer *printer, const struct grid *grid, struct answer *answer)
{
    check_solution_constraints(grid->model, answer->point, printer->context);
    bool ok =
        answers_write(grid, answer, 1, printer->options->format, printer->options->output, printer->error);
    answer_free(grid, answer);
    return ok;
}

static bool write_restated(const struct printer *printer, struct answer *answer)
{
    bool missing = false;
    for (size_t v = 0; v < printer->grid.count; v++)
        missing |= printer->grid.axes[v].missing_cell != NONE;
    struct grid grid;
    grid_build(&grid, printer->stated, missing ? GRID_MISSING : GRID_VALUES);
    restate_answer(answer, &printer->grid, printer->exported, &grid);
    answer->objective = model_evaluate(printer->stated, answer->point, NULL);
    bool ok = write_answer(printer, &grid, answer);
    grid_free(&grid);
    return ok;
}

static bool print_point(struct printer *printer, double *point)
{
    const struct program *program = &printer->program;
    if (!answer_load_backend(program, printer->error))
        return false;
    struct answer answer = repair_solution(program, &printer->grid, point, printer->context);
    check_solution_objective(&printer->solution, program, point, answer.point, printer->context);
    cross_check_optimum(&printer->solution, program, answer.point, printer->context);
    return printer->exported->presolved ? write_restated(printer, &answer)
                                        : write_answer(printer, &printer->grid, &answer);
}

static bool print_solution(struct printer *printer)
{
    if (!find_exported(printer) || !program_build(&printer->program, printer->exported, printer->error) ||
        !solution_identify(&printer->solution, &printer->program, printer->context, printer->error))
        return false;
    double *point = solution_decode(&printer->solution, &printer->program, &printer->grid, printer->context,
                                    printer->error);
    bool ok = point && print_point(printer, point);
    free(point);
    return ok;
}

/* Nothing says which model the solver had. One that is not linear can only have been exported presolved. */
static void check_infeasible(struct printer *printer)
{
    struct model *again = presolve_again(printer->stated, printer->context);
    struct error ignored = {0};
    bool linear =
        prepare(printer->stated, &ignored) && program_build(&printer->program, printer->stated, &ignored);
    if (!linear)
        program_free(&printer->program);
    if (linear || (again && program_build(&printer->program, again, &ignored)))
        cross_check_infeasible(&printer->program, printer->context, printer->error);
    printer->exported = again;
}

bool solution_print(struct model *model, const struct print_options *options, const struct context *context,
                    struct error *error)
{
    struct printer printer = {options, context, error, .stated = model};
    bool ok = solution_read(&printer.solution, options->solution, context, error) && print_solution(&printer);
    if (printer.solution.infeasible)
        check_infeasible(&printer);
    grid_free(&printer.grid);
    program_free(&printer.program);
    solution_free(&printer.solution);
    model_free(printer.exported == model ? NULL : printer.exported);
    return ok;
}
