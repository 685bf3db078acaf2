/*
 * Adaptive partitioning: CBC solves a piecewise relaxation for a bound, a local search from its solution
 * gives a point, and the pieces are refined around that solution, until the two meet.
 */
#include "backend/cbc.h"
#include "base/context.h"
#include "base/deadline.h"
#include "relax/relax.h"
#include "search/spatial/heuristic_sqp.h"

struct refinery {
    struct ground ground;
    struct breaks breaks;
    struct relax_method method;
    struct specimen specimen;
    struct record record;
    double bound;
    double widest_gap;
    size_t idle_rounds;
    const char *doubt; /* about CBC's last verdict */
};

static bool watch(const void *context, double value, double bound)
{
    const struct refinery *refinery = context;
    const struct task *task = refinery->ground.task;
    (void)value;
    bound = fmin(refinery->bound, task->sign * bound);
    task_report(task, refinery->record.score, bound);
    return bound > ground_cutoff(&refinery->ground, refinery->record.score);
}

/* The MILP lets a value touch a threshold from either side, so its cell decides. */
static void read_point(struct refinery *refinery, const struct layout *layout, const double *solution)
{
    const struct ground *ground = &refinery->ground;
    for (uint32_t v = 0; v < ground->count; v++) {
        uint32_t cell = layout_read_cell(layout, v, solution);
        double value = grid_sample(layout->grid, v, cell);
        if (ground->traits[v].valued && layout->placements[v].value != NONE) {
            struct run run = {grid_locate(ground->task->grid, v, grid_least(layout->grid, v, cell)),
                              grid_locate(ground->task->grid, v, grid_greatest(layout->grid, v, cell))};
            value = solution[layout->placements[v].value];
            value = interval_clamp(ground->task->bounds[v], ground->traits[v].whole ? round(value) : value);
            value = interval_clamp(ground_interval(ground, v, run), value);
        }
        refinery->specimen.point[v] = value;
    }
}

static const char *doubt_about(const struct refinery *refinery, const struct cbc_result *result, double bound)
{
    if (result->doubt)
        return result->doubt;
    if (result->status == CBC_INFEASIBLE)
        return "it finds no point, and gives no proof";
    bool beaten =
        isfinite(refinery->record.score) && ground_cutoff(&refinery->ground, bound) < refinery->record.score;
    return beaten ? "a point beats its bound" : NULL;
}

/* Lowers the bound, and puts the specimen at the solution if there is one. */
static bool solve_relaxation(struct refinery *refinery, const struct model *relaxed,
                             struct cbc_result *result, struct error *error)
{
    const struct task *task = refinery->ground.task;
    struct formulate_options closed = {FORMULATION_AUTO, .epsilon = 0};
    struct program program;
    struct grid grid;
    struct milp milp = {0};
    struct layout layout = {0};
    grid_build(&grid, relaxed, GRID_VALUES);
    bool ok = program_build(&program, relaxed, error) &&
              formulate(&milp, &layout, &program, &grid, &closed, error) &&
              cbc_solve(&milp, &(struct cbc_job){task->options->time_limit, watch, refinery}, result, error);
    if (ok) {
        double bound = task->sign * (result->status == CBC_OPTIMAL ? result->value : result->bound);
        refinery->doubt = doubt_about(refinery, result, bound);
        refinery->bound = refinery->doubt ? refinery->bound : fmin(refinery->bound, bound);
        if (result->solution)
            read_point(refinery, &layout, result->solution);
    }
    layout_free(&layout);
    milp_free(&milp);
    grid_free(&grid);
    program_free(&program);
    return ok;
}

/* Sets `again` if another round is needed, and would differ. */
static bool run_round(struct refinery *refinery, bool *again, struct error *error)
{
    const struct task *task = refinery->ground.task;
    struct cbc_result result = {0};
    struct model *relaxed = relax_build(&refinery->breaks, &refinery->method, error);
    bool ok = relaxed && solve_relaxation(refinery, relaxed, &result, error);
    *again = ok && result.solution &&
             breaks_zoom(&refinery->breaks, refinery->specimen.point, refinery->method.zoom);
    if (ok && result.solution) {
        specimen_evaluate(&refinery->specimen);
        specimen_offer(&refinery->specimen, &refinery->record);
        local_search(&refinery->specimen, task->bounds, &refinery->record);
    }
    *again = *again && !refinery->doubt &&
             refinery->bound > ground_cutoff(&refinery->ground, refinery->record.score) &&
             !deadline_passed(task->options->time_limit);
    free(result.solution);
    model_free(relaxed);
    return ok;
}

/* A bound that has come down to CBC's tolerances moves little further. */
enum { MOST_IDLE_ROUNDS = 8 };

static void note_progress(struct refinery *refinery, double gain)
{
    double gap = isinf(refinery->record.score) ? 0 : refinery->bound - refinery->record.score;
    refinery->widest_gap = isfinite(gap) ? fmax(refinery->widest_gap, gap) : refinery->widest_gap;
    refinery->idle_rounds = gain > 1e-3 * gap ? 0 : refinery->idle_rounds + 1;
    double wanted = ground_cutoff(&refinery->ground, refinery->record.score) - refinery->record.score;
    if (gap < DEFAULT_GAP * refinery->widest_gap && wanted < LEAST_GAP * refinery->widest_gap)
        refinery->idle_rounds = MOST_IDLE_ROUNDS;
}

bool search_by_refining(const struct task *task, struct outcome *outcome, struct error *error)
{
    struct refinery refinery = {.method = relax_default_method(),
                                .record = {-INFINITY, NEW(double, task->grid->count)},
                                .bound = INFINITY};
    bool ok = ground_build(&refinery.ground, task, error);
    breaks_init(&refinery.breaks, task->auxiliary, task->bounds);
    specimen_init(&refinery.specimen, &refinery.ground);
    for (bool again = ok; again && refinery.idle_rounds < MOST_IDLE_ROUNDS;) {
        double before = refinery.bound;
        ok = run_round(&refinery, &again, error);
        note_progress(&refinery, before - refinery.bound);
        notice(&process_context, NOTICE_DETAIL, "the relaxation gives a bound of %.9g",
               task_objective(task, refinery.bound));
    }
    if (ok)
        ground_conclude(&refinery.ground, refinery.record.point, refinery.record.score, refinery.bound,
                        outcome);
    if (ok && !outcome->complete && !deadline_passed(task->options->time_limit))
        outcome->doubt = refinery.doubt ? refinery.doubt : "finer pieces no longer move its bound";
    specimen_free(&refinery.specimen);
    breaks_free(&refinery.breaks);
    ground_free(&refinery.ground);
    free(refinery.record.point);
    return ok;
}
