#include "solve/conclude.h"

#include "model/evaluate.h"
#include "model/feasibility.h"
#include "solve/iis.h"
#include "solve/representative.h"

/* What a point may give up for the sake of short numbers: half the gap, and never more than its default. */
static double affordable_loss(const struct task *task, double score, double bound)
{
    double loss = score - task_reach(task, score, -(fmin(task->options->gap, DEFAULT_GAP) / 2));
    if (task->auxiliary)
        loss = fmin(loss, (task_reach(task, score, task->options->gap) - fmax(bound, score)) / 2);
    return isfinite(loss) ? fmax(loss, 0) : 0;
}

/* The score of a point of the user's model, which lacks any auxiliary variables. */
static double score_answer(const struct task *task, const struct grid *grid, const struct answer *answer)
{
    double *point = NEW(double, task->grid->count);
    memcpy(point, answer->point, grid->count * sizeof *point);
    if (task->auxiliary)
        auxiliary_extend(task->auxiliary, point);
    double score = task_score(task, point);
    free(point);
    return score;
}

/* Whether the objective and the bound are within the gap. */
static bool is_close(const struct task *task, double objective, double bound)
{
    double gap = task->auxiliary ? fmax(task->options->gap, LEAST_GAP) : task->options->gap;
    return fabs(bound - objective) <= gap * (1 + LEAST_GAP) * fabs(objective);
}

/* Short numbers are given up if they break a constraint, or the gap that the engine's own point keeps. */
static struct answer readable_answer(const struct task *task, const struct grid *grid,
                                     const struct outcome *outcome, const struct incumbent *incumbent)
{
    struct answer answer =
        answer_from_point(task->program, grid, incumbent->point,
                          affordable_loss(task, incumbent->score, outcome->bound), task->context);
    double *point = memory_copy(incumbent->point, grid->count, sizeof *point);
    double objective = model_evaluate(grid->model, point, NULL),
           rounding = DATA_ROUNDING / 2 * model_objective_size(grid->model, point);
    double bound = outcome->bound > incumbent->score ? task_objective(task, outcome->bound) : objective;
    bool worse = (grid->model->maximize ? 1 : -1) * (objective - answer.objective) > rounding;
    if (!model_admits_point(grid->model, answer.point) ||
        (worse && is_close(task, objective, bound) && !is_close(task, answer.objective, bound))) {
        for (size_t v = 0; v < grid->count; v++)
            answer.point[v] = answer.tied[v] ? point[v] : answer.point[v];
        answer.objective = model_evaluate(grid->model, answer.point, NULL);
    }
    free(point);
    return answer;
}

static struct answer conclude(const struct task *task, const struct grid *grid, const struct outcome *outcome,
                              const struct incumbent *incumbent)
{
    struct answer answer = readable_answer(task, grid, outcome, incumbent);
    double score = score_answer(task, grid, &answer), bound = outcome->bound;
    double rounding = score_noise(score, model_objective_size(grid->model, answer.point));
    if (incumbent->score - score >
        fmax(rounding, fmin(task->options->gap, 10 * FEASIBILITY_TOLERANCE) * fabs(score)))
        bound = fmax(bound, incumbent->score);
    answer.bound = answer.objective;
    if (bound > score + (outcome->complete ? rounding : 0))
        answer.bound =
            (task->program->model->maximize ? fmax : fmin)(task_objective(task, bound), answer.objective);
    answer.status = is_close(task, answer.objective, answer.bound) ? STATUS_OPTIMAL
                    : context_interrupted(task->context)           ? STATUS_INTERRUPTED
                                                                   : STATUS_LIMIT;
    return answer;
}

/* For a search that was stopped before it had a point. */
static void offer_any_point(const struct task *task, struct outcome *outcome)
{
    double *point = NEW(double, task->grid->count);
    for (uint32_t v = 0; v < task->grid->count; v++)
        point[v] = representative_value(task->grid, v, (struct run){0, 0});
    double score = task_score(task, point);
    if (model_broken_constraint(task->grid->model, point, 0, 0) == NONE)
        incumbents_offer(&outcome->incumbents, task, point, score);
    free(point);
}

static bool check_outcome(const struct task *task, const struct outcome *outcome, struct error *error)
{
    if (outcome->incumbents.count)
        return isfinite(outcome->incumbents.items[0].score) ||
               fail_as(error, FAULT_NO_POINT, "the model is unbounded; bound the variables of its objective");
    if (outcome->complete && task_user_cutoff(task) > -INFINITY)
        return fail_as(error, FAULT_NO_POINT, "no point reaches the cut-off, which is proved; loosen it");
    if (outcome->complete)
        return iis_explain(task, error);
    if (outcome->merged)
        return fail_as(error, FAULT_NO_POINT,
                       "the shards found no point, and did not all finish in the time given");
    if (context_expired(task->context))
        return fail_as(error, FAULT_NO_POINT, NO_TIME_MESSAGE);
    return fail_as(error, FAULT_NO_POINT,
                   "no point was found, as the LP solver failed to find one or to prove that there is none");
}

/* A point just below the cut-off may have closed the gap, and so hidden one that reaches it. */
static bool is_ruled_out(const struct task *task, const struct outcome *outcome, double score)
{
    double user_cutoff = task_user_cutoff(task);
    return score <= user_cutoff &&
           (outcome->bound <= user_cutoff || task_reach(task, score, task->options->gap) <= user_cutoff);
}

/* The search proves nothing of the points below the cut-off, except that they are. */
static void heed_cutoff(const struct task *task, struct outcome *outcome)
{
    incumbent_list *incumbents = &outcome->incumbents;
    while (outcome->complete && incumbents->count && is_ruled_out(task, outcome, LAST(*incumbents).score))
        free(incumbents->items[--incumbents->count].point);
    if (!outcome->complete)
        outcome->bound = fmax(outcome->bound, task_user_cutoff(task));
}

bool outcome_conclude(const struct task *task, const struct grid *grid, struct outcome *outcome,
                      answer_list *answers, struct error *error)
{
    heed_cutoff(task, outcome);
    if (!outcome->complete && !outcome->incumbents.count && !task->auxiliary)
        offer_any_point(task, outcome);
    if (!check_outcome(task, outcome, error))
        return false;
    if (!outcome->complete && outcome->incumbents.count < (size_t)task->options->top)
        notice(task->context, NOTICE_WARNING,
               "the search ended with %zu of the %ld points; there may be more", outcome->incumbents.count,
               task->options->top);
    EACH (incumbent, outcome->incumbents)
        PUSH(*answers, conclude(task, grid, outcome, incumbent));
    return true;
}
