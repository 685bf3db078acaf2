#include "solve/repair_solution.h"

#include "milp/solution/check_solution.h"
#include "model/feasibility.h"
#include "solve/cross_check.h"

/* Confines a number to its leaves, and a whole one also to the digits that a solver prints. */
static void confine(struct variable *variable, const struct grid *grid, const struct answer *answer,
                    uint32_t v)
{
    struct run run = answer->ranges[v].items[0];
    double value = answer->point[v], slack = floor(PRINTED_TOLERANCE * fabs(value));
    if (variable->kind == VARIABLE_CATEGORY || isnan(value))
        return;
    if (run.first > 0)
        variable->lower = grid_least(grid, v, run.first);
    if (run.last < grid->axes[v].cuts.count)
        variable->upper = grid_greatest(grid, v, run.last);
    if (variable->kind == VARIABLE_INTEGER) {
        variable->lower = fmax(variable->lower, value - slack);
        variable->upper = fmin(variable->upper, value + slack);
    }
}

/* The answer's point, with the values that terms read solved for again; or NULL. The caller frees it. */
static double *solve_nearby(const struct grid *grid, const struct answer *answer,
                            const struct context *context)
{
    struct model nearby = *grid->model;
    nearby.variables.items = memory_copy(nearby.variables.items, grid->count, sizeof(struct variable));
    for (uint32_t v = 0; v < grid->count; v++)
        confine(&nearby.variables.items[v], grid, answer, v);
    double *point = cross_check_search(&nearby, answer->point, context);
    for (uint32_t v = 0; point && v < grid->count; v++)
        point[v] = answer->tied[v] ? point[v] : answer->point[v];
    free(nearby.variables.items);
    return point;
}

struct answer repair_solution(const struct program *program, const struct grid *grid, double *point,
                              const struct context *context)
{
    double slight = DEFAULT_GAP / 2 * solution_objective_size(program, point);
    struct answer answer = answer_from_point(program, grid, point, slight, context);
    if (model_admits(program->model, answer.point))
        return answer;
    double *nearby = solve_nearby(grid, &answer, context);
    answer_free(grid, &answer);
    if (nearby && model_admits(program->model, nearby))
        answer = answer_from_point(program, grid, nearby, slight, context);
    else
        answer = answer_from_point(program, grid, point, INFINITY, context);
    free(nearby);
    return answer;
}
