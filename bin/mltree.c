#include "cli/cli.h"
#include "fit/train.h"
#include "model/text/mop.h"

static const struct usage USAGE = {
    .name = "mltree",
    .operands = "[CSV]",
    .summary = "Fit a tree with multilinear leaves to a table, and write it as a MOP model.",
    .example = "mltree data.csv | mopsolve",
    .options = TRAIN_OPTIONS,
    .most_operands = 1,
};

int main(int argc, char **argv)
{
    struct train_options options = train_defaults();
    struct cli cli = cli_parse(&USAGE, &options, argc, argv);
    struct error error = {0};

    struct model *model = train_model(cli.input, &options, cli.context, &error);
    bool ok = model && model_write(model, cli.output, &error);

    model_free(model);
    return cli_finish(&cli, ok, &error);
}
