#include "cli/cli.h"
#include "convex/convex.h"
#include "model/text/mop.h"
#include "presolve/presolve.h"

static const struct usage USAGE = {
    .name = "mopcomplete",
    .operands = "[MODEL]",
    .summary = "Turn the loose faces of a MOP model into facial decompositions, to tighten its relaxation.",
    .example = "ens2mop model.json | mopcomplete --merge | mop2lp > model.mps",
    .options = COMPLETE_OPTIONS,
    .most_operands = 1,
};

int main(int argc, char **argv)
{
    struct complete_options options = {0};
    struct cli cli = cli_parse(&USAGE, &options, argc, argv);
    struct error error = {0};

    struct model *model = model_read_lifted(cli.input, cli.context, &error);
    bool ok = model && complete_model(model, &options, cli.context, &error) &&
              model_write(model, cli.output, &error);

    model_free(model);
    return cli_finish(&cli, ok, &error);
}
