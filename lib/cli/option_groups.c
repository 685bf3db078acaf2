#include "cli/option_groups.h"

#define FIELD(name) offsetof(struct dialect, name)

const struct option DIALECT_OPTIONS[] = {
    {"delimiter", "CHAR", OPTION_TEXT, FIELD(delimiter),
     .help = "what parts a table's cells: comma, semicolon, tab, space, ..."},
    {"decimal", "MARK", OPTION_TEXT, FIELD(decimal), .help = "a table's decimal mark: point or comma"},
    {"header", NULL, OPTION_SELECT, FIELD(header), .value = HEADER_PRESENT,
     .help = "a table's first row names its columns"},
    {"no-header", NULL, OPTION_SELECT, FIELD(header), .value = HEADER_ABSENT,
     .help = "a table's first row is data"},
    {"skip", "N", OPTION_WHOLE, FIELD(skip), .help = "ignore a table's first N lines"},
    {"encoding", "NAME", OPTION_TEXT, FIELD(encoding), .help = "a table's encoding, such as cp1251"},
    {0},
};

const struct option SHARD_OPTIONS[] = {
    {"shard", "K/N", OPTION_SHARD, offsetof(struct shard_options, shard),
     .help = "do the Kth of N parts, and write a record of it"},
    {"merge", NULL, OPTION_FLAG, offsetof(struct shard_options, merge),
     .help = "do not search; answer from the shards' records"},
    {0},
};

bool shard_check_usage(const struct shard_options *options, const argument_list *operands,
                       struct error *error)
{
    if (options->merge && options->shard.count)
        return fail_as(error, FAULT_USAGE, "--shard and --merge exclude each other; give one");
    if (options->merge && (!operands->count || (operands->count == 1 && text_equal(*operands->items, "-"))))
        return fail_as(error, FAULT_USAGE,
                       "--merge needs the shards' input as a file, and then their records");
    return options->merge || operands->count <= 1 ||
           fail_as(error, FAULT_USAGE, "one operand too many, '%s'; only --merge takes more",
                   operands->items[1]);
}
