#include "inspect/predictions.h"

#include "base/context.h"
#include "cli/option_groups.h"
#include "inspect/sweep.h"
#include "model/hidden.h"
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
struct oddity {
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

struct scoring {
    const struct model *model;
    struct points source;
    struct table_writer writer;
    enum copy *copies; /* by column */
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
    uint32_t undefined = points_find_undefined(&scoring->source, point), unlisted = NONE;
    if (undefined != NONE) {
        note_oddity(&scoring->undefined, &scoring->source.table, scoring->source.columns[undefined]);
        return false;
    }
    for (size_t v = 0; v < scoring->model->variables.count; v++) {
        const struct variable *variable = &scoring->model->variables.items[v];
        if (variable->kind == VARIABLE_CATEGORY && !variable->coded && point[v] == OTHER_CATEGORY)
            unlisted = scoring->source.columns[v];
    }
    if (unlisted != NONE)
        note_oddity(&scoring->unlisted, &scoring->source.table, unlisted);
    return true;
}

static const char *cell_to_copy(const struct scoring *scoring, uint32_t column, const double *point)
{
    const struct table *table = &scoring->source.table;
    uint32_t v = scoring->source.variables[column];
    if (v != NONE && isnan(point[v]))
        return "";
    if (scoring->copies[column] == COPY_NUMBER)
        return table_plain(table, column);
    if (v == NONE || point[v] == OTHER_CATEGORY)
        return table->cells.items[column];
    return scoring->model->variables.items[v].labels.items[(size_t)point[v]];
}

static bool take_row(struct scoring *scoring)
{
    double *point = scoring->points + scoring->count * scoring->model->variables.count;
    if (!points_next(&scoring->source, point))
        return false;
    scoring->defined[scoring->count++] = check_row(scoring, point);
    for (uint32_t column = 0; column < scoring->source.table.names.count; column++) {
        if (scoring->copies[column] == COPY_NOTHING)
            continue;
        const char *cell = cell_to_copy(scoring, column, point);
        size_t size = strlen(cell) + 1;
        RESERVE(scoring->cells, scoring->cells.count + size);
        memcpy(scoring->cells.items + scoring->cells.count, cell, size);
        scoring->cells.count += size;
    }
    return true;
}

/* Returns the cells of the next row. */
static const char *write_copies(struct scoring *scoring, const char *cell)
{
    for (size_t column = 0; column < scoring->source.table.names.count; column++) {
        enum copy copy = scoring->copies[column];
        if (copy == COPY_NOTHING)
            continue;
        if (copy == COPY_NUMBER && scoring->source.variables[column] != NONE)
            table_write_quantity(&scoring->writer, cell);
        else if (copy == COPY_NUMBER || copy == COPY_CODE || !*cell)
            table_write_verbatim(&scoring->writer, cell);
        else
            table_write_text(&scoring->writer, cell);
        cell += strlen(cell) + 1;
    }
    return cell;
}

static void write_batch(struct scoring *scoring)
{
    const struct model *model = scoring->model;
    hidden_evaluate_many(model, scoring->count, scoring->points, scoring->outputs);
    const char *cell = scoring->cells.items;
    for (size_t row = 0; row < scoring->count; row++) {
        const double *point = scoring->points + row * model->variables.count;
        const double *outputs = scoring->outputs + row * model->outputs.count;
        cell = write_copies(scoring, cell);
        for (size_t k = 0; k < scoring->shown_outputs; k++)
            table_write_number(&scoring->writer, scoring->defined[row] ? outputs[k] : NAN);
        table_write_number(&scoring->writer,
                           scoring->defined[row] ? polynomial_value(&model->objective, point, outputs) : NAN);
    }
    scoring->count = scoring->cells.count = 0;
}

static enum copy choose_copy(const struct scoring *scoring, uint32_t column)
{
    const struct model *model = scoring->model;
    const struct table *table = &scoring->source.table;
    if (scoring->source.variables[column] != NONE) {
        const struct variable *variable = &model->variables.items[scoring->source.variables[column]];
        return variable->kind != VARIABLE_CATEGORY ? COPY_NUMBER
               : variable->coded                   ? COPY_CODE
                                                   : COPY_CATEGORY;
    }
    const char *name = table->names.items[column];
    if (text_equal(name, "_objective") ||
        (scoring->shown_outputs && hash_string_find(&model->output_index, name) != NONE))
        return COPY_NOTHING;
    return table_copies_as_text(table, column) ? COPY_TEXT : COPY_NUMBER;
}

static void name_columns(struct scoring *scoring)
{
    const struct model *model = scoring->model;
    const text_list *names = &scoring->source.table.names;
    for (uint32_t column = 0; column < names->count; column++) {
        uint32_t v = scoring->source.variables[column];
        scoring->copies[column] = choose_copy(scoring, column);
        if (scoring->copies[column] != COPY_NOTHING)
            table_write_column(&scoring->writer,
                               v == NONE ? names->items[column] : model->variables.items[v].name);
    }
    for (size_t k = 0; k < scoring->shown_outputs; k++)
        table_write_column(&scoring->writer, model->outputs.items[k].name);
    table_write_column(&scoring->writer, "_objective");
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

static bool score_rows(struct scoring *scoring, struct output *output, enum table_format format)
{
    const struct model *model = scoring->model;
    scoring->capacity = MAX(BATCH_VALUES / (model->variables.count + model->outputs.count + 1), LEAST_BATCH);
    scoring->points = NEW(double, scoring->capacity * model->variables.count);
    scoring->outputs = NEW(double, scoring->capacity * model->outputs.count);
    scoring->defined = NEW(bool, scoring->capacity);
    scoring->copies = NEW(enum copy, scoring->source.table.names.count);
    if (admits_empty_rows(&scoring->source))
        table_keep_empty_rows(&scoring->source.table);

    table_write_open(&scoring->writer, output, format);
    name_columns(scoring);
    while (!output->failure && take_row(scoring))
        if (scoring->count == scoring->capacity || scoring->cells.count > BATCH_TEXT)
            write_batch(scoring);
    write_batch(scoring);
    table_write_close(&scoring->writer);

    free(scoring->points);
    free(scoring->outputs);
    free(scoring->defined);
    free(scoring->copies);
    free(scoring->cells.items);
    return !input_failed(scoring->source.table.input);
}

static void report(struct oddity *oddity, bool ok, const char *consequence)
{
    if (ok && oddity->count)
        notice(&process_context, NOTICE_WARNING, "%s, %s (%zu such row%s)", oddity->first, consequence,
               oddity->count, oddity->count == 1 ? "" : "s");
    free(oddity->first);
}

bool predictions_write(const struct model *model, const char *from, const char *to,
                       const struct prediction_options *options, struct error *error)
{
    struct input input;
    struct output output;
    struct scoring scoring = {model, .shown_outputs = options->outputs ? model->outputs.count : 0};
    enum table_format format = (enum table_format)options->format;
    bool ok = input_open(&input, from, &process_context, error);
    input.dialect = &options->dialect;
    if (ok) {
        ok = points_open(&scoring.source, model, &input) && points_require_columns(&scoring.source) &&
             output_open(&output, to, error) &&
             output_close(&output,
                          options->sweep ? sweep_rows(&scoring.source, &output, format, options->outputs)
                                         : score_rows(&scoring, &output, format),
                          error);
        points_close(&scoring.source);
    }
    report(&scoring.undefined, ok, "where the model is not defined; _objective is left empty");
    report(&scoring.unlisted, ok, "which the model does not list; it counts as a category never seen");
    return input_close(&input) && ok;
}
