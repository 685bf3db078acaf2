#include "symreg/sr2minlp.h"
#include "cli/cli.h"

static const struct usage USAGE = {
    .name = "sr2minlp",
    .operands = "[CSV]",
    .summary = "Write the search for a table's formula as a mixed-integer nonlinear program.",
    .example = "sr2minlp --depth 2 data.csv > tree.nl",
    .options = SR2MINLP_OPTIONS,
    .most_operands = 1,
};

int main(int argc, char **argv)
{
    struct sr2minlp_options options = sr2minlp_defaults();
    struct cli cli = cli_parse(&USAGE, &options, argc, argv);
    struct error error = {0};

    bool ok = sr2minlp_run(&options, cli.input, cli.output, cli.context, &error);

    return cli_finish(&cli, ok, &error);
}
