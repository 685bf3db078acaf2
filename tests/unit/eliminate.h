/* Fourier-Motzkin elimination, which knows strict inequalities: an answer that owes nothing to LP solvers. */
#ifndef MOP_TESTS_ELIMINATE_H
#define MOP_TESTS_ELIMINATE_H

#include "base/text.h"

enum { MOST_UNKNOWNS = 8 };

/* The sum of the terms is at most the limit. */
struct inequality {
    double terms[MOST_UNKNOWNS], limit;
    bool strict;
};

typedef VECTOR(struct inequality) inequality_list;

/* The supremum of the last unknown; minus infinity if there is no solution. Frees the list. */
double eliminate(inequality_list system);

#endif
