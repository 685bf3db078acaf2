#include "search/nonlinear/directions.h"

/* Passes on the directions of something whose slope in a variable lies in this range. */
static void pass_on(struct directions *to, struct directions from, struct interval slope)
{
    to->up |= (from.up && slope.upper > 0) || (from.down && slope.lower < 0);
    to->down |= (from.down && slope.upper > 0) || (from.up && slope.lower < 0);
}

static void pass_to_terms(struct directions *all, struct directions from, double sign,
                          const struct form *form, uint32_t except)
{
    EACH (term, form->variables)
        if (term->index != except)
            pass_on(&all[term->index], from, INTERVAL_OF(sign * term->value));
}

/* Only the signs of the slopes count. */
static void pass_to_factors(struct directions *all, struct directions from, struct powers powers,
                            const struct interval *bounds)
{
    EACH (varied, powers) {
        struct interval slope = INTERVAL_OF(1);
        EACH (power, powers)
            slope = interval_multiply(
                slope, power_range(bounds[power->variable], power->exponent - (power == varied)));
        pass_on(&all[varied->variable], from, slope);
    }
}

static void pass_through(const struct nonlinear *nonlinear, struct directions *all, uint32_t v)
{
    const struct auxiliary_model *auxiliary = nonlinear->task.auxiliary;
    if (nonlinear->ties[v] != NONE) {
        all[v].up |= !all[v].down;
        pass_to_terms(all, all[v], -1, &nonlinear->program.rows.items[nonlinear->ties[v]].form, v);
    } else if (auxiliary->roles.items[v].margin != NONE) {
        pass_on(&all[auxiliary->roles.items[v].margin], all[v], INTERVAL_OF(1));
    } else {
        pass_to_factors(all, all[v], auxiliary_powers(auxiliary, v), nonlinear->bounds);
    }
}

static void pass_through_difference(struct directions *all, const struct link_difference *difference)
{
    pass_on(&all[difference->step], all[difference->value], INTERVAL_OF(1));
    pass_on(&all[difference->links[0]], all[difference->value], INTERVAL_OF(1));
    pass_on(&all[difference->links[1]], all[difference->value], INTERVAL_OF(-1));
}

struct directions *directions_find(const struct nonlinear *nonlinear)
{
    const struct program *program = &nonlinear->program;
    struct directions *all = NEW(struct directions, nonlinear->grid.count);
    pass_to_terms(all, (struct directions){.up = true}, nonlinear->task.sign, &program->objective, NONE);
    for (size_t r = 0; r < program->rows.count; r++) {
        const struct row *row = &program->rows.items[r];
        if (nonlinear->aliases[r] == NONE)
            pass_to_terms(all, (struct directions){row->lower > -INFINITY, row->upper < INFINITY}, 1,
                          &row->form, NONE);
    }
    EACH (v, nonlinear->order) {
        const struct link_difference *difference = nonlinear_difference(nonlinear, *v);
        if (difference)
            pass_through_difference(all, difference);
        else
            pass_through(nonlinear, all, *v);
    }
    return all;
}
