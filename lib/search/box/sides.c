#include "search/box/sides.h"

#include "search/box/rule_aggregation.h"

enum { MOST_PROFILED_ROWS = 12 };

static const struct form *form_of(const struct goals *goals, const struct goal *goal)
{
    const struct program *program = goals->task->program;
    return goal->row == NONE ? &program->objective : &program->rows.items[goal->row].form;
}

static void add_goal(struct goals *goals, uint32_t row, double sign, double limit)
{
    if (row != NONE && sign * limit == -INFINITY)
        return;
    struct goal goal = {row, sign, .need = sign * limit, .sum = NONE};
    EACH (entry, form_of(goals, &goal)->variables)
        PUSH(goal.linear, (struct entry){entry->index, sign * entry->value});
    goals->linear = goals->linear || goal.linear.count;
    PUSH(goals->list, goal);
}

/* Ties between variables. An anchor is a tested variable, and is its own. */
struct moorings {
    uint32_t *anchors; /* by variable; NONE for none */
    index_list *ties;  /* by satellite: the rows between it and its anchor */
};

static void moor(struct moorings *moorings, const struct goals *goals)
{
    const struct grid *grid = goals->task->grid;
    moorings->anchors = NEW(uint32_t, grid->count);
    moorings->ties = memory_zeroed(grid->count, sizeof *moorings->ties);
    for (uint32_t v = 0; v < grid->count; v++)
        moorings->anchors[v] = goals->forest.dimension_of[v] == NONE ? NONE : v;
    for (uint32_t r = 0; r < goals->task->program->rows.count; r++) {
        const struct form *form = &goals->task->program->rows.items[r].form;
        for (size_t i = 0; i < 2 && form->variables.count == 2 && !form->sums.count; i++) {
            uint32_t anchor = form->variables.items[i].index, satellite = form->variables.items[!i].index;
            if (moorings->anchors[anchor] != anchor || goals->forest.dimension_of[satellite] != NONE)
                continue;
            if (moorings->anchors[satellite] == NONE)
                moorings->anchors[satellite] = anchor;
            if (moorings->anchors[satellite] == anchor)
                PUSH(moorings->ties[satellite], r);
        }
    }
}

/* The most that a term can add while its anchor is in a cell. `bounds` is left as it was. */
static double term_most(const struct goals *goals, const struct moorings *moorings, struct entry term,
                        struct interval cell)
{
    uint32_t anchor = moorings->anchors[term.index];
    struct interval *bounds = goals->bounds, own = bounds[term.index], anchors = bounds[anchor];
    bounds[anchor] = (struct interval){fmax(cell.lower, anchors.lower), fmin(cell.upper, anchors.upper)};
    EACH (tie, moorings->ties[term.index]) {
        const struct row *row = &goals->task->program->rows.items[*tie];
        propagate_row(goals->task->grid->model, &row->form.variables,
                      (struct interval){row->lower, row->upper}, PROPAGATION_SLACK, bounds);
    }
    double most = term.value * (term.value > 0 ? bounds[term.index].upper : bounds[term.index].lower);
    bounds[term.index] = own;
    bounds[anchor] = anchors;
    return most;
}

static void make_tariff(struct goals *goals, const struct moorings *moorings, struct goal *goal)
{
    const struct forest *forest = &goals->forest;
    goal->tariff = NEW(double *, forest->dimensions.count);
    EACH (term, goal->linear) {
        uint32_t anchor = moorings->anchors[term->index];
        if (anchor == NONE) {
            PUSH(goal->rest, *term);
            continue;
        }
        uint32_t d = forest->dimension_of[anchor], cells = forest->dimensions.items[d].cells;
        goal->tariff[d] = goal->tariff[d] ? goal->tariff[d] : NEW(double, cells);
        for (uint32_t cell = 0; cell < cells; cell++)
            goal->tariff[d][cell] -= term_most(goals, moorings, *term, goals->cells[d][cell]);
    }
}

static bool spans_dimensions(const struct moorings *moorings, const struct goal *goal)
{
    uint32_t first = NONE;
    EACH (term, goal->linear) {
        uint32_t anchor = moorings->anchors[term->index];
        if (anchor != NONE && first != NONE && anchor != first)
            return true;
        first = first == NONE ? anchor : first;
    }
    return false;
}

static void profile_goals(struct goals *goals)
{
    struct moorings moorings;
    moor(&moorings, goals);
    size_t priced = 0;
    EACH (goal, goals->list) {
        bool steers = goal->linear.count <= LONGEST_PROPAGATED_ROW && spans_dimensions(&moorings, goal);
        if (goal->sum == NONE && steers && priced++ < MOST_PROFILED_ROWS)
            goal->sum = forest_add_empty_sum(&goals->forest);
        if (goal->sum != NONE && goal->linear.count)
            make_tariff(goals, &moorings, goal);
    }
    for (size_t v = 0; v < goals->task->grid->count; v++)
        free(moorings.ties[v].items);
    free(moorings.ties);
    free(moorings.anchors);
}

static void watch_variables(struct goals *goals)
{
    const struct task *task = goals->task;
    bool *read = NEW(bool, task->grid->count);
    program_mark_read(task->program, read);
    for (size_t d = 0; d < goals->forest.dimensions.count; d++) {
        const struct dimension *dimension = &goals->forest.dimensions.items[d];
        if (!read[dimension->variable])
            continue;
        goals->cells[d] = NEW(struct interval, dimension->cells);
        for (uint32_t cell = 0; cell < dimension->cells; cell++)
            goals->cells[d][cell] = cell_range(task->grid, dimension->variable, (struct run){cell, cell});
    }
    free(read);

    bool *watched = NEW(bool, task->grid->count);
    EACH (goal, goals->list)
        EACH (term, goal->linear)
            watched[term->index] |= goal->linear.count <= LONGEST_PROPAGATED_ROW;
    for (uint32_t v = 0; v < task->grid->count; v++)
        if (watched[v])
            PUSH(goals->watched, v);
    free(watched);

    size_t rows = task->program->objective.variables.count > 0;
    EACH (row, task->program->rows)
        rows +=
            (size_t)(row->form.variables.count > 1) + (row->form.variables.count > LONGEST_PROPAGATED_ROW);
    goals->tangled = rows > 1;
    EACH (row, task->program->rows)
        goals->strict |= row->form.variables.count && (row->strict.lower || row->strict.upper);
}

void goals_build(struct goals *goals, const struct task *task)
{
    *goals = (struct goals){task, .bounds = program_implied_bounds(task->program, PROPAGATION_SLACK)};
    debug_view_init(&goals->debug, task);
    debug_check_bounds(&goals->debug, task, goals->bounds);
    add_goal(goals, NONE, task->sign, 0);
    for (uint32_t r = 0; r < task->program->rows.count; r++) {
        add_goal(goals, r, 1, task->program->rows.items[r].lower);
        add_goal(goals, r, -1, task->program->rows.items[r].upper);
    }

    VECTOR(struct signed_form) forms = {0};
    EACH (goal, goals->list) {
        if (goal->row == NONE || form_of(goals, goal)->sums.count) {
            goal->sum = (uint32_t)forms.count;
            PUSH(forms, (struct signed_form){form_of(goals, goal), goal->sign});
        }
    }
    forest_build(&goals->forest, task->grid, forms.items, forms.count);
    free(forms.items);
    rules_aggregate(goals);
    goals->cells = NEW(struct interval *, goals->forest.dimensions.count);
    if (goals->linear) {
        watch_variables(goals);
        profile_goals(goals);
    }
}

void goals_free(struct goals *goals)
{
    size_t dimensions = goals->forest.dimensions.count;
    EACH (goal, goals->list) {
        for (size_t d = 0; goal->tariff && d < dimensions; d++)
            free(goal->tariff[d]);
        free(goal->tariff);
        free(goal->linear.items);
        free(goal->rest.items);
    }
    for (size_t d = 0; d < dimensions; d++)
        free(goals->cells[d]);
    free(goals->cells);
    free(goals->list.items);
    free(goals->bounds);
    free(goals->watched.items);
    forest_free(&goals->forest);
    debug_view_free(&goals->debug);
}
