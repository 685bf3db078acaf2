/* The size-error front: the formulas that no smaller or equal one matches. */
#ifndef MOP_SYMREG_REGRESSION_PARETO_FRONT_H
#define MOP_SYMREG_REGRESSION_PARETO_FRONT_H

#include "base/error.h"
#include "base/hash_string.h"
#include "base/memory.h"
#include "symreg/formula/formula.h"

struct finding {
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
struct front {
    VECTOR(struct finding) findings; /* by rising size and falling loss */
    struct finding chosen;           /* to print first; with no nodes, it is left to choice_recommend */
    char status[48];                 /* how the search ended */
    struct coverage coverage;
};

/* Keeps a copy, and returns it, if no formula as small is as good. It lasts until the next offer. */
struct finding *front_offer(struct front *front, const struct formula *formula, double loss);

/* The least loss of the formulas of at most this size; infinite if there are none. */
double front_loss(const struct front *front, uint32_t size);

void front_set_status(struct front *front, const char *format, ...) PRINTF_LIKE(2, 3);
void front_free(struct front *front);

#endif
