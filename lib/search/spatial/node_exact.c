#include "search/spatial/node_exact.h"

#include "model/feasibility.h"
#include "search/spatial/branch.h"
#include "search/spatial/linearization.h"

/* Whether a point breaks a row that has the same value throughout the region. */
static bool breaks_constant_row(const struct scout *scout, const struct program *program, double *point)
{
    if (scout->canopy.open.count)
        return false;
    bool *constant = NEW(bool, program->rows.count), any = false;
    for (size_t i = 0; i < program->rows.count; i++) {
        constant[i] = !program->rows.items[i].form.variables.count;
        EACH (sum, program->rows.items[i].form.sums)
            constant[i] = constant[i] && !scout->canopy.sums[sum->index].slopes.count;
        any = any || constant[i];
    }
    bool broken = any && !model_admits_rows(scout->ground->auxiliary->source, point, constant);
    free(constant);
    return broken;
}

/* Returns false if the point breaks a row through the rounding in its LP, which is worth another attempt. */
static bool take_point(struct scout *scout, const struct linear_part *part, struct settlement settlement,
                       struct region *region)
{
    const struct ground *ground = scout->ground;
    double *point = scout->spare.point;
    auxiliary_extend(ground->auxiliary, point);
    if (breaks_constant_row(scout, &part->program, point)) {
        region->bound = -INFINITY;
        return true;
    }
    if (!model_admits(ground->auxiliary->source, point))
        return false;
    record_offer(&scout->record, ground, point,
                 settlement.status == LP_UNBOUNDED ? INFINITY : task_score(ground->task, point));
    region->bound =
        fmin(region->bound, ground->task->sign * part->program.objective.constant + settlement.bound);
    return true;
}

static void solve_exactly(struct scout *scout, struct linear_part *part, struct region *region)
{
    const struct ground *ground = scout->ground;
    memcpy(scout->spare.point, scout->specimen.point, ground->count * sizeof(double));
    double constant = ground->task->sign * part->program.objective.constant;
    struct settle_request request = {scout->record.score - constant - 4 * DATA_ROUNDING * fabs(constant)};
    for (; request.attempt < SETTLE_ATTEMPTS; request.attempt++) {
        struct settlement settlement = settle(&part->settler, request, scout->spare.point);
        if (settlement.status == LP_INFEASIBLE)
            region->bound = -INFINITY;
        if (settlement.status == LP_INFEASIBLE || settlement.status == LP_UNKNOWN ||
            take_point(scout, part, settlement, region))
            break;
    }
    scout->cutoff = ground_cutoff(ground, scout->record.score);
}

static bool is_infeasible(struct linear_part *part, double *point)
{
    if (!part->settler.variables.count)
        return false;
    settler_load(&part->settler, 0);
    settler_aim_at_column(&part->settler, 0, 0);
    return settler_solve(&part->settler, LP_POINT, point) == LP_INFEASIBLE;
}

/* Either the relaxation's point would do but for that, or the rows leave a variable only the slack of
 * propagation. */
static bool may_lie_across_threshold(const struct scout *scout, const struct region *region)
{
    const struct ground *ground = scout->ground;
    bool suspect = scout->specimen.score > scout->cutoff;
    for (size_t v = 0; v < ground->count && !suspect; v++) {
        double width = interval_width(region->bounds[v]);
        suspect = ground->task->grid->axes[v].cells > 1 && ground->traits[v].valued && width > 0 &&
                  isfinite(width) && width <= THRESHOLD_NEARNESS * interval_magnitude(region->bounds[v]);
    }
    return suspect && specimen_nears_rows(&scout->specimen) && specimen_is_ambiguous(&scout->specimen);
}

void region_finish(struct scout *scout, struct region *region)
{
    const struct ground *ground = scout->ground;
    if (breaks_constant_row(scout, ground->program, scout->specimen.point)) {
        region->bound = -INFINITY;
        return;
    }
    bool exact = linear_part_is_exact(&scout->canopy, region) && region_fractional(scout, region) == NONE;
    if (!exact && !may_lie_across_threshold(scout, region))
        return;
    struct linear_part part;
    linear_part_build(&part, &scout->canopy, region, scout->specimen.point, false);
    if (exact)
        solve_exactly(scout, &part, region);
    else if (is_infeasible(&part, scout->spare.point))
        region->bound = -INFINITY;
    linear_part_free(&part);
    scout->work += LINEAR_PART_WORK;
}
