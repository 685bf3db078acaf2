#include "relax/relax_leaves.h"

#include "base/context.h"
#include "model/cells/faces.h"
#include "model/linear/bernstein.h"

/* A variable is cut in two ways: into cells by the model's thresholds, and into pieces by its breakpoints. */
struct leaf_axis {
    uint32_t variable;
    const struct discretization *discretization;
    bool of_cells;
    index_list stops; /* boxes end after these, besides where their leaves do */
    struct run run;   /* of the current box */
    run_weight_list members;
};

struct leaf_relaxation {
    struct relax_builder *builder;
    struct grid grid;
    struct discretization *cells; /* by variable */
    struct faces listed, around;
    size_t count; /* of the decompositions so far */
    struct error *error;

    /* Of the current block. */
    const struct block *block;
    const struct faces *faces;
    char *name;
    struct bernstein bernstein;
    VECTOR(struct leaf_axis) axes;
    struct polynomial means[MOST_BERNSTEIN_AXES], value, total;
    size_t boxes, weights;
};

/* An output that is 1 on the loose face where a variable is in one of its cells up to `last`. */
static struct symbol add_incremental(struct leaf_relaxation *work, uint32_t v, uint32_t last)
{
    struct model *model = work->builder->model;
    struct symbol indicator = {SYMBOL_OUTPUT, (uint32_t)model->outputs.count};
    char *stem = text_format("%s.cells%u", model->variables.items[v].name, last + 1),
         *name = model_unused_name(model, stem);
    model_add_output(model, name);
    struct block face = {.kind = BLOCK_FACES};
    PUSH(face.targets, indicator);
    block_add_condition(&face,
                        grid_condition(&work->grid, &face, v, (struct cells){&(struct run){0, last}, 1}));
    block_add_face(&face, &(double){1});
    PUSH(model->blocks, face);
    free(stem);
    free(name);
    return indicator;
}

static const struct discretization *discretize_by_cells(struct leaf_relaxation *work, uint32_t v)
{
    struct discretization *discretization = &work->cells[v];
    const struct axis *axis = &work->grid.axes[v];
    if (discretization->incremental)
        return discretization;
    *discretization = (struct discretization){axis->cells, &axis->cuts, work->builder->breakpoints->bounds[v],
                                              NEW(struct symbol, axis->cells)};
    work->builder->model->variables.items[v].missing = false;
    for (uint32_t cell = 0; cell + 1 < axis->cells; cell++)
        discretization->incremental[cell] = add_incremental(work, v, cell);
    return discretization;
}

static void list_axes(struct leaf_relaxation *work)
{
    index_list tested = {0};
    EACH (side, work->faces->sides)
        PUSH(tested, side->variable);
    indices_sort(&tested);
    EACH (v, tested) {
        struct leaf_axis axis = {*v, discretize_by_cells(work, *v), true};
        EACH (side, work->faces->sides)
            if (work->builder->method->regular && side->variable == *v)
                PUSH(axis.stops, cells_hull(side_cells(work->faces, side)).last);
        indices_sort(&axis.stops);
        PUSH(work->axes, axis);
    }
    free(tested.items);
    for (size_t i = 0; block_leaves(work->block) == LEAVES_CURVED && i < work->bernstein.axes.count; i++) {
        uint32_t v = work->bernstein.axes.items[i].variable;
        struct leaf_axis axis = {v, builder_discretize(work->builder, v)};
        for (uint32_t piece = 0; piece < axis.discretization->pieces; piece++)
            PUSH(axis.stops, piece);
        PUSH(work->axes, axis);
    }
}

static void add_to_axes(struct leaf_relaxation *work, struct symbol weight)
{
    EACH (axis, work->axes)
        PUSH(axis->members, (struct run_weight){axis->run, weight});
    polynomial_add_linear(&work->total, 1, weight);
}

static void add_nonzero(struct polynomial *sum, double coefficient, struct symbol weight)
{
    if (coefficient != 0)
        polynomial_add_linear(sum, coefficient, weight);
}

static bool add_box(struct leaf_relaxation *work, uint32_t source)
{
    struct relax_builder *builder = work->builder;
    const struct bernstein *bernstein = &work->bernstein;
    struct interval sides[MOST_BERNSTEIN_AXES];
    for (size_t i = 0; i < bernstein->axes.count; i++) {
        sides[i] = builder->breakpoints->bounds[bernstein->axes.items[i].variable];
        EACH (axis, work->axes)
            if (axis->variable == bernstein->axes.items[i].variable)
                sides[i] = interval_meet(sides[i], discretization_span(axis->discretization, axis->run));
        if (sides[i].lower > sides[i].upper)
            return true;
    }
    if (!builder_reserve(builder, (double)bernstein->size, work->name, work->error))
        return false;
    const struct face_terms *terms = source == NONE ? NULL : block_terms(work->block, source);
    bernstein_fill(bernstein, terms ? &terms->polynomial : &(struct polynomial){0});
    bernstein->coefficients[0] = source == NONE ? 0 : block_values(work->block, source)[0];
    bernstein_to_controls(bernstein, sides, bernstein->coefficients);
    bool direct = builder->method->formulation == RELAX_VERTEX;
    for (size_t index = 0; index < bernstein->size; index++) {
        struct symbol weight = builder_add_weight(builder, work->name, 'w', ++work->weights);
        add_nonzero(&work->value, bernstein->coefficients[index], weight);
        for (size_t i = 0; i < bernstein->axes.count; i++)
            add_nonzero(&work->means[i], bernstein_abscissa(bernstein, sides, index, i), weight);
        if (direct)
            add_to_axes(work, weight);
        else
            builder_add_term(builder, -1, weight);
    }
    work->boxes++;
    if (!direct) {
        struct symbol indicator = builder_add_weight(builder, work->name, 'y', work->boxes);
        add_to_axes(work, indicator);
        builder_add_term(builder, 1, indicator);
        builder_end_equal(builder, 0);
    }
    return true;
}

/* Cuts a leaf along the axes from `first` on. */
static bool add_boxes(struct leaf_relaxation *work, const struct face *face, size_t first)
{
    if (first == work->axes.count)
        return add_box(work, face->source);
    struct leaf_axis *axis = &work->axes.items[first];
    struct run whole = {0, axis->discretization->pieces - 1};
    struct cells cells = {&whole, 1};
    EACH_SIDE (side, work->faces, face)
        if (axis->of_cells && side->variable == axis->variable)
            cells = side_cells(work->faces, side);
    for (const struct run *run = cells.runs; run < cells.runs + cells.count; run++) {
        axis->run.first = run->first;
        for (size_t i = 0; i <= axis->stops.count && axis->run.first <= run->last; i++) {
            axis->run.last = i < axis->stops.count ? MIN(axis->stops.items[i], run->last) : run->last;
            if (axis->run.last < axis->run.first)
                continue;
            if (!add_boxes(work, face, first + 1))
                return false;
            axis->run.first = axis->run.last + 1;
        }
    }
    return true;
}

static void add_rows(struct leaf_relaxation *work)
{
    struct relax_builder *builder = work->builder;
    struct output_sum *output = &builder->model->outputs.items[work->block->targets.items[0].index];
    polynomial_add(&output->terms, 1 / output->divisor, &work->value);
    polynomial_add(&builder->row, 1, &work->total);
    builder_end_equal(builder, 1);
    for (size_t i = 0; i < work->bernstein.axes.count; i++) {
        polynomial_add(&builder->row, 1, &work->means[i]);
        builder_add_term(builder, -1,
                         (struct symbol){SYMBOL_VARIABLE, work->bernstein.axes.items[i].variable});
        builder_end_equal(builder, 0);
    }
    EACH (axis, work->axes)
        builder_add_hull_rows(builder, axis->discretization, &axis->members);
}

static bool add_decomposition(struct leaf_relaxation *work, const struct faces *faces)
{
    const struct block *block = work->block;
    work->faces = faces;
    work->name = text_format("tree%zu", ++work->count);
    work->bernstein = (struct bernstein){0};
    work->weights = work->boxes = 0;
    EACH (terms, block->terms)
        bernstein_widen(&work->bernstein, &terms->polynomial);
    bool ok = bernstein_allocate(&work->bernstein, work->builder->model, block, work->error);
    if (ok)
        list_axes(work);
    EACH (face, faces->list)
        ok = ok && add_boxes(work, face, 0);
    if (ok) {
        add_rows(work);
        notice(work->builder->context, NOTICE_DETAIL, "%s has %zu boxes", work->name, work->boxes);
    }
    for (; work->axes.count; work->axes.count--) {
        free(LAST(work->axes).stops.items);
        free(LAST(work->axes).members.items);
    }
    for (size_t i = 0; i < MOST_BERNSTEIN_AXES; i++)
        polynomial_free(&work->means[i]);
    polynomial_free(&work->value);
    polynomial_free(&work->total);
    bernstein_free(&work->bernstein);
    free(work->name);
    return ok;
}

static bool replace_block(struct leaf_relaxation *work, const struct block *block)
{
    work->block = block;
    faces_list(&work->listed, &work->grid, block, NULL);
    bool ok = block->kind == BLOCK_FACES || add_decomposition(work, &work->listed);
    for (size_t f = 0; ok && block->kind == BLOCK_FACES && f < work->listed.list.count; f++) {
        faces_around(&work->around, &work->grid, &work->listed, f);
        ok = add_decomposition(work, &work->around);
    }
    return ok;
}

bool relax_leaves(struct relax_builder *builder, struct error *error)
{
    struct model *model = builder->model;
    struct leaf_relaxation work = {builder, .cells = NEW(struct discretization, model->variables.count),
                                   .error = error};
    grid_build(&work.grid, model, GRID_VALUES);
    struct block *blocks = model->blocks.items;
    size_t count = model->blocks.count;
    memset(&model->blocks, 0, sizeof model->blocks);
    bool ok = true;
    for (size_t b = 0; b < count; b++) {
        if (ok && block_leaves(&blocks[b]) >= (builder->method->leaves ? LEAVES_LINEAR : LEAVES_CURVED)) {
            ok = replace_block(&work, &blocks[b]);
            block_free(&blocks[b]);
        } else {
            PUSH(model->blocks, blocks[b]);
        }
    }
    for (size_t v = 0; v < work.grid.count; v++)
        free(work.cells[v].incremental);
    free(work.cells);
    free(work.axes.items);
    free(blocks);
    faces_free(&work.listed);
    faces_free(&work.around);
    grid_free(&work.grid);
    return ok;
}
