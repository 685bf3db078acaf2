#include "solve/solve.h"

#include "base/deadline.h"
#include "base/notice.h"
#include "base/threads.h"

#define FIELD(name) offsetof(struct solve_options, name)

static const char *const ENGINES[] = {"auto", "box", "cbc", NULL};

const struct option SOLVE_OPTIONS[] = {
    {"time-limit", "SECONDS", OPTION_AMOUNT, FIELD(search.time_limit),
     .help = "stop then, and give the best point and a bound"},
    {"gap", "REL", OPTION_AMOUNT, FIELD(search.gap), .help = "stop within this relative gap (default 1e-6)"},
    {"allow-missing", NULL, OPTION_FLAG, FIELD(allow_missing), .help = "let a feature be missing"},
    {"format", "FORMAT", OPTION_CHOICE, FIELD(format), .choices = SHEET_FORMATS,
     .help = "csv, json or table"},
    {"engine", "NAME", OPTION_CHOICE, FIELD(engine), .choices = ENGINES,
     .help = "auto (the default), box or cbc"},
    {"formulation", "NAME", OPTION_CHOICE, FIELD(search.formulate.formulation), .choices = FORMULATION_NAMES,
     .help = "for cbc: as in mop2lp"},
    {"threads", "N", OPTION_WHOLE, FIELD(search.threads), .value = 1,
     .help = "use N threads (default: all cores)"},
    {"seed", "N", OPTION_WHOLE, FIELD(search.seed), .help = "vary the local search"},
    {"portable", NULL, OPTION_FLAG, FIELD(search.portable), .help = "use no vector instructions"},
    {0},
};

struct solve_options solve_defaults(void)
{
    return (struct solve_options){.format = SHEET_AUTO,
                                  .search = {.time_limit = INFINITY,
                                             .gap = 1e-6,
                                             .threads = threads_available(),
                                             .seed = 1,
                                             .formulate = formulate_defaults()}};
}

static struct answer conclude(const struct task *task, const struct outcome *outcome)
{
    struct answer answer = answer_from_cells(task->grid, outcome->cells);
    answer.bound = answer.objective;
    if (outcome->bound > -INFINITY) {
        double bound = task_objective(task, outcome->bound);
        answer.bound = (task->program->model->maximize ? fmax : fmin)(bound, answer.objective);
    }
    bool close = fabs(answer.bound - answer.objective) <= task->options->gap * fabs(answer.objective);
    answer.status = outcome->complete || close ? STATUS_OPTIMAL
                    : deadline_interrupted()   ? STATUS_INTERRUPTED
                                               : STATUS_LIMIT;
    return answer;
}

/* Where CBC was stopped before it had a point, a moment of box search gives one. */
static bool glance_at_boxes(const struct task *task, struct outcome *outcome, struct error *error)
{
    struct engine_options options = *task->options;
    options.time_limit = deadline_clock() + 0.1;
    double bound = outcome->bound;
    bool ok = search_boxes(&(struct task){task->program, task->grid, &options, task->sign}, outcome, error);
    outcome->bound = fmin(outcome->bound, bound);
    return ok;
}

static bool run_engine(const struct task *task, enum engine engine, struct result *result,
                       struct error *error)
{
    if (task->program->rows.count || task->program->objective.variables.count)
        return fail(error, "constraints and linear terms cannot be solved here; give the model to mop2lp");
    struct outcome outcome = {0};
    bool ok = (engine == ENGINE_CBC ? search_with_cbc : search_boxes)(task, &outcome, error);
    if (ok && !outcome.cells && engine == ENGINE_CBC)
        ok = glance_at_boxes(task, &outcome, error);
    if (ok && !outcome.cells)
        outcome.cells = NEW(uint32_t, task->grid->count);
    if (ok)
        PUSH(result->answers, conclude(task, &outcome));
    free(outcome.cells);
    return ok;
}

bool model_solve(const struct model *model, const struct solve_options *options, struct result *result,
                 struct error *error)
{
    struct engine_options search = options->search;
    search.threads = MIN(search.threads, MOST_THREADS);
    struct program program;
    grid_build(&result->grid, model, options->allow_missing ? GRID_MISSING : GRID_VALUES);
    bool ok = program_build(&program, model, error) && grid_check_bounds(&result->grid, error);
    struct task task = {&program, &result->grid, &search, program.maximize ? 1 : -1};
    ok = ok && run_engine(&task, (enum engine)options->engine, result, error);
    notice(NOTICE_PROGRESS, "%s", "");
    program_free(&program);
    return ok;
}

bool result_write(const struct result *result, const struct solve_options *options, const char *path,
                  struct error *error)
{
    return answers_write(&result->grid, result->answers.items, result->answers.count,
                         (enum sheet_format)options->format, path, error);
}

void result_free(struct result *result)
{
    EACH (answer, result->answers)
        answer_free(&result->grid, answer);
    free(result->answers.items);
    grid_free(&result->grid);
}
