/*
 * Once every tree's leaf is chosen, what is left of a program is a small LP or MILP in the variables that
 * linear terms read, within the bounds of their cells.
 */
#ifndef MOP_SEARCH_FIXED_LEAVES_LEAF_LP_H
#define MOP_SEARCH_FIXED_LEAVES_LEAF_LP_H

#include "backend/lp.h"
#include "model/cells/cell_range.h"

/* What the trees of a row may add, and the size of the leaves that this is the rounded sum of. */
struct tree_share {
    struct interval range;
    double size;
};

struct settler {
    const struct program *program;
    const struct grid *grid;
    double sign, time_limit;

    index_list variables; /* by column */
    uint32_t *columns;    /* by variable; NONE for those that no linear term reads */
    struct lp *lp;        /* made when first needed; its last row is the objective */

    /* The caller sets these. */
    struct run *runs;         /* by column: the cells that the variable may be in */
    struct tree_share *trees; /* by row */

    /* It may lend these too, by variable. */
    const struct lp_column *box; /* bounds to take the place of the runs */
    const double *units;
};

/* Maximises `sign` times the objective's linear terms. coin_load must have succeeded if there are any. */
void settler_init(struct settler *settler, const struct program *program, const struct grid *grid,
                  double sign, double time_limit);
void settler_free(struct settler *settler);

/* Sets the trees to their values at a point. */
void settler_take_trees(struct settler *settler, const double *point);

/* Sets the bounds to the runs, `clearance` away from their open ends, and the limits to what the trees leave.
 */
void settler_load(struct settler *settler, double clearance);

/* Moves limits inwards by a share of their rows' terms at a point: those that are strict, and the others. */
void settler_inset_rows(struct settler *settler, double strict, double closed, const double *point);

/* The new bounds lie within the old, and an end that has moved is no longer strict. */
void settler_set_bounds(struct settler *settler, size_t column, struct interval bounds);

static inline struct interval settler_bounds(const struct settler *settler, size_t column)
{
    return lp_column(settler->lp, column)->bounds;
}

/* Makes the objective the program's; or `weight` times one column. */
void settler_aim_at_objective(struct settler *settler);
void settler_aim_at_column(struct settler *settler, size_t column, double weight);

/* Keeps the linear terms of the objective, times the sign, at least at `score`. */
void settler_hold_score(struct settler *settler, double score);

/* Solves the LP as it stands, and writes an optimum's values into `point`, which is by variable. */
enum lp_status settler_solve(struct settler *settler, enum lp_need need, double *point);

/* The linear terms of the objective, times the sign; and the sum of their sizes. */
double settler_score(const struct settler *settler, const double *point);
double settler_score_size(const struct settler *settler, const double *point);

static inline bool settler_is_whole(const struct settler *settler, size_t column)
{
    return settler->grid->model->variables.items[settler->variables.items[column]].kind == VARIABLE_INTEGER;
}

#endif
