#include "search/box/problem.h"

static void watch_variables(struct box_problem *problem)
{
    const struct task *task = problem->task;
    bool *read = NEW(bool, task->grid->count);
    program_mark_read(task->program, read);
    for (size_t d = 0; d < problem->forest.dimensions.count; d++) {
        const struct dimension *dimension = &problem->forest.dimensions.items[d];
        if (!read[dimension->variable])
            continue;
        problem->cells[d] = NEW(struct interval, dimension->cells);
        for (uint32_t cell = 0; cell < dimension->cells; cell++)
            problem->cells[d][cell] = cell_range(task->grid, dimension->variable, (struct run){cell, cell});
    }
    free(read);

    bool *watched = NEW(bool, task->grid->count);
    EACH (side, problem->sides)
        EACH (term, side->linear)
            watched[term->index] |= side->linear.count <= problem->tuning->box_longest_row;
    for (uint32_t v = 0; v < task->grid->count; v++)
        if (watched[v])
            PUSH(problem->watched, v);
    free(watched);

    size_t rows = task->program->objective.variables.count > 0;
    EACH (row, task->program->rows)
        rows += (size_t)(row->form.variables.count > 1) +
                (row->form.variables.count > problem->tuning->box_longest_row);
    problem->needs_lp = rows > 1;
    EACH (row, task->program->rows)
        problem->strict |= row->form.variables.count && (row->strict.lower || row->strict.upper);
}

void box_problem_build(struct box_problem *problem, const struct task *task)
{
    *problem = (struct box_problem){task, task->context->tuning,
                                    .bounds = program_implied_bounds(task->program, PROPAGATION_SLACK)};
    debug_view_init(&problem->debug, task);
    debug_check_bounds(&problem->debug, task, problem->bounds);
    sides_add(problem);
    sides_pack_trees(problem);
    rules_set_apart(problem);
    problem->cells = NEW(struct interval *, problem->forest.dimensions.count);
    if (problem->linear) {
        watch_variables(problem);
        sides_add_cell_costs(problem);
    }
}

void box_problem_free(struct box_problem *problem)
{
    size_t dimensions = problem->forest.dimensions.count;
    sides_free(problem);
    for (size_t d = 0; d < dimensions; d++)
        free(problem->cells[d]);
    free(problem->cells);

    free(problem->bounds);
    free(problem->watched.items);
    rules_free(&problem->rules);
    forest_free(&problem->forest);
    debug_view_free(&problem->debug);
}
