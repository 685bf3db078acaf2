/*
 * Each look at some parts takes a pass over the model, and there may be thousands. So all are tried together,
 * and a range that is not narrow is halved.
 */
#include "solve/components.h"

#include "model/cells/prune.h"
#include "model/graph/structure.h"
#include "search/box/box_search.h"
#include "search/dp/dp.h"

struct decomposition {
    const struct task *task;
    search_engine *engine;
    struct error *error;
    size_t count;
    uint32_t *part_of; /* by variable; those in no part go with the first */

    double *point;
    double score, bound; /* of the parts that are done */
    bool complete;
};

/* The task of a range of parts. It has the whole model's variables and cells, and shares its trees. */
struct subtask {
    struct model model;
    struct grid grid;
    struct program program;
    struct engine_options options;
    struct context context;
    struct task task;
};

static bool is_within(const struct decomposition *decomposition, struct run parts, uint32_t variable)
{
    uint32_t part = variable == NONE ? 0 : decomposition->part_of[variable];
    return parts.first <= part && part <= parts.last;
}

static void take_blocks(struct model *model, const struct decomposition *decomposition, struct run parts)
{
    const struct grid *grid = decomposition->task->grid;
    memset(&model->blocks, 0, sizeof model->blocks);
    EACH (block, grid->model->blocks) {
        if (block->kind != BLOCK_FACES) {
            if (is_within(decomposition, parts, unit_variable(grid, block, 0)))
                PUSH(model->blocks, *block);
            continue;
        }
        PUSH(model->blocks, block_like(block));
        for (uint32_t face = 0; face < block->face_count; face++)
            if (is_within(decomposition, parts, unit_variable(grid, block, face)))
                block_copy_face(&LAST(model->blocks), block, face);
    }
}

static void subtask_open(struct subtask *sub, const struct decomposition *decomposition, struct run parts)
{
    const struct task *task = decomposition->task;
    *sub = (struct subtask){
        *task->grid->model, *task->grid,
        *task->program,     *task->options,
        *task->context,     .task = {&sub->program, &sub->grid, &sub->options, &sub->context, task->sign}};
    sub->grid.model = sub->program.model = &sub->model;
    take_blocks(&sub->model, decomposition, parts);
    struct form *objective = &sub->program.objective;
    *objective = (struct form){task->sign * decomposition->score, objective->sums};
    EACH (entry, task->program->objective.variables)
        if (is_within(decomposition, parts, entry->index))
            PUSH(objective->variables, *entry);

    /*
     * A gap, a cut-off and progress mean something only where the constant is all the rest of the objective.
     */
    double left = (double)(decomposition->count - parts.first), now = context_clock(task->context);
    if (left > 1 || !decomposition->complete) {
        sub->options.cutoff = NULL;
        sub->options.progress = NULL;
    }
    sub->options.gap = left > 1 ? 0 : task->options->gap;
    sub->context.time_limit = now + (task->context->time_limit - now) / fmin(left, 4);
}

static void subtask_close(struct subtask *sub)
{
    EACH (block, sub->model.blocks)
        if (block->kind == BLOCK_FACES)
            block_free(block);
    free(sub->model.blocks.items);
    free(sub->program.objective.variables.items);
}

/* Tables this small take no longer than reading the model did. */
static bool solve_if_narrow(const struct task *task, struct outcome *outcome)
{
    double faces = 0;
    EACH (block, task->grid->model->blocks)
        faces += (double)block->face_count;
    const struct tuning *tuning = task->context->tuning;
    struct dp_plan *plan = dp_plan(
        task, fmin(tuning->auto_narrow_entries + tuning->auto_entries_per_face * faces, tuning->dp_entries));
    if (plan)
        dp_solve(plan, outcome);
    dp_free(plan);
    return outcome->complete;
}

static void take_outcome(struct decomposition *decomposition, struct run parts, const struct task *task,
                         const struct outcome *outcome)
{
    const struct incumbent *best = outcome->incumbents.count ? outcome->incumbents.items : NULL;
    for (uint32_t v = 0; best && v < task->grid->count; v++)
        if (is_within(decomposition, parts, v))
            decomposition->point[v] = best->point[v];
    double *point = memory_copy(decomposition->point, task->grid->count, sizeof *point);
    double score = best ? best->score : task_score(task, point);
    free(point);
    decomposition->bound += fmax(outcome->bound, score) - decomposition->score;
    decomposition->score = score;
    decomposition->complete = decomposition->complete && outcome->complete;
}

static bool solve_range(struct decomposition *decomposition, struct run parts)
{
    if (isinf(decomposition->score))
        return true;
    struct subtask sub;
    struct outcome outcome = {.bound = INFINITY};
    subtask_open(&sub, decomposition, parts);
    bool late = context_expired(decomposition->task->context);
    bool solved = !late && solve_if_narrow(&sub.task, &outcome);
    bool halve = !solved && !late && parts.first < parts.last;
    bool ok = solved || halve ||
              (late ? box_search : decomposition->engine)(&sub.task, &outcome, decomposition->error);
    if (ok && !halve)
        take_outcome(decomposition, parts, &sub.task, &outcome);
    incumbents_free(&outcome.incumbents);
    subtask_close(&sub);
    uint32_t middle = parts.first + (parts.last - parts.first) / 2;
    return !halve ? ok
                  : solve_range(decomposition, (struct run){parts.first, middle}) &&
                        solve_range(decomposition, (struct run){middle + 1, parts.last});
}

static int compare_sizes(const void *a, const void *b)
{
    const struct indices *x = a, *y = b;
    return x->count != y->count ? COMPARE(x->count, y->count) : COMPARE(x->items[0], y->items[0]);
}

/* The largest part comes last, and so gets the gap and all the time that is left. */
static void number_parts(struct decomposition *decomposition)
{
    struct lists components = model_components(decomposition->task->grid);
    VECTOR(struct indices) parts = {0};
    for (size_t p = 0; p < components.ends.count; p++)
        PUSH(parts, lists_at(&components, p));
    SORT(parts, compare_sizes);
    EACH (part, parts)
        EACH (variable, *part)
            decomposition->part_of[*variable] = (uint32_t)(part - parts.items);
    decomposition->count = parts.count;
    free(parts.items);
    lists_free(&components);
}

static bool solve_apart(struct decomposition *decomposition, struct outcome *outcome)
{
    const struct task *task = decomposition->task;
    for (uint32_t v = 0; v < task->grid->count; v++)
        decomposition->point[v] = grid_sample(task->grid, v, 0);
    decomposition->score = decomposition->bound = task->sign * task->program->objective.constant;
    if (!solve_range(decomposition, (struct run){0, (uint32_t)decomposition->count - 1}))
        return false;
    double score =
        isinf(decomposition->score) ? decomposition->score : task_score(task, decomposition->point);
    incumbents_offer(&outcome->incumbents, task, decomposition->point, score);
    bool open = decomposition->bound - decomposition->score > SUM_ROUNDING * fabs(decomposition->score);
    outcome->bound = open || !decomposition->complete ? decomposition->bound : -INFINITY;
    outcome->complete = decomposition->complete;
    return true;
}

bool solve_by_components(const struct task *task, search_engine *engine, struct outcome *outcome,
                         struct error *error)
{
    struct decomposition decomposition = {task,
                                          engine,
                                          error,
                                          .part_of = NEW(uint32_t, task->grid->count),
                                          .point = NEW(double, task->grid->count),
                                          .complete = true};
    number_parts(&decomposition);
    bool ok = decomposition.count > 1 ? solve_apart(&decomposition, outcome)
                                      : solve_if_narrow(task, outcome) || engine(task, outcome, error);
    free(decomposition.part_of);
    free(decomposition.point);
    return ok;
}
