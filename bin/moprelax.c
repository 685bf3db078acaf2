#include "cli/cli.h"
#include "model/text/mop.h"
#include "relax/relax_model.h"

static const struct usage USAGE = {
    .name = "moprelax",
    .operands = "[MODEL]",
    .summary = "Replace the products of a MOP model by a piecewise polyhedral relaxation.",
    .example = "lp2mop problem.pip | moprelax --pieces 4 | mop2lp > relaxed.mps",
    .options = RELAX_OPTIONS,
    .most_operands = 1,
};

int main(int argc, char **argv)
{
    struct relax_options options = relax_defaults();
    struct cli cli = cli_parse(&USAGE, &options, argc, argv);
    struct error error = {0};

    struct model *model = model_read(cli.input, cli.context, &error);
    struct model *relaxed = model ? relax_model(model, &options, cli.context, &error) : NULL;
    bool ok = relaxed && model_write(relaxed, cli.output, &error);

    model_free(relaxed);
    model_free(model);
    return cli_finish(&cli, ok, &error);
}
