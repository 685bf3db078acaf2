#include "search/spatial/heuristic_newton.h"

#include "model/feasibility.h"
#include "search/spatial/linearization.h"

/* How far a factor may move, as a share of its size. The tangents are then wrong by the square of that. */
static const double TRUST_RADIUS = 2e-7;

static struct region *trust_region(const struct ground *ground, const double *point)
{
    struct region *region = region_whole(ground);
    for (uint32_t v = 0; v < ground->count; v++) {
        const struct traits *traits = &ground->traits[v];
        if (traits->product)
            continue;
        uint32_t cell = grid_locate(ground->task->grid, v, point[v]);
        double reach = traits->whole ? 0 : traits->curved ? TRUST_RADIUS * fabs(point[v]) : INFINITY;
        region->runs[v] = (struct run){cell, cell};
        if (traits->valued)
            region->bounds[v] = interval_meet(ground_interval(ground, v, region->runs[v]),
                                              (struct interval){point[v] - reach, point[v] + reach});
    }
    return region;
}

static void take_step(struct linear_part *part, double *point, struct record *record)
{
    const struct ground *ground = part->canopy->ground;
    for (struct settle_request request = {-INFINITY}; request.attempt < SETTLE_ATTEMPTS - 1;
         request.attempt++) {
        if (settle(&part->settler, request, point).status != LP_OPTIMAL)
            return;
        auxiliary_extend(ground->auxiliary, point);
        if (model_admits(ground->auxiliary->source, point)) {
            record_offer(record, ground, point, task_score(ground->task, point));
            return;
        }
    }
}

size_t specimen_repair(const struct specimen *specimen, struct record *record)
{
    const struct ground *ground = specimen->ground;
    if (!(specimen->score > ground_cutoff(ground, record->score)) || !specimen_nears_rows(specimen))
        return 0;
    double *point = memory_copy(specimen->point, ground->count, sizeof *point);
    auxiliary_extend(ground->auxiliary, point);
    struct region *region = trust_region(ground, point);
    struct canopy canopy;
    canopy_init(&canopy, ground);
    if (canopy_survey(&canopy, region)) {
        struct linear_part part;
        linear_part_build(&part, &canopy, region, point, true);
        take_step(&part, point, record);
        linear_part_free(&part);
    }
    size_t work = canopy.work + LINEAR_PART_WORK + 20 * ground->count;
    canopy_free(&canopy);
    region_free(region);
    free(point);
    return work;
}
