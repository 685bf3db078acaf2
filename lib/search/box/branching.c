#include "search/box/branching.h"

struct candidate {
    struct split split;
    double score;
    double scale, gap; /* a power of two that keeps the products from underflowing, and the gap times that */
};

/* A child that loses nothing still lets the other count. */
static void consider(struct candidate *best, struct split split, double a, double b)
{
    a *= best->scale, b *= best->scale;
    double little = 1e-3 * best->gap, score = (a + little) * (b + little);
    if (score > best->score && a + b > 1e-6 * best->gap)
        best->split = split, best->score = score;
}

static void consider_cuts(struct candidate *best, const struct bounder *bounder, uint32_t d)
{
    const struct loss_profile *profile = &bounder->profiles[d];
    struct run run = box_run(bounder->box, d);
    for (uint32_t cut = run.first; cut < run.last; cut++)
        consider(best, (struct split){d, cut}, profile->children[cut].below,
                 profile->children[cut + 1].above);
}

static void consider_set(struct candidate *best, const struct bounder *bounder, uint32_t d)
{
    struct split split = {d, 0, bounder->profiles[d].set};
    double sums[2] = {0, 0}, counts[2] = {0, 0};
    if (!split.set)
        return;
    EACH_BOX_CELL (cell, bounder->box, d) {
        sums[split_child(split, cell)] +=
            bounder->profiles[d].losses[cell].whole + bounder->profiles[d].children[cell].below;
        counts[split_child(split, cell)]++;
    }
    if (counts[0] > 0 && counts[1] > 0)
        consider(best, split, sums[0] / counts[0], sums[1] / counts[1]);
}

bool branching_choose(const struct bounder *bounder, struct split *split)
{
    const struct forest *forest = bounder->box->forest;
    double scale = bounder->gap < 1e-100 ? 0x1p600 : 1;
    struct candidate best = {.scale = scale, .gap = scale * bounder->gap};
    for (uint32_t d = 0; d < forest->dimensions.count; d++)
        (d < forest->ordered ? consider_cuts : consider_set)(&best, bounder, d);
    *split = best.split;
    return best.score > 0;
}

/* On a dimension that is not ordered, what the other sides lose in a cell is kept as its loss below. */
static void add_set_losses(struct bounder *bounder, const struct bounder *other, size_t d, double weight)
{
    struct loss_profile *own = &bounder->profiles[d];
    EACH_BOX_CELL (cell, bounder->box, d)
        own->children[cell].below += weight * other->profiles[d].losses[cell].whole;
    if (weight * other->profiles[d].set_loss > own->set_loss)
        own->set = other->profiles[d].set, own->set_loss = weight * other->profiles[d].set_loss;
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
    for (size_t d = bounder->box->forest->ordered; weight > 0 && d < bounder->box->forest->dimensions.count;
         d++)
        add_set_losses(bounder, other, d, weight);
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
