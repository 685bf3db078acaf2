#include "symreg/symreg.h"
#include "cli/cli.h"

static const struct usage USAGE = {
    .name = "symreg",
    .operands = "[CSV [RECORD]...]",
    .summary = "Find the formula that gives a table's last column from the others.",
    .example = "symreg --target period pendulums.csv",
    .options = SYMREG_OPTIONS,
    .most_operands = SIZE_MAX,
};

int main(int argc, char **argv)
{
    struct symreg_options options = symreg_defaults();
    struct cli cli = cli_parse(&USAGE, &options, argc, argv);
    struct error error = {0};

    options.operands = cli.operands;
    bool ok = symreg_run(&options, cli.input, cli.output, cli_catch_interrupts, cli.context, &error);

    return cli_finish(&cli, ok, &error);
}
