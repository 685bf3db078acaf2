#include "table/splitter.h"

#include "table/write.h"

void splitter_open(struct splitter *splitter, struct input *input, char delimiter)
{
    *splitter = (struct splitter){.input = input, .delimiter = delimiter, .line_end = input->line_end};
}

void splitter_close(struct splitter *splitter)
{
    csv_free(&splitter->csv);
    free(splitter->text.items);
}

static int never(unsigned char c)
{
    (void)c;
    return false;
}

/* `cell` is NULL for an empty one without quotes. */
static void collect_cell(void *cell, size_t length, void *data)
{
    struct splitter *splitter = data;
    if (!cell && splitter->delimiter == ' ')
        return;
    RESERVE(splitter->text, splitter->text.count + length + 1);
    if (cell)
        memcpy(splitter->text.items + splitter->text.count, cell, length);
    splitter->text.count += length;
    PUSH(splitter->text, '\0');
}

static void end_row(int terminator, void *data)
{
    (void)terminator;
    ((struct splitter *)data)->row_ended = true;
}

static void start_parser(struct splitter *splitter)
{
    csv_free(&splitter->csv);
    csv_init(&splitter->csv, CSV_STRICT | CSV_EMPTY_IS_NULL);
    csv_set_delim(&splitter->csv, (unsigned char)splitter->delimiter);
    csv_set_blk_size(&splitter->csv, 1 << 16);
}

static bool feed(struct splitter *splitter, const char *text)
{
    size_t length = strlen(text);
    return csv_parse(&splitter->csv, text, length, collect_cell, end_row, splitter) == length;
}

/* A row with quotes may run over several lines. An unclosed quote must not draw all the file into memory. */
static bool split_quoted(struct splitter *splitter, const char *line, cell_list *cells)
{
    enum { LONGEST_CELL = 1 << 24 };
    struct input *input = splitter->input;
    if (!splitter->row_ended)
        start_parser(splitter);
    csv_set_space_func(&splitter->csv, splitter->keep_spaces ? never : NULL);
    splitter->text.count = 0;
    for (splitter->row_ended = false; !splitter->row_ended;) {
        bool usual = !splitter->line_end || text_equal(input->line_end, splitter->line_end);
        if (!feed(splitter, line) || !feed(splitter, usual ? "\n" : input->line_end))
            return input_fail(input, STRAY_QUOTE);
        if (!splitter->row_ended &&
            (csv_get_buffer_size(&splitter->csv) > LONGEST_CELL || !(line = input_line(input))))
            return fail_at(input->error, input->name, splitter->first_line, "a quote is never closed");
    }
    for (size_t at = 0; at < splitter->text.count; at += strlen(splitter->text.items + at) + 1)
        PUSH(*cells, splitter->text.items + at);
    return true;
}

/* A row without quotes is split where it lies, several times faster than libcsv copies it. */
static void split_plain(char *at, char delimiter, bool trim, cell_list *cells)
{
    for (bool more = true; more; at++) {
        while (trim && text_is_blank(*at) && *at != delimiter)
            at++;
        char *cell = at;
        while (*at && *at != delimiter)
            at++;
        more = *at;
        char *end = at;
        while (trim && end > cell && text_is_blank(end[-1]))
            end--;
        *end = '\0';
        PUSH(*cells, cell);
    }
}

/* A quote within a cell, as in 5" pipe, is an ordinary character. */
static bool has_quoted_cell(const char *line, char delimiter)
{
    for (const char *quote = strchr(line, '"'); quote; quote = strchr(quote + 1, '"')) {
        const char *at = quote;
        while (at > line && at[-1] != delimiter && text_is_blank(at[-1]))
            at--;
        if (at == line || at[-1] == delimiter)
            return true;
    }
    return false;
}

bool splitter_next(struct splitter *splitter, cell_list *cells)
{
    char *line = input_line(splitter->input);
    if (!line)
        return false;
    splitter->first_line = splitter->input->line;
    splitter->first_character = *line;
    splitter->has_quotes = has_quoted_cell(line, splitter->delimiter);
    bool has_guards = splitter->has_quotes || strchr(line, '\'');

    cells->count = 0;
    if (splitter->has_quotes) {
        if (!split_quoted(splitter, line, cells))
            return false;
    } else if (splitter->delimiter == ' ') {
        for (const char *word = NULL; (word = text_next_word(&line));)
            PUSH(*cells, word);
    } else {
        split_plain(line, splitter->delimiter, !splitter->keep_spaces, cells);
    }
    for (size_t i = 0; has_guards && i < cells->count; i++)
        cells->items[i] += *cells->items[i] == '\'' && cell_needs_guard(cells->items[i] + 1);
    return true;
}
