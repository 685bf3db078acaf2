#include "inspect/sweep.h"

#include "base/context.h"
#include "inspect/profile.h"

struct sweep {
    const struct model *model;
    struct points *source;
    struct table_writer writer;
    size_t first_shown; /* of the outputs and the objective, which is last */
    bool *algebraic;    /* by variable */
    bool sloped;        /* some variable is, so pieces have two ends */
    size_t row;
    double *point;
    struct profile profile;
};

static void name_columns(struct sweep *sweep)
{
    static const char *const PLACES[] = {"_row", "_variable", "_lower", "_upper", "_label", "_here"};
    const struct model *model = sweep->model;
    for (size_t i = 0; i < COUNT_OF(PLACES); i++)
        table_write_column(&sweep->writer, PLACES[i]);
    for (int end = 0; end <= sweep->sloped; end++) {
        for (size_t k = sweep->first_shown; k <= model->outputs.count; k++) {
            char *name =
                text_format("%s%s", k < model->outputs.count ? model->outputs.items[k].name : "_objective",
                            end ? "_upper" : "");
            table_write_column(&sweep->writer, name);
            free(name);
        }
    }
}

/* A threshold is shown as the source library has it: in single precision, or as the number to exceed. */
static struct profile_piece shown_range(const struct variable *variable, const struct profile_piece *pieces,
                                        size_t first, size_t last)
{
    double least = pieces[first].least, greatest = pieces[last].greatest;
    struct profile_piece shown = {least, greatest};
    if (variable->kind == VARIABLE_REAL && first > 0)
        shown.least =
            variable->single ? number_as_single(least, least, greatest) : pieces[first - 1].greatest;
    if (variable->kind == VARIABLE_REAL && variable->single && greatest < variable->upper)
        shown.greatest = number_as_single(greatest, least, greatest);
    return shown;
}

static void write_place(struct sweep *sweep, uint32_t v, size_t first, size_t last)
{
    const struct variable *variable = &sweep->model->variables.items[v];
    const struct profile_piece *pieces = sweep->profile.pieces.items;
    double least = pieces[first].least, greatest = pieces[last].greatest, own = sweep->point[v];
    bool ranged = variable->kind != VARIABLE_CATEGORY && !isnan(least);
    struct profile_piece shown =
        ranged ? shown_range(variable, pieces, first, last) : (struct profile_piece){NAN, NAN};
    table_write_number(&sweep->writer, (double)sweep->row);
    table_write_text(&sweep->writer, variable->name);
    table_write_number(&sweep->writer, shown.least);
    table_write_number(&sweep->writer, shown.greatest);
    if (ranged || isnan(least))
        table_write_number(&sweep->writer, NAN);
    else
        table_write_text(&sweep->writer, least == OTHER_CATEGORY
                                             ? sweep->source->table.cells.items[sweep->source->columns[v]]
                                             : variable->labels.items[(size_t)least]);
    table_write_number(&sweep->writer, isnan(least) || (least <= own && own <= greatest));
}

/* Whether the next piece of a number looks the same as this one. */
static bool goes_on(const struct sweep *sweep, uint32_t v, size_t piece)
{
    const struct profile *profile = &sweep->profile;
    if (sweep->algebraic[v] || sweep->model->variables.items[v].kind == VARIABLE_CATEGORY ||
        piece + 1 == profile->pieces.count || isnan(profile->pieces.items[piece + 1].least))
        return false;
    for (size_t k = sweep->first_shown; k < profile->width; k++)
        if (profile_values(profile, piece, false)[k] != profile_values(profile, piece + 1, false)[k])
            return false;
    return true;
}

static void write_profile(struct sweep *sweep, uint32_t v)
{
    struct profile *profile = &sweep->profile;
    profile_trace(profile, sweep->model, sweep->point, v, sweep->algebraic[v]);
    for (size_t first = 0, last = 0; first < profile->pieces.count; first = ++last) {
        while (goes_on(sweep, v, last))
            last++;
        write_place(sweep, v, first, last);
        for (int end = 0; end <= sweep->sloped; end++)
            for (size_t k = sweep->first_shown; k < profile->width; k++)
                table_write_number(&sweep->writer, profile_values(profile, first, end)[k]);
    }
}

static void write_rows(struct sweep *sweep)
{
    const struct model *model = sweep->model;
    const struct input *input = sweep->source->table.input;
    size_t skipped = 0, line = 0;
    uint32_t culprit = NONE;
    for (sweep->row = 1; !sweep->writer.output->failure && points_next(sweep->source, sweep->point);
         sweep->row++) {
        uint32_t undefined = points_find_undefined(sweep->source, sweep->point);
        if (undefined != NONE && !skipped++)
            culprit = undefined, line = input->line;
        for (uint32_t v = 0; undefined == NONE && v < model->variables.count; v++)
            if (sweep->source->columns[v] != NONE)
                write_profile(sweep, v);
    }
    if (skipped && !input_failed(input))
        notice(input->context, NOTICE_WARNING,
               "%s:%zu: the model is not defined at this value of '%s'; %zu such row%s no profile",
               input->name, line, model->variables.items[culprit].name, skipped,
               skipped == 1 ? " has" : "s have");
}

/* Constraints bear on the outputs and the objective only by way of hidden variables. */
static void mark_sloped(const struct model *model, bool *algebraic)
{
    struct model unconstrained = *model;
    unconstrained.constraints.count = 0;
    model_mark_algebraic(&unconstrained, algebraic);
    bool reads_hidden = false;
    for (size_t v = 0; v < model->variables.count; v++)
        reads_hidden |= algebraic[v] && model->variables.items[v].hidden;
    if (reads_hidden)
        model_mark_algebraic(model, algebraic);
}

bool sweep_rows(struct points *source, struct output *output, enum table_format format, bool outputs)
{
    const struct model *model = source->model;
    size_t count = model->variables.count;
    struct sweep sweep = {model, source, .first_shown = outputs ? 0 : model->outputs.count,
                          .algebraic = NEW(bool, count), .point = NEW(double, count)};
    mark_sloped(model, sweep.algebraic);
    for (size_t v = 0; v < count; v++)
        sweep.sloped |= sweep.algebraic[v];

    table_write_open(&sweep.writer, output, format);
    name_columns(&sweep);
    write_rows(&sweep);
    table_write_close(&sweep.writer);
    profile_free(&sweep.profile);
    free(sweep.algebraic);
    free(sweep.point);
    return !input_failed(source->table.input);
}
