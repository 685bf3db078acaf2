/* What the parts of a relaxation share: the model that they add to, and the indicators of the pieces. */
#ifndef MOP_RELAX_BUILDER_H
#define MOP_RELAX_BUILDER_H

#include "model/cells/runs.h"
#include "relax/relax.h"

/* A variable's range in pieces. Step k is 1 if the variable is in one of the pieces up to k, and else 0. */
struct ladder {
    uint32_t pieces;
    const number_list *points; /* between them, unless they are categories; borrowed */
    struct interval ends;
    struct symbol *steps; /* for all pieces but the last; NULL until they are needed */
};

struct loom {
    struct model *model;
    const struct breaks *breaks;
    const struct relax_method *method;
    struct ladder *ladders; /* by variable, over its breakpoints */
    struct polynomial row;  /* being written */
    double columns;         /* that have been reserved */
};

/* A weight, and the pieces of one variable that it needs. */
struct loom_member {
    struct run run;
    struct symbol weight;
};

typedef VECTOR(struct loom_member) member_list;

/* The values of a run of pieces, with both ends. */
static inline struct interval ladder_span(const struct ladder *ladder, struct run run)
{
    return (struct interval){run.first ? ladder->points->items[run.first - 1] : ladder->ends.lower,
                             run.last < ladder->points->count ? ladder->points->items[run.last]
                                                              : ladder->ends.upper};
}

/* The ladder of a variable's breakpoints, with binaries for steps. */
const struct ladder *loom_ladder(struct loom *loom, uint32_t variable);

/* Fails, naming what they are for, if so many more columns would be too many. */
MUST_CHECK bool loom_reserve(struct loom *loom, double columns, const char *name, struct error *error);

/* Adds a hidden variable from 0 to 1, called like "stem.w12". */
struct symbol loom_add_weight(struct loom *loom, const char *stem, char letter, size_t number);

static inline void loom_term(struct loom *loom, double coefficient, struct symbol symbol)
{
    if (coefficient != 0)
        polynomial_add_linear(&loom->row, coefficient, symbol);
}

/* Adds `coefficient` times the indicator of a run of pieces to the row. */
void loom_run(struct loom *loom, double coefficient, const struct ladder *ladder, struct run run);

/* These end the row, as a constraint without a name. */
void loom_end(struct loom *loom, struct interval limits);

static inline void loom_end_equal(struct loom *loom, double value)
{
    loom_end(loom, (struct interval){value, value});
}

static inline void loom_end_at_most(struct loom *loom, double value)
{
    loom_end(loom, (struct interval){-INFINITY, value});
}

/*
 * For weights that sum to 1: adds, for each run of pieces, the row
 *     sum of the members whose runs lie within it  <=  its indicator.
 * A run that can be cut in two without cutting such a member is the sum of two other rows, and is skipped.
 */
void loom_tie(struct loom *loom, const struct ladder *ladder, member_list *members);

#endif
