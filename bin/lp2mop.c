#include "cli/cli.h"
#include "formats/problem/problem_read.h"
#include "model/text/mop.h"

static const struct usage USAGE = {
    .name = "lp2mop",
    .operands = "[PROBLEM]",
    .summary = "Convert an LP, PIP, OPB or MPS file to a MOP model.",
    .example = "lp2mop problem.lp | mopsolve",
    .options = PROBLEM_OPTIONS,
    .most_operands = 1,
};

int main(int argc, char **argv)
{
    struct problem_options options = {0};
    struct cli cli = cli_parse(&USAGE, &options, argc, argv);
    struct error error = {0};

    struct model *model = problem_read(cli.input, &options, cli.context, &error);
    bool ok = model && model_write(model, cli.output, &error);

    model_free(model);
    return cli_finish(&cli, ok, &error);
}
