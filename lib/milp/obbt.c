#include "milp/obbt.h"

#include "backend/lp.h"

enum { MOST_ROUNDS = 30 };

static bool propagate_all(const struct auxiliary_model *auxiliary, const struct program *program,
                          struct interval *bounds)
{
    enum propagation result = PROPAGATION_NARROWED;
    for (int round = 0; round < MOST_ROUNDS && result == PROPAGATION_NARROWED; round++) {
        result = propagate_products(auxiliary, bounds);
        struct interval *sums = model_sum_ranges(program->model, bounds);
        EACH (row, program->rows) {
            if (result == PROPAGATION_CONFLICT)
                break;
            enum propagation step =
                propagate_form(program->model, &row->form, row_outer_limits(row), sums, bounds);
            result = MAX(result, step);
        }
        free(sums);
    }
    return result != PROPAGATION_CONFLICT;
}

static struct lp *linear_part(const struct program *program, const struct interval *bounds)
{
    struct lp *lp = lp_new(program->model->variables.count);
    struct interval *sums = model_sum_ranges(program->model, bounds);
    for (size_t v = 0; v < program->model->variables.count; v++)
        lp_column(lp, v)->bounds = bounds[v];
    EACH (row, program->rows)
        lp_add_row(lp, row->form.variables.items, row->form.variables.count,
                   form_linear_limits(&row->form, row_outer_limits(row), sums));
    free(sums);
    return lp;
}

/* Narrows one end of a variable to what the LP proves, which may be nothing. */
static enum propagation probe_end(const struct model *model, struct lp *lp, uint32_t v, double sign,
                                  const struct context *context, struct interval *bounds)
{
    lp_column(lp, v)->cost = -sign;
    /* That there is no end needs no proof. */
    bool endless = lp_solve(lp, LP_GUESS, context) == LP_UNBOUNDED;
    enum lp_status status = endless ? LP_UNBOUNDED : lp_solve(lp, LP_BOUND, context);
    lp_column(lp, v)->cost = 0;
    if (status == LP_INFEASIBLE)
        return PROPAGATION_CONFLICT;
    double reach = -lp_bound(lp) + PROPAGATION_SLACK * fabs(lp_bound(lp));
    return propagate_interval(
        model, v, sign < 0 ? (struct interval){-reach, INFINITY} : (struct interval){-INFINITY, reach},
        bounds);
}

/* Looks for the missing ends of factors. */
static enum propagation probe_ends(const struct program *program, const bool *curved,
                                   const struct context *context, struct interval *bounds)
{
    struct lp *lp = linear_part(program, bounds);
    enum propagation result = PROPAGATION_IDLE;
    for (uint32_t v = 0; v < program->model->variables.count && !context_expired(context); v++) {
        for (int sign = -1; curved[v] && sign <= 1 && result != PROPAGATION_CONFLICT; sign += 2) {
            if (isfinite(sign < 0 ? bounds[v].lower : bounds[v].upper))
                continue;
            enum propagation step = probe_end(program->model, lp, v, sign, context, bounds);
            result = MAX(result, step);
        }
    }
    lp_free(lp);
    return result;
}

static uint32_t find_unbounded(size_t count, const bool *curved, const struct interval *bounds)
{
    for (uint32_t v = 0; v < count; v++)
        if (curved[v] && !isfinite(bounds[v].upper - bounds[v].lower))
            return v;
    return NONE;
}

static bool refuse(const struct auxiliary_model *auxiliary, uint32_t v, struct interval bounds,
                   struct error *error)
{
    struct symbol original = auxiliary->roles.items[v].original;
    const char *name =
        model_name(auxiliary->model, original.index == NONE ? (struct symbol){SYMBOL_VARIABLE, v} : original);
    if (isfinite(bounds.lower) && isfinite(bounds.upper))
        return fail(error, "the bounds of '%s' are too far apart to multiply; narrow them", name);
    return fail(error,
                "'%s' is in a product or a leaf's terms, and the constraints imply no %s bound; give it one",
                name, isinf(bounds.lower) ? "lower" : "upper");
}

bool obbt_bounds(const struct auxiliary_model *auxiliary, const struct program *program,
                 const struct context *context, struct interval *bounds, struct error *error)
{
    size_t count = auxiliary->roles.count;
    bool *curved = NEW(bool, count), ok = true;
    auxiliary_mark_factors(auxiliary, LEAVES_LINEAR, curved);
    model_declared_bounds(program->model, bounds);
    enum propagation result = PROPAGATION_NARROWED;
    while (ok && result == PROPAGATION_NARROWED) {
        result = propagate_all(auxiliary, program, bounds) ? PROPAGATION_IDLE : PROPAGATION_CONFLICT;
        if (result == PROPAGATION_CONFLICT || find_unbounded(count, curved, bounds) == NONE)
            break;
        ok = lp_load_backend(error);
        result = ok ? probe_ends(program, curved, context, bounds) : result;
    }
    ok = ok && (result != PROPAGATION_CONFLICT || fail_as(error, FAULT_NO_POINT, INFEASIBLE_MESSAGE));
    uint32_t v = find_unbounded(count, curved, bounds);
    ok = ok && (v == NONE || !context_expired(context) || fail_as(error, FAULT_NO_POINT, NO_TIME_MESSAGE));
    ok = ok && (v == NONE || refuse(auxiliary, v, bounds[v], error));
    for (v = 0; ok && v < count; v++)
        if (auxiliary_is_product(auxiliary, v) && !isfinite(bounds[v].upper - bounds[v].lower))
            ok = fail(error, "the product '%s' overflows within the bounds of its factors; narrow them",
                      auxiliary->model->variables.items[v].name);
    free(curved);
    return ok;
}
