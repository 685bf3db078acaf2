#include "table/write.h"

#include <math.h>

#include "base/number.h"
#include "table/cell_number.h"

const char *const TABLE_FORMATS[] = {"csv", "json", "table", NULL};

enum table_format table_format_resolve(enum table_format format, const struct output *output)
{
    if (format != TABLE_AUTO)
        return format;
    return output_is_terminal(output) ? TABLE_ALIGNED : TABLE_CSV;
}

void table_write_open(struct table_writer *writer, struct output *output, enum table_format format)
{
    *writer = (struct table_writer){.output = output, .format = table_format_resolve(format, output)};
}

void table_write_column(struct table_writer *writer, const char *name)
{
    PUSH(writer->names, text_copy(name));
}

bool cell_needs_guard(const char *text)
{
    double value = 0;
    while (*text == '\'')
        text++;
    return *text && strchr("=+-@\t\r", *text) && !(number_parse(text, &value) && isfinite(value));
}

/* Whether a reader that takes bare cells for numbers where it can would lose the spelling: "NA", "007". */
static bool passes_for_value(const char *text)
{
    double value = 0;
    return number_parse(text, &value) ? !text_equal(text, NUMBER(value)) : *text && cell_is_missing(text);
}

/* `last_chance` is for the cell without which the row would be blank. */
static void write_csv_text(struct output *output, const char *text, bool last_chance)
{
    bool quoted = *text == ' ' || *text == '#' || text_ends(text, " ") || strpbrk(text, ",;\"\t\r\n") ||
                  passes_for_value(text) || (last_chance && !*text);
    if (quoted)
        output_char(output, '"');
    if (cell_needs_guard(text))
        output_char(output, '\'');
    for (; *text; text++) {
        if (*text == '"')
            output_char(output, '"');
        output_char(output, *text);
    }
    if (quoted)
        output_char(output, '"');
}

static void write_csv_header(const struct table_writer *writer)
{
    EACH (name, writer->names) {
        write_csv_text(writer->output, *name, writer->names.count == 1);
        output_char(writer->output, name == &LAST(writer->names) ? '\n' : ',');
    }
}

static void begin_cell(const struct table_writer *writer)
{
    if (writer->format == TABLE_CSV && !writer->rows && !writer->column)
        write_csv_header(writer);
    if (writer->format == TABLE_JSON) {
        output_text(writer->output, writer->column ? ", " : writer->rows ? ",\n  {" : "[\n  {");
        output_json_text(writer->output, writer->names.items[writer->column]);
        output_text(writer->output, ": ");
    }
}

static void end_cell(struct table_writer *writer)
{
    bool last = ++writer->column == writer->names.count;
    if (writer->format == TABLE_CSV)
        output_char(writer->output, last ? '\n' : ',');
    if (writer->format == TABLE_JSON && last)
        output_char(writer->output, '}');
    if (last)
        writer->column = 0, writer->rows++, writer->row_filled = false;
}

void table_write_text(struct table_writer *writer, const char *text)
{
    begin_cell(writer);
    writer->row_filled |= *text != '\0';
    if (writer->format == TABLE_CSV)
        write_csv_text(writer->output, text,
                       !writer->row_filled && writer->column + 1 == writer->names.count);
    else if (writer->format == TABLE_JSON)
        output_json_text(writer->output, text);
    else
        PUSH(writer->cells, text_copy(text));
    end_cell(writer);
}

/* `text` is a number as number_parse reads it, which needs neither quotes nor a guard. */
static void write_number_text(struct table_writer *writer, const char *text)
{
    if (writer->format != TABLE_CSV || !*text) {
        table_write_text(writer, text);
        return;
    }
    begin_cell(writer);
    writer->row_filled = true;
    output_text(writer->output, text);
    end_cell(writer);
}

void table_write_number(struct table_writer *writer, double value)
{
    if (writer->format != TABLE_JSON) {
        write_number_text(writer, isnan(value) ? "" : NUMBER(value));
        return;
    }
    begin_cell(writer);
    output_json_number(writer->output, value);
    end_cell(writer);
}

void table_write_quantity(struct table_writer *writer, const char *text)
{
    double value = NAN;
    if (*text && !number_parse(text, &value))
        table_write_text(writer, text);
    else if (writer->format != TABLE_JSON || isinf(value) || cell_number_is_padded(text))
        write_number_text(writer, text);
    else
        table_write_number(writer, value);
}

void table_write_verbatim(struct table_writer *writer, const char *text)
{
    if (cell_number_is_long(text) && number_parse(text, &(double){0}))
        write_number_text(writer, text);
    else
        table_write_quantity(writer, text);
}

static void write_aligned_row(const struct table_writer *writer, char **cells, const size_t *widths)
{
    size_t owed = 0;
    for (size_t i = 0; i < writer->names.count; i++) {
        if (*cells[i]) {
            output_spaces(writer->output, owed);
            output_text(writer->output, cells[i]);
            owed = 0;
        }
        owed += widths[i] - text_width(cells[i]) + 2;
    }
    output_char(writer->output, '\n');
}

static void write_aligned(const struct table_writer *writer)
{
    size_t columns = writer->names.count;
    size_t *widths = NEW(size_t, columns);
    for (size_t i = 0; i < columns; i++) {
        for (size_t row = 0; row <= writer->rows; row++) {
            char *cell = row ? writer->cells.items[(row - 1) * columns + i] : writer->names.items[i];
            text_make_printable(cell);
            widths[i] = MAX(widths[i], text_width(cell));
        }
    }
    write_aligned_row(writer, writer->names.items, widths);
    for (size_t row = 0; row < writer->rows; row++)
        write_aligned_row(writer, writer->cells.items + row * columns, widths);
    free(widths);
}

void table_write_close(struct table_writer *writer)
{
    if (writer->format == TABLE_ALIGNED)
        write_aligned(writer);
    else if (writer->format == TABLE_JSON)
        output_text(writer->output, writer->rows ? "\n]\n" : "[]\n");
    else if (!writer->rows && !writer->column)
        write_csv_header(writer);
    text_list_free(&writer->names);
    text_list_free(&writer->cells);
}
