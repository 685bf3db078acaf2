#include "spatial/specimen.h"

#include "model/evaluate.h"
#include "model/feasibility.h"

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
            specimen->point[v] = powers_value(standins_powers(ground->standins, v), specimen->point);
    model_sum_blocks(ground->program->model, specimen->point, specimen->sums);
    specimen->score = ground->task->sign *
                      form_value(&ground->program->objective, specimen->sums, specimen->point, &(double){0});
    for (size_t i = 0; i < ground->program->rows.count; i++)
        specimen->activities[i] = form_value(&ground->program->rows.items[i].form, specimen->sums,
                                             specimen->point, &specimen->sizes[i]);
}

double specimen_excess(const struct specimen *specimen, size_t row)
{
    const struct row *own = &specimen->ground->program->rows.items[row];
    double activity = specimen->activities[row];
    double excess = activity - interval_clamp((struct interval){own->lower, own->upper}, activity);
    return fabs(excess) <= SPECIMEN_TOLERANCE * fmax(specimen->sizes[row], 1e-3) ? 0 : excess;
}

bool specimen_meets_rows(const struct specimen *specimen)
{
    for (size_t i = 0; i < specimen->ground->program->rows.count; i++)
        if (specimen_excess(specimen, i) != 0)
            return false;
    return true;
}

bool specimen_offer(const struct specimen *specimen, struct record *record)
{
    const struct ground *ground = specimen->ground;
    bool aliased = ground->standins->by_original.count;
    if (!(specimen->score > record->score) || !(aliased || specimen_meets_rows(specimen)))
        return false;
    double *point = memory_copy(specimen->point, ground->count, sizeof *point), score = specimen->score;
    if (aliased) {
        standins_extend(ground->standins, point);
        score = task_score(ground->task, point);
    }
    double tolerance = aliased ? SPECIMEN_TOLERANCE : FEASIBILITY_TOLERANCE;
    bool kept = score > record->score &&
                model_broken_constraint(ground->standins->source, point, tolerance, tolerance) == NONE;
    if (kept) {
        record->score = score;
        memcpy(record->point, point, ground->count * sizeof *point);
    }
    free(point);
    return kept;
}
