#include "model/cells/faces.h"

/* A split above the current node. Trees can be deeper than the call stack, so the path is kept here. */
struct step {
    uint32_t fork;
    uint32_t place;     /* of its variable among the path's sides */
    struct side before; /* no runs if the path did not restrict the variable yet */
    struct side failing;
    size_t runs_before;
    bool second;
};

struct faces_walk {
    const struct grid *grid;
    const run_list *region;
    struct run whole;

    uint32_t *places;          /* by variable: its place in `sides`, plus 1 */
    VECTOR(struct side) sides; /* of the current node, with their runs in `runs` */
    run_list runs;
    VECTOR(struct step) path;
    run_list tested, holding, failing;
};

void faces_clear(struct faces *faces)
{
    faces->list.count = faces->sides.count = faces->runs.count = faces->forks.count = 0;
    RESERVE(faces->sides, 1);
}

void faces_add(struct faces *faces, uint32_t source)
{
    RESERVE(faces->sides, 1);
    PUSH(faces->list, (struct face){source, (uint32_t)faces->sides.count, 0});
}

void faces_add_side(struct faces *faces, uint32_t variable, struct cells cells)
{
    PUSH(faces->sides, (struct side){variable, (uint32_t)faces->runs.count, (uint32_t)cells.count});
    runs_copy(&faces->runs, cells);
    LAST(faces->list).side_count++;
}

void faces_copy(struct faces *faces, const struct faces *from, const struct face *face)
{
    faces_add(faces, face->source);
    EACH_SIDE (side, from, face)
        faces_add_side(faces, side->variable, side_cells(from, side));
}

enum overlap face_overlap(const struct faces *of_a, const struct face *a, const struct faces *of_b,
                          const struct face *b)
{
    enum overlap overlap = OVERLAP_WITHIN;
    const struct side *sides = face_sides(of_a, a);
    uint32_t at = 0;
    EACH_SIDE (side, of_b, b) {
        /* The search goes round from the last match, which is quick where the sides are in one order. */
        uint32_t left = a->side_count;
        for (; left && sides[at].variable != side->variable; left--)
            at = at + 1 < a->side_count ? at + 1 : 0;
        enum overlap here =
            left ? cells_overlap(side_cells(of_a, &sides[at]), side_cells(of_b, side)) : OVERLAP_PART;
        if (here == OVERLAP_NONE)
            return here;
        overlap = MIN(overlap, here);
    }
    return overlap;
}

struct run face_hull(const struct faces *faces, size_t face, uint32_t variable, struct run within)
{
    EACH_SIDE (side, faces, &faces->list.items[face]) {
        if (side->variable != variable)
            continue;
        struct run hull = cells_hull(side_cells(faces, side));
        return (struct run){MAX(hull.first, within.first), MIN(hull.last, within.last)};
    }
    return within;
}

static struct cells walk_cells(const struct faces_walk *walk, const struct side *side)
{
    return (struct cells){walk->runs.items + side->first_run, side->run_count};
}

static struct cells current_cells(struct faces_walk *walk, uint32_t variable)
{
    if (walk->places[variable])
        return walk_cells(walk, &walk->sides.items[walk->places[variable] - 1]);
    if (walk->region)
        return cells_of(&walk->region[variable]);
    uint32_t count = walk->grid->axes[variable].cells;
    walk->whole = (struct run){0, count - 1};
    return (struct cells){&walk->whole, count > 0};
}

/* Divides the current cells of the condition's variable into `holding` and `failing`. */
static void divide(struct faces_walk *walk, const struct block *block, const struct condition *condition)
{
    walk->tested.count = walk->holding.count = walk->failing.count = 0;
    grid_cells(walk->grid, block, condition, &walk->tested);
    struct cells current = current_cells(walk, condition->variable);
    runs_intersect(&walk->holding, current, cells_of(&walk->tested));
    runs_subtract(&walk->failing, current, cells_of(&walk->tested));
}

static struct side keep_side(struct faces_walk *walk, uint32_t variable, const run_list *cells)
{
    struct side side = {variable, (uint32_t)walk->runs.count, (uint32_t)cells->count};
    runs_copy(&walk->runs, cells_of(cells));
    return side;
}

static void enter_fork(struct faces *faces, uint32_t node, uint32_t variable)
{
    struct faces_walk *walk = faces->walk;
    if (!walk->places[variable]) {
        PUSH(walk->sides, (struct side){variable, 0, 0});
        walk->places[variable] = (uint32_t)walk->sides.count;
    }
    struct step step = {.fork = (uint32_t)faces->forks.count, .place = walk->places[variable] - 1};
    step.runs_before = walk->runs.count;
    step.before = walk->sides.items[step.place];
    step.failing = keep_side(walk, variable, &walk->failing);
    walk->sides.items[step.place] = keep_side(walk, variable, &walk->holding);
    PUSH(walk->path, step);
    PUSH(faces->forks, (struct fork){.node = node, .first = (uint32_t)faces->list.count});
}

/* Climbs to the nearest split whose second child is unvisited, and returns that child; NONE at the end. */
static uint32_t leave_leaf(struct faces *faces, const struct block *block)
{
    struct faces_walk *walk = faces->walk;
    for (; walk->path.count; walk->path.count--) {
        struct step *step = &LAST(walk->path);
        struct fork *fork = &faces->forks.items[step->fork];
        if (!step->second) {
            step->second = true;
            fork->middle = (uint32_t)faces->list.count;
            walk->sides.items[step->place] = step->failing;
            return block->nodes.items[fork->node].next;
        }
        fork->end = (uint32_t)faces->list.count;
        walk->sides.items[step->place] = step->before;
        walk->runs.count = step->runs_before;
        if (!step->before.run_count) {
            walk->places[step->before.variable] = 0;
            walk->sides.count--;
        }
    }
    return NONE;
}

static void list_leaves(struct faces *faces, const struct block *block)
{
    struct faces_walk *walk = faces->walk;
    for (uint32_t at = 0; at != NONE;) {
        const struct tree_node *node = &block->nodes.items[at];
        if (node_is_leaf(node)) {
            faces_add(faces, node->next);
            EACH (side, walk->sides)
                faces_add_side(faces, side->variable, walk_cells(walk, side));
            at = leave_leaf(faces, block);
            continue;
        }
        divide(walk, block, &node->condition);
        if (walk->holding.count && walk->failing.count)
            enter_fork(faces, at, node->condition.variable);
        at = walk->holding.count ? at + 1 : node->next;
    }
}

static void list_face(struct faces *faces, const struct block *block, uint32_t face)
{
    struct faces_walk *walk = faces->walk;
    faces_add(faces, face);
    for (uint32_t i = block_face_start(block, face); i < block->face_ends.items[face]; i++) {
        divide(walk, block, &block->conditions.items[i]);
        if (!walk->holding.count) {
            faces->sides.count = LAST(faces->list).first_side;
            faces->list.count--;
            return;
        }
        if (walk->failing.count)
            faces_add_side(faces, block->conditions.items[i].variable, cells_of(&walk->holding));
    }
}

void faces_list(struct faces *faces, const struct grid *grid, const struct block *block,
                const run_list *region)
{
    if (!faces->walk) {
        faces->walk = NEW(struct faces_walk, 1);
        faces->walk->places = NEW(uint32_t, grid->count);
    }
    faces->walk->grid = grid;
    faces->walk->region = region;
    faces_clear(faces);
    if (block->kind == BLOCK_TREE)
        list_leaves(faces, block);
    else
        for (uint32_t face = 0; face < block->face_count; face++)
            list_face(faces, block, face);
}

void faces_bind_derived(struct faces *faces, const struct grid *grid, const struct block *block)
{
    for (size_t k = 0; k < block->targets.count; k++) {
        struct symbol target = block->targets.items[k];
        if (target.kind != SYMBOL_VARIABLE || grid->axes[target.index].cells < 2)
            continue;
        EACH (face, faces->list) {
            /* A face's sides are consecutive, so they move to the end to gain one. */
            uint32_t old = face->first_side, label = (uint32_t)block_values(block, face->source)[k];
            face->first_side = (uint32_t)faces->sides.count;
            for (uint32_t i = 0; i < face->side_count; i++)
                PUSH(faces->sides, faces->sides.items[old + i]);
            PUSH(faces->sides, (struct side){target.index, (uint32_t)faces->runs.count, 1});
            PUSH(faces->runs, (struct run){label, label});
            face->side_count++;
        }
    }
}

void faces_around(struct faces *faces, const struct grid *grid, const struct faces *from, size_t index)
{
    const struct face *face = &from->list.items[index];
    const struct side *sides = face_sides(from, face);
    run_list outside = {0};
    faces_clear(faces);
    for (uint32_t broken = 0; broken <= face->side_count; broken++) {
        faces_add(faces, broken < face->side_count ? NONE : face->source);
        for (uint32_t i = 0; i < broken; i++)
            faces_add_side(faces, sides[i].variable, side_cells(from, &sides[i]));
        if (broken < face->side_count) {
            struct run whole = {0, grid->axes[sides[broken].variable].cells - 1};
            outside.count = 0;
            runs_subtract(&outside, (struct cells){&whole, 1}, side_cells(from, &sides[broken]));
            faces_add_side(faces, sides[broken].variable, cells_of(&outside));
        }
    }
    free(outside.items);
}

void faces_free(struct faces *faces)
{
    struct faces_walk *walk = faces->walk;
    if (walk) {
        free(walk->places);
        free(walk->sides.items);
        free(walk->runs.items);
        free(walk->path.items);
        free(walk->tested.items);
        free(walk->holding.items);
        free(walk->failing.items);
        free(walk);
    }
    free(faces->list.items);
    free(faces->sides.items);
    free(faces->runs.items);
    free(faces->forks.items);
    *faces = (struct faces){0};
}
