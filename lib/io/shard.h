/*
 * One of several runs that share a search, and the records in which they leave their results:
 *
 *     shard K/N RUN
 *     lines of the tool's own
 *     end CHECK
 *
 * RUN is a hash of the problem and the options, and CHECK one of the lines above it. So a record of another
 * search is refused, and one that is cut off or damaged does not count.
 */
#ifndef MOP_IO_SHARD_H
#define MOP_IO_SHARD_H

#include <stdint.h>

#include "base/context.h"
#include "base/text.h"

enum { MOST_SHARDS = 1 << 16 };

/* Numbered from 1. A count of 0 is for a run on its own. */
struct shard {
    long number, count;
};

/* Reads "K/N". */
MUST_CHECK bool shard_parse(const char *text, struct shard *shard);

/* Whether a piece of work is this shard's. They are dealt to and fro, as they often come largest first. */
bool shard_owns(struct shard shard, size_t piece);

/* A line of a keyword and numbers, which the caller frees; and whether a line is one. */
NEVER_NULL char *shard_line(const char *keyword, const double *numbers, size_t count);
MUST_CHECK bool shard_scan(const char *line, const char *keyword, double *numbers, size_t count);

MUST_CHECK bool shard_write(struct shard shard, uint64_t run, const text_list *lines, const char *path,
                            struct error *error);

struct shard_record {
    const char *file; /* NULL for a shard that has no record */
    size_t line;
    text_list lines;
};

struct shard_set {
    VECTOR(struct shard_record) records; /* by number, less 1; of two for one shard, the later */
    size_t missing;
};

/*
 * Reads the records in the operands after the first, or else in standard input, and warns of the shards that
 * have none. Fails if all do. Free the set even then.
 */
MUST_CHECK bool shards_read(struct shard_set *set, const argument_list *operands, uint64_t run,
                            const struct context *context, struct error *error);
void shards_free(struct shard_set *set);

/* For a record whose lines make no sense. */
#define shard_fail(record, error) \
    fail_at(error, (record)->file, (record)->line, "the shard's record is malformed; run that shard again")

#endif
