#include "relax/relax_leaves.h"

#include "base/context.h"
#include "model/cells/faces.h"
#include "model/linear/bernstein.h"

/* A variable is cut in two ways: into cells by the model's thresholds, and into pieces by its breakpoints. */
struct rail {
    uint32_t variable;
    const struct ladder *ladder;
    bool of_cells;
    index_list stops; /* boxes end after these, besides where their leaves do */
    struct run run;   /* of the current box */
    member_list members;
};

struct planting {
    struct loom *loom;
    struct grid grid;
    struct ladder *cells; /* by variable */
    struct faces listed, around;
    size_t count; /* of the decompositions so far */
    struct error *error;

    /* Of the current block. */
    const struct block *block;
    const struct faces *faces;
    char *name;
    struct bernstein bernstein;
    VECTOR(struct rail) rails;
    struct polynomial means[MOST_BERNSTEIN_AXES], value, total;
    size_t boxes, weights;
};

/* An output that is 1 on the loose face where a variable is in one of its cells up to `last`. */
static struct symbol add_step(struct planting *planting, uint32_t v, uint32_t last)
{
    struct model *model = planting->loom->model;
    struct symbol step = {SYMBOL_OUTPUT, (uint32_t)model->outputs.count};
    char *stem = text_format("%s.cells%u", model->variables.items[v].name, last + 1),
         *name = model_unused_name(model, stem);
    model_add_output(model, name);
    struct block face = {.kind = BLOCK_FACES};
    PUSH(face.targets, step);
    block_add_condition(&face,
                        grid_condition(&planting->grid, &face, v, (struct cells){&(struct run){0, last}, 1}));
    block_add_face(&face, &(double){1});
    PUSH(model->blocks, face);
    free(stem);
    free(name);
    return step;
}

static const struct ladder *cell_ladder(struct planting *planting, uint32_t v)
{
    struct ladder *ladder = &planting->cells[v];
    const struct axis *axis = &planting->grid.axes[v];
    if (ladder->steps)
        return ladder;
    *ladder = (struct ladder){axis->cells, &axis->cuts, planting->loom->breaks->bounds[v],
                              NEW(struct symbol, axis->cells)};
    planting->loom->model->variables.items[v].missing = false;
    for (uint32_t cell = 0; cell + 1 < axis->cells; cell++)
        ladder->steps[cell] = add_step(planting, v, cell);
    return ladder;
}

static void lay_rails(struct planting *planting)
{
    index_list tested = {0};
    EACH (side, planting->faces->sides)
        PUSH(tested, side->variable);
    indices_sort(&tested);
    EACH (v, tested) {
        struct rail rail = {*v, cell_ladder(planting, *v), true};
        EACH (side, planting->faces->sides)
            if (planting->loom->method->regular && side->variable == *v)
                PUSH(rail.stops, cells_hull(side_cells(planting->faces, side)).last);
        indices_sort(&rail.stops);
        PUSH(planting->rails, rail);
    }
    free(tested.items);
    for (size_t i = 0; block_leaves(planting->block) == LEAVES_CURVED && i < planting->bernstein.axes.count;
         i++) {
        uint32_t v = planting->bernstein.axes.items[i].variable;
        struct rail rail = {v, loom_ladder(planting->loom, v)};
        for (uint32_t piece = 0; piece < rail.ladder->pieces; piece++)
            PUSH(rail.stops, piece);
        PUSH(planting->rails, rail);
    }
}

static void enlist(struct planting *planting, struct symbol weight)
{
    EACH (rail, planting->rails)
        PUSH(rail->members, (struct loom_member){rail->run, weight});
    polynomial_add_linear(&planting->total, 1, weight);
}

static void add_nonzero(struct polynomial *sum, double coefficient, struct symbol weight)
{
    if (coefficient != 0)
        polynomial_add_linear(sum, coefficient, weight);
}

static bool add_box(struct planting *planting, uint32_t source)
{
    struct loom *loom = planting->loom;
    const struct bernstein *bernstein = &planting->bernstein;
    struct interval sides[MOST_BERNSTEIN_AXES];
    for (size_t i = 0; i < bernstein->axes.count; i++) {
        sides[i] = loom->breaks->bounds[bernstein->axes.items[i].variable];
        EACH (rail, planting->rails)
            if (rail->variable == bernstein->axes.items[i].variable)
                sides[i] = interval_meet(sides[i], ladder_span(rail->ladder, rail->run));
        if (sides[i].lower > sides[i].upper)
            return true;
    }
    if (!loom_reserve(loom, (double)bernstein->size, planting->name, planting->error))
        return false;
    const struct face_terms *terms = source == NONE ? NULL : block_terms(planting->block, source);
    bernstein_fill(bernstein, terms ? &terms->polynomial : &(struct polynomial){0});
    bernstein->coefficients[0] = source == NONE ? 0 : block_values(planting->block, source)[0];
    bernstein_to_controls(bernstein, sides, bernstein->coefficients);
    bool direct = loom->method->formulation == RELAX_VERTEX;
    for (size_t index = 0; index < bernstein->size; index++) {
        struct symbol weight = loom_add_weight(loom, planting->name, 'w', ++planting->weights);
        add_nonzero(&planting->value, bernstein->coefficients[index], weight);
        for (size_t i = 0; i < bernstein->axes.count; i++)
            add_nonzero(&planting->means[i], bernstein_place(bernstein, sides, index, i), weight);
        if (direct)
            enlist(planting, weight);
        else
            loom_term(loom, -1, weight);
    }
    planting->boxes++;
    if (!direct) {
        struct symbol indicator = loom_add_weight(loom, planting->name, 'y', planting->boxes);
        enlist(planting, indicator);
        loom_term(loom, 1, indicator);
        loom_end_equal(loom, 0);
    }
    return true;
}

/* Cuts a leaf along the rails from `first` on. */
static bool add_boxes(struct planting *planting, const struct face *face, size_t first)
{
    if (first == planting->rails.count)
        return add_box(planting, face->source);
    struct rail *rail = &planting->rails.items[first];
    struct run whole = {0, rail->ladder->pieces - 1};
    struct cells cells = {&whole, 1};
    EACH_SIDE (side, planting->faces, face)
        if (rail->of_cells && side->variable == rail->variable)
            cells = side_cells(planting->faces, side);
    for (const struct run *run = cells.runs; run < cells.runs + cells.count; run++) {
        rail->run.first = run->first;
        for (size_t i = 0; i <= rail->stops.count && rail->run.first <= run->last; i++) {
            rail->run.last = i < rail->stops.count ? MIN(rail->stops.items[i], run->last) : run->last;
            if (rail->run.last < rail->run.first)
                continue;
            if (!add_boxes(planting, face, first + 1))
                return false;
            rail->run.first = rail->run.last + 1;
        }
    }
    return true;
}

static void add_rows(struct planting *planting)
{
    struct loom *loom = planting->loom;
    struct output_sum *output = &loom->model->outputs.items[planting->block->targets.items[0].index];
    polynomial_add(&output->terms, 1 / output->divisor, &planting->value);
    polynomial_add(&loom->row, 1, &planting->total);
    loom_end_equal(loom, 1);
    for (size_t i = 0; i < planting->bernstein.axes.count; i++) {
        polynomial_add(&loom->row, 1, &planting->means[i]);
        loom_term(loom, -1, (struct symbol){SYMBOL_VARIABLE, planting->bernstein.axes.items[i].variable});
        loom_end_equal(loom, 0);
    }
    EACH (rail, planting->rails)
        loom_tie(loom, rail->ladder, &rail->members);
}

static bool add_decomposition(struct planting *planting, const struct faces *faces)
{
    const struct block *block = planting->block;
    planting->faces = faces;
    planting->name = text_format("tree%zu", ++planting->count);
    planting->bernstein = (struct bernstein){0};
    planting->weights = planting->boxes = 0;
    EACH (terms, block->terms)
        bernstein_widen(&planting->bernstein, &terms->polynomial);
    bool ok = bernstein_allocate(&planting->bernstein, planting->loom->model, block, planting->error);
    if (ok)
        lay_rails(planting);
    EACH (face, faces->list)
        ok = ok && add_boxes(planting, face, 0);
    if (ok) {
        add_rows(planting);
        notice(&process_context, NOTICE_DETAIL, "%s has %zu boxes", planting->name, planting->boxes);
    }
    for (; planting->rails.count; planting->rails.count--) {
        free(LAST(planting->rails).stops.items);
        free(LAST(planting->rails).members.items);
    }
    for (size_t i = 0; i < MOST_BERNSTEIN_AXES; i++)
        polynomial_free(&planting->means[i]);
    polynomial_free(&planting->value);
    polynomial_free(&planting->total);
    bernstein_free(&planting->bernstein);
    free(planting->name);
    return ok;
}

static bool replace_block(struct planting *planting, const struct block *block)
{
    planting->block = block;
    faces_list(&planting->listed, &planting->grid, block, NULL);
    bool ok = block->kind == BLOCK_FACES || add_decomposition(planting, &planting->listed);
    for (size_t f = 0; ok && block->kind == BLOCK_FACES && f < planting->listed.list.count; f++) {
        faces_around(&planting->around, &planting->grid, &planting->listed, f);
        ok = add_decomposition(planting, &planting->around);
    }
    return ok;
}

bool corners_replace_blocks(struct loom *loom, struct error *error)
{
    struct model *model = loom->model;
    struct planting planting = {loom, .cells = NEW(struct ladder, model->variables.count), .error = error};
    grid_build(&planting.grid, model, GRID_VALUES);
    struct block *blocks = model->blocks.items;
    size_t count = model->blocks.count;
    memset(&model->blocks, 0, sizeof model->blocks);
    bool ok = true;
    for (size_t b = 0; b < count; b++) {
        if (ok && block_leaves(&blocks[b]) >= (loom->method->leaves ? LEAVES_LINEAR : LEAVES_CURVED)) {
            ok = replace_block(&planting, &blocks[b]);
            block_free(&blocks[b]);
        } else {
            PUSH(model->blocks, blocks[b]);
        }
    }
    for (size_t v = 0; v < planting.grid.count; v++)
        free(planting.cells[v].steps);
    free(planting.cells);
    free(planting.rails.items);
    free(blocks);
    faces_free(&planting.listed);
    faces_free(&planting.around);
    grid_free(&planting.grid);
    return ok;
}
