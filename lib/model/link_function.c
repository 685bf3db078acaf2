#include "model/link_function.h"

#include <math.h>

#include "base/text.h"

const char *const LINK_NAMES[] = {"identity", "logistic", "exp",    "softplus",
                                  "square",   "step",     "probit", NULL};

bool link_parse(const char *name, enum link_kind *kind)
{
    for (*kind = LINK_IDENTITY; LINK_NAMES[*kind]; ++*kind)
        if (text_equal(name, LINK_NAMES[*kind]))
            return true;
    return false;
}

static double probit(double p)
{
    if (p <= 0 || p >= 1)
        return p <= 0 ? -INFINITY : INFINITY;
    double tail = fmin(p, 1 - p), low = 0, high = 40;
    for (int halving = 0; halving < 64; halving++) {
        double middle = (low + high) / 2;
        *(erfc(middle * M_SQRT1_2) / 2 > tail ? &low : &high) = middle;
    }
    return p < 0.5 ? -low : low;
}

double link_apply(struct link link, double margin)
{
    double m = link.scale * margin;
    switch (link.kind) {
    case LINK_LOGISTIC:
        return 1 / (1 + exp(-m));
    case LINK_EXP:
        return exp(m);
    case LINK_SOFTPLUS:
        return fmax(m, 0) + log1p(exp(-fabs(m)));
    case LINK_SQUARE:
        return m * fabs(m);
    case LINK_STEP:
        return isnan(m) ? m : m > 0;
    case LINK_PROBIT:
        return isnan(m) ? m : probit(m);
    default:
        return margin;
    }
}
