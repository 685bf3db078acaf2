#include "search/price/piece_solver.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/tolerance.h"
#include "model/cells/grid.h"

void piece_solver_init(struct piece_solver *solver, const struct domain *domain, struct search *search)
{
    const struct master *master = domain->master;
    const struct task *task = master->task;
    *solver = (struct piece_solver){domain,
                                    search,
                                    {task->program, task->grid, task->sign, task->context, task->auxiliary,
                                     master->grouping.settled, master->units},

                                    NEW(struct run, task->grid->count),
                                    NEW(double, task->grid->count)};
    for (size_t v = 0; v < task->grid->count; v++)
        solver->runs[v].last = task->grid->axes[v].value_cells - 1;
}

void piece_solver_free(struct piece_solver *solver)
{
    leaf_problem_free(&solver->problem);

    free(solver->runs);
    free(solver->point);
}

static void enter_piece(struct piece_solver *solver, size_t group, uint32_t number, const double *means)
{
    const struct grid *grid = solver->problem.grid;
    const struct column_table *table = &solver->domain->master->tables[group];
    for (size_t c = 0; c < table->coordinates.count; c++) {
        struct coordinate coordinate = table->coordinates.items[c];
        struct interval side = entry_side(domain_entry(solver->domain, group, number), c);
        double *value = &solver->point[coordinate.variable];
        solver->runs[coordinate.variable] = coordinate_run(grid, coordinate, side);
        *value =
            coordinate.by_value ? side.lower : grid_sample(grid, coordinate.variable, (uint32_t)side.lower);
        if (coordinate.whole && coordinate.feature != NONE)
            *value =
                fmin(fmax(round(means[table->first_feature + coordinate.feature]), side.lower), side.upper);
    }
}

/* Sets the runs, and a point within them. Returns a hash of it. */
static uint64_t enter_pieces(struct piece_solver *solver, const uint32_t *chosen, const double *means)
{
    const struct master *master = solver->domain->master;
    memcpy(solver->point, master->grouping.sample, master->task->grid->count * sizeof *solver->point);
    for (size_t g = 0; g < master->groups; g++)
        enter_piece(solver, g, chosen[g], means);
    for (size_t j = 0; j < master->columns.count; j++)
        if (master->columns.items[j].whole && !isnan(means[master->features + j]))
            solver->point[master->columns.items[j].variable] = round(means[master->features + j]);
    uint64_t hash = 1;
    for (size_t v = 0; v < master->task->grid->count; v++)
        hash = random_mix(hash + number_bits(solver->point[v]));
    return hash;
}

/* In looks at an entry: an LP, and some evaluations of the model. */
static size_t leaf_work(const struct model *model)
{
    return 100000 + 500 * model->variables.count + 100 * model->blocks.count;
}

static struct leaf_result solve_leaves(struct piece_solver *solver, bool held)
{
    const struct task *task = solver->search->task;
    struct leaf_mip_request request = {solver->search->cutoff, .held = held};
    struct leaf_result result = leaf_problem_solve(&solver->problem, solver->runs, request, solver->point);
    solver->work += leaf_work(task->grid->model);
    if (result.status == LP_OPTIMAL && task->auxiliary)
        result.score = task_score(task, solver->point);
    if (result.status == LP_OPTIMAL || result.status == LP_UNBOUNDED)
        solver->points +=
            search_offer(solver->search, solver->point, result.score, score_noise(result.score, result.size));
    return result;
}

void piece_solver_try(struct piece_solver *solver, const uint32_t *chosen, const double *means)
{
    uint64_t hash = enter_pieces(solver, chosen, means);
    if (hash != solver->last)
        solve_leaves(solver, true);
    solver->last = hash;
}

double piece_solver_finish(struct piece_solver *solver, const struct mixture *mixture)
{
    enter_pieces(solver, mixture->chosen, mixture->means);
    return solve_leaves(solver, false).bound;
}
