#include "io/shard.h"

#include <inttypes.h>

#include "base/number.h"
#include "io/input.h"
#include "io/output.h"

bool shard_parse(const char *text, struct shard *shard)
{
    char *number = text_copy(text), *count = number;
    text_next_field(&count, '/');
    bool ok = count && number_parse_whole(count, 1, MOST_SHARDS, &shard->count) &&
              number_parse_whole(number, 1, shard->count, &shard->number);
    free(number);
    return ok;
}

bool shard_owns(struct shard shard, size_t piece)
{
    size_t count = (size_t)shard.count, place = count ? piece % (2 * count) : 0;
    return !count || MIN(place + 1, 2 * count - place) == (size_t)shard.number;
}

char *shard_line(const char *keyword, const double *numbers, size_t count)
{
    text_list words = {0};
    PUSH(words, text_copy(keyword));
    for (size_t i = 0; i < count; i++)
        PUSH(words, text_copy(NUMBER(numbers[i])));
    char *line = text_join(&words, " ");
    text_list_free(&words);
    return line;
}

bool shard_scan(const char *line, const char *keyword, double *numbers, size_t count)
{
    const char *at = text_starts(line, keyword) ? line + strlen(keyword) : NULL;
    for (size_t i = 0; at && i < count; i++)
        at = *at == ' ' ? number_scan(at + 1, &numbers[i]) : NULL;
    return at && !*at;
}

/* The caller frees these. */
static char *head_line(struct shard shard, uint64_t run)
{
    return text_format("shard %ld/%ld %016" PRIx64, shard.number, shard.count, run);
}

static char *end_line(const char *head, const text_list *lines)
{
    struct output digest;
    output_open_digest(&digest);
    output_text(&digest, head);
    EACH (line, *lines)
        output_format(&digest, "\n%s", *line);
    return text_format("end %016" PRIx64, output_close_digest(&digest));
}

bool shard_write(struct shard shard, uint64_t run, const text_list *lines, const char *path,
                 struct error *error)
{
    struct output output;
    if (!output_open(&output, path, error))
        return false;
    char *head = head_line(shard, run), *end = end_line(head, lines);
    output_format(&output, "%s\n", head);
    EACH (line, *lines)
        output_format(&output, "%s\n", *line);
    output_format(&output, "%s\n", end);
    free(head);
    free(end);
    return output_close(&output, true, error);
}

/* The record that is being read. */
struct draft {
    char *head; /* NULL between records */
    struct shard_record record;
};

static void discard(struct draft *draft, const char *why, const struct context *context)
{
    if (draft->head && why)
        notice(context, NOTICE_WARNING, "%s:%zu: this record is %s, and does not count", draft->record.file,
               draft->record.line, why);
    free(draft->head);
    text_list_free(&draft->record.lines);
    *draft = (struct draft){0};
}

static bool keep(struct shard_set *set, struct draft *draft, uint64_t run, struct error *error)
{
    struct shard shard;
    char *words = text_copy(draft->head + strlen("shard ")), *rest = words;
    bool parsed = shard_parse(text_next_field(&rest, ' '), &shard);
    free(words);
    if (!parsed)
        return shard_fail(&draft->record, error);
    char *head = head_line(shard, run);
    bool ours = text_equal(head, draft->head);
    free(head);
    if (!ours)
        return fail_at(
            error, draft->record.file, draft->record.line,
            "this shard had another input, other options or another version; give --merge the same");
    if (set->records.count && set->records.count != (size_t)shard.count)
        return fail_at(error, draft->record.file, draft->record.line,
                       "this shard is one of %ld, and earlier ones are of %zu; leave out the stale ones",
                       shard.count, set->records.count);
    while (set->records.count < (size_t)shard.count)
        PUSH(set->records, (struct shard_record){0});
    struct shard_record *place = &set->records.items[shard.number - 1], old = *place;
    *place = draft->record;
    draft->record = old;
    return true;
}

/* A batch system may put lines of its own between the records. */
static bool read_file(struct shard_set *set, const char *path, uint64_t run, const struct context *context,
                      struct error *error)
{
    struct error unreadable = {0};
    struct input input;
    struct draft draft = {0};
    bool ok = true;
    if (input_open(&input, path, context, &unreadable))
        input_skip_mark(&input);
    for (const char *line; ok && (line = input_line(&input));) {
        if (text_starts(line, "shard ")) {
            discard(&draft, "cut off", context);
            draft = (struct draft){text_copy(line), {input.name, input.line}};
        } else if (draft.head && text_starts(line, "end ")) {
            char *end = end_line(draft.head, &draft.record.lines);
            bool whole = text_equal(line, end);
            ok = !whole || keep(set, &draft, run, error);
            discard(&draft, whole ? NULL : "damaged", context);
            free(end);
        } else if (draft.head) {
            PUSH(draft.record.lines, text_copy(line));
        }
    }
    discard(&draft, "cut off", context);
    if (!input_close(&input))
        notice(context, NOTICE_WARNING, "%s", unreadable.message);
    return ok;
}

/* In the form that a job array takes. */
static void report_missing(struct shard_set *set, const struct context *context)
{
    text_list runs = {0};
    for (size_t first = 0, end = 0; first < set->records.count; first = end + 1) {
        for (end = first; end < set->records.count && !set->records.items[end].file;)
            end++;
        if (end > first)
            PUSH(runs, end > first + 1 ? text_format("%zu-%zu", first + 1, end) : text_format("%zu", end));
        set->missing += end - first;
    }
    char *list = text_join(&runs, ",");
    if (set->missing)
        notice(context, NOTICE_WARNING, "nothing is proved, as %zu of %zu shards left no record: %s",
               set->missing, set->records.count, list);
    free(list);
    text_list_free(&runs);
}

bool shards_read(struct shard_set *set, const argument_list *operands, uint64_t run,
                 const struct context *context, struct error *error)
{
    *set = (struct shard_set){0};
    for (size_t i = 1; i < MAX(operands->count, 2); i++)
        if (!read_file(set, i < operands->count ? operands->items[i] : NULL, run, context, error))
            return false;
    report_missing(set, context);
    return set->records.count ||
           fail(error, "there is no whole record of a shard; make them with --shard K/N");
}

void shards_free(struct shard_set *set)
{
    EACH (record, set->records)
        text_list_free(&record->lines);
    free(set->records.items);
}
