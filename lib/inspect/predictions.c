#include "inspect/predictions.h"

#include "cli/option_groups.h"
#include "inspect/sweep.h"
#include "model/hidden_variables.h"
#include "table/write.h"

#define FIELD(name) offsetof(struct prediction_options, name)

const struct option PREDICTION_OPTIONS[] = {
    {"outputs", NULL, OPTION_FLAG, FIELD(outputs), .help = "also add a column for each output"},
    {"sweep", NULL, OPTION_FLAG, FIELD(sweep), .help = "give each feature's profile through each row"},
    {"format", "FORMAT", OPTION_CHOICE, FIELD(format), .choices = TABLE_FORMATS,
     .help = "csv, json or table"},
    {.kind = OPTION_GROUP, .offset = FIELD(dialect), .group = DIALECT_OPTIONS},
    {0},
};

struct prediction_options prediction_defaults(void)
{
    return (struct prediction_options){.format = TABLE_AUTO};
}

enum { BATCH_VALUES = 1 << 16, LEAST_BATCH = 64, BATCH_TEXT = 1 << 22 };

/* Rows of one kind that call for a warning: how many, and what the first was. */
struct row_warning {
    size_t count;
    char *first;
};

/* How a column of the table is copied. */
enum copy {
    COPY_NOTHING, /* a result takes its place */
    COPY_TEXT,
    COPY_NUMBER,   /* in plain form */
    COPY_CATEGORY, /* as the model spells it */
    COPY_CODE      /* the same, where the labels are numbers */
};

struct predictions {
    const struct model *model;
    struct points source;
    struct table_writer writer;
    enum copy *copies; /* by column */
    size_t shown_outputs;
    struct row_warning undefined, unlisted;

    /* The batch of rows. */
    size_t count, capacity;
    VECTOR(char) cells;
    double *points, *outputs;
    bool *defined;
};

static void note_row(struct row_warning *warning, const struct table *table, uint32_t column)
{
    const char *cell = table->cells.items[column];
    if (!warning->count++)
        warning->first =
            text_format("%s:%zu: '%s' is %s%.40s%s", table->input->name, table->input->line,
                        table->names.items[column], *cell ? "'" : "missing", cell, *cell ? "'" : "");
}

static bool check_row(struct predictions *predictions, const double *point)
{
    uint32_t undefined = points_find_undefined(&predictions->source, point), unlisted = NONE;
    if (undefined != NONE) {
        note_row(&predictions->undefined, &predictions->source.table, predictions->source.columns[undefined]);
        return false;
    }
    for (size_t v = 0; v < predictions->model->variables.count; v++) {
        const struct variable *variable = &predictions->model->variables.items[v];
        if (variable->kind == VARIABLE_CATEGORY && !variable->coded && point[v] == OTHER_CATEGORY)
            unlisted = predictions->source.columns[v];
    }
    if (unlisted != NONE)
        note_row(&predictions->unlisted, &predictions->source.table, unlisted);
    return true;
}

static const char *cell_to_copy(const struct predictions *predictions, uint32_t column, const double *point)
{
    const struct table *table = &predictions->source.table;
    uint32_t v = predictions->source.variables[column];
    if (v != NONE && isnan(point[v]))
        return "";
    if (predictions->copies[column] == COPY_NUMBER)
        return table_plain(table, column);
    if (v == NONE || point[v] == OTHER_CATEGORY)
        return table->cells.items[column];
    return predictions->model->variables.items[v].labels.items[(size_t)point[v]];
}

static bool take_row(struct predictions *predictions)
{
    double *point = predictions->points + predictions->count * predictions->model->variables.count;
    if (!points_next(&predictions->source, point))
        return false;
    predictions->defined[predictions->count++] = check_row(predictions, point);
    for (uint32_t column = 0; column < predictions->source.table.names.count; column++) {
        if (predictions->copies[column] == COPY_NOTHING)
            continue;
        const char *cell = cell_to_copy(predictions, column, point);
        size_t size = strlen(cell) + 1;
        RESERVE(predictions->cells, predictions->cells.count + size);
        memcpy(predictions->cells.items + predictions->cells.count, cell, size);
        predictions->cells.count += size;
    }
    return true;
}

/* Returns the cells of the next row. */
static const char *write_copies(struct predictions *predictions, const char *cell)
{
    for (size_t column = 0; column < predictions->source.table.names.count; column++) {
        enum copy copy = predictions->copies[column];
        if (copy == COPY_NOTHING)
            continue;
        if (copy == COPY_NUMBER && predictions->source.variables[column] != NONE)
            table_write_quantity(&predictions->writer, cell);
        else if (copy == COPY_NUMBER || copy == COPY_CODE || !*cell)
            table_write_verbatim(&predictions->writer, cell);
        else
            table_write_text(&predictions->writer, cell);
        cell += strlen(cell) + 1;
    }
    return cell;
}

static void write_batch(struct predictions *predictions)
{
    const struct model *model = predictions->model;
    hidden_evaluate_many(model, predictions->count, predictions->points, predictions->outputs);
    const char *cell = predictions->cells.items;
    for (size_t row = 0; row < predictions->count; row++) {
        const double *point = predictions->points + row * model->variables.count;
        const double *outputs = predictions->outputs + row * model->outputs.count;
        cell = write_copies(predictions, cell);
        for (size_t k = 0; k < predictions->shown_outputs; k++)
            table_write_number(&predictions->writer, predictions->defined[row] ? outputs[k] : NAN);
        table_write_number(&predictions->writer, predictions->defined[row]
                                                     ? polynomial_value(&model->objective, point, outputs)
                                                     : NAN);
    }
    predictions->count = predictions->cells.count = 0;
}

static enum copy choose_copy(const struct predictions *predictions, uint32_t column)
{
    const struct model *model = predictions->model;
    const struct table *table = &predictions->source.table;
    if (predictions->source.variables[column] != NONE) {
        const struct variable *variable = &model->variables.items[predictions->source.variables[column]];
        return variable->kind != VARIABLE_CATEGORY ? COPY_NUMBER
               : variable->coded                   ? COPY_CODE
                                                   : COPY_CATEGORY;
    }
    const char *name = table->names.items[column];
    if (text_equal(name, "_objective") ||
        (predictions->shown_outputs && hash_string_find(&model->output_index, name) != NONE))
        return COPY_NOTHING;
    return table_copies_as_text(table, column) ? COPY_TEXT : COPY_NUMBER;
}

static void name_columns(struct predictions *predictions)
{
    const struct model *model = predictions->model;
    const text_list *names = &predictions->source.table.names;
    for (uint32_t column = 0; column < names->count; column++) {
        uint32_t v = predictions->source.variables[column];
        predictions->copies[column] = choose_copy(predictions, column);
        if (predictions->copies[column] != COPY_NOTHING)
            table_write_column(&predictions->writer,
                               v == NONE ? names->items[column] : model->variables.items[v].name);
    }
    for (size_t k = 0; k < predictions->shown_outputs; k++)
        table_write_column(&predictions->writer, model->outputs.items[k].name);
    table_write_column(&predictions->writer, "_objective");
}

/* Whether a row of empty cells is a point: each column is a variable that may be missing. */
static bool admits_empty_rows(const struct points *source)
{
    for (size_t column = 0; column < source->table.names.count; column++)
        if (source->variables[column] == NONE ||
            !source->model->variables.items[source->variables[column]].missing)
            return false;
    return true;
}

static bool predict_rows(struct predictions *predictions, struct output *output, enum table_format format)
{
    const struct model *model = predictions->model;
    predictions->capacity =
        MAX(BATCH_VALUES / (model->variables.count + model->outputs.count + 1), LEAST_BATCH);
    predictions->points = NEW(double, predictions->capacity * model->variables.count);
    predictions->outputs = NEW(double, predictions->capacity * model->outputs.count);
    predictions->defined = NEW(bool, predictions->capacity);
    predictions->copies = NEW(enum copy, predictions->source.table.names.count);
    if (admits_empty_rows(&predictions->source))
        table_keep_empty_rows(&predictions->source.table);

    table_write_open(&predictions->writer, output, format);
    name_columns(predictions);
    while (!output->failure && take_row(predictions))
        if (predictions->count == predictions->capacity || predictions->cells.count > BATCH_TEXT)
            write_batch(predictions);
    write_batch(predictions);
    table_write_close(&predictions->writer);

    free(predictions->points);
    free(predictions->outputs);
    free(predictions->defined);
    free(predictions->copies);
    free(predictions->cells.items);
    return !input_failed(predictions->source.table.input);
}

static void report(struct row_warning *warning, bool ok, const char *consequence,
                   const struct context *context)
{
    if (ok && warning->count)
        notice(context, NOTICE_WARNING, "%s, %s (%zu such row%s)", warning->first, consequence,
               warning->count, warning->count == 1 ? "" : "s");
    free(warning->first);
}

bool predictions_write(const struct model *model, const char *from, const char *to,
                       const struct prediction_options *options, const struct context *context,
                       struct error *error)
{
    struct input input;
    struct output output;
    struct predictions predictions = {model, .shown_outputs = options->outputs ? model->outputs.count : 0};
    enum table_format format = (enum table_format)options->format;
    bool ok = input_open(&input, from, context, error);
    input.dialect = &options->dialect;
    if (ok) {
        ok = points_open(&predictions.source, model, &input) && points_require_columns(&predictions.source) &&
             output_open(&output, to, error) &&
             output_close(&output,
                          options->sweep ? sweep_rows(&predictions.source, &output, format, options->outputs)
                                         : predict_rows(&predictions, &output, format),
                          error);
        points_close(&predictions.source);
    }
    report(&predictions.undefined, ok, "where the model is not defined; _objective is left empty", context);
    report(&predictions.unlisted, ok, "which the model does not list; it counts as a category never seen",
           context);
    return input_close(&input) && ok;
}
