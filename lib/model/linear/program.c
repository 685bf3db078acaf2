#include "model/linear/program.h"

#include <float.h>

#include "base/compensated_sum.h"
#include "base/tolerance.h"
#include "model/linear/integral_rows.h"

static double add_terms(const entry_list *entries, const double *values, double *size)
{
    double sum = 0;
    EACH (entry, *entries) {
        sum += entry->value * values[entry->index];
        *size += fabs(entry->value * values[entry->index]);
    }
    return sum;
}

double form_value(const struct form *form, const double *sums, const double *point, double *size)
{
    *size = 0;
    double trees = add_terms(&form->sums, sums, size);
    return form->constant + trees + add_terms(&form->variables, point, size);
}

static double target_weight(const struct form *form, struct symbol target)
{
    return target.kind == SYMBOL_OUTPUT ? entries_find(&form->sums, target.index) : 0;
}

double form_face_value(const struct form *form, const struct block *block, uint32_t source)
{
    double value = 0;
    for (size_t k = 0; source != NONE && k < block->targets.count; k++)
        value += target_weight(form, block->targets.items[k]) * block_values(block, source)[k];
    return value;
}

bool form_reads_block(const struct form *form, const struct block *block)
{
    EACH (target, block->targets)
        if (target_weight(form, *target) != 0)
            return true;
    return false;
}

static void form_free(struct form *form)
{
    free(form->sums.items);
    free(form->variables.items);
}

double envelope_apply(struct envelope envelope, double margin)
{
    return envelope.shift + envelope.scale * link_apply(envelope.link, margin);
}

/* Doubles in order are whole numbers in order, so halving finds a threshold exactly in 64 steps. */
static double double_at(uint64_t rank)
{
    uint64_t bits = rank >> 63 ? rank ^ UINT64_C(1) << 63 : ~rank;
    double value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static bool has_passed(struct envelope envelope, double value, double direction, double distance)
{
    double at = envelope_apply(envelope, direction * distance);
    return direction * envelope.scale > 0 ? at > value : at < value;
}

double envelope_reach(struct envelope envelope, double value, double direction)
{
    if (has_passed(envelope, value, direction, -DBL_MAX))
        return direction * -INFINITY;
    if (!has_passed(envelope, value, direction, DBL_MAX))
        return direction * INFINITY;
    uint64_t low = UINT64_C(1) << 52, high = ~low; /* the ranks of -DBL_MAX and DBL_MAX */
    while (high - low > 1) {
        uint64_t middle = low + (high - low) / 2;
        *(has_passed(envelope, value, direction, double_at(middle)) ? &high : &low) = middle;
    }
    return direction * double_at(low);
}

/* The margin of an output as a form, or why it has none. */
struct margin {
    struct form form;
    char *obstacle;
};

static void add_scaled(entry_list *to, double scale, const entry_list *from)
{
    EACH (entry, *from)
        PUSH(*to, (struct entry){entry->index, scale * entry->value});
}

static char *add_margin(struct form *form, double scale, const struct margin *margin)
{
    form->constant += scale * margin->form.constant;
    add_scaled(&form->sums, scale, &margin->form.sums);
    add_scaled(&form->variables, scale, &margin->form.variables);
    return margin->obstacle ? text_copy(margin->obstacle) : NULL;
}

static bool is_linked(const struct model *model, struct symbol symbol)
{
    return symbol.kind == SYMBOL_OUTPUT && model->outputs.items[symbol.index].link.kind != LINK_IDENTITY;
}

/* Adds a polynomial to a form. Returns NULL, or the end of a sentence that says why it cannot. */
static char *expand(struct form *form, const struct polynomial *polynomial, const struct model *model,
                    const struct margin *margins)
{
    char *obstacle = NULL;
    form->constant += polynomial->constant;
    for (size_t i = 0; i < polynomial->terms.count && !obstacle; i++) {
        const struct term *term = &polynomial->terms.items[i];
        struct symbol symbol = polynomial->factors.items[term->first_factor].symbol;
        if (!term_is_linear(polynomial, term))
            obstacle =
                text_format("has a product or a power of '%s', and only linear terms are supported here; "
                            "mopsolve takes it, and moprelax makes it linear",
                            model_name(model, symbol));
        else if (is_linked(model, symbol))
            obstacle = text_format("adds other terms to '%s', whose link is not linear; let it stand alone, "
                                   "or convert its model with --margin",
                                   model_name(model, symbol));
        else if (symbol.kind == SYMBOL_OUTPUT)
            obstacle = add_margin(form, term->coefficient, &margins[symbol.index]);
        else
            PUSH(form->variables, (struct entry){symbol.index, term->coefficient});
    }
    entries_merge(&form->sums);
    entries_merge(&form->variables);
    return obstacle;
}

static struct margin *expand_outputs(const struct model *model)
{
    struct margin *margins = NEW(struct margin, model->outputs.count);
    for (uint32_t k = 0; k < model->outputs.count; k++) {
        const struct output_sum *output = &model->outputs.items[k];
        PUSH(margins[k].form.sums, (struct entry){k, 1 / output->divisor});
        margins[k].obstacle = expand(&margins[k].form, &output->terms, model, margins);
    }
    return margins;
}

/* Writes a polynomial as an envelope around a form. */
static char *unwrap(struct form *form, struct envelope *envelope, const struct polynomial *polynomial,
                    const struct model *model, const struct margin *margins)
{
    *envelope = (struct envelope){LINK_OF(LINK_IDENTITY), 1, 0};
    const struct term *term = polynomial->terms.items;
    if (polynomial->terms.count != 1 || !term_is_linear(polynomial, term) || term->coefficient == 0)
        return expand(form, polynomial, model, margins);
    struct symbol symbol = polynomial->factors.items[term->first_factor].symbol;
    if (!is_linked(model, symbol))
        return expand(form, polynomial, model, margins);
    *envelope =
        (struct envelope){model->outputs.items[symbol.index].link, term->coefficient, polynomial->constant};
    return add_margin(form, 1, &margins[symbol.index]);
}

/* Rounds towards `outwards`, which is an infinity. A strict limit stays the next double after its number. */
static double subtract_from_limit(double limit, double constant, bool strict, double outwards)
{
    if (!strict || isinf(limit))
        return add_towards(limit, -constant, outwards);
    return nextafter(add_towards(nextafter(limit, outwards), -constant, outwards), -outwards);
}

struct interval row_loosened_by(const struct row *row, struct interval terms)
{
    struct interval more = {row->strict.lower ? 0 : add_towards_excess(row->lower, -terms.upper, -INFINITY),
                            row->strict.upper ? 0 : add_towards_excess(row->upper, -terms.lower, INFINITY)};
    return interval_sum(row->loosened, more);
}

static bool is_exact(double value)
{
    return isinf(value) || number_is_exact_whole(value);
}

static void set_limits(struct row *row, struct envelope envelope, const struct constraint *constraint)
{
    row->lower = constraint->lower;
    row->upper = constraint->upper;
    row->strict = envelope.scale > 0
                      ? constraint->strict
                      : (struct strictness){constraint->strict.upper, constraint->strict.lower};
    if (envelope.link.kind != LINK_IDENTITY) {
        row->lower = envelope_reach(envelope, envelope.scale > 0 ? constraint->lower : constraint->upper, -1);
        row->upper = envelope_reach(envelope, envelope.scale > 0 ? constraint->upper : constraint->lower, 1);
    }
    double constant = row->form.constant;
    row->constants = is_exact(constant) && is_exact(row->lower) && is_exact(row->upper) ? 0 : fabs(constant);
    row->loosened = row_loosened_by(row, INTERVAL_OF(constant));
    row->lower = subtract_from_limit(row->lower, constant, row->strict.lower, -INFINITY);
    row->upper = subtract_from_limit(row->upper, constant, row->strict.upper, INFINITY);
    row->form.constant = 0;
}

struct interval row_outer_limits(const struct row *row)
{
    double rounding = DATA_ROUNDING * row->constants;
    return (struct interval){row->lower - (row->strict.lower ? 0 : rounding),
                             row->upper + (row->strict.upper ? 0 : rounding)};
}

bool program_build(struct program *program, const struct model *model, struct error *error)
{
    *program = (struct program){.model = model};
    struct margin *margins = expand_outputs(model);
    char *obstacle = unwrap(&program->objective, &program->envelope, &model->objective, model, margins);
    program->maximize = model->maximize == (program->envelope.scale > 0);
    bool ok = !obstacle || fail(error, "the objective %s", obstacle);

    for (size_t i = 0; ok && i < model->constraints.count; i++) {
        const struct constraint *constraint = &model->constraints.items[i];
        struct envelope envelope;
        PUSH(program->rows, (struct row){0});
        obstacle = unwrap(&LAST(program->rows).form, &envelope, &constraint->body, model, margins);
        set_limits(&LAST(program->rows), envelope, constraint);
        ok = !obstacle || fail(error, "constraint '%s' %s", constraint->name, obstacle);
    }
    if (ok)
        program_round_integral_rows(program);

    free(obstacle);
    for (size_t k = 0; k < model->outputs.count; k++) {
        form_free(&margins[k].form);
        free(margins[k].obstacle);
    }
    free(margins);
    return ok;
}

void program_free(struct program *program)
{
    form_free(&program->objective);
    EACH (row, program->rows)
        form_free(&row->form);
    free(program->rows.items);
    *program = (struct program){0};
}

bool program_has_terms(const struct program *program)
{
    EACH (row, program->rows)
        if (row->form.variables.count)
            return true;
    return program->objective.variables.count;
}

void program_mark_read(const struct program *program, bool *read)
{
    EACH (entry, program->objective.variables)
        read[entry->index] = true;
    EACH (row, program->rows)
        EACH (entry, row->form.variables)
            read[entry->index] = true;
}
