#include "search/spatial/candidate.h"

#include "model/evaluate.h"
#include "model/feasibility.h"

/* As a share of a row's terms: what an LP or the local solver may leave, and a Newton step can remove. */
static const double NEARLY_MET = 1e-8;

void candidate_init(struct candidate *candidate, const struct spatial_problem *problem)
{
    size_t rows = problem->program->rows.count;
    *candidate = (struct candidate){problem, NEW(double, problem->count), NEW(double, problem->outputs),
                                    0,       NEW(double, rows),           NEW(double, rows)};
}

void candidate_free(struct candidate *candidate)
{
    free(candidate->point);
    free(candidate->sums);
    free(candidate->activities);
    free(candidate->sizes);
}

void candidate_evaluate(struct candidate *candidate)
{
    const struct spatial_problem *problem = candidate->problem;
    for (uint32_t v = 0; v < problem->count; v++)
        if (problem->traits[v].product)
            candidate->point[v] = powers_value(auxiliary_powers(problem->auxiliary, v), candidate->point);
    model_sum_blocks(problem->program->model, candidate->point, candidate->sums);
    candidate->score = problem->task->sign * form_value(&problem->program->objective, candidate->sums,
                                                        candidate->point, &(double){0});
    for (size_t i = 0; i < problem->program->rows.count; i++)
        candidate->activities[i] = form_value(&problem->program->rows.items[i].form, candidate->sums,
                                              candidate->point, &candidate->sizes[i]);
}

static double excess_of(const struct candidate *candidate, size_t row)
{
    const struct row *own = &candidate->problem->program->rows.items[row];
    double activity = candidate->activities[row];
    return activity - interval_clamp((struct interval){own->lower, own->upper}, activity);
}

double candidate_excess(const struct candidate *candidate, size_t row)
{
    struct strictness strict = candidate->problem->program->rows.items[row].strict;
    double excess = excess_of(candidate, row);
    bool tolerated =
        !(excess > 0 ? strict.upper : strict.lower) && fabs(excess) <= SUM_ROUNDING * candidate->sizes[row];
    return tolerated ? 0 : excess;
}

static double likely_size(const struct spatial_problem *problem, size_t row)
{
    double size = 0;
    EACH (entry, problem->program->rows.items[row].form.variables)
        size += fabs(entry->value) * problem->units[entry->index];
    return size;
}

bool candidate_nears_rows(const struct candidate *candidate)
{
    for (size_t i = 0; i < candidate->problem->program->rows.count; i++) {
        double excess = fabs(excess_of(candidate, i)) - NEARLY_MET * candidate->sizes[i];
        if (!(excess <= 0 || excess <= SIMPLEX_TOLERANCE * likely_size(candidate->problem, i)))
            return false;
    }
    return true;
}

/* The least distance of a value from a strict end of its cell, as a share of its size. */
static double clearance_of(const struct spatial_problem *problem, const double *point)
{
    double least = INFINITY;
    for (uint32_t v = 0; v < problem->count; v++) {
        if (!problem->traits[v].valued || problem->task->grid->axes[v].cells == 1)
            continue;
        size_t at = problem->traits[v].first_cell + (size_t)grid_locate(problem->task->grid, v, point[v]);
        double below = problem->strict[at].lower ? point[v] - problem->cells[at].lower : INFINITY;
        double above = problem->strict[at].upper ? problem->cells[at].upper - point[v] : INFINITY;
        least = fmin(least, fmin(below, above) / (fabs(point[v]) + problem->units[v]));
    }
    return least;
}

bool candidate_is_ambiguous(const struct candidate *candidate)
{
    const struct spatial_problem *problem = candidate->problem;
    bool tight = false;
    for (size_t i = 0; i < problem->auxiliary->source->constraints.count; i++) {
        const struct row *row = &problem->program->rows.items[i];
        double below = candidate->activities[i] - row->lower, above = row->upper - candidate->activities[i];
        double near = THRESHOLD_NEARNESS * candidate->sizes[i];
        if (!row->form.variables.count && !problem->leaves.slopes.count)
            continue;
        if ((row->strict.lower && below <= near) || (row->strict.upper && above <= near))
            return true;
        tight = tight || fmin(below, above) <= DATA_ROUNDING * candidate->sizes[i];
    }
    return tight && clearance_of(problem, candidate->point) <= THRESHOLD_CLEARANCE;
}

/*
 * This asks more than the last check does, lest a score owe anything to the tolerance. The rest is repaired.
 */
static bool is_admitted(const struct spatial_problem *problem, double *point)
{
    return model_broken_constraint(problem->auxiliary->source, point, DATA_ROUNDING, SUM_ROUNDING) == NONE;
}

/* A row whose terms should all be 0 has no size to be judged by, so what is left of them must go. */
static bool snap_to_zero(const struct spatial_problem *problem, double *point)
{
    bool moved = false;
    for (uint32_t v = 0; v < problem->count; v++) {
        if (point[v] == 0 || !(fabs(point[v]) <= SIMPLEX_TOLERANCE * problem->units[v]) ||
            problem->traits[v].product || !problem->traits[v].valued ||
            interval_clamp(problem->task->bounds[v], 0) != 0)
            continue;
        point[v] = 0;
        moved = true;
    }
    return moved;
}

static double true_score(const struct spatial_problem *problem, double *point)
{
    auxiliary_extend(problem->auxiliary, point);
    return task_score(problem->task, point);
}

bool candidate_offer(const struct candidate *candidate, struct incumbent *incumbent)
{
    const struct spatial_problem *problem = candidate->problem;
    bool aliased = problem->auxiliary->by_original.count;
    if (!(candidate->score > incumbent->score) || !(aliased || candidate_nears_rows(candidate)) ||
        candidate_is_ambiguous(candidate))
        return false;
    double *point = memory_copy(candidate->point, problem->count, sizeof *point);
    bool admitted =
        is_admitted(problem, point) || (snap_to_zero(problem, point) && is_admitted(problem, point));
    bool kept = admitted && incumbent_improve(incumbent, problem->task, point, true_score(problem, point));
    free(point);
    return kept;
}
