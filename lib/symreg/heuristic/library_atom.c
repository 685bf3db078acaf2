/* An atom of a library as numbers, and as part of a form. */
#include "symreg/heuristic/library.h"
#include "symreg/least_squares/simd.h"

VECTORISED void library_values(const struct library *library, uint32_t index, double *values)
{
    const struct atom *atom = &library->atoms.items[index];
    size_t rows = simd_padded(library->rows);
    double other[PROBE_ROWS];
    if (atom->op == OP_CONSTANT || atom->op == OP_VARIABLE) {
        EACH_LANE (i, rows)
            AT(values, i) = atom->op == OP_CONSTANT ? LANES_OF(1) : AT(library->inputs[atom->left], i);
        return;
    }
    library_values(library, atom->left, other);
    if (atom->op == OP_POW) {
        simd_power(values, other, atom->number, rows);
    } else if (atom->op == OP_MUL || atom->op == OP_ADD) {
        double sign = atom->negated ? -1 : 1;
        library_values(library, atom->right, values);
        EACH_LANE (i, rows)
            AT(values, i) = atom->op == OP_MUL ? AT(other, i) * AT(values, i)
                                               : sign * (AT(other, i) + atom->number * AT(values, i));
    } else {
        EACH_LANE (i, rows)
            AT(other, i) *= atom->number;
        simd_apply(atom->op, values, other, rows);
    }
}

static void add_term(const struct library *library, uint32_t atom, struct part term, struct normal_form *form,
                     uint32_t sum)
{
    library_multiply(library, atom, part_factor(OP_ADD, 1), form, normal_form_add(form, sum, term));
}

void library_multiply(const struct library *library, uint32_t index, struct part power,
                      struct normal_form *form, uint32_t term)
{
    const struct atom *atom = &library->atoms.items[index];
    if (atom->op == OP_CONSTANT)
        return;
    if (atom->op == OP_POW || atom->op == OP_MUL) {
        if (atom->op == OP_POW)
            power.number *= atom->number;
        else
            library_multiply(library, atom->right, power, form, term);
        library_multiply(library, atom->left, power, form, term);
        return;
    }
    power.op = atom->op;
    power.column = atom->op == OP_VARIABLE ? atom->left : 0;
    uint32_t factor = normal_form_add(form, term, power);
    if (atom->op == OP_ADD) {
        double sign = atom->negated ? -1 : 1;
        add_term(library, atom->left, part_term(sign, false), form, factor);
        add_term(library, atom->right, part_term(sign * atom->number, atom->free), form, factor);
    } else if (atom->op != OP_VARIABLE) {
        add_term(library, atom->left, part_term(atom->number, atom->free), form, factor);
    }
}
