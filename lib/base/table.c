#include "base/table.h"

#include <csv.h>
#include <math.h>
#include <strings.h>

#include "base/number.h"
#include "base/sheet.h"

struct table_parser {
    struct csv_parser csv;
    VECTOR(char) text; /* the cells of a row that went through libcsv, each with its NUL */
    bool row_ended;
};

static void collect_cell(void *cell, size_t length, void *context)
{
    struct table_parser *parser = context;
    for (size_t i = 0; i < length; i++)
        PUSH(parser->text, ((const char *)cell)[i]);
    PUSH(parser->text, '\0');
}

static void end_row(int terminator, void *context)
{
    (void)terminator;
    ((struct table_parser *)context)->row_ended = true;
}

static bool feed(struct table_parser *parser, const char *text)
{
    return csv_parse(&parser->csv, text, strlen(text), collect_cell, end_row, parser) == strlen(text);
}

/* A row with quotes may run over several lines. */
static bool split_quoted(struct table *table, const char *line)
{
    struct table_parser *parser = table->parser;
    size_t first_line = table->input->line;
    parser->text.count = 0;
    for (parser->row_ended = false; !parser->row_ended;) {
        if (!feed(parser, line) || !feed(parser, "\n"))
            return input_fail(table->input,
                              "a stray quote; quote the whole cell, and double the quotes in it");
        if (!parser->row_ended && !(line = input_line(table->input)))
            return fail_at(table->input->error, table->input->name, first_line, "a quote is never closed");
    }
    for (size_t at = 0; at < parser->text.count; at += strlen(parser->text.items + at) + 1)
        PUSH(table->cells, parser->text.items + at);
    return true;
}

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

/* A row without quotes is split where it lies, several times faster than libcsv copies it. */
static void split_plain(struct table *table, char *at)
{
    for (bool more = true; more; at++) {
        while (is_blank(*at))
            at++;
        char *cell = at;
        while (*at && *at != ',')
            at++;
        more = *at;
        char *end = at;
        while (end > cell && is_blank(end[-1]))
            end--;
        *end = '\0';
        PUSH(table->cells, cell);
    }
}

static bool read_row(struct table *table)
{
    char *line = NULL;
    do
        line = input_line(table->input);
    while (line && !*line);
    if (!line)
        return false;

    table->cells.count = 0;
    if (!strchr(line, '"'))
        split_plain(table, line);
    else if (!split_quoted(table, line))
        return false;
    EACH (cell, table->cells)
        *cell += **cell == '\'' && sheet_needs_guard(*cell + 1);
    return true;
}

bool table_open(struct table *table, struct input *input)
{
    *table = (struct table){.input = input, .parser = NEW(struct table_parser, 1)};
    csv_init(&table->parser->csv, CSV_STRICT);
    input_skip_mark(input);
    if (!read_row(table))
        return input_fail(input, "the table is empty; it needs a header that names its columns");
    EACH (cell, table->cells)
        PUSH(table->names, text_copy(*cell));
    return true;
}

void table_close(struct table *table)
{
    csv_free(&table->parser->csv);
    free(table->parser->text.items);
    free(table->parser);
    free(table->cells.items);
    text_list_free(&table->names);
}

bool table_next(struct table *table)
{
    if (!read_row(table))
        return false;
    return table->cells.count == table->names.count ||
           input_fail(table->input, "the row has %zu cells and the header %zu; is the file cut off?",
                      table->cells.count, table->names.count);
}

bool table_find(const struct table *table, const char *name, uint32_t *column)
{
    *column = NONE;
    for (uint32_t i = 0; i < table->names.count; i++) {
        if (!text_equal(table->names.items[i], name))
            continue;
        if (*column != NONE)
            return input_fail(table->input, "two columns are called '%s'; rename one", name);
        *column = i;
    }
    return true;
}

bool table_is_missing(const char *cell)
{
    return !*cell || text_equal(cell, "NA") || strcasecmp(cell, "nan") == 0;
}

bool table_number(const struct table *table, uint32_t column, double *value)
{
    const char *cell = table->cells.items[column];
    if (number_parse(cell, value))
        return true;
    *value = NAN;
    return table_is_missing(cell) || input_fail(table->input, "'%.40s' in column '%s' is not a number", cell,
                                                table->names.items[column]);
}
