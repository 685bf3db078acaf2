#include "table/sample.h"

#include "table/splitter.h"

enum { LEAST_BYTES = 1 << 17, MOST_BYTES = 1 << 25, LEAST_LINES = 32, MOST_ROWS = 1000 };

size_t sample_buffer(struct input *input)
{
    for (size_t wanted = LEAST_BYTES;; wanted *= 2) {
        size_t length = input_fill(input, wanted), lines = 0, whole = 0;
        if (length < wanted)
            return length;
        for (size_t i = 0; i < wanted; i++)
            if (input->at[i] == '\n' || input->at[i] == '\r')
                lines++, whole = i + 1;
        if (lines >= LEAST_LINES || wanted >= MOST_BYTES)
            return whole ? whole : wanted;
    }
}

/* NumPy writes a header as a comment: "# a,b". But "# of rooms" is a name. */
static void uncomment(cell_list *cells, char delimiter)
{
    const char **first = cells->items;
    if (delimiter == ' ' && text_equal(*first, "#"))
        memmove(first, first + 1, --cells->count * sizeof *first);
    else if (text_starts(*first, "# ") && !strchr(*first + 2, ' '))
        *first += 2;
}

static struct sample_row describe(const struct splitter *splitter, cell_list *cells)
{
    struct sample_row row = {.kinds = NEW(enum cell_kind, cells->count),
                             .lines_before = splitter->first_line - 1,
                             .last_line = splitter->input->line,
                             .starts_quoted = splitter->first_character == '"'};
    if (splitter->first_character == '#') {
        row.comment = !cells->count || text_starts(cells->items[0], "# ") ||
                      (splitter->delimiter == ' ' && text_equal(cells->items[0], "#"));
        if (cells->count)
            uncomment(cells, splitter->delimiter);
    }
    row.filled = cells_filled(cells);
    EACH (cell, *cells) {
        enum cell_kind kind = row.kinds[row.cells.count] = cell_number_classify(*cell);
        row.texts += kind == CELL_TEXT;
        row.numbers += kind > CELL_MISSING;
        PUSH(row.cells, text_copy(*cell));
    }
    return row;
}

/* Of counts that are equally common, the later wins: titles come first. */
static size_t usual_count(const struct sample *sample)
{
    size_t most = 0, usual = 0;
    EACH (row, sample->rows)
        most = MAX(most, row->cells.count);
    size_t *votes = NEW(size_t, most + 1);
    EACH (row, sample->rows)
        if (!row->comment && row->cells.count && ++votes[row->cells.count] >= votes[usual])
            usual = row->cells.count;
    free(votes);
    return usual;
}

static void measure(struct sample *sample)
{
    sample->usual_count = usual_count(sample);
    EACH (row, sample->rows) {
        if (row->cells.count != sample->usual_count)
            row->comment |= row->cells.count && !row->starts_quoted && *row->cells.items[0] == '#';
        else if (!row->comment)
            sample->span = MAX(sample->span, row->filled);
    }
}

void sample_take(struct sample *sample, const struct input *input, size_t length, char delimiter)
{
    *sample = (struct sample){.delimiter = delimiter};
    struct error error = {0};
    struct input copy;
    struct splitter splitter;
    cell_list cells = {0};
    input_open_copy(&copy, input, length, &error);
    splitter_open(&splitter, &copy, delimiter);
    while (sample->rows.count < MOST_ROWS) {
        size_t line = copy.line;
        bool sound = splitter_next(&splitter, &cells);
        if (!sound && splitter.first_line <= line)
            break;
        error.fault = FAULT_NONE;
        if (!sound || splitter.has_quotes || cells_filled(&cells))
            PUSH(sample->rows, describe(&splitter, &cells));
    }
    free(cells.items);
    splitter_close(&splitter);
    if (!input_close(&copy))
        sample->cut_short = true;
    measure(sample);
}

void sample_free(struct sample *sample)
{
    EACH (row, sample->rows) {
        text_list_free(&row->cells);
        free(row->kinds);
    }
    free(sample->rows.items);
}
