#include "model/data/data_range.h"

#include "model/data/points.h"

static void extend(struct data_range *range, double value)
{
    if (isnan(value)) {
        range->missing = true;
    } else if (!range->seen) {
        range->least = range->found ? fmin(range->least, value) : value;
        range->greatest = range->found ? fmax(range->greatest, value) : value;
        range->found = true;
    } else if (value != OTHER_CATEGORY) {
        range->found = range->seen[(size_t)value] = true;
    }
}

/* A misspelt label would otherwise rule its category out unnoticed. */
static bool warn_if_unlisted(const struct points *points, size_t v, double value)
{
    const struct variable *variable = &points->model->variables.items[v];
    const struct table *table = &points->table;
    if (variable->kind != VARIABLE_CATEGORY || variable->coded || value != OTHER_CATEGORY)
        return false;
    notice(table->input->context, NOTICE_WARNING,
           "%s:%zu: '%s' is '%.40s', which the model does not list; such cells are ignored",
           table->input->name, table->input->line, variable->name, table->cells.items[points->columns[v]]);
    return true;
}

static bool scan_rows(const struct model *model, struct input *input, struct data_range *ranges)
{
    struct points points;
    double *point = NEW(double, model->variables.count);
    bool ok = points_open(&points, model, input), warned = false;
    while (ok && points_next(&points, point)) {
        for (size_t v = 0; v < model->variables.count; v++) {
            extend(&ranges[v], point[v]);
            warned = warned || warn_if_unlisted(&points, v, point[v]);
        }
    }
    points_close(&points);
    free(point);
    return !input_failed(input);
}

static bool report_absent(const struct model *model, const struct data_range *ranges,
                          const struct input *input)
{
    size_t absent = 0, found = 0;
    const char *first = NULL;
    EACH (variable, model->variables) {
        found += ranges->found;
        if (!ranges++->found && variable_is_shown(variable) && !absent++)
            first = variable->name;
    }
    if (absent && !found)
        return fail_at(input->error, input->name, 0,
                       "has no values for '%s' or any other feature; "
                       "the header must give the features' names%s",
                       first, input->dialect ? ", unless you give --no-header" : "");
    if (absent)
        notice(input->context, NOTICE_WARNING,
               "%s: has no values for %zu of the features, such as '%s'; they get no bounds from it",
               input->name, absent, first);
    return true;
}

struct data_range *data_ranges_read(const struct model *model, const char *path,
                                    const struct dialect *dialect, const struct context *context,
                                    struct error *error)
{
    struct data_range *ranges = NEW(struct data_range, model->variables.count);
    for (size_t v = 0; v < model->variables.count; v++)
        if (model->variables.items[v].kind == VARIABLE_CATEGORY)
            ranges[v].seen = NEW(bool, model->variables.items[v].labels.count);

    struct input input;
    bool ok = input_open(&input, path, context, error);
    input.dialect = dialect;
    ok = ok && scan_rows(model, &input, ranges) && report_absent(model, ranges, &input);
    if (input_close(&input) && ok)
        return ranges;
    data_ranges_free(model, ranges);
    return NULL;
}

void data_ranges_free(const struct model *model, struct data_range *ranges)
{
    for (size_t v = 0; ranges && v < model->variables.count; v++)
        free(ranges[v].seen);
    free(ranges);
}
