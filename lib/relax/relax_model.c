#include "relax/relax_model.h"

#include "base/context.h"
#include "cli/option_groups.h"
#include "milp/obbt.h"
#include "model/data/points.h"
#include "model/data/restrict.h"

#define FIELD(name) offsetof(struct relax_options, name)

static const char *const FORMULATIONS[] = {"ippr1", "sos", "vertex", "flow", "ippr2", NULL};
static const char *const LINKINGS[] = {"aggregated", "full", "none", NULL};

const struct option RELAX_OPTIONS[] = {
    {"pieces", "N", OPTION_WHOLE, FIELD(pieces), .value = 1,
     .help = "break each factor's range into N (default 1)"},
    {"breakpoints", "NAME=A,B", OPTION_LIST, FIELD(breakpoints), .help = "break this one here instead"},
    {"around", "CSV", OPTION_LIST, FIELD(around), .help = "refine the pieces around each point of a table"},
    {"zoom", "X", OPTION_REAL, FIELD(method.zoom),
     .help = "make a point's piece X times narrower (default 4)"},
    {"formulation", "NAME", OPTION_CHOICE, FIELD(method.formulation), .choices = FORMULATIONS,
     .help = "ippr1 (the default), sos, vertex, flow or ippr2"},
    {"linking", "KIND", OPTION_CHOICE, FIELD(method.linking), .choices = LINKINGS,
     .help = "aggregated (the default), full or none"},
    {"regular", NULL, OPTION_FLAG, FIELD(method.regular), .help = "refine each partition to a grid"},
    {"leaves", NULL, OPTION_FLAG, FIELD(method.leaves), .help = "give linear leaves corners too"},
    {"tangents", "N", OPTION_WHOLE, FIELD(method.tangents), .value = 2, .help = "for each power (default 8)"},
    {.kind = OPTION_GROUP, .offset = FIELD(dialect), .group = DIALECT_OPTIONS},
    {0},
};

enum { MOST_PIECES = 10000 };

struct relax_options relax_defaults(void)
{
    return (struct relax_options){relax_default_method(), .pieces = 1};
}

static bool check_options(const struct relax_options *options, struct error *error)
{
    const struct relax_method *method = &options->method;
    if (options->pieces > MOST_PIECES || method->tangents > MOST_PIECES)
        return fail_as(error, FAULT_USAGE, "--%s takes at most %d",
                       options->pieces > MOST_PIECES ? "pieces" : "tangents", MOST_PIECES);
    if (!(method->zoom >= 2))
        return fail_as(error, FAULT_USAGE, "--zoom takes a number of 2 or more");
    if (method->linking == LINKING_FULL && relax_takes_boxes(method->formulation) && !method->regular)
        return fail_as(error, FAULT_USAGE,
                       "--linking full needs a grid; add --regular, or choose another formulation");
    return true;
}

static bool read_breakpoints(struct breakpoints *breakpoints, const char *setting, bool *given,
                             const struct context *context, struct error *error)
{
    uint32_t v = 0;
    const struct model *model = breakpoints->auxiliary->source;
    const char *list = restrict_setting(model, "breakpoints", setting, &v, error);
    if (!list)
        return false;
    if (!breakpoints->curved[v])
        return fail_as(error, FAULT_USAGE, "--breakpoints %s: '%s' is in no product", setting,
                       model->variables.items[v].name);
    given[v] = true;
    char *copy = text_copy(list), *rest = *list ? copy : NULL;
    bool ok = true;
    for (const char *field; ok && (field = text_next_field(&rest, ','));) {
        double point = 0;
        ok = number_parse(field, &point) ||
             fail_as(error, FAULT_USAGE, "--breakpoints %s: '%s' is not a number", setting, field);
        if (ok && !breakpoints_add(breakpoints, v, point) &&
            interval_clamp(breakpoints->bounds[v], point) != point)
            notice(context, NOTICE_WARNING, "the breakpoint %s is left out, as '%s' lies from %s to %s",
                   field, model->variables.items[v].name, NUMBER(breakpoints->bounds[v].lower),
                   NUMBER(breakpoints->bounds[v].upper));
    }
    free(copy);
    return ok;
}

static bool zoom_on_rows(struct breakpoints *breakpoints, struct points *points, double zoom)
{
    const struct model *model = points->model;
    struct input *input = points->table.input;
    for (uint32_t v = 0; v < model->variables.count; v++)
        if (breakpoints->curved[v] && variable_is_shown(&model->variables.items[v]) &&
            points->columns[v] == NONE)
            return fail_at(input->error, input->name, 0, "no column is called '%s'",
                           model->variables.items[v].name);
    double *point = NEW(double, breakpoints->count);
    while (points_next(points, point)) {
        auxiliary_extend(breakpoints->auxiliary, point);
        breakpoints_zoom(breakpoints, point, zoom);
    }
    free(point);
    return !input_failed(input);
}

static bool zoom_on_table(struct breakpoints *breakpoints, const char *path,
                          const struct relax_options *options, const struct context *context,
                          struct error *error)
{
    struct input input;
    bool ok = input_open(&input, path, context, error);
    input.dialect = &options->dialect;
    if (ok) {
        struct points points;
        ok = points_open(&points, breakpoints->auxiliary->source, &input) &&
             zoom_on_rows(breakpoints, &points, options->method.zoom);
        points_close(&points);
    }
    return input_close(&input) && ok;
}

static bool place_breakpoints(struct breakpoints *breakpoints, const struct relax_options *options,
                              const struct context *context, struct error *error)
{
    bool *given = NEW(bool, breakpoints->count), ok = true;
    EACH (setting, options->breakpoints)
        ok = ok && read_breakpoints(breakpoints, *setting, given, context, error);
    for (uint32_t v = 0; v < breakpoints->count; v++)
        if (breakpoints->curved[v] && !given[v])
            breakpoints_divide(breakpoints, v, (size_t)options->pieces);
    free(given);
    EACH (path, options->around)
        ok = ok && zoom_on_table(breakpoints, *path, options, context, error);
    return ok;
}

struct model *relax_model(const struct model *model, const struct relax_options *options,
                          const struct context *context, struct error *error)
{
    if (!check_options(options, error))
        return NULL;
    struct auxiliary_model auxiliary;
    struct program program = {0};
    struct model *relaxed = NULL;
    auxiliary_build(&auxiliary, model);
    bool ok = auxiliary_refuse_links(&auxiliary, error) && program_build(&program, auxiliary.model, error);
    struct interval *bounds = NEW(struct interval, auxiliary.roles.count);
    if (ok && obbt_bounds(&auxiliary, &program, context, bounds, error)) {
        struct breakpoints breakpoints;
        breakpoints_init(&breakpoints, &auxiliary, bounds);
        relaxed = place_breakpoints(&breakpoints, options, context, error)
                      ? relax_build(&breakpoints, &options->method, context, error)
                      : NULL;
        breakpoints_free(&breakpoints);
    }
    free(bounds);
    program_free(&program);
    auxiliary_free(&auxiliary);
    return relaxed;
}
