#include "search/box/bound_nonlinear.h"

#include "search/box/branching.h"

void nonlinear_bounder_init(struct nonlinear_bounder *bounder, const struct linear_propagator *propagator)
{
    const struct box_problem *problem = propagator->problem;
    size_t count = problem->forest.dimensions.count;
    *bounder = (struct nonlinear_bounder){propagator, .costs = NEW(double *, count),
                                          .cell_cost = NEW(double *, count)};
    overestimate_init(&bounder->estimate, problem->nonlinear, propagator->bounds);
    for (size_t d = 0; d < count; d++)
        bounder->costs[d] = problem->cells[d] ? NEW(double, problem->forest.dimensions.items[d].cells) : NULL;
}

void nonlinear_bounder_free(struct nonlinear_bounder *bounder)
{
    for (size_t d = 0; bounder->costs && d < bounder->propagator->problem->forest.dimensions.count; d++)
        free(bounder->costs[d]);
    free(bounder->costs);
    free(bounder->cell_cost);
    free(bounder->weights.items);
    overestimate_free(&bounder->estimate);
}

static double term_most(struct entry term, struct interval values)
{
    return interval_add(INTERVAL_OF(0), term.value, values).upper;
}

static double cost_cells(struct nonlinear_bounder *bounder, struct entry term)
{
    const struct linear_propagator *propagator = bounder->propagator;
    struct interval bounds = propagator->bounds[term.index];
    uint32_t d = propagator->problem->forest.dimension_of[term.index];
    if (d == NONE)
        return term_most(term, bounds);
    bounder->cell_cost[d] = bounder->costs[d];
    EACH_BOX_CELL (cell, propagator->box, d)
        bounder->costs[d][cell] =
            -term_most(term, interval_meet(propagator->problem->cells[d][cell], bounds));
    return -box_least(propagator->box, d, bounder->costs[d]);
}

/* A tie may lack the side that the weight needs, and then the other side's worst leaves stand in. */
static double weigh_tie(struct nonlinear_bounder *bounder, struct entry tie, const struct bounder *bounders)
{
    const struct box_problem *problem = bounder->propagator->problem;
    uint32_t own = problem->tie_sums[tie.index][tie.value < 0],
             other = problem->tie_sums[tie.index][tie.value > 0];
    const struct sum *sum = &problem->forest.sums.items[own == NONE ? other : own];
    bounder->estimate.size += fabs(tie.value) * (fabs(sum->least) + fabs(sum->greatest));
    if (own == NONE)
        return fabs(tie.value) * -sum->least;
    PUSH(bounder->weights, (struct entry){own, fabs(tie.value)});
    return fabs(tie.value) * bounders[own].best;
}

double nonlinear_most(struct nonlinear_bounder *bounder, const struct row_side *side,
                      const struct bounder *bounders)
{
    struct overestimate *estimate = &bounder->estimate;
    overestimate_terms(estimate, &side->linear);
    memset(bounder->cell_cost, 0,
           bounder->propagator->problem->forest.dimensions.count * sizeof *bounder->cell_cost);
    bounder->weights.count = 0;
    double most = estimate->constant;
    EACH (term, estimate->variables) {
        double own = cost_cells(bounder, *term);
        most += own, estimate->size += fabs(own);
    }
    EACH (tie, estimate->ties)
        most += weigh_tie(bounder, *tie, bounders);
    most += PROPAGATION_SLACK * estimate->size;
    return fabs(most) < LARGEST_SUM ? most : INFINITY;
}

/* A loss beyond the gap says no more than that, and would only swamp the choice of a split. */
static void add_losses(struct bounder *own, const struct bounder *tie, double weight)
{
    for (size_t d = 0; d < own->box->forest->dimensions.count; d++) {
        EACH_BOX_CELL (cell, own->box, d) {
            struct loss *loss = &own->profiles[d].losses[cell], more = tie->profiles[d].losses[cell];
            loss->whole += MIN(weight * more.whole, 2 * own->gap);
            loss->share += MIN(weight * more.share, 2 * own->gap);
        }
    }
    branching_add_losses(own, tie, weight);
}

bool bound_nonlinear(const struct nonlinear_bounder *bounder, struct bounder *own,
                     const struct bounder *bounders)
{
    EACH (weight, bounder->weights)
        add_losses(own, &bounders[weight->index], weight->value);
    return bounder_trim(own);
}
