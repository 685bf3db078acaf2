#include "search/box/branching.h"

struct candidate {
    struct split split;
    double score;
};

/* A child that loses nothing still lets the other count. */
static void consider(struct candidate *best, const struct bounder *bounder, struct split split, double a,
                     double b)
{
    double little = 1e-3 * bounder->gap, score = (a + little) * (b + little);
    if (score > best->score && a + b > 1e-6 * bounder->gap)
        *best = (struct candidate){split, score};
}

static void consider_cuts(struct candidate *best, const struct bounder *bounder, uint32_t d)
{
    const struct loss_profile *profile = &bounder->profiles[d];
    struct run run = box_run(bounder->box, d);
    for (uint32_t cut = run.first; cut < run.last; cut++)
        consider(best, bounder, (struct split){d, cut}, profile->children[cut].below,
                 profile->children[cut + 1].above);
}

static void consider_set(struct candidate *best, const struct bounder *bounder, uint32_t d)
{
    struct split split = {d, 0, bounder->profiles[d].set};
    double sums[2] = {0, 0}, counts[2] = {0, 0};
    if (!split.set)
        return;
    EACH_BOX_CELL (cell, bounder->box, d) {
        sums[split_child(split, cell)] += bounder->profiles[d].losses[cell].whole;
        counts[split_child(split, cell)]++;
    }
    if (counts[0] > 0 && counts[1] > 0)
        consider(best, bounder, split, sums[0] / counts[0], sums[1] / counts[1]);
}

bool branching_choose(const struct bounder *bounder, struct split *split)
{
    const struct forest *forest = bounder->box->forest;
    struct candidate best = {0};
    for (uint32_t d = 0; d < forest->dimensions.count; d++)
        (d < forest->ordered ? consider_cuts : consider_set)(&best, bounder, d);
    *split = best.split;
    return best.score > 0;
}

void branching_add_losses(struct bounder *bounder, const struct bounder *other, double weight)
{
    for (size_t d = 0; weight > 0 && d < bounder->box->forest->ordered; d++) {
        struct child_losses *children = bounder->profiles[d].children;
        EACH_BOX_CELL (cell, bounder->box, d) {
            children[cell].below += weight * other->profiles[d].children[cell].below;
            children[cell].above += weight * other->profiles[d].children[cell].above;
        }
    }
}

void branching_bound_children(const struct bounder *bounder, struct split split, double bounds[2])
{
    const struct loss_profile *profile = &bounder->profiles[split.dimension];
    bounds[0] = bounds[1] = -INFINITY;
    EACH_BOX_CELL (cell, bounder->box, split.dimension) {
        double bound = bound_after(bounder, profile, profile->losses[cell]);
        bounds[split_child(split, cell)] = MAX(bounds[split_child(split, cell)], bound);
    }
}
