#include "presolve/dummies.h"

#include "model/drop_outputs.h"
#include "model/evaluate.h"
#include "presolve/prune_blocks.h"
#include "presolve/replace.h"
#include "presolve/rounding.h"

#define DUMMIES_STEM "_dummies"

/* A variable as a function of another: `inside` on a span, and `outside` elsewhere. */
struct step_function {
    uint32_t source; /* NONE for a variable that stays */
    struct span span;
    double inside, outside;
};

static struct step_function *step_functions_new(size_t count)
{
    struct step_function *functions = NEW(struct step_function, count);
    for (size_t v = 0; v < count; v++)
        functions[v].source = NONE;
    return functions;
}

/* The condition on the source that holds inside the span, outside it, on both or on neither. */
static struct condition source_condition(struct block *block, const struct model *model,
                                         const struct step_function *function, bool inside, bool outside)
{
    const struct variable *source = &model->variables.items[function->source];
    struct span all = source->kind == VARIABLE_CATEGORY ? (struct span){-1, variable_bounds(source).upper}
                                                        : (struct span){-INFINITY, INFINITY};
    struct span spans[] = {{all.low, outside ? function->span.low : all.low},
                           {function->span.low, inside ? function->span.high : function->span.low},
                           {function->span.high, outside ? all.high : function->span.high}};
    return block_make_condition(block, function->source, spans, COUNT_OF(spans), false);
}

static void add_step_block(struct model *model, uint32_t output, double coefficient,
                           const struct step_function *function)
{
    struct block block = {.kind = BLOCK_PARTITION};
    PUSH(block.targets, (struct symbol){SYMBOL_OUTPUT, output});
    for (int inside = 1; inside >= 0; inside--) {
        block_add_condition(&block, source_condition(&block, model, function, inside, !inside));
        block_add_face(&block, &(double){coefficient * (inside ? function->inside : function->outside) *
                                         model->outputs.items[output].divisor});
    }
    block_finish(&block);
    PUSH(model->blocks, block);
}

/* A constraint or the objective gets an output for its new blocks. */
static void terms_to_blocks(struct presolver *presolver, size_t index, const struct step_function *functions)
{
    struct place place = place_at(presolver, index);
    struct polynomial *polynomial = place.polynomial, rest = {polynomial->constant};
    uint32_t output = place.output;
    EACH (term, polynomial->terms) {
        uint32_t v = term_variable(polynomial, term);
        if (v == NONE || functions[v].source == NONE) {
            polynomial_copy_term(&rest, 1, polynomial, term);
            continue;
        }
        if (output == NONE) {
            output = presolver_add_output(presolver, "_terms");
            polynomial_add_linear(&rest, 1, (struct symbol){SYMBOL_OUTPUT, output});
        }
        add_step_block(presolver->copy, output, term->coefficient, &functions[v]);
    }
    polynomial_free(polynomial);
    *polynomial = rest;
}

/* The outputs go first, as the other sums add some. */
static void all_terms_to_blocks(struct presolver *presolver, const struct step_function *functions)
{
    for (size_t i = place_count(presolver_edit(presolver)); i-- > 0;)
        terms_to_blocks(presolver, i, functions);
}

/* What is known of the rows that hold a hidden variable up. */
struct floors {
    uint32_t count, source;
    double values[2]; /* the least that it can be at the source's two values */
    bool mixed;       /* they are on several variables */
};

static bool has_two_values(const struct variable *variable)
{
    return variable->kind == VARIABLE_INTEGER && interval_width(variable_bounds(variable)) == 1 &&
           rounding_is_exact(variable_least(variable));
}

/* The hidden variable that a row is an exact floor of, with its values; or NONE. */
static uint32_t read_floor(const struct model *model, const struct constraint *row, struct floors *found)
{
    const struct polynomial *body = &row->body;
    if (body->terms.count != 2 || isinf(row->lower) == isinf(row->upper) || row->strict.lower ||
        row->strict.upper)
        return NONE;
    const struct term *own = body->terms.items, *other = own + 1;
    uint32_t v = term_variable(body, own), x = found->source = term_variable(body, other);
    if (v == NONE || x == NONE || !model->variables.items[v].hidden ||
        model->variables.items[v].kind != VARIABLE_REAL || !has_two_values(&model->variables.items[x]) ||
        own->coefficient != (isinf(row->upper) ? 1 : -1))
        return NONE;
    double limit = isinf(row->upper) ? row->lower : row->upper;
    for (int i = 0; i < 2; i++)
        found->values[i] =
            own->coefficient *
            (limit - body->constant - other->coefficient * (variable_least(&model->variables.items[x]) + i));
    return rounding_is_exact(limit) && rounding_is_exact(body->constant) &&
                   rounding_is_exact(other->coefficient) && rounding_is_exact(found->values[0]) &&
                   rounding_is_exact(found->values[1])
               ? v
               : NONE;
}

/* By variable. */
static struct floors *find_floors(const struct model *model)
{
    struct floors *all = NEW(struct floors, model->variables.count);
    EACH (row, model->constraints) {
        struct floors found;
        uint32_t v = read_floor(model, row, &found);
        if (v == NONE)
            continue;
        for (int i = 0; i < 2; i++)
            all[v].values[i] =
                fmax(found.values[i], all[v].count ? all[v].values[i] : model->variables.items[v].lower);
        all[v].mixed |= all[v].count++ && all[v].source != found.source;
        all[v].source = found.source;
    }
    return all;
}

static bool is_at_its_floors(const struct variable *variable, const struct symbol_use *use,
                             const struct floors *floors)
{
    return floors->count && floors->count == use->locks[LOCK_DOWN] && !floors->mixed && !use->tested &&
           !use->curved && !use->rigid && rounding_is_exact(floors->values[0]) &&
           rounding_is_exact(floors->values[1]) &&
           fmax(floors->values[0], floors->values[1]) <= variable->upper;
}

static struct step_function restore_distance(struct presolver *presolver, uint32_t v,
                                             const struct floors *floors)
{
    double least = variable_least(&presolver->model->variables.items[floors->source]);
    double slope = floors->values[1] - floors->values[0];
    struct polynomial value = {floors->values[0] - slope * least};
    polynomial_add_linear(&value, slope, (struct symbol){SYMBOL_VARIABLE, floors->source});
    presolver_restore(presolver, v, &value);
    polynomial_free(&value);
    return (struct step_function){floors->source, {-INFINITY, least}, floors->values[0], floors->values[1]};
}

static void drop_floors(struct presolver *presolver, const struct step_function *functions)
{
    const struct model *model = presolver->model;
    bool *dropped = NEW(bool, model->constraints.count);
    for (size_t i = 0; i < model->constraints.count; i++) {
        uint32_t v = read_floor(model, &model->constraints.items[i], &(struct floors){0});
        dropped[i] = v != NONE && functions[v].source != NONE;
    }
    presolver_drop_rows(presolver, dropped);
    free(dropped);
}

size_t presolve_binary_distances(struct presolver *presolver)
{
    if (presolver->options.several_points)
        return 0;
    const struct uses *uses = presolver_uses(presolver);
    struct floors *floors = find_floors(presolver->model);
    struct step_function *functions = step_functions_new(presolver->model->variables.count);
    size_t count = 0;
    for (uint32_t v = 0; v < presolver->model->variables.count; v++) {
        if (is_at_its_floors(&presolver->model->variables.items[v], &uses->variables[v], &floors[v])) {
            functions[v] = restore_distance(presolver, v, &floors[v]);
            count++;
        }
    }
    if (count) {
        drop_floors(presolver, functions);
        all_terms_to_blocks(presolver, functions);
    }
    free(functions);
    free(floors);
    return count;
}

/* Whether a row says that at most one of its terms is 1. Sets `*optional` unless one must be. */
static bool is_choice(const struct constraint *row, bool *optional)
{
    const struct polynomial *body = &row->body;
    if (body->terms.count < 2 || row->strict.lower || row->strict.upper)
        return false;
    double unit = body->terms.items->coefficient;
    EACH (term, body->terms)
        if (term->coefficient != unit || term_variable(body, term) == NONE)
            return false;
    double least = ((unit > 0 ? row->lower : row->upper) - body->constant) / unit;
    double most = ((unit > 0 ? row->upper : row->lower) - body->constant) / unit;
    *optional = least <= 0;
    return rounding_is_exact(unit) && rounding_is_exact(body->constant) && most == 1 &&
           (least == 1 || *optional);
}

/* `seen` is by variable, and holds the last row that had it, plus 1. */
static bool has_free_dummies(struct presolver *presolver, uint32_t i, const struct step_function *functions,
                             uint32_t *seen)
{
    bool tested = false;
    EACH (factor, presolver->model->constraints.items[i].body.factors) {
        uint32_t v = factor->symbol.index;
        const struct variable *variable = &presolver->model->variables.items[v];
        const struct symbol_use *use = &presolver_uses(presolver)->variables[v];
        if (!variable_is_binary(variable) || variable_is_fixed(variable) || use->curved || use->rigid ||
            functions[v].source != NONE || seen[v] == i + 1)
            return false;
        seen[v] = i + 1;
        tested |= use->tested;
    }
    return tested;
}

static void add_category(struct presolver *presolver, uint32_t i, bool optional,
                         struct step_function *functions)
{
    struct model *model = presolver_edit(presolver);
    const struct polynomial *body = &model->constraints.items[i].body;
    uint32_t category = (uint32_t)model->variables.count;
    char *stem = text_format(DUMMIES_STEM ".%s", model_name(model, body->factors.items->symbol));
    char *name = model_unused_name(model, stem), *none = model_unused_name(model, "none");
    struct variable *variable = model_add_variable(model, name, VARIABLE_CATEGORY);
    variable->hidden = true;
    EACH (factor, body->factors) {
        uint32_t label = (uint32_t)variable->labels.count;
        variable_add_label(variable, model_name(model, factor->symbol));
        functions[factor->symbol.index] = (struct step_function){category, span_of_category(label), 1, 0};
        PUSH(model->postsolve, (struct restoration){factor->symbol.index, {0}, category, label});
    }
    if (optional)
        variable_add_label(variable, none);
    free(stem);
    free(name);
    free(none);
}

static void rewrite_conditions(struct presolver *presolver, const struct step_function *functions)
{
    struct model *model = presolver->copy;
    bool *marked = NEW(bool, model->blocks.count);
    for (size_t b = 0; b < model->blocks.count; b++) {
        struct block *block = &model->blocks.items[b];
        EACH_CONDITION (condition, block) {
            const struct step_function *function = &functions[condition->variable];
            marked[b] |= function->source != NONE;
            if (function->source != NONE)
                *condition = source_condition(block, model, function, condition_holds(block, condition, 1),
                                              condition_holds(block, condition, 0));
        }
        if (marked[b])
            block_join_conditions(block);
    }
    presolve_prune_marked(presolver, marked);
    free(marked);
}

/* A block that adds to one output, and tests only one of the new categories. */
struct table_part {
    uint32_t category, output, block;
};

static int compare_parts(const void *a, const void *b)
{
    const struct table_part *x = a, *y = b;
    return x->category != y->category ? COMPARE(x->category, y->category)
           : x->output != y->output   ? COMPARE(x->output, y->output)
                                      : COMPARE(x->block, y->block);
}

static uint32_t only_variable(const struct block *block)
{
    uint32_t only = NONE;
    EACH_CONDITION (condition, block) {
        if (only != NONE && only != condition->variable)
            return NONE;
        only = condition->variable;
    }
    return block->kind != BLOCK_FACES && block->targets.count == 1 && !block->terms.count &&
                   !block_sets_variable(block)
               ? only
               : NONE;
}

/* False if the sum at some label is not faithful. */
static bool tabulate_parts(struct block *table, const struct model *model, const struct table_part *parts,
                           size_t count, double *point)
{
    bool faithful = true;
    for (uint32_t label = 0; label < model->variables.items[parts->category].labels.count; label++) {
        struct tracked_sum sum = {0};
        point[parts->category] = label;
        for (size_t i = 0; i < count; i++) {
            const struct block *block = &model->blocks.items[parts[i].block];
            tracked_add(&sum, block->values.items[block_locate(block, point)]);
        }
        struct span span = span_of_category(label);
        block_add_condition(table, block_make_condition(table, parts->category, &span, 1, false));
        block_add_face(table, &sum.value);
        faithful = faithful && tracked_is_faithful(sum);
    }
    block_finish(table);
    return faithful;
}

static void add_up_parts(struct presolver *presolver, const struct table_part *parts, size_t count,
                         double *point)
{
    struct model *model = presolver->copy;
    const struct symbol_use *use = &presolver_uses(presolver)->outputs[parts->output];
    struct block table = block_like(&model->blocks.items[parts->block]);
    table.kind = BLOCK_PARTITION;
    if (count < 2 || use->rigid || (!tabulate_parts(&table, model, parts, count, point) && use->in_row)) {
        block_free(&table);
        return;
    }
    for (size_t i = 0; i < count; i++)
        block_free(&model->blocks.items[parts[i].block]);
    model->blocks.items[parts->block] = table;
}

static void add_up_blocks(struct presolver *presolver, size_t first_category)
{
    struct model *model = presolver->copy;
    VECTOR(struct table_part) parts = {0};
    for (uint32_t b = 0; b < model->blocks.count; b++) {
        uint32_t v = only_variable(&model->blocks.items[b]);
        if (v != NONE && v >= first_category)
            PUSH(parts, (struct table_part){v, model->blocks.items[b].targets.items->index, b});
    }
    SORT(parts, compare_parts);
    uses_free(&presolver->uses);
    presolver_uses(presolver);
    double *point = NEW(double, model->variables.count);
    for (size_t first = 0, end = 0; first < parts.count; first = end) {
        while (end < parts.count && parts.items[end].category == parts.items[first].category &&
               parts.items[end].output == parts.items[first].output)
            end++;
        add_up_parts(presolver, parts.items + first, end - first, point);
    }
    model_drop_empty_blocks(model);
    free(point);
    free(parts.items);
}

size_t presolve_dummies(struct presolver *presolver)
{
    size_t variables = presolver->model->variables.count, rows = presolver->model->constraints.count;
    struct step_function *functions = step_functions_new(variables);
    uint32_t *seen = NEW(uint32_t, variables);
    bool *dropped = NEW(bool, rows), optional = false;
    for (uint32_t i = 0; i < rows && !presolver->options.several_points; i++) {
        dropped[i] = presolver->model->variables.count < MOST_VARIABLES &&
                     is_choice(&presolver->model->constraints.items[i], &optional) &&
                     has_free_dummies(presolver, i, functions, seen);
        if (dropped[i])
            add_category(presolver, i, optional, functions);
    }
    size_t count = presolver_drop_rows(presolver, dropped);
    if (count) {
        rewrite_conditions(presolver, functions);
        all_terms_to_blocks(presolver, functions);
        add_up_blocks(presolver, variables);
    }
    free(dropped);
    free(seen);
    free(functions);
    return count;
}

double dummies_category_at(const struct model *model, uint32_t category, const double *point)
{
    const text_list *labels = &model->variables.items[category].labels;
    for (size_t k = 0; k < labels->count; k++) {
        uint32_t v = hash_string_find(&model->variable_index, labels->items[k]);
        if (v < category && point[v] == 1)
            return (double)k;
    }
    return (double)labels->count - 1;
}
