#include "compose/reference_row.h"

#include <float.h>

#include "model/categories.h"
#include "model/data/points.h"
#include "model/data/restrict.h"

#define FIELD(name) offsetof(struct reference_options, name)

const struct option REFERENCE_OPTIONS[] = {
    {"row", "CSV", OPTION_TEXT, FIELD(path), .help = "ask about the row in this table"},
    {"row-number", "N", OPTION_WHOLE, FIELD(number), .value = 1, .help = "take its Nth row"},
    {"within", "[NAME=]R", OPTION_LIST, FIELD(radii),
     .help = "stay within R or R% of the row; R may be 'any'"},
    {"keep", "NAME,...", OPTION_LIST, FIELD(kept), .help = "hold these features at the row's values"},
    {0},
};

static bool seek_row(struct points *points, long number, double *values)
{
    struct input *input = points->table.input;
    long skipped = 0;
    while (skipped + 1 < number && table_next(&points->table))
        skipped++;
    if (skipped + 1 >= number && points_next(points, values))
        return true;
    return fail_at(input->error, input->name, 0, "has %ld row%s of data, so there is no row %ld", skipped,
                   skipped == 1 ? "" : "s", MAX(number, 1));
}

/* An empty cell is refused, as filling it in would pass for no change. */
static bool take_values(const struct points *points, struct model *model, double *values)
{
    const struct table *table = &points->table;
    for (uint32_t v = 0; v < model->variables.count; v++) {
        const struct variable *variable = &model->variables.items[v];
        if (points->columns[v] == NONE)
            continue;
        if (!isfinite(values[v]))
            return input_fail(table->input,
                              "'%s' has no finite value; fill it in, or drop the column to leave it free",
                              variable->name);
        if (variable->kind != VARIABLE_CATEGORY || values[v] != OTHER_CATEGORY)
            continue;
        const char *label = table_plain(table, points->columns[v]);
        if (variable->other)
            values[v] = model_list_category(model, v, label);
        if (!variable->other || !variable->coded)
            notice(table->input->context, NOTICE_WARNING,
                   "%s:%zu: '%s' is '%.40s', which the model does not list; it %s", table->input->name,
                   table->input->line, variable->name, label,
                   variable->other ? "counts as a category never seen" : "has to change");
    }
    return true;
}

bool reference_row_read(struct reference_row *reference, struct model *model,
                        const struct reference_options *options, const struct dialect *dialect,
                        const struct context *context, struct error *error)
{
    if (!options->path)
        return !(options->number || options->radii.count || options->kept.count) ||
               fail_as(error, FAULT_USAGE, "--row-number, --within and --keep need a --row");
    *reference = (struct reference_row){NEW(double, model->variables.count), model->variables.count};
    struct input input;
    bool ok = input_open(&input, options->path, context, error);
    input.dialect = dialect;
    if (ok) {
        struct points points;
        ok = points_open(&points, model, &input) && points_expect_columns(&points, "they are left free") &&
             seek_row(&points, options->number, reference->values) &&
             take_values(&points, model, reference->values) &&
             (options->number || !table_next(&points.table) ||
              input_fail(&input, "a second row; choose one with --row-number"));
        points_close(&points);
    }
    return input_close(&input) && ok;
}

struct radius {
    double size; /* infinite for any value */
    bool percent, given;
};

static bool parse_radius(const char *text, struct radius *radius)
{
    *radius = (struct radius){INFINITY, .given = true};
    if (text_equal(text, "any"))
        return true;
    const char *end = number_scan(text, &radius->size);
    radius->percent = end && *end == '%';
    return end && !end[radius->percent] && radius->size >= 0 && isfinite(radius->size);
}

/* A radius with no name is for the numbers, and frees the categories only if it is 'any'. */
static bool read_radii(const struct reference_row *reference, const struct model *model,
                       const argument_list *texts, struct radius *radii, struct error *error)
{
    struct radius rest = {texts->count ? 0 : INFINITY};
    EACH (text, *texts) {
        uint32_t v = NONE;
        const char *value = strchr(*text, '=') ? restrict_setting(model, "within", *text, &v, error) : *text;
        struct radius *radius = v == NONE ? &rest : &radii[v];
        if (!value || !parse_radius(value, radius))
            return fail_as(error, FAULT_USAGE,
                           "--within %s: the radius must be a number of 0 or more, a percentage, or 'any'",
                           *text);
        if (v != NONE && model->variables.items[v].kind == VARIABLE_CATEGORY && radius->size > 0 &&
            isfinite(radius->size))
            return fail_as(error, FAULT_USAGE, "--within %s: the radius of a category is 0 or 'any'", *text);
    }
    for (size_t v = 0; v < reference->count; v++)
        if (!radii[v].given && !isnan(reference->values[v]))
            radii[v] = rest;
        else if (!radii[v].given)
            radii[v].size = INFINITY;
    return true;
}

/* The sum as it would be on paper: 0.1 + 0.2 is 0.3. */
static double decimal_sum(double a, double b)
{
    double sum = a + b, noise = 2 * DBL_EPSILON * fmax(fabs(a), fabs(b));
    return fabs(b) > noise && isfinite(fabs(sum) + noise) ? number_shortest_within(sum - noise, sum + noise)
                                                          : sum;
}

static bool confine(struct model *model, uint32_t v, double value, struct radius radius, struct error *error)
{
    struct variable *variable = &model->variables.items[v];
    if (isnan(value))
        return fail_as(error, FAULT_USAGE, "the row has no value for '%s' to stay near; add that column",
                       variable->name);
    variable->missing = false;
    if (variable->kind == VARIABLE_CATEGORY) {
        bool *keep = NEW(bool, variable->labels.count);
        if (value != OTHER_CATEGORY)
            keep[(size_t)value] = true;
        model_keep_categories(model, v, keep);
        free(keep);
    } else {
        double size = radius.percent ? fabs(value) * radius.size / 100 : radius.size;
        variable_narrow(variable, decimal_sum(value, -size), decimal_sum(value, size));
    }
    return (variable->kind == VARIABLE_CATEGORY ? variable->labels.count > 0
                                                : variable_least(variable) <= variable_greatest(variable)) ||
           fail_as(error, FAULT_NO_POINT,
                   "infeasible: the model allows no value of '%s' that near the row's; widen its bounds or "
                   "--within",
                   variable->name);
}

bool reference_row_confine(const struct reference_row *reference, struct model *model,
                           const struct reference_options *options, struct error *error)
{
    if (!options->radii.count && !options->kept.count)
        return true;
    struct radius *radii = NEW(struct radius, model->variables.count);
    bool *kept = NEW(bool, model->variables.count);
    bool ok = read_radii(reference, model, &options->radii, radii, error) &&
              restrict_mark(model, "keep", &options->kept, kept, error);
    for (uint32_t v = 0; ok && v < reference->count; v++)
        if (kept[v] || isfinite(radii[v].size))
            ok = confine(model, v, reference->values[v], kept[v] ? (struct radius){0} : radii[v], error);
    free(radii);
    free(kept);
    return ok && restrict_prune(model, error);
}
