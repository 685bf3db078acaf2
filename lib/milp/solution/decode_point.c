/*
 * A solution file may round values to six digits, and solvers let them stray over a threshold, so a value
 * alone does not tell its cell. The binaries do; where a variable has none, the chosen faces narrow it down.
 */
#include "milp/solution/decode_point.h"

#include "milp/formulation/formulate.h"
#include "model/cells/faces.h"
#include "model/evaluate.h"

struct clues {
    bool has_units;     /* its column uV was seen, which has more digits than xV */
    bool has_binaries;  /* the file lists one */
    double cell_number; /* the column cV, or 0 */
    struct run allowed; /* by the chosen faces; the ends cross if they disagree */
};

/* A solution, taken for one of a MILP on a given grid. */
struct decoder {
    const struct solution *solution;
    struct grid grid;
    struct milp milp; /* of the layout alone, with binaries for every variable */
    struct layout layout;
    double *columns;     /* of that MILP */
    double *values;      /* by variable: from its column xV or uV */
    struct clues *clues; /* by variable */
    uint32_t *chosen;    /* by block: the face that holds, or NONE; not of loose faces */
    double *point;
    int digits; /* that the solver printed */

    const struct column_value *foreign;    /* the first column that this MILP cannot have */
    const struct column_value *fractional; /* the first that should be whole */
    size_t lost_faces;                     /* chosen, and not holding at the point */
};

static bool take_face(struct decoder *decoder, struct column_value column)
{
    const struct model *model = decoder->grid.model;
    uint32_t b = column.name.major - 1;
    if (b >= model->blocks.count || column.name.minor > model->blocks.items[b].face_count)
        return false;
    if (column.value > 0.5 && model->blocks.items[b].kind != BLOCK_FACES)
        decoder->chosen[b] = column.name.minor - 1;
    return true;
}

/* The most significant digits that any value has. All may be short, so it is at least what CBC prints. */
static int printed_digits(const struct solution *solution)
{
    int most = 8;
    EACH (column, solution->values) {
        struct number_text text = number_text(fabs(column->value));
        const char *first = text.text + strspn(text.text, "0.");
        int length = (int)strcspn(first, "e");
        most = MAX(most, length - (strchr(first, '.') != NULL));
    }
    return most;
}

/* Rounding in other units spoils a short value, so this is the shortest that prints as the column does. */
static double unscale(const struct decoder *decoder, struct column_units units, double column)
{
    double error = column == 0 ? 0 : pow(10, floor(log10(fabs(column))) + 1 - decoder->digits) / 2;
    return number_shortest_within(units_to_value(units, column - error),
                                  units_to_value(units, column + error));
}

static bool take_variable(struct decoder *decoder, struct column_value column)
{
    uint32_t v = column.name.major - 1, j = column.name.minor - 1;
    if (v >= decoder->grid.count)
        return false;
    const struct placement *placement = &decoder->layout.placements[v];
    uint32_t cells = decoder->grid.axes[v].cells;
    if (column.name.letter == 'x' && placement->value != NONE) {
        decoder->values[v] = decoder->clues[v].has_units ? decoder->values[v] : column.value;
    } else if (column.name.letter == 'u' && placement->value != NONE && !units_are_own(placement->units)) {
        decoder->values[v] = unscale(decoder, placement->units, column.value);
        decoder->clues[v].has_units = true;
    } else if (column.name.letter == 'b' && j < cells - placement->stepped) {
        decoder->columns[placement->first_binary + j] = column.value;
        decoder->clues[v].has_binaries = true;
    } else if (column.name.letter == 'c' && placement->value == NONE && round(column.value) <= cells) {
        decoder->clues[v].cell_number = column.value;
    } else {
        return false;
    }
    return true;
}

static bool is_whole(const struct decoder *decoder, struct column_name name)
{
    return name.letter == 'b' || name.letter == 'y' ||
           (name.letter == 'x' &&
            decoder->grid.model->variables.items[name.major - 1].kind == VARIABLE_INTEGER);
}

/* Columns with other letters are a formulation's own. */
static void take_columns(struct decoder *decoder)
{
    EACH (column, decoder->solution->values) {
        char letter = column->name.letter;
        if (letter == 'y' ? !take_face(decoder, *column)
                          : strchr("xubc", letter) && !take_variable(decoder, *column)) {
            decoder->foreign = column;
            return;
        }
        if (!decoder->fractional && is_whole(decoder, column->name) &&
            fabs(column->value - round(column->value)) > 1e-3)
            decoder->fractional = column;
    }
}

static void narrow_to_faces(struct decoder *decoder)
{
    const struct grid *grid = &decoder->grid;
    for (size_t v = 0; v < grid->count; v++)
        decoder->clues[v].allowed = (struct run){0, grid->axes[v].cells - 1};
    struct faces faces = {0};
    for (size_t b = 0; b < grid->model->blocks.count; b++) {
        if (decoder->chosen[b] == NONE)
            continue;
        faces_list(&faces, grid, &grid->model->blocks.items[b], NULL);
        EACH (face, faces.list) {
            if (face->source != decoder->chosen[b])
                continue;
            EACH_SIDE (side, &faces, face) {
                struct run hull = cells_hull(side_cells(&faces, side)),
                           *run = &decoder->clues[side->variable].allowed;
                *run = (struct run){MAX(run->first, hull.first), MIN(run->last, hull.last)};
            }
        }
    }
    faces_free(&faces);
}

static double clamp_to_run(const struct grid *grid, uint32_t v, struct run run, double value)
{
    return fmin(fmax(value, grid_least(grid, v, run.first)), grid_greatest(grid, v, run.last));
}

/* Whether rounding and a solver's tolerances could have moved a variable from one value to the other. */
static bool is_near(const struct decoder *decoder, uint32_t v, double a, double b)
{
    struct column_units units = decoder->layout.placements[v].units;
    return fabs(a - b) <= PRINTED_TOLERANCE * fmax(units.unit, fabs(b - units.origin));
}

/*
 * A file that lists none of a number's binaries either leaves out zeros, which puts it in its last cell, or
 * is of a formulation without them. If that cell agrees with the value and the faces, it is right either way.
 */
static double decode_value(const struct decoder *decoder, uint32_t v, uint32_t cell)
{
    const struct grid *grid = &decoder->grid;
    const struct variable *variable = &grid->model->variables.items[v];
    struct clues clues = decoder->clues[v];
    double value = decoder->values[v];
    value = variable->kind == VARIABLE_INTEGER ? round(value) : value;
    double in_cell = clamp_to_run(grid, v, (struct run){cell, cell}, value);
    if (clues.has_binaries || (cell <= clues.allowed.last && is_near(decoder, v, value, in_cell)))
        return in_cell;
    bool agreed = clues.allowed.first <= clues.allowed.last;
    return clamp_to_run(grid, v, agreed ? clues.allowed : (struct run){0, cell}, value);
}

static double decode_variable(const struct decoder *decoder, uint32_t v)
{
    const struct grid *grid = &decoder->grid;
    double number = round(decoder->clues[v].cell_number);
    uint32_t cell =
        number >= 1 ? (uint32_t)number - 1 : layout_read_cell(&decoder->layout, v, decoder->columns);
    if (decoder->layout.placements[v].value != NONE)
        return decode_value(decoder, v, cell);
    if (cell == grid->axes[v].missing_cell)
        return NAN;
    return grid->model->variables.items[v].kind == VARIABLE_CATEGORY
               ? cell
               : clamp_to_run(grid, v, (struct run){cell, cell}, 0);
}

/* Free the decoder even if this fails. */
static bool decode(struct decoder *decoder, const struct program *program, enum grid_reach reach,
                   struct error *error)
{
    const struct model *model = program->model;
    grid_build(&decoder->grid, model, reach);
    if (!grid_check_bounds(&decoder->grid, error) ||
        !layout_build(&decoder->layout, &decoder->milp, program, &decoder->grid,
                      (struct layout_options){0, .rescale = true}, error))
        return false;
    decoder->columns = NEW(double, decoder->milp.columns.count);
    decoder->values = NEW(double, model->variables.count);
    for (size_t v = 0; v < model->variables.count; v++)
        decoder->values[v] = decoder->layout.placements[v].units.origin;
    decoder->clues = NEW(struct clues, model->variables.count);
    decoder->point = NEW(double, model->variables.count);
    decoder->chosen = NEW(uint32_t, model->blocks.count);
    for (size_t b = 0; b < model->blocks.count; b++)
        decoder->chosen[b] = NONE;

    decoder->digits = printed_digits(decoder->solution);
    take_columns(decoder);
    narrow_to_faces(decoder);
    for (uint32_t v = 0; v < model->variables.count; v++)
        decoder->point[v] = decode_variable(decoder, v);
    model_evaluate(model, decoder->point, NULL);
    for (size_t b = 0; b < model->blocks.count; b++)
        decoder->lost_faces += decoder->chosen[b] != NONE &&
                               block_locate(&model->blocks.items[b], decoder->point) != decoder->chosen[b];
    return true;
}

static void decoder_free(struct decoder *decoder)
{
    free(decoder->columns);
    free(decoder->values);
    free(decoder->clues);
    free(decoder->chosen);
    free(decoder->point);
    layout_free(&decoder->layout);
    milp_free(&decoder->milp);
    grid_free(&decoder->grid);
}

static size_t misfit(const struct decoder *decoder)
{
    return decoder->foreign ? SIZE_MAX : decoder->lost_faces;
}

static void warn_of_bounds(const struct decoder *decoder, const struct context *context)
{
    for (uint32_t v = 0; v < decoder->grid.count; v++) {
        const struct variable *variable = &decoder->grid.model->variables.items[v];
        double value = decoder->values[v];
        if (decoder->layout.placements[v].value != NONE &&
            !is_near(decoder, v, value, fmin(fmax(value, variable->lower), variable->upper))) {
            notice(context, NOTICE_WARNING,
                   "%s: the value %s of '%s' is beyond its bounds, and is moved within them",
                   decoder->solution->file, NUMBER(value), variable->name);
            return;
        }
    }
}

static bool report(const struct decoder *decoder, const struct context *context, struct error *error)
{
    const char *file = decoder->solution->file;
    const struct column_value *odd = decoder->foreign ? decoder->foreign : decoder->fractional;
    char name[NAME_SIZE] = "";
    if (odd)
        column_name_format(odd->name, name);
    if (decoder->foreign)
        return fail_at(error, file, 0, "the column %s does not fit this model; give the one that mop2lp read",
                       name);
    /* Solvers may leave weight on a second face where it makes no difference. */
    if (odd && (odd->name.letter != 'y' || decoder->lost_faces))
        notice(context, NOTICE_WARNING,
               "%s: %s is %s, so this solves only a relaxation; the point is rounded", file, name,
               NUMBER(odd->value));
    else if (decoder->lost_faces)
        notice(context, NOTICE_WARNING,
               "%s: %zu of the leaves that the solver chose do not hold at its point; is this the model that "
               "mop2lp read, and was --epsilon large enough?",
               file, decoder->lost_faces);
    warn_of_bounds(decoder, context);
    return true;
}

static bool has_fixed_column(const struct solution *solution, struct error *error)
{
    EACH (column, solution->values)
        if (column->name.letter == 'k' && fabs(column->value - 1) <= PRINTED_TOLERANCE)
            return true;
    return fail_at(error, solution->file, 0,
                   "the column k, which mop2lp fixes at 1, is not 1 here; save all columns of its file");
}

double *solution_decode(const struct solution *solution, const struct program *program, struct grid *grid,
                        const struct context *context, struct error *error)
{
    /* Nothing says whether features were allowed to be missing, but for which grid fits. */
    struct decoder plain = {solution}, missing = {solution}, *best = &plain;
    bool ok = has_fixed_column(solution, error) && decode(&plain, program, GRID_VALUES, error);
    if (ok && misfit(&plain) && decode(&missing, program, GRID_MISSING, error) &&
        misfit(&missing) < misfit(&plain))
        best = &missing;
    double *point = NULL;
    if (ok && report(best, context, error)) {
        point = best->point;
        *grid = best->grid;
        best->point = NULL;
        best->grid = (struct grid){0};
    }
    decoder_free(&plain);
    decoder_free(&missing);
    return point;
}
