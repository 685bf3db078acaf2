#include "formats/ensemble/precision.h"

#include <float.h>
#include <math.h>

double cut_below(double threshold)
{
    return isinf(threshold) ? threshold : nextafter(threshold, -INFINITY);
}

double cut_single_at_most(double threshold)
{
    if (isnan(threshold))
        return threshold;
    if (fabs(threshold) >= FLT_MAX)
        return copysign(INFINITY, threshold);
    float last = (float)threshold;
    if (last > threshold)
        last = nextafterf(last, -INFINITY);

    /* Doubles round to `last` up to the midpoint with the next float, which itself goes to the even one. */
    double midpoint = ((double)last + nextafterf(last, INFINITY)) / 2;
    return (float)midpoint == last ? midpoint : cut_below(midpoint);
}

double cut_single_below(double threshold)
{
    return cut_single_at_most(cut_below(threshold));
}
