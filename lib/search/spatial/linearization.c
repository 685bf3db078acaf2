#include "search/spatial/linearization.h"

#include "model/feasibility.h"

static bool is_constant(const struct sum_bounds *sum)
{
    return !sum->slopes.count && sum->rest.lower == sum->rest.upper;
}

/* Propagation leaves its slack around a variable that an equation fixes, such as the alias of a forest. */
static void fix_by_equation(const struct leaf_bounds *leaf_bounds, const struct row *row,
                            struct interval *bounds)
{
    if (row->lower != row->upper || row->form.variables.count != 1)
        return;
    double rest = row->lower;
    EACH (sum, row->form.sums) {
        if (!is_constant(&leaf_bounds->sums[sum->index]))
            return;
        rest -= sum->value * leaf_bounds->sums[sum->index].rest.lower;
    }
    struct entry term = row->form.variables.items[0];
    double value = interval_clamp(bounds[term.index], rest / term.value);
    bounds[term.index] = INTERVAL_OF(leaf_bounds->problem->traits[term.index].whole ? round(value) : value);
}

static struct interval *fixed_bounds(const struct leaf_bounds *leaf_bounds, const struct spatial_node *node)
{
    struct interval *bounds = memory_copy(node->bounds, leaf_bounds->problem->count, sizeof *bounds);
    EACH (row, leaf_bounds->problem->program->rows)
        fix_by_equation(leaf_bounds, row, bounds);
    return bounds;
}

/* Writes a monomial as a multiple of one variable, or of NONE for a constant. False if it is not linear. */
static bool reduce_monomial(struct powers powers, const struct interval *bounds, struct entry *term)
{
    *term = (struct entry){NONE, 1};
    EACH (power, powers) {
        struct interval side = bounds[power->variable];
        if (side.lower == side.upper)
            term->value *= whole_power(side.lower, power->exponent);
    }
    EACH (power, powers) {
        if (term->value == 0 || bounds[power->variable].lower == bounds[power->variable].upper)
            continue;
        if (term->index != NONE || power->exponent > 1)
            return false;
        term->index = power->variable;
    }
    return true;
}

bool linearization_is_exact(const struct leaf_bounds *leaf_bounds, const struct spatial_node *node)
{
    const struct spatial_problem *problem = leaf_bounds->problem;
    bool exact = !leaf_bounds->open.count;
    for (size_t k = 0; k < problem->outputs; k++)
        exact = exact && leaf_bounds->sums[k].rest.lower == leaf_bounds->sums[k].rest.upper &&
                !leaf_bounds->sums[k].curvature.count;
    if (!exact)
        return false;
    struct interval *bounds = fixed_bounds(leaf_bounds, node);
    for (uint32_t v = 0; exact && v < problem->count; v++)
        exact = !problem->traits[v].product ||
                reduce_monomial(auxiliary_powers(problem->auxiliary, v), bounds, &(struct entry){0});
    free(bounds);
    return exact;
}

static void add_constant(struct tree_share *rest, double value)
{
    *rest = (struct tree_share){interval_sum(rest->range, INTERVAL_OF(value)), rest->size + fabs(value)};
}

static void add_tangent(struct powers powers, double coefficient, const double *point, entry_list *terms,
                        struct tree_share *rest)
{
    double degree = 0;
    EACH (along, powers) {
        PUSH(*terms, (struct entry){along->variable, powers_slope(powers, along, coefficient, point)});
        degree += along->exponent;
    }
    add_constant(rest, (1 - degree) * coefficient * powers_value(powers, point));
}

static void add_term(const struct linearization *part, struct entry entry, const struct interval *bounds,
                     entry_list *terms, struct tree_share *rest)
{
    struct powers powers = auxiliary_powers(part->leaf_bounds->problem->auxiliary, entry.index);
    struct entry term = {entry.index, 1};
    bool linear =
        !part->leaf_bounds->problem->traits[entry.index].product || reduce_monomial(powers, bounds, &term);
    if (!linear && part->tangent_point)
        add_tangent(powers, entry.value, part->tangent_point, terms, rest);
    else if (!linear)
        PUSH(*terms, entry);
    else if (term.index == NONE)
        add_constant(rest, entry.value * term.value);
    else
        PUSH(*terms, (struct entry){term.index, entry.value * term.value});
}

/* Returns what the form comes to besides its linear terms. `sizes` is by output. */
static struct tree_share reduce_form(const struct linearization *part, const struct form *form,
                                     const struct interval *bounds, const double *sizes, entry_list *terms)
{
    const struct leaf_bounds *leaf_bounds = part->leaf_bounds;
    struct tree_share rest = {0};
    EACH (entry, form->variables)
        add_term(part, *entry, bounds, terms, &rest);
    EACH (sum, form->sums) {
        const struct sum_bounds *own = &leaf_bounds->sums[sum->index];
        double doubt = own->rest.lower < own->rest.upper ? SUM_ROUNDING * interval_magnitude(own->rest) : 0;
        rest.range = interval_add(rest.range, sum->value,
                                  (struct interval){own->rest.lower - doubt, own->rest.upper + doubt});
        rest.size += fabs(sum->value) * sizes[sum->index];
        EACH (slope, own->slopes)
            PUSH(*terms, (struct entry){slope->index, sum->value * slope->value});
    }
    entries_merge(terms);
    return rest;
}

/* An end that has moved only a little off a threshold is owed no more leniency than the threshold. */
static struct lp_column variable_column(const struct spatial_problem *problem,
                                        const struct spatial_node *node, uint32_t v)
{
    struct interval bounds = node->bounds[v], cells = problem_interval(problem, v, node->runs[v]);
    struct strictness strict = cell_strictness(problem->task->grid, v, node->runs[v]);
    double near = THRESHOLD_NEARNESS * (fabs(interval_clamp(bounds, 0)) + problem->units[v]);
    return (struct lp_column){bounds,
                              {strict.lower && bounds.lower - cells.lower <= near,
                               strict.upper && cells.upper - bounds.upper <= near}};
}

/* Rounding keeps the order of products, so none that the model computes lies outside this range. */
static struct lp_column product_column(const struct linearization *part, const struct spatial_node *node,
                                       uint32_t v)
{
    struct powers powers = auxiliary_powers(part->leaf_bounds->problem->auxiliary, v);
    bool strict = false;
    EACH (power, powers)
        strict = strict || part->columns[power->variable].strict.lower ||
                 part->columns[power->variable].strict.upper;
    return (struct lp_column){powers_range(powers, node->bounds), {strict, strict}};
}

static void bound_columns(struct linearization *part, const struct spatial_node *node)
{
    const struct spatial_problem *problem = part->leaf_bounds->problem;
    part->columns = NEW(struct lp_column, problem->count);
    for (uint32_t v = 0; v < problem->count; v++)
        if (problem->traits[v].valued)
            part->columns[v] = problem->traits[v].product ? product_column(part, node, v)
                                                          : variable_column(problem, node, v);
}

void linearization_build(struct linearization *part, const struct leaf_bounds *leaf_bounds,
                         const struct spatial_node *node, const double *point, bool tangents)
{
    const struct spatial_problem *problem = leaf_bounds->problem;
    const struct program *whole = problem->program;
    *part = (struct linearization){leaf_bounds, tangents ? point : NULL, {whole->model}};
    struct interval *bounds = fixed_bounds(leaf_bounds, node);
    double *sizes = model_block_sizes(whole->model, point);
    struct tree_share *rests = NEW(struct tree_share, whole->rows.count);
    struct form *objective = &part->program.objective;
    objective->constant =
        whole->objective.constant +
        reduce_form(part, &whole->objective, bounds, sizes, &objective->variables).range.lower;
    for (size_t i = 0; i < whole->rows.count; i++) {
        PUSH(part->program.rows, whole->rows.items[i]);
        struct form *form = &LAST(part->program.rows).form;
        *form = (struct form){0};
        rests[i] = reduce_form(part, &whole->rows.items[i].form, bounds, sizes, &form->variables);
    }
    bound_columns(part, node);
    leaf_lp_init(&part->leaf_lp, &part->program, problem->task->grid, problem->task->sign,
                 problem->task->context);
    memcpy(part->leaf_lp.trees, rests, whole->rows.count * sizeof *rests);
    part->leaf_lp.units = problem->units;
    part->leaf_lp.box = part->columns;
    free(bounds);
    free(sizes);
    free(rests);
}

void linearization_free(struct linearization *part)
{
    leaf_lp_free(&part->leaf_lp);
    program_free(&part->program);
    free(part->columns);
}
