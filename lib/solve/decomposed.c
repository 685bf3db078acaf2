#include "solve/decomposed.h"

#include "convex/convex.h"
#include "model/copy.h"
#include "model/feasibility.h"
#include "model/graph/elimination.h"
#include "model/graph/structure.h"
#include "model/linear/block_usage.h"
#include "search/box/box_search.h"

/* Whole values this small add up exactly, in any order. */
static const double LARGEST_EXACT_VALUE = 0x1p32;

static bool has_whole_values(const struct block *block)
{
    EACH (value, block->values)
        if (*value != floor(*value) || fabs(*value) > LARGEST_EXACT_VALUE)
            return false;
    return true;
}

/* The last digit of a sum of blocks matters to a strict row, and to a row without linear terms. */
static bool rounding_matters(const struct program *program)
{
    struct lists by_output = model_blocks_by_output(program->model);
    index_list blocks = {0};
    bool matters = false;
    EACH (row, program->rows) {
        if (matters || (row->form.variables.count && !row->strict.lower && !row->strict.upper))
            continue;
        form_list_blocks(&row->form, &by_output, &blocks);
        EACH (b, blocks)
            matters = matters || !has_whole_values(&program->model->blocks.items[*b]);
    }
    free(blocks.items);
    lists_free(&by_output);
    return matters;
}

static bool has_missing_cells(const struct grid *grid)
{
    for (size_t v = 0; v < grid->count; v++)
        if (grid->axes[v].missing_cell != NONE)
            return true;
    return false;
}

static struct lists face_edges(const struct grid *grid)
{
    struct lists edges = {0};
    struct faces faces = {0};
    EACH (block, grid->model->blocks) {
        faces_list(&faces, grid, block, NULL);
        faces_bind_derived(&faces, grid, block);
        edges_add_faces(&edges, &faces);
    }
    faces_free(&faces);
    return edges;
}

static bool is_narrow(const struct grid *grid, double entries_per_face)
{
    struct lists edges = face_edges(grid);
    uint32_t *sizes = NEW(uint32_t, grid->count);
    double most = entries_per_face * (double)edges.ends.count;
    for (size_t v = 0; v < grid->count; v++)
        sizes[v] = grid->axes[v].cells, most += sizes[v] == 1;
    struct elimination elimination = elimination_find(&edges, sizes, grid->count, most);
    bool narrow = elimination.cost <= most && elimination.width > 0;
    elimination_free(&elimination);
    free(sizes);
    lists_free(&edges);
    return narrow;
}

bool decomposed_suits(const struct task *task)
{
    return !task->auxiliary && task->program->rows.count && task->options->top == 1 &&
           !task->options->shard.count && !has_missing_cells(task->grid) &&
           !rounding_matters(task->program) &&
           is_narrow(task->grid, task->context->tuning->decomposed_entries);
}

/* The rewritten model has the same variables, and then derived ones. It must stay where it is. */
struct rewritten {
    struct model *model;
    struct grid grid;
    struct program program;
    struct engine_options options;
    struct task task;
};

static bool rewritten_open(struct rewritten *own, const struct task *task, struct error *error)
{
    *own = (struct rewritten){model_copy(task->grid->model), .options = *task->options,
                              .task = {&own->program, &own->grid, &own->options, task->context, task->sign}};
    own->options.debug = NULL;
    struct context quiet = *task->context;
    quiet.listener = NULL;
    if (!decompose_model(own->model, &(struct decompose_options){0}, &quiet, error) ||
        !complete_model(own->model, &(struct complete_options){0}, &quiet, error))
        return false;
    grid_build(&own->grid, own->model, GRID_VALUES);
    notice(task->context, NOTICE_DETAIL, "decomposed %zu blocks into %zu", task->grid->model->blocks.count,
           own->model->blocks.count);
    return program_build(&own->program, own->model, error);
}

static void rewritten_close(struct rewritten *own)
{
    program_free(&own->program);
    grid_free(&own->grid);
    model_free(own->model);
}

/* Blocks on the same variables have become one, which the box search bounds far better. Derived variables
 * hamper it. */
static bool search_boxes(const struct task *task, struct outcome *outcome, struct error *error)
{
    struct engine_options options = *task->options;
    options.work_limit = task->context->tuning->decomposed_box_work;
    return box_search(&(struct task){task->program, task->grid, &options, task->context, task->sign}, outcome,
                      error);
}

/* Completion may have put the labels of a category in another order. */
static void restore_labels(const struct model *original, const struct model *rewritten, double *point)
{
    for (size_t v = 0; v < original->variables.count; v++) {
        const struct variable *variable = &original->variables.items[v];
        if (variable->kind == VARIABLE_CATEGORY && !variable->derived)
            point[v] =
                variable_find_label(variable, rewritten->variables.items[v].labels.items[(size_t)point[v]]);
    }
}

/* False if the point does not meet the task's constraints. */
static bool take_point(const struct task *task, const struct model *rewritten, struct incumbent found,
                       struct outcome *outcome)
{
    restore_labels(task->grid->model, rewritten, found.point);
    if (!model_admits(task->grid->model, found.point))
        return false;
    incumbents_offer(&outcome->incumbents, task, found.point,
                     isinf(found.score) ? found.score : task_score(task, found.point));
    return true;
}

static void take_verdict(struct outcome *outcome, const struct outcome *found)
{
    outcome->bound = fmin(outcome->bound, found->bound);
    outcome->complete = found->complete;
    outcome->nodes += found->nodes;
    outcome->doubt = found->doubt;
}

bool solve_decomposed(const struct task *task, search_engine *engine, struct outcome *outcome,
                      struct error *error)
{
    struct rewritten own;
    struct outcome found = {.bound = INFINITY};
    bool ok = rewritten_open(&own, task, error) &&
              (own.grid.count > task->grid->count || search_boxes(&own.task, &found, error)) &&
              (found.complete || engine(&own.task, &found, error));
    bool sound =
        ok && (!found.incumbents.count || take_point(task, own.model, found.incumbents.items[0], outcome));
    if (sound)
        take_verdict(outcome, &found);
    incumbents_free(&found.incumbents);
    rewritten_close(&own);
    return ok && (sound || engine(task, outcome, error));
}
