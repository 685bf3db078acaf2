#include "symreg/normal_form/to_formula.h"

#include <math.h>

#include "symreg/normal_form/simple_numbers.h"

struct writer {
    const struct normal_form *form;
    op_set ops;
    struct formula *formula;
    bool ok;
};

/* One side of a fraction bar, as it is being written. */
struct product {
    uint32_t count;
    bool minus; /* is still to be put on the first operand */
};

/* What to write of a term. */
struct term_view {
    uint32_t term;
    double coefficient;
    uint32_t skipped; /* a factor, or 0 */
};

static void write_sum(struct writer *writer, uint32_t sum, bool without_powers);
static void write_term(struct writer *writer, struct term_view view);

static bool has(const struct writer *writer, enum op op)
{
    return op_in(writer->ops, op);
}

static void write_op(struct writer *writer, enum op op)
{
    writer->ok &= (op < OP_ADD || has(writer, op)) && formula_push(writer->formula, op);
}

static void write_number(struct writer *writer, double value, bool free)
{
    writer->ok &= formula_push_constant(writer->formula, value, free);
}

/* Takes the operand just written into the product. */
static void join(struct writer *writer, struct product *product)
{
    if (product->minus)
        write_op(writer, OP_NEG);
    if (product->count++)
        write_op(writer, OP_MUL);
    product->minus = false;
}

static void join_number(struct writer *writer, struct product *product, double value, bool free)
{
    write_number(writer, product->minus ? -value : value, free);
    product->minus = false;
    join(writer, product);
}

static void write_exponent(struct writer *writer, double exponent, bool free)
{
    struct simple_number simple;
    if (part_is(&(struct part){.free = free, .number = exponent}, 1))
        return;
    bool fraction = !free && simple_number_exactly(exponent, SIMPLE_FRACTIONS, &simple) && simple.below > 1;
    if (fraction && simple.below == 2 && has(writer, OP_SQRT) && (exponent == 0.5 || !has(writer, OP_POW))) {
        write_op(writer, OP_SQRT);
        exponent *= 2;
        fraction = false;
        if (exponent == 1)
            return;
    }
    bool whole = !free && exponent > 0 && exponent == floor(exponent);
    if (fraction && has(writer, OP_DIV)) {
        write_number(writer, copysign(simple.above, exponent), false);
        write_number(writer, simple.below, false);
        write_op(writer, OP_DIV);
    } else {
        write_number(writer, exponent, free || exponent != floor(exponent));
    }
    writer->ok &=
        (has(writer, OP_POW) || (whole && has(writer, OP_MUL))) && formula_push(writer->formula, OP_POW);
}

/* Joins a simple number's share of one side of the bar: above it for `side` 1, and below for -1. */
static void join_simple_number(struct writer *writer, struct product *product,
                               const struct simple_number *simple, int side)
{
    double whole = side > 0 ? simple->above : simple->below;
    if (whole != 1)
        join_number(writer, product, whole, simple->decimal);
    if (simple->pi_power * side > 0) {
        write_op(writer, OP_PI);
        write_exponent(writer, simple->pi_power * side, false);
        join(writer, product);
    }
}

/* The usual order: variables by column, then brackets, then functions; falling powers; a constant last. */
static double rank(const struct normal_form *form, uint32_t k)
{
    const struct part *part = &form->parts[k];
    double first = 1e10;
    for (uint32_t inner = k, end = normal_form_end(form, k); inner < end; inner++)
        if (form->parts[inner].op == OP_VARIABLE)
            first = fmin(first, form->parts[inner].column + 0.5 - atan(form->parts[inner].number) / 4);
    if (!part_is_term(part))
        return (part->op == OP_VARIABLE ? 0 : part->op == OP_ADD ? 1e11 : 2e11) + first;
    return first == 1e10 && part_is(part, 1) && part->depth > 1 ? -1 : first;
}

static uint32_t ordered_children(const struct normal_form *form, uint32_t parent, uint32_t *children)
{
    double ranks[NORMAL_FORM_CAPACITY];
    uint32_t count = 0;
    EACH_CHILD (child, form, parent) {
        double own = rank(form, child);
        uint32_t place = count++;
        for (; place > 0 && ranks[place - 1] > own; place--)
            ranks[place] = ranks[place - 1], children[place] = children[place - 1];
        ranks[place] = own, children[place] = child;
    }
    return count;
}

/* The factor log(u) by which a term of an exponential is a power of u; or 0. */
static uint32_t logarithm_in(const struct writer *writer, uint32_t term)
{
    EACH_CHILD (factor, writer->form, term)
        if (has(writer, OP_POW) && writer->form->parts[factor].op == OP_LOG &&
            part_is(&writer->form->parts[factor], 1))
            return factor;
    return 0;
}

/* exp(a log(u) + s) is written u**a * exp(s). */
static void join_exponential(struct writer *writer, struct product *product, uint32_t k)
{
    bool rest = false;
    EACH_CHILD (term, writer->form, k) {
        uint32_t logarithm = logarithm_in(writer, term);
        rest |= !logarithm;
        if (!logarithm)
            continue;
        write_sum(writer, logarithm, false);
        write_term(writer, (struct term_view){term, writer->form->parts[term].number, logarithm});
        write_op(writer, OP_POW);
        join(writer, product);
    }
    if (!rest)
        return;
    if (!has(writer, OP_EXP))
        write_number(writer, M_E, true);
    write_sum(writer, k, true);
    write_op(writer, has(writer, OP_EXP) ? OP_EXP : OP_POW);
    join(writer, product);
}

static void join_factor(struct writer *writer, struct product *product, uint32_t k, double exponent)
{
    const struct part *part = &writer->form->parts[k];
    if (part->op == OP_EXP && exponent == 1) {
        join_exponential(writer, product, k);
        return;
    }
    if (part->op == OP_VARIABLE)
        writer->ok &= formula_push_variable(writer->formula, part->column);
    else
        write_sum(writer, k, false);
    if (part->op >= OP_SQRT)
        write_op(writer, part->op);
    write_exponent(writer, exponent, part->free);
    join(writer, product);
}

/* A term's factors, sorted into those under its one root sign and the others. */
struct fraction {
    uint32_t factors[NORMAL_FORM_CAPACITY], count;
    struct simple_number simple;
    double power; /* to which each exponent is raised: 2 under the root */
    const struct fraction *root;
    int root_side;
};

static void write_fraction(struct writer *writer, const struct fraction *fraction, struct product above,
                           int flip);

static void join_side(struct writer *writer, struct product *product, const struct fraction *fraction,
                      int side)
{
    join_simple_number(writer, product, &fraction->simple, side);
    for (uint32_t k = 0; k < fraction->count; k++) {
        double exponent = writer->form->parts[fraction->factors[k]].number * fraction->power;
        if (has(writer, OP_DIV) ? (exponent < 0) == (side < 0) : side > 0)
            join_factor(writer, product, fraction->factors[k], exponent * side);
    }
    if (fraction->root && fraction->root_side == side) {
        write_fraction(writer, fraction->root, (struct product){0}, side);
        write_op(writer, OP_SQRT);
        join(writer, product);
    }
}

static void write_fraction(struct writer *writer, const struct fraction *fraction, struct product above,
                           int flip)
{
    struct product below = {0};
    join_side(writer, &above, fraction, flip);
    if (!above.count)
        join_number(writer, &above, 1, false);
    join_side(writer, &below, fraction, -flip);
    if (below.count)
        write_op(writer, OP_DIV);
}

static void write_term(struct writer *writer, struct term_view view)
{
    const struct simple_number one = {1, 1, .value = 1};
    struct fraction root = {.simple = one, .power = 2}, plain = {.simple = one, .power = 1, .root_side = -1};
    struct product above = {.minus = view.coefficient < 0};
    struct simple_number simple = one;
    bool free = writer->form->parts[view.term].free;
    if (free ||
        !simple_number_exactly(view.coefficient, has(writer, OP_DIV) ? SIMPLE_ROOTS : SIMPLE_WHOLE, &simple))
        join_number(writer, &above, fabs(view.coefficient), true);
    (simple.root ? &root : &plain)->simple = simple;
    if (simple.root && (simple.above > 1 || simple.pi_power > 0))
        plain.root_side = 1;
    uint32_t factors[NORMAL_FORM_CAPACITY], count = ordered_children(writer->form, view.term, factors);
    for (uint32_t k = 0; k < count; k++) {
        const struct part *part = &writer->form->parts[factors[k]];
        bool rooted =
            has(writer, OP_SQRT) && (part_is(part, 0.5) || (has(writer, OP_DIV) && part_is(part, -0.5)));
        struct fraction *home = rooted ? &root : &plain;
        if (factors[k] != view.skipped)
            home->factors[home->count++] = factors[k];
        if (rooted && part->number > 0)
            plain.root_side = 1;
    }
    plain.root = root.count || simple.root ? &root : NULL;
    write_fraction(writer, &plain, above, 1);
}

static void write_sum(struct writer *writer, uint32_t sum, bool without_powers)
{
    uint32_t terms[NORMAL_FORM_CAPACITY], count = ordered_children(writer->form, sum, terms), written = 0;
    for (int pass = 0; pass < 2; pass++) /* the first term that is positive leads */
        for (uint32_t k = 0; k < count && writer->ok && (pass || !written); k++) {
            double coefficient = writer->form->parts[terms[k]].number;
            if (!terms[k] || (!pass && coefficient < 0) || (without_powers && logarithm_in(writer, terms[k])))
                continue;
            bool subtract = written && has(writer, OP_SUB) && (coefficient < 0 || !has(writer, OP_ADD));
            write_term(writer, (struct term_view){terms[k], subtract ? -coefficient : coefficient});
            if (written++)
                write_op(writer, subtract ? OP_SUB : OP_ADD);
            terms[k] = 0;
        }
}

bool normal_form_to_formula(const struct normal_form *form, op_set ops, struct formula *formula)
{
    struct writer writer = {form, ops, formula, true};
    formula->count = 0;
    write_sum(&writer, 0, false);
    return writer.ok;
}
