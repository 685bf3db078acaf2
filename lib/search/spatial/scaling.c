#include "search/spatial/scaling.h"

#include "base/compensated.h"

/* Of the size of the terms that were added up; and of the largest coefficient. */
static const double ROUNDING = 8 * DATA_ROUNDING, NEGLIGIBLE = 1e-11;

void frame_init(struct frame *frame, const struct canopy *canopy)
{
    const struct monomials *monomials = &canopy->ground->auxiliary->monomials;
    size_t slots = monomials_size(monomials) + canopy->ground->outputs;
    *frame = (struct frame){canopy, monomials, slots, NEW(struct coordinate, slots), NEW(double, slots)};
    for (size_t slot = 0; slot < slots; slot++)
        frame->coordinates[slot].bounds.upper = 1;
}

void frame_free(struct frame *frame)
{
    free(frame->coordinates);
    free(frame->totals);
    free(frame->touched.items);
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

void frame_place(struct frame *frame, const struct region *region)
{
    const struct ground *ground = frame->canopy->ground;
    for (uint32_t v = 0; v < ground->count; v++) {
        const struct traits *traits = &ground->traits[v];
        if (traits->valued && !traits->product)
            frame->coordinates[frame_variable_slot(frame, v)] =
                traits->curved ? span_box(region->bounds[v]) : span_line(region->bounds[v], ground->units[v]);
    }
    for (size_t k = 0; k < ground->outputs; k++)
        frame->coordinates[frame_output_slot(frame, k)] = span_box(frame->canopy->sums[k].rest);
}

/* Returns the size of the term. */
static double add_to_slot(struct frame *frame, uint32_t slot, double value)
{
    if (slot && value != 0 && frame->totals[slot] == 0)
        PUSH(frame->touched, slot);
    frame->totals[slot] += value;
    return fabs(value);
}

static double add_coordinate(struct frame *frame, uint32_t slot, double coefficient)
{
    return add_to_slot(frame, 0, coefficient * frame->coordinates[slot].origin) +
           add_to_slot(frame, slot, coefficient * frame->coordinates[slot].width);
}

/* Expands the product of (origin + width * t)^e by the binomial theorem. */
static double add_product(struct frame *frame, uint32_t monomial, double coefficient)
{
    double tensor[MOST_DIVISORS], size = 0;
    size_t count = 1;
    tensor[0] = coefficient;
    EACH (power, monomials_powers(frame->monomials, monomial)) {
        const struct coordinate *own = &frame->coordinates[frame_variable_slot(frame, power->variable)];
        for (uint32_t k = power->exponent + 1; k-- > 0;) {
            double factor = binomial(power->exponent, k) * whole_power(own->origin, power->exponent - k) *
                            whole_power(own->width, k);
            for (size_t i = 0; i < count; i++)
                tensor[k * count + i] = tensor[i] * factor;
        }
        count *= power->exponent + 1;
    }
    for (size_t i = 0; i < count; i++)
        size += add_to_slot(frame, monomials_divisors(frame->monomials, monomial).items[i], tensor[i]);
    return size;
}

static double add_form(struct frame *frame, const struct form *form, double sign)
{
    double size = add_to_slot(frame, 0, sign * form->constant);
    EACH (entry, form->variables) {
        uint32_t slot = frame_variable_slot(frame, entry->index);
        size +=
            (frame_is_product(frame, slot) ? add_product : add_coordinate)(frame, slot, sign * entry->value);
    }
    EACH (sum, form->sums) {
        size += add_coordinate(frame, frame_output_slot(frame, sum->index), sign * sum->value);
        EACH (slope, frame->canopy->sums[sum->index].slopes)
            size += add_coordinate(frame, frame_variable_slot(frame, slope->index),
                                   sign * sum->value * slope->value);
    }
    return size;
}

void frame_write(struct frame *frame, const struct form *form, double sign, struct framed *framed)
{
    frame->touched.count = framed->entries.count = 0;
    framed->size = add_form(frame, form, sign);
    framed->rounding = ROUNDING * framed->size;
    double largest = 0;
    EACH (slot, frame->touched)
        largest = MAX(largest, fabs(frame->totals[*slot]));
    framed->scale = number_power_of_two(largest);
    framed->constant = (struct interval){frame->totals[0], frame->totals[0]};
    frame->totals[0] = 0;
    EACH (slot, frame->touched) {
        struct interval bounds = frame->coordinates[*slot].bounds;
        double value = frame->totals[*slot];
        if (value != 0 && fabs(value) * fmax(-bounds.lower, bounds.upper) > NEGLIGIBLE * largest)
            PUSH(framed->entries, (struct entry){*slot, value / framed->scale});
        else
            framed->constant = interval_add(framed->constant, value, bounds);
        frame->totals[*slot] = 0;
    }
}
