#include "symreg/normal_form/to_formula.h"

#include <math.h>

#include "symreg/normal_form/simple_numbers.h"

struct pen {
    const struct nest *nest;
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

static void write_sum(struct pen *pen, uint32_t sum, bool without_powers);
static void write_term(struct pen *pen, struct term_view view);

static bool has(const struct pen *pen, enum op op)
{
    return op_in(pen->ops, op);
}

static void write_op(struct pen *pen, enum op op)
{
    pen->ok &= (op < OP_ADD || has(pen, op)) && formula_push(pen->formula, op);
}

static void write_number(struct pen *pen, double value, bool free)
{
    pen->ok &= formula_push_constant(pen->formula, value, free);
}

/* Takes the operand just written into the product. */
static void join(struct pen *pen, struct product *product)
{
    if (product->minus)
        write_op(pen, OP_NEG);
    if (product->count++)
        write_op(pen, OP_MUL);
    product->minus = false;
}

static void join_number(struct pen *pen, struct product *product, double value, bool free)
{
    write_number(pen, product->minus ? -value : value, free);
    product->minus = false;
    join(pen, product);
}

static void write_exponent(struct pen *pen, double exponent, bool free)
{
    struct neat neat;
    if (part_is(&(struct part){.free = free, .number = exponent}, 1))
        return;
    bool fraction = !free && neat_exactly(exponent, NEAT_FRACTIONS, &neat) && neat.below > 1;
    if (fraction && neat.below == 2 && has(pen, OP_SQRT) && (exponent == 0.5 || !has(pen, OP_POW))) {
        write_op(pen, OP_SQRT);
        exponent *= 2;
        fraction = false;
        if (exponent == 1)
            return;
    }
    bool whole = !free && exponent > 0 && exponent == floor(exponent);
    if (fraction && has(pen, OP_DIV)) {
        write_number(pen, copysign(neat.above, exponent), false);
        write_number(pen, neat.below, false);
        write_op(pen, OP_DIV);
    } else {
        write_number(pen, exponent, free || exponent != floor(exponent));
    }
    pen->ok &= (has(pen, OP_POW) || (whole && has(pen, OP_MUL))) && formula_push(pen->formula, OP_POW);
}

/* Joins a neat number's share of one side of the bar: above it for `side` 1, and below for -1. */
static void join_neat(struct pen *pen, struct product *product, const struct neat *neat, int side)
{
    double whole = side > 0 ? neat->above : neat->below;
    if (whole != 1)
        join_number(pen, product, whole, neat->decimal);
    if (neat->pi_power * side > 0) {
        write_op(pen, OP_PI);
        write_exponent(pen, neat->pi_power * side, false);
        join(pen, product);
    }
}

/* The usual order: variables by column, then brackets, then functions; falling powers; a constant last. */
static double rank(const struct nest *nest, uint32_t k)
{
    const struct part *part = &nest->parts[k];
    double first = 1e10;
    for (uint32_t inner = k, end = nest_end(nest, k); inner < end; inner++)
        if (nest->parts[inner].op == OP_VARIABLE)
            first = fmin(first, nest->parts[inner].column + 0.5 - atan(nest->parts[inner].number) / 4);
    if (!part_is_term(part))
        return (part->op == OP_VARIABLE ? 0 : part->op == OP_ADD ? 1e11 : 2e11) + first;
    return first == 1e10 && part_is(part, 1) && part->depth > 1 ? -1 : first;
}

static uint32_t ordered_children(const struct nest *nest, uint32_t parent, uint32_t *children)
{
    double ranks[NEST_CAPACITY];
    uint32_t count = 0;
    EACH_CHILD (child, nest, parent) {
        double own = rank(nest, child);
        uint32_t place = count++;
        for (; place > 0 && ranks[place - 1] > own; place--)
            ranks[place] = ranks[place - 1], children[place] = children[place - 1];
        ranks[place] = own, children[place] = child;
    }
    return count;
}

/* The factor log(u) by which a term of an exponential is a power of u; or 0. */
static uint32_t logarithm_in(const struct pen *pen, uint32_t term)
{
    EACH_CHILD (factor, pen->nest, term)
        if (has(pen, OP_POW) && pen->nest->parts[factor].op == OP_LOG &&
            part_is(&pen->nest->parts[factor], 1))
            return factor;
    return 0;
}

/* exp(a log(u) + s) is written u**a * exp(s). */
static void join_exponential(struct pen *pen, struct product *product, uint32_t k)
{
    bool rest = false;
    EACH_CHILD (term, pen->nest, k) {
        uint32_t logarithm = logarithm_in(pen, term);
        rest |= !logarithm;
        if (!logarithm)
            continue;
        write_sum(pen, logarithm, false);
        write_term(pen, (struct term_view){term, pen->nest->parts[term].number, logarithm});
        write_op(pen, OP_POW);
        join(pen, product);
    }
    if (!rest)
        return;
    if (!has(pen, OP_EXP))
        write_number(pen, M_E, true);
    write_sum(pen, k, true);
    write_op(pen, has(pen, OP_EXP) ? OP_EXP : OP_POW);
    join(pen, product);
}

static void join_factor(struct pen *pen, struct product *product, uint32_t k, double exponent)
{
    const struct part *part = &pen->nest->parts[k];
    if (part->op == OP_EXP && exponent == 1) {
        join_exponential(pen, product, k);
        return;
    }
    if (part->op == OP_VARIABLE)
        pen->ok &= formula_push_variable(pen->formula, part->column);
    else
        write_sum(pen, k, false);
    if (part->op >= OP_SQRT)
        write_op(pen, part->op);
    write_exponent(pen, exponent, part->free);
    join(pen, product);
}

/* A term's factors, sorted into those under its one root sign and the others. */
struct fraction {
    uint32_t factors[NEST_CAPACITY], count;
    struct neat neat;
    double power; /* to which each exponent is raised: 2 under the root */
    const struct fraction *root;
    int root_side;
};

static void write_fraction(struct pen *pen, const struct fraction *fraction, struct product above, int flip);

static void join_side(struct pen *pen, struct product *product, const struct fraction *fraction, int side)
{
    join_neat(pen, product, &fraction->neat, side);
    for (uint32_t k = 0; k < fraction->count; k++) {
        double exponent = pen->nest->parts[fraction->factors[k]].number * fraction->power;
        if (has(pen, OP_DIV) ? (exponent < 0) == (side < 0) : side > 0)
            join_factor(pen, product, fraction->factors[k], exponent * side);
    }
    if (fraction->root && fraction->root_side == side) {
        write_fraction(pen, fraction->root, (struct product){0}, side);
        write_op(pen, OP_SQRT);
        join(pen, product);
    }
}

static void write_fraction(struct pen *pen, const struct fraction *fraction, struct product above, int flip)
{
    struct product below = {0};
    join_side(pen, &above, fraction, flip);
    if (!above.count)
        join_number(pen, &above, 1, false);
    join_side(pen, &below, fraction, -flip);
    if (below.count)
        write_op(pen, OP_DIV);
}

static void write_term(struct pen *pen, struct term_view view)
{
    const struct neat one = {1, 1, .value = 1};
    struct fraction root = {.neat = one, .power = 2}, plain = {.neat = one, .power = 1, .root_side = -1};
    struct product above = {.minus = view.coefficient < 0};
    struct neat neat = one;
    bool free = pen->nest->parts[view.term].free;
    if (free || !neat_exactly(view.coefficient, has(pen, OP_DIV) ? NEAT_ROOTS : NEAT_WHOLE, &neat))
        join_number(pen, &above, fabs(view.coefficient), true);
    (neat.root ? &root : &plain)->neat = neat;
    if (neat.root && (neat.above > 1 || neat.pi_power > 0))
        plain.root_side = 1;
    uint32_t factors[NEST_CAPACITY], count = ordered_children(pen->nest, view.term, factors);
    for (uint32_t k = 0; k < count; k++) {
        const struct part *part = &pen->nest->parts[factors[k]];
        bool rooted = has(pen, OP_SQRT) && (part_is(part, 0.5) || (has(pen, OP_DIV) && part_is(part, -0.5)));
        struct fraction *home = rooted ? &root : &plain;
        if (factors[k] != view.skipped)
            home->factors[home->count++] = factors[k];
        if (rooted && part->number > 0)
            plain.root_side = 1;
    }
    plain.root = root.count || neat.root ? &root : NULL;
    write_fraction(pen, &plain, above, 1);
}

static void write_sum(struct pen *pen, uint32_t sum, bool without_powers)
{
    uint32_t terms[NEST_CAPACITY], count = ordered_children(pen->nest, sum, terms), written = 0;
    for (int pass = 0; pass < 2; pass++) /* the first term that is positive leads */
        for (uint32_t k = 0; k < count && pen->ok && (pass || !written); k++) {
            double coefficient = pen->nest->parts[terms[k]].number;
            if (!terms[k] || (!pass && coefficient < 0) || (without_powers && logarithm_in(pen, terms[k])))
                continue;
            bool subtract = written && has(pen, OP_SUB) && (coefficient < 0 || !has(pen, OP_ADD));
            write_term(pen, (struct term_view){terms[k], subtract ? -coefficient : coefficient});
            if (written++)
                write_op(pen, subtract ? OP_SUB : OP_ADD);
            terms[k] = 0;
        }
}

bool render_nest(const struct nest *nest, op_set ops, struct formula *formula)
{
    struct pen pen = {nest, ops, formula, true};
    formula->count = 0;
    write_sum(&pen, 0, false);
    return pen.ok;
}
