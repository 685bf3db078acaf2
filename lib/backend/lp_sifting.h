/*
 * Sifting (Bixby and others): an LP with a pool of many more columns is solved on a few of them, and others
 * come in as their reduced costs call for.
 *
 * The verdicts of lp.h hold for the whole. A point needs no more proof. The weights of a group add up to 1,
 * so those left out lower a bound, or the excess of a Farkas ray, by no more than their least reduced cost. A
 * conflict too slight for that stands once every weight left out has a clearly positive one.
 */
#ifndef MOP_BACKEND_LP_SIFTING_H
#define MOP_BACKEND_LP_SIFTING_H

#include "backend/lp.h"
#include "backend/lp_pool.h"

struct sifting;

/* Borrows an LP that has all its rows, and takes over the pool. The weights come after its own columns. */
NEVER_NULL struct sifting *sifting_new(struct lp *lp, struct lp_pool pool);

/* Takes NULL too. */
void sifting_free(struct sifting *sifting);

/* In place of lp_solve. Pointers to the LP's columns do not outlast it. */
enum lp_status sifting_solve(struct sifting *sifting, enum lp_need need, const struct context *context);

/* Writes the solution's value of every weight, by key. */
void sifting_write(const struct sifting *sifting, double *values);

#endif
