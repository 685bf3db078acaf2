/* What the two halves of the MPS reader share: mps.c has the sections, and mps_lines.c what is in them. */
#ifndef MOP_FORMATS_PROBLEM_MPS_H
#define MOP_FORMATS_PROBLEM_MPS_H

#include "formats/problem/problem_builder.h"

enum { MPS_MOST_FIELDS = 8 };

/* Every row is one of the model's constraints, the objective too, until the file ends. */
struct mps_row {
    char type;    /* N, L, G or E */
    double side;  /* the right-hand side */
    double range; /* NaN for none */
};

struct mps {
    struct problem_builder *problem;
    const char *fields[MPS_MOST_FIELDS]; /* of the current line */
    size_t field_count;

    VECTOR(struct mps_row) rows;
    struct hash_string row_index;
    char *objective_name; /* NULL stands for the first row of type N */
    uint32_t objective;   /* its row, or NONE */

    bool marking;           /* the columns are integers */
    VECTOR(bool) bounded;   /* by column: it has a line in BOUNDS */
    char *set;              /* the name of the section's right-hand sides, ranges or bounds */
    uint32_t quadratic;     /* the row that the section's products belong to */
    double square, product; /* what the section's entries are multiplied by, on and off the diagonal */
};

MUST_CHECK bool mps_find_row(const struct mps *mps, const char *name, uint32_t *row);

/* Each reads a line of one section. */
MUST_CHECK bool mps_read_sense(struct mps *mps);
MUST_CHECK bool mps_read_objective_name(struct mps *mps);
MUST_CHECK bool mps_read_row(struct mps *mps);
MUST_CHECK bool mps_read_column(struct mps *mps);
MUST_CHECK bool mps_read_side(struct mps *mps);
MUST_CHECK bool mps_read_range(struct mps *mps);
MUST_CHECK bool mps_read_bound(struct mps *mps);
MUST_CHECK bool mps_read_product(struct mps *mps);

#endif
