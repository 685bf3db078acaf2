#include "cli/cli.h"
#include "formats/lightgbm/lightgbm_write.h"
#include "model/postsolve.h"
#include "presolve/presolve.h"

static const struct usage USAGE = {
    .name = "mop2ens",
    .operands = "[MODEL]",
    .summary = "Write the objective of a MOP model as a LightGBM model that predicts the same values.",
    .example = "lp2mop problem.pip | mop2ens > model.txt",
    .options = (const struct option[]){{0}},
    .most_operands = 1,
};

int main(int argc, char **argv)
{
    struct cli cli = cli_parse(&USAGE, NULL, argc, argv);
    struct error error = {0};

    struct model *model = model_read_lifted(cli.input, cli.context, &error);
    bool ok = model && model_refuse_presolved(model, cli.input, &error) &&
              lightgbm_write(model, cli.output, cli.context, &error);

    model_free(model);
    return cli_finish(&cli, ok, &error);
}
