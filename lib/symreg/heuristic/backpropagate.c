#include "symreg/heuristic/backpropagate.h"

/* The operand nearest `now` at which a function has this value, or NaN. */
static double invert_function(enum op op, double value, double now)
{
    switch (op) {
    case OP_EXP:
        return log(value);
    case OP_LOG:
        return exp(value);
    case OP_SIN:
    case OP_COS: {
        double peak = op == OP_SIN ? M_PI_2 : 0, offset = remainder(now - peak, 2 * M_PI);
        return now - offset + copysign(acos(value), offset);
    }
    case OP_TAN:
        return now + remainder(atan(value) - now, M_PI);
    case OP_TANH:
        return atanh(value);
    case OP_ASIN:
        return sin(value);
    case OP_ACOS:
        return cos(value);
    case OP_ATAN:
        return fabs(value) < M_PI_2 ? tan(value) : NAN;
    default:
        return copysign(value, now);
    }
}

static double invert_power(double value, double exponent, double now)
{
    if (exponent == -1)
        return 1 / value;
    bool odd = fabs(fmod(exponent, 2)) == 1;
    return odd || value > 0 ? copysign(pow(fabs(value), 1 / exponent), odd ? value : now) : NAN;
}

/* Where an operator cannot be inverted, its tangent at the present value is. */
static void through_factor(struct desired *desired, const struct normal_form_tape *tape, uint32_t k)
{
    const struct part *part = &tape->form->parts[k];
    const struct part_columns *now = &tape->columns[k];
    for (size_t i = 0; part->number != 1 && i < tape->rows; i++) {
        double value = desired->values[i], base = invert_power(value, part->number, now->base[i]);
        double slope = part->number * (isfinite(base) ? value / base : now->value[i] / now->base[i]);
        desired->values[i] = isfinite(base) ? base : now->base[i] + (value - now->value[i]) / slope;
        desired->weight[i] *= slope;
    }
    for (size_t i = 0; part->op != OP_ADD && i < tape->rows; i++) {
        double value = desired->values[i], sum = invert_function(part->op, value, now->sum[i]);
        double slope = isfinite(sum) ? OPERATORS[part->op].slope(sum, value)
                                     : OPERATORS[part->op].slope(now->sum[i], now->base[i]);
        desired->values[i] = isfinite(sum) ? sum : now->sum[i] + (value - now->base[i]) / slope;
        desired->weight[i] *= slope;
    }
}

static void descend(struct desired *desired, const struct normal_form_tape *tape, uint32_t k)
{
    const struct normal_form *form = tape->form;
    uint32_t parent = tape->parent[k];
    bool term = part_is_term(&form->parts[k]);
    if (parent)
        descend(desired, tape, parent);
    EACH_CHILD (other, form, parent) {
        const double *value = tape->columns[other].value;
        for (size_t i = 0; term && other != k && i < tape->rows; i++)
            desired->values[i] -= form->parts[other].number * value[i];
        for (size_t i = 0; !term && i < tape->rows; i++) {
            double by = other == k ? form->parts[parent].number : value[i];
            desired->values[i] /= by;
            desired->weight[i] *= by;
        }
    }
    if (!term)
        through_factor(desired, tape, k);
}

void backpropagate(struct desired *desired, const struct normal_form_tape *tape,
                   const struct observations *data, uint32_t k)
{
    memcpy(desired->values, data->y, tape->rows * sizeof *data->y);
    memcpy(desired->weight, data->scale, tape->rows * sizeof *data->scale);
    if (k)
        descend(desired, tape, k);
    for (size_t i = 0; i < tape->rows; i++)
        if (!isfinite(desired->values[i] * desired->weight[i]))
            desired->values[i] = desired->weight[i] = 0;
}
