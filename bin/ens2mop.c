#include "cli/cli.h"
#include "formats/convert.h"
#include "model/data/restrict.h"
#include "model/text/mop.h"

struct options {
    struct convert_options convert;
    struct restrictions restrictions;
};

static const struct option OPTIONS[] = {
    {.kind = OPTION_GROUP, .offset = offsetof(struct options, restrictions), .group = RESTRICT_OPTIONS},
    {.kind = OPTION_GROUP, .offset = offsetof(struct options, convert), .group = CONVERT_OPTIONS},
    {0},
};

static const struct usage USAGE = {
    .name = "ens2mop",
    .operands = "[MODEL]",
    .summary = "Convert a saved tree ensemble to a MOP model.",
    .example = "ens2mop --bound water=120:200 --integer age model.json | mopsolve",
    .options = OPTIONS,
    .most_operands = 1,
};

int main(int argc, char **argv)
{
    struct options options = {.convert = convert_defaults()};
    struct cli cli = cli_parse(&USAGE, &options, argc, argv);
    struct error error = {0};

    /* The options for tables describe the data if there is any, and otherwise the model. */
    if (!options.restrictions.data)
        options.convert.dialect = &options.restrictions.dialect;
    struct model *model = convert_ensemble(cli.input, &options.convert, cli.context, &error);
    bool ok = model && model_restrict(model, &options.restrictions, cli.context, &error) &&
              model_write(model, cli.output, &error);

    model_free(model);
    return cli_finish(&cli, ok, &error);
}
