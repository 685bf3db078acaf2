#include "cli/cli.h"
#include "milp/export/export.h"
#include "presolve/presolve.h"

static const struct usage USAGE = {
    .name = "mop2lp",
    .operands = "[MODEL]",
    .summary = "Write a MOP model as a mixed-integer linear program, for any solver.",
    .example = "ens2mop model.json | mop2lp > model.mps",
    .options = EXPORT_OPTIONS,
    .most_operands = 1,
};

int main(int argc, char **argv)
{
    struct export_options options = export_defaults();
    struct cli cli = cli_parse(&USAGE, &options, argc, argv);
    struct error error = {0};

    struct model *model = model_read_to_optimize(cli.input, cli.context, &error);
    if (options.separate)
        cli_catch_interrupts();
    bool ok = model && export_model(model, cli.output, &options, cli.context, &error);

    model_free(model);
    return cli_finish(&cli, ok, &error);
}
