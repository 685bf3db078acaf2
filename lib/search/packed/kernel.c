/* The portable kernel. It reads a leaf's own sides, so it also suits forests with many dimensions. */
#include "search/packed/kernel.h"

static size_t filter(const struct lanes *lanes, const uint32_t *from, size_t count, uint32_t *to)
{
    const struct forest *forest = lanes->box->forest;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t leaf = from[i];
        bool meets = true;
        EACH_INSET (inset, forest, leaf)
            meets &= inset->depth <= lanes->reach[inset->lane];
        to[kept] = leaf;
        kept += meets;
    }
    return kept;
}

static unsigned count_dimensions(const struct inset *open, size_t count)
{
    unsigned dimensions = 0;
    for (size_t i = 0; i < count; i++)
        dimensions += i == 0 || open[i].lane / 2 != open[i - 1].lane / 2;
    return dimensions;
}

static unsigned profile(const struct lanes *lanes, const struct tree_view *tree)
{
    const struct forest *forest = lanes->box->forest;
    const uint32_t *floor = lanes->box->words;
    struct inset *open = lanes->open;
    size_t open_count = 0;
    EACH_INSET (inset, forest, tree->leaves[0])
        if (inset->depth > floor[inset->lane])
            open[open_count++] = *inset;

    unsigned at_first = count_dimensions(open, open_count), dimensions = at_first;
    double best = forest->values.items[tree->leaves[0]];
    struct loss loss = {0, 0};
    for (size_t i = 1; open_count; i++) {
        bool live = i < tree->count;
        if (live)
            EACH_INSET (inset, forest, tree->leaves[i])
                lanes->depths[inset->lane] = inset->depth;
        double whole = live ? best - forest->values.items[tree->leaves[i]] : tree->dead_loss;
        struct loss next = loss_grow(loss, whole, dimensions + tree->open_sets);
        size_t kept = 0;
        for (size_t k = 0; k < open_count; k++) {
            struct inset side = open[k];
            uint32_t depth = MAX(lanes->depths[side.lane], floor[side.lane]);
            if (depth < side.depth) {
                lane_charge(lanes->steps[side.lane], side.depth, depth, loss = next);
                side.depth = depth;
            }
            open[kept] = side;
            kept += side.depth > floor[side.lane];
        }
        if (kept < open_count)
            dimensions = count_dimensions(open, open_count = kept);
        if (live)
            EACH_INSET (inset, forest, tree->leaves[i])
                lanes->depths[inset->lane] = 0;
    }
    return at_first;
}

struct kernel kernel_choose(const struct forest *forest, bool portable)
{
    struct kernel kernel;
    if (portable || !kernel_avx2(&kernel, forest))
        kernel = (struct kernel){"portable", .filter = filter, .profile = profile};
    return kernel;
}

void lanes_init(struct lanes *lanes, const struct kernel *kernel, const struct box *box)
{
    size_t count = 2 * (size_t)box->forest->ordered;
    *lanes = (struct lanes){kernel,
                            box,
                            .reach = NEW(uint32_t, count),
                            .depths = NEW(uint32_t, count),
                            .open = NEW(struct inset, count),
                            .narrow = NEW(uint16_t, 2 * kernel->width),
                            .steps = NEW(struct loss *, count)};
    for (size_t lane = 0; lane < count; lane++)
        lanes->steps[lane] = NEW(struct loss, box->forest->dimensions.items[lane / 2].cells);
}

void lanes_free(struct lanes *lanes)
{
    for (size_t lane = 0; lane < 2 * (size_t)lanes->box->forest->ordered; lane++)
        free(lanes->steps[lane]);
    free(lanes->steps);
    free(lanes->reach);
    free(lanes->depths);
    free(lanes->open);
    free(lanes->narrow);
}

void lanes_load(struct lanes *lanes)
{
    size_t width = lanes->kernel->width;
    for (uint32_t lane = 0; lane < 2 * lanes->box->forest->ordered; lane++) {
        lanes->reach[lane] = box_reach(lanes->box, lane);
        if (width) {
            lanes->narrow[lane] = (uint16_t)lanes->box->words[lane];
            lanes->narrow[width + lane] = (uint16_t)lanes->reach[lane];
        }
    }
}
