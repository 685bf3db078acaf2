#include "symreg/heuristic/backpropagate.h"

/* The operand nearest `now` at which a function has this value, or NaN. */
static double undo_function(enum op op, double value, double now)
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

static double undo_power(double value, double exponent, double now)
{
    if (exponent == -1)
        return 1 / value;
    bool odd = fabs(fmod(exponent, 2)) == 1;
    return odd || value > 0 ? copysign(pow(fabs(value), 1 / exponent), odd ? value : now) : NAN;
}

/* Where an operator cannot be undone, its tangent at the present value is. */
static void through_factor(struct aim *aim, const struct nest_tape *tape, uint32_t k)
{
    const struct part *part = &tape->nest->parts[k];
    const struct part_columns *now = &tape->columns[k];
    for (size_t i = 0; part->number != 1 && i < tape->rows; i++) {
        double value = aim->wanted[i], base = undo_power(value, part->number, now->base[i]);
        double slope = part->number * (isfinite(base) ? value / base : now->value[i] / now->base[i]);
        aim->wanted[i] = isfinite(base) ? base : now->base[i] + (value - now->value[i]) / slope;
        aim->weight[i] *= slope;
    }
    for (size_t i = 0; part->op != OP_ADD && i < tape->rows; i++) {
        double value = aim->wanted[i], sum = undo_function(part->op, value, now->sum[i]);
        double slope = isfinite(sum) ? OPERATORS[part->op].slope(sum, value)
                                     : OPERATORS[part->op].slope(now->sum[i], now->base[i]);
        aim->wanted[i] = isfinite(sum) ? sum : now->sum[i] + (value - now->base[i]) / slope;
        aim->weight[i] *= slope;
    }
}

static void descend(struct aim *aim, const struct nest_tape *tape, uint32_t k)
{
    const struct nest *nest = tape->nest;
    uint32_t parent = tape->parent[k];
    bool term = part_is_term(&nest->parts[k]);
    if (parent)
        descend(aim, tape, parent);
    EACH_CHILD (other, nest, parent) {
        const double *value = tape->columns[other].value;
        for (size_t i = 0; term && other != k && i < tape->rows; i++)
            aim->wanted[i] -= nest->parts[other].number * value[i];
        for (size_t i = 0; !term && i < tape->rows; i++) {
            double by = other == k ? nest->parts[parent].number : value[i];
            aim->wanted[i] /= by;
            aim->weight[i] *= by;
        }
    }
    if (!term)
        through_factor(aim, tape, k);
}

void aim_at(struct aim *aim, const struct nest_tape *tape, const struct observations *data, uint32_t k)
{
    memcpy(aim->wanted, data->y, tape->rows * sizeof *data->y);
    memcpy(aim->weight, data->scale, tape->rows * sizeof *data->scale);
    if (k)
        descend(aim, tape, k);
    for (size_t i = 0; i < tape->rows; i++)
        if (!isfinite(aim->wanted[i] * aim->weight[i]))
            aim->wanted[i] = aim->weight[i] = 0;
}
