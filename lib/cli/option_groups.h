/* The options that several tools share: how a table is written, and how a search is sharded. */
#ifndef MOP_CLI_OPTION_GROUPS_H
#define MOP_CLI_OPTION_GROUPS_H

#include "cli/options.h"
#include "io/dialect.h"
#include "io/shard.h"

/* They fill a struct dialect. */
extern const struct option DIALECT_OPTIONS[];

struct shard_options {
    struct shard shard;
    bool merge;
};

extern const struct option SHARD_OPTIONS[];

/* The operands after the first are for --merge alone. */
MUST_CHECK bool shard_check_usage(const struct shard_options *options, const argument_list *operands,
                                  struct error *error);

#endif
