#include "search/spatial/heuristic_sqp.h"

#include <nlopt.h>

#include "base/detached_thread.h"
#include "search/spatial/heuristic_newton.h"

/*
 * A step cannot be interrupted. Beyond this many rows times variables squared, it may outlast the time limit.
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
struct sqp {
    struct candidate *candidate;
    struct incumbent *incumbent;
    struct interval *box;     /* by variable */
    double *units, *gradient; /* by variable */
    index_list moving;
    VECTOR(struct active_leaf) leaves;
    struct requirements inequalities, equations;
    double score_size;
    size_t work;
};

/* The run of a leaf's side that holds the point; NULL if there is none. */
static const struct run *find_run(const struct sqp *sqp, const struct side *side)
{
    const struct spatial_problem *problem = sqp->candidate->problem;
    struct cells cells = side_cells(&problem->leaves.faces, side);
    uint32_t cell = grid_locate(problem->task->grid, side->variable, sqp->candidate->point[side->variable]);
    for (const struct run *run = cells.runs; run < cells.runs + cells.count; run++)
        if (run->first <= cell && cell <= run->last)
            return run;
    return NULL;
}

static bool enter_leaf(struct sqp *sqp, const struct tree *tree, uint32_t leaf)
{
    const struct spatial_problem *problem = sqp->candidate->problem;
    const struct faces *faces = &problem->leaves.faces;
    EACH_SIDE (side, faces, &faces->list.items[leaf])
        if (!find_run(sqp, side))
            return false;
    EACH_SIDE (side, faces, &faces->list.items[leaf]) {
        uint32_t v = side->variable;
        if (problem->traits[v].valued)
            sqp->box[v] = interval_meet(sqp->box[v], problem_interval(problem, v, *find_run(sqp, side)));
    }
    const struct polynomial *terms = problem->leaves.list.items[leaf].terms;
    if (terms)
        PUSH(sqp->leaves, (struct active_leaf){tree->block->targets.items[0].index, terms});
    return true;
}

static void choose_moving(struct sqp *sqp)
{
    const struct spatial_problem *problem = sqp->candidate->problem;
    EACH (tree, problem->leaves.trees)
        for (uint32_t leaf = tree->first_leaf; leaf < tree->end_leaf && !enter_leaf(sqp, tree, leaf); leaf++)
            sqp->work += 4;
    for (uint32_t v = 0; v < problem->count; v++) {
        const struct traits *traits = &problem->traits[v];
        double width = interval_width(sqp->box[v]);
        if (!traits->valued || traits->product || traits->whole || !(width > 0))
            continue;
        sqp->units[v] = ldexp(1, ilogb(fmin(width, fmax(fabs(sqp->candidate->point[v]), problem->units[v]))));
        PUSH(sqp->moving, v);
    }
}

/* Sets the derivatives of `factor` times a form, and returns the largest. `derivatives` may be NULL. */
static double differentiate(struct sqp *sqp, const struct form *form, double factor, double *derivatives)
{
    const struct spatial_problem *problem = sqp->candidate->problem;
    const double *point = sqp->candidate->point;
    EACH (v, sqp->moving)
        sqp->gradient[*v] = 0;
    EACH (entry, form->variables) {
        struct powers powers = auxiliary_powers(problem->auxiliary, entry->index);
        EACH (along, powers)
            sqp->gradient[along->variable] += powers_slope(powers, along, entry->value, point);
    }
    EACH (leaf, sqp->leaves)
        polynomial_add_gradient(leaf->terms, entries_find(&form->sums, leaf->output), point, sqp->gradient);
    double largest = 0;
    for (size_t j = 0; j < sqp->moving.count; j++) {
        double derivative = factor * sqp->gradient[sqp->moving.items[j]] * sqp->units[sqp->moving.items[j]];
        largest = fmax(largest, fabs(derivative));
        if (derivatives)
            derivatives[j] = derivative;
    }
    sqp->work += form->variables.count / 4 + sqp->leaves.count + sqp->moving.count;
    return largest;
}

static void move_to(struct sqp *sqp, const double *scaled)
{
    bool moved = false;
    EACH (v, sqp->moving) {
        double value = interval_clamp(sqp->box[*v], *scaled++ * sqp->units[*v]);
        if (isnan(value) || value == sqp->candidate->point[*v])
            continue;
        sqp->candidate->point[*v] = value;
        moved = true;
    }
    if (moved)
        candidate_evaluate(sqp->candidate);
    if (moved && candidate_nears_rows(sqp->candidate))
        candidate_offer(sqp->candidate, sqp->incumbent);
}

/* What NLopt's thread owns. */
struct session {
    struct detached *detached;
    nlopt_opt solver;
};

/* As detached_enter, and stops the solver when the time is up. */
static struct sqp *enter(const struct session *session)
{
    struct sqp *sqp = detached_enter(session->detached);
    if (!sqp || context_expired(sqp->candidate->problem->task->context))
        nlopt_force_stop(session->solver);
    return sqp;
}

static double cost_at(struct sqp *sqp, size_t count, const double *scaled, double *derivatives)
{
    const struct task *task = sqp->candidate->problem->task;
    move_to(sqp, scaled);
    if (derivatives)
        differentiate(sqp, &task->program->objective, -task->sign / sqp->score_size, derivatives);
    sqp->work += count * count * count / 16;
    return -sqp->candidate->score / sqp->score_size;
}

static double find_cost(unsigned count, const double *scaled, double *derivatives, void *data)
{
    const struct session *session = data;
    struct sqp *sqp = enter(session);
    double cost = sqp ? cost_at(sqp, count, scaled, derivatives) : 0;
    detached_leave(session->detached);
    return cost;
}

/* The inequalities or the equations, for NLopt. */
struct row_group {
    const struct session *session;
    const struct requirements *requirements; /* the ascent's */
};

static void find_excesses(unsigned rows, double *excesses, unsigned count, const double *scaled,
                          double *derivatives, void *data)
{
    const struct row_group *group = data;
    struct sqp *sqp = enter(group->session);
    if (sqp)
        move_to(sqp, scaled);
    for (size_t i = 0; sqp && i < rows; i++) {
        struct requirement own = group->requirements->list.items[i];
        excesses[i] = own.factor * (sqp->candidate->activities[own.row] - own.limit);
        if (derivatives)
            differentiate(sqp, &sqp->candidate->problem->program->rows.items[own.row].form, own.factor,
                          derivatives + i * count);
    }
    detached_leave(group->session->detached);
}

static bool reads_moving(const struct sqp *sqp, const struct form *form)
{
    EACH (entry, form->variables)
        EACH (power, auxiliary_powers(sqp->candidate->problem->auxiliary, entry->index))
            if (sqp->units[power->variable] > 0)
                return true;
    EACH (leaf, sqp->leaves)
        if (entries_find(&form->sums, leaf->output) != 0)
            return true;
    return false;
}

/* False if a row is broken that nothing here can mend. */
static bool list_requirements(struct sqp *sqp)
{
    const struct program *program = sqp->candidate->problem->program;
    for (uint32_t i = 0; i < program->rows.count; i++) {
        const struct row *row = &program->rows.items[i];
        if (!reads_moving(sqp, &row->form)) {
            if (candidate_excess(sqp->candidate, i) != 0)
                return false;
            continue;
        }
        double slope = differentiate(sqp, &row->form, 1, NULL),
               factor = 1 / (slope > DATA_ROUNDING * sqp->candidate->sizes[i] ? slope : 1);
        double inset = SUM_ROUNDING * sqp->candidate->sizes[i]; /* so that rounding leaves the point inside */
        if (row->lower == row->upper)
            PUSH(sqp->equations.list, (struct requirement){i, row->upper, factor});
        if (row->lower < row->upper && isfinite(row->upper))
            PUSH(sqp->inequalities.list, (struct requirement){i, row->upper - inset, factor});
        if (row->lower < row->upper && isfinite(row->lower))
            PUSH(sqp->inequalities.list, (struct requirement){i, row->lower + inset, -factor});
    }
    return true;
}

/* Returns the start, which the caller frees. */
static double *set_up_solver(struct sqp *sqp, struct session *session, struct row_group groups[2])
{
    size_t count = sqp->moving.count;
    double *scaled = NEW(double, 3 * count), *lower = scaled + count, *upper = lower + count;
    for (size_t j = 0; j < count; j++) {
        uint32_t v = sqp->moving.items[j];
        scaled[j] = interval_clamp(sqp->box[v], sqp->candidate->point[v]) / sqp->units[v];
        lower[j] = sqp->box[v].lower / sqp->units[v];
        upper[j] = sqp->box[v].upper / sqp->units[v];
    }
    double slope = differentiate(sqp, &sqp->candidate->problem->program->objective, 1, NULL);
    sqp->score_size = slope > 0 ? slope : 1;
    groups[0] = (struct row_group){session, &sqp->inequalities};
    groups[1] = (struct row_group){session, &sqp->equations};
    session->solver = nlopt_create(NLOPT_LD_SLSQP, (unsigned)count);
    nlopt_set_lower_bounds(session->solver, lower);
    nlopt_set_upper_bounds(session->solver, upper);
    nlopt_set_min_objective(session->solver, find_cost, session);
    nlopt_add_inequality_mconstraint(session->solver, (unsigned)sqp->inequalities.list.count, find_excesses,
                                     &groups[0], NULL);
    /* SLSQP takes no more equations than variables. The others are still checked. */
    nlopt_add_equality_mconstraint(session->solver, (unsigned)MIN(sqp->equations.list.count, count),
                                   find_excesses, &groups[1], NULL);
    nlopt_set_xtol_abs1(session->solver, 1e-12);
    nlopt_set_maxeval(session->solver, (int)sqp->candidate->problem->tuning->sqp_evaluations);
    return scaled;
}

static void optimize(struct detached *detached)
{
    struct session session = {detached};
    struct row_group groups[2];
    struct sqp *sqp = detached_enter(detached);
    double *scaled = sqp ? set_up_solver(sqp, &session, groups) : NULL;
    detached_leave(detached);
    if (scaled)
        nlopt_optimize(session.solver, scaled, &(double){0});
    nlopt_destroy(session.solver);
    free(scaled);
}

static void run_solver(struct sqp *sqp)
{
    size_t count = sqp->moving.count;
    size_t rows = sqp->inequalities.list.count + sqp->equations.list.count + 2 * count;
    detached_run(optimize, sqp, sqp->candidate->problem->task->context, rows * count * count > LONG_STEP);
}

size_t heuristic_sqp(struct candidate *candidate, const struct interval *bounds, struct incumbent *incumbent)
{
    size_t count = candidate->problem->count;
    struct sqp sqp = {candidate, incumbent, .box = memory_copy(bounds, count, sizeof *bounds),
                      .units = NEW(double, count), .gradient = NEW(double, count)};
    choose_moving(&sqp);
    if (sqp.moving.count && sqp.moving.count <= candidate->problem->tuning->sqp_variables &&
        candidate->problem->program->rows.count <= candidate->problem->tuning->sqp_rows &&
        list_requirements(&sqp))
        run_solver(&sqp);
    sqp.work += heuristic_newton(candidate, incumbent);
    free(sqp.box);
    free(sqp.units);
    free(sqp.gradient);
    free(sqp.moving.items);
    free(sqp.leaves.items);
    free(sqp.inequalities.list.items);
    free(sqp.equations.list.items);
    return sqp.work;
}
