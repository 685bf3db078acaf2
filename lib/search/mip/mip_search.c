#include "search/mip/mip_search.h"

#include "backend/mip.h"
#include "backend/mip_conditioning.h"
#include "milp/formulation/hull_separation.h"
#include "model/evaluate.h"
#include "model/feasibility.h"
#include "search/fixed_leaves/leaf_mip.h"
#include "search/fixed_leaves/ranging.h"

struct session {
    const struct task *task;
    struct outcome *outcome;
    struct milp milp;
    struct layout layout;
    struct separator separator;
    struct leaf_lp leaf_lp;
    struct statistics statistics;
    double *point;
    run_list *box; /* by variable */
};

static bool watch(const void *data, double value, double bound)
{
    const struct task *task = ((const struct session *)data)->task;
    double score = task->sign * value;
    task_report(task, score, task->sign * bound);
    return isinf(score) || task->options->top > 1 || task_cutoff(task, score) == score ||
           task->sign * bound > task_cutoff(task, score);
}

static void separate(const void *data, const double *solution, struct milp *cuts)
{
    separator_cut(&((const struct session *)data)->separator, solution, cuts);
}

static void read_box(struct session *session, const double *solution)
{
    const struct grid *grid = session->task->grid;
    struct leaf_lp *leaf_lp = &session->leaf_lp;
    for (uint32_t v = 0; v < grid->count; v++)
        session->point[v] = grid_sample(grid, v, layout_read_cell(&session->layout, v, solution));
    model_evaluate(grid->model, session->point, NULL);
    ranging_free(grid, session->box);
    session->box = ranging_find(grid, session->point);
    leaf_lp_take_trees(leaf_lp, session->point);
    for (size_t j = 0; j < leaf_lp->variables.count; j++) {
        uint32_t v = leaf_lp->variables.items[j];
        leaf_lp->runs[j] = session->box[v].items[0];
        session->point[v] = solution[session->layout.placements[v].value];
    }
}

/* Whether a score is as much as was claimed, to the back end's accuracy. */
static bool reaches_claim(const struct session *session, double score, double claim)
{
    return score >= claim - DEFAULT_GAP / 4 * fabs(claim) - milp_cost_resolution(&session->milp);
}

/* LP_OPTIMAL leaves the best point of the box, which may yet break a row of trees alone. */
static enum lp_status solve_box_once(struct session *session, bool held, bool *admitted)
{
    const struct program *program = session->task->program;
    for (struct leaf_mip_request request = {-INFINITY, 0, held}; request.attempt < LEAF_MIP_ATTEMPTS;
         request.attempt++) {
        struct leaf_mip_result mip = leaf_mip_solve(&session->leaf_lp, request, session->point);
        if (mip.status != LP_OPTIMAL)
            return mip.status == LP_INFEASIBLE ? LP_INFEASIBLE : LP_UNKNOWN;
        uint32_t broken = model_broken_constraint(program->model, session->point, FEASIBILITY_TOLERANCE,
                                                  FEASIBILITY_TOLERANCE);
        *admitted = broken == NONE;
        if (*admitted || !program->rows.items[broken].form.variables.count)
            return held || mip.bound == -INFINITY ? LP_OPTIMAL : LP_UNKNOWN;
    }
    return LP_UNKNOWN;
}

/* Finds the best point of the box. The back end's own whole numbers are tried first, as they usually do. */
static enum lp_status solve_box(struct session *session, double claim)
{
    const struct task *task = session->task;
    enum lp_status status = LP_INFEASIBLE;
    for (int held = 1; held >= 0; held--) {
        bool admitted = false;
        status = solve_box_once(session, held, &admitted);
        if (!admitted)
            continue;
        double score = task_score(task, session->point);
        session->statistics.current.points +=
            incumbents_offer(&session->outcome->incumbents, task, session->point, score);
        if (reaches_claim(session, score, claim))
            return LP_OPTIMAL;
    }
    return status;
}

static bool rows_fail(struct session *session)
{
    return leaf_mip_solve(&session->leaf_lp, (struct leaf_mip_request){-INFINITY}, session->point).status ==
           LP_INFEASIBLE;
}

/* If the linear rows fail in the box whatever the trees add, widens it for as long as they do. */
static void widen_to_conflict(struct session *session)
{
    const struct grid *grid = session->task->grid;
    struct leaf_lp *leaf_lp = &session->leaf_lp;
    for (size_t i = 0; i < session->task->program->rows.count; i++)
        if (session->task->program->rows.items[i].form.sums.count)
            leaf_lp->trees[i].range = WHOLE_LINE;
    if (!rows_fail(session))
        return;
    for (uint32_t v = 0; v < grid->count; v++) {
        struct run whole = {0, grid->axes[v].cells - 1}, *run = &whole;
        if (leaf_lp->columns[v] != NONE) {
            run = &leaf_lp->runs[leaf_lp->columns[v]];
            struct run before = *run;
            run->first = 0;
            run->first = before.first == 0 || rows_fail(session) ? 0 : before.first;
            run->last = whole.last;
            run->last = before.last == whole.last || rows_fail(session) ? whole.last : before.last;
        }
        session->box[v].count = 1;
        session->box[v].items[0] = *run;
    }
}

/* Some variable must leave its cells. Returns false if none can. */
static bool forbid_box(struct session *session)
{
    const struct grid *grid = session->task->grid;
    double sides = 0;
    for (uint32_t v = 0; v < grid->count; v++) {
        struct cells cells = cells_of(&session->box[v]);
        if (cells_size(cells) < grid->axes[v].cells) {
            layout_add_cells(&session->layout, &session->milp, 1, v, cells);
            sides++;
        }
    }
    if (sides > 0)
        milp_end_row(&session->milp, AT_MOST, sides - 1);
    return sides > 0;
}

/* Takes in what the back end has found, and returns whether it must go again. */
static bool take_result(struct session *session, const struct mip_result *result)
{
    const struct task *task = session->task;
    struct outcome *outcome = session->outcome;
    double claim = task->sign * result->value;
    enum lp_status status = LP_UNKNOWN;
    if (result->solution) {
        read_box(session, result->solution);
        status = solve_box(session, claim);
    }
    outcome->doubt = result->doubt;
    if (result->status == MIP_OPTIMAL && status == LP_UNKNOWN && !context_expired(task->context))
        outcome->doubt = "its point does not meet the rows";
    if (outcome->doubt)
        return false;
    outcome->bound = fmin(outcome->bound, result->status == MIP_OPTIMAL ? claim : task->sign * result->bound);
    outcome->complete = result->status == MIP_INFEASIBLE;
    if (result->status != MIP_OPTIMAL || status == LP_UNKNOWN)
        return false;
    if (status == LP_INFEASIBLE)
        widen_to_conflict(session);
    bool enough = outcome->incumbents.count == (size_t)task->options->top &&
                  reaches_claim(session, LAST(outcome->incumbents).score, claim);
    if (!enough && formulation_is_boxed(task->options->formulate.formulation))
        return false;
    outcome->complete = enough || !forbid_box(session);
    return !outcome->complete;
}

static bool build_milp(struct session *session, struct error *error)
{
    const struct task *task = session->task;
    struct formulate_options closed = task->options->formulate;
    closed.epsilon = 0;
    closed.separator = task->options->separate ? &session->separator : NULL;
    closed.stoppable = true;
    if (formulation_is_boxed(closed.formulation) &&
        (task->options->top > 1 || task->program->rows.count || program_has_terms(task->program)))
        return fail_as(
            error, FAULT_USAGE,
            "%s has no binaries to keep thresholds strict under constraints, linear terms or --top; "
            "choose another formulation, or write the file with mop2lp",
            FORMULATION_NAMES[closed.formulation]);
    return formulate(&session->milp, &session->layout, task->program, task->grid, &closed, task->context,
                     error);
}

/* The seconds past the time limit in which the last solution may still be made a point. */
static const double OVERTIME = 0.35;

bool mip_search(const struct task *task, struct outcome *outcome, struct error *error)
{
    struct session session = {task, outcome, .point = NEW(double, task->grid->count)};
    struct mip_callbacks callbacks = {watch, task->options->separate ? separate : NULL, &session};
    struct context overtime = context_until(task->context, task->context->time_limit + OVERTIME);
    leaf_lp_init(&session.leaf_lp, task->program, task->grid, task->sign, &overtime);
    statistics_start(&session.statistics, task);
    bool built = build_milp(&session, error);
    statistics_end_step(&session.statistics, STEP_MIP_FORMULATION);
    bool ok = built || (error->fault == FAULT_NO_POINT && context_expired(task->context));
    if (ok)
        *error = (struct error){0};
    for (bool again = built; again;) {
        struct mip_result result = {0};
        ok = mip_solve(&session.milp, &callbacks, task->context, &result, error);

        statistics_end_step(&session.statistics, STEP_MIP_BACKEND);
        again = ok && take_result(&session, &result);
        statistics_end_step(&session.statistics, STEP_MIP_LEAVES);
        free(result.solution);
    }
    statistics_merge(task, &session.statistics);
    if (outcome->complete)
        outcome->bound = -INFINITY;
    ranging_free(task->grid, session.box);
    free(session.point);
    leaf_lp_free(&session.leaf_lp);
    separator_free(&session.separator);
    layout_free(&session.layout);
    milp_free(&session.milp);
    return ok;
}
