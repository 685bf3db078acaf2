#include "milp/formulation/formulate.h"

#include "milp/formulation/hull_separation.h"
#include "milp/formulation/leaf_boxes.h"
#include "milp/formulation/leaf_terms.h"
#include "milp/formulation/loose_faces.h"
#include "milp/formulation/row_scaling.h"

const char *const FORMULATION_NAMES[] = {"auto", "hull", "flow", "split", "mc", "dcc", "dlog", NULL};

/* Beyond about this many leaves, solvers lose more time to the hull's rows than its bound wins back. */
enum { MOST_AUTO_HULL_LEAVES = 128 };

static void auto_add_rows(struct piece *piece)
{
    (piece->faces->list.count <= MOST_AUTO_HULL_LEAVES ? hull_add_rows : split_add_rows)(piece);
}

static const struct {
    void (*add_rows)(struct piece *piece);
    bool needs_tree; /* other blocks get the hull */
    bool boxed;      /* numbers get coordinates */
    bool cornered;   /* each corner of each box gets a column */
} FORMULATIONS[] = {
    [FORMULATION_AUTO] = {auto_add_rows, true},
    [FORMULATION_HULL] = {hull_add_rows},
    [FORMULATION_FLOW] = {flow_add_rows},
    [FORMULATION_SPLIT] = {split_add_rows, true},
    [FORMULATION_MC] = {mc_add_rows, .boxed = true},
    [FORMULATION_DCC] = {dcc_add_rows, .boxed = true, .cornered = true},
    [FORMULATION_DLOG] = {dlog_add_rows, .boxed = true, .cornered = true},
};

bool formulation_is_boxed(int formulation)
{
    return FORMULATIONS[formulation].boxed;
}

struct formulate_options formulate_defaults(void)
{
    return (struct formulate_options){FORMULATION_AUTO, NAN};
}

struct builder {
    struct milp *milp;
    struct layout *layout;
    enum formulation formulation;
    struct separator *separator;
    bool rescale, closed;
    struct faces faces;
    uint32_t own_count; /* of the further columns of the current block */
    struct loose_links links;
    bool *needed;     /* by output */
    entry_list *sums; /* by output: the sum of its blocks, over the columns */
};

/* Takes the current row for the indicator of a face, and adds the face's values to their sums. */
static void credit_face(struct builder *builder, const struct block *block, uint32_t source)
{
    struct milp *milp = builder->milp;
    milp_term(milp, milp->draft_constant, 0);
    for (size_t k = 0; k < block->targets.count; k++) {
        struct symbol target = block->targets.items[k];
        if (target.kind == SYMBOL_OUTPUT && builder->needed[target.index])
            EACH (term, milp->draft)
                PUSH(builder->sums[target.index],
                     (struct entry){term->index, term->value * block_values(block, source)[k]});
    }
    milp_drop_row(milp);
}

static uint32_t add_face_column(struct builder *builder, const struct block *block, const struct face *face)
{
    uint32_t number = (uint32_t)(block - builder->layout->grid->model->blocks.items) + 1;
    uint32_t column =
        milp_add_column(builder->milp, (struct column_name){'y', number, face->source + 1}, 0, 1);
    milp_term(builder->milp, 1, column);
    credit_face(builder, block, face->source);
    return column;
}

static void add_side(struct builder *builder, double coefficient, const struct side *side)
{
    layout_add_cells(builder->layout, builder->milp, coefficient, side->variable,
                     side_cells(&builder->faces, side));
}

/* The standard linearisation: y is at most each side, and at least their sum less their number, plus 1. */
static void add_loose_face(struct builder *builder, const struct block *block, const struct face *face)
{
    struct milp *milp = builder->milp;
    if (face->side_count <= 1) {
        milp_constant(milp, face->side_count == 0);
        EACH_SIDE (side, &builder->faces, face)
            add_side(builder, 1, side);
        credit_face(builder, block, face->source);
        return;
    }
    uint32_t column = add_face_column(builder, block, face);
    if (loose_links_add_rows(&builder->links, milp, &builder->faces, face, column))
        return;
    EACH_SIDE (side, &builder->faces, face) {
        milp_term(milp, 1, column);
        add_side(builder, -1, side);
        milp_end_row(milp, AT_MOST, 0);
    }
    milp_term(milp, 1, column);
    EACH_SIDE (side, &builder->faces, face)
        add_side(builder, -1, side);
    milp_end_row(milp, AT_LEAST, 1.0 - face->side_count);
}

static void tie_faces(struct builder *builder, struct piece *piece)
{
    const struct block *block = piece->block;
    if (block->kind == BLOCK_PARTITION && !block_sets_variable(block))
        loose_links_note_partition(&builder->links, piece);

    bool plain_tree = block->kind == BLOCK_TREE && !block_sets_variable(block);
    if (builder->separator) {
        (plain_tree ? split_add_rows : split_add_group_rows)(piece);
        piece->separator = builder->separator;
        separator_add(piece);
        return;
    }
    bool applies = plain_tree || !FORMULATIONS[builder->formulation].needs_tree;
    FORMULATIONS[applies ? builder->formulation : FORMULATION_HULL].add_rows(piece);
}

static bool add_decomposition(struct builder *builder, const struct block *block, const struct faces *faces,
                              struct error *error)
{
    struct milp *milp = builder->milp;
    uint32_t number = (uint32_t)(block - builder->layout->grid->model->blocks.items) + 1;
    struct piece piece = {milp,   builder->layout,   block, faces, (uint32_t)milp->columns.count,
                          number, builder->own_count};
    EACH (face, faces->list) {
        if (face->source == NONE)
            piece_add_column(&piece, 0, 1);
        else
            add_face_column(builder, block, face);
    }
    for (uint32_t f = 0; f < faces->list.count; f++)
        milp_term(milp, 1, piece.first_face + f);
    milp_end_row(milp, EQUAL_TO, 1);
    tie_faces(builder, &piece);
    bool ok =
        !block->terms.count || leaves_add_terms(&piece, &builder->sums[block->targets.items[0].index], error);
    builder->own_count = piece.own_count;
    return ok;
}

/* Lists the faces of a block, unless nothing reads it. */
static bool list_faces(struct builder *builder, const struct grid *grid, const struct block *block)
{
    bool needed = false;
    EACH (target, block->targets)
        needed = needed || target->kind == SYMBOL_VARIABLE || builder->needed[target->index];
    if (needed) {
        faces_list(&builder->faces, grid, block, NULL);
        faces_bind_derived(&builder->faces, grid, block);
    }
    return needed;
}

static bool add_block(struct builder *builder, const struct block *block, struct error *error)
{
    builder->own_count = 0;
    if (!list_faces(builder, builder->layout->grid, block))
        return true;
    if (block->kind != BLOCK_FACES)
        return add_decomposition(builder, block, &builder->faces, error);
    struct faces around = {0};
    bool ok = true;
    for (size_t f = 0; ok && f < builder->faces.list.count; f++) {
        const struct face *face = &builder->faces.list.items[f];
        if (block_terms(block, face->source)) {
            faces_around(&around, builder->layout->grid, &builder->faces, f);
            ok = add_decomposition(builder, block, &around, error);
        } else {
            add_loose_face(builder, block, face);
        }
    }
    faces_free(&around);
    return ok;
}

static void add_form(struct builder *builder, const struct form *form)
{
    milp_constant(builder->milp, form->constant);
    EACH (entry, form->variables)
        layout_add_value(builder->layout, builder->milp, entry->value, entry->index);
    EACH (sum, form->sums)
        EACH (term, builder->sums[sum->index])
            milp_term(builder->milp, sum->value * term->value, term->index);
}

/* A margin takes at most a third of the room that the other limit leaves, and then may not be seen. */
static double strict_margin(struct builder *builder, const struct row *row, struct row_scale *scale)
{
    if (builder->closed || row->step >= scale->margin)
        return 0;
    double room = fmax(row->upper - row->lower, 0) / 3;
    scale->uneven |= room < scale->margin / SAFETY_FACTOR;
    builder->layout->rows_have_margins = true;
    return fmin(scale->margin, room);
}

/* Scales the current row, which is the program's row `i`, and returns its new limit. */
static double rescale_row(struct builder *builder, const struct row *row, uint32_t i, enum relation relation,
                          double limit)
{
    struct row_scale scale = rescale_measure_row(builder->layout, builder->milp, limit);
    if (relation == AT_LEAST && row->strict.lower)
        limit += strict_margin(builder, row, &scale);
    if (relation == AT_MOST && row->strict.upper)
        limit -= strict_margin(builder, row, &scale);
    if (scale.uneven)
        builder->layout->uneven_row = MIN(builder->layout->uneven_row, i);
    rescale_multiply_row(builder->milp, scale.factor);
    return limit * scale.factor;
}

static void add_limit(struct builder *builder, const struct row *row, uint32_t i, enum relation relation)
{
    /* An infinite limit asks nothing or the impossible, and the empty row with its sign says the same. */
    double limit = relation == AT_MOST ? row->upper : row->lower;
    if (isfinite(limit))
        add_form(builder, &row->form);
    if (builder->rescale && builder->milp->draft.count)
        limit = rescale_row(builder, row, i, relation, limit);
    milp_end_row(builder->milp, relation, limit);
}

/* The limits of an equation are a rounding apart once a constant has been taken from them. */
static void add_row(struct builder *builder, const struct program *program, uint32_t i)
{
    const struct row *row = &program->rows.items[i];
    bool equation = builder->rescale && !row->strict.lower && !row->strict.upper && isfinite(row->lower) &&
                    row->upper == nextafter(row->lower, INFINITY);
    if (equation || row->lower == row->upper) {
        add_limit(builder, row, i, EQUAL_TO);
    } else {
        add_limit(builder, row, i, AT_LEAST);
        add_limit(builder, row, i, AT_MOST);
    }
}

static void mark_needed(bool *needed, const struct form *form)
{
    EACH (sum, form->sums)
        needed[sum->index] = true;
}

/* A number can have a coordinate if it has a value, and every face is an interval of it and not loose. */
static bool *find_boxed(struct builder *builder, const struct grid *grid)
{
    bool *boxed = NEW(bool, grid->count);
    for (size_t v = 0; v < grid->count; v++)
        boxed[v] =
            grid->model->variables.items[v].kind != VARIABLE_CATEGORY && grid->axes[v].missing_cell == NONE;
    EACH (block, grid->model->blocks)
        if (list_faces(builder, grid, block))
            EACH (face, builder->faces.list)
                EACH_SIDE (side, &builder->faces, face)
                    boxed[side->variable] &= side->run_count == 1 && block->kind != BLOCK_FACES;
    return boxed;
}

/* A file of some hundreds of megabytes, which no solver would finish. */
static const double MOST_CORNERS = 2e6;

static bool check_corners(struct builder *builder, struct error *error)
{
    const struct grid *grid = builder->layout->grid;
    double corners = 0;
    EACH (block, grid->model->blocks)
        if (list_faces(builder, grid, block))
            corners += boxes_count_corners(builder->layout, &builder->faces);
    return corners <= MOST_CORNERS ||
           fail(error,
                "%s needs a column for each corner of each leaf, which makes %.7g, and the limit is %.7g; "
                "mc has the same relaxation and stays small",
                FORMULATION_NAMES[builder->formulation], corners, MOST_CORNERS);
}

/* `context` is NULL if the work is not to be stopped. */
static bool add_program(struct builder *builder, const struct program *program, const struct context *context,
                        struct error *error)
{
    /* Loose faces come last, as they may be tied to the partitions. */
    for (int loose = 0; loose < 2; loose++) {
        EACH (block, program->model->blocks) {
            if (context && context_expired(context))
                return fail_as(error, FAULT_NO_POINT, "the time ran out while the MILP was being built");
            if ((block->kind == BLOCK_FACES) == loose && !add_block(builder, block, error))
                return false;
            if (milp_is_too_large(builder->milp))
                return fail(error,
                            "the MILP would have more than %d coefficients; take fewer trees, or "
                            "--formulation split, which is the smallest",
                            MOST_COEFFICIENTS);
        }
    }
    for (uint32_t i = 0; i < program->rows.count; i++)
        add_row(builder, program, i);
    add_form(builder, &program->objective);
    milp_end_cost(builder->milp);
    if (builder->rescale) {
        builder->layout->objective_exponent = rescale_fit_objective(builder->milp);
        rescale_add_values(builder->layout, builder->milp);
    }
    builder->milp->maximize = program->maximize;
    return true;
}

bool formulate(struct milp *milp, struct layout *layout, const struct program *program,
               const struct grid *grid, const struct formulate_options *options,
               const struct context *context, struct error *error)
{
    if (options->separator && FORMULATIONS[options->formulation].boxed)
        return fail_as(error, FAULT_USAGE,
                       "--separate adds rows on cells, which %s does not have; leave one out",
                       FORMULATION_NAMES[options->formulation]);
    size_t outputs = program->model->outputs.count;
    struct builder builder = {milp,
                              layout,
                              (enum formulation)options->formulation,
                              options->separator,
                              options->rescale,
                              options->epsilon == 0,
                              .needed = NEW(bool, outputs),
                              .sums = NEW(entry_list, outputs)};
    mark_needed(builder.needed, &program->objective);
    EACH (row, program->rows)
        mark_needed(builder.needed, &row->form);

    bool ok = grid_check_bounds(grid, error);
    bool *boxed = ok && FORMULATIONS[builder.formulation].boxed ? find_boxed(&builder, grid) : NULL;
    ok = ok &&
         layout_build(layout, milp, program, grid,
                      (struct layout_options){options->epsilon, boxed, options->rescale, context}, error) &&
         (!FORMULATIONS[builder.formulation].cornered || check_corners(&builder, error));
    ok = ok && add_program(&builder, program, options->stoppable ? context : NULL, error);

    free(boxed);
    for (size_t k = 0; k < outputs; k++)
        free(builder.sums[k].items);
    free(builder.sums);
    free(builder.needed);
    faces_free(&builder.faces);
    loose_links_free(&builder.links);
    return ok;
}
