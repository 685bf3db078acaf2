#include "table/sniff.h"

#include "table/header.h"
#include "table/splitter.h"

/*
 * In order of preference. The second is tried even if absent: it leaves one column of decimal commas whole.
 */
static const char DELIMITERS[] = ",;\t| ";

static void arrange(struct table_layout *layout, enum header_choice choice,
                    const struct name_matcher *expected)
{
    const struct sample *sample = &layout->sample;
    const struct sample_row *header = layout->header =
        header_find(sample, choice, expected, &layout->matches);
    if (header) {
        layout->first_row = (size_t)(header - sample->rows.items) + 1;
        layout->short_header = header_lacks_row_names(sample, header);
    }
    while (!header && layout->first_row < sample->rows.count && sample->rows.items[layout->first_row].comment)
        layout->first_row++;
    if (!header && layout->first_row == sample->rows.count)
        return;

    const struct sample_row *top = header ? header : &sample->rows.items[layout->first_row];
    size_t count = top->cells.count + layout->short_header;
    layout->width = MAX(top->filled + layout->short_header, MIN(count, 1));
    for (size_t i = layout->first_row; i < sample->rows.count; i++)
        if (sample->rows.items[i].filled <= count && !sample->rows.items[i].comment)
            layout->width = MAX(layout->width, sample->rows.items[i].filled);
}

/* How well a delimiter explains the sample. Each criterion outweighs all that follow it. */
enum { BY_MATCHES, BY_SHAPE, BY_ALL_FITTING, BY_NUMBERS, CRITERIA };

enum shape { SHAPELESS, ONE_COLUMN, RAGGED, COLUMNS };

struct merit {
    double by[CRITERIA];
};

static struct merit merit_of(const struct table_layout *layout)
{
    size_t rows = 0, fitting = 0, numbers = 0, texts = 0;
    for (size_t i = layout->first_row; i < layout->sample.rows.count; i++) {
        const struct sample_row *row = &layout->sample.rows.items[i];
        if (row->comment)
            continue;
        rows++;
        fitting += table_layout_fits(layout, row);
        numbers += row->numbers, texts += row->texts;
    }
    /* Words with spaces between them, and nothing else, are more likely labels than columns. */
    if (layout->sample.delimiter == ' ' && !numbers && !layout->matches)
        return (struct merit){0};
    enum shape shape = SHAPELESS;
    if (layout->width && (!rows || 2 * fitting > rows))
        shape = layout->width > 1 ? COLUMNS : ONE_COLUMN;
    else if (layout->width > 1 && layout->sample.delimiter != ' ')
        shape = RAGGED;
    return (struct merit){
        {(double)layout->matches, shape, fitting == rows, (double)numbers / (double)MAX(numbers + texts, 1)}};
}

static int compare_merits(struct merit a, struct merit b)
{
    size_t i = 0;
    while (i + 1 < CRITERIA && a.by[i] == b.by[i])
        i++;
    return COMPARE(a.by[i], b.by[i]);
}

/* Spaces are common within cells, so they lose a tie. Any other tie is the user's to settle. */
static bool choose_delimiter(struct table_layout *best, struct input *input, size_t length,
                             enum header_choice choice, const struct name_matcher *expected)
{
    char rival = '\0';
    for (const char *delimiter = DELIMITERS; *delimiter; delimiter++) {
        bool present =
            memchr(input->at, *delimiter, length) || (*delimiter == ' ' && memchr(input->at, '\t', length));
        if (!present && delimiter >= DELIMITERS + 2)
            continue;
        struct table_layout layout = {0};
        sample_take(&layout.sample, input, length, *delimiter);
        arrange(&layout, choice, expected);
        struct merit merit = merit_of(&layout);
        int order = delimiter == DELIMITERS ? 1 : compare_merits(merit, merit_of(best));
        if (order == 0 && merit.by[BY_SHAPE] == COLUMNS && *delimiter != ' ')
            rival = *delimiter;
        table_layout_free(order > 0 ? best : &layout);
        if (order > 0)
            *best = layout, rival = '\0';
    }
    return !rival || fail_at(input->error, input->name, input->line + 1, "the delimiter may be %s or %s; %s",
                             dialect_name(best->sample.delimiter), dialect_name(rival),
                             dialect_advice(input->dialect, "say which with --delimiter"));
}

static bool check(const struct table_layout *layout, struct input *input, enum header_choice choice)
{
    const struct sample *sample = &layout->sample;
    if (!layout->header && layout->first_row == sample->rows.count) {
        while (sample->cut_short && input_line(input))
            continue;
        return fail_at(input->error, input->name, 0,
                       "the table is empty; it needs a header and rows of data");
    }
    const struct sample_row *top = layout->header ? layout->header : &sample->rows.items[layout->first_row];
    size_t line = input->line + top->lines_before + 1;
    if (!top->cells.count)
        return fail_at(input->error, input->name, line, STRAY_QUOTE);
    if (!layout->header && choice == HEADER_DETECT && header_counts_columns(top, 0))
        return fail_at(input->error, input->name, line,
                       "the row 0, 1, ... may be data, or the column numbers that pandas writes; %s",
                       dialect_advice(input->dialect, "give --no-header for data, --header for names, or "
                                                      "--skip 1 to drop it"));
    return true;
}

bool sniff_table(struct table_layout *layout, struct input *input, char delimiter, enum header_choice choice,
                 const struct name_matcher *expected)
{
    *layout = (struct table_layout){0};
    size_t length = sample_buffer(input);
    if (delimiter) {
        sample_take(&layout->sample, input, length, delimiter);
        arrange(layout, choice, expected);
    }
    return !input_failed(input) && (delimiter || choose_delimiter(layout, input, length, choice, expected)) &&
           check(layout, input, choice);
}

void table_layout_free(struct table_layout *layout)
{
    sample_free(&layout->sample);
}
