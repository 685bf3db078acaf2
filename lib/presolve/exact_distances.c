#include "presolve/exact_distances.h"

#include "model/distance_names.h"
#include "model/indicator.h"
#include "model/linear/propagate_products.h"
#include "presolve/locks.h"

/* A range this wide would make its M overflow. */
#define ENDLESS_RANGE 1e300

/* unit * d + sign * symbol >= least, which is d >= f for f = (least - sign * symbol) / unit. */
struct floor {
    double unit, sign, least;
    struct symbol symbol;
    struct interval range; /* of f */
};

typedef VECTOR(struct floor) floor_list;

struct capping {
    struct model *model;
    struct error *error;
    uint32_t count;             /* of the variables, before any is added */
    bool *is_change;            /* by variable */
    bool *is_floor;             /* by constraint */
    floor_list *floors;         /* by variable */
    struct locks *all_locks;    /* by variable */
    struct interval *ranges[2]; /* by the kind of a symbol */
};

/* Merging may have put a prefix before the names, and a number after them. */
static bool is_change(const struct variable *variable)
{
    return variable->hidden && strstr(variable->name, CHANGE_STEM);
}

static bool take_floor(struct capping *capping, const struct constraint *constraint)
{
    const struct polynomial *body = &constraint->body;
    if (!strstr(constraint->name, CHANGE_STEM) || body->terms.count != 2 || !polynomial_is_linear(body) ||
        isinf(constraint->lower) || isfinite(constraint->upper))
        return false;
    const struct term *terms = body->terms.items;
    struct symbol change = term_factors(body, &terms[0]).items->symbol;
    if (change.kind != SYMBOL_VARIABLE || !capping->is_change[change.index] || terms[0].coefficient <= 0)
        return false;
    PUSH(capping->floors[change.index],
         (struct floor){terms[0].coefficient, terms[1].coefficient, constraint->lower - body->constant,
                        term_factors(body, &terms[1]).items->symbol});
    return true;
}

enum { PROPAGATION_ROUNDS = 8 };

/* False on a conflict. */
static bool propagate_rows(const struct program *program, struct interval *bounds)
{
    struct interval *sums = model_sum_ranges(program->model, bounds);
    bool feasible = true;
    for (int round = 0; round < PROPAGATION_ROUNDS; round++)
        EACH (row, program->rows)
            feasible = feasible && propagate_form(program->model, &row->form, row_outer_limits(row), sums,
                                                  bounds) != PROPAGATION_CONFLICT;
    free(sums);
    return feasible;
}

/*
 * With the bounds that the constraints imply, if they are linear: a cap on a distance bounds its features. If
 * they conflict, there is no point to lose, and any bounds will do.
 */
static void find_ranges(struct capping *capping)
{
    struct model without_objective = *capping->model;
    without_objective.objective = (struct polynomial){0};
    struct interval *bounds = capping->ranges[SYMBOL_VARIABLE] = NEW(struct interval, capping->count);
    model_declared_bounds(&without_objective, bounds);
    struct program program;
    if (program_build(&program, &without_objective, &(struct error){0}) && !propagate_rows(&program, bounds))
        memset(bounds, 0, capping->count * sizeof *bounds);
    capping->ranges[SYMBOL_OUTPUT] = model_output_ranges(&without_objective, bounds);
    program_free(&program);
}

/* Sets the floors' ranges, and drops those that are never above 0: the largest is among the others. */
static void measure_floors(const struct capping *capping, floor_list *floors)
{
    size_t kept = 0;
    EACH (own, *floors) {
        struct interval values = capping->ranges[own->symbol.kind][own->symbol.index];
        struct interval scaled = interval_add(INTERVAL_OF(own->least), -own->sign, values);
        own->range = (struct interval){scaled.lower / own->unit, scaled.upper / own->unit};
        if (scaled.upper > 0)
            floors->items[kept++] = *own;
    }
    floors->count = kept;
}

static bool refuse(const struct capping *capping, uint32_t v, struct symbol feature)
{
    uint32_t place = capping->all_locks[v].larger;
    char *subject = place == LOCK_BY_OBJECTIVE
                        ? text_copy("the objective")
                        : text_format("constraint '%s'", capping->model->constraints.items[place].name);
    const char *name = model_name(capping->model, feature);
    fail(capping->error,
         "%s favours a larger distance from the row, which needs both bounds on '%s'; "
         "give them with mopcat --bound or --bounds-from, or cap the distance",
         subject, name);
    free(subject);
    return false;
}

/* Starts unit * d + sign * symbol <= least, and returns its body. */
static struct polynomial *add_ceiling(struct model *model, uint32_t v, const struct floor *own)
{
    struct constraint *constraint = model_add_constraint(model, model->variables.items[v].name);
    polynomial_add_linear(&constraint->body, own->unit, (struct symbol){SYMBOL_VARIABLE, v});
    polynomial_add_linear(&constraint->body, own->sign, own->symbol);
    constraint->upper = own->least;
    return &constraint->body;
}

/* Whether these are x - r and r - x for a variable x. */
static bool is_absolute_value(const floor_list *floors)
{
    const struct floor *a = floors->items, *b = a + 1;
    return floors->count == 2 && a->symbol.kind == SYMBOL_VARIABLE && b->symbol.kind == SYMBOL_VARIABLE &&
           a->symbol.index == b->symbol.index && a->sign == -b->sign && a->least == -b->least;
}

/* 1 where x is on the other side of r. At r itself, r - x is on. */
static struct symbol add_side(struct model *model, uint32_t v, const struct floor *own)
{
    struct span below = {-INFINITY, own->least / own->sign};
    return indicator_output(model, model->variables.items[v].name,
                            &(struct membership){own->symbol.index, {&below, 1}, .negated = own->sign > 0},
                            1);
}

/* A hidden binary, which joins the constraint that not all are 1. */
static struct symbol add_switch(struct model *model, uint32_t v, size_t total)
{
    char *stem = text_format("%s.off%zu", model->variables.items[v].name, model->constraints.count - total);
    struct symbol off = model_add_hidden(model, stem);
    free(stem);
    LAST(model->variables).kind = VARIABLE_INTEGER;
    LAST(model->variables).upper = 1;
    polynomial_add_linear(&model->constraints.items[total].body, 1, off);
    return off;
}

/* A power of two that is at least the largest gap between d and this floor, in the units of its row. */
static double big_m(const struct floor *own, double largest)
{
    return ldexp(2, ilogb(own->unit * (largest - own->range.lower) * (1 + PROPAGATION_SLACK)));
}

static void add_alternatives(struct model *model, uint32_t v, const floor_list *floors)
{
    bool sides = is_absolute_value(floors);
    size_t total = model->constraints.count;
    if (!sides)
        model_add_constraint(model, model->variables.items[v].name)->upper = (double)floors->count - 1;
    double largest = 0;
    EACH (own, *floors)
        largest = fmax(largest, own->range.upper);
    EACH (own, *floors) {
        struct symbol off = sides ? add_side(model, v, own) : add_switch(model, v, total);
        polynomial_add_linear(add_ceiling(model, v, own), -big_m(own, sides ? -own->range.lower : largest),
                              off);
    }
}

static bool cap_change(struct capping *capping, uint32_t v)
{
    floor_list *floors = &capping->floors[v];
    uint32_t strict = capping->all_locks[v].strictly_larger;
    if (strict != NONE)
        return fail(capping->error,
                    "constraint '%s' keeps a distance strictly above a limit, which cannot be told from a "
                    "tie; use >= or <=, with the least distance that counts",
                    capping->model->constraints.items[strict].name);
    measure_floors(capping, floors);
    EACH (own, *floors)
        if (floors->count > 1 && !(interval_magnitude(own->range) * own->unit < ENDLESS_RANGE))
            return refuse(capping, v, own->symbol);
    if (floors->count > 1)
        add_alternatives(capping->model, v, floors);
    else if (floors->count)
        add_ceiling(capping->model, v, floors->items);
    else
        capping->model->variables.items[v].upper = 0;
    return true;
}

/*
 * The tolerance of a floor would let a tie pass a strict cap. Where only such caps read d, an open floor
 * loses no point, as there is room between the distance and the cap.
 */
static bool needs_open_floors(struct locks locks)
{
    return locks.strictly_smaller && !locks.smaller && locks.larger == NONE;
}

static void open_floor(const struct capping *capping, struct constraint *constraint)
{
    if (!needs_open_floors(capping->all_locks[constraint->body.factors.items->symbol.index]))
        return;
    constraint->strict.lower = true;
    constraint->body.constant -= constraint->lower;
    constraint->lower = 0; /* beside which no difference is rounded away */
}

static bool cap_changes(struct capping *capping)
{
    const struct model *model = capping->model;
    size_t stated = model->constraints.count;
    find_ranges(capping);
    for (uint32_t v = 0; v < capping->count; v++)
        if (capping->all_locks[v].larger != NONE && !cap_change(capping, v))
            return false;
    for (size_t i = 0; i < stated; i++)
        if (capping->is_floor[i])
            open_floor(capping, &model->constraints.items[i]);
    return true;
}

/* Finds the distances, their floors and their locks. Returns whether any of them needs a change. */
static bool capping_open(struct capping *capping, const struct model *model)
{
    uint32_t count = capping->count = (uint32_t)model->variables.count;
    capping->is_change = NEW(bool, count);
    capping->is_floor = NEW(bool, model->constraints.count);
    capping->floors = NEW(floor_list, count);
    bool any = false, needed = false;
    for (uint32_t v = 0; v < count; v++)
        any |= capping->is_change[v] = is_change(&model->variables.items[v]);
    if (!any || model->presolved)
        return false;
    for (size_t i = 0; i < model->constraints.count; i++)
        capping->is_floor[i] = take_floor(capping, &model->constraints.items[i]);
    capping->all_locks = model_locks(model, capping->is_change, capping->is_floor);
    for (uint32_t v = 0; v < count; v++)
        needed = needed || capping->all_locks[v].larger != NONE || needs_open_floors(capping->all_locks[v]);
    return needed;
}

static void capping_close(struct capping *capping)
{
    for (uint32_t v = 0; v < capping->count; v++)
        free(capping->floors[v].items);
    free(capping->floors);
    free(capping->is_change);
    free(capping->is_floor);
    free(capping->all_locks);
    free(capping->ranges[SYMBOL_VARIABLE]);
    free(capping->ranges[SYMBOL_OUTPUT]);
}

bool model_needs_exact_distances(const struct model *model)
{
    struct capping capping = {0};
    bool needed = capping_open(&capping, model);
    capping_close(&capping);
    return needed;
}

bool model_make_distances_exact(struct model *model, struct error *error)
{
    struct capping capping = {model, error};
    bool ok = !capping_open(&capping, model) || cap_changes(&capping);
    capping_close(&capping);
    return ok;
}
