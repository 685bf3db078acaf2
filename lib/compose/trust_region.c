#include "compose/trust_region.h"

#include "model/data/points.h"
#include "model/indicator.h"

/* The distinct rows that are complete, each with a value for each of `variables`. */
struct hull {
    index_list variables;
    number_list values;
    size_t count;
    uint32_t first_weight; /* the hidden variable of the first row */
};

static bool is_complete(const struct hull *hull, const struct model *model, const double *point)
{
    EACH (v, hull->variables)
        if (!isfinite(point[*v]) ||
            (model->variables.items[*v].kind == VARIABLE_CATEGORY && point[*v] == OTHER_CATEGORY))
            return false;
    return true;
}

static char *spell_row(const struct hull *hull, const double *point)
{
    text_list cells = {0};
    EACH (v, hull->variables)
        PUSH(cells, text_copy(NUMBER(point[*v])));
    char *text = text_join(&cells, ",");
    text_list_free(&cells);
    return text;
}

static bool read_rows(struct hull *hull, struct points *points)
{
    struct input *input = points->table.input;
    double *point = NEW(double, points->model->variables.count);
    struct hash_string seen = {0};
    text_list spellings = {0};
    size_t gaps = 0, first_gap = 0;
    while (points_next(points, point)) {
        if (!is_complete(hull, points->model, point)) {
            first_gap = gaps++ ? first_gap : input->line;
            continue;
        }
        PUSH(spellings, spell_row(hull, point));
        if (hash_string_find(&seen, LAST(spellings)) != NONE)
            continue;
        hash_string_add(&seen, LAST(spellings), (uint32_t)hull->count++);
        EACH (v, hull->variables)
            PUSH(hull->values, point[*v]);
    }
    hash_string_free(&seen);
    text_list_free(&spellings);
    free(point);
    if (!hull->count)
        return fail_at(input->error, input->name, 0, "has no complete row to take the hull of");
    if (gaps && !input_failed(input))
        notice(input->context, NOTICE_WARNING,
               "%s:%zu: a missing value or an unlisted label; the hull leaves out %zu such row%s",
               input->name, first_gap, gaps, gaps == 1 ? "" : "s");
    return true;
}

static bool read_hull(struct hull *hull, const struct model *model, struct input *input)
{
    struct points points;
    bool ok =
        points_open(&points, model, input) && points_expect_columns(&points, "the hull leaves them free");
    for (uint32_t v = 0; ok && v < model->variables.count; v++)
        if (points.columns[v] != NONE)
            PUSH(hull->variables, v);
    ok = ok && read_rows(hull, &points);
    points_close(&points);
    return ok;
}

static double hull_value(const struct hull *hull, size_t row, size_t column)
{
    return hull->values.items[row * hull->variables.count + column];
}

static void add_weight(struct polynomial *body, double coefficient, const struct hull *hull, uint32_t row)
{
    if (coefficient != 0)
        polynomial_add_linear(body, coefficient, (struct symbol){SYMBOL_VARIABLE, hull->first_weight + row});
}

/* Starts the constraint "symbol + ... = 0", and returns its body. */
static struct polynomial *add_equation(struct model *model, struct symbol symbol)
{
    char *name = text_format("_hull.%s", model_name(model, symbol));
    struct constraint *constraint = model_add_constraint(model, name);
    free(name);
    constraint->lower = constraint->upper = 0;
    polynomial_add_linear(&constraint->body, 1, symbol);
    return &constraint->body;
}

/* The range of the column is implied, but it lets the faces outside it be dropped. */
static void tie_number(struct model *model, const struct hull *hull, size_t column)
{
    uint32_t v = hull->variables.items[column];
    struct polynomial *body = add_equation(model, (struct symbol){SYMBOL_VARIABLE, v});
    double least = INFINITY, greatest = -INFINITY;
    for (uint32_t row = 0; row < hull->count; row++) {
        double value = hull_value(hull, row, column);
        add_weight(body, -value, hull, row);
        least = fmin(least, value);
        greatest = fmax(greatest, value);
    }
    variable_narrow(&model->variables.items[v], least, greatest);
}

static void tie_category(struct model *model, const struct hull *hull, size_t column)
{
    uint32_t v = hull->variables.items[column];
    const struct variable *variable = &model->variables.items[v];
    for (uint32_t k = 0; k < variable->labels.count; k++) {
        struct span span = span_of_category(k);
        char *name = text_format("%s = %s", variable->name, variable->labels.items[k]);
        struct polynomial *body =
            add_equation(model, indicator_output(model, name, &(struct membership){v, {&span, 1}}, 1));
        free(name);
        for (uint32_t row = 0; row < hull->count; row++)
            add_weight(body, hull_value(hull, row, column) == k ? -1 : 0, hull, row);
    }
}

static void add_hull(struct model *model, struct hull *hull)
{
    hull->first_weight = (uint32_t)model->variables.count;
    struct constraint *total = model_add_constraint(model, "_hull");
    total->lower = total->upper = 1;
    for (uint32_t row = 0; row < hull->count; row++) {
        char *name = text_format("_hull.%u", row + 1);
        polynomial_add_linear(&total->body, 1, model_add_hidden(model, name));
        LAST(model->variables).upper = 1;
        free(name);
    }
    for (size_t column = 0; column < hull->variables.count; column++) {
        struct variable *variable = &model->variables.items[hull->variables.items[column]];
        variable->missing = false;
        (variable->kind == VARIABLE_CATEGORY ? tie_category : tie_number)(model, hull, column);
    }
}

bool trust_region_add_hull(struct model *model, const char *path, const struct dialect *dialect,
                           const struct context *context, struct error *error)
{
    struct hull hull = {0};
    struct input input;
    bool ok = input_open(&input, path, context, error);
    input.dialect = dialect;
    ok = ok && read_hull(&hull, model, &input);
    ok = input_close(&input) && ok;
    if (ok)
        add_hull(model, &hull);
    free(hull.variables.items);
    free(hull.values.items);
    return ok;
}
