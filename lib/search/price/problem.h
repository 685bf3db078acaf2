/* A task as branch and price sees it. */
#ifndef MOP_SEARCH_PRICE_PROBLEM_H
#define MOP_SEARCH_PRICE_PROBLEM_H

#include "search/debug_solution.h"
#include "search/price/wide_forest.h"

/* Threads share this, and do not change it. It must stay where it is. */
struct price_problem {
    struct master master;
    VECTOR(struct wide_forest) forests;
    uint32_t *twins; /* by wide group: the first with the same trees */
    struct debug_view debug;
};

/* Returns why the task does not suit, as the end of a sentence, or NULL. Free the problem even then. */
const char *price_problem_build(struct price_problem *problem, const struct task *task);
void price_problem_free(struct price_problem *problem);

#endif
