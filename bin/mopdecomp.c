#include "cli/cli.h"
#include "convex/convex.h"
#include "presolve/presolve.h"

static const struct usage USAGE = {
    .name = "mopdecomp",
    .operands = "[MODEL]",
    .summary = "Split a MOP model into blocks that share only simplices, so that its relaxation is its hull.",
    .example = "lp2mop problem.pip | mopdecomp | mopcomplete | mop2lp > problem.mps",
    .options = DECOMPOSE_OPTIONS,
    .most_operands = 1,
};

int main(int argc, char **argv)
{
    struct decompose_options options = {0};
    struct cli cli = cli_parse(&USAGE, &options, argc, argv);
    struct error error = {0};

    struct model *model = model_read_lifted(cli.input, cli.context, &error);
    bool ok = model && decompose_model(model, &options, cli.context, &error) &&
              decomposition_write(model, &options, cli.output, &error);

    model_free(model);
    return cli_finish(&cli, ok, &error);
}
