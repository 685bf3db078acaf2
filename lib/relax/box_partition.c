#include "relax/box_partition.h"

#include "base/hash_u64.h"
#include "model/linear/bernstein.h"

/* The run of pieces that a window's side covers. */
static struct run window_run(const struct discretization *discretization, struct interval side)
{
    uint32_t first = side.lower <= discretization->ends.lower
                         ? 0
                         : (uint32_t)number_rank(discretization->points, side.lower) + 1;
    return (struct run){first, (uint32_t)number_rank(discretization->points, side.upper)};
}

/* Cuts a box in two after a piece, and appends the part above, or the part below. */
static void split_box(struct box_partition *partition, size_t box, size_t axis, uint32_t piece, bool above)
{
    struct partition_box part = partition->boxes.items[box];
    struct run *own = &partition->boxes.items[box].sides[axis];
    if (piece < own->first || piece >= own->last)
        return;
    (above ? own : &part.sides[axis])->last = piece;
    (above ? &part.sides[axis] : own)->first = piece + 1;
    PUSH(partition->boxes, part);
}

static bool cuts_grid(const struct box_partition *partition, size_t axis, uint32_t piece, bool regular)
{
    EACH (point, partition->builder->breakpoints->zoomed[partition->axes.items[axis].variable])
        if (*point == box_partition_axis(partition, axis)->points->items[piece])
            return regular;
    return true;
}

static double count_grid_vertices(const struct box_partition *partition, bool regular)
{
    double vertices = 1;
    for (size_t axis = 0; axis < partition->axes.count; axis++) {
        double pieces = 1;
        for (uint32_t piece = 0; piece + 1 < box_partition_axis(partition, axis)->pieces; piece++)
            pieces += cuts_grid(partition, axis, piece, regular);
        vertices *= pieces * partition->axes.items[axis].exponent + 1;
    }
    return vertices;
}

static void build_grid(struct box_partition *partition, bool regular)
{
    PUSH(partition->boxes, (struct partition_box){0});
    for (size_t axis = 0; axis < partition->axes.count; axis++)
        partition->boxes.items[0].sides[axis].last = box_partition_axis(partition, axis)->pieces - 1;
    for (size_t axis = 0; axis < partition->axes.count; axis++)
        for (size_t box = 0, count = partition->boxes.count; box < count; box++)
            for (uint32_t piece = 0; piece + 1 < box_partition_axis(partition, axis)->pieces; piece++)
                if (cuts_grid(partition, axis, piece, regular))
                    split_box(partition, box, axis, piece, false);
}

/* The side of a box that takes the largest share of its range, among those that are not `done`. */
static size_t longest_axis(const struct box_partition *partition, const struct partition_box *box,
                           const bool *done)
{
    size_t longest = 0;
    double most = -1;
    for (size_t axis = 0; axis < partition->axes.count; axis++) {
        const struct discretization *discretization = box_partition_axis(partition, axis);
        double share = discretization->pieces > 1
                           ? interval_width(discretization_span(discretization, box->sides[axis])) /
                                 interval_width(discretization->ends)
                           : 0;
        if (!done[axis] && share > most)
            longest = axis, most = share;
    }
    return longest;
}

/*
 * From each box that the window meets, a slab is split off on either side of the window. The longest side
 * goes first, so that all of them shrink.
 */
static void cut_out(struct box_partition *partition, const struct interval *window)
{
    struct partition_box inner = {0};
    for (size_t axis = 0; axis < partition->axes.count; axis++)
        inner.sides[axis] =
            window_run(box_partition_axis(partition, axis), window[partition->axes.items[axis].variable]);
    for (size_t box = 0, count = partition->boxes.count; box < count; box++) {
        bool meets = true;
        for (size_t axis = 0; axis < partition->axes.count; axis++) {
            struct run own = partition->boxes.items[box].sides[axis];
            meets = meets && own.first <= inner.sides[axis].last && own.last >= inner.sides[axis].first;
        }
        bool done[MOST_PARTITION_AXES] = {0};
        for (size_t i = 0; meets && i < partition->axes.count; i++) {
            size_t axis = longest_axis(partition, &partition->boxes.items[box], done);
            done[axis] = true;
            if (inner.sides[axis].first > 0)
                split_box(partition, box, axis, inner.sides[axis].first - 1, false);
            split_box(partition, box, axis, inner.sides[axis].last, true);
        }
    }
}

/* Numbers the sequences of control points, one axis at a time. An end is known by its breakpoint alone. */
static uint32_t extend_path(struct hash_u64 *paths, uint32_t path, struct control_point control,
                            uint32_t degree)
{
    bool end = control.index % degree == 0;
    uint32_t words[] = {control.index == degree ? control.run.last + 1 : control.run.first,
                        end ? 0 : control.run.last * MOST_EXPONENT + control.index};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        path = hash_u64_add(paths, key_of_pair(path, words[i]), (uint32_t)paths->count + 1);
    return path;
}

static void list_vertices(struct box_partition *partition)
{
    struct hash_u64 paths = {0}, numbers = {0};
    EACH (box, partition->boxes) {
        for (uint32_t index = 0;; index++) {
            struct partition_vertex vertex = {0};
            uint32_t rest = index, path = 0;
            for (size_t axis = 0; axis < partition->axes.count; axis++) {
                uint32_t degree = partition->axes.items[axis].exponent;
                vertex.controls[axis] = (struct control_point){box->sides[axis], rest % (degree + 1)};
                path = extend_path(&paths, path, vertex.controls[axis], degree);
                rest /= degree + 1;
            }
            if (rest)
                break;
            PUSH(partition->members.members,
                 hash_u64_add(&numbers, path, (uint32_t)partition->vertices.count));
            if (LAST(partition->members.members) == partition->vertices.count) {
                vertex.weight = builder_add_weight(partition->builder, partition->name, 'w',
                                                   partition->vertices.count + 1);
                PUSH(partition->vertices, vertex);
            }
        }
        lists_end(&partition->members);
    }
    hash_u64_free(&paths);
    hash_u64_free(&numbers);
}

bool box_partition_build(struct box_partition *partition, struct relax_builder *builder, uint32_t product,
                         bool regular, struct error *error)
{
    *partition = (struct box_partition){builder, builder->model->variables.items[product].name,
                                        auxiliary_powers(builder->breakpoints->auxiliary, product)};
    if (!builder_reserve(builder, count_grid_vertices(partition, regular), partition->name, error))
        return false;
    build_grid(partition, regular);
    for (size_t i = 0; !regular && i < builder->breakpoints->windows.count; i++)
        cut_out(partition, builder->breakpoints->windows.items[i]);
    list_vertices(partition);
    return true;
}

void box_partition_free(struct box_partition *partition)
{
    free(partition->boxes.items);
    free(partition->vertices.items);
    lists_free(&partition->members);
}

void box_partition_add_mean(const struct box_partition *partition, struct powers divisor, struct symbol value)
{
    builder_add_term(partition->builder, -1, value);
    EACH (vertex, partition->vertices) {
        double product = 1;
        for (size_t axis = 0; axis < partition->axes.count; axis++) {
            struct power own = partition->axes.items[axis];
            product *= power_control(
                powers_exponent(divisor, own.variable), own.exponent, vertex->controls[axis].index,
                discretization_span(box_partition_axis(partition, axis), vertex->controls[axis].run));
        }
        builder_add_term(partition->builder, product, vertex->weight);
    }
    builder_end_equal(partition->builder, 0);
}

size_t box_partition_marginal_size(const struct relax_builder *builder, struct powers divisor)
{
    size_t size = 1;
    EACH (power, divisor)
        size *= (size_t)builder->discretizations[power->variable].pieces * power->exponent + 1;
    return size;
}

/* A Bernstein polynomial of a lower degree is a sum of the higher ones, with hypergeometric coefficients. */
static void subtract_vertex(const struct box_partition *partition, struct powers divisor,
                            const struct partition_vertex *vertex, size_t axis, struct entry to,
                            struct polynomial *rows)
{
    if (!axis--) {
        polynomial_add_linear(&rows[to.index], -to.value, vertex->weight);
        return;
    }
    uint32_t high = partition->axes.items[axis].exponent,
             low = powers_exponent(divisor, partition->axes.items[axis].variable);
    struct control_point control = vertex->controls[axis];
    uint32_t start =
        to.index * (box_partition_axis(partition, axis)->pieces * low + 1) + control.run.first * low;
    for (uint32_t k = 0; k <= MIN(low, control.index); k++) {
        double share =
            binomial(low, k) * binomial(high - low, control.index - k) / binomial(high, control.index);
        if (share > 0)
            subtract_vertex(partition, divisor, vertex, axis, (struct entry){start + k, to.value * share},
                            rows);
    }
}

void box_partition_subtract_marginal(const struct box_partition *partition, struct powers divisor,
                                     struct polynomial *rows)
{
    EACH (vertex, partition->vertices)
        subtract_vertex(partition, divisor, vertex, partition->axes.count, (struct entry){0, 1}, rows);
}
