#include "fit/observations.h"

#include <math.h>

#include "base/random.h"

void observations_free(struct observations *data)
{
    for (size_t j = 0; data->x && j < data->names.count; j++)
        free(data->x[j]);
    free(data->x);
    free(data->y);
    free(data->weight);
    free(data->scale);
    free(data->target);
    text_list_free(&data->names);
    EACH (omission, data->omissions)
        free(omission->name);
    free(data->omissions.items);
    *data = (struct observations){0};
}

bool observations_measure(struct observations *data, bool relative)
{
    for (size_t i = 0; relative && i < data->rows; i++)
        if (!isfinite(1 / data->y[i]))
            return false;
    data->scale = memory_resize(data->scale, data->rows, sizeof *data->scale);
    for (size_t i = 0; i < data->rows; i++)
        data->scale[i] = sqrt(data->weight[i]) / (relative ? fabs(data->y[i]) : 1);
    data->relative = relative;
    return true;
}

double observations_target_rms(const struct observations *data, bool relative)
{
    double largest = 0, sum = 0;
    for (size_t i = 0; i < data->rows; i++)
        largest = fmax(largest, fabs(data->y[i]));
    if (relative || !isnormal(largest))
        return 1;
    for (size_t i = 0; i < data->rows; i++)
        sum += data->weight[i] * (data->y[i] / largest) * (data->y[i] / largest);
    return largest * sqrt(sum / (double)data->rows);
}

static void drop_input(struct observations *data, uint32_t input)
{
    free(data->x[input]);
    free(data->names.items[input]);
    data->names.count--;
    for (size_t j = input; j < data->names.count; j++) {
        data->x[j] = data->x[j + 1];
        data->names.items[j] = data->names.items[j + 1];
    }
}

static bool same_numbers(const double *a, const double *b, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (a[i] != b[i])
            return false;
    return true;
}

static bool is_redundant(const struct observations *data, uint32_t input, const struct context *context)
{
    const char *name = data->names.items[input];
    if (same_numbers(data->x[input], data->x[input] + 1, data->rows - 1)) {
        notice(context, NOTICE_DETAIL, "'%s' is constant, and is left out", name);
        return true;
    }
    for (uint32_t j = 0; j < input; j++)
        if (same_numbers(data->x[input], data->x[j], data->rows)) {
            notice(context, NOTICE_DETAIL, "'%s' repeats '%s', and is left out", name, data->names.items[j]);
            return true;
        }
    return false;
}

void observations_drop_redundant(struct observations *data, const struct context *context)
{
    for (uint32_t j = (uint32_t)data->names.count; j--;)
        if (is_redundant(data, j, context))
            drop_input(data, j);
}

static double *gather(const double *values, const size_t *rows, size_t count)
{
    double *chosen = NEW(double, count);
    for (size_t i = 0; i < count; i++)
        chosen[i] = values[rows[i]];
    return chosen;
}

struct observations observations_select(const struct observations *data, const size_t *rows, size_t count)
{
    struct observations part = {
        .rows = count,
        .target = text_copy(data->target),
        .x = NEW(double *, data->names.count),
        .y = gather(data->y, rows, count),
        .weight = gather(data->weight, rows, count),
        .scale = gather(data->scale, rows, count),
        .relative = data->relative,
    };
    for (size_t j = 0; j < data->names.count; j++) {
        PUSH(part.names, text_copy(data->names.items[j]));
        part.x[j] = gather(data->x[j], rows, count);
    }
    return part;
}

/* One row from each of `count` equal stretches, so that a sorted table is covered evenly. */
struct observations observations_sample(const struct observations *data, size_t count, uint64_t seed)
{
    struct random random = {seed};
    count = MIN(count, data->rows);
    size_t *rows = NEW(size_t, count);
    for (size_t i = 0; i < count; i++) {
        size_t first = i * data->rows / count, end = (i + 1) * data->rows / count;
        rows[i] = first + random_next(&random) % (end - first);
    }
    struct observations part = observations_select(data, rows, count);
    free(rows);
    return part;
}
