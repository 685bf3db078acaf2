#include "search/box/problem.h"

/* An LP knows nothing of products and links. */
static size_t count_plain_terms(const struct box_problem *problem, const struct form *form)
{
    return problem->nonlinear && nonlinear_is_in(problem->nonlinear, &form->variables)
               ? 0
               : form->variables.count;
}

static void watch_variables(struct box_problem *problem)
{
    const struct task *task = problem->task;
    bool *read = NEW(bool, task->grid->count);
    program_mark_read(task->program, read);
    if (task->auxiliary)
        auxiliary_mark_factors(task->auxiliary, LEAVES_LINEAR, read);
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
    if (task->auxiliary)
        auxiliary_mark_factors(task->auxiliary, LEAVES_LINEAR, watched);
    for (uint32_t v = 0; v < task->grid->count; v++)
        if (watched[v] || (problem->nonlinear && v >= problem->nonlinear->first_auxiliary))
            PUSH(problem->watched, v);
    free(watched);

    size_t rows = count_plain_terms(problem, &task->program->objective) > 0;
    EACH (row, task->program->rows)
        rows += (size_t)(count_plain_terms(problem, &row->form) > 1) +
                (count_plain_terms(problem, &row->form) > problem->tuning->box_longest_row);
    problem->needs_lp = rows > 1;
    EACH (row, task->program->rows)
        problem->strict |= row->form.variables.count && (row->strict.lower || row->strict.upper);
}

static void take_auxiliary_model(struct box_problem *problem)
{
    problem->nonlinear = NEW(struct nonlinear, 1);
    nonlinear_build(problem->nonlinear, problem->original);
    problem->directions = directions_find(problem->nonlinear);
    problem->task = &problem->nonlinear->task;
    problem->bounds = memory_copy(problem->task->bounds, problem->task->grid->count, sizeof *problem->bounds);
}

static void note_tie_sums(struct box_problem *problem)
{
    size_t count = problem->task->program->rows.count;
    problem->tie_sums = memory_zeroed(count, sizeof *problem->tie_sums);
    for (size_t r = 0; r < count; r++)
        problem->tie_sums[r][0] = problem->tie_sums[r][1] = NONE;
    EACH (side, problem->sides)
        if (side->kind == SIDE_TIE)
            problem->tie_sums[side->row][side->sign < 0] = side->sum;
}

void box_problem_build(struct box_problem *problem, const struct task *task)
{
    *problem = (struct box_problem){task, task->context->tuning, .original = task};
    if (task->auxiliary)
        take_auxiliary_model(problem);
    else
        problem->bounds = program_implied_bounds(task->program, PROPAGATION_SLACK);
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
    if (problem->nonlinear)
        note_tie_sums(problem);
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
    if (problem->nonlinear)
        nonlinear_free(problem->nonlinear);
    free(problem->nonlinear);
    free(problem->directions);
    free(problem->tie_sums);
}
