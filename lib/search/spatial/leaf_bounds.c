#include "search/spatial/leaf_bounds.h"

void leaf_bounds_init(struct leaf_bounds *leaf_bounds, const struct spatial_problem *problem)
{
    *leaf_bounds =
        (struct leaf_bounds){problem, .sums = NEW(struct sum_bounds, problem->outputs),
                             .ranges = NEW(struct interval, problem->outputs),
                             .tested = NEW(bool, problem->count), .tensor = NEW(double, MOST_BERNSTEIN_SIZE)};
}

void leaf_bounds_free(struct leaf_bounds *leaf_bounds)
{
    for (size_t k = 0; k < leaf_bounds->problem->outputs; k++) {
        free(leaf_bounds->sums[k].slopes.items);
        free(leaf_bounds->sums[k].curvature.items);
    }
    free(leaf_bounds->live.items);
    free(leaf_bounds->open.items);
    free(leaf_bounds->sums);
    free(leaf_bounds->ranges);
    free(leaf_bounds->tested);
    free(leaf_bounds->tensor);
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
static enum overlap locate_box(struct leaf_bounds *leaf_bounds, const struct spatial_node *node,
                               uint32_t leaf)
{
    const struct faces *faces = &leaf_bounds->problem->leaves.faces;
    enum overlap overlap = OVERLAP_WITHIN;
    EACH_SIDE (side, faces, &faces->list.items[leaf]) {
        enum overlap here = side_overlap(faces, side, node->runs[side->variable]);
        if (here == OVERLAP_NONE)
            return here;
        overlap = MIN(overlap, here);
    }
    EACH_SIDE (side, faces, &faces->list.items[leaf])
        leaf_bounds->tested[side->variable] |=
            side_overlap(faces, side, node->runs[side->variable]) == OVERLAP_PART;
    return overlap;
}

static struct interval slope_side(const struct leaf_bounds *leaf_bounds, const struct spatial_node *node,
                                  const struct slope *slope)
{
    return interval_meet(node->bounds[slope->variable],
                         problem_interval(leaf_bounds->problem, slope->variable, slope->run));
}

/* The range of the polynomial that is in the tensor, on the part of the box that a curved leaf has. */
static struct interval tensor_range(struct leaf_bounds *leaf_bounds, const struct spatial_node *node,
                                    const struct leaf *leaf)
{
    struct interval sides[MOST_BERNSTEIN_AXES];
    size_t axis = 0;
    EACH (slope, leaf_slopes(&leaf_bounds->problem->leaves, leaf))
        sides[axis++] = slope_side(leaf_bounds, node, slope);
    bernstein_to_controls(leaf->bernstein, sides, leaf_bounds->tensor);
    leaf_bounds->work += leaf->bernstein->size;
    return interval_around(leaf_bounds->tensor, leaf->bernstein->size);
}

static struct interval terms_range(struct leaf_bounds *leaf_bounds, const struct spatial_node *node,
                                   const struct leaf *leaf)
{
    if (leaf->bernstein) {
        memcpy(leaf_bounds->tensor, leaf->bernstein->coefficients,
               leaf->bernstein->size * sizeof *leaf_bounds->tensor);
        return tensor_range(leaf_bounds, node, leaf);
    }
    struct interval range = {0, 0};
    EACH (slope, leaf_slopes(&leaf_bounds->problem->leaves, leaf))
        range = interval_add(range, slope->value, slope_side(leaf_bounds, node, slope));
    return range;
}

/* The derivative of a polynomial along one axis, at the middle of the box. */
static double middle_slope(struct leaf_bounds *leaf_bounds, const struct spatial_node *node,
                           const struct bernstein *bernstein, const struct power *along)
{
    size_t size = bernstein->size;
    memcpy(leaf_bounds->tensor, bernstein->coefficients, size * sizeof *leaf_bounds->tensor);
    EACH (axis, bernstein->axes) {
        double middle = interval_middle(node->bounds[axis->variable]);
        size /= axis->exponent + 1;
        for (size_t i = 0; i < size; i++) {
            double sum = 0;
            for (uint32_t k = axis->exponent + 1; k-- > (axis == along);)
                sum = sum * middle +
                      leaf_bounds->tensor[i * (axis->exponent + 1) + k] * (axis == along ? k : 1);
            leaf_bounds->tensor[i] = sum;
        }
    }
    return leaf_bounds->tensor[0];
}

/* A curved leaf is its tangent plane in the middle, plus a rest that shrinks with the square of the box. */
static void add_tangent_plane(struct leaf_bounds *leaf_bounds, const struct spatial_node *node,
                              const struct leaf *leaf, struct sum_bounds *sum)
{
    const struct bernstein *bernstein = leaf->bernstein;
    EACH (axis, bernstein->axes)
        PUSH(sum->slopes, (struct entry){axis->variable, middle_slope(leaf_bounds, node, bernstein, axis)});
    memcpy(leaf_bounds->tensor, bernstein->coefficients, bernstein->size * sizeof *leaf_bounds->tensor);
    size_t stride = 1, at = sum->slopes.count - bernstein->axes.count;
    EACH (axis, bernstein->axes) {
        leaf_bounds->tensor[stride] -= sum->slopes.items[at++].value;
        stride *= axis->exponent + 1;
    }
    struct interval rest = tensor_range(leaf_bounds, node, leaf);
    sum->rest = interval_add(sum->rest, 1, rest);
    EACH (axis, bernstein->axes) {
        double width = interval_width(node->bounds[axis->variable]);
        if (width > 0)
            PUSH(sum->curvature,
                 (struct entry){axis->variable,
                                interval_width(rest) * width /
                                    interval_width(leaf_bounds->problem->task->bounds[axis->variable])});
    }
}

static void add_lone_leaf(struct leaf_bounds *leaf_bounds, const struct spatial_node *node,
                          const struct leaf *leaf, struct sum_bounds *sum)
{
    sum->rest = interval_add(sum->rest, 1, (struct interval){leaf->values[0], leaf->values[0]});
    if (leaf->bernstein)
        add_tangent_plane(leaf_bounds, node, leaf, sum);
    else
        EACH (slope, leaf_slopes(&leaf_bounds->problem->leaves, leaf))
            PUSH(sum->slopes, (struct entry){slope->variable, slope->value});
}

static void add_to_sums(struct leaf_bounds *leaf_bounds, const struct spatial_node *node,
                        const struct block *block, size_t first)
{
    const struct leaf *leaf = &leaf_bounds->problem->leaves.list.items[leaf_bounds->live.items[first].leaf];
    for (size_t k = 0; k < block->targets.count; k++) {
        if (block->targets.items[k].kind != SYMBOL_OUTPUT)
            continue;
        struct sum_bounds *sum = &leaf_bounds->sums[block->targets.items[k].index];
        struct interval hull = NO_INTERVAL;
        for (size_t i = first; i < leaf_bounds->live.count; i++)
            hull = interval_hull(hull, leaf_bounds_value(leaf_bounds, &leaf_bounds->live.items[i], k));
        sum->range = interval_add(sum->range, 1, hull);
        if (first + 1 == leaf_bounds->live.count && leaf->terms) {
            add_lone_leaf(leaf_bounds, node, leaf, sum);
        } else {
            sum->rest = interval_add(sum->rest, 1, hull);
            sum->open_width += interval_width(hull);
        }
    }
}

static bool bound_tree(struct leaf_bounds *leaf_bounds, struct spatial_node *node, const struct tree *tree)
{
    size_t first = leaf_bounds->live.count;
    enum overlap overlap = OVERLAP_NONE;
    for (uint32_t leaf = tree->first_leaf; leaf < tree->end_leaf && overlap != OVERLAP_WITHIN; leaf++) {
        if (!node_has_leaf(node, leaf))
            continue;
        leaf_bounds->work++;
        overlap = locate_box(leaf_bounds, node, leaf);
        if (overlap == OVERLAP_NONE)
            node_drop_leaf(node, leaf);
        else
            PUSH(leaf_bounds->live,
                 (struct live_leaf){
                     leaf, terms_range(leaf_bounds, node, &leaf_bounds->problem->leaves.list.items[leaf])});
    }
    if (leaf_bounds->live.count == first)
        return false;
    add_to_sums(leaf_bounds, node, tree->block, first);
    if (overlap == OVERLAP_WITHIN)
        leaf_bounds->live.count = first;
    else
        PUSH(leaf_bounds->open, (struct open_tree){tree->block, (uint32_t)leaf_bounds->live.count});
    return true;
}

bool leaf_bounds_update(struct leaf_bounds *leaf_bounds, struct spatial_node *node)
{
    const struct spatial_problem *problem = leaf_bounds->problem;
    leaf_bounds->live.count = leaf_bounds->open.count = 0;
    memset(leaf_bounds->tested, 0, problem->count * sizeof *leaf_bounds->tested);
    for (struct sum_bounds *sum = leaf_bounds->sums; sum < leaf_bounds->sums + problem->outputs; sum++) {
        sum->range = sum->rest = (struct interval){0, 0};
        sum->slopes.count = sum->curvature.count = 0;
        sum->open_width = 0;
    }
    EACH (tree, problem->leaves.trees)
        if (!bound_tree(leaf_bounds, node, tree))
            return false;
    for (size_t k = 0; k < problem->outputs; k++)
        leaf_bounds->ranges[k] = leaf_bounds->sums[k].range;
    return true;
}
