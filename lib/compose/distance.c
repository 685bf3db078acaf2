#include "compose/distance.h"

#include "model/data/data_range.h"
#include "model/data/restrict.h"
#include "model/indicator.h"

#define FIELD(name) offsetof(struct distance_options, name)

const struct option DISTANCE_OPTIONS[] = {
    {"weight", "NAME=W", OPTION_LIST, FIELD(weights), .help = "count a feature's change W times"},
    {"scale-from", "CSV", OPTION_TEXT, FIELD(scales), .help = "measure changes in the ranges of a table"},
    {0},
};

static bool read_scales(struct metric *metric, const struct model *model, const char *path,
                        const struct dialect *dialect, const struct context *context, struct error *error)
{
    struct data_range *ranges = data_ranges_read(model, path, dialect, context, error);
    for (size_t v = 0; ranges && v < model->variables.count; v++) {
        double width = ranges[v].greatest - ranges[v].least;
        if (width > 0 && isfinite(width))
            metric->scales[v] = width;
    }
    data_ranges_free(model, ranges);
    return !error->fault;
}

bool metric_read(struct metric *metric, const struct model *model, const struct reference_row *reference,
                 const struct distance_options *options, const struct dialect *dialect,
                 const struct context *context, struct error *error)
{
    if (!reference->values)
        return !(options->weights.count || options->scales) ||
               fail_as(error, FAULT_USAGE, "--weight and --scale-from need a --row");
    *metric = (struct metric){reference, NEW(double, reference->count), NEW(double, reference->count)};
    for (size_t v = 0; v < reference->count; v++) {
        metric->weights[v] = !isnan(reference->values[v]);
        metric->scales[v] = 1;
    }
    EACH (text, options->weights) {
        uint32_t v = NONE;
        const char *value = restrict_setting(model, "weight", *text, &v, error);
        double weight = 0;
        if (!value || !number_parse(value, &weight) || weight < 0 || isinf(weight))
            return fail_as(error, FAULT_USAGE, "--weight %s: the weight must be a number of 0 or more",
                           *text);
        if (isnan(reference->values[v]))
            return fail_as(error, FAULT_USAGE, "--weight %s: the row has no such column; add it", *text);
        metric->weights[v] = weight;
    }
    return !options->scales || read_scales(metric, model, options->scales, dialect, context, error);
}

void metric_free(struct metric *metric)
{
    free(metric->weights);
    free(metric->scales);
}

/* Adds to an output the variable's weight, wherever it differs from the row. */
static void count_change(struct model *model, const struct metric *metric, uint32_t v, uint32_t output)
{
    struct span same = indicator_span(&model->variables.items[v], metric->reference->values[v]);
    indicator_add(model, output, &(struct membership){v, {&same, 1}, .negated = true}, 1, metric->weights[v]);
}

static char *change_name(const struct model *model, uint32_t v)
{
    char *stem = text_format(CHANGE_STEM ".%s", model->variables.items[v].name);
    char *name = model_unused_name(model, stem);
    free(stem);
    return name;
}

/* unit * bound + sign * symbol >= least */
static void add_epigraph_row(struct model *model, const char *name, double unit, struct symbol bound,
                             double sign, struct symbol symbol, double least)
{
    struct constraint *constraint = model_add_constraint(model, name);
    polynomial_add_linear(&constraint->body, unit, bound);
    polynomial_add_linear(&constraint->body, sign, symbol);
    constraint->lower = least;
}

/* unit * bound >= |x - r| */
static void bound_absolute_change(struct model *model, const char *name, double unit, struct symbol bound,
                                  uint32_t v, double value)
{
    add_epigraph_row(model, name, unit, bound, -1, (struct symbol){SYMBOL_VARIABLE, v}, -value);
    add_epigraph_row(model, name, unit, bound, 1, (struct symbol){SYMBOL_VARIABLE, v}, value);
}

static void add_to_sum(struct model *model, const struct metric *metric, uint32_t v, uint32_t output)
{
    char *name = change_name(model, v);
    struct symbol change = model_add_hidden(model, name);
    bound_absolute_change(model, name, 1, change, v, metric->reference->values[v]);
    polynomial_add_linear(&model->outputs.items[output].terms, metric->weights[v] / metric->scales[v],
                          change);
    free(name);
}

static void add_to_largest(struct model *model, const struct metric *metric, uint32_t v,
                           struct symbol largest)
{
    char *name = change_name(model, v);
    if (model->variables.items[v].kind == VARIABLE_CATEGORY) {
        struct symbol change = {SYMBOL_OUTPUT, (uint32_t)model->outputs.count};
        model_add_output(model, name);
        count_change(model, metric, v, change.index);
        add_epigraph_row(model, name, 1, largest, -1, change, 0);
    } else {
        bound_absolute_change(model, name, metric->scales[v] / metric->weights[v], largest, v,
                              metric->reference->values[v]);
    }
    free(name);
}

void distance_add(struct model *model, const struct metric *metric, enum norm norm)
{
    uint32_t output = (uint32_t)model->outputs.count;
    char *name = text_format("_%s", NORM_NAMES[norm]);
    model_add_output(model, name);
    free(name);

    struct symbol largest = {0};
    if (norm == NORM_LINF) {
        largest = model_add_hidden(model, CHANGE_STEM);
        polynomial_add_linear(&model->outputs.items[output].terms, 1, largest);
    }
    for (uint32_t v = 0; v < metric->reference->count; v++) {
        if (metric->weights[v] == 0)
            continue;
        if (norm == NORM_LINF)
            add_to_largest(model, metric, v, largest);
        else if (norm == NORM_L0 || model->variables.items[v].kind == VARIABLE_CATEGORY)
            count_change(model, metric, v, output);
        else
            add_to_sum(model, metric, v, output);
    }
}
