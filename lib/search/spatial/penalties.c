#include "search/spatial/penalties.h"

void penalties_init(struct penalties *penalties, const struct leaf_bounds *leaf_bounds)
{
    size_t cells = leaf_bounds->problem->cell_count;
    *penalties = (struct penalties){leaf_bounds, NEW(double, cells), NEW(double, cells)};
}

void penalties_free(struct penalties *penalties)
{
    free(penalties->below);
    free(penalties->above);
    free(penalties->leaves.items);
}

/* Sorts the leaves that lose no more than the slack. The first loses nothing. */
static void rank_leaves(struct penalties *penalties, struct spatial_node *node, const struct open_tree *tree,
                        uint32_t first, const double *weights, double slack)
{
    const struct leaf_bounds *leaf_bounds = penalties->leaf_bounds;
    penalties->leaves.count = 0;
    for (uint32_t i = first; i < tree->end; i++) {
        struct interval gain = {0, 0};
        for (size_t k = 0; k < tree->block->targets.count; k++)
            if (tree->block->targets.items[k].kind == SYMBOL_OUTPUT)
                gain = interval_add(gain, weights[tree->block->targets.items[k].index],
                                    leaf_bounds_value(leaf_bounds, &leaf_bounds->live.items[i], k));
        PUSH(penalties->leaves, (struct heap_item){-gain.upper, leaf_bounds->live.items[i].leaf});
    }
    double least = INFINITY;
    size_t kept = 0;
    EACH (item, penalties->leaves)
        least = MIN(least, item->key);
    EACH (item, penalties->leaves) {
        item->key -= least;
        if (item->key > slack)
            node_drop_leaf(node, item->first);
        else
            penalties->leaves.items[kept++] = *item;
    }
    penalties->leaves.count = kept;
    SORT(penalties->leaves, heap_item_compare);
}

/* The best leaves cover a growing run of cells. Notes at each of its ends what more it costs to go beyond. */
static void add_steps(struct penalties *penalties, uint32_t variable, struct run whole)
{
    const struct spatial_problem *problem = penalties->leaf_bounds->problem;
    double *below = penalties->below + problem->traits[variable].first_cell, lost_below = 0;
    double *above = penalties->above + problem->traits[variable].first_cell, lost_above = 0;
    struct run covered = face_hull(&problem->leaves.faces, penalties->leaves.items[0].first, variable, whole);
    for (size_t i = 1; covered.first > whole.first || covered.last < whole.last; i++) {
        bool left = i < penalties->leaves.count;
        double loss = left ? penalties->leaves.items[i].key : INFINITY;
        struct run run =
            left ? face_hull(&problem->leaves.faces, penalties->leaves.items[i].first, variable, whole)
                 : whole;
        if (run.first < covered.first) {
            below[covered.first - 1] += loss - lost_below;
            covered.first = run.first, lost_below = loss;
        }
        if (run.last > covered.last) {
            above[covered.last + 1] += loss - lost_above;
            covered.last = run.last, lost_above = loss;
        }
    }
}

static double cell_penalty(const struct penalties *penalties, uint32_t variable, uint32_t cell)
{
    size_t at = penalties->leaf_bounds->problem->traits[variable].first_cell + (size_t)cell;
    return penalties->below[at] + penalties->above[at];
}

static bool is_hopeless(const struct penalties *penalties, uint32_t variable, uint32_t cell, double slack)
{
    double loss = cell_penalty(penalties, variable, cell);
    return loss > slack || isinf(loss);
}

static enum propagation add_up_and_trim(struct penalties *penalties, uint32_t variable, struct run *run,
                                        double slack)
{
    size_t start = penalties->leaf_bounds->problem->traits[variable].first_cell,
           length = run->last - run->first;
    for (size_t i = 1; i <= length; i++) {
        penalties->above[start + run->first + i] += penalties->above[start + run->first + i - 1];
        penalties->below[start + run->last - i] += penalties->below[start + run->last - i + 1];
    }
    while (run->first < run->last && is_hopeless(penalties, variable, run->first, slack))
        run->first++;
    while (run->first < run->last && is_hopeless(penalties, variable, run->last, slack))
        run->last--;
    return is_hopeless(penalties, variable, run->first, slack) ? PROPAGATION_CONFLICT
           : run->last - run->first < length                   ? PROPAGATION_NARROWED
                                                               : PROPAGATION_IDLE;
}

enum propagation penalties_measure(struct penalties *penalties, struct spatial_node *node,
                                   const double *weights, double slack)
{
    const struct leaf_bounds *leaf_bounds = penalties->leaf_bounds;
    const struct spatial_problem *problem = leaf_bounds->problem;
    for (uint32_t v = 0; v < problem->count; v++) {
        size_t start = problem->traits[v].first_cell + (size_t)node->runs[v].first;
        size_t bytes = (node->runs[v].last - node->runs[v].first + 1) * sizeof(double);
        memset(penalties->below + start, 0, bytes);
        memset(penalties->above + start, 0, bytes);
    }
    uint32_t first = 0;
    EACH (tree, leaf_bounds->open) {
        rank_leaves(penalties, node, tree, first, weights, slack);
        EACH_SIDE (side, &problem->leaves.faces,
                   &problem->leaves.faces.list.items[penalties->leaves.items[0].first])
            add_steps(penalties, side->variable, node->runs[side->variable]);
        first = tree->end;
    }
    enum propagation result = PROPAGATION_IDLE;
    for (uint32_t v = 0; v < problem->count; v++) {
        enum propagation step =
            leaf_bounds->tested[v] ? add_up_and_trim(penalties, v, &node->runs[v], slack) : PROPAGATION_IDLE;
        result = MAX(result, step);
    }
    return result;
}

uint32_t penalties_best_cell(const struct penalties *penalties, const struct spatial_node *node,
                             uint32_t variable)
{
    uint32_t best = node->runs[variable].first;
    for (uint32_t cell = best + 1; cell <= node->runs[variable].last; cell++)
        best =
            cell_penalty(penalties, variable, cell) < cell_penalty(penalties, variable, best) ? cell : best;
    return best;
}

/* Where no cut loses anything, as among equal leaves or sets of categories: the end of a live leaf's run. */
static void find_any_cut(const struct leaf_bounds *leaf_bounds, const struct spatial_node *node,
                         uint32_t *variable, uint32_t *cell)
{
    const struct faces *faces = &leaf_bounds->problem->leaves.faces;
    EACH (live, leaf_bounds->live) {
        EACH_SIDE (side, faces, &faces->list.items[live->leaf]) {
            struct run whole = node->runs[side->variable];
            for (const struct run *run = faces->runs.items + side->first_run;
                 run < faces->runs.items + side->first_run + side->run_count; run++) {
                *variable = side->variable;
                *cell = run->first > whole.first ? run->first - 1 : run->last;
                if (*cell >= whole.first && *cell < whole.last)
                    return;
            }
        }
    }
    assert(false);
}

void penalties_best_cut(const struct penalties *penalties, const struct spatial_node *node,
                        uint32_t *variable, uint32_t *cell)
{
    const struct spatial_problem *problem = penalties->leaf_bounds->problem;
    double best = 0;
    for (uint32_t v = 0; v < problem->count; v++) {
        size_t start = problem->traits[v].first_cell;
        for (uint32_t c = node->runs[v].first; penalties->leaf_bounds->tested[v] && c < node->runs[v].last;
             c++) {
            double below = penalties->below[start + c], above = penalties->above[start + c + 1];
            double merit = MIN(below, above) + 0.01 * MAX(below, above);
            if (merit > best)
                best = merit, *variable = v, *cell = c;
        }
    }
    if (best == 0)
        find_any_cut(penalties->leaf_bounds, node, variable, cell);
}
