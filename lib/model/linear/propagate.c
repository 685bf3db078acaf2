#include "model/linear/propagate.h"

static double least_term(struct entry entry, double sign, const struct interval *bounds)
{
    return interval_add((struct interval){0, 0}, sign * entry.value, bounds[entry.index]).lower;
}

/* Imposes coefficient * x <= most. */
static enum propagation narrow(struct interval *bounds, bool whole, double coefficient, double most)
{
    double width = bounds->upper - bounds->lower, bound = most / coefficient;
    double *end = coefficient > 0 ? &bounds->upper : &bounds->lower;
    if (whole)
        bound = coefficient > 0 ? floor(bound + 1e-9) : ceil(bound - 1e-9);
    double gain = coefficient > 0 ? *end - bound : bound - *end;
    if (!(gain > 0))
        return PROPAGATION_IDLE;
    *end = bound;
    if (bounds->lower > bounds->upper)
        return PROPAGATION_CONFLICT;
    return gain >= 0.01 * (isfinite(width) ? width : fabs(bound)) ? PROPAGATION_NARROWED : PROPAGATION_IDLE;
}

/* Imposes sign * entries <= limit. */
static enum propagation propagate_side(const struct model *model, const entry_list *entries, double sign,
                                       double limit, double slack, struct interval *bounds)
{
    if (isinf(limit))
        return limit > 0 ? PROPAGATION_IDLE : PROPAGATION_CONFLICT;
    double least = 0, size = fabs(limit);
    size_t unbounded = 0;
    EACH (entry, *entries) {
        double term = least_term(*entry, sign, bounds);
        if (isinf(term))
            unbounded++;
        else
            least += term, size += fabs(term);
    }
    double room = limit - least + slack * size;
    if (!unbounded && room < 0)
        return PROPAGATION_CONFLICT;

    enum propagation result = PROPAGATION_IDLE;
    for (size_t i = 0; i < entries->count && unbounded < 2 && result != PROPAGATION_CONFLICT; i++) {
        struct entry entry = entries->items[i];
        double term = least_term(entry, sign, bounds);
        if (unbounded && !isinf(term))
            continue;
        bool whole = model && model->variables.items[entry.index].kind == VARIABLE_INTEGER;
        enum propagation step =
            narrow(&bounds[entry.index], whole, sign * entry.value, unbounded ? room : room + term);
        result = MAX(result, step);
    }
    return result;
}

enum propagation propagate_row(const struct model *model, const entry_list *entries, struct interval limits,
                               double slack, struct interval *bounds)
{
    enum propagation above = propagate_side(model, entries, 1, limits.upper, slack, bounds);
    if (above == PROPAGATION_CONFLICT)
        return above;
    enum propagation below = propagate_side(model, entries, -1, -limits.lower, slack, bounds);
    return MAX(above, below);
}

enum propagation propagate_interval(const struct model *model, uint32_t variable, struct interval limits,
                                    struct interval *bounds)
{
    bool whole = model->variables.items[variable].kind == VARIABLE_INTEGER;
    enum propagation above = narrow(&bounds[variable], whole, 1, limits.upper);
    enum propagation below = narrow(&bounds[variable], whole, -1, -limits.lower);
    return MAX(above, below);
}

void model_declared_bounds(const struct model *model, struct interval *bounds)
{
    EACH (variable, model->variables) {
        *bounds = (struct interval){variable->lower, variable->upper};
        if (variable->kind == VARIABLE_INTEGER)
            *bounds = (struct interval){ceil(variable->lower), floor(variable->upper)};
        bounds++;
    }
}

enum { MOST_ROUNDS = 20 };

static bool propagate_rows(const struct program *program, double slack, struct interval *bounds)
{
    model_declared_bounds(program->model, bounds);
    enum propagation result = PROPAGATION_NARROWED;
    for (int round = 0; round < MOST_ROUNDS && result == PROPAGATION_NARROWED; round++) {
        result = PROPAGATION_IDLE;
        EACH (row, program->rows) {
            if (row->form.sums.count || result == PROPAGATION_CONFLICT)
                continue;
            struct interval limits =
                slack > 0 ? row_outer_limits(row) : (struct interval){row->lower, row->upper};
            enum propagation step =
                propagate_row(program->model, &row->form.variables, limits, slack, bounds);
            result = MAX(result, step);
        }
    }
    return result != PROPAGATION_CONFLICT;
}

struct interval *program_implied_bounds(const struct program *program, double slack)
{
    struct interval *bounds = NEW(struct interval, program->model->variables.count);
    if (propagate_rows(program, slack, bounds) || propagate_rows(program, PROPAGATION_SLACK, bounds))
        return bounds;
    model_declared_bounds(program->model, bounds);
    for (struct interval *own = bounds; own < bounds + program->model->variables.count; own++) {
        own->lower = isinf(own->lower) ? fmin(own->upper, 0) : own->lower;
        own->upper = isinf(own->upper) ? own->lower : own->upper;
    }
    return bounds;
}
