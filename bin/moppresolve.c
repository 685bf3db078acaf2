#include "cli/cli.h"
#include "model/text/mop.h"
#include "presolve/presolve.h"

static const struct usage USAGE = {
    .name = "moppresolve",
    .operands = "[MODEL]",
    .summary = "Reduce a MOP model to one with the same optimum that solvers find easier.",
    .example = "moppresolve model.mop | mop2lp > model.mps",
    .options = (const struct option[]){{0}},
    .most_operands = 1,
};

int main(int argc, char **argv)
{
    struct cli cli = cli_parse(&USAGE, NULL, argc, argv);
    struct error error = {0};
    struct presolve presolve = {0};

    struct model *model = model_read(cli.input, cli.context, &error);
    bool ok = model && presolve_for_filter(&presolve, model, cli.context, &error) &&
              presolve_write(&presolve, model, cli.output, cli.context, &error);

    presolve_free(&presolve);
    model_free(model);
    return cli_finish(&cli, ok, &error);
}
