/*
 * A group's table, from which the columns of the master LP are priced.
 *
 * An entry is a piece, or one vertex of a piece if the group has local rows or real factors. It has a side on
 * each of the group's coordinates, which branching goes by, and a value for each other feature. The features
 * are what the objective and the linking rows read: sums of trees, and variables. A variable that may take
 * any value of its side is boxed, and then the entry stands for a column at each corner. The convex hull of
 * all those columns is the hull of the whole group.
 */
#ifndef MOP_SEARCH_GROUPS_COLUMN_TABLE_H
#define MOP_SEARCH_GROUPS_COLUMN_TABLE_H

#include "search/groups/pieces.h"

/* The search multiplies such numbers, which must not overflow. */
#define LARGEST_ENTRY 1e100

/* A variable that tells pieces apart. Its sides are values where something reads them, and otherwise cells.
 */
struct coordinate {
    uint32_t variable;
    bool by_value;
    bool whole;       /* the sides end at whole numbers */
    uint32_t feature; /* of a boxed variable; else NONE */
};

struct feature {
    struct symbol symbol; /* a variable, or the output whose units in this group it is the sum of */
    uint32_t offset;      /* in an entry: of the value, or of the side */
    bool boxed;
    double cost;         /* in the score */
    struct entries rows; /* its coefficients in the master LP */
    struct interval range;
};

/*
 * An entry is `stride` numbers: for each coordinate minus the lower end and then the upper end, so that the
 * least of two is their intersection; and then the values. The vertices of a piece are consecutive.
 */
struct column_table {
    VECTOR(struct coordinate) coordinates;
    VECTOR(struct feature) features;
    size_t stride;
    number_list entries;
    size_t count;
    bool has_vertices;
    bool wide;                              /* it has no entries, as there would be too many */
    size_t first_coordinate, first_feature; /* among those of all groups */
};

/* `read` is by variable and then by output: whether the objective or a linking row reads it. */
void column_table_init(struct column_table *table, const struct grouping *grouping, const struct group *group,
                       const bool *read);
void column_table_free(struct column_table *table);

/* A coordinate's side for a run of cells, within the bounds; and the cells that a side meets. */
struct interval coordinate_side(const struct grouping *grouping, struct coordinate coordinate,
                                struct run run);
struct run coordinate_run(const struct grid *grid, struct coordinate coordinate, struct interval side);

/* Appends an entry, given its sides, the sums by output of the group, and the values by variable. */
void column_table_append(const struct column_table *table, number_list *entries, const struct group *group,
                         const struct interval *sides, const double *sums, const double *point);

static inline struct interval entry_side(const double *entry, size_t coordinate)
{
    return (struct interval){-entry[2 * coordinate], entry[2 * coordinate + 1]};
}

/* Whether an entry meets bounds on its coordinates. */
static inline bool entry_meets(const struct column_table *table, const double *entry,
                               const struct interval *bounds)
{
    bool meets = true;
    for (size_t c = 0; c < table->coordinates.count; c++)
        meets &= (-entry[2 * c] <= bounds[c].upper) & (entry[2 * c + 1] >= bounds[c].lower);
    return meets;
}

#endif
