#include "symreg/symreg.h"

#include <math.h>

#include "base/threads.h"
#include "symreg/choice.h"
#include "symreg/given.h"
#include "symreg/predict.h"
#include "symreg/report.h"

#define FIELD(name) offsetof(struct symreg_options, name)

struct method {
    const char *name;
    regression_method *search;
    const char *ops; /* unless --ops is given */
};

static const struct method GIVEN = {"fit", given_fit, "all"};

static const struct method METHODS[] = {
    {0},
};

const struct option SYMREG_OPTIONS[] = {
    {"method", "NAME", OPTION_TEXT, FIELD(method), .help = "how to search"},
    {"ops", "LIST", OPTION_TEXT, FIELD(ops), .help = "use these operators, such as add,sub,mul,div,sqrt"},
    {"max-size", "N", OPTION_WHOLE, FIELD(max_size), .value = 1,
     .help = "use at most N operators and operands"},
    {"validate", "FILE", OPTION_TEXT, FIELD(validate), .help = "choose among the formulas by these rows"},
    {"eval", "FORMULA", OPTION_TEXT, FIELD(eval),
     .help = "do not search; add this formula's values to the table"},
    {"fit", "FORMULA", OPTION_TEXT, FIELD(fit), .help = "do not search; fit this formula's constants"},
    {"time-limit", "SECONDS", OPTION_AMOUNT, FIELD(time_limit),
     .help = "stop then, and give the best so far"},
    {"threads", "N", OPTION_WHOLE, FIELD(threads), .value = 1, .help = "use N threads (default: all cores)"},
    {"seed", "N", OPTION_WHOLE, FIELD(seed), .help = "vary the search"},
    {"format", "FORMAT", OPTION_CHOICE, FIELD(format), .choices = REPORT_FORMATS,
     .help = "csv, json, table, latex, c or dot"},
    {.kind = OPTION_GROUP, .offset = FIELD(table), .group = OBSERVATION_OPTIONS},
    {0},
};

struct symreg_options symreg_defaults(void)
{
    return (struct symreg_options){
        .time_limit = INFINITY, .threads = threads_available(), .seed = 1, .format = REPORT_AUTO};
}

static const struct method *find_method(const struct symreg_options *options, struct error *error)
{
    if (options->fit)
        return &GIVEN;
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

static bool read_tables(const struct regression *regression, const char *from, struct error *error)
{
    const struct symreg_options *options = regression->options;
    struct observations *data = regression->data;
    if (!observations_read(data, from, &options->table, NULL, error))
        return false;
    if (!options->fit)
        observations_drop_redundant(data);
    struct observation_options same = options->table;
    same.target = data->target;
    return !options->validate ||
           observations_read(regression->validation, options->validate, &same, &data->names, error);
}

static bool conclude(const struct regression *regression, struct front *front, const char *to,
                     struct error *error)
{
    struct output output;
    if (!front->findings.count)
        return fail_as(error, FAULT_NO_POINT, "no formula was found within the limits; loosen them");
    if (!front->recommended)
        choice_recommend(regression, front);
    if (!output_open(&output, to, error))
        return false;
    report_write(regression, front, &output);
    return output_close(&output, true, error);
}

bool symreg_run(const struct symreg_options *options, const char *from, const char *to,
                void (*reading_done)(void), struct error *error)
{
    if (!!options->eval + !!options->fit + !!options->method > 1)
        return fail_as(error, FAULT_USAGE, "--eval, --fit and --method exclude each other; give one");
    if (options->eval)
        return predict_table(options, from, to, error);

    struct observations data = {0}, validation = {0};
    struct regression regression = {options, .data = &data,
                                    .validation = options->validate ? &validation : NULL};
    struct front front = {0};
    const struct method *method = read_tables(&regression, from, error) ? find_method(options, error) : NULL;
    bool ok = method && op_parse_set(options->ops ? options->ops : method->ops, &regression.ops, error);
    if (ok)
        reading_done();
    ok = ok && method->search(&regression, &front, error) && conclude(&regression, &front, to, error);

    front_free(&front);
    observations_free(&data);
    observations_free(&validation);
    return ok;
}
