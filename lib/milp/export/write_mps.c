#include "milp/export/write_model.h"

static void end_with_number(double value, struct output *output)
{
    output_char(output, ' ');
    output_number(output, value);
    output_char(output, '\n');
}

static void write_rows(const struct milp *milp, struct output *output)
{
    output_text(output, "ROWS\n N obj\n");
    for (size_t row = 0; row < milp->rows.count; row++) {
        output_char(output, ' ');
        output_char(output, (char)milp->rows.items[row].relation);
        write_row_name(row, output);
        output_char(output, '\n');
    }
}

static void mark_integers(bool *marking, bool integer, struct output *output)
{
    if (*marking != integer)
        output_text(output, integer ? " M 'MARKER' 'INTORG'\n" : " M 'MARKER' 'INTEND'\n");
    *marking = integer;
}

static void write_columns(const struct milp *milp, struct output *output)
{
    struct transpose matrix = milp_transpose(milp);
    bool marking = false;
    output_text(output, "COLUMNS\n");
    for (size_t j = 0; j < milp->columns.count; j++) {
        const struct column *column = &milp->columns.items[j];
        mark_integers(&marking, column->integer, output);
        if (column->cost != 0 || matrix.starts[j] == matrix.starts[j + 1]) {
            write_column_name(milp, j, output);
            output_text(output, " obj");
            end_with_number(milp->maximize ? -column->cost : column->cost, output);
        }
        for (size_t i = matrix.starts[j]; i < matrix.starts[j + 1]; i++) {
            write_column_name(milp, j, output);
            write_row_name(matrix.entries[i].index, output);
            end_with_number(matrix.entries[i].value, output);
        }
    }
    mark_integers(&marking, false, output);
    transpose_free(&matrix);
}

static void write_limits(const struct milp *milp, struct output *output)
{
    output_text(output, "RHS\n");
    for (size_t row = 0; row < milp->rows.count; row++) {
        if (milp->rows.items[row].limit != 0) {
            output_text(output, " RHS");
            write_row_name(row, output);
            end_with_number(milp->rows.items[row].limit, output);
        }
    }
}

static void write_bound(const struct milp *milp, size_t column, const char *kind, double value,
                        struct output *output)
{
    output_char(output, ' ');
    output_text(output, kind);
    output_text(output, " BND");
    write_column_name(milp, column, output);
    if (isfinite(value))
        end_with_number(value, output);
    else
        output_char(output, '\n');
}

static void write_bounds(const struct milp *milp, struct output *output)
{
    output_text(output, "BOUNDS\n");
    for (size_t j = 0; j < milp->columns.count; j++) {
        double lower = milp->columns.items[j].lower, upper = milp->columns.items[j].upper;
        if (lower == upper || (isinf(lower) && isinf(upper))) {
            write_bound(milp, j, lower == upper ? "FX" : "FR", lower, output);
        } else {
            write_bound(milp, j, isinf(lower) ? "MI" : "LO", lower, output);
            write_bound(milp, j, isinf(upper) ? "PL" : "UP", upper, output);
        }
    }
}

void milp_write_mps(const struct milp *milp, struct output *output)
{
    /* Without FREE, CBC takes short names for fixed columns. */
    output_text(output, "NAME mop FREE\n");
    if (milp->maximize)
        output_text(output, "* The objective is negated: the maximum is minus this minimum.\n");
    write_notes(milp, '*', output);
    write_rows(milp, output);
    write_columns(milp, output);
    write_limits(milp, output);
    write_bounds(milp, output);
    output_text(output, "ENDATA\n");
}
