#include "model/data/points.h"

#include "base/context.h"
#include "table/cell_number.h"

static bool match_by_position(struct points *points, size_t wanted)
{
    const struct table *table = &points->table;
    if (table->names.count != wanted)
        return fail_at(table->input->error, table->input->name, table->input->line + 1,
                       "the table has no header, and %zu columns for %zu variables; add a header that names "
                       "them%s",
                       table->names.count, wanted, table->input->dialect ? ", or see --delimiter" : "");
    for (uint32_t v = 0, column = 0; v < points->model->variables.count; v++) {
        if (variable_is_shown(&points->model->variables.items[v])) {
            points->variables[column] = v;
            points->columns[v] = column++;
        }
    }
    return true;
}

/* A column that spells one variable's name exactly is not also taken for a variable with a similar name. */
static bool match_by_name(struct points *points, uint32_t v)
{
    const struct table *table = &points->table;
    const struct variable *variables = points->model->variables.items;
    uint32_t column = NONE;
    if (!table_find(table, variables[v].name, &column))
        return false;
    if (column == NONE)
        return true;
    const char *name = table->names.items[column];
    struct symbol symbol;
    if (!text_equal(name, variables[v].name) && model_find(points->model, name, &symbol))
        return true;
    if (points->variables[column] != NONE)
        return input_fail(table->input, "the column '%s' may be '%s' or '%s'; give it the exact name", name,
                          variables[points->variables[column]].name, variables[v].name);
    points->columns[v] = column;
    points->variables[column] = v;
    return true;
}

static bool match_columns(struct points *points, size_t wanted)
{
    size_t width = points->table.names.count;
    points->variables = NEW(uint32_t, width);
    for (size_t column = 0; column < width; column++)
        points->variables[column] = NONE;
    if (!points->table.has_header)
        return match_by_position(points, wanted);
    for (uint32_t v = 0; v < points->model->variables.count; v++)
        if (variable_is_shown(&points->model->variables.items[v]) && !match_by_name(points, v))
            return false;
    return true;
}

bool points_open(struct points *points, const struct model *model, struct input *input)
{
    size_t count = model->variables.count;
    *points =
        (struct points){model, .columns = NEW(uint32_t, count), .labels = NEW(struct name_matcher, count)};
    struct name_matcher names = {0};
    bool twins = false;
    for (size_t v = 0; v < count; v++) {
        const struct variable *variable = &model->variables.items[v];
        points->columns[v] = NONE;
        if (!variable_is_shown(variable))
            continue;
        name_matcher_add(&names, variable->name);
        points->labels[v].labels = true;
        EACH (label, variable->labels)
            name_matcher_add(&points->labels[v], *label);
        twins |= name_matcher_has_twins(&points->labels[v]);
    }
    bool ok = table_open_expecting(&points->table, input, &names) && match_columns(points, names.keys.count);
    name_matcher_free(&names);

    /* Most programs write the label " red" without quotes, and it must not pass for "red". */
    if (twins)
        table_keep_spaces(&points->table);
    return ok;
}

void points_close(struct points *points)
{
    table_close(&points->table);
    for (size_t v = 0; v < points->model->variables.count; v++)
        name_matcher_free(&points->labels[v]);
    free(points->labels);
    free(points->variables);
    free(points->columns);
}

static const char *nearest_spare_column(const struct points *points, const char *name)
{
    struct suggestion suggestion = {.word = name};
    for (size_t column = 0; column < points->table.names.count; column++)
        if (points->variables[column] == NONE)
            suggestion_offer(&suggestion, points->table.names.items[column]);
    return suggestion.best;
}

static bool fail_for_column(const struct points *points, const char *name)
{
    const struct table *table = &points->table;
    const char *near = nearest_spare_column(points, name);
    if (near)
        return input_fail(table->input, "no column is called '%s'; if '%s' is that column, rename it", name,
                          near);
    size_t matched = 0;
    for (size_t column = 0; column < table->names.count; column++)
        matched += points->variables[column] != NONE;
    return input_fail(table->input,
                      "no column is called '%s'; the header must name the model's variables, "
                      "which 'mopinfo --variables' lists%s",
                      name, matched || !table->input->dialect ? "" : ", unless you give --no-header");
}

bool points_require_columns(const struct points *points)
{
    const struct model *model = points->model;
    bool *read = NEW(bool, model->variables.count);
    model_mark_tested(model, read);
    model_mark_algebraic(model, read);
    size_t v = 0;
    while (v < model->variables.count &&
           (!read[v] || points->columns[v] != NONE || !variable_is_shown(&model->variables.items[v])))
        v++;
    free(read);
    return v == model->variables.count || fail_for_column(points, model->variables.items[v].name);
}

bool points_expect_columns(const struct points *points, const char *consequence)
{
    const struct model *model = points->model;
    bool *tested = NEW(bool, model->variables.count), found = false, near = false;
    model_mark_tested(model, tested);
    size_t absent = 0;
    const char *name = NULL;
    for (size_t v = 0; v < model->variables.count; v++) {
        const struct variable *variable = &model->variables.items[v];
        found |= points->columns[v] != NONE;
        if (points->columns[v] != NONE || !tested[v] || !variable_is_shown(variable))
            continue;
        absent++;
        name = near ? name : variable->name;
        near = near || nearest_spare_column(points, name);
    }
    free(tested);
    if (near)
        return fail_for_column(points, name);
    if (!found)
        return input_fail(points->table.input,
                          "no column is a variable of the model; the header must name them");
    if (absent)
        notice(points->table.input->context, NOTICE_WARNING,
               "%s: has no column for %zu of the features, such as '%s'; %s", points->table.input->name,
               absent, name, consequence);
    return true;
}

uint32_t points_find_undefined(const struct points *points, const double *point)
{
    for (uint32_t v = 0; v < points->model->variables.count; v++)
        if (points->columns[v] != NONE && !variable_admits(&points->model->variables.items[v], point[v]))
            return v;
    return NONE;
}

/* A label comes before any other reading of a cell: "NA" may be one, and so may "007" beside "7". */
static bool read_category(const struct points *points, size_t v, double *value)
{
    const struct variable *variable = &points->model->variables.items[v];
    const struct table *table = &points->table;
    uint32_t column = points->columns[v];
    const char *cell = table->cells.items[column];
    uint32_t category = name_matcher_find(&points->labels[v], cell);
    if (category == SEVERAL)
        return input_fail(table->input, "'%.40s' in column '%s' is nearly two labels; spell one exactly",
                          cell, variable->name);
    if (category == NONE)
        category = variable_find_label(variable, table_plain(table, column));
    if (category != NONE || cell_is_missing(cell)) {
        *value = category == NONE ? (double)NAN : category;
        return true;
    }
    if (variable->coded && !(number_parse(table_plain(table, column), value) && *value == floor(*value)))
        return input_fail(table->input,
                          "'%.40s' in column '%s' is not a whole number; the model knows its "
                          "categories only by their codes",
                          cell, variable->name);
    *value = OTHER_CATEGORY;
    return true;
}

bool points_next(struct points *points, double *point)
{
    bool ok = table_next(&points->table);
    for (size_t v = 0; ok && v < points->model->variables.count; v++) {
        if (points->columns[v] == NONE)
            point[v] = NAN;
        else if (points->model->variables.items[v].kind == VARIABLE_CATEGORY)
            ok = read_category(points, v, &point[v]);
        else
            ok = table_number(&points->table, points->columns[v], &point[v]);
    }
    return ok;
}
