#include "solve/dispatch.h"

#include "backend/mip.h"
#include "search/box/box_search.h"
#include "search/dp/dp.h"
#include "search/mip/mip_search.h"
#include "search/nonlinear/nonlinear.h"
#include "search/price/price_search.h"
#include "search/radius/radius_search.h"
#include "search/spatial/piecewise_search.h"
#include "search/spatial/spatial_search.h"
#include "solve/components.h"
#include "solve/engine_choice.h"

const char *const ENGINE_NAMES[] = {"auto", "box", "cbc", "dp", "spatial", "refine", "price", NULL};

/* A moment of box search, on one thread. It adds to what the outcome has. */
static bool search_briefly(const struct task *task, double time_limit, struct outcome *outcome,
                           struct error *error)
{
    struct engine_options options = *task->options;
    struct context context = context_until(task->context, time_limit);
    options.work_limit = task->context->tuning->auto_brief_work;
    context.threads = 1;
    return box_search(&(struct task){task->program, task->grid, &options, &context, task->sign}, outcome,
                      error);
}

/* A moment of box search is enough to refute a false "infeasible" on most models. */
static bool recheck_infeasible(const struct task *task, struct outcome *outcome, struct error *error)
{
    struct outcome brief = {.bound = INFINITY};
    bool ok = search_briefly(task, fmin(task->context->time_limit, context_clock(task->context) + 0.2),
                             &brief, error);
    if (brief.incumbents.count) {
        *outcome = brief;
        outcome->doubt = "it missed a point";
    }
    return ok;
}

/* Where the back end's verdict is in doubt, the box search takes over, with its points. */
static bool run_mip(const struct task *task, struct outcome *outcome, struct error *error)
{
    notice(task->context, NOTICE_DETAIL, "the engine is %s", MIP_SOLVER_NAME);
    if (!mip_search(task, outcome, error))
        return false;
    if (outcome->complete && !outcome->incumbents.count && !recheck_infeasible(task, outcome, error))
        return false;
    if (outcome->doubt && !context_expired(task->context))
        return box_search(task, outcome, error);
    return outcome->complete || outcome->incumbents.count ||
           search_briefly(task, context_clock(task->context) + 0.1, outcome, error);
}

/* A part that has no small tables. Large ones take up to a second, which the box search often beats. */
static bool run_connected(const struct task *task, struct outcome *outcome, struct error *error)
{
    struct dp_plan *plan = dp_plan(task, task->context->tuning->dp_entries);
    if (!plan) {
        struct portfolio_plan engines = engine_choice_plan_bare(task);
        return portfolio_run(task, &engines, outcome, error);
    }
    bool ok = search_briefly(task, task->context->time_limit, outcome, error);
    if (ok && !outcome->complete)
        dp_solve(plan, outcome);
    dp_free(plan);
    return ok;
}

static bool run_dp(const struct task *task, struct outcome *outcome, struct error *error)
{
    if (task->program->rows.count || task->options->top > 1)
        return fail_as(error, FAULT_USAGE, "--engine dp takes neither constraints nor --top; leave it out");
    struct dp_plan *plan = dp_plan(task, task->context->tuning->dp_entries);
    if (!plan)
        return fail(error, "the model is too wide for --engine dp, or unbounded; leave that option out");
    dp_solve(plan, outcome);
    dp_free(plan);
    return outcome->complete || search_briefly(task, context_clock(task->context) + 0.1, outcome, error);
}

/* The master LP has no bound where the objective has none; the other engines can tell if that is so. */
static bool run_price(const struct task *task, struct outcome *outcome, struct error *error)
{
    struct resumable engine;
    const char *obstacle = price_search_open(task, outcome, &engine);
    if (obstacle)
        return context_expired(task->context) ||
               fail(error, "--engine price cannot take the model, as %s; leave that option out", obstacle);
    resumable_finish(engine, outcome);
    if (outcome->bound < INFINITY || context_expired(task->context))
        return true;
    notice(task->context, NOTICE_WARNING,
           "branch and price finds no bound, and leaves the model to another engine");
    return (task->auxiliary ? engine_choice_run_spatial : box_search)(task, outcome, error);
}

/* All shards must divide the same search, so the first engine that takes the task keeps it. */
static bool run_shard(const struct task *task, struct outcome *outcome, struct error *error)
{
    struct portfolio_plan plan = engine_choice_plan(task);
    bool boxed = plan.starts[CONTENDER_BOX] != SIZE_MAX;
    bool priced = (plan.favourite == CONTENDER_PRICE || !boxed) && plan.starts[CONTENDER_PRICE] != SIZE_MAX &&
                  task->grid->model->blocks.count;
    struct resumable engine;
    if (priced && !price_search_open(task, outcome, &engine)) {
        resumable_finish(engine, outcome);
        return true;
    }
    return (boxed ? box_search : engine_choice_run_spatial)(task, outcome, error);
}

static bool run_suitable(const struct task *task, struct outcome *outcome, struct error *error)
{
    if (task->options->shard.count)
        return run_shard(task, outcome, error);
    if (!task->auxiliary && !task->program->rows.count && task->options->top == 1)
        return solve_by_components(task, run_connected, outcome, error);
    if (!task->auxiliary && radius_search_suits(task))
        return radius_search(task, outcome, error);
    struct portfolio_plan plan = engine_choice_plan(task);
    return portfolio_run(task, &plan, outcome, error);
}

static bool run_refinement(const struct task *task, struct outcome *outcome, struct error *error)
{
    return engine_choice_check_spatial(task, error) && piecewise_search(task, outcome, error) &&
           (!outcome->doubt || spatial_search(task, outcome, error));
}

static bool check_engine(enum engine engine, const struct task *task, struct error *error)
{
    if (task->options->shard.count &&
        (engine == ENGINE_MIP || engine == ENGINE_DP || engine == ENGINE_REFINE))
        return fail_as(error, FAULT_USAGE, "--engine %s cannot be cut into shards; leave it out",
                       ENGINE_NAMES[engine]);
    if (task->auxiliary && (engine == ENGINE_MIP || engine == ENGINE_DP))
        return fail_as(error, FAULT_USAGE,
                       "--engine %s takes no products, sums of links or leaves with terms; leave it out",
                       ENGINE_NAMES[engine]);
    if (task->auxiliary && engine == ENGINE_BOX && !nonlinear_takes(task))
        return fail_as(
            error, FAULT_USAGE,
            "--engine box takes only models that are linear where their trees are constant; leave it out");
    return true;
}

static bool run_engine(enum engine engine, const struct task *task, struct outcome *outcome,
                       struct error *error)
{
    static search_engine *const ENGINES[] = {[ENGINE_AUTO] = run_suitable,
                                             [ENGINE_BOX] = box_search,
                                             [ENGINE_MIP] = run_mip,
                                             [ENGINE_DP] = run_dp,
                                             [ENGINE_SPATIAL] = engine_choice_run_spatial,
                                             [ENGINE_REFINE] = run_refinement,
                                             [ENGINE_PRICE] = run_price};
    *outcome = (struct outcome){.bound = INFINITY};
    return check_engine(engine, task, error) && ENGINES[engine](task, outcome, error);
}

bool dispatch_task(enum engine engine, const struct task *task, struct outcome *outcome, struct error *error)
{
    bool ok = run_engine(engine, task, outcome, error);
    bool answered = outcome->incumbents.count && isfinite(outcome->incumbents.items[0].score);
    if (ok && outcome->doubt && answered)
        notice(task->context, engine == ENGINE_AUTO ? NOTICE_DETAIL : NOTICE_WARNING,
               "%s's tolerances cannot support its verdict, as %s; the status and the bound are the %s "
               "search's",
               MIP_SOLVER_NAME, outcome->doubt, task->auxiliary ? "spatial" : "box");
    return ok;
}
