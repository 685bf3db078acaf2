#include "solve/solve_task.h"

#include <inttypes.h>

#include "backend/lp.h"
#include "milp/obbt.h"
#include "model/text/mop.h"
#include "presolve/binary_products.h"
#include "search/debug_solution.h"
#include "search/shard_record.h"
#include "solve/iis.h"

uint64_t solve_task_digest(const struct presolve *presolve, const struct solve_options *options)
{
    struct output digest;
    output_open_digest(&digest);
    output_format(&digest, "mopsolve %s %" PRIx64 " %s %ld %d %d", PACKAGE_VERSION,
                  model_digest(presolve->stated), NUMBER(options->search.gap), options->search.top,
                  options->allow_missing, options->engine == ENGINE_SPATIAL);
    if (presolve_has_reduced(presolve))
        output_format(&digest, " %" PRIx64, model_digest(presolve->searched));
    return output_close_digest(&digest);
}

/* A conflict is not named on a reduced model, which lacks some of the user's rows and bounds. */
static bool conclude(const struct task *task, struct outcome *outcome, struct result *result,
                     struct error *error)
{
    if (result->grid.model != result->presolve.stated && outcome->complete && !outcome->incumbents.count &&
        task_user_cutoff(task) == -INFINITY)
        return fail_as(error, FAULT_NO_POINT, INFEASIBLE_MESSAGE);
    return outcome_conclude(task, &result->grid, outcome, &result->answers, error);
}

static bool merge_shards(const struct task *task, const struct solve_options *options, double *user_cutoff,
                         struct result *result, struct error *error)
{
    struct shard_set set;
    struct outcome outcome = {0};
    bool ok = shards_read(&set, &options->operands, solve_task_digest(&result->presolve, options),
                          task->context, error) &&
              outcome_merge(task, &set, &outcome, user_cutoff, error) &&
              conclude(task, &outcome, result, error);
    for (size_t i = 0; set.missing && i < result->answers.count; i++)
        result->answers.items[i].status = STATUS_PARTIAL;
    incumbents_free(&outcome.incumbents);
    shards_free(&set);
    return ok;
}

static bool search(const struct task *task, enum engine engine, struct result *result, struct error *error)
{
    struct outcome outcome;
    bool ok = dispatch_task(engine, task, &outcome, error);
    statistics_end_phase(task->options->statistics, PHASE_SEARCH, task->context);
    INVARIANT(!ok || outcome_is_sound(task, &outcome));
    if (ok)
        debug_check_outcome(task, &outcome);
    if (ok && task->options->shard.count)
        result->record = outcome_lines(task, &outcome);
    else
        ok = ok && conclude(task, &outcome, result, error);
    incumbents_free(&outcome.incumbents);
    return ok;
}

/* Gives the task its options. */
static bool run_task(struct task task, const struct solve_options *options, struct result *result,
                     struct error *error)
{
    struct engine_options engine = options->search;
    double user_cutoff = isnan(options->cutoff) ? -INFINITY : task_score_below(&task, options->cutoff);

    engine.shard = options->sharding.shard;
    engine.cutoff = &user_cutoff;
    engine.progress = &result->progress;
    task.options = &engine;
    if ((task.auxiliary || program_has_terms(task.program)) && !lp_load_backend(error))
        return false;
    if (result->is_infeasible)
        return conclude(&task, &(struct outcome){.bound = -INFINITY, .complete = true}, result, error);
    statistics_end_phase(engine.statistics, PHASE_PRESOLVE, task.context);
    bool ok = options->sharding.merge ? merge_shards(&task, options, &user_cutoff, result, error)
                                      : search(&task, (enum engine)options->engine, result, error);
    if (result->answers.count)
        progress_end(&result->progress, result->answers.items->objective, result->answers.items->bound,
                     task.context);
    return ok;
}

static bool solve_linear(const struct model *model, const struct solve_options *options,
                         const struct context *context, struct result *result, struct error *error)
{
    struct program program;
    bool ok = program_build(&program, model, error) && grid_check_bounds(&result->grid, error) &&
              run_task((struct task){&program, &result->grid, NULL, context, program.maximize ? 1 : -1},
                       options, result, error);
    program_free(&program);
    return ok;
}

/* The check of a debug solution knows a conflict in the bounds by its plain message. */
static bool find_bounds(const struct task *task, struct interval *bounds, const struct solve_options *options,
                        struct error *error)
{
    if (obbt_bounds(task->auxiliary, task->program, task->context, bounds, error))
        return true;
    if (options->search.debug || !text_starts(error->message, INFEASIBLE_MESSAGE))
        return false;
    *error = (struct error){0};
    return iis_explain(task, error);
}

static bool solve_spatial(const struct model *model, const struct solve_options *options,
                          const struct context *context, struct result *result, struct error *error)
{
    struct auxiliary_model auxiliary;
    struct program program = {0};
    struct grid grid;
    auxiliary_build(&auxiliary, model);
    bool ok = program_build(&program, auxiliary.model, error);
    grid_build(&grid, auxiliary.model, options->allow_missing ? GRID_MISSING : GRID_VALUES);
    struct interval *bounds = NEW(struct interval, grid.count);
    struct task task = {&program, &grid, NULL, context, program.maximize ? 1 : -1, &auxiliary, bounds};
    ok = ok && grid_check_bounds(&grid, error) && find_bounds(&task, bounds, options, error) &&
         run_task(task, options, result, error);
    free(bounds);
    grid_free(&grid);
    program_free(&program);
    auxiliary_free(&auxiliary);
    return ok;
}

bool solve_task(const struct model *model, const struct solve_options *options, const struct context *context,
                struct result *result, struct error *error)
{
    grid_free(&result->grid);
    grid_build(&result->grid, model, options->allow_missing ? GRID_MISSING : GRID_VALUES);
    return model_is_spatial(model) || model_has_inner_links(model) || options->engine == ENGINE_SPATIAL ||
                   options->engine == ENGINE_REFINE
               ? solve_spatial(model, options, context, result, error)
               : solve_linear(model, options, context, result, error);
}
