#include "base/number.h"
#include "milp/export/write_model.h"

enum { WRAP_AT = 80 };

struct writer {
    const struct milp *milp;
    struct output *output;
    size_t line_start;
};

static void end_line(struct writer *writer)
{
    output_char(writer->output, '\n');
    writer->line_start = output_position(writer->output);
}

static void put_line(struct writer *writer, const char *text)
{
    output_text(writer->output, text);
    end_line(writer);
}

static void wrap(struct writer *writer)
{
    if (output_position(writer->output) - writer->line_start > WRAP_AT)
        end_line(writer);
}

static void put_term(struct writer *writer, double coefficient, size_t column)
{
    wrap(writer);
    output_text(writer->output, coefficient < 0 ? " -" : " +");
    if (fabs(coefficient) != 1) {
        output_char(writer->output, ' ');
        output_number(writer->output, fabs(coefficient));
    }
    write_column_name(writer->milp, column, writer->output);
}

/* Readers number columns as they first meet them, so all are named here, and in order. */
static void write_objective(struct writer *writer)
{
    put_line(writer, writer->milp->maximize ? "Maximize" : "Minimize");
    output_text(writer->output, " obj:");
    for (size_t j = 0; j < writer->milp->columns.count; j++)
        put_term(writer, writer->milp->columns.items[j].cost, j);
    end_line(writer);
}

static void write_rows(struct writer *writer)
{
    const struct milp *milp = writer->milp;
    put_line(writer, "Subject To");
    for (size_t r = 0; r < milp->rows.count; r++) {
        const struct milp_row *row = &milp->rows.items[r];
        write_row_name(r, writer->output);
        output_char(writer->output, ':');
        for (size_t i = milp_row_start(milp, r); i < row->end; i++)
            put_term(writer, milp->entries.items[i].value, milp->entries.items[i].index);
        output_text(writer->output, row->relation == AT_MOST    ? " <= "
                                    : row->relation == AT_LEAST ? " >= "
                                                                : " = ");
        put_line(writer, NUMBER(row->limit));
    }
}

static void write_bounds(struct writer *writer)
{
    put_line(writer, "Bounds");
    for (size_t j = 0; j < writer->milp->columns.count; j++) {
        const struct column *column = &writer->milp->columns.items[j];
        output_char(writer->output, ' ');
        output_text(writer->output, isinf(column->lower) ? "-inf" : NUMBER(column->lower));
        output_text(writer->output, " <=");
        write_column_name(writer->milp, j, writer->output);
        output_text(writer->output, " <= ");
        put_line(writer, isinf(column->upper) ? "+inf" : NUMBER(column->upper));
    }
}

static void write_integers(struct writer *writer)
{
    size_t written = 0;
    for (size_t j = 0; j < writer->milp->columns.count; j++) {
        if (!writer->milp->columns.items[j].integer)
            continue;
        if (!written++)
            put_line(writer, "Generals");
        wrap(writer);
        write_column_name(writer->milp, j, writer->output);
    }
    if (written)
        end_line(writer);
}

void milp_write_lp(const struct milp *milp, struct output *output)
{
    struct writer writer = {milp, output};
    write_notes(milp, '\\', output);
    write_objective(&writer);
    write_rows(&writer);
    write_bounds(&writer);
    write_integers(&writer);
    put_line(&writer, "End");
}
