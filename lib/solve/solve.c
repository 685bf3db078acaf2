#include "solve/solve.h"

#include "base/threads.h"
#include "cli/option_groups.h"
#include "model/evaluate.h"
#include "model/feasibility.h"
#include "model/text/mop.h"
#include "search/debug_solution.h"
#include "solve/restate.h"
#include "solve/solve_task.h"

#define FIELD(name) offsetof(struct solve_options, name)

static const char *const DUAL_USES[] = {"auto", "always", "never", NULL};

const struct option SOLVE_OPTIONS[] = {
    {"time-limit", "SECONDS", OPTION_AMOUNT, FIELD(time_limit),
     .help = "stop then, and give the best point and a bound"},
    {"gap", "REL", OPTION_AMOUNT, FIELD(search.gap), .help = "stop within this relative gap (default 1e-6)"},
    {"cutoff", "VALUE", OPTION_REAL, FIELD(cutoff), .help = "look only for points as good as this"},
    {"top", "K", OPTION_WHOLE, FIELD(search.top), .value = 1, .help = "give the K best distinct points"},
    {"allow-missing", NULL, OPTION_FLAG, FIELD(allow_missing), .help = "let a feature be missing"},
    {"format", "FORMAT", OPTION_CHOICE, FIELD(format), .choices = TABLE_FORMATS,
     .help = "csv, json or table"},
    {"trace", "FILE", OPTION_TEXT, FIELD(trace), .help = "write the objective and the bound over time there"},
    {"engine", "NAME", OPTION_CHOICE, FIELD(engine), .choices = ENGINE_NAMES,
     .help = "auto (the default), box, price, dp, cbc, spatial or refine"},
    {"formulation", "NAME", OPTION_CHOICE, FIELD(search.formulate.formulation), .choices = FORMULATION_NAMES,
     .help = "for cbc: as in mop2lp"},
    {"separate", NULL, OPTION_FLAG, FIELD(search.separate), .help = "for cbc: add the hull's rows as cuts"},
    {"dual", "WHEN", OPTION_CHOICE, FIELD(search.dual), .choices = DUAL_USES,
     .help = "for box: use the dual bound; auto, always or never"},
    {.kind = OPTION_GROUP, .offset = FIELD(sharding), .group = SHARD_OPTIONS},
    {"threads", "N", OPTION_WHOLE, FIELD(threads), .value = 1, .help = "use N threads (default: all cores)"},
    {"seed", "N", OPTION_WHOLE, FIELD(seed), .help = "vary the local search"},
    {"portable", NULL, OPTION_FLAG, FIELD(search.portable), .help = "use no vector instructions"},
    {"debug-solution", "CSV", OPTION_TEXT, FIELD(debug_solution),
     .help = "name the first step that cuts off this point"},
    {0},
};

struct solve_options solve_defaults(void)
{
    return (struct solve_options){
        .format = TABLE_AUTO,
        .time_limit = INFINITY,
        .threads = threads_available(),
        .seed = 1,
        .cutoff = NAN,
        .search = {.gap = DEFAULT_GAP, .top = 1, .formulate = formulate_defaults()}};
}

static bool says_infeasible(const struct error *error)
{
    return error->fault == FAULT_NO_POINT && text_starts(error->message, "the model is infeasible");
}

/* Replaces the reduced model's "infeasible" by one that names the user's constraints, if they can be found.
 */
static void name_conflict(struct solve_options options, const struct context *context, struct result *result,
                          struct error *error)
{
    const struct model *model = result->presolve.stated;
    options.cutoff = NAN;
    options.search.debug = NULL;
    result->is_infeasible = true;
    *error = (struct error){0};
    if (model->constraints.count > context->tuning->iis_constraints ||
        solve_task(model, &options, context, result, error) || !says_infeasible(error)) {
        *error = (struct error){0};
        fail_as(error, FAULT_NO_POINT, INFEASIBLE_MESSAGE);
    }
}

static void restate_answers(const struct solve_options *options, struct result *result)
{
    struct grid grid;
    grid_build(&grid, result->presolve.stated, options->allow_missing ? GRID_MISSING : GRID_VALUES);
    EACH (answer, result->answers)
        restate_answer(answer, &result->grid, result->presolve.reduced, &grid);
    grid_free(&result->grid);
    result->grid = grid;
}

static bool solve_reduced(const struct solve_options *options, const struct context *context,
                          struct result *result, struct error *error)
{
    const struct presolve *presolve = &result->presolve;
    bool ok = solve_task(presolve->searched, options, context, result, error);
    if (!ok && presolve_has_reduced(presolve) && says_infeasible(error))
        name_conflict(*options, context, result, error);
    if (ok && presolve->reduced->presolved)
        restate_answers(options, result);
    return ok;
}

/* Whether the user's objective is worse than the reduced model's by more than the rows' tolerance explains.
 */
static bool has_lost_value(const struct presolve *presolve, struct answer *answer, double objective)
{
    double loss =
        presolve->original->maximize ? answer->objective - objective : objective - answer->objective;
    return presolve_has_reduced(presolve) && loss > LEAST_GAP * fabs(objective) &&
           loss > LEAST_GAP * restate_objective_size(presolve, answer->point);
}

/*
 * The last check is on the model as it was read, whose value may differ from the reduced one's by rounding.
 */
static bool check_answers(struct result *result, struct error *error)
{
    const struct model *model = result->presolve.original;
    EACH (answer, result->answers) {
        double objective = model_evaluate(model, answer->point, NULL);
        result->fails_check =
            !model_admits_point(model, answer->point) || has_lost_value(&result->presolve, answer, objective);
        if (result->fails_check)
            return fail(error,
                        "the point that was found fails the last check on the model; please report this");
        answer->bound = answer->bound == answer->objective
                            ? objective
                            : (model->maximize ? fmax : fmin)(answer->bound, objective);
        answer->objective = objective;
    }
    return true;
}

static bool check_debug_solution(const struct debug_solution *debug, struct error *error)
{
    const char *step = debug->culprit;
    if (!step && error->fault == FAULT_NO_POINT && text_starts(error->message, INFEASIBLE_MESSAGE))
        step = "the tightening of the bounds";
    if (step)
        *error = (struct error){0};
    return !step || fail(error, "the debug solution is cut off by %s", step);
}

static struct context search_context(const struct context *context, const struct solve_options *options)
{
    struct context own = context_until(context, fmin(context->time_limit, options->time_limit));
    own.threads = MIN(options->threads, MOST_THREADS);
    own.seed = options->seed;
    return own;
}

/*
 * Takes the debug solution, from its file or from the caller, to the searched model. One that is not feasible
 * has no place there, so the user's model is searched instead.
 */
static bool find_debug_solution(struct debug_solution *debug, const struct solve_options *options,
                                const struct context *context, struct presolve *presolve, struct error *error)
{
    const struct model *model = presolve->original;
    if (options->debug_solution &&
        !debug_solution_read(debug, model, options->debug_solution, context, error))
        return false;
    if (!options->debug_solution && options->search.debug)
        debug->point =
            memory_copy(options->search.debug->point, model->variables.count, sizeof *debug->point);
    if (debug->point && presolve_has_reduced(presolve) && !restate_is_choosable(presolve, debug->point))
        presolve->reduced = presolve->searched = presolve->stated;
    return !debug->point || !presolve_has_reduced(presolve) || restate_as_searched(presolve, &debug->point) ||
           fail(error, "the debug solution is cut off by presolve");
}

static bool solve_presolved(struct solve_options options, const struct context *context,
                            struct result *result, struct error *error)
{
    struct debug_solution debug = {0}, *given = options.search.debug;
    bool ok = find_debug_solution(&debug, &options, context, &result->presolve, error);
    options.search.debug = ok && debug.point ? &debug : NULL;
    ok = ok && solve_reduced(&options, context, result, error) && check_answers(result, error);
    notice(context, NOTICE_PROGRESS, "%s", "");
    ok = (!options.search.debug || check_debug_solution(&debug, error)) && ok;
    if (given)
        given->culprit = debug.culprit;
    free(debug.point);
    return ok;
}

static struct presolve_options presolve_options_of(const struct solve_options *options)
{
    return (struct presolve_options){.several_points = options->search.top > 1,
                                     .allow_missing = options->allow_missing,
                                     .linearize =
                                         options->engine == ENGINE_MIP || options->engine == ENGINE_DP,
                                     .distances_are_exact = options->distances_are_exact,
                                     .skipped = options->skipped_reductions};
}

static bool presolve_and_solve(const struct model *model, const struct solve_options *options,
                               const struct context *context, struct result *result, struct error *error)
{
    if (model->presolved && options->search.top > 1)
        return fail_as(error, FAULT_USAGE,
                       "--top needs more points than a presolved model keeps; leave out moppresolve");
    /* Shards and their merger must arrive at the same model, whatever their time limits. */
    struct context presolving = *context;
    if (options->sharding.shard.count || options->sharding.merge)
        presolving.time_limit = INFINITY, presolving.interrupt = NULL;
    return presolve_run(&result->presolve, model, presolve_options_of(options), &presolving, error) &&
           solve_presolved(*options, context, result, error);
}

/* The last resort, where rounding has let the reduced model offer a point that the user's does not admit. */
static bool solve_unreduced(const struct model *model, struct solve_options options,
                            const struct context *context, struct result *result, struct error *error)
{
    notice(context, NOTICE_DETAIL,
           "presolve: the point fails the check on the model, which is solved again as it stands");
    result_free(result);
    *result = (struct result){0};
    *error = (struct error){0};
    options.skipped_reductions = UINT32_MAX;
    return presolve_and_solve(model, &options, context, result, error);
}

bool model_solve(const struct model *model, const struct solve_options *options,
                 const struct context *context, struct result *result, struct error *error)
{
    struct context own = search_context(context, options);
    uint64_t digest = INVARIANTS_CHECKED ? model_digest(model) : 0;
    statistics_end_phase(options->search.statistics, PHASE_READING, context);
    bool ok = presolve_and_solve(model, options, &own, result, error);
    if (result->fails_check && presolve_has_reduced(&result->presolve) && !options->sharding.merge)
        ok = solve_unreduced(model, *options, &own, result, error);
    statistics_end_phase(ok ? options->search.statistics : NULL, PHASE_ANSWER, context);
    INVARIANT(model_digest(model) == digest);
    return ok;
}

bool result_write(const struct result *result, const struct solve_options *options, const char *path,
                  struct error *error)
{
    if (options->trace && !progress_write(&result->progress, options->trace, error))
        return false;
    if (options->sharding.shard.count)
        return shard_write(options->sharding.shard, solve_task_digest(&result->presolve, options),
                           &result->record, path, error);
    return answers_write(&result->grid, result->answers.items, result->answers.count,
                         (enum table_format)options->format, path, error);
}

void result_free(struct result *result)
{
    EACH (answer, result->answers)
        answer_free(&result->grid, answer);
    free(result->answers.items);
    free(result->progress.moments.items);
    text_list_free(&result->record);
    grid_free(&result->grid);
    presolve_free(&result->presolve);
}
