/*
 * lib/cli has what every tool does alike: the options, the messages, the signals and the exit status. It is
 * the only part of the library that prints messages or exits.
 */
#ifndef MOP_CLI_CLI_H
#define MOP_CLI_CLI_H

#include "base/context.h"
#include "base/error.h"
#include "cli/options.h"

struct usage {
    const char *name;
    const char *operands; /* as the usage line shows them */
    const char *summary;
    const char *example;
    const struct option *options;
    size_t least_operands, most_operands;
};

struct cli {
    argument_list operands;
    const char *input;             /* the first operand; NULL for none */
    const char *output;            /* NULL for standard output */
    const struct context *context; /* its clock starts with the tool, and its notices go to standard error */
    bool quiet, verbose, help, version;
    struct option_set own;
};

/* Fills `options` from the command line. Exits after --help, --version or a usage error. */
struct cli cli_parse(const struct usage *usage, void *options, int argc, char **argv);

/* From now on SIGINT and SIGTERM interrupt the context, and do not end the process. */
void cli_catch_interrupts(void);

/* Prints the error unless `ok`, and returns the exit status. */
int cli_finish(struct cli *cli, bool ok, const struct error *error);

#endif
