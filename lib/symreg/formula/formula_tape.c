#include "symreg/formula/formula_tape.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

#define ROWS(statement)               \
    for (size_t i = 0; i < rows; i++) \
    statement

void formula_tape_load(struct formula_tape *tape, const struct formula *formula)
{
    uint8_t starts[FORMULA_CAPACITY] = {0};
    tape->formula = formula;
    for (uint32_t k = 0; k < formula->count; k++) {
        unsigned arity = k ? OPERATORS[formula->nodes[k].op].arity : 0;
        uint8_t left = (uint8_t)(arity == 2 ? starts[k - 1] - 1U : k - arity);
        tape->left[k] = left;
        starts[k] = arity ? starts[left] : left;
        tape->varies[k] = arity ? tape->varies[left] || tape->varies[k - 1] : formula->nodes[k].free;
    }
}

static void raise_rows(double *restrict out, const double *a, const double *b, size_t rows)
{
    ROWS(out[i] = b[i] == 2 ? a[i] * a[i] : op_apply(OP_POW, a[i], b[i]));
}

static void apply_rows(enum op op, double *restrict out, const double *a, const double *b, size_t rows)
{
    switch (op) {
    case OP_NEG:
        ROWS(out[i] = -a[i]);
        break;
    case OP_ADD:
        ROWS(out[i] = a[i] + b[i]);
        break;
    case OP_SUB:
        ROWS(out[i] = a[i] - b[i]);
        break;
    case OP_MUL:
        ROWS(out[i] = a[i] * b[i]);
        break;
    case OP_DIV:
        ROWS(out[i] = a[i] / b[i]);
        break;
    case OP_POW:
        raise_rows(out, a, b, rows);
        break;
    default:
        ROWS(out[i] = OPERATORS[op].value(a[i]));
    }
    ROWS(out[i] += out[i] * 0); /* an infinity becomes NaN, which no later operator hides */
}

const double *formula_tape_forward(struct formula_tape *tape, double *const *columns, size_t first,
                                   size_t rows)
{
    const struct formula *formula = tape->formula;
    tape->rows = rows;
    for (uint32_t k = 0; k < formula->count; k++) {
        const struct formula_node *node = &formula->nodes[k];
        double *out = tape->values[k];
        if (node->op == OP_VARIABLE)
            memcpy(out, columns[node->index] + first, rows * sizeof *out);
        else if (node->op == OP_CONSTANT || node->op == OP_PI)
            ROWS(out[i] = node->op == OP_PI ? M_PI : node->value);
        else
            apply_rows(node->op, out, tape->values[tape->left[k]], tape->values[k - 1], rows);
    }
    return tape->values[formula->count - 1];
}

/* The chain rule at one node. Where a slope is infinite because the operand is stuck at 0, it counts as 0. */
static void pass_down(struct formula_tape *tape, uint32_t k)
{
    enum op op = tape->formula->nodes[k].op;
    size_t rows = tape->rows, left = tape->left[k];
    const double *a = tape->values[left], *b = tape->values[k - 1], *y = tape->values[k],
                 *dy = tape->slopes[k];
    double *da = tape->slopes[left], *db = tape->slopes[k - 1];
    switch (op) {
    case OP_NEG:
        ROWS(da[i] = -dy[i]);
        break;
    case OP_ADD:
    case OP_SUB:
        ROWS((da[i] = dy[i], db[i] = op == OP_ADD ? dy[i] : -dy[i]));
        break;
    case OP_MUL:
        ROWS((da[i] = dy[i] * b[i], db[i] = dy[i] * a[i]));
        break;
    case OP_DIV:
        ROWS((da[i] = dy[i] / b[i], db[i] = -da[i] * y[i]));
        break;
    case OP_POW:
        ROWS(da[i] = a[i] != 0 ? dy[i] * b[i] * y[i] / a[i] : b[i] == 1 ? dy[i] : 0);
        if (tape->varies[k - 1])
            ROWS(db[i] = a[i] > 0 ? dy[i] * y[i] * log(a[i]) : 0);
        break;
    default:
        for (size_t i = 0; i < rows; i++) {
            double slope = OPERATORS[op].slope(a[i], y[i]);
            da[i] = isfinite(slope) ? dy[i] * slope : 0;
        }
    }
}

void formula_tape_backward(struct formula_tape *tape, const double *seeds)
{
    const struct formula *formula = tape->formula;
    memcpy(tape->slopes[formula->count - 1], seeds, tape->rows * sizeof *seeds);
    for (uint32_t k = formula->count - 1; k > 0; k--)
        if (tape->varies[k] && formula->nodes[k].op != OP_CONSTANT)
            pass_down(tape, k);
}

void formula_evaluate(const struct formula *formula, double *const *columns, size_t rows, double *values)
{
    struct formula_tape *tape = memory_resize(NULL, 1, sizeof *tape);
    formula_tape_load(tape, formula);
    for (size_t first = 0; first < rows; first += TAPE_ROWS) {
        size_t count = MIN(rows - first, TAPE_ROWS);
        memcpy(values + first, formula_tape_forward(tape, columns, first, count), count * sizeof *values);
    }
    free(tape);
}
