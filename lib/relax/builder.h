/* What the parts of a relaxation share: the model that they add to, and the indicators of the pieces. */
#ifndef MOP_RELAX_BUILDER_H
#define MOP_RELAX_BUILDER_H

#include "model/cells/runs.h"
#include "relax/relax.h"

/*
 * A variable's range in pieces. Incremental variable k (Section 3.4.3) is 1 if the variable is in one of the
 * pieces up to k, and else 0. So the indicator of a run of pieces is the difference of two of them.
 */
struct discretization {
    uint32_t pieces;
    const number_list *points; /* between them, unless they are categories; borrowed */
    struct interval ends;
    struct symbol *incremental; /* for all pieces but the last; NULL until they are needed */
};

struct relax_builder {
    struct model *model;
    const struct breakpoints *breakpoints;
    const struct relax_method *method;
    const struct context *context;
    struct discretization *discretizations; /* by variable, over its breakpoints */
    struct polynomial row;                  /* being written */
    double columns;                         /* that have been reserved */
};

/* A weight, and the pieces of one variable that it needs. */
struct run_weight {
    struct run run;
    struct symbol weight;
};

typedef VECTOR(struct run_weight) run_weight_list;

/* The values of a run of pieces, with both ends. */
static inline struct interval discretization_span(const struct discretization *discretization, struct run run)
{
    return (struct interval){
        run.first ? discretization->points->items[run.first - 1] : discretization->ends.lower,
        run.last < discretization->points->count ? discretization->points->items[run.last]
                                                 : discretization->ends.upper};
}

/* A variable's discretization at its breakpoints. The first call adds its binary incremental variables. */
const struct discretization *builder_discretize(struct relax_builder *builder, uint32_t variable);

/* Fails, naming what they are for, if so many more columns would be too many. */
MUST_CHECK bool builder_reserve(struct relax_builder *builder, double columns, const char *name,
                                struct error *error);

/* Adds a hidden variable from 0 to 1, called like "stem.w12". */
struct symbol builder_add_weight(struct relax_builder *builder, const char *stem, char letter, size_t number);

static inline void builder_add_term(struct relax_builder *builder, double coefficient, struct symbol symbol)
{
    if (coefficient != 0)
        polynomial_add_linear(&builder->row, coefficient, symbol);
}

/* Adds `coefficient` times the indicator of a run of pieces to the row. */
void builder_add_run(struct relax_builder *builder, double coefficient,
                     const struct discretization *discretization, struct run run);

/* These end the row, as a constraint without a name. */
void builder_end_row(struct relax_builder *builder, struct interval limits);

static inline void builder_end_equal(struct relax_builder *builder, double value)
{
    builder_end_row(builder, (struct interval){value, value});
}

static inline void builder_end_at_most(struct relax_builder *builder, double value)
{
    builder_end_row(builder, (struct interval){-INFINITY, value});
}

/*
 * For weights that sum to 1: adds, for each run of pieces, the row
 *     sum of the members whose runs lie within it  <=  its indicator.
 * A run that can be cut in two without cutting such a member is the sum of two other rows, and is skipped.
 * These are the hull rows (2.11a) of Theorem 3, less those that Proposition 2 shows to be redundant.
 */
void builder_add_hull_rows(struct relax_builder *builder, const struct discretization *discretization,
                           run_weight_list *members);

#endif
