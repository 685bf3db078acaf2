#include "milp/export/export.h"

#include "milp/export/tolerance_caveats.h"
#include "milp/export/write_model.h"
#include "milp/formulation/leaf_terms.h"
#include "milp/formulation/root_cuts.h"
#include "model/text/mop.h"

#define FIELD(name) offsetof(struct export_options, name)

static const char *const FORMATS[] = {"mps", "lp", NULL};

const struct option EXPORT_OPTIONS[] = {
    {"format", "FORMAT", OPTION_CHOICE, FIELD(format), .choices = FORMATS,
     .help = "mps (the default, unless FILE ends in .lp) or lp"},
    {"formulation", "NAME", OPTION_CHOICE, FIELD(formulate.formulation), .choices = FORMULATION_NAMES,
     .help = "auto (the default), hull, flow, split, mc, dcc or dlog"},
    {"relax", NULL, OPTION_FLAG, FIELD(relax), .help = "write the LP relaxation"},
    {"separate", NULL, OPTION_FLAG, FIELD(separate),
     .help = "add to split just the hull rows that its bound needs"},
    {"time-limit", "SECONDS", OPTION_AMOUNT, FIELD(time_limit),
     .help = "stop separating then, and write the file"},
    {"epsilon", "X", OPTION_AMOUNT, FIELD(formulate.epsilon),
     .help = "write x > t as x >= t + X (default: chosen for each feature)"},
    {"allow-missing", NULL, OPTION_FLAG, FIELD(allow_missing), .help = "let a feature be missing"},
    {0},
};

struct export_options export_defaults(void)
{
    return (struct export_options){
        .format = EXPORT_BY_NAME, .time_limit = INFINITY, .formulate = formulate_defaults()};
}

static void note_envelope(struct milp *milp, struct envelope envelope, const struct context *context)
{
    if (envelope.link.kind == LINK_IDENTITY)
        return;
    char *note = text_format("the objective is a margin m; the model's is %s + %s * %s(%s * m)",
                             NUMBER(envelope.shift), NUMBER(envelope.scale), LINK_NAMES[envelope.link.kind],
                             NUMBER(envelope.link.scale));
    notice(context, NOTICE_WARNING, "%s", note);
    PUSH(milp->notes, note);
}

static void note_exponent(struct milp *milp, int exponent, const struct context *context)
{
    if (!exponent)
        return;
    char *note = text_format("the objective is multiplied by 1e%d, to suit solvers' tolerances", exponent);
    notice(context, NOTICE_WARNING, "%s", note);
    PUSH(milp->notes, note);
}

static void report_margins(const struct layout *layout, const struct milp *milp,
                           const struct program *program, const struct context *context)
{
    for (uint32_t v = 0; v < layout->grid->count; v++) {
        const struct placement *placement = &layout->placements[v];
        if (placement->chosen && layout->grid->axes[v].cells > 1)
            notice(context, NOTICE_DETAIL, "'%s' has an epsilon of %.3g",
                   program->model->variables.items[v].name, placement->epsilon);
    }
    char *caveat = caveats_describe(layout, milp, program);
    if (caveat)
        notice(context, NOTICE_WARNING, "%s", caveat);
    free(caveat);
}

/* The name comes last, as a long note is cut. */
static char *describe_units(struct column_name name, struct column_units units, const char *variable)
{
    return text_format("%s + %s * u%u is %s", NUMBER(units.origin), NUMBER(units.unit), name.major, variable);
}

static char *describe_binary(const struct layout *layout, uint32_t v, uint32_t cell)
{
    const struct variable *variable = &layout->grid->model->variables.items[v];
    const struct axis *axis = &layout->grid->axes[v];
    if (cell == axis->missing_cell)
        return text_format("%s is missing", variable->name);
    if (variable->kind == VARIABLE_CATEGORY)
        return text_format("%s is %s", variable->name, variable->labels.items[cell]);
    if (cell == axis->cuts.count)
        return text_format("%s is not missing", variable->name);
    return text_format("%s <= %s", variable->name, NUMBER(axis->cuts.items[cell]));
}

static void note_column(struct milp *milp, struct column_name name, char *meaning)
{
    char text[NAME_SIZE];
    column_name_format(name, text);
    PUSH(milp->notes, text_format("%s: %s", text, meaning));
    free(meaning);
}

static void note_columns(struct milp *milp, const struct layout *layout)
{
    const struct variable *variables = layout->grid->model->variables.items;
    EACH (column, milp->columns) {
        struct column_name name = column->name;
        uint32_t v = name.major - 1;
        if (name.letter == 'x')
            note_column(milp, name, text_copy(variables[v].name));
        if (name.letter == 'u')
            note_column(milp, name, describe_units(name, layout->placements[v].units, variables[v].name));
        if (name.letter == 'b')
            note_column(milp, name, describe_binary(layout, v, name.minor - 1));
        for (uint32_t cell = 0; name.letter == 'c' && cell < layout->grid->axes[v].cuts.count; cell++)
            note_column(milp, name,
                        text_format("at most %u where %s <= %s", cell + 1, variables[v].name,
                                    NUMBER(layout->grid->axes[v].cuts.items[cell])));
    }
}

/*
 * If the only real columns with a cost are in no row, lp_solve takes the objective to move in large steps,
 * and stops at a false optimum. So each of them has one of its bounds repeated as a row.
 */
static void restate_lone_bounds(struct milp *milp)
{
    bool *in_row = NEW(bool, milp->columns.count);
    EACH (entry, milp->entries)
        in_row[entry->index] = true;
    for (uint32_t j = 0; j < milp->columns.count; j++) {
        struct column column = milp->columns.items[j];
        bool capped = isfinite(column.upper);
        if (in_row[j] || column.integer || column.cost == 0 || !(capped || isfinite(column.lower)))
            continue;
        milp_term(milp, 1, j);
        milp_end_row(milp, capped ? AT_MOST : AT_LEAST, capped ? column.upper : column.lower);
    }
    free(in_row);
}

/* By this sol2csv tells that the columns are not those of the user's model. It must be the last. */
static void add_fingerprint(struct milp *milp, const struct model *model)
{
    struct column_name name = {FINGERPRINT_LETTER, 1};
    double fingerprint = model_fingerprint(model);
    milp_add_column(milp, name, fingerprint, fingerprint);
    note_column(milp, name, text_copy("the fingerprint of the presolved model"));
}

static bool write_file(struct milp *milp, const char *path, const struct export_options *options,
                       const struct context *context, struct error *error)
{
    size_t integers = 0;
    EACH (column, milp->columns) {
        column->integer = column->integer && !options->relax;
        integers += column->integer;
    }
    if (integers)
        restate_lone_bounds(milp);
    if (!milp->rows.count) {
        /* GLPK refuses a program without rows. */
        milp_term(milp, 1, 0);
        milp_end_row(milp, EQUAL_TO, 1);
    }
    notice(context, NOTICE_DETAIL, "%zu columns (%zu integer), %zu rows, %zu entries", milp->columns.count,
           integers, milp->rows.count, milp->entries.count);

    bool named_lp = path && (text_ends(path, ".lp") || text_ends(path, ".lp.gz"));
    bool lp = options->format == EXPORT_BY_NAME ? named_lp : options->format == EXPORT_LP;
    struct output output;
    if (!output_open(&output, path, error))
        return false;
    (lp ? milp_write_lp : milp_write_mps)(milp, &output);
    return output_close(&output, true, error);
}

bool export_model(const struct model *model, const char *path, const struct export_options *options,
                  const struct context *context, struct error *error)
{
    struct program program;
    struct grid grid;
    struct milp milp = {0};
    struct layout layout = {0};
    struct separator separator = {0};
    struct context limited = context_until(context, options->time_limit);
    struct formulate_options chosen = options->formulate;
    chosen.rescale = true;
    chosen.separator = options->separate ? &separator : NULL;
    grid_build(&grid, model, options->allow_missing ? GRID_MISSING : GRID_VALUES);
    bool ok = program_build(&program, model, error) &&
              formulate(&milp, &layout, &program, &grid, &chosen, context, error) &&
              (!options->separate || milp_add_root_cuts(&milp, &separator, &limited, error));
    if (ok) {
        if (!leaves_are_exact(model))
            notice(context, NOTICE_WARNING,
                   "the leaves have products, so the MILP is a relaxation; mopsolve is exact");
        note_envelope(&milp, program.envelope, context);
        note_exponent(&milp, layout.objective_exponent, context);
        if (!options->relax)
            report_margins(&layout, &milp, &program, context);
        note_columns(&milp, &layout);
        if (model->presolved)
            add_fingerprint(&milp, model);
        ok = write_file(&milp, path, options, context, error);
    }
    separator_free(&separator);
    layout_free(&layout);
    milp_free(&milp);
    grid_free(&grid);
    program_free(&program);
    return ok;
}
