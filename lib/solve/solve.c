#include "solve/solve.h"

#include "base/deadline.h"
#include "base/notice.h"
#include "base/threads.h"
#include "milp/coin.h"
#include "milp/implied.h"
#include "model/evaluate.h"
#include "model/mop.h"
#include "model/products.h"
#include "solve/conflict.h"
#include "solve/place.h"

#define FIELD(name) offsetof(struct solve_options, name)

const struct option SOLVE_OPTIONS[] = {
    {"time-limit", "SECONDS", OPTION_AMOUNT, FIELD(search.time_limit),
     .help = "stop then, and give the best point and a bound"},
    {"gap", "REL", OPTION_AMOUNT, FIELD(search.gap), .help = "stop within this relative gap (default 1e-6)"},
    {"cutoff", "VALUE", OPTION_REAL, FIELD(cutoff), .help = "look only for points as good as this"},
    {"top", "K", OPTION_WHOLE, FIELD(search.top), .value = 1, .help = "give the K best distinct points"},
    {"allow-missing", NULL, OPTION_FLAG, FIELD(allow_missing), .help = "let a feature be missing"},
    {"format", "FORMAT", OPTION_CHOICE, FIELD(format), .choices = SHEET_FORMATS,
     .help = "csv, json or table"},
    {"trace", "FILE", OPTION_TEXT, FIELD(trace), .help = "write the objective and the bound over time there"},
    {"engine", "NAME", OPTION_CHOICE, FIELD(engine), .choices = ENGINE_NAMES,
     .help = "auto (the default), box, dp, cbc, spatial or refine"},
    {"formulation", "NAME", OPTION_CHOICE, FIELD(search.formulate.formulation), .choices = FORMULATION_NAMES,
     .help = "for cbc: as in mop2lp"},
    {"separate", NULL, OPTION_FLAG, FIELD(search.separate), .help = "for cbc: add the hull's rows as cuts"},
    {"threads", "N", OPTION_WHOLE, FIELD(search.threads), .value = 1,
     .help = "use N threads (default: all cores)"},
    {"seed", "N", OPTION_WHOLE, FIELD(search.seed), .help = "vary the local search"},
    {"portable", NULL, OPTION_FLAG, FIELD(search.portable), .help = "use no vector instructions"},
    {0},
};

struct solve_options solve_defaults(void)
{
    return (struct solve_options){.format = SHEET_AUTO,
                                  .cutoff = NAN,
                                  .search = {.time_limit = INFINITY,
                                             .gap = 1e-6,
                                             .top = 1,
                                             .threads = threads_available(),
                                             .seed = 1,
                                             .formulate = formulate_defaults()}};
}

/* What a point may give up for the sake of short numbers: half the gap, and never more than its default. */
static double affordable_loss(const struct task *task, double score, double bound)
{
    double loss = score - task_reach(task, score, -(fmin(task->options->gap, 1e-6) / 2));
    if (task->standins)
        loss = fmin(loss, (task_reach(task, score, task->options->gap) - fmax(bound, score)) / 2);
    return isfinite(loss) ? fmax(loss, 0) : 0;
}

/* The score of a point of the user's model, which lacks any stand-ins. */
static double score_answer(const struct task *task, const struct grid *grid, const struct answer *answer)
{
    double *point = NEW(double, task->grid->count);
    memcpy(point, answer->point, grid->count * sizeof *point);
    if (task->standins)
        standins_extend(task->standins, point);
    double score = task_score(task, point);
    free(point);
    return score;
}

static struct answer conclude(const struct task *task, const struct grid *grid, const struct outcome *outcome,
                              const struct incumbent *incumbent)
{
    struct answer answer = answer_from_point(task->program, grid, incumbent->point,
                                             affordable_loss(task, incumbent->score, outcome->bound));
    double score = score_answer(task, grid, &answer), bound = outcome->bound;
    if ((task->program->objective.variables.count || task->standins) &&
        incumbent->score - score > 1e-11 * fabs(score))
        bound = fmax(bound, incumbent->score);
    answer.bound = answer.objective;
    if (bound > -INFINITY)
        answer.bound =
            (task->program->model->maximize ? fmax : fmin)(task_objective(task, bound), answer.objective);
    bool close = fabs(answer.bound - answer.objective) <= task->options->gap * fabs(answer.objective);
    answer.status = outcome->complete || close ? STATUS_OPTIMAL
                    : deadline_interrupted()   ? STATUS_INTERRUPTED
                                               : STATUS_LIMIT;
    return answer;
}

/* For a search that was stopped before it had a point. */
static void offer_any_point(const struct task *task, struct outcome *outcome)
{
    double *point = NEW(double, task->grid->count);
    for (uint32_t v = 0; v < task->grid->count; v++)
        point[v] = place_value(task->grid, v, (struct run){0, 0});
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
    if (outcome->complete)
        return task->standins ? fail_as(error, FAULT_NO_POINT, INFEASIBLE_MESSAGE)
                              : conflict_explain(task, error);
    if (deadline_passed(task->options->time_limit))
        return fail_as(error, FAULT_NO_POINT,
                       "no point that meets the constraints was found in the time given");
    return fail_as(error, FAULT_NO_POINT,
                   "no point was found, as the LP solver failed; scale the constraints more evenly");
}

static bool run_engine(struct task *task, const struct solve_options *options, struct result *result,
                       struct error *error)
{
    struct engine_options search = options->search;
    search.threads = MIN(search.threads, MOST_THREADS);
    search.progress = &result->progress;
    task->options = &search;
    double floor = task_score_below(task, options->cutoff);
    search.cutoff = isnan(options->cutoff) ? NULL : &floor;
    struct outcome outcome;
    bool ok = engine_run((enum engine)options->engine, task, &outcome, error);
    if (ok && !outcome.complete && !outcome.incumbents.count && !task->standins)
        offer_any_point(task, &outcome);
    ok = ok && check_outcome(task, &outcome, error);
    for (size_t i = 0; ok && i < outcome.incumbents.count; i++)
        PUSH(result->answers, conclude(task, &result->grid, &outcome, &outcome.incumbents.items[i]));
    if (result->answers.count)
        progress_end(&result->progress, result->answers.items->objective, result->answers.items->bound);
    incumbents_free(&outcome.incumbents);
    return ok;
}

static bool solve_linear(const struct model *model, const struct solve_options *options,
                         struct result *result, struct error *error)
{
    struct program program;
    bool ok = program_build(&program, model, error) && grid_check_bounds(&result->grid, error) &&
              run_engine(&(struct task){&program, &result->grid, NULL, program.maximize ? 1 : -1}, options,
                         result, error);
    program_free(&program);
    return ok;
}

static bool solve_spatial(const struct model *model, const struct solve_options *options,
                          struct result *result, struct error *error)
{
    struct standins standins;
    struct program program = {0};
    struct grid grid;
    bool ok = standins_build(&standins, model, error) && program_build(&program, standins.model, error);
    grid_build(&grid, standins.model, options->allow_missing ? GRID_MISSING : GRID_VALUES);
    struct interval *bounds = NEW(struct interval, grid.count);
    struct task task = {&program, &grid, NULL, program.maximize ? 1 : -1, &standins, bounds};
    ok = ok && grid_check_bounds(&grid, error) && coin_load(error) &&
         implied_bounds(&standins, &program, bounds, error) && run_engine(&task, options, result, error);
    free(bounds);
    grid_free(&grid);
    program_free(&program);
    standins_free(&standins);
    return ok;
}

struct model *solve_read(const char *path, struct error *error)
{
    struct model *model = model_read(path, error);
    if (model && !model_has_products(model))
        model_lift_products(model);
    return model;
}

bool model_solve(const struct model *model, const struct solve_options *options, struct result *result,
                 struct error *error)
{
    grid_build(&result->grid, model, options->allow_missing ? GRID_MISSING : GRID_VALUES);
    bool ok = model_is_spatial(model) || options->engine == ENGINE_SPATIAL || options->engine == ENGINE_REFINE
                  ? solve_spatial(model, options, result, error)
                  : solve_linear(model, options, result, error);
    notice(NOTICE_PROGRESS, "%s", "");
    return ok;
}

bool result_write(const struct result *result, const struct solve_options *options, const char *path,
                  struct error *error)
{
    return (!options->trace || progress_write(&result->progress, options->trace, error)) &&
           answers_write(&result->grid, result->answers.items, result->answers.count,
                         (enum sheet_format)options->format, path, error);
}

void result_free(struct result *result)
{
    EACH (answer, result->answers)
        answer_free(&result->grid, answer);
    free(result->answers.items);
    free(result->progress.moments.items);
    grid_free(&result->grid);
}
