/*
 * A rule as a table. A rule is a row that reads only a few small blocks, in which no number is rounded: "if x
 * > 3 then y <= 2" is one. Its own thresholds cut each of its variables into pieces, and the table says which
 * combinations of those meet the row.
 */
#ifndef MOP_PRESOLVE_RULE_TABLE_H
#define MOP_PRESOLVE_RULE_TABLE_H

#include "presolve/reduction.h"

/* A category is cut as if it were the number of its label. */
struct rule_axis {
    uint32_t variable;
    number_list cuts; /* piece j is cuts[j - 1] < x <= cuts[j] */
    uint32_t pieces;  /* one more than the cuts, and then a last one if it may be missing */
};

struct rule {
    uint32_t row;
    VECTOR(struct rule_axis) axes;
    size_t size;
    bool *holds; /* by combination; the first axis varies fastest */
};

typedef VECTOR(struct rule) rule_list;

rule_list rule_tables_find(struct presolver *presolver);
void rule_tables_free(rule_list *rules);

/* The values of a piece that is not the missing one, within `bounds`. The ends cross if it has none. */
struct interval rule_table_piece(const struct rule_axis *axis, uint32_t piece, bool whole,
                                 struct interval bounds);

#endif
