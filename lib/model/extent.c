#include "model/extent.h"

#include "base/notice.h"
#include "model/points.h"

static void extend(struct extent *extent, double value)
{
    if (isnan(value)) {
        extent->missing = true;
    } else if (!extent->seen) {
        extent->least = extent->found ? fmin(extent->least, value) : value;
        extent->greatest = extent->found ? fmax(extent->greatest, value) : value;
        extent->found = true;
    } else if (value != OTHER_CATEGORY) {
        extent->found = extent->seen[(size_t)value] = true;
    }
}

static bool scan_rows(const struct model *model, struct table *table, struct extent *extents)
{
    size_t count = model->variables.count;
    uint32_t *columns = NEW(uint32_t, count);
    double *point = NEW(double, count);
    bool ok = points_find_columns(model, table, columns);
    while (ok && table_next(table) && points_read(model, table, columns, point))
        for (size_t v = 0; v < count; v++)
            extend(&extents[v], point[v]);
    free(point);
    free(columns);
    return !input_failed(table->input);
}

static bool report_absent(const struct model *model, const struct extent *extents, const struct input *input)
{
    size_t absent = 0, found = 0;
    const char *first = NULL;
    EACH (variable, model->variables) {
        found += extents->found;
        if (!extents++->found && !variable->derived && !absent++)
            first = variable->name;
    }
    if (absent && !found)
        return fail_at(input->error, input->name, 0,
                       "has no values for '%s' or any other feature; "
                       "the header must give the features' names",
                       first);
    if (absent)
        notice(NOTICE_WARNING,
               "%s: has no values for %zu of the features, such as '%s'; they get no bounds from it",
               input->name, absent, first);
    return true;
}

struct extent *extents_read(const struct model *model, const char *path, struct error *error)
{
    struct extent *extents = NEW(struct extent, model->variables.count);
    for (size_t v = 0; v < model->variables.count; v++)
        if (model->variables.items[v].kind == VARIABLE_CATEGORY)
            extents[v].seen = NEW(bool, model->variables.items[v].labels.count);

    struct input input;
    bool ok = input_open(&input, path, error);
    if (ok) {
        struct table table;
        ok = table_open(&table, &input) && scan_rows(model, &table, extents) &&
             report_absent(model, extents, &input);
        table_close(&table);
    }
    if (input_close(&input) && ok)
        return extents;
    extents_free(model, extents);
    return NULL;
}

void extents_free(const struct model *model, struct extent *extents)
{
    for (size_t v = 0; extents && v < model->variables.count; v++)
        free(extents[v].seen);
    free(extents);
}
