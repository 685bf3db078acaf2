#include "fit/observations.h"

#include <math.h>

#include "base/number.h"
#include "cli/option_groups.h"
#include "table/table.h"

#define FIELD(name) offsetof(struct observation_options, name)

static const char *const MEASURES[] = {"auto", "absolute", "relative", NULL};

const struct option OBSERVATION_OPTIONS[] = {
    {"target", "COLUMN", OPTION_TEXT, FIELD(target),
     .help = "explain this column (default: the last with numbers)"},
    {"ignore", "COLUMN", OPTION_LIST, FIELD(ignore), .help = "leave this column out; may be repeated"},
    {"weights", "COLUMN", OPTION_TEXT, FIELD(weights),
     .help = "weigh each row's squared error by this column"},
    {"error", "KIND", OPTION_CHOICE, FIELD(measure), .choices = MEASURES,
     .help = "auto (the default), absolute or relative"},
    {.kind = OPTION_GROUP, .offset = FIELD(dialect), .group = DIALECT_OPTIONS},
    {0},
};

struct loaded_column {
    uint32_t place; /* in the table */
    number_list values;
    size_t gaps;
};

/* The target comes first, then the weights if there are any, then the inputs. */
struct loader {
    struct table table;
    const struct observation_options *options;
    text_list (*spell)(const text_list *headings);
    text_list identifiers;
    VECTOR(struct loaded_column) columns;
    const char **reasons; /* by place: why a column is no input, or NULL */
    size_t first_input, rows;
    const struct context *context;
};

static const char *heading(const struct loader *loader, uint32_t place)
{
    return loader->table.names.items[place];
}

static bool find_column(const struct loader *loader, const char *name, uint32_t *place)
{
    for (*place = 0; *place < loader->identifiers.count; ++*place)
        if (text_equal(loader->identifiers.items[*place], name))
            return true;
    if (!table_find(&loader->table, name, place))
        return false;
    if (*place != NONE)
        return true;
    struct suggestion suggestion = {name};
    EACH (known, loader->table.names)
        suggestion_offer(&suggestion, *known);
    return fail_at(loader->table.input->error, loader->table.input->name, 0,
                   "no column is called '%.60s'; %s", name,
                   suggestion_advice(&suggestion, "check the header"));
}

static bool add_column(struct loader *loader, const char *name)
{
    struct loaded_column column = {0};
    bool found = find_column(loader, name, &column.place);
    PUSH(loader->columns, column);
    return found;
}

static void add_free_input(struct loader *loader, uint32_t place)
{
    const struct table *table = &loader->table;
    if (!table_is_numeric(table, place)) {
        loader->reasons[place] = "is not a column of numbers";
        notice(loader->context, NOTICE_WARNING, "%s: '%.60s' is not a column of numbers, and is left out",
               table->input->name, heading(loader, place));
        return;
    }
    PUSH(loader->columns, (struct loaded_column){place});
    if (table_has_serial_numbers(table, place))
        notice(loader->context, NOTICE_WARNING,
               "%s: '%.60s' is taken as an input; if it holds serial numbers, --ignore it",
               table->input->name, heading(loader, place));
}

static void add_free_inputs(struct loader *loader)
{
    for (uint32_t place = loader->table.first_column; place < loader->table.names.count; place++)
        if (!loader->reasons[place])
            add_free_input(loader, place);
}

/* The last free column with numbers. A stray word among them is an error, and no reason to take another. */
static uint32_t default_target(const struct loader *loader, uint32_t weights)
{
    const struct table *table = &loader->table;
    uint32_t last = (uint32_t)table->names.count - 1;
    for (uint32_t place = last + 1; place-- > table->first_column;)
        if (!loader->reasons[place] && place != weights && table_has_numbers(table, place))
            return place;
    return last;
}

/* Marks the columns that the options take out of the inputs, and finds the target and the weights. */
static bool assign_roles(struct loader *loader, bool ignoring)
{
    const struct observation_options *options = loader->options;
    uint32_t weights = NONE, place = NONE;
    for (size_t k = 0; ignoring && k < options->ignore.count; k++) {
        if (!find_column(loader, options->ignore.items[k], &place))
            return false;
        loader->reasons[place] = "is ignored";
    }
    if (options->weights && !find_column(loader, options->weights, &weights))
        return false;
    uint32_t target = default_target(loader, weights);
    if (options->target && !find_column(loader, options->target, &target))
        return false;
    if (loader->reasons[target] || target == weights)
        return fail_as(loader->table.input->error, FAULT_USAGE,
                       "the target '%.60s' cannot also be ignored or be the weights",
                       heading(loader, target));
    PUSH(loader->columns, (struct loaded_column){target});
    loader->reasons[target] = "is the target";
    if (weights != NONE) {
        PUSH(loader->columns, (struct loaded_column){weights});
        loader->reasons[weights] = "holds the weights";
    }
    loader->first_input = loader->columns.count;
    return true;
}

static bool choose_columns(struct loader *loader, const text_list *pattern)
{
    if (loader->spell)
        loader->identifiers = loader->spell(&loader->table.names);
    else
        EACH (name, loader->table.names)
            PUSH(loader->identifiers, text_copy(*name));
    loader->reasons = NEW(const char *, loader->table.names.count);
    bool ok = assign_roles(loader, !pattern);
    for (size_t j = 0; ok && pattern && j < pattern->count; j++)
        ok = add_column(loader, pattern->items[j]);
    if (ok && !pattern)
        add_free_inputs(loader);
    return ok;
}

static bool read_row(struct loader *loader)
{
    const struct table *table = &loader->table;
    for (size_t k = 0; k < loader->columns.count; k++) {
        struct loaded_column *column = &loader->columns.items[k];
        double value = NAN;
        if (!table_number(table, column->place, &value))
            return false;
        if (k == 1 && loader->options->weights && value < 0)
            return input_fail(table->input, "the weight %s is negative", NUMBER(value));
        if (k == 0 && value == 0 && loader->options->measure == MEASURE_RELATIVE)
            return input_fail(table->input,
                              "the target is 0, so has no relative error; use --error absolute");
        column->gaps += isfinite(value) ? 0 : 1;
        PUSH(column->values, value);
    }
    loader->rows++;
    return true;
}

/* An input that is mostly missing would take most rows with it. */
static void drop_sparse_inputs(struct loader *loader)
{
    size_t kept = loader->first_input;
    for (size_t k = kept; k < loader->columns.count; k++) {
        struct loaded_column column = loader->columns.items[k];
        if (2 * column.gaps <= loader->rows) {
            loader->columns.items[kept++] = column;
            continue;
        }
        notice(loader->context, NOTICE_WARNING, "%s: '%.60s' is missing in most rows, and is left out",
               loader->table.input->name, heading(loader, column.place));
        loader->reasons[column.place] = "is missing in most rows";
        free(column.values.items);
    }
    loader->columns.count = kept;
}

static bool drop_incomplete_rows(struct loader *loader)
{
    const struct input *input = loader->table.input;
    size_t kept = 0, incomplete = 0;
    for (size_t i = 0; i < loader->rows; i++) {
        bool complete = true;
        EACH (column, loader->columns) {
            complete &= isfinite(column->values.items[i]) != 0;
            column->values.items[kept] = column->values.items[i];
        }
        incomplete += !complete;
        kept += complete && (!loader->options->weights || loader->columns.items[1].values.items[kept] > 0);
    }
    if (!kept)
        return fail_at(input->error, input->name, 0, "%s",
                       !loader->rows                ? "the table has no rows"
                       : incomplete == loader->rows ? "every row has a missing or infinite value"
                                                    : "no complete row has a positive weight");
    if (incomplete)
        notice(loader->context, NOTICE_WARNING, "%s: left out %zu of %zu rows for missing or infinite values",
               input->name, incomplete, loader->rows);
    loader->rows = kept;
    return true;
}

static double *take_values(struct loaded_column *column)
{
    double *values = column->values.items;
    column->values.items = NULL;
    return values;
}

static void hand_over(struct loader *loader, struct observations *data)
{
    struct loaded_column *columns = loader->columns.items;
    data->rows = loader->rows;
    data->target = text_copy(loader->identifiers.items[columns[0].place]);
    data->y = take_values(&columns[0]);
    data->x = NEW(double *, loader->columns.count);
    for (size_t k = loader->first_input; k < loader->columns.count; k++) {
        const char *name = loader->identifiers.items[columns[k].place];
        if (!text_equal(name, heading(loader, columns[k].place)))
            notice(loader->context, NOTICE_DETAIL, "formulas call '%.60s' %.60s",
                   heading(loader, columns[k].place), name);
        data->x[data->names.count] = take_values(&columns[k]);
        PUSH(data->names, text_copy(name));
    }
    data->weight = loader->options->weights ? take_values(&columns[1]) : NEW(double, data->rows);
    double mean = 0;
    for (size_t i = 0; i < data->rows; i++)
        mean += data->weight[i] / (double)data->rows;
    for (size_t i = 0; i < data->rows; i++)
        data->weight[i] = mean > 0 ? data->weight[i] / mean : 1;
}

static void list_omissions(const struct loader *loader, struct observations *data)
{
    for (uint32_t place = 0; place < loader->table.names.count; place++)
        if (loader->reasons[place] && *heading(loader, place))
            PUSH(data->omissions,
                 (struct omission){text_copy(loader->identifiers.items[place]), loader->reasons[place]});
}

static bool load(struct loader *loader, struct observations *data, const text_list *pattern)
{
    struct input *input = loader->table.input;
    bool ok = choose_columns(loader, pattern);
    while (ok && table_next(&loader->table))
        ok = read_row(loader);
    if (!ok || input_failed(input))
        return false;
    if (!pattern)
        drop_sparse_inputs(loader);
    if (!drop_incomplete_rows(loader))
        return false;
    hand_over(loader, data);
    list_omissions(loader, data);
    return observations_measure(data, loader->options->measure == MEASURE_RELATIVE) ||
           fail_at(input->error, input->name, 0, "the target is too near 0; use --error absolute");
}

bool observations_read(struct observations *data, const char *path, const struct observation_options *options,
                       text_list (*spell)(const text_list *headings), const text_list *pattern,
                       const struct context *context, struct error *error)
{
    struct input input;
    struct loader loader = {.options = options, .spell = spell, .context = context};
    *data = (struct observations){0};
    bool ok = input_open(&input, path, context, error);
    input.dialect = &options->dialect;
    if (ok) {
        ok = table_open(&loader.table, &input) && load(&loader, data, pattern);
        table_close(&loader.table);
    }
    EACH (column, loader.columns)
        free(column->values.items);
    free(loader.columns.items);
    free(loader.reasons);
    text_list_free(&loader.identifiers);
    return input_close(&input) && ok;
}
