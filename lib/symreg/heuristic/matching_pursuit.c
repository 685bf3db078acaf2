#include "symreg/heuristic/matching_pursuit.h"

#include "symreg/least_squares/simd.h"

enum { LEAF = 16, LEAST_SPARE = 2 };

/* Beyond this many rows, a better fit would outweigh any price, though it might not last. */
static const double MOST_HEED = 24;

/* What single precision may be wrong by, squared. */
static const float BLUR = 2e-13F;

/* A column is a multiple of `unit` + slope * target, where `unit` is at right angles to the target. */
struct direction {
    float unit[SKETCH];
    float slope, blur, cost;
    uint32_t atom;
};

void pursuit_start(struct pursuit *pursuit, const struct catalogue *catalogue, const double *weight,
                   const double *target)
{
    pursuit->catalogue = catalogue;
    pursuit->rows = catalogue->rows;
    pursuit->padded = lanes_padded(catalogue->rows);
    pursuit->given = 0;
    pursuit->dimension = NAN;
    double largest = lanes_largest(weight, pursuit->padded);
    for (size_t i = 0; i < pursuit->padded; i++) {
        pursuit->weight[i] = fabs(weight[i]) > 1e-6 * largest ? weight[i] / largest : 0;
        pursuit->target[i] = target[i];
    }
}

static bool set_axis(struct pursuit *pursuit, size_t place, const double *column)
{
    double *axis = memcpy(pursuit->axes + place * pursuit->padded, column, pursuit->padded * sizeof *column);
    pursuit->work += (double)((place + 4) * (pursuit->rows + 20)) / 3;
    return lanes_orthonormalise(axis, pursuit->axes, place, pursuit->padded);
}

void pursuit_give(struct pursuit *pursuit, const double *column)
{
    if (pursuit->given < MOST_FREE && pursuit->given + LEAST_SPARE < pursuit->rows)
        pursuit->given += set_axis(pursuit, pursuit->given, column);
}

static double worst_score(const struct picks *picks)
{
    return picks->count < picks->wanted ? INFINITY : picks->items[picks->count - 1].score;
}

static void keep(struct picks *picks, struct pick pick)
{
    if (!(pick.score < worst_score(picks)))
        return;
    size_t place = picks->count < picks->wanted ? picks->count++ : picks->count - 1;
    for (; place > 0 && picks->items[place - 1].score > pick.score; place--)
        picks->items[place] = picks->items[place - 1];
    picks->items[place] = pick;
}

static const struct atom *atom_at(const struct pursuit *pursuit, const struct shelf *shelf, size_t place)
{
    return &pursuit->catalogue->atoms.items[shelf->atoms.items[place]];
}

static bool suits(const struct pursuit *pursuit, const struct atom *atom)
{
    return isnan(pursuit->dimension) || dimensions_agree(atom->dimension, pursuit->dimension);
}

INLINED void narrow(float *to, const double *from, size_t count)
{
    for (size_t i = 0; i < count; i++)
        to[i] = fabs(from[i]) > 1e-12 ? (float)from[i] : 0;
}

/* Weights a block of the shelf, and sets `length` to the columns' squared lengths. */
INLINED void load_block(float_lanes *block, const float *values, const float *weight, size_t rows,
                        float_lanes *length)
{
    float_lanes sum = {0};
    for (size_t i = 0; i < rows; i++) {
        block[i] = FLOATS_AT(values, i * FLOAT_LANES) * weight[i];
        sum += block[i] * block[i];
    }
    *length = sum;
}

INLINED void find_along(const float_lanes *block, const float *axis, size_t rows, float_lanes *along)
{
    float_lanes even = {0}, odd = {0};
    for (size_t i = 0; i + 1 < rows; i += 2)
        even += block[i] * axis[i], odd += block[i + 1] * axis[i + 1];
    *along = rows % 2 ? even + odd + block[rows - 1] * axis[rows - 1] : even + odd;
}

VECTORISED void pursuit_singles(struct pursuit *pursuit, const struct shelf *shelf, size_t size,
                                struct picks *picks)
{
    size_t rows = pursuit->rows, given = pursuit->given;
    float axes[(MOST_FREE + 1) * PROBE_ROWS], weight[PROBE_ROWS];
    float_lanes block[PROBE_ROWS], length, along = {0};
    if (!set_axis(pursuit, given, pursuit->target))
        return;
    narrow(axes, pursuit->axes, (given + 1) * pursuit->padded);
    narrow(weight, pursuit->weight, rows);
    double heed = fmax(fmin((double)(rows - given) - 1, MOST_HEED), 1) / 2;
    size = MIN(size, shelf->atoms.count);
    pursuit->work += (double)size * (4 + (double)((given + 2) * rows) / 12);
    for (size_t first = 0; first < size; first += FLOAT_LANES) {
        load_block(block, shelf->values.items + first * rows, weight, rows, &length);
        for (size_t k = 0; k <= given; k++) {
            const float *axis = axes + k * pursuit->padded;
            find_along(block, axis, rows, &along);
            for (size_t i = 0; i < rows; i++)
                block[i] -= along * axis[i];
        }
        float_lanes across = length * BLUR;
        for (size_t i = 0; i < rows; i++)
            across += block[i] * block[i];
        float_lanes left = across / (across + along * along);
        double most = exp((worst_score(picks) - atom_at(pursuit, shelf, first)->level / 2.0) / heed);
        for (size_t lane = 0; lane < MIN(size - first, FLOAT_LANES); lane++) {
            if (!(left[lane] < most && left[lane] < 0.99F &&
                  along[lane] * along[lane] > 100 * BLUR * length[lane]))
                continue;
            const struct atom *atom = atom_at(pursuit, shelf, first + lane);
            if (suits(pursuit, atom))
                keep(picks, (struct pick){{shelf->atoms.items[first + lane], NONE},
                                          heed * log((double)left[lane]) + atom->level / 2.0});
        }
    }
}

/* Follows the target's axis with random ones, and returns how many. */
static size_t add_sketch_axes(struct pursuit *pursuit, struct random *random)
{
    double column[PROBE_ROWS] = {0};
    size_t count = 0;
    do
        for (size_t i = 0; i < pursuit->rows; i++)
            column[i] = pursuit->weight[i] != 0 ? random_unit(random) - 0.5 : 0;
    while (count < SKETCH && set_axis(pursuit, pursuit->given + 1 + count, column) && ++count);
    return count;
}

VECTORISED static void list_directions(struct pursuit *pursuit, const struct shelf *shelf, size_t size,
                                       size_t sketch)
{
    size_t rows = pursuit->rows;
    float axes[(SKETCH + 1) * PROBE_ROWS], weight[PROBE_ROWS];
    float_lanes block[PROBE_ROWS], length, along[SKETCH + 1] = {{0}};
    narrow(axes, pursuit->axes + pursuit->given * pursuit->padded, (sketch + 1) * pursuit->padded);
    narrow(weight, pursuit->weight, rows);
    pursuit->directions.count = 0;
    RESERVE(pursuit->directions, size);
    for (size_t first = 0; first < size; first += FLOAT_LANES) {
        float_lanes across = {0};
        load_block(block, shelf->values.items + first * rows, weight, rows, &length);
        for (size_t k = 0; k <= sketch; k++)
            find_along(block, axes + k * pursuit->padded, rows, &along[k]);
        for (size_t k = 1; k <= sketch; k++)
            across += along[k] * along[k];
        for (size_t lane = 0; lane < MIN(size - first, FLOAT_LANES); lane++) {
            const struct atom *atom = atom_at(pursuit, shelf, first + lane);
            if (!(across[lane] > 100 * BLUR * length[lane]) || !suits(pursuit, atom))
                continue;
            struct direction *direction = &pursuit->directions.items[pursuit->directions.count++];
            float shrink = copysignf(1 / sqrtf(across[lane]), along[1][lane]);
            for (size_t k = 0; k < SKETCH; k++)
                direction->unit[k] = along[k + 1][lane] * shrink;
            direction->slope = along[0][lane] * shrink;
            direction->blur = BLUR * length[lane] / across[lane];
            direction->cost = (float)atom->level / 2;
            direction->atom = shelf->atoms.items[first + lane];
        }
    }
}

VECTORISED static void compare_all(const struct direction *items, size_t count, double heed,
                                   struct picks *picks)
{
    float cheapest = INFINITY;
    for (size_t a = 0; a < count; a++)
        cheapest = MIN(cheapest, items[a].cost);
    float most = (float)fmin(exp((worst_score(picks) - 2 * cheapest) / heed), 0.5);
    for (const struct direction *a = items; a < items + count; a++)
        for (const struct direction *b = items; b < a; b++) {
            float_lanes apart = FLOATS_AT(a->unit, 0) - FLOATS_AT(b->unit, 0), d = apart * apart;
            float across = ((d[0] + d[4]) + (d[2] + d[6])) + ((d[1] + d[5]) + (d[3] + d[7]));
            float along = (a->slope - b->slope) * (a->slope - b->slope), blur = a->blur + b->blur;
            if (across + blur < most * along && along > 1e4F * blur * (1 + a->slope * a->slope))
                keep(picks, (struct pick){{a->atom, b->atom},
                                          heed * log((double)((across + blur) / along)) + a->cost + b->cost});
        }
}

/*
 * Splits at the mean of each coordinate in turn. The first is the one whose sign was chosen, and comes last.
 */
static void meet(struct direction *items, size_t count, size_t depth, size_t sketch, double heed,
                 struct picks *picks)
{
    if (count <= LEAF || depth > 60) {
        compare_all(items, MIN(count, LEAF), heed, picks);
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
    meet(items, low, depth + 1, sketch, heed, picks);
    meet(items + low, count - low, depth + 1, sketch, heed, picks);
}

void pursuit_pairs(struct pursuit *pursuit, const struct shelf *shelf, size_t size, struct random *random,
                   struct picks *picks)
{
    size_t sketch = set_axis(pursuit, pursuit->given, pursuit->target) ? add_sketch_axes(pursuit, random) : 0;
    if (sketch < 2)
        return;
    size = MIN(size, shelf->atoms.count);
    list_directions(pursuit, shelf, size, sketch);
    meet(pursuit->directions.items, pursuit->directions.count, 0, sketch, (double)(sketch - 1) / 2, picks);
    pursuit->work += (double)size * (90 + 0.6 * (double)pursuit->rows);
}
