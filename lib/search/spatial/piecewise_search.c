#include "search/spatial/piecewise_search.h"

#include "backend/mip.h"
#include "relax/relax.h"
#include "search/spatial/heuristic_sqp.h"

struct partitioning {
    struct spatial_problem problem;
    struct breakpoints breakpoints;
    struct relax_method method;
    struct candidate candidate;
    struct incumbent incumbent;
    double bound;
    double widest_gap;
    size_t idle_rounds;
    struct statistics statistics;
    const char *doubt; /* about the back end's last verdict */
};

static bool watch(const void *data, double value, double bound)
{
    const struct partitioning *search = data;
    const struct task *task = search->problem.task;
    (void)value;
    bound = fmin(search->bound, task->sign * bound);
    task_report(task, search->incumbent.score, bound);
    return bound > problem_cutoff(&search->problem, search->incumbent.score);
}

/* The MILP lets a value touch a threshold from either side, so its cell decides. */
static void read_point(struct partitioning *search, const struct layout *layout, const double *solution)
{
    const struct spatial_problem *problem = &search->problem;
    for (uint32_t v = 0; v < problem->count; v++) {
        uint32_t cell = layout_read_cell(layout, v, solution);
        double value = grid_sample(layout->grid, v, cell);
        if (problem->traits[v].valued && layout->placements[v].value != NONE) {
            struct run run = {grid_locate(problem->task->grid, v, grid_least(layout->grid, v, cell)),
                              grid_locate(problem->task->grid, v, grid_greatest(layout->grid, v, cell))};
            value = solution[layout->placements[v].value];
            value = interval_clamp(problem->task->bounds[v], problem->traits[v].whole ? round(value) : value);
            value = interval_clamp(problem_interval(problem, v, run), value);
        }
        search->candidate.point[v] = value;
    }
}

static const char *doubt_about(const struct partitioning *search, const struct mip_result *result,
                               double bound)
{
    if (result->doubt)
        return result->doubt;
    if (result->status == MIP_INFEASIBLE)
        return "it finds no point, and gives no proof";
    bool beaten = isfinite(search->incumbent.score) &&
                  problem_cutoff(&search->problem, bound) < search->incumbent.score;
    return beaten ? "a point beats its bound" : NULL;
}

/* Lowers the bound, and puts the candidate at the solution if there is one. */
static bool solve_relaxation(struct partitioning *search, const struct model *relaxed,
                             struct mip_result *result, struct error *error)
{
    const struct task *task = search->problem.task;
    struct formulate_options closed = {FORMULATION_AUTO, .epsilon = 0};
    struct program program;
    struct grid grid;
    struct milp milp = {0};
    struct layout layout = {0};
    grid_build(&grid, relaxed, GRID_VALUES);
    bool ok = program_build(&program, relaxed, error) &&
              formulate(&milp, &layout, &program, &grid, &closed, task->context, error) &&
              mip_solve(&milp, &(struct mip_callbacks){watch, NULL, search}, task->context, result, error);
    if (ok) {
        double bound = task->sign * (result->status == MIP_OPTIMAL ? result->value : result->bound);
        search->doubt = doubt_about(search, result, bound);
        search->bound = search->doubt ? search->bound : fmin(search->bound, bound);
        if (result->solution)
            read_point(search, &layout, result->solution);
    }
    layout_free(&layout);
    milp_free(&milp);
    grid_free(&grid);
    program_free(&program);
    return ok;
}

static void search_locally(struct partitioning *search)
{
    double before = search->incumbent.score;
    candidate_evaluate(&search->candidate);
    candidate_offer(&search->candidate, &search->incumbent);
    heuristic_sqp(&search->candidate, search->problem.task->bounds, &search->incumbent);
    search->statistics.current.points = search->incumbent.score > before;
    statistics_end_step(&search->statistics, STEP_PIECEWISE_SQP);
}

/* Sets `again` if another round is needed, and would differ. */
static bool run_round(struct partitioning *search, bool *again, struct error *error)
{
    const struct task *task = search->problem.task;
    struct mip_result result = {0};
    double bound = search->bound;
    struct model *relaxed = relax_build(&search->breakpoints, &search->method, task->context, error);
    bool ok = relaxed && solve_relaxation(search, relaxed, &result, error);
    *again = ok && result.solution &&
             breakpoints_zoom(&search->breakpoints, search->candidate.point, search->method.zoom);
    search->statistics.current.tightened = search->bound < bound;

    statistics_end_step(&search->statistics, STEP_PIECEWISE_MIP);
    if (ok && result.solution)
        search_locally(search);
    *again = *again && !search->doubt &&
             search->bound > problem_cutoff(&search->problem, search->incumbent.score) &&
             !context_expired(task->context);
    free(result.solution);
    model_free(relaxed);
    return ok;
}

/* A bound that has come down to the back end's tolerances moves little further. */
static void note_progress(struct partitioning *search, double gain)
{
    double gap = isinf(search->incumbent.score) ? 0 : search->bound - search->incumbent.score;
    search->widest_gap = isfinite(gap) ? fmax(search->widest_gap, gap) : search->widest_gap;
    search->idle_rounds = gain > 1e-3 * gap ? 0 : search->idle_rounds + 1;
    double wanted = problem_cutoff(&search->problem, search->incumbent.score) - search->incumbent.score;
    if (gap < DEFAULT_GAP * search->widest_gap && wanted < LEAST_GAP * search->widest_gap)
        search->idle_rounds = search->problem.tuning->piecewise_idle_rounds;
}

bool piecewise_search(const struct task *task, struct outcome *outcome, struct error *error)
{
    struct partitioning search = {
        .method = relax_default_method(), .incumbent = incumbent_none(task), .bound = INFINITY};
    statistics_start(&search.statistics, task);
    bool ok = problem_build(&search.problem, task, error);
    breakpoints_init(&search.breakpoints, task->auxiliary, task->bounds);
    candidate_init(&search.candidate, &search.problem);
    for (bool again = ok; again && search.idle_rounds < task->context->tuning->piecewise_idle_rounds;) {
        double before = search.bound;
        ok = run_round(&search, &again, error);
        note_progress(&search, before - search.bound);
        notice(task->context, NOTICE_DETAIL, "the relaxation gives a bound of %.9g",
               task_objective(task, search.bound));
    }
    if (ok && search.incumbent.score > -INFINITY)
        incumbents_offer(&outcome->incumbents, task, search.incumbent.point, search.incumbent.score);
    if (ok)
        problem_conclude(&search.problem, search.incumbent.score, search.bound, outcome);
    if (ok && !outcome->complete && !context_expired(task->context))
        outcome->doubt = search.doubt ? search.doubt : "finer pieces no longer move its bound";
    statistics_merge(task, &search.statistics);
    candidate_free(&search.candidate);
    breakpoints_free(&search.breakpoints);
    problem_free(&search.problem);
    free(search.incumbent.point);
    return ok;
}
