#include "solve/answer.h"
#include "solve/representative.h"

static const char *const STATUS_NAMES[] = {"optimal", "limit", "interrupted", "feasible", "partial"};

static const struct variable *variable_of(const struct grid *grid, uint32_t v)
{
    return &grid->model->variables.items[v];
}

static void put_value(struct table_writer *writer, const struct variable *variable, double value)
{
    if (variable->kind == VARIABLE_CATEGORY && !isnan(value))
        table_write_text(writer, variable->labels.items[(size_t)value]);
    else
        table_write_number(writer, value);
}

static void write_csv(const struct grid *grid, const struct answer *answers, size_t count,
                      struct output *output)
{
    struct table_writer writer;
    table_write_open(&writer, output, TABLE_CSV);
    table_write_column(&writer, "_status");
    table_write_column(&writer, "_objective");
    table_write_column(&writer, "_bound");
    EACH (variable, grid->model->variables)
        if (variable_is_shown(variable))
            table_write_column(&writer, variable->name);
    for (const struct answer *answer = answers; answer < answers + count; answer++) {
        table_write_text(&writer, STATUS_NAMES[answer->status]);
        table_write_number(&writer, answer->objective);
        table_write_number(&writer, answer->bound);
        for (uint32_t v = 0; v < grid->count; v++)
            if (variable_is_shown(variable_of(grid, v)))
                put_value(&writer, variable_of(grid, v), answer->point[v]);
    }
    table_write_close(&writer);
}

static char *describe_categories(const struct variable *variable, struct cells cells)
{
    if (cells_size(cells) == variable->labels.count)
        return text_copy("any");
    text_list labels = {0};
    EACH_CELL (cell, cells)
        PUSH(labels, variable->labels.items[cell]);
    char *text = text_join(&labels, ", ");
    free(labels.items);
    return text;
}

static char *describe_ranges(const struct grid *grid, const struct answer *answer, uint32_t v)
{
    if (isnan(answer->point[v]))
        return text_copy("missing");
    if (variable_of(grid, v)->kind == VARIABLE_CATEGORY)
        return describe_categories(variable_of(grid, v), cells_of(&answer->ranges[v]));
    struct range range = representative_range(grid, v, answer->ranges[v].items[0]);
    if (isinf(range.lower) && isinf(range.upper))
        return text_copy("any (unbounded)");
    if (isinf(range.lower))
        return text_format("<= %s (unbounded below)", NUMBER(range.upper));
    if (isinf(range.upper))
        return text_format("%s %s (unbounded above)", range.lower_open ? ">" : ">=", NUMBER(range.lower));
    return text_format("%c%s, %s]", range.lower_open ? '(' : '[', NUMBER(range.lower), NUMBER(range.upper));
}

/* By variable of a presolved model. Such a one has no range of its own. */
static bool *mark_restored(const struct model *model)
{
    bool *restored = NEW(bool, model->variables.count);
    EACH (step, model->postsolve)
        restored[step->variable] = true;
    return restored;
}

static char *describe_tied(const struct grid *grid, const struct answer *answer, uint32_t v)
{
    if (grid->axes[v].cells < 2)
        return text_copy("in no tree");
    char *range = describe_ranges(grid, answer, v), *text = text_format("%s for the trees", range);
    free(range);
    return text;
}

static void write_table(const struct grid *grid, const struct answer *answer, struct output *output)
{
    output_format(output, "_status     %s\n_objective  %s\n", STATUS_NAMES[answer->status],
                  NUMBER(answer->objective));
    if (!isnan(answer->bound))
        output_format(output, "_bound      %s\n", NUMBER(answer->bound));
    output_char(output, '\n');

    struct table_writer writer;
    table_write_open(&writer, output, TABLE_ALIGNED);
    table_write_column(&writer, "variable");
    table_write_column(&writer, "value");
    table_write_column(&writer, "range");
    bool *restored = mark_restored(grid->model);
    for (uint32_t v = 0; v < grid->count; v++) {
        if (!variable_is_shown(variable_of(grid, v)))
            continue;
        char *range = restored[v]       ? text_copy("follows from the others")
                      : answer->tied[v] ? describe_tied(grid, answer, v)
                                        : describe_ranges(grid, answer, v);
        table_write_text(&writer, variable_of(grid, v)->name);
        put_value(&writer, variable_of(grid, v), answer->point[v]);
        table_write_text(&writer, range);
        free(range);
    }
    free(restored);
    table_write_close(&writer);
}

static void put_key(struct output *output, const char *before, const char *key)
{
    output_text(output, before);
    output_json_text(output, key);
    output_text(output, ": ");
}

static void put_json_ranges(const struct grid *grid, const struct answer *answer, uint32_t v, bool restored,
                            struct output *output)
{
    if (isnan(answer->point[v])) {
        output_text(output, "{\"missing\": true}");
    } else if (variable_of(grid, v)->kind == VARIABLE_CATEGORY) {
        const char *before = "{\"categories\": [";
        EACH_CELL (cell, cells_of(&answer->ranges[v])) {
            output_text(output, before);
            output_json_text(output, variable_of(grid, v)->labels.items[cell]);
            before = ", ";
        }
        output_text(output, "]}");
    } else {
        struct range range = restored ? (struct range){answer->point[v], answer->point[v]}
                                      : representative_range(grid, v, answer->ranges[v].items[0]);
        put_key(output, "{", "lower");
        output_json_number(output, range.lower);
        put_key(output, ", ", "upper");
        output_json_number(output, range.upper);
        output_format(output, ", \"lower_open\": %s, \"unbounded\": %s%s}",
                      range.lower_open ? "true" : "false",
                      isinf(range.lower) || isinf(range.upper) ? "true" : "false",
                      answer->tied[v] ? ", \"trees_only\": true" : "");
    }
}

static void write_json(const struct grid *grid, const struct answer *answer, struct output *output)
{
    put_key(output, "  {\n    ", "_status");
    output_json_text(output, STATUS_NAMES[answer->status]);
    put_key(output, ",\n    ", "_objective");
    output_json_number(output, answer->objective);
    put_key(output, ",\n    ", "_bound");
    output_json_number(output, answer->bound);
    for (uint32_t v = 0; v < grid->count; v++) {
        const struct variable *variable = variable_of(grid, v);
        if (!variable_is_shown(variable))
            continue;
        put_key(output, ",\n    ", variable->name);
        if (variable->kind == VARIABLE_CATEGORY && !isnan(answer->point[v]))
            output_json_text(output, variable->labels.items[(size_t)answer->point[v]]);
        else
            output_json_number(output, answer->point[v]);
    }
    output_text(output, ",\n    \"_ranges\": {");
    bool *restored = mark_restored(grid->model);
    for (uint32_t v = 0, shown = 0; v < grid->count; v++) {
        if (!variable_is_shown(variable_of(grid, v)))
            continue;
        put_key(output, shown++ ? ",\n      " : "\n      ", variable_of(grid, v)->name);
        put_json_ranges(grid, answer, v, restored[v], output);
    }
    free(restored);
    output_text(output, "\n    }\n  }");
}

bool answers_write(const struct grid *grid, const struct answer *answers, size_t count,
                   enum table_format format, const char *path, struct error *error)
{
    struct output output;
    if (!output_open(&output, path, error))
        return false;
    format = table_format_resolve(format, &output);
    if (format == TABLE_CSV)
        write_csv(grid, answers, count, &output);
    for (size_t i = 0; format == TABLE_ALIGNED && i < count; i++) {
        output_text(&output, i ? "\n" : "");
        write_table(grid, &answers[i], &output);
    }
    for (size_t i = 0; format == TABLE_JSON && i < count; i++) {
        output_text(&output, i ? ",\n" : "[\n");
        write_json(grid, &answers[i], &output);
        output_text(&output, i + 1 == count ? "\n]\n" : "");
    }
    return output_close(&output, true, error);
}
