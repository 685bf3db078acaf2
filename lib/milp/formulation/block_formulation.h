/*
 * What the formulations share. Each ties the indicators y of one block's faces, which sum to 1, to the
 * indicators x of the cells, or to the coordinates. All are exact at integer points, and differ in size and
 * in the relaxation.
 */
#ifndef MOP_MILP_FORMULATION_BLOCK_FORMULATION_H
#define MOP_MILP_FORMULATION_BLOCK_FORMULATION_H

#include "milp/formulation/variable_columns.h"
#include "model/cells/classes.h"
#include "model/cells/faces.h"

/* A facial decomposition on its way into the program. The column of face f is first_face + f. */
struct piece {
    struct milp *milp;
    const struct layout *layout;
    const struct block *block;
    const struct faces *faces;
    uint32_t first_face;
    uint32_t number;             /* of the block, from 1 */
    uint32_t own_count;          /* of the columns that piece_add_column has made */
    struct separator *separator; /* or NULL */
};

/* A further column of the piece, called zB_N. */
uint32_t piece_add_column(struct piece *piece, double lower, double upper);

/* Makes the faces' columns binary. */
void piece_make_binary(struct piece *piece);

/* The faces that have the same set of cells on one variable. */
struct face_group {
    struct cells cells;
    const uint32_t *columns; /* of the faces */
    size_t count;
};

/* The groups of one variable, in the order of cells_compare. Faces that take every cell are in none. */
struct face_groups {
    uint32_t variable;
    struct face_group *items;
    size_t count;
};

/* Visits the variables that the faces test and that have binaries. */
void piece_for_each_variable(struct piece *piece, void (*tie)(struct piece *, const struct face_groups *));

/* The caller frees the classes. */
void face_groups_classes(const struct face_groups *groups, const struct layout *layout,
                         struct classes *classes);

/* Adds `coefficient` times the sum of a group's faces to the current row. */
void face_group_add(const struct face_group *group, struct milp *milp, double coefficient);

/* The convex hull, by a transportation problem for each variable. */
void flow_tie_variable(struct piece *piece, const struct face_groups *groups);
void flow_add_rows(struct piece *piece);

/* The convex hull, by a row for each run of cells; by flows where a set is not a run. */
void hull_add_rows(struct piece *piece);

/* Two rows for each split of a tree. Smaller than the hull, and weaker. */
void split_add_rows(struct piece *piece);

/* The like for any decomposition: a row for each group. */
void split_add_group_rows(struct piece *piece);

/* The convex hull of the faces as boxes: by their sides; by their corners; and so with fewer binaries. */
void mc_add_rows(struct piece *piece);
void dcc_add_rows(struct piece *piece);
void dlog_add_rows(struct piece *piece);

#endif
