#include "eliminate.h"

#include <math.h>

static inequality_list project(inequality_list system, int j)
{
    inequality_list rest = {0};
    EACH (upper, system) {
        if (upper->terms[j] == 0)
            PUSH(rest, *upper);
        EACH (lower, system) {
            double a = upper->terms[j], b = -lower->terms[j];
            if (a <= 0 || b <= 0)
                continue;
            struct inequality sum = {.limit = b * upper->limit + a * lower->limit,
                                     .strict = upper->strict || lower->strict};
            for (int k = 0; k < MOST_UNKNOWNS; k++)
                sum.terms[k] = b * upper->terms[k] + a * lower->terms[k];
            PUSH(rest, sum);
        }
    }
    free(system.items);
    return rest;
}

double eliminate(inequality_list system)
{
    for (int j = 0; j + 1 < MOST_UNKNOWNS; j++)
        system = project(system, j);
    double supremum = INFINITY;
    EACH (row, system) {
        double term = row->terms[MOST_UNKNOWNS - 1];
        if (term > 0)
            supremum = fmin(supremum, row->limit / term);
        else if (row->strict ? row->limit < 1e-9 : row->limit < -1e-9)
            supremum = -INFINITY;
    }
    free(system.items);
    return supremum;
}
