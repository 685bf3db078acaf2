#include "solve/cross_check.h"

#include "milp/export/tolerance_caveats.h"
#include "milp/solution/check_solution.h"
#include "model/evaluate.h"
#include "solve/solve.h"

/* A search for a better point is only a check, but one for any point decides the exit status. */
static const double CHECK_SECONDS = 0.5, VERDICT_SECONDS = 2;

static double *search(const struct model *model, bool allow_missing, double seconds,
                      const struct context *context, struct error *error)
{
    struct solve_options options = solve_defaults();
    options.allow_missing = allow_missing;
    options.distances_are_exact = true;
    options.threads = 1;
    options.time_limit = context_clock(context) + seconds;
    struct result result = {0};
    double *point = NULL;
    if (model_solve(model, &options, context, &result, error))
        point = memory_copy(result.answers.items->point, model->variables.count, sizeof *point);
    result_free(&result);
    return point;
}

double *cross_check_search(const struct model *model, const double *like, const struct context *context)
{
    bool allow_missing = false;
    for (size_t v = 0; v < model->variables.count; v++)
        allow_missing = allow_missing || isnan(like[v]);
    return search(model, allow_missing, CHECK_SECONDS, context, &(struct error){0});
}

enum finding { FOUND_NOTHING, FOUND_POINT, FOUND_PROOF };

static enum finding find_any_point(const struct model *model, bool allow_missing,
                                   const struct context *context)
{
    struct model without_objective = *model;
    without_objective.objective = (struct polynomial){0};
    struct error error = {0};
    double *point = search(&without_objective, allow_missing, VERDICT_SECONDS, context, &error);
    bool proved = error.fault == FAULT_NO_POINT && text_starts(error.message, "the model is infeasible");
    enum finding finding = point ? FOUND_POINT : proved ? FOUND_PROOF : FOUND_NOTHING;
    free(point);
    return finding;
}

/* NULL if the model is infeasible. Nothing says whether the file let features be missing. */
static const char *what_is_known(const struct model *model, const struct context *context)
{
    if (find_any_point(model, true, context) == FOUND_PROOF)
        return NULL;
    enum finding plain = find_any_point(model, false, context);
    if (plain == FOUND_POINT)
        return "but the model has a point";
    return plain == FOUND_PROOF ? "and it has no point unless a feature may be missing"
                                : "but that does not prove that the model has no point";
}

void cross_check_infeasible(const struct program *program, const struct context *context, struct error *error)
{
    struct caveats caveats = caveats_find(program, context);
    const char *known = caveats.scale || caveats.margins ? what_is_known(program->model, context) : NULL;
    if (known) {
        struct error verdict = *error;
        *error = (struct error){0};
        fail(error, "%s, %s: %s", verdict.message, known,
             caveats.scale ? caveats.scale
                           : "the file leaves out a margin at each threshold and strict limit; use mopsolve");
    }
    free(caveats.scale);
}

static void warn_of_rival(const struct solution *solution, const struct program *program, double *point,
                          const struct context *context)
{
    double *rival = cross_check_search(program->model, point, context);
    if (rival && solution_is_beaten(program, point, rival))
        notice(context, NOTICE_WARNING,
               "%s: the point is not the optimum, as the model reaches %.10g; use mopsolve", solution->file,
               model_evaluate(program->model, rival, NULL));
    free(rival);
}

/* Without constraints, a file has no margin that could hide a point. */
void cross_check_optimum(const struct solution *solution, const struct program *program, double *point,
                         const struct context *context)
{
    if (program->rows.count)
        warn_of_rival(solution, program, point, context);
    struct caveats caveats = caveats_find(program, context);
    if (caveats.scale)
        notice(context, NOTICE_WARNING, "%s: the point may not be the optimum: %s", solution->file,
               caveats.scale);
    free(caveats.scale);
}
