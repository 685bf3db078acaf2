#include "model/linear/integral_rows.h"

#include <float.h>

#include "base/tolerance.h"

/* The sum of an output's blocks is a multiple of `step`, and at most `size` in size. */
struct multiples {
    double step; /* a power of two; 0 if there is none, and infinite if every value is 0 */
    double size;
};

/* The greatest power of two that divides a number. */
static double lowest_bit(double value)
{
    if (value == 0 || !isfinite(value))
        return value == 0 ? INFINITY : 0;
    int exponent = 0;
    uint64_t digits = (uint64_t)ldexp(frexp(fabs(value), &exponent), DBL_MANT_DIG);
    return ldexp((double)(digits & -digits), exponent - DBL_MANT_DIG);
}

static void add_target(struct multiples *sum, const struct block *block, size_t target)
{
    double size = 0;
    for (size_t face = 0; face < block->face_count; face++) {
        double value = fabs(block_values(block, face)[target]);
        sum->step = fmin(sum->step, block->terms.count ? 0 : lowest_bit(value));
        size = block->kind == BLOCK_FACES ? size + value : fmax(size, value);
    }
    sum->size += size;
}

static struct multiples *find_multiples(const struct model *model)
{
    struct multiples *sums = NEW(struct multiples, model->outputs.count);
    for (size_t k = 0; k < model->outputs.count; k++)
        sums[k].step = INFINITY;
    EACH (block, model->blocks)
        for (size_t k = 0; k < block->targets.count; k++)
            if (block->targets.items[k].kind == SYMBOL_OUTPUT)
                add_target(&sums[block->targets.items[k].index], block, k);
    return sums;
}

struct stepper {
    const struct model *model;
    struct multiples *sums; /* by output */
    double *outputs;        /* scratch */
    double *constants;      /* by output: the sizes of the constants in its margin */
};

static double constants_size(const struct stepper *stepper, const struct polynomial *polynomial)
{
    double size = fabs(polynomial->constant);
    EACH (term, polynomial->terms)
        EACH (factor, term_factors(polynomial, term))
            if (factor->symbol.kind == SYMBOL_OUTPUT)
                size += fabs(term->coefficient) * stepper->constants[factor->symbol.index];
    return size;
}

/* The output that a term is a multiple of, if it has only blocks and a constant; or NULL. */
static const struct output_sum *plain_output(const struct model *model, const struct polynomial *body,
                                             size_t i)
{
    struct symbol symbol = body->factors.items[body->terms.items[i].first_factor].symbol;
    const struct output_sum *output =
        symbol.kind == SYMBOL_OUTPUT ? &model->outputs.items[symbol.index] : NULL;
    return output && !output->terms.terms.count ? output : NULL;
}

/* Whether a body is c f - c g for two forests that give equal sums equal values. */
static bool is_difference(const struct model *model, const struct polynomial *body)
{
    if (body->terms.count != 2 || body->terms.items[0].coefficient != -body->terms.items[1].coefficient)
        return false;
    const struct output_sum *f = plain_output(model, body, 0), *g = plain_output(model, body, 1);
    return f && g && f->divisor == g->divisor && f->terms.constant == g->terms.constant;
}

/* Whether a body adds and subtracts bare sums, which rounds nothing. */
static bool is_plain_total(const struct model *model, const struct polynomial *body)
{
    for (size_t i = 0; i < body->terms.count; i++) {
        const struct output_sum *output = plain_output(model, body, i);
        if (!output || fabs(body->terms.items[i].coefficient) != 1 || output->terms.constant != 0 ||
            output->divisor != lowest_bit(output->divisor) || output->link.kind != LINK_IDENTITY)
            return false;
    }
    return true;
}

/*
 * A body as mopeval computes it, where the row's first sum is `total` and the rest are 0. NaN unless that is
 * its value wherever the row's form is the same.
 */
static double body_at(const struct stepper *stepper, const struct polynomial *body, const struct row *row,
                      double total)
{
    const struct model *model = stepper->model;
    bool alone = body->terms.count == 1 && plain_output(model, body, 0);
    if (!alone && !(total == 0 && is_difference(model, body)) && !is_plain_total(model, body))
        return NAN;
    EACH (term, body->terms) {
        uint32_t k = body->factors.items[term->first_factor].symbol.index;
        const struct output_sum *output = &model->outputs.items[k];
        double sum = k == row->form.sums.items->index ? total : 0;
        stepper->outputs[k] = link_apply(output->link, sum / output->divisor + output->terms.constant);
    }
    return polynomial_value(body, NULL, stepper->outputs);
}

/* A zero step, unless the form has only sums, and their weights are of one size. */
static struct multiples form_multiples(const struct stepper *stepper, const struct form *form)
{
    struct multiples total = {form->sums.count && !form->variables.count ? INFINITY : 0};
    EACH (sum, form->sums) {
        bool alike = fabs(sum->value) == fabs(form->sums.items->value);
        total.step = fmin(total.step, alike ? stepper->sums[sum->index].step : 0);
        total.size += stepper->sums[sum->index].size;
    }
    return total;
}

/* Moves the lower limit if `inwards` is 1, and the upper if it is -1. False if rounding decides a tie. */
static bool round_limit(const struct stepper *stepper, const struct constraint *constraint, struct row *row,
                        double inwards, struct multiples total)
{
    double weight = row->form.sums.items->value, *limit = inwards > 0 ? &row->lower : &row->upper;
    double step = fabs(weight) * total.step;
    double rounding = SUM_ROUNDING *
                      (fabs(weight) * total.size + fabs(*limit) + constants_size(stepper, &constraint->body));
    if (!(step > 4 * rounding))
        return false;
    double count = ceil((inwards * *limit - rounding) / step);
    if (count * step <= inwards * *limit + rounding) {
        double tie = body_at(stepper, &constraint->body, row, inwards * count * copysign(total.step, weight));
        if (isnan(tie))
            return false;
        count += tie < constraint->lower || tie > constraint->upper;
    }
    *limit = inwards * (count * step - rounding);
    return true;
}

static void round_row(const struct stepper *stepper, const struct constraint *constraint, struct row *row)
{
    struct multiples total = form_multiples(stepper, &row->form);
    if (total.step == 0 || isinf(total.step))
        return;
    bool lower = !row->strict.lower || round_limit(stepper, constraint, row, 1, total);
    bool upper = !row->strict.upper || round_limit(stepper, constraint, row, -1, total);
    row->step = lower && upper ? fabs(row->form.sums.items->value) * total.step : 0;
}

static void stepper_start(struct stepper *stepper, const struct model *model)
{
    *stepper = (struct stepper){model, find_multiples(model), NEW(double, model->outputs.count),
                                NEW(double, model->outputs.count)};
    for (size_t k = 0; k < model->outputs.count; k++)
        stepper->constants[k] = constants_size(stepper, &model->outputs.items[k].terms);
}

void program_round_integral_rows(struct program *program)
{
    struct stepper stepper = {0};
    for (size_t i = 0; i < program->rows.count; i++) {
        struct row *row = &program->rows.items[i];
        if (!(row->strict.lower || row->strict.upper) || row->form.variables.count)
            continue;
        if (!stepper.model)
            stepper_start(&stepper, program->model);
        round_row(&stepper, &program->model->constraints.items[i], row);
    }
    free(stepper.sums);
    free(stepper.outputs);
    free(stepper.constants);
}
