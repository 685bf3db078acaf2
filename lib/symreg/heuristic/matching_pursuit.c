#include "symreg/heuristic/matching_pursuit.h"

#include "symreg/least_squares/simd.h"

enum { KD_LEAF_SIZE = 16, LEAST_SPARE = 2 };

/* Beyond this many rows, a better fit would outweigh any cost, though it might not last. */
static const double MOST_EFFECTIVE_ROWS = 24;

/* What single precision may be wrong by, squared. */
static const float FLOAT_ROUNDOFF = 2e-13F;

/* A column is a multiple of `unit` + slope * target, where `unit` is at right angles to the target. */
struct direction {
    float unit[SKETCH];
    float slope, roundoff, cost;
    uint32_t atom;
};

void matching_pursuit_start(struct matching_pursuit *pursuit, const struct library *library,
                            const double *weight, const double *target)
{
    pursuit->library = library;
    pursuit->rows = library->rows;
    pursuit->padded = simd_padded(library->rows);
    pursuit->active = 0;
    pursuit->dimension = NAN;
    double largest = simd_largest(weight, pursuit->padded);
    for (size_t i = 0; i < pursuit->padded; i++) {
        pursuit->weight[i] = fabs(weight[i]) > 1e-6 * largest ? weight[i] / largest : 0;
        pursuit->target[i] = target[i];
    }
}

static bool set_axis(struct matching_pursuit *pursuit, size_t place, const double *column)
{
    double *axis = memcpy(pursuit->axes + place * pursuit->padded, column, pursuit->padded * sizeof *column);
    pursuit->work += (double)((place + 4) * (pursuit->rows + 20)) / 3;
    return simd_orthonormalise(axis, pursuit->axes, place, pursuit->padded);
}

void matching_pursuit_activate(struct matching_pursuit *pursuit, const double *column)
{
    if (pursuit->active < MOST_FREE && pursuit->active + LEAST_SPARE < pursuit->rows)
        pursuit->active += set_axis(pursuit, pursuit->active, column);
}

static double worst_score(const struct matches *matches)
{
    return matches->count < matches->wanted ? INFINITY : matches->items[matches->count - 1].score;
}

static void keep(struct matches *matches, struct match match)
{
    if (!(match.score < worst_score(matches)))
        return;
    size_t place = matches->count < matches->wanted ? matches->count++ : matches->count - 1;
    for (; place > 0 && matches->items[place - 1].score > match.score; place--)
        matches->items[place] = matches->items[place - 1];
    matches->items[place] = match;
}

static const struct atom *atom_at(const struct matching_pursuit *pursuit,
                                  const struct library_columns *columns, size_t place)
{
    return &pursuit->library->atoms.items[columns->atoms.items[place]];
}

static bool suits(const struct matching_pursuit *pursuit, const struct atom *atom)
{
    return isnan(pursuit->dimension) || dimensions_agree(atom->dimension, pursuit->dimension);
}

INLINED void to_floats(float *to, const double *from, size_t count)
{
    for (size_t i = 0; i < count; i++)
        to[i] = fabs(from[i]) > 1e-12 ? (float)from[i] : 0;
}

/* Weights a block of columns, and sets `length` to their squared lengths. */
INLINED void load_block(simd_float *block, const float *values, const float *weight, size_t rows,
                        simd_float *length)
{
    simd_float sum = {0};
    for (size_t i = 0; i < rows; i++) {
        block[i] = FLOATS_AT(values, i * FLOAT_LANES) * weight[i];
        sum += block[i] * block[i];
    }
    *length = sum;
}

INLINED void find_along(const simd_float *block, const float *axis, size_t rows, simd_float *along)
{
    simd_float even = {0}, odd = {0};
    for (size_t i = 0; i + 1 < rows; i += 2)
        even += block[i] * axis[i], odd += block[i + 1] * axis[i + 1];
    *along = rows % 2 ? even + odd + block[rows - 1] * axis[rows - 1] : even + odd;
}

VECTORISED void matching_pursuit_singles(struct matching_pursuit *pursuit,
                                         const struct library_columns *columns, size_t size,
                                         struct matches *matches)
{
    size_t rows = pursuit->rows, active = pursuit->active;
    float axes[(MOST_FREE + 1) * PROBE_ROWS], weight[PROBE_ROWS];
    simd_float block[PROBE_ROWS], length, along = {0};
    if (!set_axis(pursuit, active, pursuit->target))
        return;
    to_floats(axes, pursuit->axes, (active + 1) * pursuit->padded);
    to_floats(weight, pursuit->weight, rows);
    double evidence = fmax(fmin((double)(rows - active) - 1, MOST_EFFECTIVE_ROWS), 1) / 2;
    size = MIN(size, columns->atoms.count);
    pursuit->work += (double)size * (4 + (double)((active + 2) * rows) / 12);
    for (size_t first = 0; first < size; first += FLOAT_LANES) {
        load_block(block, columns->values.items + first * rows, weight, rows, &length);
        for (size_t k = 0; k <= active; k++) {
            const float *axis = axes + k * pursuit->padded;
            find_along(block, axis, rows, &along);
            for (size_t i = 0; i < rows; i++)
                block[i] -= along * axis[i];
        }
        simd_float across = length * FLOAT_ROUNDOFF;
        for (size_t i = 0; i < rows; i++)
            across += block[i] * block[i];
        simd_float left = across / (across + along * along);
        double most = exp((worst_score(matches) - atom_at(pursuit, columns, first)->level / 2.0) / evidence);
        for (size_t lane = 0; lane < MIN(size - first, FLOAT_LANES); lane++) {
            if (!(left[lane] < most && left[lane] < 0.99F &&
                  along[lane] * along[lane] > 100 * FLOAT_ROUNDOFF * length[lane]))
                continue;
            const struct atom *atom = atom_at(pursuit, columns, first + lane);
            if (suits(pursuit, atom))
                keep(matches, (struct match){{columns->atoms.items[first + lane], NONE},
                                             evidence * log((double)left[lane]) + atom->level / 2.0});
        }
    }
}

/* Follows the target's axis with random ones, and returns how many. */
static size_t add_sketch_axes(struct matching_pursuit *pursuit, struct random *random)
{
    double column[PROBE_ROWS] = {0};
    size_t count = 0;
    do
        for (size_t i = 0; i < pursuit->rows; i++)
            column[i] = pursuit->weight[i] != 0 ? random_unit(random) - 0.5 : 0;
    while (count < SKETCH && set_axis(pursuit, pursuit->active + 1 + count, column) && ++count);
    return count;
}

VECTORISED static void list_directions(struct matching_pursuit *pursuit,
                                       const struct library_columns *columns, size_t size, size_t sketch)
{
    size_t rows = pursuit->rows;
    float axes[(SKETCH + 1) * PROBE_ROWS], weight[PROBE_ROWS];
    simd_float block[PROBE_ROWS], length, along[SKETCH + 1] = {{0}};
    to_floats(axes, pursuit->axes + pursuit->active * pursuit->padded, (sketch + 1) * pursuit->padded);
    to_floats(weight, pursuit->weight, rows);
    pursuit->directions.count = 0;
    RESERVE(pursuit->directions, size);
    for (size_t first = 0; first < size; first += FLOAT_LANES) {
        simd_float across = {0};
        load_block(block, columns->values.items + first * rows, weight, rows, &length);
        for (size_t k = 0; k <= sketch; k++)
            find_along(block, axes + k * pursuit->padded, rows, &along[k]);
        for (size_t k = 1; k <= sketch; k++)
            across += along[k] * along[k];
        for (size_t lane = 0; lane < MIN(size - first, FLOAT_LANES); lane++) {
            const struct atom *atom = atom_at(pursuit, columns, first + lane);
            if (!(across[lane] > 100 * FLOAT_ROUNDOFF * length[lane]) || !suits(pursuit, atom))
                continue;
            struct direction *direction = &pursuit->directions.items[pursuit->directions.count++];
            float shrink = copysignf(1 / sqrtf(across[lane]), along[1][lane]);
            for (size_t k = 0; k < SKETCH; k++)
                direction->unit[k] = along[k + 1][lane] * shrink;
            direction->slope = along[0][lane] * shrink;
            direction->roundoff = FLOAT_ROUNDOFF * length[lane] / across[lane];
            direction->cost = (float)atom->level / 2;
            direction->atom = columns->atoms.items[first + lane];
        }
    }
}

VECTORISED static void compare_all(const struct direction *items, size_t count, double evidence,
                                   struct matches *matches)
{
    float cheapest = INFINITY;
    for (size_t a = 0; a < count; a++)
        cheapest = MIN(cheapest, items[a].cost);
    float most = (float)fmin(exp((worst_score(matches) - 2 * cheapest) / evidence), 0.5);
    for (const struct direction *a = items; a < items + count; a++)
        for (const struct direction *b = items; b < a; b++) {
            simd_float apart = FLOATS_AT(a->unit, 0) - FLOATS_AT(b->unit, 0), d = apart * apart;
            float across = ((d[0] + d[4]) + (d[2] + d[6])) + ((d[1] + d[5]) + (d[3] + d[7]));
            float along = (a->slope - b->slope) * (a->slope - b->slope), roundoff = a->roundoff + b->roundoff;
            if (across + roundoff < most * along && along > 1e4F * roundoff * (1 + a->slope * a->slope))
                keep(matches, (struct match){{a->atom, b->atom},
                                             evidence * log((double)((across + roundoff) / along)) + a->cost +
                                                 b->cost});
        }
}

/*
 * Splits at the mean of each coordinate in turn. The first is the one whose sign was chosen, and comes last.
 */
static void compare_in_kd_tree(struct direction *items, size_t count, size_t depth, size_t sketch,
                               double evidence, struct matches *matches)
{
    if (count <= KD_LEAF_SIZE || depth > 60) {
        compare_all(items, MIN(count, KD_LEAF_SIZE), evidence, matches);
        return;
    }
    size_t axis = (depth + 1) % sketch, low = 0, stride = count / 16;
    float middle = 0;
    for (size_t k = 0; k < 16; k++)
        middle += items[k * stride].unit[axis] / 16;
    for (size_t k = 0; k < count; k++) {
        struct direction item = items[k];
        items[k] = items[low];
        items[low] = item;
        low += item.unit[axis] < middle;
    }
    compare_in_kd_tree(items, low, depth + 1, sketch, evidence, matches);
    compare_in_kd_tree(items + low, count - low, depth + 1, sketch, evidence, matches);
}

void matching_pursuit_pairs(struct matching_pursuit *pursuit, const struct library_columns *columns,
                            size_t size, struct random *random, struct matches *matches)
{
    size_t sketch =
        set_axis(pursuit, pursuit->active, pursuit->target) ? add_sketch_axes(pursuit, random) : 0;
    if (sketch < 2)
        return;
    size = MIN(size, columns->atoms.count);
    list_directions(pursuit, columns, size, sketch);
    compare_in_kd_tree(pursuit->directions.items, pursuit->directions.count, 0, sketch,
                       (double)(sketch - 1) / 2, matches);
    pursuit->work += (double)size * (90 + 0.6 * (double)pursuit->rows);
}
