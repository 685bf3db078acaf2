#include "formats/precision.h"

#include <float.h>
#include <math.h>

double round_to_single(double value)
{
    if (fabs(value) >= 0x1.ffffffp127)
        return copysign(INFINITY, value);
    return fabs(value) > FLT_MAX ? copysign(FLT_MAX, value) : (float)value;
}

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
