#include "symreg/exact/affine_bound.h"

#include <math.h>

#include "symreg/least_squares/simd.h"

/*
 * Turns each division by a constant into a product, and returns the degree in the constants: 0, 1, or 2 for
 * any other.
 */
static unsigned degree_in_constants(struct formula *tree, uint32_t k)
{
    struct formula_node *node = &tree->nodes[k];
    if (!OPERATORS[node->op].arity)
        return node->free;
    if (node->op == OP_DIV && node[-1].free)
        node->op = OP_MUL;
    unsigned right = degree_in_constants(tree, k - 1),
             left = OPERATORS[node->op].arity == 2 ? degree_in_constants(tree, formula_left(tree, k)) : 0;
    if (node->op == OP_ADD || node->op == OP_SUB)
        return MAX(left, right);
    return node->op == OP_MUL || (node->op == OP_DIV && !right) ? MIN(left + right, 2) : left + right ? 2 : 0;
}

double affine_bound(const struct formula *tree, const struct observations *data, struct formula_tape *tape)
{
    struct formula line;
    formula_copy(&line, tree);
    if (degree_in_constants(&line, line.count - 1) != 1)
        return 0;
    size_t rows = simd_padded(data->rows), count = 0;
    double *residuals = NEW(double, (formula_free_count(tree) + 1) * rows), *axes = residuals + rows;

    for (uint32_t k = 0; k < line.count; k++)
        line.nodes[k].value = 0;
    formula_tape_load(tape, &line);
    for (size_t first = 0; first < data->rows; first += TAPE_ROWS) {
        const double *values = formula_tape_forward(tape, data->x, first, MIN(data->rows - first, TAPE_ROWS));
        for (size_t i = 0; i < tape->rows; i++)
            residuals[first + i] = data->scale[first + i] * (values[i] - data->y[first + i]);
        formula_tape_backward(tape, data->scale + first);
        for (size_t k = 0, p = 0; k < line.count; k++)
            if (line.nodes[k].free)
                memcpy(axes + p++ * rows + first, tape->slopes[k], tape->rows * sizeof *axes);
    }
    bool sound = true;
    for (size_t p = 0; p < formula_free_count(tree); p++) {
        double *axis = memmove(axes + count * rows, axes + p * rows, rows * sizeof *axes),
               largest = simd_largest(axis, rows);
        sound &= largest == 0 || (largest > 1e-140 && largest < 1e140);
        if (simd_orthonormalise(axis, axes, count++, rows) &&
            simd_orthonormalise(axis, axes, count - 1, rows))
            simd_project_off(residuals, axis, rows);
        else
            count--;
    }
    double loss = simd_dot(residuals, residuals, rows) / (double)data->rows;

    free(residuals);
    return sound && loss < INFINITY ? loss : 0;
}
