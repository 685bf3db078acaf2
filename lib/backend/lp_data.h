/* A linear program as plain data, which the two simplex methods and the certificates share. */
#ifndef MOP_BACKEND_LP_DATA_H
#define MOP_BACKEND_LP_DATA_H

#include "base/number.h"
#include "base/sparse.h"
#include "base/tolerance.h"

enum lp_status { LP_OPTIMAL, LP_INFEASIBLE, LP_UNBOUNDED, LP_UNKNOWN };

/* A basis has a status for each column, and then for each row. */
enum basis_status { BASIS_BASIC = 1, BASIS_UPPER, BASIS_LOWER };

struct lp_column {
    struct interval bounds;
    struct strictness strict;
    double cost;
    bool whole;  /* a value that is not quite whole is never rounded to one that is */
    double unit; /* a power of two near its size: for scaling, and to tell which ends are near or remote */
};

struct lp_row {
    struct interval limits;
    struct strictness strict;
    double constants; /* the size of the terms that were moved into its limits, whose rounding it inherits */
    struct interval loosened; /* how far each limit was rounded outwards on the way here */
    size_t end;               /* in the entries */
    bool partial;             /* some of its columns are outside the program, so it implies no bounds */
};

/* It always minimises. Bounds and limits may be infinite. */
struct lp_data {
    VECTOR(struct lp_column) columns;
    VECTOR(struct lp_row) rows;
    entry_list entries;
};

/* What a simplex method reports. It has room for the program that it was last given to. */
struct lp_vertex {
    number_list values; /* by column */
    number_list duals;  /* by row */
    VECTOR(uint8_t) basis_statuses;
};

void lp_data_free(struct lp_data *data);

/* As lp_add_columns and lp_drop_columns. */
void lp_data_add_columns(struct lp_data *data, const struct lp_column *columns, size_t count,
                         const entry_list *rows);
void lp_data_drop_columns(struct lp_data *data, const bool *dropped);

/* The same for a vertex: after the program has gained the columns, which are at 0; or before it loses them.
 */
void lp_vertex_add_columns(struct lp_vertex *vertex, const struct lp_data *data, size_t count);
void lp_vertex_drop_columns(struct lp_vertex *vertex, const struct lp_data *data, const bool *dropped);

/* Makes room for the program. */
void lp_vertex_reserve(struct lp_vertex *vertex, const struct lp_data *data);
void lp_vertex_free(struct lp_vertex *vertex);

static inline struct entries lp_row_entries(const struct lp_data *data, size_t row)
{
    size_t start = row ? data->rows.items[row - 1].end : 0;
    return (struct entries){data->entries.items + start, data->rows.items[row].end - start};
}

#endif
