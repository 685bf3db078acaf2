#include "relax/corners.h"

#include "base/notice.h"
#include "model/faces.h"
#include "model/patch.h"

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
    struct faces faces;
    struct error *error;

    /* Of the current block. */
    const struct block *block;
    char *name;
    struct patch patch;
    VECTOR(struct rail) rails;
    struct polynomial means[MOST_PATCH_AXES], value, total;
    size_t boxes, weights;
};

/* The steps are outputs, each 1 on the face "at most this threshold". */
static const struct ladder *cell_ladder(struct planting *planting, uint32_t v)
{
    struct ladder *ladder = &planting->cells[v];
    struct model *model = planting->loom->model;
    if (ladder->steps)
        return ladder;
    *ladder = (struct ladder){&planting->grid.axes[v].cuts, planting->loom->breaks->bounds[v],
                              NEW(struct symbol, planting->grid.axes[v].cuts.count)};
    model->variables.items[v].missing = false;
    EACH (cut, *ladder->points) {
        char *stem = text_format("%s<=%s", model->variables.items[v].name, NUMBER(*cut)),
             *name = model_unused_name(model, stem);
        struct symbol step = ladder->steps[cut - ladder->points->items] =
            (struct symbol){SYMBOL_OUTPUT, (uint32_t)model->outputs.count};
        model_add_output(model, name);
        struct block face = {.kind = BLOCK_FACES};
        PUSH(face.targets, step);
        block_add_condition(&face, block_make_condition(&face, v, &(struct span){-INFINITY, *cut}, 1, false));
        block_add_face(&face, &(double){1});
        PUSH(model->blocks, face);
        free(stem);
        free(name);
    }
    return ladder;
}

static bool has_boxes(const struct planting *planting)
{
    EACH (side, planting->faces.sides)
        if (side->run_count > 1 ||
            planting->loom->model->variables.items[side->variable].kind == VARIABLE_CATEGORY)
            return false;
    return true;
}

static void lay_rails(struct planting *planting)
{
    index_list tested = {0};
    EACH (side, planting->faces.sides)
        PUSH(tested, side->variable);
    indices_sort(&tested);
    EACH (v, tested) {
        struct rail rail = {*v, cell_ladder(planting, *v), true};
        EACH (side, planting->faces.sides)
            if (planting->loom->method->regular && side->variable == *v)
                PUSH(rail.stops, planting->faces.runs.items[side->first_run].last);
        indices_sort(&rail.stops);
        PUSH(planting->rails, rail);
    }
    free(tested.items);
    for (size_t i = 0; block_leaves(planting->block) == LEAVES_CURVED && i < planting->patch.axes.count;
         i++) {
        uint32_t v = planting->patch.axes.items[i].variable;
        struct rail rail = {v, loom_ladder(planting->loom, v)};
        for (uint32_t piece = 0; piece < ladder_pieces(rail.ladder); piece++)
            PUSH(rail.stops, piece);
        PUSH(planting->rails, rail);
    }
}

static void enlist(struct planting *planting, struct symbol weight)
{
    EACH (rail, planting->rails)
        PUSH(rail->members, (struct member){rail->run, weight});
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
    const struct patch *patch = &planting->patch;
    struct interval sides[MOST_PATCH_AXES];
    for (size_t i = 0; i < patch->axes.count; i++) {
        sides[i] = loom->breaks->bounds[patch->axes.items[i].variable];
        EACH (rail, planting->rails)
            if (rail->variable == patch->axes.items[i].variable)
                sides[i] = interval_meet(sides[i], ladder_span(rail->ladder, rail->run));
        if (sides[i].lower > sides[i].upper)
            return true;
    }
    if (!loom_reserve(loom, (double)patch->size, planting->name, planting->error))
        return false;
    const struct face_terms *terms = block_terms(planting->block, source);
    patch_fill(patch, terms ? &terms->polynomial : &(struct polynomial){0});
    patch->coefficients[0] = block_values(planting->block, source)[0];
    patch_to_controls(patch, sides, patch->coefficients);
    bool direct = loom->method->formulation == RELAX_VERTEX;
    for (size_t index = 0; index < patch->size; index++) {
        struct symbol weight = loom_add_weight(loom, planting->name, 'w', ++planting->weights);
        add_nonzero(&planting->value, patch->coefficients[index], weight);
        for (size_t i = 0; i < patch->axes.count; i++)
            add_nonzero(&planting->means[i], patch_place(patch, sides, index, i), weight);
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
static bool add_boxes(struct planting *planting, size_t face, size_t first)
{
    if (first == planting->rails.count)
        return add_box(planting, planting->faces.list.items[face].source);
    struct rail *rail = &planting->rails.items[first];
    struct run side = {0, ladder_pieces(rail->ladder) - 1};
    side = rail->of_cells ? face_hull(&planting->faces, face, rail->variable, side) : side;
    EACH (stop, rail->stops) {
        if (*stop < side.first || *stop >= side.last)
            continue;
        rail->run = (struct run){side.first, *stop};
        if (!add_boxes(planting, face, first + 1))
            return false;
        side.first = *stop + 1;
    }
    rail->run = side;
    return add_boxes(planting, face, first + 1);
}

static void add_rows(struct planting *planting)
{
    struct loom *loom = planting->loom;
    struct output_sum *output = &loom->model->outputs.items[planting->block->targets.items[0].index];
    polynomial_add(&output->terms, 1 / output->divisor, &planting->value);
    polynomial_add(&loom->row, 1, &planting->total);
    loom_end_equal(loom, 1);
    for (size_t i = 0; i < planting->patch.axes.count; i++) {
        polynomial_add(&loom->row, 1, &planting->means[i]);
        loom_term(loom, -1, (struct symbol){SYMBOL_VARIABLE, planting->patch.axes.items[i].variable});
        loom_end_equal(loom, 0);
    }
    EACH (rail, planting->rails)
        loom_tie(loom, rail->ladder, &rail->members);
}

static bool replace_block(struct planting *planting, size_t number)
{
    const struct block *block = planting->block;
    planting->name = text_format("tree%zu", number + 1);
    planting->patch = (struct patch){0};
    planting->weights = planting->boxes = 0;
    EACH (terms, block->terms)
        patch_widen(&planting->patch, &terms->polynomial);
    bool ok = patch_allocate(&planting->patch, planting->loom->model, block, planting->error);
    if (ok)
        lay_rails(planting);
    for (size_t face = 0; ok && face < planting->faces.list.count; face++)
        ok = add_boxes(planting, face, 0);
    if (ok) {
        add_rows(planting);
        notice(NOTICE_DETAIL, "%s has %zu boxes", planting->name, planting->boxes);
    }
    for (; planting->rails.count; planting->rails.count--) {
        free(LAST(planting->rails).stops.items);
        free(LAST(planting->rails).members.items);
    }
    for (size_t i = 0; i < MOST_PATCH_AXES; i++)
        polynomial_free(&planting->means[i]);
    polynomial_free(&planting->value);
    polynomial_free(&planting->total);
    patch_free(&planting->patch);
    free(planting->name);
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
        planting.block = &blocks[b];
        bool wanted = ok && blocks[b].kind != BLOCK_FACES &&
                      block_leaves(&blocks[b]) >= (loom->method->leaves ? LEAVES_LINEAR : LEAVES_CURVED);
        if (wanted)
            faces_list(&planting.faces, &planting.grid, &blocks[b], NULL);
        if (wanted && has_boxes(&planting)) {
            ok = replace_block(&planting, b);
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
    faces_free(&planting.faces);
    grid_free(&planting.grid);
    return ok;
}
