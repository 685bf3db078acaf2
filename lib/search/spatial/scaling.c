#include "search/spatial/scaling.h"

#include "base/compensated_sum.h"

/* Of the size of the terms that were added up; and of the largest coefficient. */
static const double ROUNDING = 8 * DATA_ROUNDING, NEGLIGIBLE = 1e-11;

void scaling_init(struct scaling *scaling, const struct leaf_bounds *leaf_bounds)
{
    const struct monomials *monomials = &leaf_bounds->problem->auxiliary->monomials;
    size_t slots = monomials_size(monomials) + leaf_bounds->problem->outputs;
    *scaling =
        (struct scaling){leaf_bounds, monomials, slots, NEW(struct coordinate, slots), NEW(double, slots)};
    for (size_t slot = 0; slot < slots; slot++)
        scaling->coordinates[slot].bounds.upper = 1;
}

void scaling_free(struct scaling *scaling)
{
    free(scaling->coordinates);
    free(scaling->totals);
    free(scaling->touched.items);
}

static struct coordinate span_box(struct interval side)
{
    return (struct coordinate){side.lower, interval_width(side), {0, 1}};
}

/* A wide range would drown the values that matter, so such a variable is just scaled. */
static struct coordinate span_line(struct interval side, double unit)
{
    if (interval_width(side) <= unit)
        return span_box(side);
    double origin = interval_clamp(side, 0);
    return (struct coordinate){origin,
                               unit,
                               {add_towards(side.lower, -origin, -INFINITY) / unit,
                                add_towards(side.upper, -origin, INFINITY) / unit}};
}

void scaling_place(struct scaling *scaling, const struct spatial_node *node)
{
    const struct spatial_problem *problem = scaling->leaf_bounds->problem;
    for (uint32_t v = 0; v < problem->count; v++) {
        const struct traits *traits = &problem->traits[v];
        if (traits->valued && !traits->product)
            scaling->coordinates[scaling_variable_slot(scaling, v)] =
                traits->curved ? span_box(node->bounds[v]) : span_line(node->bounds[v], problem->units[v]);
    }
    for (size_t k = 0; k < problem->outputs; k++)
        scaling->coordinates[scaling_output_slot(scaling, k)] = span_box(scaling->leaf_bounds->sums[k].rest);
}

/* Returns the size of the term. */
static double add_to_slot(struct scaling *scaling, uint32_t slot, double value)
{
    if (slot && value != 0 && scaling->totals[slot] == 0)
        PUSH(scaling->touched, slot);
    scaling->totals[slot] += value;
    return fabs(value);
}

static double add_coordinate(struct scaling *scaling, uint32_t slot, double coefficient)
{
    return add_to_slot(scaling, 0, coefficient * scaling->coordinates[slot].origin) +
           add_to_slot(scaling, slot, coefficient * scaling->coordinates[slot].width);
}

/* Expands the product of (origin + width * t)^e by the binomial theorem. */
static double add_product(struct scaling *scaling, uint32_t monomial, double coefficient)
{
    double tensor[MOST_DIVISORS], size = 0;
    size_t count = 1;
    tensor[0] = coefficient;
    EACH (power, monomials_powers(scaling->monomials, monomial)) {
        const struct coordinate *own = &scaling->coordinates[scaling_variable_slot(scaling, power->variable)];
        for (uint32_t k = power->exponent + 1; k-- > 0;) {
            double factor = binomial(power->exponent, k) * whole_power(own->origin, power->exponent - k) *
                            whole_power(own->width, k);
            for (size_t i = 0; i < count; i++)
                tensor[k * count + i] = tensor[i] * factor;
        }
        count *= power->exponent + 1;
    }
    for (size_t i = 0; i < count; i++)
        size += add_to_slot(scaling, monomials_divisors(scaling->monomials, monomial).items[i], tensor[i]);
    return size;
}

static double add_form(struct scaling *scaling, const struct form *form, double sign)
{
    double size = add_to_slot(scaling, 0, sign * form->constant);
    EACH (entry, form->variables) {
        uint32_t slot = scaling_variable_slot(scaling, entry->index);
        size += (scaling_is_product(scaling, slot) ? add_product : add_coordinate)(scaling, slot,
                                                                                   sign * entry->value);
    }
    EACH (sum, form->sums) {
        size += add_coordinate(scaling, scaling_output_slot(scaling, sum->index), sign * sum->value);
        EACH (slope, scaling->leaf_bounds->sums[sum->index].slopes)
            size += add_coordinate(scaling, scaling_variable_slot(scaling, slope->index),
                                   sign * sum->value * slope->value);
    }
    return size;
}

void scaling_write(struct scaling *scaling, const struct form *form, double sign, struct scaled_form *scaled)
{
    scaling->touched.count = scaled->entries.count = 0;
    scaled->size = add_form(scaling, form, sign);
    scaled->rounding = ROUNDING * scaled->size;
    double largest = 0;
    EACH (slot, scaling->touched)
        largest = MAX(largest, fabs(scaling->totals[*slot]));
    scaled->scale = number_power_of_two(largest);
    scaled->constant = (struct interval){scaling->totals[0], scaling->totals[0]};
    scaling->totals[0] = 0;
    EACH (slot, scaling->touched) {
        struct interval bounds = scaling->coordinates[*slot].bounds;
        double value = scaling->totals[*slot];
        if (value != 0 && fabs(value) * fmax(-bounds.lower, bounds.upper) > NEGLIGIBLE * largest)
            PUSH(scaled->entries, (struct entry){*slot, value / scaled->scale});
        else
            scaled->constant = interval_add(scaled->constant, value, bounds);
        scaling->totals[*slot] = 0;
    }
}
