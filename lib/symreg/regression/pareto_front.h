/* The Pareto front of size and loss: the formulas that no smaller or equal one matches. */
#ifndef MOP_SYMREG_REGRESSION_PARETO_FRONT_H
#define MOP_SYMREG_REGRESSION_PARETO_FRONT_H

#include "base/error.h"
#include "base/hash_string.h"
#include "base/memory.h"
#include "symreg/formula/formula.h"

struct fitted_formula {
    struct formula formula;
    double loss;
};

/* How far the exact method got, in sizes. */
struct coverage {
    uint32_t exhausted; /* every tree up to this was tried */
    uint32_t
        unproved; /* the least at which some tree's constants were not proved best; NONE if there is none */
    uint32_t perfect; /* of a tree with a negligible error; or NONE */
    double cutoff;    /* greater errors were not looked for */
};

/* Starts zeroed. */
struct pareto_front {
    VECTOR(struct fitted_formula) members; /* by rising size and falling loss */
    struct fitted_formula chosen; /* to print first; with no nodes, it is left to model_selection_recommend */
    char status[48];              /* how the search ended */
    struct coverage coverage;
};

/* Keeps a copy, and returns it, if no formula as small is as good. It lasts until the next offer. */
struct fitted_formula *pareto_front_offer(struct pareto_front *front, const struct formula *formula,
                                          double loss);

/* The least loss of the formulas of at most this size; infinite if there are none. */
double pareto_front_loss(const struct pareto_front *front, uint32_t size);

void pareto_front_set_status(struct pareto_front *front, const char *format, ...) PRINTF_LIKE(2, 3);
void pareto_front_free(struct pareto_front *front);

#endif
