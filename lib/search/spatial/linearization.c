#include "search/spatial/linearization.h"

#include "model/feasibility.h"

static bool is_constant(const struct sum_bounds *sum)
{
    return !sum->slopes.count && sum->rest.lower == sum->rest.upper;
}

/* Propagation leaves its slack around a variable that an equation fixes, such as the alias of a forest. */
static void fix_by_equation(const struct canopy *canopy, const struct row *row, struct interval *bounds)
{
    if (row->lower != row->upper || row->form.variables.count != 1)
        return;
    double rest = row->lower;
    EACH (sum, row->form.sums) {
        if (!is_constant(&canopy->sums[sum->index]))
            return;
        rest -= sum->value * canopy->sums[sum->index].rest.lower;
    }
    struct entry term = row->form.variables.items[0];
    double value = interval_clamp(bounds[term.index], rest / term.value);
    bounds[term.index] = INTERVAL_OF(canopy->ground->traits[term.index].whole ? round(value) : value);
}

static struct interval *fixed_bounds(const struct canopy *canopy, const struct region *region)
{
    struct interval *bounds = memory_copy(region->bounds, canopy->ground->count, sizeof *bounds);
    EACH (row, canopy->ground->program->rows)
        fix_by_equation(canopy, row, bounds);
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

bool linear_part_is_exact(const struct canopy *canopy, const struct region *region)
{
    const struct ground *ground = canopy->ground;
    bool exact = !canopy->open.count;
    for (size_t k = 0; k < ground->outputs; k++)
        exact =
            exact && canopy->sums[k].rest.lower == canopy->sums[k].rest.upper && !canopy->sums[k].bends.count;
    if (!exact)
        return false;
    struct interval *bounds = fixed_bounds(canopy, region);
    for (uint32_t v = 0; exact && v < ground->count; v++)
        exact = !ground->traits[v].product ||
                reduce_monomial(auxiliary_powers(ground->auxiliary, v), bounds, &(struct entry){0});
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

static void add_term(const struct linear_part *part, struct entry entry, const struct interval *bounds,
                     entry_list *terms, struct tree_share *rest)
{
    struct powers powers = auxiliary_powers(part->canopy->ground->auxiliary, entry.index);
    struct entry term = {entry.index, 1};
    bool linear =
        !part->canopy->ground->traits[entry.index].product || reduce_monomial(powers, bounds, &term);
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
static struct tree_share reduce_form(const struct linear_part *part, const struct form *form,
                                     const struct interval *bounds, const double *sizes, entry_list *terms)
{
    const struct canopy *canopy = part->canopy;
    struct tree_share rest = {0};
    EACH (entry, form->variables)
        add_term(part, *entry, bounds, terms, &rest);
    EACH (sum, form->sums) {
        const struct sum_bounds *own = &canopy->sums[sum->index];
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
static struct lp_column variable_column(const struct ground *ground, const struct region *region, uint32_t v)
{
    struct interval bounds = region->bounds[v], cells = ground_interval(ground, v, region->runs[v]);
    struct strictness strict = cell_strictness(ground->task->grid, v, region->runs[v]);
    double near = THRESHOLD_NEARNESS * (fabs(interval_clamp(bounds, 0)) + ground->units[v]);
    return (struct lp_column){bounds,
                              {strict.lower && bounds.lower - cells.lower <= near,
                               strict.upper && cells.upper - bounds.upper <= near}};
}

/* Rounding keeps the order of products, so none that the model computes lies outside this range. */
static struct lp_column product_column(const struct linear_part *part, const struct region *region,
                                       uint32_t v)
{
    struct powers powers = auxiliary_powers(part->canopy->ground->auxiliary, v);
    bool strict = false;
    EACH (power, powers)
        strict = strict || part->columns[power->variable].strict.lower ||
                 part->columns[power->variable].strict.upper;
    return (struct lp_column){powers_range(powers, region->bounds), {strict, strict}};
}

static void bound_columns(struct linear_part *part, const struct region *region)
{
    const struct ground *ground = part->canopy->ground;
    part->columns = NEW(struct lp_column, ground->count);
    for (uint32_t v = 0; v < ground->count; v++)
        if (ground->traits[v].valued)
            part->columns[v] = ground->traits[v].product ? product_column(part, region, v)
                                                         : variable_column(ground, region, v);
}

void linear_part_build(struct linear_part *part, const struct canopy *canopy, const struct region *region,
                       const double *point, bool tangents)
{
    const struct ground *ground = canopy->ground;
    const struct program *whole = ground->program;
    *part = (struct linear_part){canopy, tangents ? point : NULL, {whole->model}};
    struct interval *bounds = fixed_bounds(canopy, region);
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
    bound_columns(part, region);
    settler_init(&part->settler, &part->program, ground->task->grid, ground->task->sign,
                 ground->task->options->time_limit);
    memcpy(part->settler.trees, rests, whole->rows.count * sizeof *rests);
    part->settler.units = ground->units;
    part->settler.box = part->columns;
    free(bounds);
    free(sizes);
    free(rests);
}

void linear_part_free(struct linear_part *part)
{
    settler_free(&part->settler);
    program_free(&part->program);
    free(part->columns);
}
