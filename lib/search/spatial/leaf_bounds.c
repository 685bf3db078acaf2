#include "search/spatial/leaf_bounds.h"

void canopy_init(struct canopy *canopy, const struct ground *ground)
{
    *canopy = (struct canopy){ground, .sums = NEW(struct sum_bounds, ground->outputs),
                              .ranges = NEW(struct interval, ground->outputs),
                              .tested = NEW(bool, ground->count), .tensor = NEW(double, MOST_BERNSTEIN_SIZE)};
}

void canopy_free(struct canopy *canopy)
{
    for (size_t k = 0; k < canopy->ground->outputs; k++) {
        free(canopy->sums[k].slopes.items);
        free(canopy->sums[k].bends.items);
    }
    free(canopy->live.items);
    free(canopy->open.items);
    free(canopy->sums);
    free(canopy->ranges);
    free(canopy->tested);
    free(canopy->tensor);
}

static enum overlap side_overlap(const struct faces *faces, const struct side *side, struct run run)
{
    if (side->run_count > 1)
        return cells_overlap((struct cells){&run, 1}, side_cells(faces, side));
    struct run own = faces->runs.items[side->first_run];
    return own.first > run.last || own.last < run.first     ? OVERLAP_NONE
           : own.first <= run.first && own.last >= run.last ? OVERLAP_WITHIN
                                                            : OVERLAP_PART;
}

/* How the box lies to a leaf. */
static enum overlap locate_box(struct canopy *canopy, const struct region *region, uint32_t leaf)
{
    const struct faces *faces = &canopy->ground->grove.faces;
    enum overlap overlap = OVERLAP_WITHIN;
    EACH_SIDE (side, faces, &faces->list.items[leaf]) {
        enum overlap here = side_overlap(faces, side, region->runs[side->variable]);
        if (here == OVERLAP_NONE)
            return here;
        overlap = MIN(overlap, here);
    }
    EACH_SIDE (side, faces, &faces->list.items[leaf])
        canopy->tested[side->variable] |=
            side_overlap(faces, side, region->runs[side->variable]) == OVERLAP_PART;
    return overlap;
}

static struct interval slope_side(const struct canopy *canopy, const struct region *region,
                                  const struct slope *slope)
{
    return interval_meet(region->bounds[slope->variable],
                         ground_interval(canopy->ground, slope->variable, slope->run));
}

/* The range of the polynomial that is in the tensor, on the part of the box that a curved leaf has. */
static struct interval tensor_range(struct canopy *canopy, const struct region *region,
                                    const struct leaf *leaf)
{
    struct interval sides[MOST_BERNSTEIN_AXES];
    size_t axis = 0;
    EACH (slope, leaf_slopes(&canopy->ground->grove, leaf))
        sides[axis++] = slope_side(canopy, region, slope);
    bernstein_to_controls(leaf->bernstein, sides, canopy->tensor);
    canopy->work += leaf->bernstein->size;
    return interval_around(canopy->tensor, leaf->bernstein->size);
}

static struct interval terms_range(struct canopy *canopy, const struct region *region,
                                   const struct leaf *leaf)
{
    if (leaf->bernstein) {
        memcpy(canopy->tensor, leaf->bernstein->coefficients, leaf->bernstein->size * sizeof *canopy->tensor);
        return tensor_range(canopy, region, leaf);
    }
    struct interval range = {0, 0};
    EACH (slope, leaf_slopes(&canopy->ground->grove, leaf))
        range = interval_add(range, slope->value, slope_side(canopy, region, slope));
    return range;
}

/* The derivative of a patch along one axis, at the middle of the box. */
static double middle_slope(struct canopy *canopy, const struct region *region,
                           const struct bernstein *bernstein, const struct power *along)
{
    size_t size = bernstein->size;
    memcpy(canopy->tensor, bernstein->coefficients, size * sizeof *canopy->tensor);
    EACH (axis, bernstein->axes) {
        double middle = interval_middle(region->bounds[axis->variable]);
        size /= axis->exponent + 1;
        for (size_t i = 0; i < size; i++) {
            double sum = 0;
            for (uint32_t k = axis->exponent + 1; k-- > (axis == along);)
                sum = sum * middle + canopy->tensor[i * (axis->exponent + 1) + k] * (axis == along ? k : 1);
            canopy->tensor[i] = sum;
        }
    }
    return canopy->tensor[0];
}

/* A curved leaf is its tangent plane in the middle, plus a rest that shrinks with the square of the box. */
static void add_tangent_plane(struct canopy *canopy, const struct region *region, const struct leaf *leaf,
                              struct sum_bounds *sum)
{
    const struct bernstein *bernstein = leaf->bernstein;
    EACH (axis, bernstein->axes)
        PUSH(sum->slopes, (struct entry){axis->variable, middle_slope(canopy, region, bernstein, axis)});
    memcpy(canopy->tensor, bernstein->coefficients, bernstein->size * sizeof *canopy->tensor);
    size_t stride = 1, at = sum->slopes.count - bernstein->axes.count;
    EACH (axis, bernstein->axes) {
        canopy->tensor[stride] -= sum->slopes.items[at++].value;
        stride *= axis->exponent + 1;
    }
    struct interval rest = tensor_range(canopy, region, leaf);
    sum->rest = interval_add(sum->rest, 1, rest);
    EACH (axis, bernstein->axes) {
        double width = interval_width(region->bounds[axis->variable]);
        if (width > 0)
            PUSH(sum->bends,
                 (struct entry){axis->variable,
                                interval_width(rest) * width /
                                    interval_width(canopy->ground->task->bounds[axis->variable])});
    }
}

static void add_lone_leaf(struct canopy *canopy, const struct region *region, const struct leaf *leaf,
                          struct sum_bounds *sum)
{
    sum->rest = interval_add(sum->rest, 1, (struct interval){leaf->values[0], leaf->values[0]});
    if (leaf->bernstein)
        add_tangent_plane(canopy, region, leaf, sum);
    else
        EACH (slope, leaf_slopes(&canopy->ground->grove, leaf))
            PUSH(sum->slopes, (struct entry){slope->variable, slope->value});
}

static void add_to_sums(struct canopy *canopy, const struct region *region, const struct block *block,
                        size_t first)
{
    const struct leaf *leaf = &canopy->ground->grove.leaves.items[canopy->live.items[first].leaf];
    for (size_t k = 0; k < block->targets.count; k++) {
        if (block->targets.items[k].kind != SYMBOL_OUTPUT)
            continue;
        struct sum_bounds *sum = &canopy->sums[block->targets.items[k].index];
        struct interval hull = NO_INTERVAL;
        for (size_t i = first; i < canopy->live.count; i++)
            hull = interval_hull(hull, canopy_value(canopy, &canopy->live.items[i], k));
        sum->range = interval_add(sum->range, 1, hull);
        if (first + 1 == canopy->live.count && leaf->terms) {
            add_lone_leaf(canopy, region, leaf, sum);
        } else {
            sum->rest = interval_add(sum->rest, 1, hull);
            sum->open_width += interval_width(hull);
        }
    }
}

static bool survey_tree(struct canopy *canopy, struct region *region, const struct tree *tree)
{
    size_t first = canopy->live.count;
    enum overlap overlap = OVERLAP_NONE;
    for (uint32_t leaf = tree->first_leaf; leaf < tree->end_leaf && overlap != OVERLAP_WITHIN; leaf++) {
        if (!region_has_leaf(region, leaf))
            continue;
        canopy->work++;
        overlap = locate_box(canopy, region, leaf);
        if (overlap == OVERLAP_NONE)
            region_drop_leaf(region, leaf);
        else
            PUSH(canopy->live,
                 (struct live_leaf){leaf,
                                    terms_range(canopy, region, &canopy->ground->grove.leaves.items[leaf])});
    }
    if (canopy->live.count == first)
        return false;
    add_to_sums(canopy, region, tree->block, first);
    if (overlap == OVERLAP_WITHIN)
        canopy->live.count = first;
    else
        PUSH(canopy->open, (struct open_tree){tree->block, (uint32_t)canopy->live.count});
    return true;
}

bool canopy_survey(struct canopy *canopy, struct region *region)
{
    const struct ground *ground = canopy->ground;
    canopy->live.count = canopy->open.count = 0;
    memset(canopy->tested, 0, ground->count * sizeof *canopy->tested);
    for (struct sum_bounds *sum = canopy->sums; sum < canopy->sums + ground->outputs; sum++) {
        sum->range = sum->rest = (struct interval){0, 0};
        sum->slopes.count = sum->bends.count = 0;
        sum->open_width = 0;
    }
    EACH (tree, ground->grove.trees)
        if (!survey_tree(canopy, region, tree))
            return false;
    for (size_t k = 0; k < ground->outputs; k++)
        canopy->ranges[k] = canopy->sums[k].range;
    return true;
}
