#include "search/spatial/heuristic_sqp.h"

#include <nlopt.h>

#include "base/deadline.h"
#include "base/detached.h"
#include "search/spatial/heuristic_newton.h"

/* The method is dense, so a step takes the cube of the number of variables. */
enum { MOST_MOVING = 300, MOST_ROWS = 2000, MOST_EVALUATIONS = 150 };

/* A step cannot be interrupted. Beyond this many rows times variables squared, it may outlast the time limit.
 */
enum { LONG_STEP = 1 << 20 };

/* sign * (form - limit) / size, which is to be 0 or less; or 0. */
struct requirement {
    uint32_t row;
    double limit, factor;
};

struct requirements {
    VECTOR(struct requirement) list;
};

struct active_leaf {
    uint32_t output;
    const struct polynomial *terms;
};

/* NLopt sees each moving variable divided by its unit. */
struct ascent {
    struct specimen *specimen;
    struct record *record;
    struct interval *box;     /* by variable */
    double *units, *gradient; /* by variable */
    index_list moving;
    VECTOR(struct active_leaf) leaves;
    struct requirements inequalities, equations;
    double score_size;
    size_t work;
};

/* The run of a leaf's side that holds the point; NULL if there is none. */
static const struct run *find_run(const struct ascent *ascent, const struct side *side)
{
    const struct ground *ground = ascent->specimen->ground;
    struct cells cells = side_cells(&ground->grove.faces, side);
    uint32_t cell = grid_locate(ground->task->grid, side->variable, ascent->specimen->point[side->variable]);
    for (const struct run *run = cells.runs; run < cells.runs + cells.count; run++)
        if (run->first <= cell && cell <= run->last)
            return run;
    return NULL;
}

static bool enter_leaf(struct ascent *ascent, const struct tree *tree, uint32_t leaf)
{
    const struct ground *ground = ascent->specimen->ground;
    const struct faces *faces = &ground->grove.faces;
    EACH_SIDE (side, faces, &faces->list.items[leaf])
        if (!find_run(ascent, side))
            return false;
    EACH_SIDE (side, faces, &faces->list.items[leaf]) {
        uint32_t v = side->variable;
        if (ground->traits[v].valued)
            ascent->box[v] =
                interval_meet(ascent->box[v], ground_interval(ground, v, *find_run(ascent, side)));
    }
    const struct polynomial *terms = ground->grove.leaves.items[leaf].terms;
    if (terms)
        PUSH(ascent->leaves, (struct active_leaf){tree->block->targets.items[0].index, terms});
    return true;
}

static void choose_moving(struct ascent *ascent)
{
    const struct ground *ground = ascent->specimen->ground;
    EACH (tree, ground->grove.trees)
        for (uint32_t leaf = tree->first_leaf; leaf < tree->end_leaf && !enter_leaf(ascent, tree, leaf);
             leaf++)
            ascent->work += 4;
    for (uint32_t v = 0; v < ground->count; v++) {
        const struct traits *traits = &ground->traits[v];
        double width = interval_width(ascent->box[v]);
        if (!traits->valued || traits->product || traits->whole || !(width > 0))
            continue;
        ascent->units[v] =
            ldexp(1, ilogb(fmin(width, fmax(fabs(ascent->specimen->point[v]), ground->units[v]))));
        PUSH(ascent->moving, v);
    }
}

/* Sets the derivatives of `factor` times a form, and returns the largest. `derivatives` may be NULL. */
static double differentiate(struct ascent *ascent, const struct form *form, double factor,
                            double *derivatives)
{
    const struct ground *ground = ascent->specimen->ground;
    const double *point = ascent->specimen->point;
    EACH (v, ascent->moving)
        ascent->gradient[*v] = 0;
    EACH (entry, form->variables) {
        struct powers powers = auxiliary_powers(ground->auxiliary, entry->index);
        EACH (along, powers)
            ascent->gradient[along->variable] += powers_slope(powers, along, entry->value, point);
    }
    EACH (leaf, ascent->leaves)
        polynomial_add_gradient(leaf->terms, entries_find(&form->sums, leaf->output), point,
                                ascent->gradient);
    double largest = 0;
    for (size_t j = 0; j < ascent->moving.count; j++) {
        double derivative =
            factor * ascent->gradient[ascent->moving.items[j]] * ascent->units[ascent->moving.items[j]];
        largest = fmax(largest, fabs(derivative));
        if (derivatives)
            derivatives[j] = derivative;
    }
    ascent->work += form->variables.count / 4 + ascent->leaves.count + ascent->moving.count;
    return largest;
}

static void move_to(struct ascent *ascent, const double *scaled)
{
    bool moved = false;
    EACH (v, ascent->moving) {
        double value = interval_clamp(ascent->box[*v], *scaled++ * ascent->units[*v]);
        if (isnan(value) || value == ascent->specimen->point[*v])
            continue;
        ascent->specimen->point[*v] = value;
        moved = true;
    }
    if (moved)
        specimen_evaluate(ascent->specimen);
    if (moved && specimen_nears_rows(ascent->specimen))
        specimen_offer(ascent->specimen, ascent->record);
}

/* What NLopt's thread owns. */
struct session {
    struct detached *detached;
    nlopt_opt solver;
};

/* As detached_enter, and stops the solver when the time is up. */
static struct ascent *enter(const struct session *session)
{
    struct ascent *ascent = detached_enter(session->detached);
    if (!ascent || deadline_passed(ascent->specimen->ground->task->options->time_limit))
        nlopt_force_stop(session->solver);
    return ascent;
}

static double cost_at(struct ascent *ascent, size_t count, const double *scaled, double *derivatives)
{
    const struct task *task = ascent->specimen->ground->task;
    move_to(ascent, scaled);
    if (derivatives)
        differentiate(ascent, &task->program->objective, -task->sign / ascent->score_size, derivatives);
    ascent->work += count * count * count / 16;
    return -ascent->specimen->score / ascent->score_size;
}

static double find_cost(unsigned count, const double *scaled, double *derivatives, void *context)
{
    const struct session *session = context;
    struct ascent *ascent = enter(session);
    double cost = ascent ? cost_at(ascent, count, scaled, derivatives) : 0;
    detached_leave(session->detached);
    return cost;
}

/* The inequalities or the equations, for NLopt. */
struct family {
    const struct session *session;
    const struct requirements *requirements; /* the ascent's */
};

static void find_excesses(unsigned rows, double *excesses, unsigned count, const double *scaled,
                          double *derivatives, void *context)
{
    const struct family *family = context;
    struct ascent *ascent = enter(family->session);
    if (ascent)
        move_to(ascent, scaled);
    for (size_t i = 0; ascent && i < rows; i++) {
        struct requirement own = family->requirements->list.items[i];
        excesses[i] = own.factor * (ascent->specimen->activities[own.row] - own.limit);
        if (derivatives)
            differentiate(ascent, &ascent->specimen->ground->program->rows.items[own.row].form, own.factor,
                          derivatives + i * count);
    }
    detached_leave(family->session->detached);
}

static bool reads_moving(const struct ascent *ascent, const struct form *form)
{
    EACH (entry, form->variables)
        EACH (power, auxiliary_powers(ascent->specimen->ground->auxiliary, entry->index))
            if (ascent->units[power->variable] > 0)
                return true;
    EACH (leaf, ascent->leaves)
        if (entries_find(&form->sums, leaf->output) != 0)
            return true;
    return false;
}

/* False if a row is broken that nothing here can mend. */
static bool list_requirements(struct ascent *ascent)
{
    const struct program *program = ascent->specimen->ground->program;
    for (uint32_t i = 0; i < program->rows.count; i++) {
        const struct row *row = &program->rows.items[i];
        if (!reads_moving(ascent, &row->form)) {
            if (specimen_excess(ascent->specimen, i) != 0)
                return false;
            continue;
        }
        double slope = differentiate(ascent, &row->form, 1, NULL),
               factor = 1 / (slope > DATA_ROUNDING * ascent->specimen->sizes[i] ? slope : 1);
        double inset =
            SUM_ROUNDING * ascent->specimen->sizes[i]; /* so that rounding leaves the point inside */
        if (row->lower == row->upper)
            PUSH(ascent->equations.list, (struct requirement){i, row->upper, factor});
        if (row->lower < row->upper && isfinite(row->upper))
            PUSH(ascent->inequalities.list, (struct requirement){i, row->upper - inset, factor});
        if (row->lower < row->upper && isfinite(row->lower))
            PUSH(ascent->inequalities.list, (struct requirement){i, row->lower + inset, -factor});
    }
    return true;
}

/* Returns the start, which the caller frees. */
static double *set_up_solver(struct ascent *ascent, struct session *session, struct family families[2])
{
    size_t count = ascent->moving.count;
    double *scaled = NEW(double, 3 * count), *lower = scaled + count, *upper = lower + count;
    for (size_t j = 0; j < count; j++) {
        uint32_t v = ascent->moving.items[j];
        scaled[j] = interval_clamp(ascent->box[v], ascent->specimen->point[v]) / ascent->units[v];
        lower[j] = ascent->box[v].lower / ascent->units[v];
        upper[j] = ascent->box[v].upper / ascent->units[v];
    }
    double slope = differentiate(ascent, &ascent->specimen->ground->program->objective, 1, NULL);
    ascent->score_size = slope > 0 ? slope : 1;
    families[0] = (struct family){session, &ascent->inequalities};
    families[1] = (struct family){session, &ascent->equations};
    session->solver = nlopt_create(NLOPT_LD_SLSQP, (unsigned)count);
    nlopt_set_lower_bounds(session->solver, lower);
    nlopt_set_upper_bounds(session->solver, upper);
    nlopt_set_min_objective(session->solver, find_cost, session);
    nlopt_add_inequality_mconstraint(session->solver, (unsigned)ascent->inequalities.list.count,
                                     find_excesses, &families[0], NULL);
    /* SLSQP takes no more equations than variables. The others are still checked. */
    nlopt_add_equality_mconstraint(session->solver, (unsigned)MIN(ascent->equations.list.count, count),
                                   find_excesses, &families[1], NULL);
    nlopt_set_xtol_abs1(session->solver, 1e-12);
    nlopt_set_maxeval(session->solver, MOST_EVALUATIONS);
    return scaled;
}

static void optimize(struct detached *detached)
{
    struct session session = {detached};
    struct family families[2];
    struct ascent *ascent = detached_enter(detached);
    double *scaled = ascent ? set_up_solver(ascent, &session, families) : NULL;
    detached_leave(detached);
    if (scaled)
        nlopt_optimize(session.solver, scaled, &(double){0});
    nlopt_destroy(session.solver);
    free(scaled);
}

static void run_solver(struct ascent *ascent)
{
    size_t count = ascent->moving.count;
    size_t rows = ascent->inequalities.list.count + ascent->equations.list.count + 2 * count;
    detached_run(optimize, ascent, ascent->specimen->ground->task->options->time_limit,
                 rows * count * count > LONG_STEP);
}

size_t local_search(struct specimen *specimen, const struct interval *bounds, struct record *record)
{
    size_t count = specimen->ground->count;
    struct ascent ascent = {specimen, record, .box = memory_copy(bounds, count, sizeof *bounds),
                            .units = NEW(double, count), .gradient = NEW(double, count)};
    choose_moving(&ascent);
    if (ascent.moving.count && ascent.moving.count <= MOST_MOVING &&
        specimen->ground->program->rows.count <= MOST_ROWS && list_requirements(&ascent))
        run_solver(&ascent);
    ascent.work += specimen_repair(specimen, record);
    free(ascent.box);
    free(ascent.units);
    free(ascent.gradient);
    free(ascent.moving.items);
    free(ascent.leaves.items);
    free(ascent.inequalities.list.items);
    free(ascent.equations.list.items);
    return ascent.work;
}
