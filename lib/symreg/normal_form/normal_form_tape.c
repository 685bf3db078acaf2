#include "symreg/normal_form/normal_form_tape.h"

#include <math.h>

#include "base/memory.h"
#include "symreg/least_squares/simd.h"

#define EACH_LOADED_CHILD(child, tape, k) \
    for (uint32_t child = (k) + 1; child < (tape)->end[k]; child = (tape)->end[child])

enum slot { SUM, BASE, VALUE, LOGARITHM, BY_SUM, BY_BASE, BY_VALUE, SLOTS };

struct normal_form_tape *normal_form_tape_new(void)
{
    struct normal_form_tape *tape = NEW(struct normal_form_tape, 1);
    for (size_t i = 0; i < BLOCK_ROWS; i++)
        tape->ones[i] = 1;
    return tape;
}

void normal_form_tape_load(struct normal_form_tape *tape, const struct normal_form *form,
                           double *const *inputs)
{
    uint8_t latest[NORMAL_FORM_CAPACITY + 1] = {0}; /* by depth, from 1 */
    tape->form = form;
    tape->inputs = inputs;
    tape->primed = false;
    for (uint32_t k = 0; k < form->count; k++) {
        tape->parent[k] = latest[form->parts[k].depth];
        latest[form->parts[k].depth + 1] = (uint8_t)k;
        tape->end[k] = (uint8_t)(k + 1);
        tape->inner_varies[k] = false;
    }
    for (uint32_t k = form->count - 1; k > 0; k--) {
        uint8_t parent = tape->parent[k];
        tape->end[parent] = MAX(tape->end[parent], tape->end[k]);
        tape->inner_varies[parent] |= tape->inner_varies[k] || form->parts[k].free;
    }
}

INLINED double *slot(struct normal_form_tape *tape, uint32_t k, enum slot slot)
{
    return tape->store + (slot * tape->form->count + k) * tape->rows;
}

/* `start` times the factors of a term but for `skipped`. It is in `out` unless no arithmetic was needed. */
INLINED const double *multiply(const struct normal_form_tape *tape, uint32_t term, uint32_t skipped,
                               const double *start, double *out)
{
    size_t rows = tape->rows;
    EACH_LOADED_CHILD (factor, tape, term) {
        const double *value = tape->columns[factor].value;
        if (factor == skipped)
            continue;
        if (start)
            EACH_LANE (i, rows)
                AT(out, i) = AT(start, i) * AT(value, i);
        start = start ? out : value;
    }
    return start ? start : tape->ones;
}

INLINED void find_base(struct normal_form_tape *tape, uint32_t k)
{
    const struct part *part = &tape->form->parts[k];
    struct part_columns *columns = &tape->columns[k];
    size_t rows = tape->rows;
    double *sum = slot(tape, k, SUM);
    EACH_LOADED_CHILD (term, tape, k) {
        const double *value = tape->columns[term].value;
        double coefficient = tape->form->parts[term].number;
        if (term == k + 1)
            EACH_LANE (i, rows)
                AT(sum, i) = coefficient * AT(value, i);
        else
            EACH_LANE (i, rows)
                AT(sum, i) += coefficient * AT(value, i);
    }
    columns->base = columns->sum = part->op == OP_VARIABLE ? tape->inputs[part->column] + tape->first : sum;
    if (part->op >= OP_SQRT) {
        simd_apply(part->op, slot(tape, k, BASE), sum, rows);
        columns->base = slot(tape, k, BASE);
    }
    if (part->free) {
        simd_apply(OP_LOG, slot(tape, k, LOGARITHM), columns->base, rows);
        columns->logarithm = slot(tape, k, LOGARITHM);
    }
}

INLINED void raise_base(struct normal_form_tape *tape, uint32_t k)
{
    const struct part *part = &tape->form->parts[k];
    struct part_columns *columns = &tape->columns[k];
    double *value = slot(tape, k, VALUE), exponent = part->number;
    const double *logarithm = columns->logarithm;
    size_t rows = tape->rows;
    columns->value = part_is(part, 1) ? columns->base : value;
    if (part->free) {
        EACH_LANE (i, rows)
            AT(value, i) = exponent * AT(logarithm, i);
        simd_apply(OP_EXP, value, value, rows);
    } else if (exponent != 1) {
        simd_power(value, columns->base, exponent, rows);
    }
}

VECTORISED const double *normal_form_tape_forward(struct normal_form_tape *tape, size_t first, size_t rows)
{
    bool primed = tape->primed && first == tape->first && rows == tape->rows;
    tape->first = first, tape->rows = rows, tape->primed = true;
    for (uint32_t k = tape->form->count; k--;) {
        const struct part *part = &tape->form->parts[k];
        bool stale = !primed || tape->inner_varies[k];
        if (part_is_term(part)) {
            if (stale)
                tape->columns[k].value = multiply(tape, k, 0, NULL, slot(tape, k, VALUE));
            continue;
        }
        if (stale)
            find_base(tape, k);
        if (stale || part->free)
            raise_base(tape, k);
    }
    return tape->columns[0].value;
}

/* Where a derivative is infinite because its operand is stuck at 0, it counts as 0. */
INLINED void pass_through_power(struct normal_form_tape *tape, uint32_t k)
{
    const struct part *part = &tape->form->parts[k];
    struct part_columns *columns = &tape->columns[k];
    const double *base = columns->base, *value = columns->value, *by_value = columns->by_value;
    double *by_base = slot(tape, k, BY_BASE), exponent = part->number;
    size_t rows = tape->rows;
    columns->by_base = part_is(part, 1) ? by_value : by_base;
    if (!part_is(part, 1))
        EACH_LANE (i, rows) {
            simd_double slope = exponent * AT(by_value, i) * AT(value, i) / AT(base, i);
            AT(by_base, i) = FINITE_OR_ZERO(slope);
        }
}

INLINED void pass_through_function(struct normal_form_tape *tape, uint32_t k)
{
    enum op op = tape->form->parts[k].op;
    struct part_columns *columns = &tape->columns[k];
    const double *by_base = columns->by_base;
    double *by_sum = slot(tape, k, BY_SUM), sign = op == OP_COS ? -1 : 1;
    const double *slope = op == OP_EXP ? columns->base : by_sum;
    size_t rows = tape->rows;
    columns->by_sum = op < OP_SQRT ? by_base : by_sum;
    if (op < OP_SQRT)
        return;
    if (op == OP_SIN || op == OP_COS)
        simd_apply(op == OP_SIN ? OP_COS : OP_SIN, by_sum, columns->sum, rows);
    else if (op == OP_LOG)
        simd_power(by_sum, columns->sum, -1, rows);
    else if (op != OP_EXP)
        for (size_t i = 0; i < rows; i++)
            by_sum[i] = OPERATORS[op].slope(columns->sum[i], columns->base[i]);
    EACH_LANE (i, rows) {
        simd_double product = sign * AT(slope, i) * AT(by_base, i);
        AT(by_sum, i) = FINITE_OR_ZERO(product);
    }
}

VECTORISED void normal_form_tape_backward(struct normal_form_tape *tape, const double *seeds)
{
    const struct part *parts = tape->form->parts;
    size_t rows = tape->rows;
    tape->columns[0].by_sum = seeds;
    for (uint32_t k = 1; k < tape->form->count; k++) {
        bool inward = tape->inner_varies[k];
        if (part_is_term(&parts[k]) || !(inward || parts[k].free))
            continue;
        uint32_t term = tape->parent[k];
        const double *above = tape->columns[tape->parent[term]].by_sum;
        double *by_value = slot(tape, k, BY_VALUE), coefficient = parts[term].number;
        EACH_LANE (i, rows)
            AT(by_value, i) = coefficient * AT(above, i);
        tape->columns[k].by_value = multiply(tape, term, k, by_value, by_value);
        if (inward) {
            pass_through_power(tape, k);
            pass_through_function(tape, k);
        }
    }
}

VECTORISED void normal_form_tape_slope(const struct normal_form_tape *tape, uint32_t k, double *slope)
{
    const struct part_columns *columns = &tape->columns[k];
    const double *value = columns->value, *above = tape->columns[tape->parent[k]].by_sum;
    size_t rows = tape->rows;
    if (part_is_term(&tape->form->parts[k]))
        EACH_LANE (i, rows)
            AT(slope, i) = AT(above, i) * AT(value, i);
    else
        EACH_LANE (i, rows) {
            simd_double product = AT(columns->by_value, i) * AT(value, i) * AT(columns->logarithm, i);
            AT(slope, i) = FINITE_OR_ZERO(product);
        }
}

static bool changes_sign(const double *values, size_t rows)
{
    for (size_t i = 1; i < rows; i++)
        if ((values[i] < 0) != (values[0] < 0))
            return true;
    return false;
}

bool normal_form_tape_has_pole(const struct normal_form_tape *tape)
{
    for (uint32_t k = 1; k < tape->form->count; k++) {
        const struct part *part = &tape->form->parts[k];
        if (!part_is_term(part) && part->number < 0 && changes_sign(tape->columns[k].base, tape->rows))
            return true;
        if (part->op == OP_TAN && simd_largest(tape->columns[k].sum, tape->rows) > M_PI_2)
            return true;
    }
    return false;
}
