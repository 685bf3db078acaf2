#include "compose/compose.h"

#include "compose/infix.h"
#include "compose/trust_region.h"

#define FIELD(name) offsetof(struct compose_options, name)

const struct option COMPOSE_OPTIONS[] = {
    {"constraint", "TEXT", OPTION_LIST, FIELD(constraints), .letter = 'e',
     .help = "add a constraint, such as 'water <= 0.5 cement'"},
    {"constraints-from", "FILE", OPTION_LIST, FIELD(files), .letter = 'f',
     .help = "add one for each line of FILE"},
    {"define", "NAME=SUM", OPTION_LIST, FIELD(definitions), .help = "add an output"},
    {"maximize", "SUM", OPTION_LIST, FIELD(maximize), .help = "set the objective"},
    {"minimize", "SUM", OPTION_LIST, FIELD(minimize), .help = "set the objective"},
    {"sum-objectives", NULL, OPTION_FLAG, FIELD(sum_objectives), .help = "add up the inputs' objectives"},
    {.kind = OPTION_GROUP, .offset = FIELD(inputs), .group = INPUT_OPTIONS},
    {.kind = OPTION_GROUP, .offset = FIELD(reference), .group = REFERENCE_OPTIONS},
    {"nearest", "NORM", OPTION_CHOICE, FIELD(nearest), .choices = NORM_NAMES,
     .help = "minimise the distance from the row: l0, l1 or linf"},
    {.kind = OPTION_GROUP, .offset = FIELD(distance), .group = DISTANCE_OPTIONS},
    {"worst", NULL, OPTION_FLAG, FIELD(worst), .help = "reverse the sense of the objective"},
    {"hull", "CSV", OPTION_TEXT, FIELD(hull), .help = "stay in the convex hull of a table's rows"},
    {.kind = OPTION_GROUP, .offset = FIELD(restrictions), .group = RESTRICT_OPTIONS},
    {0},
};

struct compose_options compose_defaults(void)
{
    return (struct compose_options){.nearest = NORM_NONE};
}

static size_t new_objectives(const struct compose_options *options)
{
    return options->maximize.count + options->minimize.count + (options->nearest != NORM_NONE);
}

static bool is_standard_input(const char *path)
{
    return path && text_equal(path, "-");
}

static bool check_options(const argument_list *paths, const struct compose_options *options,
                          struct error *error)
{
    if (new_objectives(options) + options->sum_objectives > 1)
        return fail_as(error, FAULT_USAGE, "the objective is set twice; a model has one");
    if (options->nearest != NORM_NONE && (options->worst || !options->reference.path))
        return fail_as(error, FAULT_USAGE, "--nearest needs a --row, and cannot go with --worst");
    size_t readers = !paths->count;
    EACH (path, *paths)
        readers |= is_standard_input(*path);
    EACH (path, options->files)
        readers += is_standard_input(*path);
    const char *tables[] = {options->restrictions.data, options->reference.path, options->distance.scales,
                            options->hull};
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        readers += is_standard_input(tables[i]);
    return readers <= 1 || fail_as(error, FAULT_USAGE, "standard input is wanted twice; name a file");
}

static bool constrain_from(struct infix_scope scope, const char *path, const struct context *context)
{
    struct input input;
    bool ok = input_open(&input, path, context, scope.error);
    if (ok)
        input_skip_mark(&input);
    scope.file = input.name;
    for (const char *line = NULL; ok && (line = input_line(&input));) {
        scope.line = input.line;
        ok = infix_constrain(&scope, line);
    }
    return input_close(&input) && ok;
}

static bool add_formulas(struct infix_scope scope, const struct compose_options *options,
                         const struct context *context)
{
    bool ok = true;
    scope.option = "--define";
    EACH (text, options->definitions)
        ok = ok && infix_define(&scope, *text);
    EACH (path, options->files)
        ok = ok && constrain_from(scope, *path, context);
    scope.option = "-e";
    EACH (text, options->constraints)
        ok = ok && infix_constrain(&scope, *text);
    scope.option = "--maximize";
    EACH (text, options->maximize)
        ok = ok && infix_optimize(&scope, *text, true);
    scope.option = "--minimize";
    EACH (text, options->minimize)
        ok = ok && infix_optimize(&scope, *text, false);
    if (ok && options->nearest != NORM_NONE) {
        char *name = text_format("_%s", NORM_NAMES[options->nearest]);
        ok = (scope.model->constraints.count ||
              fail_as(scope.error, FAULT_USAGE, "--nearest needs a target to reach; give one with -e")) &&
             infix_optimize(&scope, name, false);
        free(name);
    }
    return ok;
}

struct question {
    struct model *model;
    struct error *error;
    struct reference_row reference;
    struct metric metric;
};

/* A distance joins the model when a formula first names it. */
static bool supply_distance(void *data, const char *name)
{
    struct question *question = data;
    enum norm norm = norm_of_output(name);
    if (norm != NORM_NONE && !question->reference.values)
        return fail_as(question->error, FAULT_USAGE, "%s is a distance from a row; give one with --row",
                       name);
    if (norm != NORM_NONE)
        distance_add(question->model, &question->metric, norm);
    return true;
}

/* A distance in the model already is from some other row, and would pass for this one's. */
static bool check_distances(const struct model *model, struct error *error)
{
    EACH (output, model->outputs)
        if (norm_of_output(output->name) != NORM_NONE)
            return fail_as(error, FAULT_USAGE,
                           "the model has %s already; --rename it to ask about another row", output->name);
    return true;
}

static bool reverse_objective(struct model *model, struct error *error)
{
    model->maximize = !model->maximize;
    return model->has_objective ||
           fail_as(error, FAULT_USAGE, "--worst: the model has no objective; give --maximize or --minimize");
}

/*
 * Formulas must know which variables are whole. The other restrictions come last, as they take away
 * categories that the formulas and the tables may name.
 */
static bool rewrite(struct model *model, const struct compose_options *options, const struct context *context,
                    struct error *error)
{
    const struct dialect *dialect = &options->restrictions.dialect;
    struct restrictions bounds = options->restrictions, integers = {.integers = bounds.integers};
    bounds.integers.count = 0;
    struct question question = {model, error};
    bool ok = model_restrict(model, &integers, context, error) &&
              (!options->reference.path || check_distances(model, error)) &&
              reference_row_read(&question.reference, model, &options->reference, dialect, context, error) &&
              metric_read(&question.metric, model, &question.reference, &options->distance, dialect, context,
                          error) &&
              add_formulas((struct infix_scope){model, error, .supply = supply_distance, .data = &question},
                           options, context) &&
              (!options->worst || reverse_objective(model, error)) &&
              (!options->hull || (trust_region_add_hull(model, options->hull, dialect, context, error) &&
                                  restrict_prune(model, error))) &&
              reference_row_confine(&question.reference, model, &options->reference, error) &&
              model_restrict(model, &bounds, context, error);
    metric_free(&question.metric);
    free(question.reference.values);
    return ok;
}

struct model *compose_model(const argument_list *paths, const struct compose_options *options,
                            const struct context *context, struct error *error)
{
    if (!check_options(paths, options, error))
        return NULL;
    enum merge_objectives objectives = new_objectives(options)   ? OBJECTIVES_DROP
                                       : options->sum_objectives ? OBJECTIVES_SUM
                                                                 : OBJECTIVES_REFUSE;
    struct model *model = inputs_merge(paths, &options->inputs, objectives, context, error);
    if (model && rewrite(model, options, context, error))
        return model;
    model_free(model);
    return NULL;
}
