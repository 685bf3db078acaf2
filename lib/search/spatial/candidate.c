#include "search/spatial/candidate.h"

#include "model/evaluate.h"
#include "model/feasibility.h"

/* As a share of a row's terms: what an LP or the local solver may leave, and a Newton step can remove. */
static const double NEARLY_MET = 1e-8;

void specimen_init(struct specimen *specimen, const struct ground *ground)
{
    size_t rows = ground->program->rows.count;
    *specimen = (struct specimen){ground, NEW(double, ground->count), NEW(double, ground->outputs),
                                  0,      NEW(double, rows),          NEW(double, rows)};
}

void specimen_free(struct specimen *specimen)
{
    free(specimen->point);
    free(specimen->sums);
    free(specimen->activities);
    free(specimen->sizes);
}

void specimen_evaluate(struct specimen *specimen)
{
    const struct ground *ground = specimen->ground;
    for (uint32_t v = 0; v < ground->count; v++)
        if (ground->traits[v].product)
            specimen->point[v] = powers_value(auxiliary_powers(ground->auxiliary, v), specimen->point);
    model_sum_blocks(ground->program->model, specimen->point, specimen->sums);
    specimen->score = ground->task->sign *
                      form_value(&ground->program->objective, specimen->sums, specimen->point, &(double){0});
    for (size_t i = 0; i < ground->program->rows.count; i++)
        specimen->activities[i] = form_value(&ground->program->rows.items[i].form, specimen->sums,
                                             specimen->point, &specimen->sizes[i]);
}

static double excess_of(const struct specimen *specimen, size_t row)
{
    const struct row *own = &specimen->ground->program->rows.items[row];
    double activity = specimen->activities[row];
    return activity - interval_clamp((struct interval){own->lower, own->upper}, activity);
}

double specimen_excess(const struct specimen *specimen, size_t row)
{
    struct strictness strict = specimen->ground->program->rows.items[row].strict;
    double excess = excess_of(specimen, row);
    bool tolerated =
        !(excess > 0 ? strict.upper : strict.lower) && fabs(excess) <= SUM_ROUNDING * specimen->sizes[row];
    return tolerated ? 0 : excess;
}

static double likely_size(const struct ground *ground, size_t row)
{
    double size = 0;
    EACH (entry, ground->program->rows.items[row].form.variables)
        size += fabs(entry->value) * ground->units[entry->index];
    return size;
}

bool specimen_nears_rows(const struct specimen *specimen)
{
    for (size_t i = 0; i < specimen->ground->program->rows.count; i++) {
        double excess = fabs(excess_of(specimen, i)) - NEARLY_MET * specimen->sizes[i];
        if (!(excess <= 0 || excess <= SIMPLEX_TOLERANCE * likely_size(specimen->ground, i)))
            return false;
    }
    return true;
}

/* The least distance of a value from a strict end of its cell, as a share of its size. */
static double clearance_of(const struct ground *ground, const double *point)
{
    double least = INFINITY;
    for (uint32_t v = 0; v < ground->count; v++) {
        if (!ground->traits[v].valued || ground->task->grid->axes[v].cells == 1)
            continue;
        size_t at = ground->traits[v].first_cell + (size_t)grid_locate(ground->task->grid, v, point[v]);
        double below = ground->strict[at].lower ? point[v] - ground->cells[at].lower : INFINITY;
        double above = ground->strict[at].upper ? ground->cells[at].upper - point[v] : INFINITY;
        least = fmin(least, fmin(below, above) / (fabs(point[v]) + ground->units[v]));
    }
    return least;
}

bool specimen_is_ambiguous(const struct specimen *specimen)
{
    const struct ground *ground = specimen->ground;
    bool tight = false;
    for (size_t i = 0; i < ground->auxiliary->source->constraints.count; i++) {
        const struct row *row = &ground->program->rows.items[i];
        double below = specimen->activities[i] - row->lower, above = row->upper - specimen->activities[i];
        double near = THRESHOLD_NEARNESS * specimen->sizes[i];
        if (!row->form.variables.count && !ground->grove.slopes.count)
            continue;
        if ((row->strict.lower && below <= near) || (row->strict.upper && above <= near))
            return true;
        tight = tight || fmin(below, above) <= DATA_ROUNDING * specimen->sizes[i];
    }
    return tight && clearance_of(ground, specimen->point) <= THRESHOLD_CLEARANCE;
}

bool record_offer(struct record *record, const struct ground *ground, const double *point, double score)
{
    if (!(score > record->score))
        return false;
    record->score = score;
    memcpy(record->point, point, ground->count * sizeof *point);
    return true;
}

/* This asks more than the last check does, lest a score owe anything to the tolerance. The rest is repaired.
 */
static bool is_admitted(const struct ground *ground, double *point)
{
    return model_broken_constraint(ground->auxiliary->source, point, DATA_ROUNDING, SUM_ROUNDING) == NONE;
}

/* A row whose terms should all be 0 has no size to be judged by, so what is left of them must go. */
static bool snap_to_zero(const struct ground *ground, double *point)
{
    bool moved = false;
    for (uint32_t v = 0; v < ground->count; v++) {
        if (point[v] == 0 || !(fabs(point[v]) <= SIMPLEX_TOLERANCE * ground->units[v]) ||
            ground->traits[v].product || !ground->traits[v].valued ||
            interval_clamp(ground->task->bounds[v], 0) != 0)
            continue;
        point[v] = 0;
        moved = true;
    }
    return moved;
}

static double true_score(const struct ground *ground, double *point)
{
    auxiliary_extend(ground->auxiliary, point);
    return task_score(ground->task, point);
}

bool specimen_offer(const struct specimen *specimen, struct record *record)
{
    const struct ground *ground = specimen->ground;
    bool aliased = ground->auxiliary->by_original.count;
    if (!(specimen->score > record->score) || !(aliased || specimen_nears_rows(specimen)) ||
        specimen_is_ambiguous(specimen))
        return false;
    double *point = memory_copy(specimen->point, ground->count, sizeof *point);
    bool admitted = is_admitted(ground, point) || (snap_to_zero(ground, point) && is_admitted(ground, point));
    bool kept = admitted && record_offer(record, ground, point, true_score(ground, point));
    free(point);
    return kept;
}
