#include "search/spatial/branch.h"

/* Of a variable's size: no narrower range is divided. */
static const double LEAST_WIDTH = 1e-12;

static bool is_divisible(const struct node_solver *solver, const struct spatial_node *node, uint32_t v)
{
    struct interval side = node->bounds[v];
    double size = fmax(fmax(-side.lower, side.upper), LEAST_WIDTH * solver->problem->units[v]);
    return solver->problem->traits[v].curved && interval_width(side) > LEAST_WIDTH * size;
}

/* Charges the factors of each product with the distance between its column and its value. */
static void add_product_violations(struct node_solver *solver, const struct scaled_form *scaled,
                                   double weight)
{
    const struct relaxation *relaxation = &solver->relaxation;
    const struct scaling *scaling = &relaxation->scaling;
    EACH (entry, scaled->entries) {
        if (!scaling_is_product(scaling, entry->index))
            continue;
        struct powers powers = monomials_powers(scaling->monomials, entry->index);
        double product = 1;
        EACH (power, powers)
            product *= whole_power(
                relaxation_slot_value(relaxation, scaling_variable_slot(scaling, power->variable)),
                power->exponent);
        double error =
            weight * fabs(entry->value * (relaxation_slot_value(relaxation, entry->index) - product));
        EACH (power, powers) {
            double t = relaxation_slot_value(relaxation, scaling_variable_slot(scaling, power->variable));
            solver->violation[power->variable] += error * (0.01 + 4 * t * (1 - t));
        }
    }
}

/* Returns the violation of the open trees. */
static double add_form_violations(struct node_solver *solver, const struct form *form,
                                  const struct scaled_form *scaled, double weight)
{
    double trees = 0;
    add_product_violations(solver, scaled, weight);
    EACH (entry, form->sums) {
        const struct sum_bounds *sum = &solver->leaf_bounds.sums[entry->index];
        double factor = weight / scaled->scale * fabs(entry->value);
        EACH (share, sum->curvature)
            solver->violation[share->index] += factor * share->value;
        trees += factor * sum->open_width;
    }
    return trees;
}

/* A broken row counts as if it had some dual, where rows and costs are scaled alike; in the weights too. */
static double measure_violations(struct node_solver *solver)
{
    const struct relaxation *relaxation = &solver->relaxation;
    const struct program *program = solver->problem->program;
    memset(solver->violation, 0, solver->problem->count * sizeof *solver->violation);
    double trees =
        add_form_violations(solver, &program->objective, &relaxation->costs, relaxation->costs.scale);
    EACH (number, relaxation->loaded) {
        const struct form *form = &program->rows.items[*number].form;
        double excess = candidate_excess(&solver->candidate, *number);
        double extra =
            excess == 0 ? 0 : solver->problem->tuning->spatial_broken_dual * relaxation->costs.scale;
        double weight = fabs(relaxation->duals[*number]) + extra;
        if (weight > 0)
            trees += add_form_violations(solver, form, &relaxation->rows[*number], weight);
        EACH (sum, form->sums)
            solver->weights[sum->index] -=
                copysign(extra, excess) * sum->value / relaxation->rows[*number].scale;
    }
    return trees;
}

uint32_t node_fractional(const struct node_solver *solver, const struct spatial_node *node)
{
    uint32_t chosen = NONE;
    double most = 0;
    for (uint32_t v = 0; v < solver->problem->count; v++) {
        const struct traits *traits = &solver->problem->traits[v];
        if (!traits->whole || !traits->valued ||
            solver->relaxation.columns[scaling_variable_slot(&solver->relaxation.scaling, v)] == NONE)
            continue;
        double value = interval_clamp(node->bounds[v], relaxation_value(&solver->relaxation, v));
        double distance = fabs(value - round(value));
        double merit = solver->violation[v] + 1e-3 * distance * solver->relaxation.costs.scale;
        if (distance > fmin(SIMPLEX_TOLERANCE / 10 * fmax(1, fabs(value)), 1e-4) && merit > most)
            chosen = v, most = merit;
    }
    return chosen;
}

/* Where nothing is violated by more than tolerances, the widest range goes first. */
static uint32_t choose_curved(struct node_solver *solver, const struct spatial_node *node)
{
    uint32_t chosen = NONE;
    for (uint32_t v = 0; v < solver->problem->count; v++) {
        if (!is_divisible(solver, node, v))
            continue;
        solver->violation[v] += 1e-9 * solver->relaxation.costs.scale * interval_width(node->bounds[v]) /
                                interval_width(solver->problem->task->bounds[v]);
        chosen = chosen == NONE || solver->violation[v] > solver->violation[chosen] ? v : chosen;
    }
    return chosen;
}

static struct spatial_node *split_cells(struct node_solver *solver, struct spatial_node *node)
{
    uint32_t v = 0, cell = 0;
    if (solver->problem->program->rows.count)
        penalties_measure(&solver->penalties, node, solver->weights, INFINITY);
    penalties_best_cut(&solver->penalties, node, &v, &cell);
    size_t at = solver->problem->traits[v].first_cell + (size_t)cell;
    bool low_first = solver->penalties.below[at] <= solver->penalties.above[at + 1];
    struct spatial_node *other = node_copy(solver->problem, node);
    (low_first ? node : other)->runs[v].last = cell;
    (low_first ? other : node)->runs[v].first = cell + 1;
    return other;
}

static struct spatial_node *split_values(const struct node_solver *solver, struct spatial_node *node,
                                         uint32_t v, bool fractional)
{
    const struct traits *traits = &solver->problem->traits[v];
    struct interval side = node->bounds[v];
    double value = interval_clamp(side, relaxation_value(&solver->relaxation, v));
    double weight = solver->problem->tuning->spatial_branch_weight;
    double at = fractional ? value : weight * value + (1 - weight) * interval_middle(side);
    struct interval gap = {at, at}; /* what lies between the parts */
    if (traits->at_bound && !solver->leaf_bounds.tested[v])
        gap = side;
    else if (traits->whole)
        gap = (struct interval){floor(at), floor(at) + 1};
    bool low_first = value <= interval_middle(gap);
    struct spatial_node *other = node_copy(solver->problem, node);
    (low_first ? node : other)->bounds[v].upper = gap.lower;
    (low_first ? other : node)->bounds[v].lower = gap.upper;
    return other;
}

/* Whether only the rounding of large terms keeps the bound up, which no smaller node would have less of. */
static bool is_lost_in_rounding(const struct node_solver *solver, const struct spatial_node *node)
{
    const struct scaled_form *costs = &solver->relaxation.costs;
    return !solver->leaf_bounds.open.count && node->bound - 2 * costs->rounding <= solver->incumbent.score &&
           (!costs->entries.count || costs->scale <= 1e-3 * costs->size);
}

struct spatial_node *node_branch(struct node_solver *solver, struct spatial_node *node)
{
    if (is_lost_in_rounding(solver, node) && node_fractional(solver, node) == NONE)
        return NULL;
    double trees = measure_violations(solver);
    uint32_t fractional = node_fractional(solver, node), curved = choose_curved(solver, node);
    bool unbounded = solver->relaxation.status == LP_UNBOUNDED;
    double worst = curved == NONE ? 0 : solver->violation[curved];
    if (solver->leaf_bounds.open.count &&
        (unbounded || trees >= worst || worst <= 2e-9 * solver->relaxation.costs.scale))
        return split_cells(solver, node);
    if (fractional != NONE)
        return split_values(solver, node, fractional, true);
    return curved == NONE ? NULL : split_values(solver, node, curved, false);
}
