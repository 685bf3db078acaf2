#include "search/spatial/node.h"

#include "backend/lp.h"

/* All but the cuts lies in one block, the widest members first. Returns its size. */
static size_t lay_out(const struct spatial_problem *problem, struct spatial_node *node)
{
    size_t dead = sizeof *node + problem->count * sizeof *node->bounds;
    size_t runs = dead + (problem->leaves.list.count + 63) / 64 * sizeof *node->dead;
    size_t columns = runs + problem->count * sizeof *node->runs;
    size_t rows = columns + monomials_size(&problem->auxiliary->monomials) + problem->outputs;
    if (node) {
        uint8_t *start = (uint8_t *)node;
        node->bounds = (void *)(node + 1);
        node->dead = (void *)(start + dead);
        node->runs = (void *)(start + runs);
        node->column_basis_statuses = start + columns;
        node->row_basis_statuses = start + rows;
    }
    return rows + problem->program->rows.count;
}

struct spatial_node *node_root(const struct spatial_problem *problem)
{
    struct spatial_node *node = memory_zeroed(1, lay_out(problem, NULL));
    lay_out(problem, node);
    node->bound = INFINITY;
    for (size_t v = 0; v < problem->count; v++) {
        node->bounds[v] = problem->task->bounds[v];
        node->runs[v].last = problem->task->grid->axes[v].cells - 1;
    }
    for (size_t i = 0; i < problem->program->rows.count; i++)
        node->row_basis_statuses[i] = problem->deferred[i] ? BASIS_ABSENT : BASIS_BASIC;
    return node;
}

struct spatial_node *node_copy(const struct spatial_problem *problem, const struct spatial_node *node)
{
    struct spatial_node *copy = memory_copy(node, 1, lay_out(problem, NULL));
    lay_out(problem, copy);
    copy->cuts.capacity = node->cuts.count;
    copy->cuts.items =
        node->cuts.count ? memory_copy(node->cuts.items, node->cuts.count, sizeof(struct cut)) : NULL;
    return copy;
}

void node_free(struct spatial_node *node)
{
    if (node)
        free(node->cuts.items);
    free(node);
}

size_t node_bytes(const struct spatial_problem *problem, const struct spatial_node *node)
{
    return lay_out(problem, NULL) + node->cuts.capacity * sizeof(struct cut);
}

bool node_is_within_root(const struct spatial_problem *problem, const struct spatial_node *node)
{
    for (size_t v = 0; v < problem->count; v++) {
        struct interval own = node->bounds[v], root = problem->task->bounds[v];
        if (node->runs[v].first > node->runs[v].last ||
            node->runs[v].last >= problem->task->grid->axes[v].cells || own.lower > own.upper ||
            own.lower < root.lower || own.upper > root.upper)
            return false;
    }
    return true;
}

enum propagation node_align(const struct spatial_problem *problem, struct spatial_node *node)
{
    enum propagation result = PROPAGATION_IDLE;
    for (uint32_t v = 0; v < problem->count; v++) {
        struct interval *bounds = &node->bounds[v];
        struct run *run = &node->runs[v], before = *run;
        if (!problem->traits[v].valued || problem->task->grid->axes[v].cells == 1)
            continue;
        const struct interval *cells = problem->cells + problem->traits[v].first_cell;
        while (run->first < run->last && cells[run->first].upper < bounds->lower)
            run->first++;
        while (run->first < run->last && cells[run->last].lower > bounds->upper)
            run->last--;
        *bounds = interval_meet(*bounds, problem_interval(problem, v, *run));
        if (bounds->lower > bounds->upper)
            return PROPAGATION_CONFLICT;
        if (run->first != before.first || run->last != before.last)
            result = PROPAGATION_NARROWED;
    }
    return result;
}
