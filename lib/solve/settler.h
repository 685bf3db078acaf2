/*
 * Once every tree's leaf is chosen, what is left of a program is a small LP or MILP in the variables that
 * linear terms read, within the bounds of their cells.
 */
#ifndef MOP_SOLVE_SETTLER_H
#define MOP_SOLVE_SETTLER_H

#include "milp/lp.h"
#include "solve/hair.h"

struct settler {
    const struct program *program;
    const struct grid *grid;
    double sign, time_limit;

    index_list variables; /* by column */
    uint32_t *columns;    /* by variable; NONE for those that no linear term reads */
    double *scales, *row_scales, cost_scale;
    struct lp *lp; /* made when first needed; its last row is the objective */

    /* The caller sets these. */
    struct run *runs;        /* by column: the cells that the variable may be in */
    struct interval *trees;  /* by row: what its trees may add */
    struct interval *bounds; /* by column: as the LP has them */
};

/* Maximises `sign` times the objective's linear terms. coin_load must have succeeded if there are any. */
void settler_init(struct settler *settler, const struct program *program, const struct grid *grid,
                  double sign, double time_limit);
void settler_free(struct settler *settler);

/* The values of a run of cells, `margin` away from its open ends. */
struct interval settler_interval(const struct settler *settler, uint32_t variable, struct run run,
                                 double margin);

/* Sets the bounds to the runs, and the limits to what the trees leave. */
void settler_load(struct settler *settler, double margin);

/* Moves the limits of the inequalities inwards, by `inset` times the size of their terms. */
void settler_inset_rows(struct settler *settler, double inset);
void settler_set_bounds(struct settler *settler, size_t column, struct interval bounds);

/* Makes the objective the program's; or `weight` times one column. */
void settler_aim_at_objective(struct settler *settler);
void settler_aim_at_column(struct settler *settler, size_t column, double weight);

/* Keeps the linear terms of the objective, times the sign, at least at `score`. */
void settler_hold_score(struct settler *settler, double score);

/* Solves the LP as it stands, and writes its values into `point`, which is by variable. */
enum lp_status settler_solve(struct settler *settler, double *point);

/* The linear terms of the objective, times the sign. */
double settler_score(const struct settler *settler, const double *point);

/* The most that a row is broken by, relative to the size of its terms. */
double settler_excess(const struct settler *settler, const double *point);

static inline bool settler_is_whole(const struct settler *settler, size_t column)
{
    return settler->grid->model->variables.items[settler->variables.items[column]].kind == VARIABLE_INTEGER;
}

/* Sets the runs to the cells of a point, and the trees to their values there. */
void settler_move_to(struct settler *settler, const double *point);

#endif
