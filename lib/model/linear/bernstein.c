#include "model/linear/bernstein.h"

static void widen_axis(power_list *axes, struct power power)
{
    size_t at = 0;
    while (at < axes->count && axes->items[at].variable < power.variable)
        at++;
    if (at < axes->count && axes->items[at].variable == power.variable) {
        axes->items[at].exponent = MAX(axes->items[at].exponent, power.exponent);
        return;
    }
    PUSH(*axes, power);
    memmove(axes->items + at + 1, axes->items + at, (axes->count - 1 - at) * sizeof power);
    axes->items[at] = power;
}

void bernstein_widen(struct bernstein *bernstein, const struct polynomial *terms)
{
    EACH (term, terms->terms) {
        struct factors factors = term_factors(terms, term);
        EACH (factor, factors)
            widen_axis(&bernstein->axes,
                       (struct power){factor->symbol.index, factors_exponent(factors, factor->symbol.index)});
    }
}

bool bernstein_allocate(struct bernstein *bernstein, const struct model *model, const struct block *block,
                        struct error *error)
{
    bernstein->size = 1;
    EACH (axis, bernstein->axes) {
        bernstein->size *= (size_t)axis->exponent + 1;
        if (axis->exponent > MOST_EXPONENT || bernstein->size > MOST_BERNSTEIN_SIZE)
            return fail(error,
                        "the leaves of '%s' have too many corners: the limits are %d variables, fewer if "
                        "they have powers, and an exponent of %d",
                        model_name(model, block->targets.items[0]), MOST_BERNSTEIN_AXES, MOST_EXPONENT);
    }
    bernstein->coefficients = NEW(double, bernstein->size);
    return true;
}

void bernstein_fill(const struct bernstein *bernstein, const struct polynomial *terms)
{
    memset(bernstein->coefficients, 0, bernstein->size * sizeof *bernstein->coefficients);
    EACH (term, terms->terms) {
        size_t index = 0, stride = 1;
        EACH (axis, bernstein->axes) {
            index += stride * factors_exponent(term_factors(terms, term), axis->variable);
            stride *= axis->exponent + 1;
        }
        bernstein->coefficients[index] += term->coefficient;
    }
}

bool bernstein_build(struct bernstein *bernstein, const struct model *model, const struct block *block,
                     const struct polynomial *terms, struct error *error)
{
    *bernstein = (struct bernstein){0};
    bernstein_widen(bernstein, terms);
    if (!bernstein_allocate(bernstein, model, block, error))
        return false;
    bernstein_fill(bernstein, terms);
    return true;
}

void bernstein_free(struct bernstein *bernstein)
{
    free(bernstein->axes.items);
    free(bernstein->coefficients);
}

/* The blossom of the power, at `index` copies of the upper end and the rest of the lower. */
double power_control(uint32_t exponent, uint32_t degree, uint32_t index, struct interval side)
{
    if (index == 0 || index == degree)
        return whole_power(index ? side.upper : side.lower, exponent);
    double sum = 0;
    for (uint32_t i = 0; i <= exponent; i++)
        sum += binomial(index, i) * binomial(degree - index, exponent - i) * whole_power(side.upper, i) *
               whole_power(side.lower, exponent - i);
    return sum / binomial(degree, exponent);
}

static void convert_axis(double *tensor, size_t size, size_t stride, uint32_t degree, struct interval side)
{
    double matrix[MOST_EXPONENT + 1][MOST_EXPONENT + 1], fibre[MOST_EXPONENT + 1];
    for (uint32_t k = 0; k <= degree; k++)
        for (uint32_t j = 0; j <= degree; j++)
            matrix[k][j] = power_control(j, degree, k, side);
    for (size_t start = 0; start < size; start += stride * (degree + 1)) {
        for (double *first = tensor + start; first < tensor + start + stride; first++) {
            for (uint32_t j = 0; j <= degree; j++)
                fibre[j] = first[j * stride];
            for (uint32_t k = 0; k <= degree; k++) {
                first[k * stride] = 0;
                for (uint32_t j = 0; j <= degree; j++)
                    first[k * stride] += matrix[k][j] * fibre[j];
            }
        }
    }
}

void bernstein_to_controls(const struct bernstein *bernstein, const struct interval *sides, double *tensor)
{
    size_t stride = 1;
    EACH (axis, bernstein->axes) {
        convert_axis(tensor, bernstein->size, stride, axis->exponent, *sides++);
        stride *= axis->exponent + 1;
    }
}

double bernstein_abscissa(const struct bernstein *bernstein, const struct interval *sides, size_t index,
                          size_t axis)
{
    for (size_t i = 0; i < axis; i++)
        index /= bernstein->axes.items[i].exponent + 1;
    uint32_t degree = bernstein->axes.items[axis].exponent;
    return power_control(1, degree, (uint32_t)index % (degree + 1), sides[axis]);
}
