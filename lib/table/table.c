#include "table/table.h"

#include <math.h>
#include <strings.h>

#include "base/context.h"
#include "base/number.h"
#include "io/encoding.h"
#include "table/decimal_mark.h"

struct table_parser {
    struct splitter splitter;
    struct name_matcher names;
    struct column_format *formats; /* by column */
    VECTOR(char) trimmed, plain;   /* of the cell that was last respelt */
    size_t rows;
    size_t doubted_line; /* of the first row, if it was only judged to be data; or 0 */
    size_t total_line;   /* of the last row, if that is labelled as a sum; or 0 */
    bool keep_empty_rows;
    bool data_ahead; /* of the empty rows that are being read */
};

static bool refuse_foreign(struct input *input)
{
    size_t length = input_fill(input, 1 << 12);
    const char *format = encoding_foreign_format(input->at, MIN(length, 1 << 12));
    return !format || fail_at(input->error, input->name, 0, "not a text table but %s", format);
}

static void skip_lines(struct input *input, size_t count)
{
    while (count && input_line(input))
        count--;
}

/* Takes Excel's line "sep=;" if it is next, and returns the delimiter that it names, or NUL. */
static char take_declaration(struct input *input)
{
    input_fill(input, 8);
    const char *at = input->at + (*input->at == '"');
    if (strncasecmp(at, "sep=", 4) != 0 || !at[4] || !strchr(",;\t| :^~", at[4]))
        return '\0';
    char delimiter = at[4];
    skip_lines(input, 1);
    return delimiter;
}

static void name_columns(struct table *table, const struct table_layout *layout)
{
    table->has_header = layout->header;
    if (layout->short_header)
        PUSH(table->names, text_copy(""));
    for (size_t i = 0; table->names.count < layout->width; i++)
        PUSH(table->names,
             layout->header ? text_copy(layout->header->cells.items[i]) : text_format("x%zu", i + 1));
    EACH (name, table->names)
        name_matcher_add(&table->parser->names, *name);
    table->first_column =
        layout->width > 1 && (!*table->names.items[0] || text_equal(table->names.items[0], "Unnamed: 0"));
}

static void begin_rows(struct table *table, const struct table_layout *layout, enum header_choice choice)
{
    struct input *input = table->input;
    const struct sample_row *header = layout->header;
    skip_lines(input, header ? header->last_line : layout->sample.rows.items[layout->first_row].lines_before);
    splitter_open(&table->parser->splitter, input, layout->sample.delimiter);
    notice(table->input->context, NOTICE_DETAIL, "%s: %zu columns%s, and data from line %zu", input->name,
           layout->width, table->first_column ? ", the first with row names" : "", input->line + 1);
    if (!header && choice == HEADER_DETECT)
        table->parser->doubted_line = input->line + 1;
}

bool table_open_expecting(struct table *table, struct input *input, const struct name_matcher *names)
{
    *table = (struct table){.input = input, .parser = NEW(struct table_parser, 1)};
    struct dialect dialect = input->dialect ? *input->dialect : (struct dialect){0};
    char delimiter = '\0', mark = '\0';
    if (!dialect_characters(&dialect, &delimiter, &mark, input->error))
        return false;
    input_skip_mark(input);
    if (!refuse_foreign(input))
        return false;
    skip_lines(input, (size_t)dialect.skip);
    char declared = take_declaration(input);

    struct table_layout layout;
    enum header_choice choice = (enum header_choice)dialect.header;
    if (sniff_table(&layout, input, (char)(delimiter ? delimiter : declared), choice, names)) {
        name_columns(table, &layout);
        table->parser->formats = decimal_mark_survey(&layout, mark);
        begin_rows(table, &layout, choice);
    }
    table_layout_free(&layout);
    return !input_failed(input);
}

bool table_open(struct table *table, struct input *input)
{
    return table_open_expecting(table, input, &(struct name_matcher){0});
}

void table_close(struct table *table)
{
    splitter_close(&table->parser->splitter);
    name_matcher_free(&table->parser->names);
    free(table->parser->formats);
    free(table->parser->trimmed.items);
    free(table->parser->plain.items);
    free(table->parser);
    free(table->cells.items);
    text_list_free(&table->names);
}

void table_keep_spaces(struct table *table)
{
    table->parser->splitter.keep_spaces = true;
}

void table_keep_empty_rows(struct table *table)
{
    table->parser->keep_empty_rows = true;
}

/* Spreadsheets pad the end of a table with empty rows, so those are dropped even where others are kept. */
static bool take_empty_row(struct table *table)
{
    enum { FURTHEST = 1 << 26 };
    struct input *input = table->input;
    struct table_parser *parser = table->parser;
    const char padding[] = {parser->splitter.delimiter, ' ', '\t', '\r', '\n', '\0'};
    for (size_t span = 0; !parser->data_ahead && input_fill(input, span + 1) > span;) {
        span += strspn(input->at + span, padding);
        parser->data_ahead = input->at + span < input->end || span > FURTHEST;
    }
    if (!parser->data_ahead) {
        notice(table->input->context, NOTICE_WARNING,
               "%s:%zu: the empty rows at the end are dropped; write NA in one that is data", input->name,
               input->line);
        return parser->keep_empty_rows = false;
    }
    table->cells.count = table->names.count;
    EACH (cell, table->cells)
        *cell = "";
    return true;
}

static bool is_total(const char *cell)
{
    return *cell >= 'G' && (strcasecmp(cell, "total") == 0 || strcasecmp(cell, "totals") == 0 ||
                            strcasecmp(cell, "sum") == 0 || strcasecmp(cell, "grand total") == 0);
}

static bool accept_row(struct table *table)
{
    struct table_parser *parser = table->parser;
    parser->data_ahead = false;
    table->cells.count = table->names.count;
    parser->total_line = is_total(table->cells.items[0]) ? table->input->line : 0;
    parser->rows++;
    return true;
}

/* Of a line that is no row: whether it is a comment, or the fence around a table copied from Markdown. */
static bool is_remark(const struct table *table)
{
    return table->parser->splitter.first_character == '#' || text_equal(table->cells.items[0], "```");
}

static bool refuse_row(const struct table *table)
{
    struct input *input = table->input;
    const char *advice = "quote cells that hold the delimiter, or see --delimiter";
    if (table->cells.count < table->names.count && !input_fill(input, 1))
        advice = "is the file cut off?";
    else if (!table->parser->rows)
        advice = dialect_advice(input->dialect, "give --skip N if the table starts later, or --delimiter");
    else if (table->cells.count < table->names.count || !input->dialect)
        advice = "give each row one cell for each column";
    return input_fail(input, "the row has %zu cell%s and the %s %zu; %s", table->cells.count,
                      table->cells.count == 1 ? "" : "s", table->has_header ? "header" : "first row",
                      table->names.count, advice);
}

/* These wait for the end, so that a table that is refused gets one line and no more. */
static void warn_of_doubts(const struct table *table)
{
    const struct input *input = table->input;
    struct table_parser *parser = table->parser;
    if (parser->doubted_line)
        notice(table->input->context, NOTICE_WARNING,
               "%s:%zu: this row looks like data, so the columns are taken in order; %s", input->name,
               parser->doubted_line,
               dialect_advice(input->dialect, "--no-header confirms that, and --header makes it the names"));
    if (parser->total_line)
        notice(table->input->context, NOTICE_WARNING,
               "%s:%zu: the last row is read as data; delete it if it holds totals", input->name,
               parser->total_line);
    parser->doubted_line = parser->total_line = 0;
}

bool table_next(struct table *table)
{
    struct table_parser *parser = table->parser;
    struct splitter *splitter = &parser->splitter;
    size_t width = table->names.count;
    while (splitter_next(splitter, &table->cells)) {
        size_t filled = cells_filled(&table->cells), count = table->cells.count;
        if (!filled && (!splitter->has_quotes || count < width)) {
            if (parser->keep_empty_rows && count >= MAX(width, 2) && take_empty_row(table))
                return true;
        } else if (count >= width && filled <= width) {
            return accept_row(table);
        } else if (!is_remark(table)) {
            return refuse_row(table);
        }
    }
    if (!input_failed(table->input))
        warn_of_doubts(table);
    return false;
}

bool table_find(const struct table *table, const char *name, uint32_t *column)
{
    *column = name_matcher_find(&table->parser->names, name);
    if (*column != SEVERAL)
        return true;
    *column = NONE;
    return input_fail(table->input, "two columns are called '%s', or nearly so; rename one", name);
}

bool table_has_numbers(const struct table *table, uint32_t column)
{
    return table->parser->formats[column].has_numbers;
}

bool table_is_numeric(const struct table *table, uint32_t column)
{
    return table->parser->formats[column].numeric;
}

bool table_copies_as_text(const struct table *table, uint32_t column)
{
    return !table_is_numeric(table, column) || table->parser->formats[column].long_integers;
}

bool table_has_serial_numbers(const struct table *table, uint32_t column)
{
    return table->parser->formats[column].serial;
}

/* The cell without the spaces that quotes have kept at its ends. */
static const char *trim(struct table_parser *parser, const char *cell)
{
    cell += strspn(cell, " \t");
    size_t length = strlen(cell);
    while (length && text_is_blank(cell[length - 1]))
        length--;
    RESERVE(parser->trimmed, length + 1);
    parser->trimmed.items[length] = '\0';
    return memcpy(parser->trimmed.items, cell, length);
}

/* Sets `plain` to the cell's number in plain form. Otherwise leaves it, and may give a reason in `doubt`. */
static enum cell_kind respell(const struct table *table, uint32_t column, const char **plain,
                              const char **doubt)
{
    struct table_parser *parser = table->parser;
    char mark = '\0';
    const char *cell = trim(parser, table->cells.items[column]);
    enum cell_kind kind = cell_number_classify(cell);
    if (kind > CELL_MISSING)
        *doubt = decimal_mark_choose(&parser->formats[column], cell, kind, &mark);
    size_t size = strlen(cell) + 1;
    RESERVE(parser->plain, size);
    if (mark && !*doubt && cell_number_respell(cell, mark, parser->plain.items))
        *plain = parser->plain.items;
    return kind;
}

static bool read_plainly(const struct table *table, uint32_t column, double *value)
{
    const char *cell = table->cells.items[column];
    return number_parse(cell, value) && (table->parser->formats[column].mark == '.' || !strchr(cell, '.'));
}

bool table_number(const struct table *table, uint32_t column, double *value)
{
    if (read_plainly(table, column, value))
        return true;
    const char *cell = table->cells.items[column], *name = table->names.items[column];
    const char *plain = cell, *doubt = NULL;
    *value = NAN;
    if (cell_is_missing(cell) || respell(table, column, &plain, &doubt) == CELL_MISSING)
        return true;
    if (doubt)
        return input_fail(table->input, "'%.40s' in column '%s' %s; %s", cell, name, doubt,
                          dialect_advice(table->input->dialect, "say --decimal point or --decimal comma"));
    return number_parse(plain, value) ||
           input_fail(table->input, "'%.40s' in column '%s' is not a number; %s", cell, name,
                      table->parser->rows == 1 && !strpbrk(cell, "0123456789")
                          ? "if this is a row of units or names, delete it"
                          : "write a plain number, or NA");
}

const char *table_plain(const struct table *table, uint32_t column)
{
    const char *plain = table->cells.items[column], *doubt = NULL;
    double value = 0;
    if (strpbrk(plain, "0123456789") && !read_plainly(table, column, &value))
        respell(table, column, &plain, &doubt);
    return plain;
}
