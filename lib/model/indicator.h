/* Conditions as numbers: small trees whose value says whether a point meets them. */
#ifndef MOP_MODEL_INDICATOR_H
#define MOP_MODEL_INDICATOR_H

#include "model/model.h"

/* The variable lies in one of the spans, or in none if `negated`. A missing value does neither. */
struct membership {
    uint32_t variable;
    span_list spans; /* in any order */
    bool negated;
};

/* The span of just this number or category. */
struct span indicator_span(const struct variable *variable, double value);

/* Adds to an output a tree that is `value` where all the tests hold, and 0 elsewhere. */
void indicator_add(struct model *model, uint32_t output, const struct membership *tests, size_t count,
                   double value);

/* A new output that is 1 where all the tests hold, with a name like `stem`. */
struct symbol indicator_output(struct model *model, const char *stem, const struct membership *tests,
                               size_t count);

#endif
