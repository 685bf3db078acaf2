#include "model/score.h"

#include "base/notice.h"
#include "base/sheet.h"
#include "model/evaluate.h"
#include "model/points.h"

#define FIELD(name) offsetof(struct score_options, name)

const struct option SCORE_OPTIONS[] = {
    {"outputs", NULL, OPTION_FLAG, FIELD(outputs), .help = "also add a column for each output"},
    {"format", "FORMAT", OPTION_CHOICE, FIELD(format), .choices = SHEET_FORMATS,
     .help = "csv, json or table"},
    {0},
};

struct score_options score_defaults(void)
{
    return (struct score_options){.format = SHEET_AUTO};
}

enum { BATCH_VALUES = 1 << 16 };

/* Rows of one kind that call for a warning: how many, and what the first was. */
struct oddity {
    size_t count;
    char *first;
};

struct scoring {
    const struct model *model;
    struct table table;
    struct sheet sheet;
    uint32_t *columns; /* by variable */
    bool *copied;      /* by column: not replaced by a result */
    size_t shown_outputs;
    struct oddity undefined, unlisted;

    /* The batch of rows. */
    size_t count, capacity;
    VECTOR(char) cells;
    double *points, *outputs;
    bool *defined;
};

static void note_oddity(struct oddity *oddity, const struct table *table, uint32_t column)
{
    const char *cell = table->cells.items[column];
    if (!oddity->count++)
        oddity->first =
            text_format("%s:%zu: '%s' is %s%.40s%s", table->input->name, table->input->line,
                        table->names.items[column], *cell ? "'" : "missing", cell, *cell ? "'" : "");
}

static bool check_row(struct scoring *scoring, const double *point)
{
    uint32_t unlisted = NONE;
    for (size_t v = 0; v < scoring->model->variables.count; v++) {
        const struct variable *variable = &scoring->model->variables.items[v];
        if (scoring->columns[v] != NONE && !variable_admits(variable, point[v])) {
            note_oddity(&scoring->undefined, &scoring->table, scoring->columns[v]);
            return false;
        }
        if (variable->kind == VARIABLE_CATEGORY && !variable->coded && point[v] == OTHER_CATEGORY)
            unlisted = scoring->columns[v];
    }
    if (unlisted != NONE)
        note_oddity(&scoring->unlisted, &scoring->table, unlisted);
    return true;
}

static bool take_row(struct scoring *scoring)
{
    const struct table *table = &scoring->table;
    double *point = scoring->points + scoring->count * scoring->model->variables.count;
    if (!points_read(scoring->model, table, scoring->columns, point))
        return false;
    scoring->defined[scoring->count++] = check_row(scoring, point);
    for (uint32_t column = 0; column < table->cells.count; column++) {
        if (!scoring->copied[column])
            continue;
        const char *cell = table->cells.items[column];
        size_t size = strlen(cell) + 1;
        RESERVE(scoring->cells, scoring->cells.count + size);
        memcpy(scoring->cells.items + scoring->cells.count, cell, size);
        scoring->cells.count += size;
    }
    return true;
}

static void write_batch(struct scoring *scoring)
{
    const struct model *model = scoring->model;
    model_evaluate_many(model, scoring->count, scoring->points, scoring->outputs);
    size_t copied = scoring->sheet.names.count - scoring->shown_outputs - 1;
    const char *cell = scoring->cells.items;
    for (size_t row = 0; row < scoring->count; row++) {
        const double *point = scoring->points + row * model->variables.count;
        const double *outputs = scoring->outputs + row * model->outputs.count;
        for (size_t i = 0; i < copied; i++, cell += strlen(cell) + 1)
            sheet_verbatim(&scoring->sheet, cell);
        for (size_t k = 0; k < scoring->shown_outputs; k++)
            sheet_number(&scoring->sheet, scoring->defined[row] ? outputs[k] : NAN);
        sheet_number(&scoring->sheet,
                     scoring->defined[row] ? polynomial_value(&model->objective, point, outputs) : NAN);
    }
    scoring->count = scoring->cells.count = 0;
}

static void name_columns(struct scoring *scoring)
{
    const struct model *model = scoring->model;
    for (size_t column = 0; column < scoring->table.names.count; column++) {
        const char *name = scoring->table.names.items[column];
        bool replaced = text_equal(name, "_objective") ||
                        (scoring->shown_outputs && names_find(&model->output_index, name) != NONE);
        scoring->copied[column] = !replaced;
        if (!replaced)
            sheet_column(&scoring->sheet, name);
    }
    for (size_t k = 0; k < scoring->shown_outputs; k++)
        sheet_column(&scoring->sheet, model->outputs.items[k].name);
    sheet_column(&scoring->sheet, "_objective");
}

static bool score_rows(struct scoring *scoring, struct output *output, enum sheet_format format)
{
    const struct model *model = scoring->model;
    scoring->capacity = BATCH_VALUES / (model->variables.count + model->outputs.count + 1) + 1;
    scoring->points = NEW(double, scoring->capacity * model->variables.count);
    scoring->outputs = NEW(double, scoring->capacity * model->outputs.count);
    scoring->defined = NEW(bool, scoring->capacity);
    scoring->copied = NEW(bool, scoring->table.names.count);

    sheet_open(&scoring->sheet, output, format);
    name_columns(scoring);
    while (!output->failure && table_next(&scoring->table) && take_row(scoring))
        if (scoring->count == scoring->capacity)
            write_batch(scoring);
    write_batch(scoring);
    sheet_close(&scoring->sheet);

    free(scoring->points);
    free(scoring->outputs);
    free(scoring->defined);
    free(scoring->copied);
    free(scoring->cells.items);
    return !input_failed(scoring->table.input);
}

static void report(struct oddity *oddity, bool ok, const char *consequence)
{
    if (ok && oddity->count)
        notice(NOTICE_WARNING, "%s, %s (%zu such row%s)", oddity->first, consequence, oddity->count,
               oddity->count == 1 ? "" : "s");
    free(oddity->first);
}

bool score_table(const struct model *model, const char *from, const char *to,
                 const struct score_options *options, struct error *error)
{
    struct input input;
    struct output output;
    struct scoring scoring = {model, .columns = NEW(uint32_t, model->variables.count),
                              .shown_outputs = options->outputs ? model->outputs.count : 0};
    bool ok = input_open(&input, from, error);
    if (ok) {
        ok = table_open(&scoring.table, &input) &&
             points_find_columns(model, &scoring.table, scoring.columns) &&
             points_require_columns(model, &scoring.table, scoring.columns) &&
             output_open(&output, to, error) &&
             output_close(&output, score_rows(&scoring, &output, (enum sheet_format)options->format), error);
        table_close(&scoring.table);
    }
    report(&scoring.undefined, ok, "where the model is not defined; _objective is left empty");
    report(&scoring.unlisted, ok, "which the model does not list; it counts as a category never seen");
    free(scoring.columns);
    return input_close(&input) && ok;
}
