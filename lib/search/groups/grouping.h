/*
 * Divides a task into groups that share no variable, no tree, no product and no link. The rows that are left
 * between them are the linking rows of a Dantzig-Wolfe decomposition.
 */
#ifndef MOP_SEARCH_GROUPS_GROUPING_H
#define MOP_SEARCH_GROUPS_GROUPING_H

#include "base/lists.h"
#include "search/task.h"

/* How a variable takes part in its group. */
enum variable_use {
    USE_FREE,   /* it is in no group */
    USE_BOXED,  /* trees test it, and it may take any value of a piece's side */
    USE_ENDS,   /* a factor that only the objective reads, and is linear in, so an end of that side is best */
    USE_WHOLE,  /* any other integer factor: each of its values makes a piece */
    USE_VERTEX, /* a real factor, or a variable of a local row: it takes its values at a piece's vertices */
    USE_COMPUTED, /* an auxiliary variable that follows from the others */
};

/* What cannot be cut apart: a tree or a partition, for which `face` is NONE, or one loose face. */
struct unit {
    uint32_t block, face;
};

/* The lists are in increasing order. */
struct group {
    VECTOR(struct unit) units;
    index_list variables;
    index_list tested;  /* the variables with several cells that its units test or set */
    index_list outputs; /* those that its units add to */
    index_list rows;    /* its local rows, which read no other group */
};

/* The home of an output whose units lie in several groups. */
#define SEVERAL_GROUPS (NONE - 1)

struct grouping {
    const struct task *task;
    VECTOR(struct group) groups;

    /* By variable. */
    struct interval *bounds; /* what the rows imply, with the ends of dual_bounds.h */
    double *sample;          /* some value */
    uint8_t *uses;
    bool *settled;      /* it has one value in each piece: see leaf_problem_settle */
    uint32_t *group_of; /* NONE if it is free */

    /* By output. */
    double *constants; /* the sum of its units that test nothing, and so are in no group */
    double *sizes;     /* what the sizes of its leaves add up to, at most */
    uint32_t *homes;   /* the group of its other units; NONE if it has none */

    bool *local;    /* by row: it is a group's, or defines a computed variable */
    bool dominated; /* the bounds have such ends, and so may leave out a best point */
};

/* False if the task is not linear within the pieces. Free the grouping even then. */
bool grouping_build(struct grouping *grouping, const struct task *task);
void grouping_free(struct grouping *grouping);

/* The cells of a variable that its bounds leave. */
struct run grouping_run(const struct grouping *grouping, uint32_t variable);

/* The place of a member in an increasing list; NONE if it is not there. */
uint32_t group_place(const index_list *list, uint32_t member);

#endif
