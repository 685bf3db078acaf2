#include "symreg/sr2minlp.h"

#include "symreg/formula/identifier.h"
#include "symreg/formula/parse.h"
#include "symreg/least_squares/constant_fitter.h"
#include "symreg/minlp/tree_formulation.h"
#include "symreg/report.h"

#define FIELD(name) offsetof(struct sr2minlp_options, name)

enum { FORMAT_NL, FORMAT_PIP, FORMAT_AUTO = -1, MOST_VALUES = 1 << 19 };

/* The formulations that Section 4.5.1 of Kim's thesis compares. */
static const char *const VARIANTS[] = {"imp-f", "imp-r", "imp-s", "imp-n", "coz-f",
                                       "coz-r", "coz-s", "coz-n", NULL};
static const char *const FORMATS[] = {"nl", "pip", "csv", "json", "table", "latex", "c", "dot", NULL};

const struct option SR2MINLP_OPTIONS[] = {
    {"variant", "NAME", OPTION_CHOICE, FIELD(variant), .choices = VARIANTS,
     .help = "imp-f (the default), -r, -s or -n; or coz-f and so on"},
    {"implications", NULL, OPTION_FLAG, FIELD(implications),
     .help = "add cuts for operands that the data rule out"},
    {.kind = OPTION_GROUP, .offset = FIELD(space), .group = TREE_SPACE_OPTIONS},
    {"epsilon", "X", OPTION_AMOUNT, FIELD(epsilon),
     .help = "keep squared divisors and log's operands above X (1e-4)"},
    {"near", "FORMULA", OPTION_TEXT, FIELD(near), .help = "allow only the neighbours of this formula"},
    {"distance", "[LEAST:]MOST", OPTION_TEXT, FIELD(distance),
     .help = "which differ in so many nodes (default 3)"},
    {"fixing", "N", OPTION_WHOLE, FIELD(fixing), .value = 1, .help = "and only in its lowest N levels"},
    {"solution", "FILE", OPTION_TEXT, FIELD(solution),
     .help = "print the formula that a solver's solution stands for"},
    {"format", "FORMAT", OPTION_CHOICE, FIELD(format), .choices = FORMATS,
     .help = "nl or pip; for a solution, as in symreg"},
    {.kind = OPTION_GROUP, .offset = FIELD(table), .group = OBSERVATION_OPTIONS},
    {0},
};

struct sr2minlp_options sr2minlp_defaults(void)
{
    return (struct sr2minlp_options){.format = FORMAT_AUTO, .epsilon = 1e-4, .space.depth = -1};
}

static bool choose_space(struct tree_space *space, const struct sr2minlp_options *options,
                         const struct observations *data, struct error *error)
{
    double largest = 1;
    for (size_t j = 0; j <= data->names.count; j++)
        for (size_t i = 0; i < data->rows; i++)
            largest = fmax(largest, fabs(j < data->names.count ? data->x[j][i] : data->y[i]));
    *space = (struct tree_space){
        OPS_ALGEBRAIC, 2, FORMULA_CAPACITY, {-100, 100}, {-ceil(4 * largest), ceil(4 * largest)}};
    if (!tree_space_parse(space, &options->space, error))
        return false;
    if (space->ops & ~(OPS_ALGEBRAIC | OP_BIT(OP_EXP) | OP_BIT(OP_LOG)))
        return fail_as(error, FAULT_USAGE,
                       "--ops: the program can hold only add, sub, mul, div, sqrt, exp and log");
    if (options->format == FORMAT_PIP && space->ops & ~OPS_ALGEBRAIC)
        return fail_as(error, FAULT_USAGE, "PIP has no exp or log; use --format nl");
    if (!(space->values.lower <= 0 && space->values.upper > 0 &&
          space->values.upper - space->values.lower < 1e15))
        return fail_as(error, options->space.values ? FAULT_USAGE : FAULT_INPUT,
                       "the bounds on values must hold 0 and be less than 1e15 apart; give --values, or "
                       "rescale the table");
    if (!data->names.count)
        return fail(error, "the table has no input; it needs two columns of numbers");
    return data->rows << (space->depth + 1) <= MOST_VALUES ||
           fail(error, "%zu rows at depth %u need over %d variables; use fewer rows", data->rows,
                space->depth, MOST_VALUES);
}

static bool choose_centre(struct tree_formulation *formulation, struct numbered_tree *centre,
                          const struct sr2minlp_options *options, struct error *error)
{
    struct formula formula;
    struct interval *distance = &formulation->options.distance;
    if (!options->near)
        return (!options->distance && !options->fixing) ||
               fail_as(error, FAULT_USAGE, "--distance and --fixing need --near");
    *distance = (struct interval){0, 3};
    if (!formula_parse(&formula, options->near, "--near", &formulation->data->names, NULL, error) ||
        !tree_space_parse_interval(distance, options->distance, true, "--distance", error))
        return false;
    distance->upper = fmin(distance->upper, TREE_POSITIONS);
    bool fits = numbered_tree_from_formula(centre, &formula);
    for (uint32_t position = 1; fits && position < TREE_POSITIONS; position++) {
        enum op op = centre->nodes[position].op;
        fits = !centre->used[position] || (position_depth(position) <= formulation->space->depth &&
                                           (op < OP_ADD || op_in(formulation->space->ops, op)));
    }
    formulation->options.centre = centre;
    formulation->options.fixing = (unsigned)MIN(options->fixing, TREE_POSITIONS);
    return fits ||
           fail_as(error, FAULT_USAGE,
                   "--near: the formula is too deep, or has another operator; widen --depth or --ops");
}

static bool read_formula(const struct tree_formulation *formulation, const char *path,
                         struct pareto_front *front, const struct context *context, struct error *error)
{
    double *values = NEW(double, formulation->minlp.variables.count);
    struct constant_fitter *fitter = constant_fitter_new();
    struct formula *formula = &front->chosen.formula;
    bool ok =
        minlp_read_solution(&formulation->minlp, path, values, context, error) &&
        (tree_formulation_decode(formulation, values, formula) ||
         fail_at(error, path, 0, "this is no tree; give the options that the program was written with")) &&
        (constant_fitter_loss(fitter, formula, formulation->data) < INFINITY ||
         fail_at(error, path, 0, "the formula is undefined at some row; raise --epsilon, and solve again"));
    pareto_front_set_status(front, "feasible");
    free(fitter);
    free(values);
    return ok;
}

static bool write_result(const struct tree_formulation *formulation, struct observations *data,
                         const struct sr2minlp_options *options, const char *to,
                         const struct context *context, struct error *error)
{
    struct symreg_options style = {.format = options->format > FORMAT_PIP ? options->format - FORMAT_PIP - 1
                                                                          : REPORT_AUTO};
    struct pareto_front front = {0};
    struct output output;
    if ((options->solution && !read_formula(formulation, options->solution, &front, context, error)) ||
        !output_open(&output, to, error))
        return false;
    if (options->solution)
        report_write(&(struct regression){&style, .data = data, .context = context}, &front, &output);
    else
        (options->format == FORMAT_PIP ? minlp_write_pip : minlp_write_nl)(&formulation->minlp, &output);
    return output_close(&output, true, error);
}

bool sr2minlp_run(const struct sr2minlp_options *options, const char *from, const char *to,
                  const struct context *context, struct error *error)
{
    if (options->format > FORMAT_PIP && !options->solution)
        return fail_as(error, FAULT_USAGE, "--format %s is for --solution; a program is nl or pip",
                       FORMATS[options->format]);
    struct observations data = {0};
    struct tree_space space;
    struct numbered_tree centre;
    const char *variant = VARIANTS[options->variant];
    struct tree_formulation formulation = {&space,
                                           &data,
                                           {variant[0] == 'i', strchr("fr", variant[4]),
                                            strchr("fs", variant[4]), options->implications,
                                            options->epsilon}};
    bool ok = observations_read(&data, from, &options->table, identifiers_for, NULL, context, error) &&
              choose_space(&space, options, &data, error) &&
              choose_centre(&formulation, &centre, options, error);
    if (ok)
        tree_formulation_build(&formulation);
    ok = ok && write_result(&formulation, &data, options, to, context, error);
    tree_formulation_free(&formulation);
    observations_free(&data);
    return ok;
}
