#include "cli/cli.h"
#include "inspect/inspect.h"
#include "model/postsolve.h"
#include "model/text/mop.h"

static const struct usage USAGE = {
    .name = "mopeval",
    .operands = "MODEL [CSV]",
    .summary = "Add a MOP model's value to each row of a table, as the column _objective.",
    .example = "mopeval model.mop candidates.csv",
    .options = PREDICTION_OPTIONS,
    .least_operands = 1,
    .most_operands = 2,
};

int main(int argc, char **argv)
{
    struct prediction_options options = prediction_defaults();
    struct cli cli = cli_parse(&USAGE, &options, argc, argv);
    struct error error = {0};

    const char *table = cli.operands.count > 1 ? cli.operands.items[1] : "-";
    struct model *model = NULL;
    if (text_equal(cli.input, "-") && text_equal(table, "-"))
        fail_as(&error, FAULT_USAGE, "the model and the table cannot both be standard input; name a file");
    else
        model = model_read(cli.input, cli.context, &error);
    bool ok = model && model_refuse_presolved(model, cli.input, &error) &&
              predictions_write(model, table, cli.output, &options, cli.context, &error);

    model_free(model);
    return cli_finish(&cli, ok, &error);
}
