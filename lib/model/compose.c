#include "model/compose.h"

#include "model/infix.h"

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
    {.kind = OPTION_GROUP, .offset = FIELD(gather), .group = GATHER_OPTIONS},
    {.kind = OPTION_GROUP, .offset = FIELD(restrictions), .group = RESTRICT_OPTIONS},
    {0},
};

static size_t new_objectives(const struct compose_options *options)
{
    return options->maximize.count + options->minimize.count;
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
    size_t readers = !paths->count;
    EACH (path, *paths)
        readers |= is_standard_input(*path);
    EACH (path, options->files)
        readers += is_standard_input(*path);
    readers += is_standard_input(options->restrictions.data);
    return readers <= 1 || fail_as(error, FAULT_USAGE, "standard input is wanted twice; name a file");
}

static bool constrain_from(struct infix_scope scope, const char *path)
{
    struct input input;
    bool ok = input_open(&input, path, scope.error);
    if (ok)
        input_skip_mark(&input);
    scope.file = input.name;
    for (const char *line = NULL; ok && (line = input_line(&input));) {
        scope.line = input.line;
        ok = infix_constrain(&scope, line);
    }
    return input_close(&input) && ok;
}

static bool add_formulas(struct infix_scope scope, const struct compose_options *options)
{
    bool ok = true;
    scope.option = "--define";
    EACH (text, options->definitions)
        ok = ok && infix_define(&scope, *text);
    EACH (path, options->files)
        ok = ok && constrain_from(scope, *path);
    scope.option = "-e";
    EACH (text, options->constraints)
        ok = ok && infix_constrain(&scope, *text);
    scope.option = "--maximize";
    EACH (text, options->maximize)
        ok = ok && infix_optimize(&scope, *text, true);
    scope.option = "--minimize";
    EACH (text, options->minimize)
        ok = ok && infix_optimize(&scope, *text, false);
    return ok;
}

struct model *compose_model(const argument_list *paths, const struct compose_options *options,
                            struct error *error)
{
    if (!check_options(paths, options, error))
        return NULL;
    enum merge_objectives objectives = new_objectives(options)   ? OBJECTIVES_DROP
                                       : options->sum_objectives ? OBJECTIVES_SUM
                                                                 : OBJECTIVES_REFUSE;
    struct model *model = gather_models(paths, &options->gather, objectives, error);

    /* Formulas come first, as they may name a category that a restriction takes away. */
    if (model && add_formulas((struct infix_scope){model, error}, options) &&
        model_restrict(model, &options->restrictions, error))
        return model;
    model_free(model);
    return NULL;
}
