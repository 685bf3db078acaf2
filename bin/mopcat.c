#include "cli/cli.h"
#include "compose/compose.h"
#include "model/text/mop.h"

static const struct usage USAGE = {
    .name = "mopcat",
    .operands = "[MODEL]...",
    .summary = "Merge MOP models by variable name, and add constraints and an objective.",
    .example = "ens2mop model.json | mopcat -e 'water <= 0.5 cement' | mopsolve",
    .options = COMPOSE_OPTIONS,
    .most_operands = SIZE_MAX,
};

int main(int argc, char **argv)
{
    struct compose_options options = compose_defaults();
    struct cli cli = cli_parse(&USAGE, &options, argc, argv);
    struct error error = {0};

    struct model *model = compose_model(&cli.operands, &options, cli.context, &error);
    bool ok = model && model_write(model, cli.output, &error);

    model_free(model);
    return cli_finish(&cli, ok, &error);
}
