/* The size-error front: the formulas that no smaller or equal one matches. */
#ifndef MOP_SYMREG_FRONT_H
#define MOP_SYMREG_FRONT_H

#include "base/memory.h"
#include "symreg/formula.h"

struct finding {
    struct formula formula;
    double loss;
    const char *status; /* a static string; NULL for the front's */
};

/* Starts zeroed. */
struct front {
    VECTOR(struct finding) findings; /* by rising size and falling loss */
    const char *status;              /* a static string that says how the search ended */
    uint32_t recommended;            /* the size of the formula to print first; 0 leaves it to model choice */
};

/* Keeps a copy, and returns it, if no formula as small is as good. It lasts until the next offer. */
struct finding *front_offer(struct front *front, const struct formula *formula, double loss);

/* The least loss of the formulas of at most this size; infinite if there are none. */
double front_loss(const struct front *front, uint32_t size);

void front_free(struct front *front);

#endif
