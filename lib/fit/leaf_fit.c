#include "fit/leaf_fit.h"

#include "base/hash_u64.h"
#include "base/union_find.h"
#include "fit/normal_equations.h"

/* Less of an alpha could leave corners undetermined. More of a weight than the second drowns the data. */
static const double LEAST_ALPHA = 1e-9, INFINITE_WEIGHT = 1e9;

/*
 * The items are the leaves' numbers, then a mean for each leaf, and then one for each point that is a corner.
 */
struct leaf_problem {
    const struct cart *cart;
    const struct observations *data;
    struct leaf_options options;
    size_t size, count; /* of a leaf's numbers, and of all */
    uint32_t *points;   /* by corner: the item of its point */
    uint32_t *unknowns; /* by item; an infinite weight makes items one unknown */
    double offset;      /* taken off the target, for accuracy */
    struct normal_equations normal;
};

/* Returns the number of items. Points are numbered as paths in a trie of their coordinates. */
static size_t number_points(struct leaf_problem *problem)
{
    const struct cart *cart = problem->cart;
    size_t first = problem->count + cart_leaves(cart);
    struct hash_u64 ends = {0}, paths = {0}, points = {0};
    problem->points = NEW(uint32_t, problem->count);
    for (size_t corner = 0; corner < problem->count; corner++) {
        uint32_t path = 0;
        for (size_t j = 0; j < cart->inputs; j++) {
            struct interval side = cart_box(cart, corner / problem->size)[j];
            uint64_t bits = number_bits(corner >> j & 1 ? side.upper : side.lower);
            path = hash_u64_add(&paths, key_of_pair(path, hash_u64_add(&ends, bits, (uint32_t)ends.count)),
                                (uint32_t)paths.count + 1);
        }
        problem->points[corner] = hash_u64_add(&points, path, (uint32_t)(first + points.count));
    }
    first += points.count;
    hash_u64_free(&ends);
    hash_u64_free(&paths);
    hash_u64_free(&points);
    return first;
}

static size_t mean_of(const struct leaf_problem *problem, size_t corner)
{
    return problem->count + corner / problem->size;
}

static void number_unknowns(struct leaf_problem *problem)
{
    bool multilinear = problem->options.kind == LEAF_MULTILINEAR;
    size_t items = !multilinear                ? problem->count
                   : problem->options.beta > 0 ? number_points(problem)
                                               : problem->count + cart_leaves(problem->cart);
    uint32_t *parents = union_find_new(items);
    for (size_t corner = 0; multilinear && corner < problem->count; corner++) {
        if (problem->options.alpha >= INFINITE_WEIGHT)
            union_find_join(parents, corner, mean_of(problem, corner));
        if (problem->points && problem->options.beta >= INFINITE_WEIGHT)
            union_find_join(parents, corner, problem->points[corner]);
    }
    problem->unknowns = NEW(uint32_t, items);
    for (size_t item = 0; item < items; item++) {
        if (parents[item] != item)
            continue;
        problem->unknowns[item] = (uint32_t)problem->normal.rhs.count;
        PUSH(problem->normal.rhs, 0);
    }
    for (size_t item = 0; item < items; item++)
        problem->unknowns[item] = problem->unknowns[union_find_root(parents, item)];
    free(parents);
}

/* What each of a leaf's numbers counts for in its value at a row. */
static void find_basis(const struct leaf_problem *problem, const struct interval *box, uint32_t row,
                       double *basis)
{
    basis[0] = 1;
    for (size_t j = 0, filled = 1; filled < problem->size; j++) {
        double t = (problem->data->x[j][row] - box[j].lower) / interval_width(box[j]);
        if (problem->options.kind == LEAF_LINEAR) {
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

static void add_errors(struct leaf_problem *problem, size_t leaf, double total)
{
    size_t size = problem->size;
    const uint32_t *unknowns = problem->unknowns + leaf * size;
    double *gram = NEW(double, (size + 1) * size), *basis = gram + size * size;
    EACH (row, lists_at(&problem->cart->rows, leaf)) {
        double weight = problem->data->scale[*row] * problem->data->scale[*row] / total;
        find_basis(problem, cart_box(problem->cart, leaf), *row, basis);
        for (size_t a = 0; a < size; a++) {
            double weighted = weight * basis[a];
            problem->normal.rhs.items[unknowns[a]] += weighted * (problem->data->y[*row] - problem->offset);
            for (size_t b = a; weighted != 0 && b < size; b++)
                gram[a * size + b] += weighted * basis[b];
        }
    }
    for (size_t a = 0; a < size; a++)
        for (size_t b = 0; b < size; b++)
            normal_equations_add(&problem->normal, unknowns[a], unknowns[b],
                                 gram[MIN(a, b) * size + MAX(a, b)]);
    free(gram);
}

static void add_penalties(struct leaf_problem *problem)
{
    const uint32_t *unknowns = problem->unknowns;
    double alpha = fmax(problem->options.alpha, LEAST_ALPHA), count = (double)problem->count;
    for (size_t i = 0; i < problem->count; i++) {
        if (problem->options.kind == LEAF_MULTILINEAR)
            normal_equations_add_difference(&problem->normal, unknowns[i], unknowns[mean_of(problem, i)],
                                            alpha / count);
        else if (i % problem->size)
            normal_equations_add(&problem->normal, i, i,
                                 fmin(alpha, INFINITE_WEIGHT) / (double)cart_leaves(problem->cart));
        if (problem->points)
            normal_equations_add_difference(&problem->normal, unknowns[i], unknowns[problem->points[i]],
                                            problem->options.beta / count);
    }
}

static double *read_numbers(const struct leaf_problem *problem)
{
    double *numbers = NEW(double, problem->count);
    for (size_t i = 0; i < problem->count; i++) {
        double value = problem->normal.rhs.items[problem->unknowns[i]];
        bool rise = problem->options.kind == LEAF_LINEAR && i % problem->size;
        numbers[i] = !rise ? problem->offset + value : problem->options.alpha < INFINITE_WEIGHT ? value : 0;
    }
    return numbers;
}

double *leaf_fit(const struct cart *cart, const struct observations *data, const struct leaf_options *options,
                 struct error *error)
{
    size_t size = leaf_fit_size(options->kind, cart->inputs);
    struct leaf_problem problem = {
        cart, data, *options, size, size * cart_leaves(cart), .offset = data->y[0]};
    double total = 0;
    for (size_t i = 0; i < data->rows; i++)
        total += data->scale[i] * data->scale[i];
    number_unknowns(&problem);
    for (size_t leaf = 0; leaf < cart_leaves(cart); leaf++)
        add_errors(&problem, leaf, total);
    add_penalties(&problem);
    double *numbers = normal_equations_solve(&problem.normal, error) ? read_numbers(&problem) : NULL;
    normal_equations_free(&problem.normal);
    free(problem.points);
    free(problem.unknowns);
    return numbers;
}
