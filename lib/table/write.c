#include "table/write.h"

#include <math.h>

#include "base/number.h"
#include "table/cell_number.h"

const char *const SHEET_FORMATS[] = {"csv", "json", "table", NULL};

enum sheet_format sheet_resolve(enum sheet_format format, const struct output *output)
{
    if (format != SHEET_AUTO)
        return format;
    return output_is_terminal(output) ? SHEET_TABLE : SHEET_CSV;
}

void sheet_open(struct sheet *sheet, struct output *output, enum sheet_format format)
{
    *sheet = (struct sheet){.output = output, .format = sheet_resolve(format, output)};
}

void sheet_column(struct sheet *sheet, const char *name)
{
    PUSH(sheet->names, text_copy(name));
}

bool sheet_needs_guard(const char *text)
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
    return number_parse(text, &value) ? !text_equal(text, NUMBER(value)) : *text && numeral_is_missing(text);
}

/* `last_chance` is for the cell without which the row would be blank. */
static void write_csv_text(struct output *output, const char *text, bool last_chance)
{
    bool quoted = *text == ' ' || *text == '#' || text_ends(text, " ") || strpbrk(text, ",;\"\t\r\n") ||
                  passes_for_value(text) || (last_chance && !*text);
    if (quoted)
        output_char(output, '"');
    if (sheet_needs_guard(text))
        output_char(output, '\'');
    for (; *text; text++) {
        if (*text == '"')
            output_char(output, '"');
        output_char(output, *text);
    }
    if (quoted)
        output_char(output, '"');
}

static void write_csv_header(const struct sheet *sheet)
{
    EACH (name, sheet->names) {
        write_csv_text(sheet->output, *name, sheet->names.count == 1);
        output_char(sheet->output, name == &LAST(sheet->names) ? '\n' : ',');
    }
}

static void begin_cell(const struct sheet *sheet)
{
    if (sheet->format == SHEET_CSV && !sheet->rows && !sheet->column)
        write_csv_header(sheet);
    if (sheet->format == SHEET_JSON) {
        output_text(sheet->output, sheet->column ? ", " : sheet->rows ? ",\n  {" : "[\n  {");
        output_json_text(sheet->output, sheet->names.items[sheet->column]);
        output_text(sheet->output, ": ");
    }
}

static void end_cell(struct sheet *sheet)
{
    bool last = ++sheet->column == sheet->names.count;
    if (sheet->format == SHEET_CSV)
        output_char(sheet->output, last ? '\n' : ',');
    if (sheet->format == SHEET_JSON && last)
        output_char(sheet->output, '}');
    if (last)
        sheet->column = 0, sheet->rows++, sheet->row_filled = false;
}

void sheet_text(struct sheet *sheet, const char *text)
{
    begin_cell(sheet);
    sheet->row_filled |= *text != '\0';
    if (sheet->format == SHEET_CSV)
        write_csv_text(sheet->output, text, !sheet->row_filled && sheet->column + 1 == sheet->names.count);
    else if (sheet->format == SHEET_JSON)
        output_json_text(sheet->output, text);
    else
        PUSH(sheet->cells, text_copy(text));
    end_cell(sheet);
}

/* `text` is a number as number_parse reads it, which needs neither quotes nor a guard. */
static void write_numeral(struct sheet *sheet, const char *text)
{
    if (sheet->format != SHEET_CSV || !*text) {
        sheet_text(sheet, text);
        return;
    }
    begin_cell(sheet);
    sheet->row_filled = true;
    output_text(sheet->output, text);
    end_cell(sheet);
}

void sheet_number(struct sheet *sheet, double value)
{
    if (sheet->format != SHEET_JSON) {
        write_numeral(sheet, isnan(value) ? "" : NUMBER(value));
        return;
    }
    begin_cell(sheet);
    output_json_number(sheet->output, value);
    end_cell(sheet);
}

void sheet_quantity(struct sheet *sheet, const char *text)
{
    double value = NAN;
    if (*text && !number_parse(text, &value))
        sheet_text(sheet, text);
    else if (sheet->format != SHEET_JSON || isinf(value) || numeral_is_padded(text))
        write_numeral(sheet, text);
    else
        sheet_number(sheet, value);
}

void sheet_verbatim(struct sheet *sheet, const char *text)
{
    if (numeral_is_long(text) && number_parse(text, &(double){0}))
        write_numeral(sheet, text);
    else
        sheet_quantity(sheet, text);
}

static void write_aligned_row(const struct sheet *sheet, char **cells, const size_t *widths)
{
    size_t owed = 0;
    for (size_t i = 0; i < sheet->names.count; i++) {
        if (*cells[i]) {
            output_spaces(sheet->output, owed);
            output_text(sheet->output, cells[i]);
            owed = 0;
        }
        owed += widths[i] - text_width(cells[i]) + 2;
    }
    output_char(sheet->output, '\n');
}

static void write_aligned(const struct sheet *sheet)
{
    size_t columns = sheet->names.count;
    size_t *widths = NEW(size_t, columns);
    for (size_t i = 0; i < columns; i++) {
        for (size_t row = 0; row <= sheet->rows; row++) {
            char *cell = row ? sheet->cells.items[(row - 1) * columns + i] : sheet->names.items[i];
            text_make_printable(cell);
            widths[i] = MAX(widths[i], text_width(cell));
        }
    }
    write_aligned_row(sheet, sheet->names.items, widths);
    for (size_t row = 0; row < sheet->rows; row++)
        write_aligned_row(sheet, sheet->cells.items + row * columns, widths);
    free(widths);
}

void sheet_close(struct sheet *sheet)
{
    if (sheet->format == SHEET_TABLE)
        write_aligned(sheet);
    else if (sheet->format == SHEET_JSON)
        output_text(sheet->output, sheet->rows ? "\n]\n" : "[]\n");
    else if (!sheet->rows && !sheet->column)
        write_csv_header(sheet);
    text_list_free(&sheet->names);
    text_list_free(&sheet->cells);
}
