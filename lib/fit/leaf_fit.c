#include "fit/leaf_fit.h"

#include "base/hash_u64.h"
#include "base/union_find.h"
#include "fit/normal_equations.h"

/* Less of an alpha could leave corners undetermined. More of a weight than the second drowns the data. */
static const double LEAST_ALPHA = 1e-9, ENDLESS = 1e9;

/* The items are the leaves' numbers, then a mean for each leaf, and then one for each point that is a corner.
 */
struct fitter {
    const struct cart *cart;
    const struct observations *data;
    struct surface_options options;
    size_t size, count; /* of a leaf's numbers, and of all */
    uint32_t *points;   /* by corner: the item of its point */
    uint32_t *unknowns; /* by item; an infinite weight makes items one unknown */
    double offset;      /* taken off the target, for accuracy */
    struct normal normal;
};

/* Returns the number of items. Points are numbered as paths in a trie of their coordinates. */
static size_t number_points(struct fitter *fitter)
{
    const struct cart *cart = fitter->cart;
    size_t first = fitter->count + cart_leaves(cart);
    struct hash_u64 ends = {0}, paths = {0}, points = {0};
    fitter->points = NEW(uint32_t, fitter->count);
    for (size_t corner = 0; corner < fitter->count; corner++) {
        uint32_t path = 0;
        for (size_t j = 0; j < cart->inputs; j++) {
            struct interval side = cart_box(cart, corner / fitter->size)[j];
            uint64_t bits = number_bits(corner >> j & 1 ? side.upper : side.lower);
            path = hash_u64_add(&paths, key_of_pair(path, hash_u64_add(&ends, bits, (uint32_t)ends.count)),
                                (uint32_t)paths.count + 1);
        }
        fitter->points[corner] = hash_u64_add(&points, path, (uint32_t)(first + points.count));
    }
    first += points.count;
    hash_u64_free(&ends);
    hash_u64_free(&paths);
    hash_u64_free(&points);
    return first;
}

static size_t mean_of(const struct fitter *fitter, size_t corner)
{
    return fitter->count + corner / fitter->size;
}

static void number_unknowns(struct fitter *fitter)
{
    bool cornered = fitter->options.kind == SURFACE_MULTILINEAR;
    size_t items = !cornered                  ? fitter->count
                   : fitter->options.beta > 0 ? number_points(fitter)
                                              : fitter->count + cart_leaves(fitter->cart);
    uint32_t *parents = union_find_new(items);
    for (size_t corner = 0; cornered && corner < fitter->count; corner++) {
        if (fitter->options.alpha >= ENDLESS)
            parents[union_find_root(parents, corner)] = union_find_root(parents, mean_of(fitter, corner));
        if (fitter->points && fitter->options.beta >= ENDLESS)
            parents[union_find_root(parents, corner)] = union_find_root(parents, fitter->points[corner]);
    }
    fitter->unknowns = NEW(uint32_t, items);
    for (size_t item = 0; item < items; item++) {
        if (parents[item] != item)
            continue;
        fitter->unknowns[item] = (uint32_t)fitter->normal.sides.count;
        PUSH(fitter->normal.sides, 0);
    }
    for (size_t item = 0; item < items; item++)
        fitter->unknowns[item] = fitter->unknowns[union_find_root(parents, item)];
    free(parents);
}

/* What each of a leaf's numbers counts for in its value at a row. */
static void find_basis(const struct fitter *fitter, const struct interval *box, uint32_t row, double *basis)
{
    basis[0] = 1;
    for (size_t j = 0, filled = 1; filled < fitter->size; j++) {
        double t = (fitter->data->x[j][row] - box[j].lower) / interval_width(box[j]);
        if (fitter->options.kind == SURFACE_LINEAR) {
            basis[filled++] = 2 * t - 1;
            continue;
        }
        for (size_t k = 0; k < filled; k++) {
            basis[filled + k] = basis[k] * t;
            basis[k] *= 1 - t;
        }
        filled *= 2;
    }
}

static void add_errors(struct fitter *fitter, size_t leaf, double total)
{
    size_t size = fitter->size;
    const uint32_t *unknowns = fitter->unknowns + leaf * size;
    double *gram = NEW(double, (size + 1) * size), *basis = gram + size * size;
    EACH (row, lists_at(&fitter->cart->rows, leaf)) {
        double weight = fitter->data->scale[*row] * fitter->data->scale[*row] / total;
        find_basis(fitter, cart_box(fitter->cart, leaf), *row, basis);
        for (size_t a = 0; a < size; a++) {
            double weighted = weight * basis[a];
            fitter->normal.sides.items[unknowns[a]] += weighted * (fitter->data->y[*row] - fitter->offset);
            for (size_t b = a; weighted != 0 && b < size; b++)
                gram[a * size + b] += weighted * basis[b];
        }
    }
    for (size_t a = 0; a < size; a++)
        for (size_t b = 0; b < size; b++)
            normal_add(&fitter->normal, unknowns[a], unknowns[b], gram[MIN(a, b) * size + MAX(a, b)]);
    free(gram);
}

static void add_penalties(struct fitter *fitter)
{
    const uint32_t *unknowns = fitter->unknowns;
    double alpha = fmax(fitter->options.alpha, LEAST_ALPHA), count = (double)fitter->count;
    for (size_t i = 0; i < fitter->count; i++) {
        if (fitter->options.kind == SURFACE_MULTILINEAR)
            normal_add_difference(&fitter->normal, unknowns[i], unknowns[mean_of(fitter, i)], alpha / count);
        else if (i % fitter->size)
            normal_add(&fitter->normal, i, i, fmin(alpha, ENDLESS) / (double)cart_leaves(fitter->cart));
        if (fitter->points)
            normal_add_difference(&fitter->normal, unknowns[i], unknowns[fitter->points[i]],
                                  fitter->options.beta / count);
    }
}

static double *read_numbers(const struct fitter *fitter)
{
    double *numbers = NEW(double, fitter->count);
    for (size_t i = 0; i < fitter->count; i++) {
        double value = fitter->normal.sides.items[fitter->unknowns[i]];
        bool rise = fitter->options.kind == SURFACE_LINEAR && i % fitter->size;
        numbers[i] = !rise ? fitter->offset + value : fitter->options.alpha < ENDLESS ? value : 0;
    }
    return numbers;
}

double *surface_fit(const struct cart *cart, const struct observations *data,
                    const struct surface_options *options, struct error *error)
{
    size_t size = surface_size(options->kind, cart->inputs);
    struct fitter fitter = {cart, data, *options, size, size * cart_leaves(cart), .offset = data->y[0]};
    double total = 0;
    for (size_t i = 0; i < data->rows; i++)
        total += data->scale[i] * data->scale[i];
    number_unknowns(&fitter);
    for (size_t leaf = 0; leaf < cart_leaves(cart); leaf++)
        add_errors(&fitter, leaf, total);
    add_penalties(&fitter);
    double *numbers = normal_solve(&fitter.normal, error) ? read_numbers(&fitter) : NULL;
    normal_free(&fitter.normal);
    free(fitter.points);
    free(fitter.unknowns);
    return numbers;
}
