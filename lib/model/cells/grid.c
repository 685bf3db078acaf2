#include "model/cells/grid.h"

#include <string.h>

/* Whole numbers are cut at whole numbers, so that x <= 2.3 and x <= 2.7 are one cut. */
static double effective_cut(const struct variable *variable, double threshold)
{
    return variable->kind == VARIABLE_INTEGER ? floor(threshold) : threshold;
}

/* Most thresholds recur many times. Remembering recent ones keeps the lists to sort short. */
enum { RECENT_BITS = 13 };

struct recent {
    double cut;
    uint32_t variable; /* plus 1 */
};

static void note_cut(struct grid *grid, struct recent *recents, uint32_t v, double threshold)
{
    const struct variable *variable = &grid->model->variables.items[v];
    if (variable->kind == VARIABLE_CATEGORY || isinf(threshold))
        return;
    double cut = effective_cut(variable, threshold);
    uint64_t bits = number_bits(cut);
    struct recent *recent = &recents[(bits + v) * UINT64_C(0x9E3779B97F4A7C15) >> (64 - RECENT_BITS)];
    if (recent->variable == v + 1 && recent->cut == cut)
        return;
    *recent = (struct recent){cut, v + 1};
    if (cut >= variable_least(variable) && cut < variable_greatest(variable))
        PUSH(grid->axes[v].cuts, cut);
}

static void collect_cuts(struct grid *grid)
{
    struct recent *recents = NEW(struct recent, 1U << RECENT_BITS);
    EACH (block, grid->model->blocks) {
        EACH_CONDITION (condition, block) {
            for (uint32_t i = 0; i < condition->span_count; i++) {
                struct span span = block->spans.items[condition->first_span + i];
                note_cut(grid, recents, condition->variable, span.low);
                note_cut(grid, recents, condition->variable, span.high);
            }
        }
    }
    free(recents);
}

static void number_cells(struct axis *axis, const struct variable *variable, bool other, bool missing)
{
    number_sort_distinct(&axis->cuts);
    if (variable->kind == VARIABLE_CATEGORY)
        axis->value_cells = (uint32_t)variable->labels.count;
    else if (variable_least(variable) <= variable_greatest(variable))
        axis->value_cells = (uint32_t)axis->cuts.count + 1;
    axis->cells = axis->value_cells;
    axis->other_cell = other && variable->other ? axis->cells++ : NONE;
    axis->missing_cell = missing && variable->missing ? axis->cells++ : NONE;
}

void grid_build(struct grid *grid, const struct model *model, enum grid_reach reach)
{
    size_t count = model->variables.count;
    *grid = (struct grid){model, NEW(struct axis, count), count};
    collect_cuts(grid);

    bool *algebraic = NEW(bool, count);
    if (reach == GRID_MISSING)
        model_mark_algebraic(model, algebraic);
    for (size_t v = 0; v < count; v++)
        number_cells(&grid->axes[v], &model->variables.items[v], reach == GRID_ALL,
                     reach != GRID_VALUES && !algebraic[v]);
    free(algebraic);
}

void grid_free(struct grid *grid)
{
    for (size_t v = 0; v < grid->count; v++)
        free(grid->axes[v].cuts.items);
    free(grid->axes);
    *grid = (struct grid){0};
}

bool grid_check_bounds(const struct grid *grid, struct error *error)
{
    for (size_t v = 0; v < grid->count; v++) {
        const struct variable *variable = &grid->model->variables.items[v];
        if (grid->axes[v].cells)
            continue;
        if (variable->kind == VARIABLE_CATEGORY)
            return fail_as(error, FAULT_NO_POINT, "infeasible: no category of '%s' is allowed",
                           variable->name);
        return fail_as(error, FAULT_NO_POINT, "infeasible: '%s' must be %s from %s to %s, and there is none",
                       variable->name, variable->kind == VARIABLE_INTEGER ? "a whole number" : "a number",
                       NUMBER(variable->lower), NUMBER(variable->upper));
    }
    return true;
}

bool model_check_bounds(const struct model *model, struct error *error)
{
    struct grid grid;
    grid_build(&grid, model, GRID_VALUES);
    bool ok = grid_check_bounds(&grid, error);
    grid_free(&grid);
    return ok;
}

/* How many cells of values lie at or below one of the model's thresholds. */
static uint32_t cells_up_to(const struct axis *axis, const struct variable *variable, double threshold)
{
    if (variable->kind == VARIABLE_CATEGORY)
        return (uint32_t)fmin(fmax(threshold + 1, 0), axis->value_cells);
    if (threshold == -INFINITY)
        return 0;
    double cut = effective_cut(variable, threshold);
    size_t below = number_rank(&axis->cuts, cut);
    if (below < axis->cuts.count && axis->cuts.items[below] == cut)
        return (uint32_t)below + 1;
    return cut < variable_least(variable) ? 0 : axis->value_cells;
}

size_t grid_cells(const struct grid *grid, const struct block *block, const struct condition *condition,
                  run_list *list)
{
    const struct axis *axis = &grid->axes[condition->variable];
    const struct variable *variable = &grid->model->variables.items[condition->variable];
    size_t start = list->count;
    for (uint32_t i = 0; i < condition->span_count; i++) {
        struct span span = block->spans.items[condition->first_span + i];
        uint32_t first = cells_up_to(axis, variable, span.low), end = cells_up_to(axis, variable, span.high);
        if (first < end)
            runs_add(list, start, (struct run){first, end - 1});
    }
    if (axis->other_cell != NONE && condition_holds(block, condition, OTHER_CATEGORY))
        runs_add(list, start, (struct run){axis->other_cell, axis->other_cell});
    if (axis->missing_cell != NONE && condition->missing)
        runs_add(list, start, (struct run){axis->missing_cell, axis->missing_cell});
    return list->count - start;
}

struct condition grid_condition(const struct grid *grid, struct block *block, uint32_t variable,
                                struct cells cells)
{
    const struct axis *axis = &grid->axes[variable];
    bool category = grid->model->variables.items[variable].kind == VARIABLE_CATEGORY;
    span_list spans = {0};
    for (size_t i = 0; i < cells.count && cells.runs[i].first < axis->value_cells; i++) {
        uint32_t first = cells.runs[i].first, last = MIN(cells.runs[i].last, axis->value_cells - 1);
        if (category)
            PUSH(spans, (struct span){first - 1.0, last});
        else
            PUSH(spans, (struct span){first ? axis->cuts.items[first - 1] : -INFINITY,
                                      last < axis->cuts.count ? axis->cuts.items[last] : INFINITY});
    }
    if (cells_contain(cells, axis->other_cell))
        PUSH(spans, span_of_category(OTHER_CATEGORY));
    struct condition condition = block_make_condition(block, variable, spans.items, spans.count,
                                                      cells_contain(cells, axis->missing_cell));
    free(spans.items);
    return condition;
}

uint32_t grid_locate(const struct grid *grid, uint32_t variable, double value)
{
    const struct axis *axis = &grid->axes[variable];
    if (isnan(value))
        return axis->missing_cell;
    if (grid->model->variables.items[variable].kind == VARIABLE_CATEGORY)
        return value == OTHER_CATEGORY ? axis->other_cell : (uint32_t)value;
    return (uint32_t)number_rank(&axis->cuts, value);
}

double grid_least(const struct grid *grid, uint32_t variable, uint32_t cell)
{
    const struct variable *declared = &grid->model->variables.items[variable];
    if (cell == 0)
        return variable_least(declared);
    double least = nextafter(grid->axes[variable].cuts.items[cell - 1], INFINITY);
    return declared->kind == VARIABLE_INTEGER ? ceil(least) : least;
}

double grid_greatest(const struct grid *grid, uint32_t variable, uint32_t cell)
{
    const struct axis *axis = &grid->axes[variable];
    return cell < axis->cuts.count ? axis->cuts.items[cell]
                                   : variable_greatest(&grid->model->variables.items[variable]);
}

double grid_sample(const struct grid *grid, uint32_t variable, uint32_t cell)
{
    if (cell == grid->axes[variable].missing_cell)
        return NAN;
    if (grid->model->variables.items[variable].kind == VARIABLE_CATEGORY)
        return cell;
    return fmin(fmax(0, grid_least(grid, variable, cell)), grid_greatest(grid, variable, cell));
}
