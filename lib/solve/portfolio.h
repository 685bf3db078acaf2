/*
 * Runs several engines on one task, so that a poor choice costs a factor of two and not the answer.
 *
 * The box search and branch and price take turns, with ever more work, and tell each other of their points.
 * The favourite always has half of the work or more. The other has less the further its bound lags behind.
 *
 * A rival, which cannot be paused, joins in later. With several threads it runs beside them. With one, that
 * could make the point depend on the clock, so it waits until their gap stops shrinking, and then has the
 * search to itself.
 */
#ifndef MOP_SOLVE_PORTFOLIO_H
#define MOP_SOLVE_PORTFOLIO_H

#include "search/task.h"

enum contender { CONTENDER_BOX, CONTENDER_PRICE, CONTENDER_COUNT };

/* A start that never comes, unless the other engine is out. */
#define LAST_RESORT (SIZE_MAX - 1)

/* Work is counted as the box search does. */
struct portfolio_plan {
    enum contender favourite;
    size_t starts[CONTENDER_COUNT]; /* the work that the other has first; SIZE_MAX to leave it out */

    struct tuning tuning; /* for the engines */

    /* Gives the rival, or NULL. `priced` says that branch and price is the favourite, and is running. It may
     * be NULL itself. */
    search_engine *(*choose_rival)(const struct task *task, bool priced);
    size_t rival_start;   /* the work before it is asked */
    size_t rival_threads; /* that it keeps busy */
};

/* Fails only if no engine of the plan takes the task. The plan has the box search or a rival, which say why.
 */
MUST_CHECK bool portfolio_run(const struct task *task, const struct portfolio_plan *plan,
                              struct outcome *outcome, struct error *error);

#endif
