#include "cli/cli.h"
#include "milp/solution/check_solution.h"
#include "milp/solution/decode_point.h"
#include "milp/solution/identify_columns.h"
#include "presolve/presolve.h"
#include "solve/answer.h"
#include "solve/cross_check.h"
#include "solve/repair_solution.h"

static const struct option OPTIONS[] = {
    {"format", "FORMAT", OPTION_CHOICE, 0, .choices = TABLE_FORMATS, .help = "csv, json or table"},
    {0},
};

static const struct usage USAGE = {
    .name = "sol2csv",
    .operands = "MODEL [SOLUTION]",
    .summary = "Print a solver's solution of a file from mop2lp as a point of the model.",
    .example = "cbc model.mps solve solution model.sol && sol2csv model.mop model.sol",
    .options = OPTIONS,
    .least_operands = 1,
    .most_operands = 2,
};

static bool write_point(const struct solution *solution, const struct program *program,
                        const struct grid *grid, double *point, int format, const char *path,
                        const struct context *context, struct error *error)
{
    if (!answer_load_backend(program, error))
        return false;
    struct answer answer = repair_solution(program, grid, point, context);
    check_solution_objective(solution, program, point, answer.point, context);
    check_solution_constraints(program->model, answer.point, context);
    cross_check_optimum(solution, program, answer.point, context);
    bool ok = answers_write(grid, &answer, 1, (enum table_format)format, path, error);
    answer_free(grid, &answer);
    return ok;
}

int main(int argc, char **argv)
{
    int format = TABLE_AUTO;
    struct cli cli = cli_parse(&USAGE, &format, argc, argv);
    struct error error = {0};
    struct program program = {0};
    struct solution solution = {0};
    struct grid grid = {0};

    const char *path = cli.operands.count > 1 ? cli.operands.items[1] : "-";
    struct model *model = NULL;
    if (text_equal(cli.input, "-") && text_equal(path, "-"))
        fail_as(&error, FAULT_USAGE, "the model and the solution cannot both be standard input; name a file");
    else
        model = model_read_to_optimize(cli.input, cli.context, &error);
    bool ok = model && program_build(&program, model, &error) &&
              solution_read(&solution, path, cli.context, &error) &&
              solution_identify(&solution, &program, cli.context, &error);
    if (solution.infeasible)
        cross_check_infeasible(&program, cli.context, &error);
    double *point = ok ? solution_decode(&solution, &program, &grid, cli.context, &error) : NULL;
    ok = point && write_point(&solution, &program, &grid, point, format, cli.output, cli.context, &error);

    free(point);
    grid_free(&grid);
    solution_free(&solution);
    program_free(&program);
    model_free(model);
    return cli_finish(&cli, ok, &error);
}
