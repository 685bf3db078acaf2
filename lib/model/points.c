#include "model/points.h"

bool points_find_columns(const struct model *model, const struct table *table, uint32_t *columns)
{
    EACH (variable, model->variables) {
        *columns = NONE;
        if (!variable->derived && !table_find(table, variable->name, columns))
            return false;
        columns++;
    }
    return true;
}

bool points_require_columns(const struct model *model, const struct table *table, const uint32_t *columns)
{
    bool *read = NEW(bool, model->variables.count);
    model_mark_tested(model, read);
    model_mark_algebraic(model, read);
    size_t v = 0;
    while (v < model->variables.count &&
           (!read[v] || columns[v] != NONE || model->variables.items[v].derived))
        v++;
    free(read);
    if (v == model->variables.count)
        return true;

    struct suggestion suggestion = {.word = model->variables.items[v].name};
    struct symbol symbol;
    EACH (name, table->names)
        if (!model_find(model, *name, &symbol))
            suggestion_offer(&suggestion, *name);
    if (suggestion.best)
        return input_fail(table->input, "no column is called '%s'; if '%s' is that column, rename it",
                          suggestion.word, suggestion.best);
    return input_fail(table->input,
                      "no column is called '%s'; the header must name the model's variables, "
                      "which 'mopinfo --variables' lists",
                      suggestion.word);
}

static bool read_category(const struct variable *variable, const struct table *table, uint32_t column,
                          double *value)
{
    const char *cell = table->cells.items[column];
    uint32_t category = variable_find_label(variable, cell);
    if (category != NONE || table_is_missing(cell)) {
        *value = category == NONE ? (double)NAN : category;
        return true;
    }
    if (variable->coded && !(number_parse(cell, value) && *value == floor(*value)))
        return input_fail(table->input,
                          "'%.40s' in column '%s' is not a whole number; the model knows its "
                          "categories only by their codes",
                          cell, variable->name);
    *value = OTHER_CATEGORY;
    return true;
}

bool points_read(const struct model *model, const struct table *table, const uint32_t *columns, double *point)
{
    for (size_t v = 0; v < model->variables.count; v++) {
        const struct variable *variable = &model->variables.items[v];
        if (columns[v] == NONE)
            point[v] = NAN;
        else if (variable->kind == VARIABLE_CATEGORY ? !read_category(variable, table, columns[v], &point[v])
                                                     : !table_number(table, columns[v], &point[v]))
            return false;
    }
    return true;
}
