#include "cli/cli.h"
#include "model/text/mop.h"
#include "solve/print_solution.h"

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

int main(int argc, char **argv)
{
    int format = TABLE_AUTO;
    struct cli cli = cli_parse(&USAGE, &format, argc, argv);
    struct error error = {0};

    struct print_options options = {cli.operands.count > 1 ? cli.operands.items[1] : "-", cli.output,
                                    (enum table_format)format};
    struct model *model = NULL;
    if (text_equal(cli.input, "-") && text_equal(options.solution, "-"))
        fail_as(&error, FAULT_USAGE, "the model and the solution cannot both be standard input; name a file");
    else
        model = model_read(cli.input, cli.context, &error);
    bool ok = model && solution_print(model, &options, cli.context, &error);

    model_free(model);
    return cli_finish(&cli, ok, &error);
}
