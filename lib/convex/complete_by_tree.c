/*
 * A node is split by a side of a face that cuts it. That face then has a side less in one child and is gone
 * from the other, which gives the bounds of completion.h whatever side is chosen. A face that ends up in both
 * children is what makes the tree large, so the choice goes to the simplex that the most faces restrict, and
 * to the side there that the fewest straddle.
 */
#include "convex/complete_by_tree.h"

struct step {
    struct side side;
    uint32_t before; /* the simplex's step until then, plus 1 */
};

/* A path of d nodes keeps at least d^2 / 2 live sides, so the first also bounds the depth. */
enum { MOST_LIVE_SIDES = 1 << 23, MOST_ENTRIES = 1 << 25, SIDES_TRIED = 12 };

static struct cells step_cells(const struct tree_completer *completer, const struct step *step)
{
    return (struct cells){completer->runs.items + step->side.first_run, step->side.run_count};
}

static void take_step(struct tree_completer *completer, uint32_t simplex, struct cells cells)
{
    PUSH(completer->path, (struct step){{simplex, (uint32_t)completer->runs.count, (uint32_t)cells.count},
                                        completer->steps[simplex]});
    runs_copy(&completer->runs, cells);
    completer->steps[simplex] = (uint32_t)completer->path.count;
}

static void step_back(struct tree_completer *completer)
{
    struct step step = completer->path.items[--completer->path.count];
    completer->steps[step.side.variable] = step.before;
    completer->runs.count = step.side.first_run;
}

static bool add_leaf(struct tree_completer *completer)
{
    struct completion *result = completer->result;
    faces_add(&result->faces, NONE);
    for (uint32_t i = 0; i < completer->path.count; i++)
        if (completer->steps[completer->path.items[i].side.variable] == i + 1)
            faces_add_side(&result->faces, completer->path.items[i].side.variable,
                           step_cells(completer, &completer->path.items[i]));
    lists_add(&result->holders, INDICES_OF(completer->holding));
    completer->work += (double)(completer->path.count + completer->holding.count);
    return result->faces.list.count <= completer->most &&
           result->faces.runs.count + result->holders.members.count / 4 <= MOST_ENTRIES;
}

/* Cuts a side down to the current node, into `scratch`, and says how the node lies to it. */
static enum overlap narrow_side(struct tree_completer *completer, uint32_t simplex, struct cells cells)
{
    completer->scratch.count = 0;
    if (!completer->steps[simplex]) {
        runs_copy(&completer->scratch, cells);
        return OVERLAP_PART;
    }
    struct cells current = step_cells(completer, &completer->path.items[completer->steps[simplex] - 1]);
    runs_intersect(&completer->scratch, cells, current);
    return cells_overlap(current, cells);
}

/* Makes a face live, or holding, or neither. It may be one of the live ones itself. */
static void restrict_face(struct tree_completer *completer, const struct faces *from, struct face face)
{
    struct faces *live = &completer->live;
    size_t runs = live->runs.count;
    enum overlap overlap = OVERLAP_WITHIN;
    faces_add(live, face.source);
    for (uint32_t i = 0; i < face.side_count && overlap != OVERLAP_NONE; i++) {
        struct side side = from->sides.items[face.first_side + i];
        enum overlap here = narrow_side(completer, side.variable, side_cells(from, &side));
        if (here == OVERLAP_PART)
            faces_add_side(live, side.variable, cells_of(&completer->scratch));
        overlap = MIN(overlap, here);
        completer->work += side.run_count;
    }
    if (overlap == OVERLAP_WITHIN)
        PUSH(completer->holding, face.source);
    if (overlap != OVERLAP_PART) {
        live->sides.count = live->list.items[--live->list.count].first_side;
        live->runs.count = runs;
    }
}

static size_t count_straddlers(const struct faces *live, size_t first_side, const struct side *split)
{
    size_t count = 0;
    for (const struct side *side = live->sides.items + first_side; side <= &LAST(live->sides); side++)
        count += side->variable == split->variable &&
                 cells_overlap(side_cells(live, side), side_cells(live, split)) == OVERLAP_PART;
    return count;
}

static struct side choose_split(struct tree_completer *completer, size_t first_side)
{
    const struct faces *live = &completer->live;
    const struct side *first = live->sides.items + first_side, *end = &LAST(live->sides) + 1, *best = first;
    uint32_t *side_counts = completer->side_counts;
    for (const struct side *side = first; side != end; side++)
        side_counts[side->variable]++;
    for (const struct side *side = first; side != end; side++)
        best = side_counts[side->variable] > side_counts[best->variable] ? side : best;
    for (const struct side *side = first; side != end; side++)
        side_counts[side->variable] = 0;

    size_t fewest = completer->sizes->items[best->variable] > 2 ? SIZE_MAX : 0, tried = 0;
    for (const struct side *side = best; side != end && fewest && tried < SIDES_TRIED; side++) {
        if (side->variable != best->variable)
            continue;
        size_t straddlers = count_straddlers(live, first_side, side);
        if (straddlers < fewest)
            fewest = straddlers, best = side;
        tried++;
    }
    return *best;
}

static void step_to_child(struct tree_completer *completer, struct side split, bool holds)
{
    struct run whole = {0, completer->sizes->items[split.variable] - 1};
    uint32_t step = completer->steps[split.variable];
    struct cells current =
        step ? step_cells(completer, &completer->path.items[step - 1]) : (struct cells){&whole, 1};
    completer->scratch.count = 0;
    (holds ? runs_intersect : runs_subtract)(&completer->scratch, current,
                                             side_cells(&completer->live, &split));
    take_step(completer, split.variable, cells_of(&completer->scratch));
}

/* Completes the current node, whose live faces are the stack from `first`. */
static bool complete_node(struct tree_completer *completer, size_t first)
{
    struct faces *live = &completer->live;
    size_t end = live->list.count, sides = live->sides.count, runs = live->runs.count,
           held = completer->holding.count;
    if (first == end)
        return add_leaf(completer);
    if (runs > MOST_LIVE_SIDES || completer->work > 5e7 + 500 * (double)completer->most)
        return false;
    struct side split = choose_split(completer, live->list.items[first].first_side);
    bool ok = true;
    for (int holds = 0; ok && holds < 2; holds++) {
        step_to_child(completer, split, holds);
        for (size_t f = first; f < end; f++)
            restrict_face(completer, live, live->list.items[f]);
        ok = (completer->gaps_only && completer->holding.count > held) || complete_node(completer, end);
        step_back(completer);
        live->list.count = end, live->sides.count = sides, live->runs.count = runs;
        completer->holding.count = held;
    }
    return ok;
}

bool complete_by_tree(struct tree_completer *completer, const struct faces *faces, struct indices chosen,
                      const struct face *region)
{
    if (!completer->steps) {
        completer->steps = NEW(uint32_t, completer->sizes->count);
        completer->side_counts = NEW(uint32_t, completer->sizes->count);
    }
    size_t held = completer->holding.count;
    faces_clear(&completer->live);
    if (region)
        EACH_SIDE (side, faces, region)
            take_step(completer, side->variable, side_cells(faces, side));
    EACH (index, chosen)
        restrict_face(completer, faces, faces->list.items[*index]);
    bool ok = (completer->gaps_only && completer->holding.count > held) || complete_node(completer, 0);
    while (completer->path.count)
        step_back(completer);
    completer->holding.count = held;
    return ok;
}

void tree_completer_free(struct tree_completer *completer)
{
    faces_free(&completer->live);
    free(completer->holding.items);
    free(completer->path.items);
    free(completer->runs.items);
    free(completer->steps);
    free(completer->side_counts);
    free(completer->scratch.items);
}
