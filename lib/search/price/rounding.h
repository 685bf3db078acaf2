/*
 * Rounding of the master LP's solution, and 1-opt.
 *
 * Each group that mixes pieces takes the one that holds its means, so the rows that read only variables hold
 * as they did in the LP. Then one group at a time moves to another entry: first to mend the rows that are
 * broken, and then to gain most while they hold. Among many groups that fills a budget almost to the brim.
 */
#ifndef MOP_SEARCH_PRICE_ROUNDING_H
#define MOP_SEARCH_PRICE_ROUNDING_H

#include "search/price/mixture.h"

/* The working memory of one thread. */
struct rounding {
    const struct master_lp *lp;
    uint32_t *chosen;   /* by group */
    double *levels;     /* by term */
    double *activities; /* by row */
    double score;
    size_t work;

    /* Scratch. */
    struct priced_term *terms;
    double *corner, *changes;
};

void rounding_init(struct rounding *rounding, const struct master_lp *lp);
void rounding_free(struct rounding *rounding);

/* Sets the chosen entries and the levels. Returns whether they seem to meet the rows and to beat the cutoff.
 */
bool rounding_run(struct rounding *rounding, const struct mixture *mixture, double cutoff);

#endif
