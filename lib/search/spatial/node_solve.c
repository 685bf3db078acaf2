#include "search/spatial/node_solve.h"

#include "base/deadline.h"
#include "base/random.h"
#include "search/spatial/heuristic_newton.h"
#include "search/spatial/heuristic_sqp.h"
#include "search/spatial/node_exact.h"

enum {
    MOST_PASSES = 8,  /* of propagation */
    MOST_REPEATS = 4, /* of the relaxation, for narrower bounds alone */
    STARTS = 12,
    LOCAL_SHARE = 8, /* local search gets one part in this many of the work */
};

void scout_init(struct scout *scout, const struct ground *ground)
{
    *scout = (struct scout){ground, .weights = NEW(double, ground->outputs),
                            .blame = NEW(double, ground->count), .record.point = NEW(double, ground->count)};
    canopy_init(&scout->canopy, ground);
    losses_init(&scout->losses, &scout->canopy);
    relaxation_init(&scout->relaxation, &scout->canopy);
    specimen_init(&scout->specimen, ground);
    specimen_init(&scout->spare, ground);
}

void scout_free(struct scout *scout)
{
    relaxation_free(&scout->relaxation);
    losses_free(&scout->losses);
    canopy_free(&scout->canopy);
    specimen_free(&scout->specimen);
    specimen_free(&scout->spare);
    free(scout->weights);
    free(scout->blame);
    free(scout->record.point);
}

void scout_start(struct scout *scout, const struct record *record)
{
    scout->record.score = record->score;
    memcpy(scout->record.point, record->point, scout->ground->count * sizeof *record->point);
    scout->cutoff = ground_cutoff(scout->ground, record->score);
    scout->work = scout->local_work = scout->canopy.work = scout->relaxation.work = 0;
}

static bool holds_debug_solution(const struct ground *ground, const struct region *region, double share)
{
    for (size_t v = 0; v < ground->count; v++)
        if (ground->debug.cells[v] < region->runs[v].first || ground->debug.cells[v] > region->runs[v].last)
            return false;
    return debug_is_within(&ground->debug, ground->task, region->bounds, share);
}

/* Passes on whether a step has left the region open, and checks that it has kept the debug solution. */
static bool after(struct scout *scout, const struct region *region, const char *step, bool open)
{
    const struct ground *ground = scout->ground;
    bool kept = scout->watched && open && region->bound >= ground->debug.score &&
                holds_debug_solution(ground, region, FEASIBILITY_TOLERANCE);
    scout->watched = scout->watched && debug_expect(&ground->debug, kept, scout->cutoff, step);
    return open;
}

/* One pass over the products, the rows, and the wish to beat the record. */
static enum propagation propagate_once(struct scout *scout, struct region *region)
{
    const struct program *program = scout->ground->program;
    enum propagation result = propagate_products(scout->ground->auxiliary, region->bounds);
    double least = scout->ground->task->sign * scout->record.score - program->objective.constant;
    struct row better = {program->objective, program->maximize ? least : -INFINITY,
                         program->maximize ? INFINITY : least};
    for (size_t i = 0; i <= program->rows.count && result != PROPAGATION_CONFLICT; i++) {
        const struct row *row = i < program->rows.count ? &program->rows.items[i] : &better;
        enum propagation step =
            propagate_form(program->model, &row->form, (struct interval){row->lower, row->upper},
                           scout->canopy.ranges, region->bounds);
        result = MAX(result, step);
        scout->work += row->form.variables.count / 4;
    }
    return result;
}

/* Leaves the region surveyed. False if nothing in it beats the record. */
static bool propagate(struct scout *scout, struct region *region)
{
    bool stale = true;
    enum propagation result = PROPAGATION_NARROWED;
    for (int pass = 0;; pass++) {
        enum propagation aligned = region_align(scout->ground, region);
        if (aligned == PROPAGATION_CONFLICT ||
            ((stale || aligned == PROPAGATION_NARROWED) && !canopy_survey(&scout->canopy, region)))
            return false;
        if (pass == MOST_PASSES || (result == PROPAGATION_IDLE && aligned == PROPAGATION_IDLE))
            return true;
        result = propagate_once(scout, region);
        stale = result == PROPAGATION_NARROWED && scout->ground->grove.slopes.count;
        if (result == PROPAGATION_CONFLICT)
            return false;
    }
}

/* The nearest value that a variable can take in the region. */
static double admit(const struct ground *ground, const struct region *region, uint32_t v, double value)
{
    return interval_clamp(region->bounds[v], ground->traits[v].whole ? round(value) : value);
}

/* The relaxation's solution; but what only the open trees care for goes where they like it best. */
static void place_specimen(struct scout *scout, const struct region *region)
{
    const struct ground *ground = scout->ground;
    for (uint32_t v = 0; v < ground->count; v++) {
        if (ground->traits[v].product)
            continue;
        uint32_t cell =
            scout->canopy.tested[v] ? losses_best_cell(&scout->losses, region, v) : region->runs[v].first;
        if (!ground->traits[v].valued) {
            scout->specimen.point[v] = grid_sample(ground->task->grid, v, cell);
            continue;
        }
        double value = relaxation_value(&scout->relaxation, v);
        if (scout->canopy.tested[v] && ground->traits[v].cornered)
            value = interval_clamp(ground_interval(ground, v, (struct run){cell, cell}), value);
        scout->specimen.point[v] = admit(ground, region, v, value);
    }
    specimen_evaluate(&scout->specimen);
}

static void search_from(struct scout *scout, const double *point, const struct interval *bounds,
                        struct record *record)
{
    memmove(scout->spare.point, point, scout->ground->count * sizeof *point);
    specimen_evaluate(&scout->spare);
    specimen_offer(&scout->spare, record);
    scout->local_work += specimen_repair(&scout->spare, record);
    scout->local_work += local_search(&scout->spare, bounds, record);
}

/* A ray of the LP moves no curved variable. So if it changes no leaf either, it is a ray from any point. */
static void try_ray(struct scout *scout, const struct region *region)
{
    struct record any = {-INFINITY, scout->record.point};
    search_from(scout, scout->specimen.point, region->bounds, &any);
    scout->record.score = any.score > -INFINITY ? INFINITY : scout->record.score;
}

static bool has_all_rows(const struct scout *scout, const struct region *region)
{
    return !memchr(region->row_basis_statuses, BASIS_ABSENT, scout->ground->program->rows.count);
}

static void try_point(struct scout *scout, const struct region *region)
{
    double before = scout->record.score;
    bool better = specimen_offer(&scout->specimen, &scout->record);
    bool promising = scout->specimen.score > before || !scout->local_work;
    if (scout->relaxation.status == LP_UNBOUNDED && !scout->canopy.open.count && has_all_rows(scout, region))
        try_ray(scout, region);
    else if (better || (promising && scout->local_work * LOCAL_SHARE <= scout->work))
        search_from(scout, scout->specimen.point, scout->ground->task->bounds, &scout->record);
    else if (promising)
        scout->work += specimen_repair(&scout->specimen, &scout->record);
    if (scout->record.score > before)
        scout->cutoff = ground_cutoff(scout->ground, scout->record.score);
}

/* Gives the LP the rows that it lacks and that the specimen breaks, or all if it is unbounded. */
static bool admit_rows(const struct scout *scout, struct region *region)
{
    bool added = false;
    for (size_t i = 0; i < scout->ground->program->rows.count; i++) {
        if (region->row_basis_statuses[i] == BASIS_ABSENT &&
            (scout->relaxation.status == LP_UNBOUNDED || specimen_excess(&scout->specimen, i) != 0)) {
            region->row_basis_statuses[i] = BASIS_BASIC;
            added = true;
        }
    }
    return added;
}

/* A variable can go no further from its better end than the slack pays for. */
static enum propagation narrow_by_prices(const struct scout *scout, struct region *region, double slack)
{
    const struct ground *ground = scout->ground;
    enum propagation result = PROPAGATION_IDLE;
    for (uint32_t v = 0; v < ground->count && isfinite(slack); v++) {
        if (!ground->traits[v].valued || ground->traits[v].product)
            continue;
        double gain = relaxation_gain(&scout->relaxation, frame_variable_slot(&scout->relaxation.frame, v));
        struct interval side = region->bounds[v];
        double reach = slack / fabs(gain) * (1 + PROPAGATION_SLACK);
        if (!(reach < 0.75 * interval_width(side)))
            continue;
        side = gain > 0 ? (struct interval){side.upper - reach, side.upper}
                        : (struct interval){side.lower, side.lower + reach};
        enum propagation step = propagate_interval(ground->program->model, v, side, region->bounds);
        result = MAX(result, step);
    }
    return result;
}

/* Returns whether the region has changed, so that it needs another look. */
static enum propagation look(struct scout *scout, struct region *region, bool narrowing)
{
    struct relaxation *relaxation = &scout->relaxation;
    if (!after(scout, region, "the propagation of the rows", propagate(scout, region)))
        return PROPAGATION_CONFLICT;
    relaxation_solve(relaxation, region, scout->cutoff);
    region->bound = fmin(region->bound, relaxation->bound);
    if (!after(scout, region, "the relaxation", region->bound > scout->cutoff))
        return PROPAGATION_IDLE;
    for (size_t k = 0; k < scout->ground->outputs; k++)
        scout->weights[k] = relaxation_gain(relaxation, frame_output_slot(&relaxation->frame, k));
    enum propagation cells = losses_measure(&scout->losses, region, scout->weights,
                                            relaxation->priced_bound - scout->record.score);
    if (!after(scout, region, "the losses of the leaves", cells != PROPAGATION_CONFLICT))
        return cells;
    place_specimen(scout, region);
    try_point(scout, region);
    if (region->bound <= scout->cutoff)
        return PROPAGATION_IDLE;
    enum propagation values =
        narrowing ? narrow_by_prices(scout, region, relaxation->priced_bound - scout->record.score)
                  : PROPAGATION_IDLE;
    after(scout, region, "the narrowing by reduced costs", values != PROPAGATION_CONFLICT);
    enum propagation rows = admit_rows(scout, region) ? PROPAGATION_NARROWED : PROPAGATION_IDLE;
    return MAX(MAX(cells, values), rows);
}

bool scout_examine(struct scout *scout, struct region *region)
{
    enum propagation result = PROPAGATION_NARROWED;
    scout->watched = scout->ground->debug.solution && holds_debug_solution(scout->ground, region, 0);
    for (int repeat = 0; result == PROPAGATION_NARROWED && region->bound > scout->cutoff; repeat++) {
        if (repeat && deadline_passed(scout->ground->task->options->time_limit))
            break;
        result = look(scout, region, repeat < MOST_REPEATS);
        scout->work += 20 + scout->canopy.work + scout->relaxation.work;
        scout->canopy.work = scout->relaxation.work = 0;
    }
    if (result == PROPAGATION_CONFLICT)
        region->bound = -INFINITY;
    else if (result == PROPAGATION_IDLE && region->bound > scout->cutoff)
        region_finish(scout, region);
    return after(scout, region, "the exact LP of a region", region->bound > scout->cutoff);
}

void scout_roam(struct scout *scout, struct region *whole)
{
    const struct ground *ground = scout->ground;
    struct random random = {(uint64_t)ground->task->options->seed};
    for (int start = 0; start < STARTS && !(start && deadline_passed(ground->task->options->time_limit));
         start++) {
        for (uint32_t v = 0; v < ground->count; v++) {
            struct interval side = whole->bounds[v];
            uint32_t cell = random_below(&random, ground->task->grid->axes[v].cells);
            double value = ground->traits[v].curved ? side.lower + random_unit(&random) * interval_width(side)
                                                    : grid_sample(ground->task->grid, v, cell);
            scout->specimen.point[v] = ground->traits[v].valued ? admit(ground, whole, v, value) : value;
        }
        search_from(scout, scout->specimen.point, whole->bounds, &scout->record);
    }
    if (isinf(scout->record.score))
        return;
    memcpy(scout->specimen.point, scout->record.point, ground->count * sizeof(double));
    specimen_evaluate(&scout->specimen);
    for (size_t i = 0; i < ground->program->rows.count; i++) {
        const struct row *row = &ground->program->rows.items[i];
        if (fmin(row->upper - scout->specimen.activities[i], scout->specimen.activities[i] - row->lower) <=
            1e-6 * scout->specimen.sizes[i])
            whole->row_basis_statuses[i] = BASIS_BASIC;
    }
}
