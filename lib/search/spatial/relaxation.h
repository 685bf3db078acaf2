/*
 * The LP that bounds a node: the program in the node's scaling, with a column for each monomial that divides
 * a term, and the cuts of cuts_rlt.h that it turns out to need.
 */
#ifndef MOP_SEARCH_SPATIAL_RELAXATION_H
#define MOP_SEARCH_SPATIAL_RELAXATION_H

#include "backend/lp.h"
#include "search/spatial/scaling.h"

struct relaxation {
    struct scaling scaling;
    struct scaled_form costs; /* minus the score */
    struct scaled_form *rows; /* by row of the program; current for those in `loaded` */
    index_list loaded;        /* they are the LP's first rows, and the cuts follow */
    cut_list cuts;
    uint64_t *held;     /* by monomial: a bit for each of its Bernstein cuts that the LP has */
    uint32_t *columns;  /* by slot; NONE if it has none */
    index_list slots;   /* by column */
    index_list maximal; /* the products with columns that divide no other */
    struct lp *lp;      /* NULL while there is no row */
    entry_list draft;
    VECTOR(uint8_t) basis_statuses;

    /* The last solution. */
    enum lp_status status;    /* if LP_UNBOUNDED, the values just meet the rows */
    double bound;             /* on the scores; it holds even after LP_UNKNOWN */
    double dual_bound;        /* the one that the reduced costs belong to, which may be weaker */
    double *values, *reduced; /* by column: t, and what the bound loses per unit of t */
    double *duals;            /* by row of the program: what the bound loses per unit of its scaled form */
    size_t work;
};

void relaxation_init(struct relaxation *relaxation, const struct leaf_bounds *leaf_bounds);
void relaxation_free(struct relaxation *relaxation);

/*
 * Solves the LP of a node whose leaf bounds are up to date, and leaves its basis there. Cuts are added until
 * none is worth it, or the bound is at most `cutoff`.
 */
void relaxation_solve(struct relaxation *relaxation, struct spatial_node *node, double cutoff);

/* The value of t in a slot; in one without a column it is the middle, or 0 where there is none. */
double relaxation_slot_value(const struct relaxation *relaxation, uint32_t slot);

/* The value of a valued variable that is no product. */
double relaxation_value(const struct relaxation *relaxation, uint32_t variable);

/* What the bound gains per unit of a variable's or a rest's own value, as the solution is priced. */
double relaxation_gain(const struct relaxation *relaxation, uint32_t slot);

#endif
