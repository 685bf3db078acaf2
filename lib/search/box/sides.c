#include "search/box/sides.h"

#include "search/box/rule_aggregation.h"

enum { MOST_PROFILED_ROWS = 12 };

static const struct form *form_of(const struct box_problem *problem, const struct row_side *side)
{
    const struct program *program = problem->task->program;
    return side->row == NONE ? &program->objective : &program->rows.items[side->row].form;
}

static void add_side(struct box_problem *problem, uint32_t row, double sign, double limit)
{
    if (row != NONE && sign * limit == -INFINITY)
        return;
    struct row_side side = {row, sign, .need = sign * limit, .sum = NONE};
    EACH (entry, form_of(problem, &side)->variables)
        PUSH(side.linear, (struct entry){entry->index, sign * entry->value});
    problem->linear = problem->linear || side.linear.count;
    PUSH(problem->sides, side);
}

/* Ties between variables. An anchor is a tested variable, and is its own. */
struct doubletons {
    uint32_t *parents; /* by variable; NONE for none */
    index_list *links; /* by satellite: the rows between it and its anchor */
};

static void find_doubletons(struct doubletons *doubletons, const struct box_problem *problem)
{
    const struct grid *grid = problem->task->grid;
    doubletons->parents = NEW(uint32_t, grid->count);
    doubletons->links = memory_zeroed(grid->count, sizeof *doubletons->links);
    for (uint32_t v = 0; v < grid->count; v++)
        doubletons->parents[v] = problem->forest.dimension_of[v] == NONE ? NONE : v;
    for (uint32_t r = 0; r < problem->task->program->rows.count; r++) {
        const struct form *form = &problem->task->program->rows.items[r].form;
        for (size_t i = 0; i < 2 && form->variables.count == 2 && !form->sums.count; i++) {
            uint32_t parent = form->variables.items[i].index, dependent = form->variables.items[!i].index;
            if (doubletons->parents[parent] != parent || problem->forest.dimension_of[dependent] != NONE)
                continue;
            if (doubletons->parents[dependent] == NONE)
                doubletons->parents[dependent] = parent;
            if (doubletons->parents[dependent] == parent)
                PUSH(doubletons->links[dependent], r);
        }
    }
}

/* The most that a term can add while its anchor is in a cell. `bounds` is left as it was. */
static double term_most(const struct box_problem *problem, const struct doubletons *doubletons,
                        struct entry term, struct interval cell)
{
    uint32_t parent = doubletons->parents[term.index];
    struct interval *bounds = problem->bounds, own = bounds[term.index], parents = bounds[parent];
    bounds[parent] = (struct interval){fmax(cell.lower, parents.lower), fmin(cell.upper, parents.upper)};
    EACH (link, doubletons->links[term.index]) {
        const struct row *row = &problem->task->program->rows.items[*link];
        propagate_row(problem->task->grid->model, &row->form.variables,
                      (struct interval){row->lower, row->upper}, PROPAGATION_SLACK, bounds);
    }
    double most = term.value * (term.value > 0 ? bounds[term.index].upper : bounds[term.index].lower);
    bounds[term.index] = own;
    bounds[parent] = parents;
    return most;
}

static void make_cell_cost(struct box_problem *problem, const struct doubletons *doubletons,
                           struct row_side *side)
{
    const struct forest *forest = &problem->forest;
    side->cell_cost = NEW(double *, forest->dimensions.count);
    EACH (term, side->linear) {
        uint32_t parent = doubletons->parents[term->index];
        if (parent == NONE) {
            PUSH(side->rest, *term);
            continue;
        }
        uint32_t d = forest->dimension_of[parent], cells = forest->dimensions.items[d].cells;
        side->cell_cost[d] = side->cell_cost[d] ? side->cell_cost[d] : NEW(double, cells);
        for (uint32_t cell = 0; cell < cells; cell++)
            side->cell_cost[d][cell] -= term_most(problem, doubletons, *term, problem->cells[d][cell]);
    }
}

static bool spans_dimensions(const struct doubletons *doubletons, const struct row_side *side)
{
    uint32_t first = NONE;
    EACH (term, side->linear) {
        uint32_t parent = doubletons->parents[term->index];
        if (parent != NONE && first != NONE && parent != first)
            return true;
        first = first == NONE ? parent : first;
    }
    return false;
}

static void profile_sides(struct box_problem *problem)
{
    struct doubletons doubletons;
    find_doubletons(&doubletons, problem);
    size_t priced = 0;
    EACH (side, problem->sides) {
        bool steers = side->linear.count <= LONGEST_PROPAGATED_ROW && spans_dimensions(&doubletons, side);
        if (side->sum == NONE && steers && priced++ < MOST_PROFILED_ROWS)
            side->sum = forest_add_empty_sum(&problem->forest);
        if (side->sum != NONE && side->linear.count)
            make_cell_cost(problem, &doubletons, side);
    }
    for (size_t v = 0; v < problem->task->grid->count; v++)
        free(doubletons.links[v].items);
    free(doubletons.links);
    free(doubletons.parents);
}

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
            watched[term->index] |= side->linear.count <= LONGEST_PROPAGATED_ROW;
    for (uint32_t v = 0; v < task->grid->count; v++)
        if (watched[v])
            PUSH(problem->watched, v);
    free(watched);

    size_t rows = task->program->objective.variables.count > 0;
    EACH (row, task->program->rows)
        rows +=
            (size_t)(row->form.variables.count > 1) + (row->form.variables.count > LONGEST_PROPAGATED_ROW);
    problem->needs_lp = rows > 1;
    EACH (row, task->program->rows)
        problem->strict |= row->form.variables.count && (row->strict.lower || row->strict.upper);
}

void box_problem_build(struct box_problem *problem, const struct task *task)
{
    *problem = (struct box_problem){task, .bounds = program_implied_bounds(task->program, PROPAGATION_SLACK)};
    debug_view_init(&problem->debug, task);
    debug_check_bounds(&problem->debug, task, problem->bounds);
    add_side(problem, NONE, task->sign, 0);
    for (uint32_t r = 0; r < task->program->rows.count; r++) {
        add_side(problem, r, 1, task->program->rows.items[r].lower);
        add_side(problem, r, -1, task->program->rows.items[r].upper);
    }

    VECTOR(struct signed_form) forms = {0};
    EACH (side, problem->sides) {
        if (side->row == NONE || form_of(problem, side)->sums.count) {
            side->sum = (uint32_t)forms.count;
            PUSH(forms, (struct signed_form){form_of(problem, side), side->sign});
        }
    }
    forest_build(&problem->forest, task->grid, forms.items, forms.count);
    free(forms.items);
    aggregate_rules(problem);
    problem->cells = NEW(struct interval *, problem->forest.dimensions.count);
    if (problem->linear) {
        watch_variables(problem);
        profile_sides(problem);
    }
}

void box_problem_free(struct box_problem *problem)
{
    size_t dimensions = problem->forest.dimensions.count;
    EACH (side, problem->sides) {
        for (size_t d = 0; side->cell_cost && d < dimensions; d++)
            free(side->cell_cost[d]);
        free(side->cell_cost);
        free(side->linear.items);
        free(side->rest.items);
    }
    for (size_t d = 0; d < dimensions; d++)
        free(problem->cells[d]);
    free(problem->cells);
    free(problem->sides.items);
    free(problem->bounds);
    free(problem->watched.items);
    forest_free(&problem->forest);
    debug_view_free(&problem->debug);
}
