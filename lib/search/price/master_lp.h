/*
 * The LP of the master problem at a node, and its basis.
 *
 * Each group's weights add up to 1. That row is a generalised upper bound (GUB; Dantzig and Van Slyke): one
 * basic column of the group, its key, takes up what the others leave, and they are measured from it. So the
 * matrix to invert has only the linking rows, however many groups there are. It is kept dense.
 *
 * The features of all groups, and then the master's own columns, are numbered together as terms. Nothing here
 * is proved: dual_bound.h makes a bound of the duals.
 */
#ifndef MOP_SEARCH_PRICE_MASTER_LP_H
#define MOP_SEARCH_PRICE_MASTER_LP_H

#include "base/heap.h"
#include "search/price/domain.h"

/* A corner of an entry; or, with the group NONE, one of the master's own columns. */
struct basic_column {
    uint32_t group, number;
    bool dead; /* branching has cut it off, so its weight must fall to 0 */
};

struct master_term {
    double cost;
    struct entries rows;
};

/* The working memory of one thread. */
struct master_lp {
    const struct domain *domain;
    const struct master *master;
    size_t rows, width; /* the second is the most features of a group */
    VECTOR(struct master_term) terms;

    /* By place in the basis. */
    struct basic_column *basis;
    double *corners; /* `width` features for each */
    double *inverse; /* a row for each */
    double *values;  /* after master_lp_set_values */

    /* By group. */
    struct basic_column *keys;
    uint32_t *others; /* how many of its other columns are basic */

    /* By term. */
    double *levels;  /* the key's feature; or the value of a column, which is 0 if that is basic */
    double *weights; /* the cost less the duals' */
    bool *is_basic;  /* of the master's own columns */

    /* By row. */
    double *duals;
    double *residual; /* what the levels leave for the basis to make up */

    size_t updates; /* since the basis was inverted */
    size_t work;

    /* Scratch. */
    double *by_row, *by_place, *matrix, *corner;
    struct priced_term *priced;
};

void master_lp_init(struct master_lp *lp, const struct domain *domain);
void master_lp_free(struct master_lp *lp);

/* The two share a domain. */
void master_lp_copy(struct master_lp *to, const struct master_lp *from);

/* Starts from the slacks, and each group's best entry. Every group must have a live entry. */
void master_lp_start(struct master_lp *lp);

/* A basis in few bytes: the keys of the groups that have no other column are left out, as pricing finds them.
 */
size_t master_lp_basis_bytes(const struct master *master);
void master_lp_save(const struct master_lp *lp, void *bytes);

/* The basis must have been dual feasible in a domain that holds the present one. */
void master_lp_load(struct master_lp *lp, const void *bytes);

/* Call it when the domain has shrunk at one place in its bounds, with the group of that place or NONE. */
void master_lp_restrict(struct master_lp *lp, size_t place, uint32_t group);

/* Inverts the basis afresh, or starts again if it is singular. */
void master_lp_refactor(struct master_lp *lp);

/* Corrects the duals and the weights so that the basic columns, but for that at `except`, gain nothing. */
void master_lp_refine_duals(struct master_lp *lp, uint32_t except);

void master_lp_set_values(struct master_lp *lp);

/* The Lagrangian at the keys, which is the objective if the basis is feasible. */
double master_lp_objective(const struct master_lp *lp);

/* Sets the levels of `count` terms from `first` on, and the residual with them. */
void master_lp_set_levels(struct master_lp *lp, size_t first, size_t count, const double *levels);

/* Makes a group's best live entry its key. It must have no other basic column. */
void master_lp_price_key(struct master_lp *lp, uint32_t group);

/* The column at a place and its group's key change places. */
void master_lp_swap_key(struct master_lp *lp, size_t place);

/* Puts a column at a place. False, with no change, if the pivot is 0. */
bool master_lp_pivot(struct master_lp *lp, size_t place, struct basic_column column, const double *corner);

static inline double *master_lp_corner(const struct master_lp *lp, size_t place)
{
    return lp->corners + place * lp->width;
}

static inline struct interval master_lp_column_bounds(const struct master_lp *lp, size_t column)
{
    return lp->domain->bounds[lp->master->coordinates + column];
}

static inline double master_term_dot(const struct master_term *term, const double *by_row)
{
    double sum = 0;
    EACH (entry, term->rows)
        sum += entry->value * by_row[entry->index];
    return sum;
}

#endif
