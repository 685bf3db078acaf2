/*
 * Farkas rays that are kept, as an LP whose bounds and limits change is often infeasible for an earlier
 * reason. A ray y gives the cut (y A) x >= y b. For a convex hull that is a hyperplane between the hull and a
 * box, and it rules out the boxes behind it without a pivot.
 */
#ifndef MOP_BACKEND_LP_RAYS_H
#define MOP_BACKEND_LP_RAYS_H

#include "backend/lp.h"

struct kept_ray {
    entry_list multipliers; /* by row */
    entry_list cut;         /* y A, by column */
};

/* The most recently useful comes first. It starts zeroed. */
typedef VECTOR(struct kept_ray) ray_list;

/* Keeps a ray, in place of the last if there are `most`. Only the first `columns` may count against it. */
void rays_keep(ray_list *rays, const struct lp *lp, size_t columns, const double *ray, size_t most);

/* Whether one of them proves the LP infeasible, which is then its status. */
bool rays_refute(ray_list *rays, struct lp *lp);
void rays_free(ray_list *rays);

#endif
