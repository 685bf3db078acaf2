#include "search/box/sides.h"

#include "search/box/problem.h"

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
    if (problem->nonlinear && nonlinear_is_in(problem->nonlinear, &side.linear))
        side.kind = row != NONE && problem->nonlinear->aliases[row] != NONE ? SIDE_TIE : SIDE_NONLINEAR;
    problem->linear = problem->linear || side.linear.count;
    PUSH(problem->sides, side);
}

/* The lower limit of a tie keeps its alias from being too small. */
void sides_add(struct box_problem *problem)
{
    const struct task *task = problem->task;
    const struct directions *directions = problem->directions;
    add_side(problem, NONE, task->sign, 0);
    for (uint32_t r = 0; r < task->program->rows.count; r++) {
        struct interval limits = row_outer_limits(&task->program->rows.items[r]);
        uint32_t alias = directions ? problem->nonlinear->aliases[r] : NONE;
        if (alias == NONE || directions[alias].down)
            add_side(problem, r, 1, limits.lower);
        if (alias == NONE || directions[alias].up)
            add_side(problem, r, -1, limits.upper);
    }
}

void sides_pack_trees(struct box_problem *problem)
{
    VECTOR(struct signed_form) forms = {0};
    EACH (side, problem->sides) {
        if (side->row == NONE || form_of(problem, side)->sums.count) {
            side->sum = (uint32_t)forms.count;
            PUSH(forms, (struct signed_form){form_of(problem, side), side->sign});
        }
    }
    forest_build(&problem->forest, problem->task->grid, forms.items, forms.count);
    free(forms.items);
}

/* A tested variable is its own parent, and that of the untested ones that a doubleton row links to it. */
struct doubletons {
    uint32_t *parents; /* by variable; NONE for none */
    index_list *links; /* by variable: the rows between it and its parent */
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

/* The most that a term can add while its parent is in a cell. `bounds` is left as it was. */
static double term_most(const struct box_problem *problem, const struct doubletons *doubletons,
                        struct entry term, struct interval cell)
{
    uint32_t parent = doubletons->parents[term.index];
    struct interval *bounds = problem->bounds, own = bounds[term.index], parents = bounds[parent];
    bounds[parent] = (struct interval){fmax(cell.lower, parents.lower), fmin(cell.upper, parents.upper)};
    EACH (link, doubletons->links[term.index]) {
        const struct row *row = &problem->task->program->rows.items[*link];
        propagate_row(problem->task->grid->model, &row->form.variables, row_outer_limits(row),
                      PROPAGATION_SLACK, bounds);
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

/* A row of a hull has thousands of terms, whose bounds are the same in every box. */
static void settle_rest(const struct box_problem *problem, const bool *watched, struct row_side *side)
{
    size_t kept = 0;
    EACH (term, side->rest) {
        if (watched[term->index])
            side->rest.items[kept++] = *term;
        else
            side->settled += entries_range(&(entry_list){term, 1}, problem->bounds).upper;
    }
    side->rest.count = kept;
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

void sides_add_cell_costs(struct box_problem *problem)
{
    struct doubletons doubletons;
    find_doubletons(&doubletons, problem);
    bool *watched = NEW(bool, problem->task->grid->count);
    EACH (v, problem->watched)
        watched[*v] = true;
    size_t priced = 0;
    EACH (side, problem->sides) {
        bool steers = side->kind != SIDE_TIE && side->linear.count <= problem->tuning->box_longest_row &&
                      (side->kind == SIDE_NONLINEAR || spans_dimensions(&doubletons, side));
        if (side->sum == NONE && !side->cases.end && steers && priced++ < problem->tuning->box_priced_rows)
            side->sum = forest_add_empty_sum(&problem->forest);
        if (side->sum != NONE && side->linear.count && side->kind == SIDE_LINEAR)
            make_cell_cost(problem, &doubletons, side);
        settle_rest(problem, watched, side);
    }
    free(watched);
    for (size_t v = 0; v < problem->task->grid->count; v++)
        free(doubletons.links[v].items);
    free(doubletons.links);
    free(doubletons.parents);
}

void sides_free(struct box_problem *problem)
{
    size_t dimensions = problem->forest.dimensions.count;
    EACH (side, problem->sides) {
        for (size_t d = 0; side->cell_cost && d < dimensions; d++)
            free(side->cell_cost[d]);
        free(side->cell_cost);
        free(side->linear.items);
        free(side->rest.items);
    }
    free(problem->sides.items);
}
