#include "cli/cli.h"
#include "inspect/inspect.h"
#include "presolve/presolve.h"

static const struct usage USAGE = {
    .name = "mopinfo",
    .operands = "[MODEL]",
    .summary = "Show the sizes and the structure of a MOP model.",
    .example = "ens2mop model.json | mopinfo --variables",
    .options = SUMMARY_OPTIONS,
    .most_operands = 1,
};

int main(int argc, char **argv)
{
    struct summary_options options = summary_defaults();
    struct cli cli = cli_parse(&USAGE, &options, argc, argv);
    struct error error = {0};

    struct model *model = model_read_lifted(cli.input, cli.context, &error);
    bool ok = model && summary_write(model, cli.output, &options, &error);

    model_free(model);
    return cli_finish(&cli, ok, &error);
}
