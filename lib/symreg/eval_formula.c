#include "symreg/eval_formula.h"

#include <math.h>

#include "symreg/formula/formula_tape.h"
#include "symreg/formula/identifier.h"
#include "symreg/formula/parse.h"
#include "symreg/report.h"
#include "table/cell_number.h"
#include "table/table.h"

static const char PREDICTION[] = "_prediction";

struct predictor {
    struct table table;
    struct table_writer writer;
    struct formula formula;
    struct formula_tape tape;
    double *point, **columns; /* a row, and the same as columns of one number */
    bool *numeric, *used;
    size_t undefined, first_undefined;
};

static void copy_cell(struct predictor *predictor, uint32_t column)
{
    const char *cell = predictor->table.cells.items[column];
    if (!predictor->numeric[column] && *cell) {
        table_write_text(&predictor->writer, cell);
        return;
    }
    const char *plain = cell_is_missing(cell) ? "" : table_plain(&predictor->table, column);
    if (predictor->used[column])
        table_write_quantity(&predictor->writer, plain);
    else
        table_write_verbatim(&predictor->writer, plain);
}

static bool predict_row(struct predictor *predictor)
{
    const struct table *table = &predictor->table;
    for (uint32_t column = 0; column < table->names.count; column++)
        if (predictor->used[column] && !table_number(table, column, &predictor->point[column]))
            return false;
    double value = *formula_tape_forward(&predictor->tape, predictor->columns, 0, 1);
    if (!isfinite(value) && !predictor->undefined++)
        predictor->first_undefined = table->input->line;
    for (uint32_t column = 0; column < table->names.count; column++)
        if (!text_equal(table->names.items[column], PREDICTION))
            copy_cell(predictor, column);
    table_write_number(&predictor->writer, isfinite(value) ? value : NAN);
    return true;
}

static bool predict_rows(struct predictor *predictor, struct output *output, enum table_format format)
{
    struct table *table = &predictor->table;
    predictor->point = NEW(double, table->names.count);
    predictor->columns = NEW(double *, table->names.count);
    predictor->numeric = NEW(bool, table->names.count);
    predictor->used = NEW(bool, table->names.count);
    formula_tape_load(&predictor->tape, &predictor->formula);
    table_write_open(&predictor->writer, output, format);
    for (uint32_t column = 0; column < table->names.count; column++) {
        predictor->columns[column] = &predictor->point[column];
        predictor->used[column] = formula_uses(&predictor->formula, column);
        predictor->numeric[column] = predictor->used[column] || !table_copies_as_text(table, column);
        if (!text_equal(table->names.items[column], PREDICTION))
            table_write_column(&predictor->writer, table->names.items[column]);
    }
    table_write_column(&predictor->writer, PREDICTION);
    while (!output->failure && table_next(table) && predict_row(predictor))
        continue;
    table_write_close(&predictor->writer);
    free(predictor->point);
    free(predictor->columns);
    free(predictor->numeric);
    free(predictor->used);
    return !input_failed(table->input);
}

static bool predict_open_table(struct predictor *predictor, const struct symreg_options *options,
                               const char *to)
{
    struct input *input = predictor->table.input;
    struct output output;
    text_list names = identifiers_for(&predictor->table.names);
    enum table_format format = report_table_format((enum report_format)options->format);
    bool ok = formula_parse(&predictor->formula, options->eval, "--eval", &names, NULL, input->error) &&
              output_open(&output, to, input->error) &&
              output_close(&output, predict_rows(predictor, &output, format), input->error);
    text_list_free(&names);
    if (ok && predictor->undefined)
        notice(input->context, NOTICE_WARNING,
               "%s:%zu: the formula has no value; %s is left empty (%zu such row%s)", input->name,
               predictor->first_undefined, PREDICTION, predictor->undefined,
               predictor->undefined == 1 ? "" : "s");
    return ok;
}

bool eval_formula(const struct symreg_options *options, const char *from, const char *to,
                  const struct context *context, struct error *error)
{
    if (options->format > REPORT_TABLE && options->format != REPORT_AUTO)
        return fail_as(error, FAULT_USAGE, "--eval writes a table; use --format csv, json or table");
    struct input input;
    struct predictor *predictor = NEW(struct predictor, 1);
    bool ok = input_open(&input, from, context, error);
    input.dialect = &options->table.dialect;
    if (ok) {
        ok = table_open(&predictor->table, &input) && predict_open_table(predictor, options, to);
        table_close(&predictor->table);
    }
    free(predictor);
    return input_close(&input) && ok;
}
