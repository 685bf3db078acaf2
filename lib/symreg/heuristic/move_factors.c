/*
 * Gives one term of a nest the factors that suit it best. The logarithm of a term's magnitude is linear in
 * its exponents, so those of all the inputs come from one least-squares fit, and new factors from a pursuit.
 */
#include "symreg/least_squares/simd.h"
#include "symreg/normal_form/simplify.h"
#include "symreg/heuristic/local_search.h"

/* A term that is being rebuilt. Column 0 is for its coefficient, and the rest for its factors, in order. */
struct site {
    struct nest nest;
    uint32_t term;
    size_t rows, count;
    struct aim aim;
    double weight[PROBE_ROWS], target[PROBE_ROWS], columns[MOST_FREE * PROBE_ROWS];
    bool is_signed[MOST_FREE]; /* the base is negative somewhere, so its exponent must be whole */
};

static void add_column(struct site *site, const double *base)
{
    double *column = site->columns + site->count * site->rows;
    site->is_signed[site->count] = false;
    for (size_t i = 0; i < site->rows; i++) {
        site->is_signed[site->count] |= base[i] < 0;
        column[i] = base[i] == 0 ? 1 : fabs(base[i]);
    }
    lanes_apply(OP_LOG, column, column, site->rows);
    EACH_LANE (i, site->rows)
        AT(column, i) *= AT(site->weight, i);
    site->count++;
}

static bool has_variable(const struct nest *nest, uint32_t term, uint32_t column)
{
    EACH_CHILD (factor, nest, term)
        if (nest->parts[factor].op == OP_VARIABLE && nest->parts[factor].column == column)
            return true;
    return false;
}

/* Drops some factors, and brings in some inputs, each to the power 1 for now. */
static void choose_factors(struct walker *walker, struct site *site)
{
    static const double DROP_CHANCES[] = {0, 0, 0.5, 1}, INPUT_CHANCES[] = {0, 0.3, 1, 1, 1};
    const struct catalogue *catalogue = walker->plan->expressions;
    struct nest *nest = &site->nest;
    double drop = DROP_CHANCES[walk_below(walker, COUNT_OF(DROP_CHANCES))];
    double input = INPUT_CHANCES[walk_below(walker, COUNT_OF(INPUT_CHANCES))];
    size_t most = MIN(MOST_FREE - 4, MAX(catalogue->rows, 3) - 2), inputs = catalogue->columns.count;
    for (uint32_t factor = site->term + 1; factor < nest_end(nest, site->term);)
        if (walk_chance(walker, nest->parts[factor].op == OP_VARIABLE ? drop / 4 : drop))
            nest_cut(nest, factor);
        else
            factor = nest_end(nest, factor);
    for (size_t k = 0, first = walk_below(walker, inputs);
         k < inputs && nest_children(nest, site->term) < most; k++) {
        uint32_t column = catalogue->columns.items[(first + k) % inputs];
        if (walk_chance(walker, input) && !has_variable(nest, site->term, column))
            nest_add(nest, site->term, part_variable(column, 1));
    }
}

/* Fixes the exponents at multiples of `step`, the surest first. Those with a step of 0 stay free. */
static void round_exponents(struct quadratic *fit, const double *steps)
{
    for (;;) {
        size_t surest = 0;
        double most = -1;
        for (size_t p = 1; p < fit->count; p++) {
            double sureness = steps[p] * (steps[p] - 2 * fabs(remainder(fit->at[p], steps[p]))) /
                              fit->inverse[p * MOST_FREE + p];
            if (steps[p] > 0 && !fit->fixed[p] && !(sureness <= most))
                most = sureness, surest = p;
        }
        if (!surest)
            return;
        quadratic_fix(fit, surest, steps[surest] * round(fit->at[surest] / steps[surest]));
    }
}

/* The multiple of a term, as the tape has it, that comes nearest to the aim. */
static double best_coefficient(const struct site *site, const double *values)
{
    double largest = lanes_largest(values, site->rows), along = 0, length = 0;
    for (size_t i = 0; i < site->rows; i++) {
        double value = site->aim.weight[i] * (values[i] / largest);
        along += value * site->aim.weight[i] * site->aim.wanted[i];
        length += value * value;
    }
    return along / length / largest;
}

/* The new atoms have the last columns. */
static void offer_rounded(struct walker *walker, const struct site *site, struct quadratic fit,
                          const uint32_t *atoms, double step)
{
    const struct catalogue *catalogue = walker->plan->expressions;
    double steps[MOST_FREE] = {0};
    struct nest nest;
    size_t p = 1, kept = 1 + nest_children(&site->nest, site->term);
    nest_copy(&nest, &site->nest);
    EACH_CHILD (factor, &nest, site->term)
        steps[p++] = nest.parts[factor].op == OP_EXP ? 0 : step;
    for (p = 1; p < site->count; p++) {
        if (p >= kept)
            steps[p] = catalogue->atoms.items[atoms[p - kept]].op == OP_EXP ? 0 : step;
        if (site->is_signed[p])
            steps[p] = 1;
    }
    round_exponents(&fit, steps);
    walker->scorer->work += 30.0 * (double)(fit.count * fit.count);
    p = 1;
    EACH_CHILD (factor, &nest, site->term) {
        if (!(fabs(fit.at[p]) < 20) && steps[p] > 0)
            return;
        nest.parts[factor].number = fit.at[p], nest.parts[factor].free = !fit.fixed[p];
        p++;
    }
    for (; p < site->count; p++)
        catalogue_multiply(catalogue, atoms[p - kept],
                           (struct part){.free = !fit.fixed[p], .number = fit.at[p]}, &nest, site->term);
    if (nest.broken)
        return;
    nest.parts[site->term].number =
        best_coefficient(site, walk_probe(walker, &nest)->columns[site->term].value);
    nest.parts[site->term].free = true;
    walk_offer(walker, &nest, false);
}

static void offer_atoms(struct walker *walker, struct site *site, const uint32_t *atoms, size_t count)
{
    const struct catalogue *catalogue = walker->plan->expressions;
    op_set ops = catalogue->grammar->ops;
    double values[PROBE_ROWS];
    struct quadratic fit;
    for (size_t k = 0; k < count; k++) {
        catalogue_values(catalogue, atoms[k], values);
        add_column(site, values);
    }
    if (quadratic_fit(&fit, site->columns, site->count, site->target, site->rows)) {
        offer_rounded(walker, site, fit, atoms, 1);
        if (op_in(ops, OP_SQRT) || op_in(ops, OP_POW))
            offer_rounded(walker, site, fit, atoms, 0.5);
        if (!count || walk_chance(walker, 0.3))
            offer_rounded(walker, site, fit, atoms, 0);
    }
    site->count -= count;
}

void move_factors(struct walker *walker, struct nest *nest)
{
    const struct catalogue *catalogue = walker->plan->expressions;
    struct pursuit *pursuit = &walker->pursuit;
    struct site site;
    bool whole = walk_chance(walker, 0.25) && nest_children(nest, 0) > 1;
    if (whole)
        nest_apply(nest, OP_ADD, 1);
    site.term = whole || walk_chance(walker, 0.2) ? 1 : walk_choose(walker, nest, part_is_term);
    nest_copy(&site.nest, nest);
    choose_factors(walker, &site);
    if (site.nest.broken || nest_children(&site.nest, site.term) > MOST_FREE - 4)
        return;

    const struct nest_tape *tape = walk_probe(walker, nest);
    site.rows = tape->rows, site.count = 0;
    aim_at(&site.aim, tape, walker->scorer->data, site.term);
    EACH_LANE (i, site.rows)
        AT(site.weight, i) = AT(site.aim.weight, i) * AT(site.aim.wanted, i);
    add_column(&site, site.aim.wanted);
    memcpy(site.target, site.columns, site.rows * sizeof(double));
    memcpy(site.columns, site.weight, site.rows * sizeof(double));
    tape = walk_probe(walker, &site.nest);
    EACH_CHILD (factor, &site.nest, site.term)
        add_column(&site, tape->columns[factor].base);

    double draw = random_unit(&walker->random);
    if (draw < 0.25 && !walker->bold) {
        offer_atoms(walker, &site, (uint32_t[2]){0}, 0);
        return;
    }
    struct picks picks = {.wanted = walker->bold ? MOST_PICKS : 3};
    pursuit_start(pursuit, catalogue, site.weight, site.target);
    for (size_t p = 0; p < site.count; p++)
        pursuit_give(pursuit, site.columns + p * site.rows);
    if (draw > (walker->bold ? 0.4 : 0.75))
        pursuit_pairs(pursuit, &catalogue->factors, walk_reach(walker), &walker->random, &picks);
    else
        pursuit_singles(pursuit, &catalogue->factors, walk_reach(walker), &picks);
    EACH (pick, picks)
        offer_atoms(walker, &site, pick->atoms, 1 + (pick->atoms[1] != NONE));
}
