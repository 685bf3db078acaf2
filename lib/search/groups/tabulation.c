#include "search/groups/tabulation.h"

#include <math.h>
#include <stdlib.h>

#include "model/cells/cell_range.h"
#include "model/cells/grid.h"

struct filler {
    struct column_table *table;
    const struct group *group;
    struct piece_values *values;
    const struct interval *slopes;
    size_t most;

    index_list vertex_variables;
    struct polytope polytope;

    /* Of the current piece. */
    const struct run *box;
    const double *sums;
    struct interval *sides;
};

static struct run run_in(const struct group *group, const struct run *box, uint32_t variable,
                         const struct grid *grid)
{
    uint32_t dimension = group_place(&group->tested, variable);
    return dimension == NONE ? (struct run){0, grid->axes[variable].value_cells - 1} : box[dimension];
}

static struct interval values_in(const struct grouping *grouping, const struct group *group,
                                 const struct run *box, uint32_t v)
{
    return coordinate_side(grouping, (struct coordinate){v, true},
                           run_in(group, box, v, grouping->task->grid));
}

double tabulation_size(const struct grouping *grouping, const struct group *group,
                       const struct pieces *pieces)
{
    double total = 0;
    for (size_t p = 0; p < pieces->count; p++) {
        double count = 1;
        EACH (v, group->variables) {
            if (grouping->uses[*v] == USE_WHOLE)
                count *= interval_width(
                             values_in(grouping, group, pieces->boxes.items + p * group->tested.count, *v)) +
                         1;
            count *= grouping->uses[*v] == USE_ENDS || grouping->uses[*v] == USE_VERTEX ? 2 : 1;
        }
        total += count;
    }
    return total;
}

static void find_vertices(struct filler *filler)
{
    struct interval sides[MOST_VERTEX_DIMENSIONS];
    for (size_t d = 0; d < filler->vertex_variables.count; d++)
        sides[d] = values_in(filler->values->grouping, filler->group, filler->box,
                             filler->vertex_variables.items[d]);
    polytope_set_box(&filler->polytope, sides, filler->vertex_variables.count);
    piece_values_cut(filler->values, filler->group, &filler->vertex_variables, &filler->polytope);
}

static void add_vertices(struct filler *filler)
{
    piece_values_compute(filler->values, filler->group, true);
    find_vertices(filler);
    EACH (vertex, filler->polytope.vertices) {
        for (size_t d = 0; d < filler->vertex_variables.count; d++)
            filler->values->point[filler->vertex_variables.items[d]] = vertex->at[d];
        piece_values_compute(filler->values, filler->group, false);
        column_table_append(filler->table, &filler->table->entries, filler->group, filler->sides,
                            filler->sums, filler->values->point);
        filler->table->count++;
    }
}

/* Where the score never falls along a factor, its lower end is of no use; and the reverse. */
static struct interval useful_values(const struct filler *filler, uint32_t v, struct interval side)
{
    if (filler->values->grouping->uses[v] == USE_WHOLE)
        return side;
    return filler->slopes[v].lower >= 0   ? INTERVAL_OF(side.upper)
           : filler->slopes[v].upper <= 0 ? INTERVAL_OF(side.lower)
                                          : side;
}

/* Goes through the values of the held factors from coordinate `c` on. */
static void hold_factors(struct filler *filler, size_t c)
{
    const struct column_table *table = filler->table;
    while (c < table->coordinates.count &&
           (!table->coordinates.items[c].by_value || table->coordinates.items[c].feature != NONE))
        c++;
    if (c == table->coordinates.count) {
        add_vertices(filler);
        return;
    }
    uint32_t v = table->coordinates.items[c].variable;
    struct interval side = filler->sides[c], range = useful_values(filler, v, side);
    double *value = &filler->values->point[v];
    *value = range.lower;
    while (table->count <= filler->most) {
        filler->sides[c] = INTERVAL_OF(*value);
        hold_factors(filler, c + 1);
        if (*value >= range.upper)
            break;
        *value = filler->values->grouping->uses[v] == USE_WHOLE ? *value + 1 : range.upper;
    }
    filler->sides[c] = side;
}

static void add_piece(struct filler *filler)
{
    const struct grouping *grouping = filler->values->grouping;
    const struct grid *grid = grouping->task->grid;
    for (size_t k = 0; k < filler->group->outputs.count; k++) {
        uint32_t output = filler->group->outputs.items[k];
        filler->values->sums[output] = grouping->constants[output] + filler->sums[k];
    }
    for (size_t c = 0; c < filler->table->coordinates.count; c++) {
        struct coordinate coordinate = filler->table->coordinates.items[c];
        struct run run = run_in(filler->group, filler->box, coordinate.variable, grid);
        filler->sides[c] = coordinate_side(grouping, coordinate, run);
        filler->values->point[coordinate.variable] = grid_sample(grid, coordinate.variable, run.first);
        if (interval_is_empty(filler->sides[c]))
            return;
    }
    hold_factors(filler, 0);
}

static bool is_finite(const number_list *numbers)
{
    EACH (number, *numbers)
        if (!(fabs(*number) < LARGEST_ENTRY))
            return false;
    return true;
}

enum { PIECES_PER_LOOK = 1 << 10 };

bool tabulation_fill(struct column_table *table, const struct group *group, const struct pieces *pieces,
                     struct piece_values *values, const struct interval *slopes, size_t most)
{
    struct filler filler = {table,  group, values,
                            slopes, most,  .sides = NEW(struct interval, table->coordinates.count)};
    EACH (v, group->variables)
        if (values->grouping->uses[*v] == USE_VERTEX)
            PUSH(filler.vertex_variables, *v);
    RESERVE(table->entries, pieces->count * table->stride);
    bool going = filler.vertex_variables.count <= MOST_VERTEX_DIMENSIONS;
    for (size_t p = 0; going && p < pieces->count; p++) {
        filler.box = pieces->boxes.items + p * group->tested.count;
        filler.sums = pieces->sums.items + p * group->outputs.count;
        add_piece(&filler);
        going = table->count <= most &&
                ((p + 1) % PIECES_PER_LOOK || !context_expired(values->grouping->task->context));
    }
    free(filler.vertex_variables.items);
    free(filler.polytope.vertices.items);
    free(filler.sides);
    return going && is_finite(&table->entries);
}
