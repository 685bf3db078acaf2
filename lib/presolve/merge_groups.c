#include "presolve/merge_groups.h"

#include "base/tuning.h"
#include "model/cells/refinement.h"
#include "model/drop_outputs.h"
#include "model/evaluate.h"
#include "model/linear/auxiliary.h"
#include "presolve/binary_products.h"
#include "presolve/groups.h"
#include "presolve/replace.h"
#include "presolve/rounding.h"

/* A partition may have this many values for each face that it is allowed. */
enum { VALUES_PER_FACE = 16 };

/* A variable that is put at an end of each face. */
struct settled_variable {
    uint32_t variable;
    double *values; /* by face */
};

/* The model is only read until all groups are done, except that it gains outputs and steps of the postsolve.
 */
struct merger {
    struct presolver *presolver;
    const struct model *model;
    struct groups groups;
    struct grid grid;
    struct refinement refinement;
    VECTOR(struct block) made;
    bool *merged;      /* by block */
    bool **taken;      /* by place, and then by term; NULL while none is */
    uint32_t *holders; /* by place: the output that gets the values of its terms, or NONE */
    double *point;     /* by variable: some value that it can have */
    double *outputs;   /* by output */
    uint32_t *slots;   /* by output: its place among the targets, or NONE */
    uint32_t *tried;   /* by variable: how often the current group has tried to settle it */

    /* Of the current group. */
    uint32_t group;
    struct block partition;
    VECTOR(struct tracked_sum) sums; /* by face, and then by target of the old blocks */
    number_list factors;             /* by face, and then by tabular term: it, without its variables */
    VECTOR(struct settled_variable) settled;
};

static struct indices group_terms(const struct merger *merger)
{
    return lists_at(&merger->groups.terms_of, merger->group);
}

static const struct tabular_term *term_at(const struct merger *merger, size_t i)
{
    return &merger->groups.terms.items[group_terms(merger).items[i]];
}

static const struct polynomial *sum_at(const struct merger *merger, uint32_t place)
{
    return place_at(merger->presolver, place).polynomial;
}

static size_t face_count(const struct merger *merger)
{
    return merger->refinement.faces.list.count;
}

static double factor_at(const struct merger *merger, size_t face, size_t i)
{
    return merger->factors.items[face * group_terms(merger).count + i];
}

static void find_targets(struct merger *merger)
{
    merger->partition = (struct block){.kind = BLOCK_PARTITION};
    EACH (b, lists_at(&merger->groups.blocks, merger->group)) {
        EACH (target, merger->model->blocks.items[*b].targets) {
            if (merger->slots[target->index] != NONE)
                continue;
            merger->slots[target->index] = (uint32_t)merger->partition.targets.count;
            PUSH(merger->partition.targets, *target);
        }
    }
}

static void add_up_blocks(struct merger *merger)
{
    size_t first = merger->sums.count;
    for (size_t k = 0; k < merger->partition.targets.count; k++)
        PUSH(merger->sums, (struct tracked_sum){0});
    EACH (b, lists_at(&merger->groups.blocks, merger->group)) {
        const struct block *block = &merger->model->blocks.items[*b];
        const double *values = block_values(block, block_locate(block, merger->point));
        EACH (target, block->targets)
            tracked_add(&merger->sums.items[first + merger->slots[target->index]], *values++);
    }
    EACH (k, lists_at(&merger->groups.outputs_of, merger->group)) {
        const struct output_sum *output = &merger->model->outputs.items[*k];
        double sum = merger->slots[*k] == NONE ? 0 : merger->sums.items[first + merger->slots[*k]].value;
        merger->outputs[*k] = link_apply(
            output->link, sum / output->divisor + polynomial_value(&output->terms, NULL, merger->outputs));
    }
}

static double term_factor(const struct merger *merger, const struct tabular_term *own)
{
    const struct polynomial *sum = sum_at(merger, own->place);
    double product = sum->terms.items[own->term].coefficient;
    EACH (factor, term_factors(sum, &sum->terms.items[own->term]))
        if (factor->symbol.kind == SYMBOL_OUTPUT)
            product *= pow(merger->outputs[factor->symbol.index], factor->power);
    return product;
}

/* False if a value is not finite. */
static bool evaluate_faces(struct merger *merger)
{
    const struct faces *faces = &merger->refinement.faces;
    bool finite = true;
    merger->sums.count = merger->factors.count = 0;
    EACH (face, faces->list) {
        EACH_SIDE (side, faces, face)
            merger->point[side->variable] =
                grid_sample(&merger->grid, side->variable, side_cells(faces, side).runs->first);
        add_up_blocks(merger);
        for (size_t i = 0; i < group_terms(merger).count; i++) {
            PUSH(merger->factors, term_factor(merger, term_at(merger, i)));
            finite = finite && isfinite(LAST(merger->factors));
        }
    }
    EACH (sum, merger->sums)
        finite = finite && isfinite(sum->size);
    return finite;
}

/* The other variable of a term that has v, which may be NONE; or v itself if the term lacks it. */
static uint32_t partner(const struct tabular_term *term, uint32_t v)
{
    return term->variables[0] == v ? term->variables[1] : term->variables[1] == v ? term->variables[0] : v;
}

static const struct settled_variable *find_settled(const struct merger *merger, uint32_t v)
{
    EACH (own, merger->settled)
        if (own->variable == v)
            return own;
    return NULL;
}

/* 1 if the objective gains as a sum grows, -1 if it loses, and 0 if that is not all there is to it. */
static double direction_of(const struct merger *merger, uint32_t place)
{
    struct place own = place_at(merger->presolver, place);
    if (own.in_row)
        return 0;
    if (own.output == NONE)
        return merger->model->maximize ? 1 : -1;
    const uint32_t *locks = presolver_uses(merger->presolver)->outputs[own.output].locks;
    return (locks[LOCK_DOWN] > 0) - (locks[LOCK_UP] > 0);
}

/* The slope of v's linear terms in a sum; NaN unless those and its tabular terms there are all its terms. */
static double linear_slope(const struct merger *merger, uint32_t v, uint32_t place)
{
    size_t terms = presolver_uses(merger->presolver)->variables[v].terms;
    for (size_t i = 0; i < group_terms(merger).count; i++)
        terms -= partner(term_at(merger, i), v) != v && term_at(merger, i)->place == place &&
                 !find_settled(merger, partner(term_at(merger, i), v));
    const struct polynomial *sum = sum_at(merger, place);
    double slope = 0;
    for (size_t t = 0; terms && t < sum->terms.count; t++) {
        if (term_variable(sum, &sum->terms.items[t]) == v) {
            slope += sum->terms.items[t].coefficient;
            terms--;
        }
    }
    return terms ? NAN : slope;
}

static struct interval slope_on_face(const struct merger *merger, uint32_t v, size_t face, double linear)
{
    struct interval slope = INTERVAL_OF(linear);
    for (size_t i = 0; i < group_terms(merger).count; i++) {
        uint32_t other = partner(term_at(merger, i), v);
        if (other != v)
            slope = interval_add(slope, factor_at(merger, face, i),
                                 other == NONE ? INTERVAL_OF(1)
                                               : variable_bounds(&merger->model->variables.items[other]));
    }
    return slope;
}

/* NaN if the slope may have either sign, or that end is infinite. */
static double better_end(const struct merger *merger, uint32_t v, size_t face, struct interval gain)
{
    const struct variable *variable = &merger->model->variables.items[v];
    uint32_t last = merger->grid.axes[v].cells - 1;
    struct run run = face_hull(&merger->refinement.faces, face, v, (struct run){0, last});
    if (gain.lower >= 0 && (run.last < last || isfinite(variable->upper)))
        return grid_greatest(&merger->grid, v, run.last);
    return gain.upper <= 0 && (run.first > 0 || isfinite(variable->lower))
               ? grid_least(&merger->grid, v, run.first)
               : NAN;
}

static void try_to_settle(struct merger *merger, uint32_t v, uint32_t place)
{
    if (v == NONE || merger->groups.owners[v] != merger->group || merger->tried[v]++)
        return;
    double direction = direction_of(merger, place),
           linear = direction != 0 ? linear_slope(merger, v, place) : NAN;
    double *values = NEW(double, face_count(merger));
    bool known = !isnan(linear);
    for (size_t face = 0; known && face < face_count(merger); face++) {
        values[face] = better_end(
            merger, v, face, interval_add(INTERVAL_OF(0), direction, slope_on_face(merger, v, face, linear)));
        known = !isnan(values[face]);
    }
    if (known)
        PUSH(merger->settled, (struct settled_variable){v, values});
    else
        free(values);
}

/* What a term becomes on each face: a factor, times at most one variable. */
struct converted_term {
    uint32_t place, term, variable;
    size_t index;                           /* among the group's tabular terms; SIZE_MAX for a linear term */
    const struct settled_variable *settled; /* one of its factors; or NULL */
};

typedef VECTOR(struct converted_term) converted_list;

static bool is_bounded(const struct merger *merger, uint32_t v)
{
    return v == NONE || isfinite(interval_width(variable_bounds(&merger->model->variables.items[v])));
}

static void convert_tabular(const struct merger *merger, size_t i, converted_list *list)
{
    const struct tabular_term *own = term_at(merger, i);
    const struct settled_variable *settled = find_settled(merger, own->variables[0]);
    settled = settled ? settled : find_settled(merger, own->variables[1]);
    if (settled)
        PUSH(*list,
             (struct converted_term){own->place, own->term, partner(own, settled->variable), i, settled});
    else if (own->variables[1] == NONE && is_bounded(merger, own->variables[0]))
        PUSH(*list, (struct converted_term){own->place, own->term, own->variables[0], i});
}

static void convert_linear(const struct merger *merger, const struct settled_variable *settled,
                           converted_list *list)
{
    size_t left = presolver_uses(merger->presolver)->variables[settled->variable].terms;
    uint32_t place = NONE;
    EACH (own, *list) {
        left -= own->settled == settled;
        place = own->settled == settled ? own->place : place;
    }
    for (uint32_t t = 0; left; t++) {
        if (term_variable(sum_at(merger, place), &sum_at(merger, place)->terms.items[t]) ==
            settled->variable) {
            PUSH(*list, (struct converted_term){place, t, NONE, SIZE_MAX, settled});
            left--;
        }
    }
}

static int compare_converted(const void *a, const void *b)
{
    const struct converted_term *x = a, *y = b;
    return x->place != y->place ? COMPARE(x->place, y->place) : COMPARE(x->term, y->term);
}

/* In the order of their places. */
static converted_list convert_terms(struct merger *merger)
{
    converted_list list = {0};
    for (size_t i = 0; i < 2 * group_terms(merger).count; i++)
        try_to_settle(merger, term_at(merger, i / 2)->variables[i % 2], term_at(merger, i / 2)->place);
    for (size_t i = 0; i < group_terms(merger).count; i++)
        convert_tabular(merger, i, &list);
    EACH (settled, merger->settled)
        convert_linear(merger, settled, &list);
    SORT(list, compare_converted);
    return list;
}

static double converted_value(const struct merger *merger, const struct converted_term *own, size_t face)
{
    uint32_t output = place_at(merger->presolver, own->place).output;
    double factor = own->index == SIZE_MAX ? sum_at(merger, own->place)->terms.items[own->term].coefficient
                                           : factor_at(merger, face, own->index);
    return factor * (own->settled ? own->settled->values[face] : 1) *
           (output == NONE ? 1 : merger->model->outputs.items[output].divisor);
}

/* Where terms cancel, a row no longer forgives their rounding, so the sum is the one on paper. */
static double paper_value(struct tracked_sum sum)
{
    return tracked_is_faithful(sum) ? sum.value : rounding_undo(sum.value, sum.size);
}

static void add_conditions(const struct merger *merger, struct block *block, size_t face)
{
    const struct faces *faces = &merger->refinement.faces;
    EACH_SIDE (side, faces, &faces->list.items[face])
        block_add_condition(block,
                            grid_condition(&merger->grid, block, side->variable, side_cells(faces, side)));
}

static struct symbol holder_of(struct merger *merger, uint32_t place)
{
    uint32_t *holder = &merger->holders[place];
    if (*holder == NONE)
        *holder = place_at(merger->presolver, place).output;
    if (*holder == NONE)
        *holder = presolver_add_output(merger->presolver, "_terms");
    return (struct symbol){SYMBOL_OUTPUT, *holder};
}

/* Where the terms end that are in the same place as the first. */
static size_t place_end(const converted_list *list, size_t first)
{
    size_t end = first;
    while (end < list->count && list->items[end].place == list->items[first].place)
        end++;
    return end;
}

static bool has_kind(const converted_list *list, size_t first, bool with_variable)
{
    for (size_t i = first, end = place_end(list, first); i < end; i++)
        if ((list->items[i].variable != NONE) == with_variable)
            return true;
    return false;
}

static void add_linear_leaves(struct merger *merger, const converted_list *list, size_t first)
{
    struct block block = {.kind = BLOCK_PARTITION};
    PUSH(block.targets, holder_of(merger, list->items[first].place));
    for (size_t face = 0, end = place_end(list, first); face < face_count(merger); face++) {
        struct face_terms terms = {.fallback = NAN};
        for (const struct converted_term *own = list->items + first; own < list->items + end; own++)
            if (own->variable != NONE && converted_value(merger, own, face) != 0)
                polynomial_add_linear(&terms.polynomial, converted_value(merger, own, face),
                                      (struct symbol){SYMBOL_VARIABLE, own->variable});
        add_conditions(merger, &block, face);
        block_add_face(&block, &(double){0});
        block_set_terms(&block, &terms);
        polynomial_free(&terms.polynomial);
    }
    block_finish(&block);
    PUSH(merger->made, block);
}

/* The targets of the old blocks come first, then the places of the terms, and then the settled variables. */
static void list_values(const struct merger *merger, const converted_list *list, size_t face,
                        number_list *values)
{
    size_t width = merger->sums.count / face_count(merger);
    values->count = 0;
    for (size_t k = 0; k < width; k++)
        PUSH(*values, paper_value(merger->sums.items[face * width + k]));
    for (size_t first = 0; first < list->count; first = place_end(list, first)) {
        struct tracked_sum sum = {0};
        for (size_t i = first, end = place_end(list, first); i < end; i++)
            tracked_add(&sum,
                        list->items[i].variable == NONE ? converted_value(merger, &list->items[i], face) : 0);
        if (has_kind(list, first, false))
            PUSH(*values, paper_value(sum));
    }
    EACH (settled, merger->settled)
        PUSH(*values, settled->values[face]);
}

static void restore_settled(struct merger *merger, const struct settled_variable *settled)
{
    struct symbol output = {SYMBOL_OUTPUT, presolver_add_output(merger->presolver, "_best")};
    struct polynomial value = {0};
    polynomial_add_linear(&value, 1, output);
    presolver_restore(merger->presolver, settled->variable, &value);
    polynomial_free(&value);
    PUSH(merger->partition.targets, output);
}

static void take_term(struct merger *merger, const struct converted_term *own)
{
    if (!merger->taken[own->place])
        merger->taken[own->place] = NEW(bool, sum_at(merger, own->place)->terms.count);
    merger->taken[own->place][own->term] = true;
}

static void make_blocks(struct merger *merger, const converted_list *list)
{
    for (size_t first = 0; first < list->count; first = place_end(list, first)) {
        if (has_kind(list, first, false))
            PUSH(merger->partition.targets, holder_of(merger, list->items[first].place));
        if (has_kind(list, first, true))
            add_linear_leaves(merger, list, first);
    }
    EACH (settled, merger->settled)
        restore_settled(merger, settled);
    number_list values = {0};
    for (size_t face = 0; face < face_count(merger); face++) {
        list_values(merger, list, face, &values);
        add_conditions(merger, &merger->partition, face);
        block_add_face(&merger->partition, values.items);
    }
    free(values.items);
    block_finish(&merger->partition);
    PUSH(merger->made, merger->partition);
    merger->partition = (struct block){0};
    EACH (own, *list)
        take_term(merger, own);
    EACH (b, lists_at(&merger->groups.blocks, merger->group))
        merger->merged[*b] = true;
}

/* The most faces that are worth having for the sake of the hull alone. */
static size_t useful_faces(const struct merger *merger)
{
    struct indices blocks = lists_at(&merger->groups.blocks, merger->group);
    size_t leaves = 0;
    EACH (b, blocks)
        leaves += merger->model->blocks.items[*b].face_count;
    return blocks.count > 1 && merger->presolver->options.for_filter
               ? (size_t)(merger->presolver->context->tuning->presolve_group_growth * (double)leaves)
               : 0;
}

static size_t allowed_faces(const struct merger *merger)
{
    size_t most = merger->presolver->context->tuning->presolve_group_faces;
    size_t width = merger->partition.targets.count + group_terms(merger).count;
    most = MIN(most, VALUES_PER_FACE * most / MAX(width, 1));
    return group_terms(merger).count ? most : MIN(most, useful_faces(merger));
}

static void clear_group(struct merger *merger)
{
    EACH (b, lists_at(&merger->groups.blocks, merger->group))
        EACH (target, merger->model->blocks.items[*b].targets)
            merger->slots[target->index] = NONE;
    for (size_t i = 0; i < 2 * group_terms(merger).count; i++)
        if (term_at(merger, i / 2)->variables[i % 2] != NONE)
            merger->tried[term_at(merger, i / 2)->variables[i % 2]] = 0;
    EACH (settled, merger->settled)
        free(settled->values);
    merger->settled.count = 0;
    block_free(&merger->partition);
}

static bool merge_group(struct merger *merger, uint32_t group)
{
    struct indices blocks = lists_at(&merger->groups.blocks, merger->group = group);
    find_targets(merger);
    size_t most = allowed_faces(merger);
    bool fits =
        blocks.count && most && refinement_find(&merger->refinement, blocks, most) && evaluate_faces(merger);
    converted_list list = fits ? convert_terms(merger) : (converted_list){0};
    bool merges = fits && (list.count || face_count(merger) <= useful_faces(merger));
    if (merges)
        make_blocks(merger, &list);
    free(list.items);
    clear_group(merger);
    return merges;
}

static void rewrite_sum(struct merger *merger, uint32_t index)
{
    struct place place = place_at(merger->presolver, index);
    struct polynomial rest = {place.polynomial->constant};
    for (size_t t = 0; t < place.polynomial->terms.count; t++)
        if (!merger->taken[index][t])
            polynomial_copy_term(&rest, 1, place.polynomial, &place.polynomial->terms.items[t]);
    if (place.output == NONE)
        polynomial_add_linear(&rest, 1, holder_of(merger, index));
    polynomial_free(place.polynomial);
    *place.polynomial = rest;
}

static void rewrite_model(struct merger *merger, size_t places)
{
    struct model *model = presolver_edit(merger->presolver);
    for (uint32_t i = 0; i < places; i++)
        if (merger->taken[i])
            rewrite_sum(merger, i);
    for (size_t b = 0; b < model->blocks.count; b++)
        if (merger->merged[b])
            block_free(&model->blocks.items[b]);
    EACH (block, merger->made) {
        block_join_conditions(block);
        PUSH(model->blocks, *block);
    }
    model_drop_empty_blocks(model);
}

static void merger_open(struct merger *merger, struct presolver *presolver)
{
    const struct model *model = presolver->model;
    size_t variables = model->variables.count, outputs = model->outputs.count;
    *merger = (struct merger){presolver,
                              model,
                              groups_find(presolver),
                              .merged = NEW(bool, model->blocks.count),
                              .taken = NEW(bool *, place_count(model)),
                              .holders = indices_none(place_count(model)),
                              .point = NEW(double, variables),
                              .outputs = NEW(double, outputs),
                              .slots = indices_none(outputs),
                              .tried = NEW(uint32_t, variables)};
    grid_build(&merger->grid, model, presolver->options.allow_missing ? GRID_MISSING : GRID_VALUES);
    refinement_open(&merger->refinement, &merger->grid);
    for (uint32_t v = 0; v < variables; v++)
        merger->point[v] = grid_sample(&merger->grid, v, 0);
}

static void merger_close(struct merger *merger, size_t places)
{
    for (size_t i = 0; i < places; i++)
        free(merger->taken[i]);
    refinement_close(&merger->refinement);
    grid_free(&merger->grid);
    groups_free(&merger->groups);
    void *arrays[] = {merger->made.items, merger->merged,        merger->taken,        merger->holders,
                      merger->point,      merger->outputs,       merger->slots,        merger->tried,
                      merger->sums.items, merger->factors.items, merger->settled.items};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
}

static bool is_wanted(const struct presolver *presolver)
{
    return !presolver->options.several_points && presolver->model->blocks.count &&
           (presolver->options.for_filter ||
            (presolver->options.linearize &&
             (model_has_products(presolver->model) || model_has_inner_links(presolver->model))));
}

size_t presolve_merge_groups(struct presolver *presolver)
{
    if (!is_wanted(presolver))
        return 0;
    struct merger merger;
    size_t places = place_count(presolver->model), count = 0;
    merger_open(&merger, presolver);
    for (uint32_t group = 0; group < merger.groups.count; group++)
        count += merge_group(&merger, group);
    if (count)
        rewrite_model(&merger, places);
    merger_close(&merger, places);
    return count;
}
