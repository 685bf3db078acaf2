#include "symreg/symreg.h"

#include <math.h>

#include "base/threads.h"
#include "cli/option_groups.h"
#include "symreg/eval_formula.h"
#include "symreg/exact/exact.h"
#include "symreg/fit_formula.h"
#include "symreg/formula/identifier.h"
#include "symreg/front_shards.h"
#include "symreg/heuristic/heuristic.h"
#include "symreg/polynomial_program.h"
#include "symreg/regression/model_selection.h"
#include "symreg/report.h"
#include "symreg/strech/strech.h"

#define FIELD(name) offsetof(struct symreg_options, name)

#define OPS_COMMON \
    (OPS_ALGEBRAIC | OP_BIT(OP_POW) | OP_BIT(OP_EXP) | OP_BIT(OP_LOG) | OP_BIT(OP_SIN) | OP_BIT(OP_COS))

/* With its defaults. */
struct method {
    const char *name;
    regression_method *search;
    op_set ops;
    uint32_t depth, max_size; /* a depth of 0 for a method that does not search a space of trees */
};

static const struct method FIT = {"fit", fit_formula};

static const struct method METHODS[] = {
    {"auto", heuristic_search, OPS_COMMON, 0, 80},
    {"exact", exact_search, OPS_ALGEBRAIC, 2, FORMULA_CAPACITY},
    {"strech", strech_search, OPS_ALGEBRAIC, 5, FORMULA_CAPACITY},
    {0},
};

const struct option SYMREG_OPTIONS[] = {
    {"method", "NAME", OPTION_TEXT, FIELD(method), .help = "auto (the default), exact or strech"},
    {.kind = OPTION_GROUP, .offset = FIELD(space), .group = TREE_SPACE_OPTIONS},
    {"units", "NAME=UNIT,...", OPTION_LIST, FIELD(units), .help = "use only formulas whose units agree"},
    {"validate", "FILE", OPTION_TEXT, FIELD(validate), .help = "choose among the formulas by these rows"},
    {"eval", "FORMULA", OPTION_TEXT, FIELD(eval),
     .help = "do not search; add this formula's values to the table"},
    {"fit", "FORMULA", OPTION_TEXT, FIELD(fit), .help = "do not search; fit this formula's constants"},
    {"gap", "REL", OPTION_AMOUNT, FIELD(gap), .help = "for exact: prove to this relative gap (default 1e-6)"},
    {"cutoff", "RMSE", OPTION_AMOUNT, FIELD(cutoff),
     .help = "for exact: look only for errors as small as this"},
    {"start", "FORMULA", OPTION_TEXT, FIELD(start), .help = "for strech: improve on this formula"},
    {"distance", "FIRST:MOST", OPTION_TEXT, FIELD(distance),
     .help = "for strech: nodes to change (default 3:5)"},
    {"fixing", "FIRST:MOST", OPTION_TEXT, FIELD(fixing),
     .help = "for strech: levels to set free (default 1:8)"},
    {"nodes", "FIRST:MOST", OPTION_TEXT, FIELD(nodes),
     .help = "for strech: trees to try at once (default 1e4:1e5)"},
    {"enough", "SHARE", OPTION_AMOUNT, FIELD(enough),
     .help = "for strech: move on at this share of the error (0.5)"},
    {"time-limit", "SECONDS", OPTION_AMOUNT, FIELD(time_limit),
     .help = "stop then, and give the best so far"},
    {.kind = OPTION_GROUP, .offset = FIELD(sharding), .group = SHARD_OPTIONS},
    {"threads", "N", OPTION_WHOLE, FIELD(threads), .value = 1, .help = "use N threads (default: all cores)"},
    {"seed", "N", OPTION_WHOLE, FIELD(seed), .help = "vary the search"},
    {"format", "FORMAT", OPTION_CHOICE, FIELD(format), .choices = REPORT_FORMATS,
     .help = "csv, json, table, latex, c, dot or mop"},
    {.kind = OPTION_GROUP, .offset = FIELD(table), .group = OBSERVATION_OPTIONS},
    {0},
};

struct symreg_options symreg_defaults(void)
{
    return (struct symreg_options){.gap = 1e-6,
                                   .cutoff = INFINITY,
                                   .enough = 0.5,
                                   .space.depth = -1,
                                   .time_limit = INFINITY,
                                   .threads = threads_available(),
                                   .seed = 1,
                                   .format = REPORT_AUTO};
}

static const struct method *find_method(const struct symreg_options *options, struct error *error)
{
    if (options->fit)
        return &FIT;
    const char *name = options->method ? options->method : "auto";
    struct suggestion suggestion = {name};
    for (const struct method *method = METHODS; method->name; method++) {
        if (text_equal(method->name, name))
            return method;
        suggestion_offer(&suggestion, method->name);
    }
    fail_as(error, FAULT_USAGE, "--method: there is no method '%.40s'; %s", name,
            suggestion_advice(&suggestion, "see --help"));
    return NULL;
}

static bool check_options(const struct symreg_options *options, const struct method *method,
                          struct error *error)
{
    const struct tree_space_options *space = &options->space;
    if (!method->depth && (space->depth >= 0 || space->constants || space->values ||
                           space->integer_constants || space->no_constants))
        return fail_as(error, FAULT_USAGE,
                       "limits on depth, constants and values need --method exact or strech");
    if (method->search != strech_search &&
        (options->start || options->distance || options->fixing || options->nodes))
        return fail_as(error, FAULT_USAGE, "--start, --distance, --fixing and --nodes need --method strech");
    if (method->search != exact_search && options->cutoff < INFINITY)
        return fail_as(error, FAULT_USAGE, "--cutoff needs --method exact");
    return (options->gap < 1 && options->enough < 1) ||
           fail_as(error, FAULT_USAGE, "--gap and --enough must be below 1");
}

static bool choose_space(struct tree_space *space, const struct tree_space_options *options,
                         const struct method *method, struct error *error)
{
    *space = (struct tree_space){method->ops,
                                 options->max_size ? DEEPEST_TREE : method->depth,
                                 method->max_size,
                                 {-100, 100},
                                 {-INFINITY, INFINITY}};
    return tree_space_parse(space, options, error);
}

static bool read_tables(const struct regression *regression, const struct method *method, const char *from,
                        struct error *error)
{
    const struct symreg_options *options = regression->options;
    struct observations *data = regression->data;
    if (!observations_read(data, from, &options->table, identifiers_for, NULL, regression->context, error))
        return false;
    if (!options->fit && !options->units.count && !method->depth)
        observations_drop_redundant(data, regression->context);
    struct observation_options same = options->table;
    same.target = data->target;
    return !options->validate || observations_read(regression->validation, options->validate, &same,
                                                   identifiers_for, &data->names, regression->context, error);
}

static bool conclude(const struct regression *regression, struct pareto_front *front, const char *to,
                     struct error *error)
{
    struct output output;
    if (!front->members.count)
        return fail_as(error, FAULT_NO_POINT, "no formula was found within the limits; loosen them");
    if (!front->chosen.formula.count)
        model_selection_recommend(regression, front);
    if (regression->options->format == REPORT_MOP)
        return polynomial_program_write(&front->chosen.formula, regression->data, to, error);
    if (!output_open(&output, to, error))
        return false;
    report_write(regression, front, &output);
    return output_close(&output, true, error);
}

static bool find_formulas(const struct regression *regression, const struct method *method,
                          struct pareto_front *front, const char *to, struct error *error)
{
    const struct shard_options *sharding = &regression->options->sharding;
    uint64_t run =
        sharding->merge || sharding->shard.count ? front_shards_digest(regression, method->name) : 0;
    if (sharding->merge ? !front_shards_merge(regression, method->search == exact_search, run, front, error)
                        : !method->search(regression, front, error))
        return false;
    return sharding->shard.count ? front_shards_write(regression, front, run, to, error)
                                 : conclude(regression, front, to, error);
}

static bool check_mode(const struct symreg_options *options, struct error *error)
{
    if (!!options->eval + !!options->fit + !!options->method > 1)
        return fail_as(error, FAULT_USAGE, "--eval, --fit and --method exclude each other; give one");
    if ((options->sharding.merge || options->sharding.shard.count) &&
        (options->eval || options->fit || (options->method && text_equal(options->method, "strech"))))
        return fail_as(error, FAULT_USAGE, "--shard and --merge need --method auto or exact");
    return shard_check_usage(&options->sharding, &options->operands, error);
}

static struct context context_for(const struct symreg_options *options, const struct context *given)
{
    struct context context = context_until(given, options->time_limit);
    context.threads = options->threads;
    context.seed = options->seed;
    return context;
}

bool symreg_run(const struct symreg_options *options, const char *from, const char *to,
                void (*reading_done)(void), const struct context *context, struct error *error)
{
    if (!check_mode(options, error))
        return false;
    if (options->eval)
        return eval_formula(options, from, to, context, error);

    struct observations data = {0}, validation = {0};
    struct context own = context_for(options, context);
    struct regression regression = {options, .data = &data,
                                    .validation = options->validate ? &validation : NULL, .context = &own};
    struct pareto_front front = {0};
    const struct method *method = find_method(options, error);
    bool ok = method && check_options(options, method, error) &&
              choose_space(&regression.space, &options->space, method, error) &&
              read_tables(&regression, method, from, error) &&
              physical_units_parse(&regression.units, &options->units, &data, error);
    if (ok && !options->sharding.merge)
        reading_done();
    ok = ok && find_formulas(&regression, method, &front, to, error);

    pareto_front_free(&front);
    free(regression.units.inputs);
    observations_free(&data);
    observations_free(&validation);
    return ok;
}
