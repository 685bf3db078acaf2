#include "search/nonlinear/link_bounds.h"

#include "base/tolerance.h"
#include "model/linear/propagate_products.h"

/* For the probit, the least slope anywhere. */
static double slope_at(struct link link, double margin)
{
    double m = link.scale * margin, tail = exp(-fabs(m));
    switch (link.kind) {
    case LINK_LOGISTIC:
        return link.scale * tail / ((1 + tail) * (1 + tail));
    case LINK_EXP:
        return link.scale * exp(m);
    case LINK_SOFTPLUS:
        return link.scale * (m > 0 ? 1 : tail) / (1 + tail);
    case LINK_SQUARE:
        return link.scale * 2 * fabs(m);
    case LINK_PROBIT:
        return link.scale * M_SQRT2 * 2 / M_2_SQRTPI;
    default:
        return link.kind == LINK_IDENTITY;
    }
}

double link_least_slope(struct link link, struct interval margins)
{
    if (link.kind == LINK_SQUARE)
        return slope_at(link, interval_clamp(margins, 0));
    return fmin(slope_at(link, margins.lower), slope_at(link, margins.upper));
}

/* Where a link is convex and then concave, the least slope of a secant to one end is at an end. */
double link_end_slope(struct link link, struct interval margins, double direction)
{
    if (link.kind != LINK_LOGISTIC && link.kind != LINK_EXP && link.kind != LINK_SOFTPLUS)
        return link_least_slope(link, margins);
    double secant =
        (link_apply(link, margins.upper) - link_apply(link, margins.lower)) / interval_width(margins);
    return fmax(fmin(secant, slope_at(link, direction > 0 ? margins.upper : margins.lower)), 0);
}

bool link_has_difference(struct link link)
{
    return link.kind != LINK_STEP && link.kind != LINK_PROBIT;
}

static double raised(double value, double size)
{
    return isnan(value) ? INFINITY : value + PROPAGATION_SLACK * size;
}

static double difference_at(struct link link, struct margin_pair pair, double a)
{
    double b = fmin(pair.b.upper, raised(a + pair.difference.upper, fabs(a) + fabs(pair.difference.upper)));
    double high = link_apply(link, b), low = link_apply(link, a);
    return raised(high - low, fabs(high) + fabs(low));
}

/* Once b has reached its upper end, a greater a only loses. */
double link_difference_most(struct link link, struct margin_pair pair)
{
    double d = pair.difference.upper;
    struct interval a = {interval_clamp(pair.a, pair.b.lower - d), interval_clamp(pair.a, pair.b.upper - d)};
    return fmax(fmax(difference_at(link, pair, a.lower), difference_at(link, pair, a.upper)),
                difference_at(link, pair, interval_clamp(a, -d / 2)));
}

static double least_step(struct link link, double a, double least)
{
    double low = link_apply(link, a);
    double b = link_reach(link, -raised(-(low + least), fabs(low) + fabs(least)), -1);
    return isinf(b) ? b : -raised(a - b, fabs(a) + fabs(b));
}

/* The a at which the step that gains `least` turns from falling to rising, or the reverse; if there is one.
 */
static double turning_point(struct link link, double least)
{
    if (link.kind == LINK_LOGISTIC)
        return -2 * atanh(fmax(fmin(least, 1), -1)) / link.scale;
    return -copysign(sqrt(fabs(least) / 2), least) / link.scale;
}

/* The half width of the range of a + d/2 for the logistic function, at a scale of 1. */
static double logistic_window(double d, double least)
{
    double ratio = sinh(d / 2) / least, most = raised(ratio - cosh(d / 2), fabs(ratio) + cosh(d / 2));
    return raised(acosh(fmax(most, 1)), fabs(d));
}

struct margin_pair link_difference_invert(struct link link, struct margin_pair pair, double least)
{
    struct margin_pair wanted = {WHOLE_LINE, WHOLE_LINE, WHOLE_LINE};
    wanted.difference.lower =
        fmin(fmin(least_step(link, pair.a.lower, least), least_step(link, pair.a.upper, least)),
             least_step(link, interval_clamp(pair.a, turning_point(link, least)), least));
    double d = pair.difference.upper;
    least -= PROPAGATION_SLACK;
    if (link.kind == LINK_LOGISTIC && least > 0 && fabs(link.scale * d) < 100) {
        double half = logistic_window(link.scale * d, least) / link.scale;
        wanted.a = (struct interval){-d / 2 - half, -d / 2 + half};
        wanted.b = (struct interval){d / 2 - half, d / 2 + half};
    }
    return wanted;
}
