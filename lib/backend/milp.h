/* A mixed-integer linear program, stored by rows. A zeroed one is empty. */
#ifndef MOP_BACKEND_MILP_H
#define MOP_BACKEND_MILP_H

#include "base/sparse.h"
#include "base/text.h"

/* A column is called by its letter and its numbers that are not 0: "x3", "y12_4". */
struct column_name {
    char letter;
    uint32_t major, minor;
};

struct column {
    struct column_name name;
    double lower, upper, cost;
    bool integer;
};

/* Each value is the row's letter in MPS. */
enum relation { AT_MOST = 'L', AT_LEAST = 'G', EQUAL_TO = 'E' };

struct milp_row {
    size_t end; /* of its entries, which start where the row before ends */
    enum relation relation;
    double limit;
};

struct milp {
    VECTOR(struct column) columns;
    VECTOR(struct milp_row) rows;
    entry_list entries;
    bool maximize;
    text_list notes; /* lines of comment for the head of a file */

    entry_list draft; /* the row being written */
    double draft_constant;
};

/* Some gigabytes, in memory and in a file. A formulation may leave off once it is past this. */
enum { MOST_COEFFICIENTS = 1 << 27 };

static inline bool milp_is_too_large(const struct milp *milp)
{
    return milp->entries.count > MOST_COEFFICIENTS;
}

uint32_t milp_add_column(struct milp *milp, struct column_name name, double lower, double upper);

/* A row is written term by term. A column may come more than once. */
void milp_term(struct milp *milp, double coefficient, uint32_t column);
void milp_constant(struct milp *milp, double constant);

/* Ends the row. One without columns is dropped if it holds. */
void milp_end_row(struct milp *milp, enum relation relation, double limit);

/* Ends it by adding it to the objective. Its constant goes on column 0, which must be fixed at 1. */
void milp_end_cost(struct milp *milp);

void milp_drop_row(struct milp *milp);

static inline size_t milp_row_start(const struct milp *milp, size_t row)
{
    return row ? milp->rows.items[row - 1].end : 0;
}

/* The matrix by columns: those of column j are entries starts[j] to starts[j + 1] - 1, indexed by row. */
struct transpose {
    size_t *starts;
    struct entry *entries;
};

struct transpose milp_transpose(const struct milp *milp);
void transpose_free(struct transpose *transpose);

enum { NAME_SIZE = 24 };

/* Returns the length. */
size_t column_name_format(struct column_name name, char text[NAME_SIZE]);

void milp_free(struct milp *milp);

#endif
