#include "search/spatial/relaxation.h"

#include "base/compensated_sum.h"

void relaxation_init(struct relaxation *relaxation, const struct leaf_bounds *leaf_bounds)
{
    *relaxation = (struct relaxation){0};
    scaling_init(&relaxation->scaling, leaf_bounds);
    size_t slots = relaxation->scaling.slot_count, rows = leaf_bounds->problem->program->rows.count;
    relaxation->rows = NEW(struct scaled_form, rows);
    relaxation->duals = NEW(double, rows);
    relaxation->held = NEW(uint64_t, slots);
    relaxation->columns = NEW(uint32_t, slots);
    relaxation->values = NEW(double, slots);
    relaxation->reduced = NEW(double, slots);
}

void relaxation_free(struct relaxation *relaxation)
{
    for (size_t i = 0; i < relaxation->scaling.leaf_bounds->problem->program->rows.count; i++)
        free(relaxation->rows[i].entries.items);
    void *blocks[] = {relaxation->costs.entries.items,
                      relaxation->rows,
                      relaxation->loaded.items,
                      relaxation->cuts.items,
                      relaxation->held,
                      relaxation->columns,
                      relaxation->slots.items,
                      relaxation->maximal.items,
                      relaxation->draft.items,
                      relaxation->basis_statuses.items,
                      relaxation->values,
                      relaxation->reduced,
                      relaxation->duals};
    for (size_t i = 0; i < COUNT_OF(blocks); i++)
        free(blocks[i]);
    scaling_free(&relaxation->scaling);
}

static const struct spatial_problem *problem_of(const struct relaxation *relaxation)
{
    return relaxation->scaling.leaf_bounds->problem;
}

static struct interval column_bounds(const struct relaxation *relaxation, size_t column)
{
    return relaxation->scaling.coordinates[relaxation->slots.items[column]].bounds;
}

/* Until they are numbered, `columns` tells why a slot needs one. */
enum { IN_FORM = 1, AS_DIVISOR };

static void write_form(struct relaxation *relaxation, const struct form *form, double sign,
                       struct scaled_form *scaled)
{
    scaling_write(&relaxation->scaling, form, sign, scaled);
    EACH (entry, scaled->entries)
        relaxation->columns[entry->index] = IN_FORM;
    relaxation->work += form->variables.count;
}

static void write_forms(struct relaxation *relaxation, const struct spatial_node *node)
{
    const struct spatial_problem *problem = problem_of(relaxation);
    scaling_place(&relaxation->scaling, node);
    memset(relaxation->columns, 0, relaxation->scaling.slot_count * sizeof *relaxation->columns);
    write_form(relaxation, &problem->program->objective, -problem->task->sign, &relaxation->costs);
    relaxation->loaded.count = 0;
    for (uint32_t i = 0; i < problem->program->rows.count; i++) {
        relaxation->duals[i] = 0;
        if (node->row_basis_statuses[i] == BASIS_ABSENT)
            continue;
        write_form(relaxation, &problem->program->rows.items[i].form, 1, &relaxation->rows[i]);
        PUSH(relaxation->loaded, i);
    }
}

/* A monomial comes after its divisors. */
static void number_columns(struct relaxation *relaxation)
{
    relaxation->slots.count = relaxation->maximal.count = 0;
    for (uint32_t slot = (uint32_t)relaxation->scaling.slot_count - 1; slot > 0; slot--) {
        if (relaxation->columns[slot] == IN_FORM && scaling_is_product(&relaxation->scaling, slot)) {
            PUSH(relaxation->maximal, slot);
            EACH (divisor, monomials_divisors(relaxation->scaling.monomials, slot))
                relaxation->columns[*divisor] = AS_DIVISOR;
        }
        bool needed = relaxation->columns[slot];
        relaxation->columns[slot] = needed ? (uint32_t)relaxation->slots.count : NONE;
        relaxation->held[slot] = 0;
        if (needed)
            PUSH(relaxation->slots, slot);
    }
    relaxation->columns[0] = NONE;
}

static void make_lp(struct relaxation *relaxation)
{
    relaxation->lp = lp_new(relaxation->slots.count);
    lp_set_units(relaxation->lp, NULL);
    for (size_t j = 0; j < relaxation->slots.count; j++)
        lp_column(relaxation->lp, j)->bounds = column_bounds(relaxation, j);
    EACH (entry, relaxation->costs.entries)
        lp_column(relaxation->lp, relaxation->columns[entry->index])->cost = entry->value;
}

static void send_draft(struct relaxation *relaxation, struct interval limits)
{
    if (!relaxation->lp)
        make_lp(relaxation);
    lp_add_row(relaxation->lp, relaxation->draft.items, relaxation->draft.count, limits);
    relaxation->draft.count = 0;
}

/* Sends the rows that the box does not already meet. False if it cannot meet one. */
static bool send_rows(struct relaxation *relaxation, const struct spatial_node *node)
{
    size_t kept = 0;
    EACH (number, relaxation->loaded) {
        struct interval outer = row_outer_limits(&problem_of(relaxation)->program->rows.items[*number]);
        const struct scaled_form *scaled = &relaxation->rows[*number];
        struct interval limits = {(outer.lower - scaled->constant.upper - scaled->rounding) / scaled->scale,
                                  (outer.upper - scaled->constant.lower + scaled->rounding) / scaled->scale},
                        range = {0, 0};
        relaxation->draft.count = 0;
        EACH (entry, scaled->entries) {
            PUSH(relaxation->draft, (struct entry){relaxation->columns[entry->index], entry->value});
            range = interval_add(range, entry->value, relaxation->scaling.coordinates[entry->index].bounds);
        }
        if (range.lower - SUM_ROUNDING * fabs(range.lower) > limits.upper ||
            range.upper + SUM_ROUNDING * fabs(range.upper) < limits.lower)
            return false;
        if (range.lower >= limits.lower && range.upper <= limits.upper)
            continue;
        send_draft(relaxation, limits);
        PUSH(relaxation->basis_statuses, node->row_basis_statuses[*number]);
        relaxation->loaded.items[kept++] = *number;
    }
    relaxation->loaded.count = kept;
    return true;
}

static void send_cut(struct relaxation *relaxation, const struct spatial_node *node, const struct cut *cut)
{
    struct indices divisors = monomials_divisors(relaxation->scaling.monomials, cut->monomial);
    double coefficients[MOST_DIVISORS];
    cut_coefficients(relaxation->scaling.monomials, cut, node->bounds, coefficients);
    relaxation->draft.count = 0;
    for (size_t i = 1; i < divisors.count; i++)
        if (coefficients[i] != 0)
            PUSH(relaxation->draft, (struct entry){relaxation->columns[divisors.items[i]], coefficients[i]});
    /* Only a tangent's coefficients are rounded. */
    double size = 0;
    for (size_t i = 0; cut->variable != NONE && i < divisors.count; i++)
        size += fabs(coefficients[i]);
    send_draft(relaxation, (struct interval){-coefficients[0] - DATA_ROUNDING * size, INFINITY});
}

/*
 * Of the cuts from `first` on, sends and keeps those that the LP does not have. Returns whether there are
 * any.
 */
static bool send_cuts(struct relaxation *relaxation, const struct spatial_node *node, size_t first)
{
    size_t kept = first;
    for (size_t i = first; i < relaxation->cuts.count; i++) {
        struct cut cut = relaxation->cuts.items[i];
        uint64_t bit = cut.variable == NONE ? UINT64_C(1) << cut.index : 0;
        if (relaxation->held[cut.monomial] & bit)
            continue;
        relaxation->held[cut.monomial] |= bit;
        send_cut(relaxation, node, &cut);
        relaxation->cuts.items[kept++] = cut;
    }
    relaxation->cuts.count = kept;
    return kept > first;
}

static bool load(struct relaxation *relaxation, const struct spatial_node *node)
{
    write_forms(relaxation, node);
    number_columns(relaxation);
    relaxation->basis_statuses.count = relaxation->cuts.count = 0;
    EACH (slot, relaxation->slots)
        PUSH(relaxation->basis_statuses,
             node->column_basis_statuses[*slot] ? node->column_basis_statuses[*slot] : BASIS_LOWER);
    if (!send_rows(relaxation, node))
        return false;
    EACH (inherited, node->cuts) {
        struct cut cut = *inherited;
        if (cut_restrict(relaxation->scaling.monomials, &cut, node->bounds) &&
            relaxation->columns[cut.monomial] != NONE)
            PUSH(relaxation->cuts, cut);
    }
    send_cuts(relaxation, node, 0);
    for (size_t i = 0; i < relaxation->cuts.count; i++)
        PUSH(relaxation->basis_statuses, BASIS_LOWER);
    if (relaxation->lp)
        lp_set_basis(relaxation->lp, relaxation->basis_statuses.items);
    return true;
}

static void save_basis(struct relaxation *relaxation, struct spatial_node *node)
{
    const uint8_t *basis_status = lp_basis(relaxation->lp);
    EACH (slot, relaxation->slots)
        node->column_basis_statuses[*slot] = *basis_status++;
    EACH (number, relaxation->loaded)
        node->row_basis_statuses[*number] = *basis_status++;
    node->cuts.count = 0;
    EACH (cut, relaxation->cuts)
        if (*basis_status++ != BASIS_BASIC)
            PUSH(node->cuts, *cut);
}

/* The score at a cost of the LP, rounded up. */
static double score_at(const struct relaxation *relaxation, double cost)
{
    const struct scaled_form *costs = &relaxation->costs;
    double varying = costs->scale * cost;
    return costs->rounding - costs->constant.lower - varying * (1 - copysign(DATA_ROUNDING, varying));
}

/* Without rows each column goes to its better end. */
static void solve_by_signs(struct relaxation *relaxation)
{
    struct compensated cost = {0};
    for (size_t j = 0; j < relaxation->slots.count; j++)
        relaxation->values[j] = relaxation->reduced[j] = 0;
    EACH (entry, relaxation->costs.entries) {
        uint32_t j = relaxation->columns[entry->index];
        double end =
            entry->value > 0 ? column_bounds(relaxation, j).lower : column_bounds(relaxation, j).upper;
        relaxation->values[j] = isfinite(end) ? end : 0;
        relaxation->reduced[j] = entry->value;
        compensated_add_product(&cost, entry->value, end);
    }
    relaxation->status = isfinite(cost.high) ? LP_OPTIMAL : LP_UNBOUNDED;
    relaxation->bound = relaxation->dual_bound = score_at(relaxation, compensated_value(cost));
}

static void solve_by_simplex(struct relaxation *relaxation)
{
    struct lp *lp = relaxation->lp;
    relaxation->status = lp_solve(lp, LP_BOUND, problem_of(relaxation)->task->context);
    relaxation->bound = score_at(relaxation, lp_bound(lp));
    relaxation->dual_bound = score_at(relaxation, lp_dual_objective(lp));
    if (relaxation->status == LP_INFEASIBLE)
        return;
    memcpy(relaxation->values, lp_solution(lp), relaxation->slots.count * sizeof(double));
    memcpy(relaxation->reduced, lp_reduced_costs(lp), relaxation->slots.count * sizeof(double));
    for (size_t i = 0; i < relaxation->loaded.count; i++)
        relaxation->duals[relaxation->loaded.items[i]] = lp_duals(lp)[i] * relaxation->costs.scale;
}

static bool separate(struct relaxation *relaxation, const struct spatial_node *node, bool tangents)
{
    size_t first = relaxation->cuts.count;
    EACH (monomial, relaxation->maximal) {
        struct indices divisors = monomials_divisors(relaxation->scaling.monomials, *monomial);
        double values[MOST_DIVISORS];
        values[0] = 1;
        for (size_t i = 1; i < divisors.count; i++)
            values[i] = relaxation->values[relaxation->columns[divisors.items[i]]];
        cuts_separate(relaxation->scaling.monomials, *monomial, values, node->bounds, tangents,
                      &relaxation->cuts);
    }
    return send_cuts(relaxation, node, first);
}

/* Tangents never run out, so they stop once a round closes little of the gap. */
void relaxation_solve(struct relaxation *relaxation, struct spatial_node *node, double cutoff)
{
    relaxation->status = load(relaxation, node) ? LP_OPTIMAL : LP_INFEASIBLE;
    relaxation->bound = relaxation->status == LP_OPTIMAL ? INFINITY : -INFINITY;
    const struct tuning *tuning = problem_of(relaxation)->tuning;
    for (size_t round = 1; relaxation->status != LP_INFEASIBLE; round++) {
        double before = relaxation->bound;
        (relaxation->lp ? solve_by_simplex : solve_by_signs)(relaxation);
        double gap = fmin(relaxation->bound - cutoff, relaxation->costs.scale);
        relaxation->work += relaxation->lp ? 500 + 4 * relaxation->cuts.count : relaxation->slots.count;
        if (relaxation->bound <= cutoff || relaxation->status == LP_UNKNOWN || round == tuning->rlt_rounds ||
            !separate(relaxation, node, !(before - relaxation->bound < tuning->rlt_progress * gap)))
            break;
    }
    if (relaxation->lp && relaxation->bound > cutoff)
        save_basis(relaxation, node);
    if (relaxation->lp)
        relaxation->work += lp_iterations(relaxation->lp) * (10 + relaxation->cuts.count);
    lp_free(relaxation->lp);
    relaxation->lp = NULL;
}

double relaxation_slot_value(const struct relaxation *relaxation, uint32_t slot)
{
    struct interval bounds = relaxation->scaling.coordinates[slot].bounds;
    uint32_t column = relaxation->columns[slot];
    return column != NONE                ? relaxation->values[column]
           : interval_width(bounds) == 1 ? interval_middle(bounds)
                                         : 0;
}

double relaxation_value(const struct relaxation *relaxation, uint32_t variable)
{
    uint32_t slot = scaling_variable_slot(&relaxation->scaling, variable);
    const struct coordinate *own = &relaxation->scaling.coordinates[slot];
    return own->origin + own->width * relaxation_slot_value(relaxation, slot);
}

double relaxation_gain(const struct relaxation *relaxation, uint32_t slot)
{
    uint32_t column = relaxation->columns[slot];
    if (column == NONE)
        return 0;
    return -relaxation->reduced[column] * relaxation->costs.scale /
           relaxation->scaling.coordinates[slot].width;
}
