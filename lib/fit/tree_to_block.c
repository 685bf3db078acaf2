#include "fit/tree_to_block.h"

#include <float.h>

/* Turns a leaf's numbers into its constant and the coefficients of its terms. */
static void expand(double *numbers, int kind, const struct interval *box, size_t inputs)
{
    for (size_t j = 0; kind == LEAF_LINEAR && j < inputs; j++) {
        numbers[j + 1] /= interval_width(box[j]) / 2;
        numbers[0] -= numbers[j + 1] * interval_middle(box[j]);
    }
    for (size_t j = 0; kind == LEAF_MULTILINEAR && j < inputs; j++) {
        for (size_t low = 0, bit = (size_t)1 << j; low < leaf_fit_size(kind, inputs); low++) {
            if (low & bit)
                continue;
            numbers[low | bit] = (numbers[low | bit] - numbers[low]) / interval_width(box[j]);
            numbers[low] -= numbers[low | bit] * box[j].lower;
        }
    }
}

/* Returns the greatest size of its terms. */
static double add_leaf(struct block *block, int kind, const double *coefficients, const struct interval *box,
                       size_t inputs)
{
    struct face_terms terms = {.fallback = NAN};
    double total = 0;
    for (size_t index = 1; index < leaf_fit_size(kind, inputs); index++) {
        if (coefficients[index] == 0)
            continue;
        double size = fabs(coefficients[index]);
        polynomial_add_term(&terms.polynomial, coefficients[index]);
        for (uint32_t j = 0; j < inputs; j++) {
            if (kind == LEAF_LINEAR ? j + 1 != index : !(index >> j & 1))
                continue;
            polynomial_multiply(&terms.polynomial, (struct symbol){SYMBOL_VARIABLE, j}, 1);
            size *= fmax(-box[j].lower, box[j].upper);
        }
        total += size;
    }
    block_add_face(block, coefficients);
    block_set_terms(block, &terms);
    polynomial_free(&terms.polynomial);
    return isnan(total) ? INFINITY : total;
}

double tree_to_block(struct model *model, const struct cart *cart, int kind, const double *numbers)
{
    struct block block = {.kind = BLOCK_TREE};
    PUSH(block.targets, (struct symbol){SYMBOL_OUTPUT, 0});
    size_t size = leaf_fit_size(kind, cart->inputs);
    double largest = 0;
    EACH (node, cart->nodes) {
        if (node->input != NONE) {
            block_add_condition(&block,
                                block_make_condition(&block, node->input,
                                                     &(struct span){-INFINITY, node->threshold}, 1, false));
            continue;
        }
        const struct interval *box = cart_box(cart, block.face_count);
        double *coefficients = memory_copy(numbers + block.face_count * size, size, sizeof *numbers);
        expand(coefficients, kind, box, cart->inputs);
        largest = fmax(largest, add_leaf(&block, kind, coefficients, box, cart->inputs));
        free(coefficients);
    }
    block_finish(&block);
    PUSH(model->blocks, block);
    return DBL_EPSILON * largest;
}
