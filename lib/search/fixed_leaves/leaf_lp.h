/*
 * lib/search/fixed_leaves solves what is left of a program once every tree's leaf is chosen: a small LP or
 * MILP in the variables that linear terms read, within the bounds of their cells. All engines end their
 * points here.
 *
 * This header has the LP. The weights of a large convex hull (hull_weights.h) get no columns, and are
 * priced in by sifting, unless the caller lends a box.
 */
#ifndef MOP_SEARCH_FIXED_LEAVES_LEAF_LP_H
#define MOP_SEARCH_FIXED_LEAVES_LEAF_LP_H

#include "backend/lp_sifting.h"
#include "model/cells/cell_range.h"

/* What the trees of a row may add, and the size of the leaves that this is the rounded sum of. */
struct tree_share {
    struct interval range;
    double size;
};

struct leaf_lp {
    const struct program *program;
    const struct grid *grid;
    double sign;
    struct context context;

    index_list variables;    /* by column */
    uint32_t *columns;       /* by variable; NONE for weights, and for those that no linear term reads */
    index_list rows;         /* by row of the LP: the program's; those of trees alone are left out */
    index_list hulls;        /* the rows that add up weights */
    struct sifting *sifting; /* NULL without those */
    struct lp *lp;           /* made when first needed; its last row is the objective */

    /* The caller sets these. */
    struct run *runs;         /* by column: the cells that the variable may be in */
    struct tree_share *trees; /* by row */

    /* It may lend these too, by variable. */
    const struct lp_column *box; /* bounds to take the place of the runs */
    const double *units;
};

/*
 * Maximises `sign` times the objective's linear terms. lp_load_backend must have succeeded if there are any.
 */
void leaf_lp_init(struct leaf_lp *leaf_lp, const struct program *program, const struct grid *grid,
                  double sign, const struct context *context);
void leaf_lp_free(struct leaf_lp *leaf_lp);

/* Sets the trees to their values at a point. */
void leaf_lp_take_trees(struct leaf_lp *leaf_lp, const double *point);

/*
 * Sets the bounds to the runs, `clearance` away from their open ends, and the limits to what the trees leave.
 */
void leaf_lp_load(struct leaf_lp *leaf_lp, double clearance);

/* Moves limits inwards by a share of their rows' terms at a point: those that are strict, and the others. */
void leaf_lp_inset_rows(struct leaf_lp *leaf_lp, double strict, double closed, const double *point);

/* The new bounds lie within the old, and an end that has moved is no longer strict. */
void leaf_lp_set_bounds(struct leaf_lp *leaf_lp, size_t column, struct interval bounds);

static inline struct interval leaf_lp_bounds(const struct leaf_lp *leaf_lp, size_t column)
{
    return lp_column(leaf_lp->lp, column)->bounds;
}

/* Makes the objective the program's; or `weight` times one column. */
void leaf_lp_set_objective(struct leaf_lp *leaf_lp);
void leaf_lp_maximize_column(struct leaf_lp *leaf_lp, size_t column, double weight);

/* Keeps the linear terms of the objective, times the sign, at least at `score`. */
void leaf_lp_hold_score(struct leaf_lp *leaf_lp, double score);

/* Solves the LP as it stands, and writes an optimum's values into `point`, which is by variable. The weights
 * are written only from LP_POINT on. */
enum lp_status leaf_lp_solve(struct leaf_lp *leaf_lp, enum lp_need need, double *point);

/* The linear terms of the objective, times the sign; and the sum of their sizes. */
double leaf_lp_score(const struct leaf_lp *leaf_lp, const double *point);
double leaf_lp_score_size(const struct leaf_lp *leaf_lp, const double *point);

static inline bool leaf_lp_is_whole(const struct leaf_lp *leaf_lp, size_t column)
{
    return leaf_lp->grid->model->variables.items[leaf_lp->variables.items[column]].kind == VARIABLE_INTEGER;
}

#endif
