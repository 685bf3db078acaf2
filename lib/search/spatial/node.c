#include "search/spatial/node.h"

#include "backend/lp.h"

/* All but the cuts lies in one block, the widest members first. Returns its size. */
static size_t lay_out(const struct ground *ground, struct region *region)
{
    size_t dead = sizeof *region + ground->count * sizeof *region->bounds;
    size_t runs = dead + (ground->grove.leaves.count + 63) / 64 * sizeof *region->dead;
    size_t columns = runs + ground->count * sizeof *region->runs;
    size_t rows = columns + monomials_size(&ground->auxiliary->monomials) + ground->outputs;
    if (region) {
        uint8_t *start = (uint8_t *)region;
        region->bounds = (void *)(region + 1);
        region->dead = (void *)(start + dead);
        region->runs = (void *)(start + runs);
        region->column_basis_statuses = start + columns;
        region->row_basis_statuses = start + rows;
    }
    return rows + ground->program->rows.count;
}

struct region *region_whole(const struct ground *ground)
{
    struct region *region = memory_zeroed(1, lay_out(ground, NULL));
    lay_out(ground, region);
    region->bound = INFINITY;
    for (size_t v = 0; v < ground->count; v++) {
        region->bounds[v] = ground->task->bounds[v];
        region->runs[v].last = ground->task->grid->axes[v].cells - 1;
    }
    for (size_t i = 0; i < ground->program->rows.count; i++)
        region->row_basis_statuses[i] = ground->deferred[i] ? BASIS_ABSENT : BASIS_BASIC;
    return region;
}

struct region *region_copy(const struct ground *ground, const struct region *region)
{
    struct region *copy = memory_copy(region, 1, lay_out(ground, NULL));
    lay_out(ground, copy);
    copy->cuts.capacity = region->cuts.count;
    copy->cuts.items =
        region->cuts.count ? memory_copy(region->cuts.items, region->cuts.count, sizeof(struct cut)) : NULL;
    return copy;
}

void region_free(struct region *region)
{
    if (region)
        free(region->cuts.items);
    free(region);
}

size_t region_bytes(const struct ground *ground, const struct region *region)
{
    return lay_out(ground, NULL) + region->cuts.capacity * sizeof(struct cut);
}

enum propagation region_align(const struct ground *ground, struct region *region)
{
    enum propagation result = PROPAGATION_IDLE;
    for (uint32_t v = 0; v < ground->count; v++) {
        struct interval *bounds = &region->bounds[v];
        struct run *run = &region->runs[v], before = *run;
        if (!ground->traits[v].valued || ground->task->grid->axes[v].cells == 1)
            continue;
        const struct interval *cells = ground->cells + ground->traits[v].first_cell;
        while (run->first < run->last && cells[run->first].upper < bounds->lower)
            run->first++;
        while (run->first < run->last && cells[run->last].lower > bounds->upper)
            run->last--;
        *bounds = interval_meet(*bounds, ground_interval(ground, v, *run));
        if (bounds->lower > bounds->upper)
            return PROPAGATION_CONFLICT;
        if (run->first != before.first || run->last != before.last)
            result = PROPAGATION_NARROWED;
    }
    return result;
}
