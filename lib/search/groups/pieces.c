#include "search/groups/pieces.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/random.h"

/* A box that is yet to be divided: the one of its level, with one side changed. */
struct pending_box {
    size_t level;
    uint32_t dimension;
    struct run side;
};

/* A depth-first division of a box. Each level has a box, sums, and the tests that still divide the box. */
struct division {
    const struct decision_graph *graph;
    run_list boxes;
    number_list sums;
    struct lists tests;
    VECTOR(struct pending_box) pending;
};

static void division_start(struct division *division, const struct decision_graph *graph,
                           const struct run *box)
{
    *division = (struct division){graph};
    RESERVE(division->boxes, graph->dimensions);
    RESERVE(division->sums, graph->sums);
    memcpy(division->boxes.items, box, graph->dimensions * sizeof *box);
    memset(division->sums.items, 0, graph->sums * sizeof(double));
    lists_add(&division->tests, INDICES_OF(graph->roots));
}

static void division_free(struct division *division)
{
    free(division->boxes.items);
    free(division->sums.items);
    free(division->pending.items);
    lists_free(&division->tests);
}

static struct run *box_at(const struct division *division, size_t level)
{
    return division->boxes.items + level * division->graph->dimensions;
}

static double *sums_at(const struct division *division, size_t level)
{
    return division->sums.items + level * division->graph->sums;
}

static void copy_level(struct division *division, struct pending_box next)
{
    const struct decision_graph *graph = division->graph;
    RESERVE(division->boxes, (next.level + 2) * graph->dimensions);
    RESERVE(division->sums, (next.level + 2) * graph->sums);
    memcpy(box_at(division, next.level + 1), box_at(division, next.level),
           graph->dimensions * sizeof(struct run));
    memcpy(sums_at(division, next.level + 1), sums_at(division, next.level), graph->sums * sizeof(double));
    if (next.dimension != NONE)
        box_at(division, next.level + 1)[next.dimension] = next.side;
    division->tests.ends.count = next.level + 1;
    division->tests.members.count = LAST(division->tests.ends);
    RESERVE(division->tests.members,
            division->tests.members.count + lists_at(&division->tests, next.level).count);
}

/* Makes the box the next level. False if it has no point. */
static bool enter(struct division *division, struct pending_box next)
{
    const struct decision_graph *graph = division->graph;
    copy_level(division, next);
    index_list *open = &division->tests.members;
    const struct run *box = box_at(division, next.level + 1);
    EACH (test, lists_at(&division->tests, next.level)) {
        const struct decision *decision = &graph->decisions.items[*test];
        bool stays = next.dimension != NONE && decision->dimension != next.dimension && !decision->chained;
        uint32_t at = stays ? *test : decision_descend(graph, *test, box);
        if (at == DECISION_IMPOSSIBLE)
            return false;
        if (graph->decisions.items[at].dimension == NONE)
            decision_add_values(graph, &graph->decisions.items[at], sums_at(division, next.level + 1));
        else
            open->items[open->count++] = at;
    }
    lists_end(&division->tests);
    return true;
}

/* Any open test gives the same pieces. The middle one halves faces that are listed in order. */
static bool divide(struct division *division, size_t level)
{
    struct indices open = lists_at(&division->tests, level);
    if (!open.count)
        return false;
    uint32_t test = open.items[open.count / 2], dimension = division->graph->decisions.items[test].dimension;
    struct run side = box_at(division, level)[dimension];
    uint32_t cut = decision_cut(division->graph, test, side);
    PUSH(division->pending, (struct pending_box){level, dimension, {cut + 1, side.last}});
    PUSH(division->pending, (struct pending_box){level, dimension, {side.first, cut}});
    return true;
}

enum { RANDOM_PATHS = 16 };

/* Of the two sides of a cut, the one with more cells is the more likely to be taken. */
static double follow_random_path(struct division *division, struct random *random)
{
    double count = 1;
    for (struct pending_box next = {0, NONE}; enter(division, next) && divide(division, next.level + 1);) {
        struct pending_box *sides = division->pending.items + (division->pending.count -= 2);
        double share =
            (sides[0].side.last - sides[0].side.first + 1.0) / (sides[0].side.last - sides[1].side.first + 1);
        share = 0.25 + share / 2;
        bool upper = random_unit(random) < share;
        count /= upper ? share : 1 - share;
        next = sides[!upper];
    }
    return count;
}

double pieces_estimate(const struct decision_graph *graph, const struct run *box)
{
    struct division division;
    struct random random = {1};
    double sum = 0;
    division_start(&division, graph, box);
    for (int path = 0; path < RANDOM_PATHS; path++)
        sum += follow_random_path(&division, &random);
    division_free(&division);
    return sum / RANDOM_PATHS;
}

static void add_piece(struct pieces *pieces, const struct division *division, size_t level)
{
    for (size_t d = 0; d < division->graph->dimensions; d++)
        PUSH(pieces->boxes, box_at(division, level)[d]);
    for (size_t k = 0; k < division->graph->sums; k++)
        PUSH(pieces->sums, sums_at(division, level)[k]);
    pieces->count++;
}

enum { BOXES_PER_LOOK = 1 << 12 };

bool pieces_list(struct pieces *pieces, const struct decision_graph *graph, const struct run *box,
                 size_t most, const struct context *context)
{
    struct division division;
    division_start(&division, graph, box);
    PUSH(division.pending, (struct pending_box){0, NONE});
    RESERVE(pieces->boxes, 1);
    RESERVE(pieces->sums, 1);
    bool going = true;
    for (size_t boxes = 1; going && division.pending.count; boxes++) {
        struct pending_box next = division.pending.items[--division.pending.count];
        if (enter(&division, next) && !divide(&division, next.level + 1))
            add_piece(pieces, &division, next.level + 1);
        going = pieces->count <= most && boxes / 8 <= most &&
                (boxes % BOXES_PER_LOOK || !context_expired(context));
    }
    division_free(&division);
    return going;
}

void pieces_free(struct pieces *pieces)
{
    free(pieces->boxes.items);
    free(pieces->sums.items);
    *pieces = (struct pieces){0};
}
