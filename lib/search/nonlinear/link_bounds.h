/*
 * Bounds on a link g over an interval of margins, and on the difference g(b) - g(a) of two equal links when b
 * - a is at most some d.
 *
 * The difference is greatest at b = a + d, where as a function of a it is monotone, or symmetric about a =
 * -d/2 and monotone on each side. So its greatest value is at an end or there. For the logistic function that
 * middle value is tanh(d/4), and the difference is at least c where cosh(a + d/2) <= sinh(d/2)/c - cosh(d/2).
 */
#ifndef MOP_SEARCH_NONLINEAR_LINK_BOUNDS_H
#define MOP_SEARCH_NONLINEAR_LINK_BOUNDS_H

#include "base/interval.h"
#include "model/link_function.h"

/*
 * A slope s such that the line of that slope through the upper end, for a `direction` of 1, is nowhere below
 * the link; or that through the lower end, for -1, is nowhere above it.
 */
double link_end_slope(struct link link, struct interval margins, double direction);

/* The least slope of a link within an interval. */
double link_least_slope(struct link link, struct interval margins);

/* Whether the functions below take this link. */
bool link_has_difference(struct link link);

/* The ranges of two margins, and of b - a. */
struct margin_pair {
    struct interval a, b, difference;
};

static inline struct margin_pair margin_pair_swap(struct margin_pair pair)
{
    return (struct margin_pair){pair.b, pair.a, interval_negate(pair.difference)};
}

/* At least the greatest g(b) - g(a), with rounding allowed for. */
double link_difference_most(struct link link, struct margin_pair pair);

/* Ranges that hold the margins at which g(b) - g(a) >= least. They are to be met with the old ones. */
struct margin_pair link_difference_invert(struct link link, struct margin_pair pair, double least);

#endif
