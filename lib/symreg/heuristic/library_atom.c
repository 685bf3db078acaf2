/* An atom of a catalogue as numbers, and as part of a nest. */
#include "symreg/heuristic/library.h"
#include "symreg/least_squares/simd.h"

VECTORISED void catalogue_values(const struct catalogue *catalogue, uint32_t index, double *values)
{
    const struct atom *atom = &catalogue->atoms.items[index];
    size_t rows = lanes_padded(catalogue->rows);
    double other[PROBE_ROWS];
    if (atom->op == OP_CONSTANT || atom->op == OP_VARIABLE) {
        EACH_LANE (i, rows)
            AT(values, i) = atom->op == OP_CONSTANT ? LANES_OF(1) : AT(catalogue->inputs[atom->left], i);
        return;
    }
    catalogue_values(catalogue, atom->left, other);
    if (atom->op == OP_POW) {
        lanes_power(values, other, atom->number, rows);
    } else if (atom->op == OP_MUL || atom->op == OP_ADD) {
        double sign = atom->negated ? -1 : 1;
        catalogue_values(catalogue, atom->right, values);
        EACH_LANE (i, rows)
            AT(values, i) = atom->op == OP_MUL ? AT(other, i) * AT(values, i)
                                               : sign * (AT(other, i) + atom->number * AT(values, i));
    } else {
        EACH_LANE (i, rows)
            AT(other, i) *= atom->number;
        lanes_apply(atom->op, values, other, rows);
    }
}

static void add_term(const struct catalogue *catalogue, uint32_t atom, struct part term, struct nest *nest,
                     uint32_t sum)
{
    catalogue_multiply(catalogue, atom, part_factor(OP_ADD, 1), nest, nest_add(nest, sum, term));
}

void catalogue_multiply(const struct catalogue *catalogue, uint32_t index, struct part power,
                        struct nest *nest, uint32_t term)
{
    const struct atom *atom = &catalogue->atoms.items[index];
    if (atom->op == OP_CONSTANT)
        return;
    if (atom->op == OP_POW || atom->op == OP_MUL) {
        if (atom->op == OP_POW)
            power.number *= atom->number;
        else
            catalogue_multiply(catalogue, atom->right, power, nest, term);
        catalogue_multiply(catalogue, atom->left, power, nest, term);
        return;
    }
    power.op = atom->op;
    power.column = atom->op == OP_VARIABLE ? atom->left : 0;
    uint32_t factor = nest_add(nest, term, power);
    if (atom->op == OP_ADD) {
        double sign = atom->negated ? -1 : 1;
        add_term(catalogue, atom->left, part_term(sign, false), nest, factor);
        add_term(catalogue, atom->right, part_term(sign * atom->number, atom->free), nest, factor);
    } else if (atom->op != OP_VARIABLE) {
        add_term(catalogue, atom->left, part_term(atom->number, atom->free), nest, factor);
    }
}
