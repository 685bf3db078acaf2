#include "solve/engine_choice.h"

#include <math.h>
#include <stdlib.h>

#include "model/graph/structure.h"
#include "model/linear/auxiliary.h"
#include "model/linear/propagate.h"
#include "search/mip/mip_search.h"
#include "search/nonlinear/nonlinear.h"
#include "search/spatial/spatial_search.h"
#include "solve/decomposed.h"

struct structure {
    size_t faces, loose_faces;
    size_t columns,
        loose_integers; /* the variables that terms read and no tree tests; and the integers among them */

    /* Of the components, whose size is the logarithm of the product of their variables' cells. */
    double largest, total;
    double entries; /* that their tables may come to */
};

static void count_columns(const struct task *task, struct structure *structure)
{
    bool *read = NEW(bool, task->grid->count);
    program_mark_read(task->program, read);
    for (size_t v = 0; v < task->grid->count; v++) {
        const struct variable *variable = &task->grid->model->variables.items[v];
        bool column = read[v] && task->grid->axes[v].cells == 1 && variable->lower < variable->upper;
        structure->columns += column;
        structure->loose_integers += column && variable->kind == VARIABLE_INTEGER;
    }
    free(read);
}

static void count_faces(const struct model *model, struct structure *structure)
{
    EACH (block, model->blocks) {
        structure->faces += block->face_count;
        structure->loose_faces += block->kind == BLOCK_FACES ? block->face_count : 0;
    }
}

static struct structure find_structure(const struct task *task)
{
    struct structure structure = {0};
    count_faces(task->grid->model, &structure);
    count_columns(task, &structure);
    struct lists components = model_components(task->grid);
    for (size_t i = 0; i < components.ends.count; i++) {
        double size = 0;
        EACH (v, lists_at(&components, i))
            size += log2(task->grid->axes[*v].cells);
        structure.largest = fmax(structure.largest, size);
        structure.total += size;
        structure.entries += fmin(exp2(size), (double)task->context->tuning->price_group_entries);
    }
    lists_free(&components);
    return structure;
}

/* The box search takes about the product of the components' work, and an LP sees them all at once. */
static bool is_scattered(const struct task *task, const struct structure *structure)
{
    return structure->total > task->context->tuning->auto_scattered * structure->largest;
}

/* For these the box search has only a plain branch and bound, and branch and price has no cuts. */
static bool is_integral(const struct task *task, const struct structure *structure)
{
    return structure->loose_integers > task->context->tuning->auto_loose_integers;
}

static bool is_polynomial(const struct structure *structure)
{
    return 2 * structure->loose_faces > structure->faces;
}

/* Whether a MILP can tie every value to its cells. */
static bool is_bounded(const struct task *task)
{
    struct interval *bounds = program_implied_bounds(task->program, 0);
    bool *read = NEW(bool, task->grid->count), bounded = true;
    program_mark_read(task->program, read);
    for (size_t v = 0; v < task->grid->count; v++)
        if (read[v] && task->grid->axes[v].cells > 1)
            bounded = bounded && isfinite(bounds[v].lower) && isfinite(bounds[v].upper);
    free(read);
    free(bounds);
    return bounded;
}

static bool run_decomposed(const struct task *task, struct outcome *outcome, struct error *error)
{
    return solve_decomposed(task, mip_search, outcome, error);
}

/*
 * On the only thread the back end must be likely to win. On one of its own it may also try a small model with
 * integers or a polynomial in binaries, where its cuts can help.
 */
static search_engine *choose_mip(const struct task *task, bool priced)
{
    struct structure structure = find_structure(task);
    bool single = task->options->top == 1;
    if (!is_bounded(task))
        return NULL;
    if (!priced && decomposed_suits(task))
        return run_decomposed;
    bool likely = is_integral(task, &structure) || (single && !priced && is_scattered(task, &structure));
    bool small = single && task->context->threads > 1 &&
                 structure.faces <= task->context->tuning->auto_mip_faces &&
                 (structure.loose_integers || is_polynomial(&structure));
    return likely || small ? mip_search : NULL;
}

bool engine_choice_check_spatial(const struct task *task, struct error *error)
{
    return auxiliary_refuse_links(task->auxiliary, error) &&
           (task->options->top == 1 || fail_as(error, FAULT_USAGE,
                                               "--top is not for products of real variables, leaves with "
                                               "terms, or their engines; leave it out"));
}

bool engine_choice_run_spatial(const struct task *task, struct outcome *outcome, struct error *error)
{
    return engine_choice_check_spatial(task, error) && spatial_search(task, outcome, error);
}

static search_engine *choose_spatial(const struct task *task, bool priced)
{
    return priced && task->context->threads == 1 && task->grid->model->blocks.count
               ? NULL
               : engine_choice_run_spatial;
}

/* In the box search's work: what an entry of a table costs, and setting that search up for each face. */
enum { ENTRY_WORK = 4, FACE_WORK = 64 };

/* For each row that reads trees, the box search keeps a loss for every cell, and visits it at each box. */
static double profile_cells(const struct task *task)
{
    double rows = 0, cells = 0;
    EACH (row, task->program->rows)
        rows += row->form.sums.count > 0;
    for (size_t v = 0; v < task->grid->count; v++)
        cells += task->grid->axes[v].cells - 1;
    return rows * cells;
}

/* Large tables wait until the box search has had as long as they would take. */
static void order_contenders(const struct task *task, const struct structure *structure,
                             struct portfolio_plan *plan)
{
    size_t brief = task->context->tuning->auto_brief_work, tables = (size_t)(ENTRY_WORK * structure->entries);
    size_t setup = FACE_WORK * structure->faces;
    bool grouped = is_scattered(task, structure) || (is_integral(task, structure) && !structure->faces);
    plan->favourite = grouped ? CONTENDER_PRICE : CONTENDER_BOX;
    plan->starts[CONTENDER_PRICE] = !grouped ? brief + tables : tables > brief + setup ? tables / 8 : 0;
    plan->starts[CONTENDER_BOX] = plan->starts[CONTENDER_PRICE] ? 0 : brief + 4 * setup;
    if (grouped && profile_cells(task) > task->context->tuning->auto_profile_cells)
        plan->starts[CONTENDER_PRICE] = 0, plan->starts[CONTENDER_BOX] = LAST_RESORT;
    /* Pricing one wide group is a box search for each column, and never beats a single search of the whole.
     */
    if (!grouped && !structure->loose_integers)
        plan->tuning.price_wide_groups = 0;
    if (!grouped && structure->columns > task->context->tuning->auto_price_columns)
        plan->starts[CONTENDER_PRICE] = SIZE_MAX;
}

struct portfolio_plan engine_choice_plan(const struct task *task)
{
    const struct tuning *tuning = task->context->tuning;
    struct structure structure = find_structure(task);
    struct portfolio_plan plan = {
        .tuning = *tuning,
        .choose_rival = task->auxiliary ? choose_spatial : choose_mip,
        .rival_start = is_integral(task, &structure) && !task->auxiliary ? 0 : tuning->auto_rival_work,
        .rival_threads = task->auxiliary ? (size_t)task->context->threads / 2 : 1};
    order_contenders(task, &structure, &plan);
    if (task->auxiliary && !nonlinear_takes(task))
        plan.starts[CONTENDER_BOX] = SIZE_MAX;
    if (task->auxiliary && !structure.faces)
        plan.tuning.price_entries =
            MIN(tuning->price_entries, tuning->auto_polynomial_values / task->grid->count);
    return plan;
}

/* Of models without rows, the back end can win only on polynomials in binaries, if they are sparse. */
struct portfolio_plan engine_choice_plan_bare(const struct task *task)
{
    struct structure structure = {0};
    count_faces(task->grid->model, &structure);
    return (struct portfolio_plan){CONTENDER_BOX,
                                   {[CONTENDER_PRICE] = SIZE_MAX},
                                   *task->context->tuning,
                                   is_polynomial(&structure) ? choose_mip : NULL,
                                   task->context->tuning->auto_rival_work,
                                   1};
}
