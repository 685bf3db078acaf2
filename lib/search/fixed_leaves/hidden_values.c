#include "search/fixed_leaves/hidden_values.h"

#include "model/linear/program.h"
#include "search/fixed_leaves/leaf_lp.h"

/* A printed point on the boundary of a hull may be outside it by as much as a row may be broken. */
static void hold_shown_values(struct leaf_lp *leaf_lp, const double *point)
{
    for (size_t j = 0; j < leaf_lp->variables.count; j++) {
        uint32_t v = leaf_lp->variables.items[j];
        double room = leaf_lp_is_whole(leaf_lp, j) ? 0 : FEASIBILITY_TOLERANCE / 2 * fabs(point[v]);
        struct interval near = {point[v] - room, point[v] + room};
        if (!leaf_lp->grid->model->variables.items[v].hidden || leaf_lp_is_whole(leaf_lp, j))
            leaf_lp_set_bounds(leaf_lp, j, interval_meet(near, leaf_lp_bounds(leaf_lp, j)));
    }
}

static void solve_program(const struct program *program, const struct grid *grid,
                          const struct context *context, double *point)
{
    struct leaf_lp leaf_lp;
    double *solution = memory_copy(point, grid->count, sizeof *point);
    leaf_lp_init(&leaf_lp, program, grid, program->maximize ? 1 : -1, context);
    leaf_lp_take_trees(&leaf_lp, point);
    leaf_lp_load(&leaf_lp, 0);
    hold_shown_values(&leaf_lp, point);
    bool solved = leaf_lp_solve(&leaf_lp, LP_POINT, solution) == LP_OPTIMAL;
    for (size_t v = 0; solved && v < grid->count; v++)
        point[v] = grid->model->variables.items[v].hidden ? solution[v] : point[v];
    leaf_lp_free(&leaf_lp);
    free(solution);
}

void hidden_values_solve(const struct model *model, const struct context *context, double *point)
{
    struct program program = {0};
    struct grid grid;
    struct error ignored = {0};
    grid_build(&grid, model, GRID_VALUES);
    if (model_leaves(model) == LEAVES_CONSTANT && grid_check_bounds(&grid, &ignored) &&
        program_build(&program, model, &ignored) && program_has_terms(&program) && lp_load_backend(&ignored))
        solve_program(&program, &grid, context, point);
    program_free(&program);
    grid_free(&grid);
}
