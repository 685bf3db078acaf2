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

static struct cells step_cells(const struct carver *carver, const struct step *step)
{
    return (struct cells){carver->runs.items + step->side.first_run, step->side.run_count};
}

static void take_step(struct carver *carver, uint32_t simplex, struct cells cells)
{
    PUSH(carver->path, (struct step){{simplex, (uint32_t)carver->runs.count, (uint32_t)cells.count},
                                     carver->steps[simplex]});
    runs_copy(&carver->runs, cells);
    carver->steps[simplex] = (uint32_t)carver->path.count;
}

static void step_back(struct carver *carver)
{
    struct step step = carver->path.items[--carver->path.count];
    carver->steps[step.side.variable] = step.before;
    carver->runs.count = step.side.first_run;
}

static bool add_leaf(struct carver *carver)
{
    struct completion *result = carver->result;
    faces_add(&result->faces, NONE);
    for (uint32_t i = 0; i < carver->path.count; i++)
        if (carver->steps[carver->path.items[i].side.variable] == i + 1)
            faces_add_side(&result->faces, carver->path.items[i].side.variable,
                           step_cells(carver, &carver->path.items[i]));
    lists_add(&result->holders, INDICES_OF(carver->holding));
    carver->work += (double)(carver->path.count + carver->holding.count);
    return result->faces.list.count <= carver->most &&
           result->faces.runs.count + result->holders.members.count / 4 <= MOST_ENTRIES;
}

/* Cuts a side down to the current node, into `scratch`, and says how the node lies to it. */
static enum overlap narrow_side(struct carver *carver, uint32_t simplex, struct cells cells)
{
    carver->scratch.count = 0;
    if (!carver->steps[simplex]) {
        runs_copy(&carver->scratch, cells);
        return OVERLAP_PART;
    }
    struct cells current = step_cells(carver, &carver->path.items[carver->steps[simplex] - 1]);
    runs_intersect(&carver->scratch, cells, current);
    return cells_overlap(current, cells);
}

/* Makes a face live, or holding, or neither. It may be one of the live ones itself. */
static void admit(struct carver *carver, const struct faces *from, struct face face)
{
    struct faces *live = &carver->live;
    size_t runs = live->runs.count;
    enum overlap overlap = OVERLAP_WITHIN;
    faces_add(live, face.source);
    for (uint32_t i = 0; i < face.side_count && overlap != OVERLAP_NONE; i++) {
        struct side side = from->sides.items[face.first_side + i];
        enum overlap here = narrow_side(carver, side.variable, side_cells(from, &side));
        if (here == OVERLAP_PART)
            faces_add_side(live, side.variable, cells_of(&carver->scratch));
        overlap = MIN(overlap, here);
        carver->work += side.run_count;
    }
    if (overlap == OVERLAP_WITHIN)
        PUSH(carver->holding, face.source);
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

static struct side choose_split(struct carver *carver, size_t first_side)
{
    const struct faces *live = &carver->live;
    const struct side *first = live->sides.items + first_side, *end = &LAST(live->sides) + 1, *best = first;
    uint32_t *tallies = carver->tallies;
    for (const struct side *side = first; side != end; side++)
        tallies[side->variable]++;
    for (const struct side *side = first; side != end; side++)
        best = tallies[side->variable] > tallies[best->variable] ? side : best;
    for (const struct side *side = first; side != end; side++)
        tallies[side->variable] = 0;

    size_t fewest = carver->sizes->items[best->variable] > 2 ? SIZE_MAX : 0, tried = 0;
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

static void step_to_child(struct carver *carver, struct side split, bool holds)
{
    struct run whole = {0, carver->sizes->items[split.variable] - 1};
    uint32_t step = carver->steps[split.variable];
    struct cells current =
        step ? step_cells(carver, &carver->path.items[step - 1]) : (struct cells){&whole, 1};
    carver->scratch.count = 0;
    (holds ? runs_intersect : runs_subtract)(&carver->scratch, current, side_cells(&carver->live, &split));
    take_step(carver, split.variable, cells_of(&carver->scratch));
}

/* Completes the current node, whose live faces are the stack from `first`. */
static bool carve_node(struct carver *carver, size_t first)
{
    struct faces *live = &carver->live;
    size_t end = live->list.count, sides = live->sides.count, runs = live->runs.count,
           held = carver->holding.count;
    if (first == end)
        return add_leaf(carver);
    if (runs > MOST_LIVE_SIDES || carver->work > 5e7 + 500 * (double)carver->most)
        return false;
    struct side split = choose_split(carver, live->list.items[first].first_side);
    bool ok = true;
    for (int holds = 0; ok && holds < 2; holds++) {
        step_to_child(carver, split, holds);
        for (size_t f = first; f < end; f++)
            admit(carver, live, live->list.items[f]);
        ok = (carver->gaps_only && carver->holding.count > held) || carve_node(carver, end);
        step_back(carver);
        live->list.count = end, live->sides.count = sides, live->runs.count = runs;
        carver->holding.count = held;
    }
    return ok;
}

bool carve(struct carver *carver, const struct faces *faces, struct indices chosen, const struct face *region)
{
    if (!carver->steps) {
        carver->steps = NEW(uint32_t, carver->sizes->count);
        carver->tallies = NEW(uint32_t, carver->sizes->count);
    }
    size_t held = carver->holding.count;
    faces_clear(&carver->live);
    if (region)
        EACH_SIDE (side, faces, region)
            take_step(carver, side->variable, side_cells(faces, side));
    EACH (index, chosen)
        admit(carver, faces, faces->list.items[*index]);
    bool ok = (carver->gaps_only && carver->holding.count > held) || carve_node(carver, 0);
    while (carver->path.count)
        step_back(carver);
    carver->holding.count = held;
    return ok;
}

void carver_free(struct carver *carver)
{
    faces_free(&carver->live);
    free(carver->holding.items);
    free(carver->path.items);
    free(carver->runs.items);
    free(carver->steps);
    free(carver->tallies);
    free(carver->scratch.items);
}
