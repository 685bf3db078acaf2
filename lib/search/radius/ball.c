#include "search/radius/ball.h"

#include "model/cells/faces.h"
#include "model/evaluate.h"
#include "search/fixed_leaves/ranging.h"

static bool is_confined(const struct floors *floors, uint32_t v)
{
    return floors->features[v].entries && !floors->features[v].coupled;
}

static void find_region(struct ball *ball, double radius)
{
    const struct grid *grid = ball->floors->task->grid;
    ball->region = NEW(run_list, grid->count);
    for (uint32_t v = 0; v < grid->count; v++)
        for (uint32_t cell = 0; cell < grid->axes[v].cells; cell++)
            if (!is_confined(ball->floors, v) || ball->floors->features[v].entries[cell] <= radius)
                runs_add(&ball->region[v], 0, (struct run){cell, cell});
}

/* The cell that another acts as: the last of the region up to it, or else the first. */
static uint32_t stand_in(const run_list *region, uint32_t cell)
{
    uint32_t found = region->items[0].first;
    EACH (run, *region)
        found = run->first <= cell ? MIN(run->last, cell) : found;
    return found;
}

/* The first cell that acts as this one or a later one; `count` if there is none. */
static uint32_t first_acting_from(const run_list *region, uint32_t cell, uint32_t count)
{
    if (cell <= region->items[0].first)
        return 0;
    EACH (run, *region)
        if (run->last >= cell)
            return MAX(run->first, cell);
    return count;
}

struct pruner {
    const struct ball *ball;
    const struct grid *grid;
    struct faces faces;
    run_list own, acting;
};

/* Adds the condition that a cell meets if the one that it acts as meets the old. */
static void add_condition(struct pruner *pruner, struct block *to, const struct block *from,
                          const struct condition *condition)
{
    uint32_t v = condition->variable, count = pruner->grid->axes[v].cells;
    pruner->own.count = pruner->acting.count = 0;
    grid_cells(pruner->grid, from, condition, &pruner->own);
    EACH (run, pruner->own) {
        uint32_t first = first_acting_from(&pruner->ball->region[v], run->first, count),
                 end = first_acting_from(&pruner->ball->region[v], run->last + 1, count);
        if (first < end)
            runs_add(&pruner->acting, 0, (struct run){first, end - 1});
    }
    block_add_condition(to, grid_condition(pruner->grid, to, v, cells_of(&pruner->acting)));
}

/* In preorder, a leaf comes right after the splits whose first leaf it is. */
static struct block prune_block(struct pruner *pruner, const struct block *block)
{
    const struct faces *faces = &pruner->faces;
    struct block pruned = block_like(block);
    faces_list(&pruner->faces, pruner->grid, block, pruner->ball->region);
    for (uint32_t i = 0, fork = 0; i < faces->list.count; i++) {
        uint32_t source = faces->list.items[i].source;
        for (; fork < faces->forks.count && faces->forks.items[fork].first == i; fork++)
            add_condition(pruner, &pruned, block,
                          &block->nodes.items[faces->forks.items[fork].node].condition);
        if (block->kind != BLOCK_TREE)
            for (uint32_t k = block_face_start(block, source); k < block->face_ends.items[source]; k++)
                add_condition(pruner, &pruned, block, &block->conditions.items[k]);
        block_add_face(&pruned, block_values(block, source));
    }
    block_finish(&pruned);
    return pruned;
}

static void take_blocks(struct ball *ball)
{
    struct pruner pruner = {ball, ball->floors->task->grid};
    EACH (block, pruner.grid->model->blocks)
        PUSH(ball->model.blocks, prune_block(&pruner, block));
    faces_free(&pruner.faces);
    free(pruner.own.items);
    free(pruner.acting.items);
}

/* A variable may be missing just where the task's grid lets it. */
static void take_variables(struct ball *ball, struct interval range)
{
    const struct grid *grid = ball->floors->task->grid;
    for (size_t v = 0; v < grid->count; v++) {
        PUSH(ball->model.variables, grid->model->variables.items[v]);
        LAST(ball->model.variables).missing = grid->axes[v].missing_cell != NONE;
    }
    ball->model.variables.items[ball->floors->radius].lower = range.lower;
    ball->model.variables.items[ball->floors->radius].upper = range.upper;
}

static void take_rows(struct ball *ball)
{
    const struct floors *floors = ball->floors;
    const struct program *program = floors->task->program;
    for (size_t i = 0; i < program->rows.count; i++) {
        uint32_t owner = floors->owners[i];
        if (owner == NONE || (owner == floors->radius ? floors->coupled : floors->features[owner].coupled)) {
            PUSH(ball->program.rows, program->rows.items[i]);
            PUSH(ball->model.constraints, program->model->constraints.items[i]);
        }
    }
}

void ball_open(struct ball *ball, const struct floors *floors, double radius, struct interval range)
{
    const struct program *program = floors->task->program;
    *ball = (struct ball){
        floors, .program = {&ball->model, program->objective, program->envelope, program->maximize}};
    ball->model.outputs = program->model->outputs;
    ball->model.objective = program->model->objective;
    ball->model.maximize = program->model->maximize;
    find_region(ball, radius);
    take_variables(ball, range);
    take_blocks(ball);
    take_rows(ball);
    grid_build(&ball->grid, &ball->model, GRID_MISSING);
}

void ball_close(struct ball *ball)
{
    for (size_t v = 0; v < ball->grid.count; v++)
        free(ball->region[v].items);
    free(ball->region);
    grid_free(&ball->grid);
    EACH (block, ball->model.blocks)
        block_free(block);
    free(ball->model.blocks.items);
    free(ball->model.variables.items);
    free(ball->model.constraints.items);
    free(ball->program.rows.items);
}

void ball_move_row_last(struct ball *ball, size_t row)
{
    struct row own = ball->program.rows.items[row];
    struct constraint constraint = ball->model.constraints.items[row];
    ball->program.rows.items[row] = LAST(ball->program.rows);
    ball->model.constraints.items[row] = LAST(ball->model.constraints);
    LAST(ball->program.rows) = own;
    LAST(ball->model.constraints) = constraint;
}

static uint32_t first_to_enter(const double *entries, struct cells cells)
{
    uint32_t best = cells.runs[0].first;
    EACH_CELL (cell, cells)
        best = entries[cell] < entries[best] ? cell : best;
    return best;
}

/* Moves each confined feature as near as it can get without changing a leaf. */
static void draw_in(const struct floors *floors, double *point)
{
    const struct grid *grid = floors->task->grid;
    model_evaluate(grid->model, point, NULL);
    run_list *ranges = ranging_find(grid, point);
    for (uint32_t v = 0; v < grid->count; v++)
        if (is_confined(floors, v))
            point[v] =
                floors_nearest(floors, v, first_to_enter(floors->features[v].entries, cells_of(&ranges[v])));
    ranging_free(grid, ranges);
}

/* The floors of coupled features have been met at the point's own radius, to the accuracy of its LP. */
static double least_radius(const struct floors *floors, const double *point)
{
    double radius = floors->range.lower;
    for (uint32_t v = 0; v < floors->task->grid->count; v++)
        if (floors->features[v].entries)
            radius = fmax(radius, fmin(floors_at(floors, v, point[v]),
                                       floors->features[v].coupled ? point[floors->radius] : INFINITY));
    return radius;
}

void ball_map_point(const struct ball *ball, double *point)
{
    const struct floors *floors = ball->floors;
    const struct grid *grid = floors->task->grid;
    for (uint32_t v = 0; v < grid->count; v++)
        if (is_confined(floors, v))
            point[v] = grid_sample(grid, v, stand_in(&ball->region[v], grid_locate(grid, v, point[v])));
    draw_in(floors, point);
    point[floors->radius] = least_radius(floors, point);
}
