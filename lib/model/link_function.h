/* Links take a margin to a prediction. None decreases, so optimising the margin optimises the prediction. */
#ifndef MOP_MODEL_LINK_FUNCTION_H
#define MOP_MODEL_LINK_FUNCTION_H

#include <stdbool.h>

enum link_kind {
    LINK_IDENTITY,
    LINK_LOGISTIC, /* 1 / (1 + exp(-m)) */
    LINK_EXP,
    LINK_SOFTPLUS, /* log(1 + exp(m)) */
    LINK_SQUARE,   /* m |m| */
    LINK_STEP,     /* 1 if m > 0, else 0 */
    LINK_PROBIT    /* the inverse of the normal distribution function */
};

/* By kind, ending with NULL. */
extern const char *const LINK_NAMES[];

/* The function applies to `scale` times the margin. The scale is positive, and 1 for the identity. */
struct link {
    enum link_kind kind;
    double scale;
};

#define LINK_OF(kind) ((struct link){kind, 1})

bool link_parse(const char *name, enum link_kind *kind);
double link_apply(struct link link, double margin);

#endif
