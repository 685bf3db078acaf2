#include "symreg/heuristic/subsample.h"

#include <math.h>

#include "base/hash_u64.h"
#include "base/random.h"
#include "symreg/least_squares/simd.h"

typedef VECTOR(size_t) row_list;

static void take(row_list *rows, struct hash_u64 *taken, size_t row)
{
    if (hash_u64_add(taken, row, (uint32_t)rows->count) == rows->count)
        PUSH(*rows, row);
}

static void draw(row_list *rows, const struct observations *data, size_t count, struct random *random)
{
    struct hash_u64 taken = {0};
    for (size_t j = 0; j < data->names.count && rows->count < count / 4; j++) {
        size_t least = 0, most = 0;
        for (size_t i = 1; i < data->rows; i++) {
            least = data->x[j][i] < data->x[j][least] ? i : least;
            most = data->x[j][i] > data->x[j][most] ? i : most;
        }
        take(rows, &taken, least);
        take(rows, &taken, most);
    }
    while (rows->count < count)
        take(rows, &taken, random_below(random, (uint32_t)data->rows));
    hash_u64_free(&taken);
}

struct observations subsample_draw(const struct observations *data, size_t count, uint64_t seed)
{
    struct random random = {seed};
    row_list rows = {0};
    RESERVE(rows, 1);
    if (count < data->rows)
        draw(&rows, data, count, &random);
    for (size_t i = 0; count >= data->rows && i < data->rows; i++)
        PUSH(rows, i);
    for (size_t i = count < SIZE_MAX ? rows.count : 0; i > 1; i--) {
        size_t other = random_below(&random, (uint32_t)i), row = rows.items[other];
        rows.items[other] = rows.items[i - 1];
        rows.items[i - 1] = row;
    }
    count = rows.count;
    while (rows.count % LANES)
        PUSH(rows, rows.items[0]);
    struct observations sample = observations_select(data, rows.items, rows.count);
    sample.rows = count;
    free(rows.items);
    return sample;
}

double subsample_set_scales(struct observations *sample, bool relative, double unit)
{
    double offset = 0;
    sample->relative = relative;
    for (size_t i = 0; i < simd_padded(sample->rows); i++) {
        double size = relative ? unit * fabs(sample->y[i]) : unit;
        sample->scale[i] = i < sample->rows ? sqrt(sample->weight[i]) / size : 0;
        offset += i < sample->rows ? log(size) : 0;
    }
    return offset;
}
