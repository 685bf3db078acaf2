#include "relax/power_envelopes.h"

/* Adds "the power lies above this line", for `sign` times both the variable and the power. */
static void add_line(struct relax_builder *builder, struct power power, struct symbol value, double sign,
                     double through, double slope)
{
    builder_add_term(builder, -sign, value);
    builder_add_term(builder, sign * slope, (struct symbol){SYMBOL_VARIABLE, power.variable});
    builder_end_at_most(builder, slope * through - whole_power(through, power.exponent));
}

static double secant_slope(uint32_t exponent, struct interval side)
{
    double slope = 0;
    for (uint32_t k = 0; k < exponent; k++)
        slope += whole_power(side.lower, k) * whole_power(side.upper, exponent - 1 - k);
    return slope;
}

/* The tangent of an odd power at r passes through (-1, -1): (e - 1) r^e + e r^(e - 1) = 1. Rounded up. */
static double tangency_point(uint32_t exponent)
{
    struct interval root = {0, 1};
    for (int step = 0; step < 50; step++) {
        double r = interval_middle(root);
        *(whole_power(r, exponent - 1) * ((exponent - 1) * r + exponent) < 1 ? &root.lower : &root.upper) = r;
    }
    return root.upper;
}

/* An odd power is concave below 0, so its envelope starts with a line from the lower end. */
static void add_convex_envelope(struct relax_builder *builder, struct power power, struct symbol value,
                                double sign, struct interval side)
{
    uint32_t exponent = power.exponent;
    double start = exponent % 2 && side.lower < 0 ? -side.lower * tangency_point(exponent) : side.lower;
    if (start >= side.upper) {
        add_line(builder, power, value, sign, side.lower, secant_slope(exponent, side));
        return;
    }
    for (long k = 0, count = builder->method->tangents; k < count; k++) {
        double at = start + (side.upper - start) * (double)k / (double)(count - 1);
        add_line(builder, power, value, sign, at, exponent * whole_power(at, exponent - 1));
    }
}

void power_envelopes_add(struct relax_builder *builder, struct power power, struct symbol value)
{
    struct interval side = builder->breakpoints->bounds[power.variable];
    add_convex_envelope(builder, power, value, 1, side);
    if (power.exponent % 2) {
        add_convex_envelope(builder, power, value, -1, (struct interval){-side.upper, -side.lower});
        return;
    }
    double slope = secant_slope(power.exponent, side);
    builder_add_term(builder, 1, value);
    builder_add_term(builder, -slope, (struct symbol){SYMBOL_VARIABLE, power.variable});
    builder_end_at_most(builder, whole_power(side.lower, power.exponent) - slope * side.lower);
}
