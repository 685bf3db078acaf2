#include "solve/dispatch.h"

#include "backend/mip.h"
#include "model/graph/structure.h"
#include "model/linear/propagate.h"
#include "search/box/box_search.h"
#include "search/dp/dp.h"
#include "search/mip/mip_search.h"
#include "search/price/price_search.h"
#include "search/radius/radius_search.h"
#include "search/spatial/piecewise_search.h"
#include "search/spatial/spatial_search.h"
#include "solve/components.h"
#include "solve/decomposed.h"

const char *const ENGINE_NAMES[] = {"auto", "box", "cbc", "dp", "spatial", "refine", "price", NULL};

/* Whether a MILP can tie every value to its cells. */
static bool is_bounded(const struct task *task, const bool *read)
{
    struct interval *bounds = program_implied_bounds(task->program, 0);
    bool bounded = true;
    for (size_t v = 0; v < task->grid->count; v++)
        if (read[v] && task->grid->axes[v].cells > 1)
            bounded = bounded && isfinite(bounds[v].lower) && isfinite(bounds[v].upper);
    free(bounds);
    return bounded;
}

/* The integers that no tree tests. For these the box search has only a plain branch and bound. */
static size_t count_loose_integers(const struct task *task, const bool *read)
{
    size_t count = 0;
    for (size_t v = 0; v < task->grid->count; v++)
        count += read[v] && task->grid->model->variables.items[v].kind == VARIABLE_INTEGER &&
                 task->grid->axes[v].cells == 1;
    return count;
}

/*
 * Whether the trees fall into many parts that share no variable. The box search then takes the product of
 * the parts' work, while an LP sees them all at once.
 */
static bool is_scattered(const struct task *task)
{
    struct lists parts = model_components(task->grid);
    size_t largest = 0, tested = parts.members.count;
    for (size_t p = 0; p < parts.ends.count; p++)
        largest = MAX(largest, lists_at(&parts, p).count);
    lists_free(&parts);
    return tested && tested >= task->context->tuning->auto_components * largest;
}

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
    if (!plan)
        return box_search(task, outcome, error);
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

static bool run_price(const struct task *task, struct outcome *outcome, struct error *error)
{
    const char *obstacle = NULL;
    struct price_search *engine = price_search_open(task, outcome, &obstacle);
    if (!engine)
        return fail(error, "--engine price cannot take the model, as %s; leave that option out", obstacle);
    price_search_run(engine, SIZE_MAX);
    price_search_close(engine, outcome);
    return true;
}

static bool run_suitable(const struct task *task, struct outcome *outcome, struct error *error)
{
    if (!task->program->rows.count && task->options->top == 1)
        return solve_by_components(task, run_connected, outcome, error);
    if (radius_search_suits(task))
        return radius_search(task, outcome, error);
    bool *read = NEW(bool, task->grid->count);
    program_mark_read(task->program, read);
    bool exportable = is_bounded(task, read),
         integral = count_loose_integers(task, read) > task->context->tuning->auto_loose_integers;
    free(read);
    if (exportable && decomposed_suits(task))
        return search_briefly(task, task->context->time_limit, outcome, error) &&
               (outcome->complete || solve_decomposed(task, run_mip, outcome, error));
    if (exportable && integral)
        return run_mip(task, outcome, error);
    if (exportable && task->options->top == 1 && is_scattered(task))
        return search_briefly(task, task->context->time_limit, outcome, error) &&
               (outcome->complete || run_mip(task, outcome, error));
    return box_search(task, outcome, error);
}

static bool run_with_auxiliary(enum engine engine, const struct task *task, struct outcome *outcome,
                               struct error *error)
{
    if (engine != ENGINE_AUTO && engine != ENGINE_SPATIAL && engine != ENGINE_REFINE)
        return fail_as(error, FAULT_USAGE,
                       "--engine %s takes neither products nor leaves with terms; leave it out",
                       ENGINE_NAMES[engine]);
    if (task->options->top > 1)
        return fail_as(error, FAULT_USAGE,
                       "--top is not for products, leaves with terms, or their engines; leave it out");
    if (!auxiliary_refuse_links(task->auxiliary, error))
        return false;
    if (engine != ENGINE_REFINE)
        return spatial_search(task, outcome, error);
    return piecewise_search(task, outcome, error) &&
           (!outcome->doubt || spatial_search(task, outcome, error));
}

static bool run_engine(enum engine engine, const struct task *task, struct outcome *outcome,
                       struct error *error)
{
    *outcome = (struct outcome){.bound = INFINITY};
    if (engine == ENGINE_PRICE)
        return run_price(task, outcome, error);
    if (task->options->shard.count && engine != ENGINE_AUTO && engine != ENGINE_BOX &&
        engine != ENGINE_SPATIAL)
        return fail_as(error, FAULT_USAGE, "--engine %s cannot be cut into shards; leave it out",
                       ENGINE_NAMES[engine]);
    if (task->auxiliary)
        return run_with_auxiliary(engine, task, outcome, error);

    static search_engine *const ENGINES[] = {[ENGINE_AUTO] = run_suitable,
                                             [ENGINE_BOX] = box_search,
                                             [ENGINE_MIP] = run_mip,
                                             [ENGINE_DP] = run_dp};
    return ENGINES[task->options->shard.count ? ENGINE_BOX : engine](task, outcome, error);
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
