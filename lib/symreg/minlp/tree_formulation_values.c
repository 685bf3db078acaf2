/* The value-defining rows, which give each position its value at each row of the data. */
#include "symreg/formula/interval_ops.h"
#include "symreg/minlp/tree_formulation.h"

#define LINEAR(coefficient, variable) ((struct minlp_term){OP_VARIABLE, coefficient, variable, variable})
#define PRODUCT(a, b) ((struct minlp_term){OP_MUL, 1, a, b})
#define IMPLY(binary, sides, ...)                                                \
    minlp_imply(&formulation->minlp, binary, (struct minlp_term[]){__VA_ARGS__}, \
                sizeof((struct minlp_term[]){__VA_ARGS__}) / sizeof(struct minlp_term), sides)

static const struct interval ZERO = {0, 0};

/*
 * An empty position has the value 0 (4.20), an input its own (4.21), and a constant c (4.22). The improved
 * formulation merges the first two into one row for each bound (4.6): v <= the sum of x[j] y[j] over the
 * inputs, plus the upper bound times the other binaries.
 */
static void define_leaf(struct tree_formulation *formulation, size_t i, size_t n)
{
    const struct observations *data = formulation->data;
    uint32_t v = variable_v(formulation, i, n);
    bool improved = formulation->options.improved;
    for (int upper = 0; upper < 2; upper++) {
        double bound = upper ? formulation->space->values.upper : formulation->space->values.lower;
        minlp_add(&formulation->minlp, 1, v);
        for (size_t symbol = 0; symbol < formulation->symbols; symbol++)
            minlp_add(&formulation->minlp,
                      improved && symbol >= OP_COUNT ? -data->x[symbol - OP_COUNT][i] : -bound,
                      variable_y(formulation, n, symbol));
        minlp_close(&formulation->minlp, upper ? -INFINITY : 0, upper ? 0 : INFINITY);
    }
    for (size_t j = 0; !improved && j < data->names.count; j++)
        IMPLY(variable_y(formulation, n, OP_COUNT + j), INTERVAL_OF(data->x[j][i]), LINEAR(1, v));
    if (formulation->space->has_constants)
        IMPLY(variable_y(formulation, n, OP_CONSTANT), ZERO, LINEAR(1, v),
              LINEAR(-1, formulation->first_constant + (uint32_t)n - 1));
}

/*
 * The big-M rows (4.23)-(4.29), with two corrections: a numerator may be 0, which (4.26c) forbids, and a root
 * must not be negative, which (4.27) allows.
 */
static void define_operators(struct tree_formulation *formulation, size_t i, size_t n)
{
    uint32_t v = variable_v(formulation, i, n), left = variable_v(formulation, i, 2 * n), right = left + 1;
    struct interval clear = {formulation->options.epsilon, INFINITY}, positive = {0, INFINITY};
    IMPLY(variable_y(formulation, n, OP_ADD), ZERO, LINEAR(1, v), LINEAR(-1, left), LINEAR(-1, right));
    IMPLY(variable_y(formulation, n, OP_SUB), ZERO, LINEAR(1, v), LINEAR(-1, left), LINEAR(1, right));
    IMPLY(variable_y(formulation, n, OP_MUL), ZERO, PRODUCT(left, right), LINEAR(-1, v));
    IMPLY(variable_y(formulation, n, OP_DIV), ZERO, PRODUCT(v, right), LINEAR(-1, left));
    IMPLY(variable_y(formulation, n, OP_DIV), clear, PRODUCT(right, right));
    IMPLY(variable_y(formulation, n, OP_SQRT), ZERO, PRODUCT(v, v), LINEAR(-1, right));
    IMPLY(variable_y(formulation, n, OP_SQRT), positive, LINEAR(1, v));
    if (!formulation->first_power)
        return;

    /* The exponent is copied to a w whose exponential is within bounds, as that of a v would make M huge. */
    uint32_t w = formulation->first_power + (uint32_t)(i * (formulation->positions / 2 - 1) + n - 1);
    struct minlp_term power = {OP_EXP, 1, w, w};
    IMPLY(variable_y(formulation, n, OP_EXP), ZERO, LINEAR(1, w), LINEAR(-1, right));
    IMPLY(variable_y(formulation, n, OP_EXP), ZERO, power, LINEAR(-1, v));
    IMPLY(variable_y(formulation, n, OP_LOG), ZERO, LINEAR(1, w), LINEAR(-1, v));
    IMPLY(variable_y(formulation, n, OP_LOG), ZERO, power, LINEAR(-1, right));
    IMPLY(variable_y(formulation, n, OP_LOG), clear, LINEAR(1, right));
}

void tree_formulation_add_value_rows(struct tree_formulation *formulation)
{
    const struct observations *data = formulation->data;
    for (size_t i = 0; i < data->rows; i++) {
        for (size_t n = 1; n < formulation->positions; n++) {
            define_leaf(formulation, i, n);
            if (2 * n < formulation->positions)
                define_operators(formulation, i, n);
        }
        minlp_add(&formulation->minlp, data->scale[i], variable_v(formulation, i, 1));
        minlp_add(&formulation->minlp, -1, formulation->first_residual + (uint32_t)i);
        minlp_close(&formulation->minlp, data->scale[i] * data->y[i], data->scale[i] * data->y[i]);
    }
}
