/* The rows on the binaries: those that make them a tree, and those that only prune. */
#include <math.h>

#include "symreg/minlp/tree_formulation.h"
#include "symreg/strech/neighbours.h"

static void forbid_together(struct encoding *encoding, const uint32_t *binaries, size_t count)
{
    for (size_t k = 0; k < count; k++)
        if (binaries[k] == NONE)
            return;
    for (size_t k = 0; k < count; k++)
        minlp_add(&encoding->minlp, 1, binaries[k]);
    minlp_close(&encoding->minlp, -INFINITY, (double)count - 1);
}

/* Forbids an operator at place n with this symbol as its right operand. */
static void forbid_operand(struct encoding *encoding, size_t n, enum op op, size_t symbol)
{
    forbid_together(encoding,
                    (uint32_t[]){encoding_y(encoding, n, op), encoding_y(encoding, 2 * n + 1, symbol)}, 2);
}

/* A child is there just when its parent's symbol is of one of the classes. The older form says it in two
 * rows. */
static void tie_child(struct encoding *encoding, size_t child, unsigned classes)
{
    encoding_add_class(encoding, 1, child / 2, classes);
    encoding_add_class(encoding, -1, child, SYMBOLS);
    minlp_close(&encoding->minlp, encoding->choices.improved ? 0 : -INFINITY, 0);
    if (encoding->choices.improved)
        return;
    encoding_add_class(encoding, 1, child / 2, SYMBOLS & ~classes);
    encoding_add_class(encoding, 1, child, SYMBOLS);
    minlp_close(&encoding->minlp, -INFINITY, 1);
}

static void add_shape(struct encoding *encoding)
{
    struct minlp *minlp = &encoding->minlp;
    for (size_t n = 1; n < encoding->places; n++) {
        encoding_add_class(encoding, 1, n, SYMBOLS);
        minlp_close(minlp, -INFINITY, 1);
        if (n > 1)
            tie_child(encoding, n, n % 2 ? UNARY | BINARY : BINARY);
    }
    for (size_t n = 1; n < encoding->places; n++)
        for (size_t symbol = OP_COUNT; symbol < encoding->symbols; symbol++)
            minlp_add(minlp, 1, encoding_y(encoding, n, symbol));
    minlp_close(minlp, 1, INFINITY);
    for (size_t n = 1; encoding->space->max_size < encoding->places - 1 && n < encoding->places; n++)
        encoding_add_class(encoding, 1, n, SYMBOLS);
    minlp_close(minlp, -INFINITY, encoding->space->max_size);
}

/* Whether a constant on the right of an operator is needed, since no other operator can do its work. */
static bool takes_constant(const struct space *space, enum op op)
{
    return op == OP_ADD || op == OP_MUL || (op == OP_SUB && !op_in(space->ops, OP_ADD)) ||
           (op == OP_DIV && (!op_in(space->ops, OP_MUL) || space->integer_constants));
}

static void add_redundancy(struct encoding *encoding, size_t n)
{
    uint32_t constant = encoding_y(encoding, 2 * n + 1, OP_CONSTANT);
    forbid_together(encoding, (uint32_t[]){encoding_y(encoding, 2 * n, OP_CONSTANT), constant}, 2);
    forbid_operand(encoding, n, OP_EXP, OP_LOG);
    forbid_operand(encoding, n, OP_LOG, OP_EXP);
    if (encoding->choices.improved) {
        forbid_operand(encoding, n, OP_ADD, OP_SUB);
        forbid_operand(encoding, n, OP_MUL, OP_DIV);
    }
    if (constant == NONE)
        return;
    minlp_add(&encoding->minlp, 1, constant);
    for (enum op op = OP_ADD; encoding->choices.improved && op <= OP_DIV; op++)
        minlp_add(&encoding->minlp, -(double)takes_constant(encoding->space, op),
                  encoding_y(encoding, n, op));
    if (!encoding->choices.improved)
        encoding_add_class(encoding, 1, n, UNARY);
    minlp_close(&encoding->minlp, -INFINITY, !encoding->choices.improved);
    for (enum op op = OP_ADD; !encoding->choices.improved && op <= OP_DIV; op++)
        if (!takes_constant(encoding->space, op))
            forbid_operand(encoding, n, op, OP_CONSTANT);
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

static void add_implications(struct encoding *encoding, size_t n, enum op op)
{
    const struct observations *data = encoding->data;
    for (size_t b = 0; b < data->names.count; b++) {
        if (is_ever_undefined(data, op, OP_VARIABLE, b, b))
            forbid_operand(encoding, n, op, OP_COUNT + b);
        for (size_t a = 0; op == OP_SQRT && a < data->names.count; a++)
            if (is_ever_undefined(data, op, OP_MUL, a, b))
                forbid_together(encoding,
                                (uint32_t[]){encoding_y(encoding, n, op),
                                             encoding_y(encoding, 2 * n + 1, OP_MUL),
                                             encoding_y(encoding, 4 * n + 2, OP_COUNT + a),
                                             encoding_y(encoding, 4 * n + 3, OP_COUNT + b)},
                                4);
    }
}

/* At the first row, the left operand of a sum or product is the greater. */
static void add_symmetry(struct encoding *encoding, size_t n)
{
    double width = encoding->space->values.upper - encoding->space->values.lower;
    minlp_add(&encoding->minlp, 1, encoding_v(encoding, 0, 2 * n));
    minlp_add(&encoding->minlp, -1, encoding_v(encoding, 0, 2 * n + 1));
    minlp_add(&encoding->minlp, -width, encoding_y(encoding, n, OP_ADD));
    minlp_add(&encoding->minlp, -width, encoding_y(encoding, n, OP_MUL));
    minlp_close(&encoding->minlp, -width, INFINITY);
}

static uint32_t centre_binary(const struct encoding *encoding, size_t n)
{
    const struct formula_node *node = &encoding->choices.centre->nodes[n];
    return encoding_y(encoding, n, node->op == OP_VARIABLE ? OP_COUNT + node->index : node->op);
}

/* The distance is the sum of 1 - y over the centre's nodes, and of y over the places that it leaves empty. */
static void add_neighbourhood(struct encoding *encoding)
{
    const struct encoding_choices *choices = &encoding->choices;
    for (int upper = choices->distance.lower <= 0; upper < 2; upper++) {
        double size = 0;
        for (size_t n = 1; n < encoding->places; n++) {
            size += choices->centre->used[n];
            if (choices->centre->used[n])
                minlp_add(&encoding->minlp, -1, centre_binary(encoding, n));
            else
                encoding_add_class(encoding, 1, n, SYMBOLS);
        }
        minlp_close(&encoding->minlp, upper ? -INFINITY : choices->distance.lower - size,
                    upper ? choices->distance.upper - size : INFINITY);
    }
    for (uint32_t n = 1; choices->fixing && n < encoding->places; n++)
        if (choices->centre->used[n] && heap_height(choices->centre, n) >= choices->fixing) {
            minlp_add(&encoding->minlp, 1, centre_binary(encoding, n));
            minlp_close(&encoding->minlp, 1, 1);
        }
}

void encoding_add_tree_rows(struct encoding *encoding)
{
    static const enum op PARTIAL[] = {OP_DIV, OP_SQRT, OP_LOG};
    add_shape(encoding);
    for (size_t n = 1; 2 * n < encoding->places; n++) {
        if (encoding->choices.redundancy)
            add_redundancy(encoding, n);
        if (encoding->choices.symmetry)
            add_symmetry(encoding, n);
        for (size_t k = 0; encoding->choices.implications && k < COUNT_OF(PARTIAL); k++)
            add_implications(encoding, n, PARTIAL[k]);
    }
    if (encoding->choices.centre)
        add_neighbourhood(encoding);
}
