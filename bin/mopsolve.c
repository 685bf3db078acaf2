#include "cli/cli.h"
#include "cli/option_groups.h"
#include "model/text/mop.h"
#include "solve/solve.h"

static const struct usage USAGE = {
    .name = "mopsolve",
    .operands = "[MODEL [RECORD]...]",
    .summary = "Find the best input of a MOP model, and prove it.",
    .example = "ens2mop model.json | mopsolve --time-limit 60",
    .options = SOLVE_OPTIONS,
    .most_operands = SIZE_MAX,
};

int main(int argc, char **argv)
{
    struct solve_options options = solve_defaults();
    struct cli cli = cli_parse(&USAGE, &options, argc, argv);
    struct error error = {0};
    struct result result = {0};
    struct statistics statistics = {0};

    options.operands = cli.operands;
    options.search.statistics = cli.verbose ? &statistics : NULL;
    struct model *model = shard_check_usage(&options.sharding, &cli.operands, &error)
                              ? model_read(cli.input, cli.context, &error)
                              : NULL;
    if (!options.sharding.merge)
        cli_catch_interrupts();
    bool ok = model && model_solve(model, &options, cli.context, &result, &error) &&
              result_write(&result, &options, cli.output, &error);
    statistics_report(&statistics, cli.context);

    result_free(&result);
    model_free(model);
    return cli_finish(&cli, ok, &error);
}
