/* The rows that give each place its value at each row of the data. */
#include "symreg/minlp/tree_formulation.h"
#include "symreg/formula/interval_ops.h"

#define LINEAR(coefficient, variable) ((struct minlp_term){OP_VARIABLE, coefficient, variable, variable})
#define PRODUCT(a, b) ((struct minlp_term){OP_MUL, 1, a, b})
#define IMPLY(binary, sides, ...)                                             \
    minlp_imply(&encoding->minlp, binary, (struct minlp_term[]){__VA_ARGS__}, \
                sizeof((struct minlp_term[]){__VA_ARGS__}) / sizeof(struct minlp_term), sides)

static const struct interval ZERO = {0, 0};

/*
 * An empty place has the value 0, and an input its own. The improved form merges all of that into one row for
 * each bound: v <= the sum of x[j] y[j] over the inputs, plus the upper bound times the other binaries.
 */
static void define_leaf(struct encoding *encoding, size_t i, size_t n)
{
    const struct observations *data = encoding->data;
    uint32_t v = encoding_v(encoding, i, n);
    bool improved = encoding->choices.improved;
    for (int upper = 0; upper < 2; upper++) {
        double bound = upper ? encoding->space->values.upper : encoding->space->values.lower;
        minlp_add(&encoding->minlp, 1, v);
        for (size_t symbol = 0; symbol < encoding->symbols; symbol++)
            minlp_add(&encoding->minlp,
                      improved && symbol >= OP_COUNT ? -data->x[symbol - OP_COUNT][i] : -bound,
                      encoding_y(encoding, n, symbol));
        minlp_close(&encoding->minlp, upper ? -INFINITY : 0, upper ? 0 : INFINITY);
    }
    for (size_t j = 0; !improved && j < data->names.count; j++)
        IMPLY(encoding_y(encoding, n, OP_COUNT + j), INTERVAL_OF(data->x[j][i]), LINEAR(1, v));
    if (encoding->space->has_constants)
        IMPLY(encoding_y(encoding, n, OP_CONSTANT), ZERO, LINEAR(1, v),
              LINEAR(-1, encoding->first_constant + (uint32_t)n - 1));
}

static void define_operators(struct encoding *encoding, size_t i, size_t n)
{
    uint32_t v = encoding_v(encoding, i, n), left = encoding_v(encoding, i, 2 * n), right = left + 1;
    struct interval clear = {encoding->choices.epsilon, INFINITY}, positive = {0, INFINITY};
    IMPLY(encoding_y(encoding, n, OP_ADD), ZERO, LINEAR(1, v), LINEAR(-1, left), LINEAR(-1, right));
    IMPLY(encoding_y(encoding, n, OP_SUB), ZERO, LINEAR(1, v), LINEAR(-1, left), LINEAR(1, right));
    IMPLY(encoding_y(encoding, n, OP_MUL), ZERO, PRODUCT(left, right), LINEAR(-1, v));
    IMPLY(encoding_y(encoding, n, OP_DIV), ZERO, PRODUCT(v, right), LINEAR(-1, left));
    IMPLY(encoding_y(encoding, n, OP_DIV), clear, PRODUCT(right, right));
    IMPLY(encoding_y(encoding, n, OP_SQRT), ZERO, PRODUCT(v, v), LINEAR(-1, right));
    IMPLY(encoding_y(encoding, n, OP_SQRT), positive, LINEAR(1, v));
    if (!encoding->first_power)
        return;

    /* The exponent is copied to a w whose exponential is within bounds, as that of a v would make M huge. */
    uint32_t w = encoding->first_power + (uint32_t)(i * (encoding->places / 2 - 1) + n - 1);
    struct minlp_term power = {OP_EXP, 1, w, w};
    IMPLY(encoding_y(encoding, n, OP_EXP), ZERO, LINEAR(1, w), LINEAR(-1, right));
    IMPLY(encoding_y(encoding, n, OP_EXP), ZERO, power, LINEAR(-1, v));
    IMPLY(encoding_y(encoding, n, OP_LOG), ZERO, LINEAR(1, w), LINEAR(-1, v));
    IMPLY(encoding_y(encoding, n, OP_LOG), ZERO, power, LINEAR(-1, right));
    IMPLY(encoding_y(encoding, n, OP_LOG), clear, LINEAR(1, right));
}

void encoding_add_value_rows(struct encoding *encoding)
{
    const struct observations *data = encoding->data;
    for (size_t i = 0; i < data->rows; i++) {
        for (size_t n = 1; n < encoding->places; n++) {
            define_leaf(encoding, i, n);
            if (2 * n < encoding->places)
                define_operators(encoding, i, n);
        }
        minlp_add(&encoding->minlp, data->scale[i], encoding_v(encoding, i, 1));
        minlp_add(&encoding->minlp, -1, encoding->first_residual + (uint32_t)i);
        minlp_close(&encoding->minlp, data->scale[i] * data->y[i], data->scale[i] * data->y[i]);
    }
}
