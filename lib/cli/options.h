/* Command-line options, described by tables that also give --help. */
#ifndef MOP_CLI_OPTIONS_H
#define MOP_CLI_OPTIONS_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/text.h"
#include "io/output.h"

/* An option's argument, and how many operands came before it. */
struct placed_argument {
    const char *text;
    size_t place;
};

typedef VECTOR(struct placed_argument) placed_list;

/* What an option stores, and the type of its field. */
enum option_kind {
    OPTION_FLAG,   /* bool */
    OPTION_SELECT, /* int, set to `value`; two such options that disagree on a field are an error */
    OPTION_TEXT,   /* const char * */
    OPTION_LIST,   /* argument_list, for an option that may be repeated */
    OPTION_PLACED, /* placed_list, for an option that applies to one operand */
    OPTION_REAL,   /* double, finite */
    OPTION_AMOUNT, /* double, 0 or more */
    OPTION_WHOLE,  /* long, at least `value` */
    OPTION_CHOICE, /* int, the index in `choices`, which ends with NULL */
    OPTION_SHARD,  /* struct shard */
    OPTION_GROUP   /* a struct, with the options of `group` */
};

/* A table of these ends with a zeroed one. */
struct option {
    const char *name;     /* without the dashes */
    const char *argument; /* as --help shows it */
    enum option_kind kind;
    size_t offset;
    const char *help;
    char letter;
    int value;
    const char *const *choices;
    const struct option *group;
};

/* A table, and the struct that its offsets are in. */
struct option_set {
    const struct option *options;
    void *values;
};

/*
 * Stores the options and collects the operands, which may be mixed; "--" ends the options. Unlike
 * getopt_long this takes no abbreviations, since a new option would break the scripts that used one.
 */
MUST_CHECK bool options_parse(const struct option_set *sets, size_t set_count, char **arguments,
                              argument_list *operands, struct error *error);

void options_describe(const struct option *options, struct output *output);

/* Frees the lists. */
void options_free(struct option_set set);

#endif
