#include "solve/branch.h"

struct candidate {
    struct split split;
    double score;
};

/* A side that loses nothing still lets the other count. */
static void consider(struct candidate *best, const struct bounder *bounder, struct split split, double a,
                     double b)
{
    double little = 1e-3 * bounder->gap, score = (a + little) * (b + little);
    if (score > best->score && a + b > 1e-6 * bounder->gap)
        *best = (struct candidate){split, score};
}

static void consider_cuts(struct candidate *best, const struct bounder *bounder, uint32_t d)
{
    const struct profile *profile = &bounder->profiles[d];
    struct run run = box_run(bounder->box, d);
    for (uint32_t cut = run.first; cut < run.last; cut++)
        consider(best, bounder, (struct split){d, cut}, profile->below[cut],
                 profile->losses[cut + 1].whole - profile->below[cut + 1]);
}

static int side_of(struct split split, uint32_t cell)
{
    return split.set ? !bit_is_set(split.set, cell) : cell > split.cut;
}

static void consider_set(struct candidate *best, const struct bounder *bounder, uint32_t d)
{
    const struct dimension *dimension = &bounder->box->forest->dimensions.items[d];
    struct split split = {d, 0, bounder->profiles[d].set};
    double sums[2] = {0, 0}, counts[2] = {0, 0};
    for (uint32_t cell = 0; split.set && cell < dimension->cells; cell++) {
        if (bit_is_set(bounder->box->words + dimension->first_word, cell)) {
            sums[side_of(split, cell)] += bounder->profiles[d].losses[cell].whole;
            counts[side_of(split, cell)]++;
        }
    }
    if (counts[0] && counts[1])
        consider(best, bounder, split, sums[0] / counts[0], sums[1] / counts[1]);
}

bool branch_choose(const struct bounder *bounder, struct split *split)
{
    const struct forest *forest = bounder->box->forest;
    struct candidate best = {0};
    for (uint32_t d = 0; d < forest->dimensions.count; d++)
        (d < forest->ordered ? consider_cuts : consider_set)(&best, bounder, d);
    *split = best.split;
    return best.score > 0;
}

void branch_bound_sides(const struct bounder *bounder, struct split split, double bounds[2])
{
    const struct box *box = bounder->box;
    const struct dimension *dimension = &box->forest->dimensions.items[split.dimension];
    const struct profile *profile = &bounder->profiles[split.dimension];
    struct run run = split.set ? (struct run){0, dimension->cells - 1} : box_run(box, split.dimension);
    bounds[0] = bounds[1] = -INFINITY;
    for (uint32_t cell = run.first; cell <= run.last; cell++) {
        double bound = bound_after(bounder, profile, profile->losses[cell]);
        if (!split.set || bit_is_set(box->words + dimension->first_word, cell))
            bounds[side_of(split, cell)] = MAX(bounds[side_of(split, cell)], bound);
    }
}
