#include "table/header.h"

#include "base/number.h"

static const struct sample_row *end_of(const struct sample *sample)
{
    return sample->rows.items + sample->rows.count;
}

static bool is_mostly_numbers(const struct sample_row *row)
{
    return !row->comment && row->numbers > MAX(row->texts, 1);
}

/* Names that are numbers count only if all the expected ones are there, since data may spell a few. */
static size_t count_matches(const struct sample_row *row, const struct name_matcher *expected)
{
    size_t all = 0, words = 0;
    for (size_t i = 0; i < row->cells.count; i++) {
        bool found = name_matcher_find(expected, row->cells.items[i]) != NONE;
        all += found;
        words += found && row->kinds[i] <= CELL_MISSING;
    }
    return words || all == expected->keys.count ? all : 0;
}

/* Of the rows down to the first of numbers, the one with the most expected names. */
static const struct sample_row *find_by_names(const struct sample *sample,
                                              const struct name_matcher *expected, size_t *matches)
{
    const struct sample_row *best = NULL;
    size_t best_merit = 1;
    EACH (row, sample->rows) {
        bool spans = row->cells.count == sample->usual_count || !sample->usual_count;
        bool eligible = row->comment ? spans : row->texts || row == sample->rows.items;
        size_t count = eligible ? count_matches(row, expected) : 0;
        size_t merit = count ? 4 * count + 2 * (size_t)spans + !row->comment : 0;
        if (merit > best_merit)
            best = row, best_merit = merit, *matches = count;
        if (is_mostly_numbers(row))
            break;
    }
    return best;
}

/* A title, or a line of details about the export. Spreadsheets pad these with empty cells. */
static bool is_caption(const struct sample *sample, const struct sample_row *row)
{
    if (!row->texts)
        return !row->cells.count;
    const struct sample_row *next = row + 1;
    bool above_names = next < end_of(sample) && next->texts == sample->span;
    return 2 * (row->texts + row->numbers) <= sample->span || (row->texts < sample->span && above_names) ||
           (row->cells.count != sample->usual_count && row->filled != sample->span);
}

static bool heads_numbers(const struct sample *sample, const struct sample_row *row, size_t column)
{
    bool numbers = false;
    while (++row < end_of(sample)) {
        if (row->comment || column >= row->cells.count)
            continue;
        if (row->kinds[column] == CELL_TEXT)
            return false;
        numbers |= row->kinds[column] != CELL_MISSING;
    }
    return numbers;
}

bool header_counts_columns(const struct sample_row *row, size_t first)
{
    for (size_t i = first; i < row->cells.count; i++)
        if (!text_equal(row->cells.items[i], NUMBER((double)(i - first))))
            return false;
    return row->cells.count >= first + 2;
}

static bool looks_like_names(const struct sample *sample, const struct sample_row *row)
{
    for (size_t i = 0; i < row->cells.count; i++)
        if (row->kinds[i] == CELL_TEXT && (!row->numbers || heads_numbers(sample, row, i)))
            return true;
    return !*row->cells.items[0] && header_counts_columns(row, 1);
}

/*
 * Only comments are passed over above a table without a header. Any other line there is taken for the header,
 * so that rows that disagree with theirs are an error, and not a table of another width.
 */
static const struct sample_row *find_by_shape(const struct sample *sample, enum header_choice choice,
                                              bool names_expected)
{
    const struct sample_row *row = sample->rows.items, *caption = NULL;
    for (; row < end_of(sample) && (row->comment || is_caption(sample, row)); row++)
        caption = row->comment ? caption : row;
    if (row < end_of(sample) && looks_like_names(sample, row))
        return row;
    if (caption || row == end_of(sample))
        return caption;
    if (!names_expected && row > sample->rows.items && row[-1].texts == row->cells.count &&
        row[-1].cells.count == row->cells.count)
        return row - 1;
    return choice == HEADER_PRESENT ? row : NULL;
}

const struct sample_row *header_find(const struct sample *sample, enum header_choice choice,
                                     const struct name_matcher *expected, size_t *matches)
{
    *matches = 0;
    if (choice == HEADER_ABSENT || !sample->rows.count)
        return NULL;
    const struct sample_row *row = expected->keys.count ? find_by_names(sample, expected, matches) : NULL;
    return row ? row : find_by_shape(sample, choice, expected->keys.count);
}

/*
 * An unquoted decimal comma, or a label with a space in it, also gives each row one cell too many. So row
 * names must be distinct, and be quoted, or count the rows, or be words before a delimiter that is no space.
 */
bool header_lacks_row_names(const struct sample *sample, const struct sample_row *header)
{
    if (sample->usual_count != header->cells.count + 1 || sample->span != sample->usual_count)
        return false;
    struct hash_string seen = {0};
    bool possible = true, quoted = true, counting = true, words = sample->delimiter != ' ';
    for (const struct sample_row *row = header + 1; possible && row < end_of(sample); row++) {
        if (row->cells.count != sample->usual_count)
            continue;
        const char *name = row->cells.items[0];
        long number = 0;
        bool whole = number_parse_whole(name, 0, INT32_MAX, &number);
        possible = (whole || row->kinds[0] == CELL_TEXT) && hash_string_find(&seen, name) == NONE;
        if (possible)
            hash_string_add(&seen, name, 0);
        quoted &= row->starts_quoted;
        counting &= whole && ((size_t)number == seen.count || (size_t)number + 1 == seen.count);
        words &= !whole;
    }
    counting &= seen.count > 1;
    hash_string_free(&seen);
    return possible && (quoted || (header->cells.count > 1 && (counting || words)));
}
