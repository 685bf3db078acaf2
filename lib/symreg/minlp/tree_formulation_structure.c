/* The rows on the binaries: those that make them a tree, and those that only prune. */
#include <math.h>

#include "symreg/minlp/tree_formulation.h"

static void forbid_together(struct tree_formulation *formulation, const uint32_t *binaries, size_t count)
{
    for (size_t k = 0; k < count; k++)
        if (binaries[k] == NONE)
            return;
    for (size_t k = 0; k < count; k++)
        minlp_add(&formulation->minlp, 1, binaries[k]);
    minlp_close(&formulation->minlp, -INFINITY, (double)count - 1);
}

/* Forbids an operator at position n with this symbol as its right operand. */
static void forbid_operand(struct tree_formulation *formulation, size_t n, enum op op, size_t symbol)
{
    forbid_together(formulation,
                    (uint32_t[]){variable_y(formulation, n, op), variable_y(formulation, 2 * n + 1, symbol)},
                    2);
}

/*
 * A child is there just when its parent's symbol is of one of the classes. That is (4.5), which (4.19c-f)
 * relax.
 */
static void tie_child(struct tree_formulation *formulation, size_t child, unsigned classes)
{
    tree_formulation_add_class(formulation, 1, child / 2, classes);
    tree_formulation_add_class(formulation, -1, child, SYMBOLS);
    minlp_close(&formulation->minlp, formulation->options.improved ? 0 : -INFINITY, 0);
    if (formulation->options.improved)
        return;
    tree_formulation_add_class(formulation, 1, child / 2, SYMBOLS & ~classes);
    tree_formulation_add_class(formulation, 1, child, SYMBOLS);
    minlp_close(&formulation->minlp, -INFINITY, 1);
}

/* At most one symbol to a position (4.19a), some input (4.19b), and the limit on the size. */
static void add_tree_defining(struct tree_formulation *formulation)
{
    struct minlp *minlp = &formulation->minlp;
    for (size_t n = 1; n < formulation->positions; n++) {
        tree_formulation_add_class(formulation, 1, n, SYMBOLS);
        minlp_close(minlp, -INFINITY, 1);
        if (n > 1)
            tie_child(formulation, n, n % 2 ? UNARY | BINARY : BINARY);
    }
    for (size_t n = 1; n < formulation->positions; n++)
        for (size_t symbol = OP_COUNT; symbol < formulation->symbols; symbol++)
            minlp_add(minlp, 1, variable_y(formulation, n, symbol));
    minlp_close(minlp, 1, INFINITY);
    for (size_t n = 1;
         formulation->space->max_size < formulation->positions - 1 && n < formulation->positions; n++)
        tree_formulation_add_class(formulation, 1, n, SYMBOLS);
    minlp_close(minlp, -INFINITY, formulation->space->max_size);
}

/* Whether a constant on the right of an operator is needed, since no other operator can do its work. */
static bool takes_constant(const struct tree_space *space, enum op op)
{
    return op == OP_ADD || op == OP_MUL || (op == OP_SUB && !op_in(space->ops, OP_ADD)) ||
           (op == OP_DIV && (!op_in(space->ops, OP_MUL) || space->integer_constants));
}

/* (4.30d-f), and then (4.10) if improved, or else (4.30a-c). */
static void add_redundancy_eliminating(struct tree_formulation *formulation, size_t n)
{
    uint32_t constant = variable_y(formulation, 2 * n + 1, OP_CONSTANT);
    forbid_together(formulation, (uint32_t[]){variable_y(formulation, 2 * n, OP_CONSTANT), constant}, 2);
    forbid_operand(formulation, n, OP_EXP, OP_LOG);
    forbid_operand(formulation, n, OP_LOG, OP_EXP);
    if (formulation->options.improved) {
        forbid_operand(formulation, n, OP_ADD, OP_SUB);
        forbid_operand(formulation, n, OP_MUL, OP_DIV);
    }
    if (constant == NONE)
        return;
    minlp_add(&formulation->minlp, 1, constant);
    for (enum op op = OP_ADD; formulation->options.improved && op <= OP_DIV; op++)
        minlp_add(&formulation->minlp, -(double)takes_constant(formulation->space, op),
                  variable_y(formulation, n, op));
    if (!formulation->options.improved)
        tree_formulation_add_class(formulation, 1, n, UNARY);
    minlp_close(&formulation->minlp, -INFINITY, !formulation->options.improved);
    for (enum op op = OP_ADD; !formulation->options.improved && op <= OP_DIV; op++)
        if (!takes_constant(formulation->space, op))
            forbid_operand(formulation, n, op, OP_CONSTANT);
}

/* Whether `op` is undefined at some row for the operand `a inner b`; or for b alone, under OP_VARIABLE. */
static bool is_ever_undefined(const struct observations *data, enum op op, enum op inner, size_t a, size_t b)
{
    for (size_t i = 0; i < data->rows; i++) {
        double operand = inner == OP_VARIABLE ? data->x[b][i] : op_apply(inner, data->x[a][i], data->x[b][i]);
        if (op == OP_DIV ? operand == 0 : op == OP_SQRT ? operand < 0 : operand <= 0)
            return true;
    }
    return false;
}

/*
 * (4.14) and (4.15). The signs of two columns do not decide that of their product, so the rows are checked.
 */
static void add_implication_cuts(struct tree_formulation *formulation, size_t n, enum op op)
{
    const struct observations *data = formulation->data;
    for (size_t b = 0; b < data->names.count; b++) {
        if (is_ever_undefined(data, op, OP_VARIABLE, b, b))
            forbid_operand(formulation, n, op, OP_COUNT + b);
        for (size_t a = 0; op == OP_SQRT && a < data->names.count; a++)
            if (is_ever_undefined(data, op, OP_MUL, a, b))
                forbid_together(formulation,
                                (uint32_t[]){variable_y(formulation, n, op),
                                             variable_y(formulation, 2 * n + 1, OP_MUL),
                                             variable_y(formulation, 4 * n + 2, OP_COUNT + a),
                                             variable_y(formulation, 4 * n + 3, OP_COUNT + b)},
                                4);
    }
}

/* At the first row, the left operand of a sum or product is the greater: (4.16). */
static void add_symmetry_breaking(struct tree_formulation *formulation, size_t n)
{
    double width = formulation->space->values.upper - formulation->space->values.lower;
    minlp_add(&formulation->minlp, 1, variable_v(formulation, 0, 2 * n));
    minlp_add(&formulation->minlp, -1, variable_v(formulation, 0, 2 * n + 1));
    minlp_add(&formulation->minlp, -width, variable_y(formulation, n, OP_ADD));
    minlp_add(&formulation->minlp, -width, variable_y(formulation, n, OP_MUL));
    minlp_close(&formulation->minlp, -width, INFINITY);
}

static uint32_t centre_binary(const struct tree_formulation *formulation, size_t n)
{
    const struct formula_node *node = &formulation->options.centre->nodes[n];
    return variable_y(formulation, n, node->op == OP_VARIABLE ? OP_COUNT + node->index : node->op);
}

/*
 * The distance (4.17) is the sum of 1 - y over the centre's nodes, and of y over the positions that it leaves
 * empty.
 */
static void add_local_branching(struct tree_formulation *formulation)
{
    const struct tree_formulation_options *options = &formulation->options;
    for (int upper = options->distance.lower <= 0; upper < 2; upper++) {
        double size = 0;
        for (size_t n = 1; n < formulation->positions; n++) {
            size += options->centre->used[n];
            if (options->centre->used[n])
                minlp_add(&formulation->minlp, -1, centre_binary(formulation, n));
            else
                tree_formulation_add_class(formulation, 1, n, SYMBOLS);
        }
        minlp_close(&formulation->minlp, upper ? -INFINITY : options->distance.lower - size,
                    upper ? options->distance.upper - size : INFINITY);
    }
    for (uint32_t n = 1; options->fixing && n < formulation->positions; n++)
        if (options->centre->used[n] && numbered_tree_height(options->centre, n) >= options->fixing) {
            minlp_add(&formulation->minlp, 1, centre_binary(formulation, n));
            minlp_close(&formulation->minlp, 1, 1);
        }
}

void tree_formulation_add_structure_rows(struct tree_formulation *formulation)
{
    static const enum op PARTIAL[] = {OP_DIV, OP_SQRT, OP_LOG};
    add_tree_defining(formulation);
    for (size_t n = 1; 2 * n < formulation->positions; n++) {
        if (formulation->options.redundancy)
            add_redundancy_eliminating(formulation, n);
        if (formulation->options.symmetry)
            add_symmetry_breaking(formulation, n);
        for (size_t k = 0; formulation->options.implications && k < COUNT_OF(PARTIAL); k++)
            add_implication_cuts(formulation, n, PARTIAL[k]);
    }
    if (formulation->options.centre)
        add_local_branching(formulation);
}
