#include "relax/box_partition.h"

#include "base/hash_u64.h"
#include "model/linear/bernstein.h"

/* The run of pieces that a window's side covers. */
static struct run window_run(const struct ladder *ladder, struct interval side)
{
    uint32_t first =
        side.lower <= ladder->ends.lower ? 0 : (uint32_t)number_rank(ladder->points, side.lower) + 1;
    return (struct run){first, (uint32_t)number_rank(ladder->points, side.upper)};
}

/* Cuts a box in two after a piece, and appends the part above, or the part below. */
static void shed(struct mesh *mesh, size_t box, size_t axis, uint32_t piece, bool above)
{
    struct mesh_box part = mesh->boxes.items[box];
    struct run *own = &mesh->boxes.items[box].sides[axis];
    if (piece < own->first || piece >= own->last)
        return;
    (above ? own : &part.sides[axis])->last = piece;
    (above ? &part.sides[axis] : own)->first = piece + 1;
    PUSH(mesh->boxes, part);
}

static bool cuts_grid(const struct mesh *mesh, size_t axis, uint32_t piece, bool regular)
{
    EACH (point, mesh->loom->breaks->zoomed[mesh->axes.items[axis].variable])
        if (*point == mesh_ladder(mesh, axis)->points->items[piece])
            return regular;
    return true;
}

static double count_grid_vertices(const struct mesh *mesh, bool regular)
{
    double vertices = 1;
    for (size_t axis = 0; axis < mesh->axes.count; axis++) {
        double pieces = 1;
        for (uint32_t piece = 0; piece + 1 < mesh_ladder(mesh, axis)->pieces; piece++)
            pieces += cuts_grid(mesh, axis, piece, regular);
        vertices *= pieces * mesh->axes.items[axis].exponent + 1;
    }
    return vertices;
}

static void lay_grid(struct mesh *mesh, bool regular)
{
    PUSH(mesh->boxes, (struct mesh_box){0});
    for (size_t axis = 0; axis < mesh->axes.count; axis++)
        mesh->boxes.items[0].sides[axis].last = mesh_ladder(mesh, axis)->pieces - 1;
    for (size_t axis = 0; axis < mesh->axes.count; axis++)
        for (size_t box = 0, count = mesh->boxes.count; box < count; box++)
            for (uint32_t piece = 0; piece + 1 < mesh_ladder(mesh, axis)->pieces; piece++)
                if (cuts_grid(mesh, axis, piece, regular))
                    shed(mesh, box, axis, piece, false);
}

/* The side of a box that takes the largest share of its range, among those that are not `done`. */
static size_t longest_axis(const struct mesh *mesh, const struct mesh_box *box, const bool *done)
{
    size_t longest = 0;
    double most = -1;
    for (size_t axis = 0; axis < mesh->axes.count; axis++) {
        const struct ladder *ladder = mesh_ladder(mesh, axis);
        double share = ladder->pieces > 1 ? interval_width(ladder_span(ladder, box->sides[axis])) /
                                                interval_width(ladder->ends)
                                          : 0;
        if (!done[axis] && share > most)
            longest = axis, most = share;
    }
    return longest;
}

/* Each box that the window meets sheds a slab on either side of it. Its longest side goes first, so all
 * shrink. */
static void cut_out(struct mesh *mesh, const struct interval *window)
{
    struct mesh_box inner = {0};
    for (size_t axis = 0; axis < mesh->axes.count; axis++)
        inner.sides[axis] = window_run(mesh_ladder(mesh, axis), window[mesh->axes.items[axis].variable]);
    for (size_t box = 0, count = mesh->boxes.count; box < count; box++) {
        bool meets = true;
        for (size_t axis = 0; axis < mesh->axes.count; axis++) {
            struct run own = mesh->boxes.items[box].sides[axis];
            meets = meets && own.first <= inner.sides[axis].last && own.last >= inner.sides[axis].first;
        }
        bool done[MOST_MESH_AXES] = {0};
        for (size_t i = 0; meets && i < mesh->axes.count; i++) {
            size_t axis = longest_axis(mesh, &mesh->boxes.items[box], done);
            done[axis] = true;
            if (inner.sides[axis].first > 0)
                shed(mesh, box, axis, inner.sides[axis].first - 1, false);
            shed(mesh, box, axis, inner.sides[axis].last, true);
        }
    }
}

/* Numbers the sequences of places, one place at a time. An end is known by its breakpoint alone. */
static uint32_t extend_path(struct hash_u64 *paths, uint32_t path, struct place place, uint32_t degree)
{
    bool end = place.index % degree == 0;
    uint32_t words[] = {place.index == degree ? place.run.last + 1 : place.run.first,
                        end ? 0 : place.run.last * MOST_EXPONENT + place.index};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        path = hash_u64_add(paths, key_of_pair(path, words[i]), (uint32_t)paths->count + 1);
    return path;
}

static void list_vertices(struct mesh *mesh)
{
    struct hash_u64 paths = {0}, numbers = {0};
    EACH (box, mesh->boxes) {
        for (uint32_t index = 0;; index++) {
            struct vertex vertex = {0};
            uint32_t rest = index, path = 0;
            for (size_t axis = 0; axis < mesh->axes.count; axis++) {
                uint32_t degree = mesh->axes.items[axis].exponent;
                vertex.places[axis] = (struct place){box->sides[axis], rest % (degree + 1)};
                path = extend_path(&paths, path, vertex.places[axis], degree);
                rest /= degree + 1;
            }
            if (rest)
                break;
            PUSH(mesh->members.members, hash_u64_add(&numbers, path, (uint32_t)mesh->vertices.count));
            if (LAST(mesh->members.members) == mesh->vertices.count) {
                vertex.weight = loom_add_weight(mesh->loom, mesh->name, 'w', mesh->vertices.count + 1);
                PUSH(mesh->vertices, vertex);
            }
        }
        lists_end(&mesh->members);
    }
    hash_u64_free(&paths);
    hash_u64_free(&numbers);
}

bool mesh_build(struct mesh *mesh, struct loom *loom, uint32_t standin, bool regular, struct error *error)
{
    *mesh = (struct mesh){loom, loom->model->variables.items[standin].name,
                          auxiliary_powers(loom->breaks->auxiliary, standin)};
    if (!loom_reserve(loom, count_grid_vertices(mesh, regular), mesh->name, error))
        return false;
    lay_grid(mesh, regular);
    for (size_t i = 0; !regular && i < loom->breaks->windows.count; i++)
        cut_out(mesh, loom->breaks->windows.items[i]);
    list_vertices(mesh);
    return true;
}

void mesh_free(struct mesh *mesh)
{
    free(mesh->boxes.items);
    free(mesh->vertices.items);
    lists_free(&mesh->members);
}

void mesh_add_mean(const struct mesh *mesh, struct powers divisor, struct symbol value)
{
    loom_term(mesh->loom, -1, value);
    EACH (vertex, mesh->vertices) {
        double product = 1;
        for (size_t axis = 0; axis < mesh->axes.count; axis++) {
            struct power own = mesh->axes.items[axis];
            product *= power_control(powers_exponent(divisor, own.variable), own.exponent,
                                     vertex->places[axis].index,
                                     ladder_span(mesh_ladder(mesh, axis), vertex->places[axis].run));
        }
        loom_term(mesh->loom, product, vertex->weight);
    }
    loom_end_equal(mesh->loom, 0);
}

size_t mesh_marginal_size(const struct loom *loom, struct powers divisor)
{
    size_t size = 1;
    EACH (power, divisor)
        size *= (size_t)loom->ladders[power->variable].pieces * power->exponent + 1;
    return size;
}

/* A Bernstein polynomial of a lower degree is a sum of the higher ones, with hypergeometric coefficients. */
static void spread(const struct mesh *mesh, struct powers divisor, const struct vertex *vertex, size_t axis,
                   struct entry to, struct polynomial *rows)
{
    if (!axis--) {
        polynomial_add_linear(&rows[to.index], -to.value, vertex->weight);
        return;
    }
    uint32_t high = mesh->axes.items[axis].exponent,
             low = powers_exponent(divisor, mesh->axes.items[axis].variable);
    struct place place = vertex->places[axis];
    uint32_t start = to.index * (mesh_ladder(mesh, axis)->pieces * low + 1) + place.run.first * low;
    for (uint32_t k = 0; k <= MIN(low, place.index); k++) {
        double share = binomial(low, k) * binomial(high - low, place.index - k) / binomial(high, place.index);
        if (share > 0)
            spread(mesh, divisor, vertex, axis, (struct entry){start + k, to.value * share}, rows);
    }
}

void mesh_subtract_marginal(const struct mesh *mesh, struct powers divisor, struct polynomial *rows)
{
    EACH (vertex, mesh->vertices)
        spread(mesh, divisor, vertex, mesh->axes.count, (struct entry){0, 1}, rows);
}
