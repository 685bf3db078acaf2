#include "presolve/defined_variables.h"

#include "base/tuning.h"
#include "presolve/activity.h"
#include "presolve/replace.h"
#include "presolve/rounding.h"

enum { MOST_ATTEMPTS = 4, MOST_CANDIDATES = 8, SPARE_FILL = 4 };

struct definition {
    uint32_t variable, row;
    size_t term;            /* of the variable in the row */
    struct interval limits; /* on the rest of the row, for the bounds that are not implied */
};

struct substitution {
    struct presolver *presolver;
    struct activities activities;
    double *costs;        /* by variable: its slope in the objective, positive if larger is better */
    uint32_t *cost_terms; /* by variable: the linear terms that make up that slope */
    bool *in_output;      /* by variable */
    bool *barred;         /* likewise: it stays, as a rule for the sake of rounding */
    bool *pinned;         /* likewise: a chosen row has it */
    VECTOR(struct definition) chosen;
    struct replacements replacements;
};

static bool is_objective_variable(const struct substitution *substitution, uint32_t v)
{
    return substitution->cost_terms[v] == 1 && substitution->costs[v] != 0 &&
           presolver_uses(substitution->presolver)->variables[v].terms == 2;
}

/* The limit that v meets, if the row defines it; else NaN. */
static double defining_limit(const struct substitution *substitution, const struct constraint *row,
                             uint32_t v, double coefficient)
{
    if (row->lower == row->upper)
        return row->lower;
    bool rises = (substitution->costs[v] > 0) == (coefficient > 0);
    double limit = rises ? row->upper : row->lower;
    return is_objective_variable(substitution, v) && isfinite(limit) && isinf(rises ? row->lower : row->upper)
               ? limit
               : NAN;
}

/* The row, solved for one of its terms. Clears `*exact` if that rounds anything. */
static struct polynomial solve_for(const struct polynomial *body, const struct term *own, double limit,
                                   bool *exact)
{
    struct tracked_sum constant = {0};
    tracked_add(&constant, limit);
    tracked_add(&constant, -body->constant);
    struct polynomial value = {constant.value / own->coefficient + 0.0};
    *exact = tracked_is_faithful(constant) && fma(value.constant, own->coefficient, -constant.value) == 0;
    EACH (term, body->terms) {
        if (term == own)
            continue;
        polynomial_copy_term(&value, 1, body, term);
        double quotient = LAST(value.terms).coefficient = -term->coefficient / own->coefficient;
        *exact = *exact && fma(quotient, own->coefficient, term->coefficient) == 0;
    }
    return value;
}

static bool is_usable(const struct polynomial *value, uint32_t v)
{
    EACH (term, value->terms)
        if (!isnormal(term->coefficient) || term_variable(value, term) == v)
            return false;
    return isfinite(value->constant);
}

static bool is_small_whole(double value)
{
    return rounding_is_exact(value) && value == floor(value);
}

static bool is_always_whole(const struct model *model, const struct polynomial *value)
{
    EACH (term, value->terms)
        if (!is_small_whole(term->coefficient))
            return false;
    EACH (factor, value->factors)
        if (factor->symbol.kind == SYMBOL_OUTPUT ||
            model->variables.items[factor->symbol.index].kind != VARIABLE_INTEGER)
            return false;
    return is_small_whole(value->constant);
}

/* A forest's leaves may cancel, but its own size comes with it into any row. */
static bool may_cancel(const struct activities *activities, const struct polynomial *value)
{
    struct interval signs = INTERVAL_OF(value->constant);
    EACH (term, value->terms)
        signs = interval_hull(signs, activity_of_term(activities, value, term));
    return signs.lower < 0 && signs.upper > 0 && value->terms.count + (value->constant != 0) > 1;
}

/* Whether the value may take the place of v in sums other than the objective. */
static bool may_spread(const struct substitution *substitution, uint32_t v, const struct polynomial *value,
                       bool exact)
{
    struct presolver *presolver = substitution->presolver;
    size_t length = value->terms.count, uses = presolver_uses(presolver)->variables[v].terms - 1;
    return exact && polynomial_is_linear(value) && length <= presolver->context->tuning->presolve_row_terms &&
           length * uses <= length + uses + SPARE_FILL &&
           !(substitution->in_output[v] && polynomial_reads_outputs(value)) &&
           (is_always_whole(presolver->model, value) || !may_cancel(&substitution->activities, value));
}

/* What the rest of the row comes to where v is at a bound; NaN if that is not faithful. */
static double limit_at(double limit, double coefficient, double bound)
{
    struct tracked_sum sum = {0};
    tracked_add(&sum, limit);
    tracked_add(&sum, -coefficient * bound);
    return tracked_is_faithful(sum) ? sum.value + 0.0 : NAN;
}

/* Sets the limits that keep v within its bounds. False if the row cannot do that. */
static bool move_bounds(const struct substitution *substitution, struct definition *definition, double limit,
                        const struct polynomial *value)
{
    const struct model *model = substitution->presolver->model;
    const struct constraint *row = &model->constraints.items[definition->row];
    uint32_t v = definition->variable;
    double coefficient = row->body.terms.items[definition->term].coefficient;
    struct interval bounds = variable_bounds(&model->variables.items[v]),
                    range = activity_of(&substitution->activities, value);
    bool below = range.lower<bounds.lower, above = range.upper> bounds.upper;
    if (((below || above) && !is_objective_variable(substitution, v)) ||
        (row->lower != row->upper && (substitution->costs[v] > 0 ? above : below)))
        return false;
    double at_lower = below ? limit_at(limit, coefficient, bounds.lower) : copysign(INFINITY, coefficient);
    double at_upper = above ? limit_at(limit, coefficient, bounds.upper) : copysign(INFINITY, -coefficient);
    definition->limits =
        coefficient > 0 ? (struct interval){at_upper, at_lower} : (struct interval){at_lower, at_upper};
    return !interval_is_empty(definition->limits);
}

static bool is_valid(const struct substitution *substitution, uint32_t v, const struct polynomial *value,
                     bool exact)
{
    struct presolver *presolver = substitution->presolver;
    bool spreads = presolver_uses(presolver)->variables[v].terms > 1 + substitution->cost_terms[v];
    if (presolver->options.several_points && polynomial_reads_outputs(value) &&
        !is_objective_variable(substitution, v))
        return false;
    return is_usable(value, v) && (!spreads || may_spread(substitution, v, value, exact)) &&
           (presolver->model->variables.items[v].kind == VARIABLE_REAL ||
            (exact && is_always_whole(presolver->model, value)));
}

static bool try_term(struct substitution *substitution, uint32_t i, size_t t, double limit)
{
    const struct polynomial *body = &substitution->presolver->model->constraints.items[i].body;
    struct definition definition = {term_variable(body, &body->terms.items[t]), i, t};
    bool exact = false;
    struct polynomial value = solve_for(body, &body->terms.items[t], limit, &exact);
    if (!is_valid(substitution, definition.variable, &value, exact) ||
        !move_bounds(substitution, &definition, limit, &value)) {
        polynomial_free(&value);
        return false;
    }
    replacements_add(&substitution->replacements, (struct symbol){SYMBOL_VARIABLE, definition.variable},
                     value);
    substitution->replacements.spent_rows[i] = true;
    polynomial_mark_read(body, substitution->pinned);
    PUSH(substitution->chosen, definition);
    return true;
}

/* In a long row, only a variable that the row is there to define is worth a look. */
static bool is_candidate(const struct substitution *substitution, uint32_t v, size_t length)
{
    struct presolver *presolver = substitution->presolver;
    const struct symbol_use *use = &presolver_uses(presolver)->variables[v];
    const struct variable *variable = &presolver->model->variables.items[v];
    return !use->tested && !use->curved && !use->rigid && !substitution->barred[v] &&
           !substitution->pinned[v] && !variable_is_fixed(variable) &&
           (length <= presolver->context->tuning->presolve_row_terms + 1 ||
            (!variable->hidden && use->terms == 1 + substitution->cost_terms[v]));
}

static bool has_replaced_variable(const struct substitution *substitution, const struct polynomial *body)
{
    EACH (factor, body->factors)
        if (substitution->replacements.by_kind[factor->symbol.kind][factor->symbol.index])
            return true;
    return false;
}

/* Whether the row would gain nothing from losing v: it has other variables like it, and v has bounds to keep.
 */
static bool is_one_of_many(const struct substitution *substitution, const struct polynomial *body, uint32_t v)
{
    const struct variable *variable = &substitution->presolver->model->variables.items[v];
    size_t priced = 0;
    EACH (term, body->terms)
        priced += term_variable(body, term) != NONE && substitution->cost_terms[term_variable(body, term)];
    return priced > 1 && isfinite(variable->lower) && isfinite(variable->upper);
}

static void try_row(struct substitution *substitution, uint32_t i)
{
    const struct constraint *row = &substitution->presolver->model->constraints.items[i];
    const struct polynomial *body = &row->body;
    if (row->strict.lower || row->strict.upper || body->terms.count < 2 ||
        has_replaced_variable(substitution, body))
        return;
    for (size_t t = 0, tried = 0; t < body->terms.count && tried < MOST_CANDIDATES; t++) {
        uint32_t v = term_variable(body, &body->terms.items[t]);
        if (v == NONE || body->terms.items[t].coefficient == 0 ||
            !is_candidate(substitution, v, body->terms.count))
            continue;
        double limit = defining_limit(substitution, row, v, body->terms.items[t].coefficient);
        tried += isfinite(limit);
        if (isfinite(limit) && !is_one_of_many(substitution, body, v) && try_term(substitution, i, t, limit))
            return;
    }
}

/* No chosen row has a variable that another one defines, so all can be put in at once. */
static void choose(struct substitution *substitution)
{
    const struct model *model = substitution->presolver->model;
    substitution->chosen.count = 0;
    substitution->replacements = replacements_new(model);
    memset(substitution->pinned, 0, model->variables.count * sizeof(bool));
    for (uint32_t i = 0; i < model->constraints.count; i++)
        try_row(substitution, i);
}

static void keep_rest(struct constraint *row, const struct definition *definition)
{
    struct polynomial rest = {row->body.constant};
    for (size_t t = 0; t < row->body.terms.count; t++)
        if (t != definition->term)
            polynomial_copy_term(&rest, 1, &row->body, &row->body.terms.items[t]);
    polynomial_free(&row->body);
    *row = (struct constraint){row->name, rest, definition->limits.lower, definition->limits.upper};
}

static void substitute(struct substitution *substitution)
{
    struct presolver *presolver = substitution->presolver;
    struct model *model = presolver_edit(presolver);
    replacements_apply(presolver, &substitution->replacements);
    bool *dropped = NEW(bool, model->constraints.count), *were_lone = rows_mark_lone_forests(presolver);
    EACH (definition, substitution->chosen) {
        presolver_restore(presolver, definition->variable,
                          substitution->replacements.by_kind[SYMBOL_VARIABLE][definition->variable]);
        keep_rest(&model->constraints.items[definition->row], definition);
        dropped[definition->row] = isinf(definition->limits.lower) && isinf(definition->limits.upper);
    }
    rows_keep_tolerance(presolver, were_lone);
    presolver_drop_rows(presolver, dropped);
    free(dropped);
}

/* The weights of a hull stay as they are, so that the search can still tell them. */
static void bar_weights(struct substitution *substitution)
{
    const struct model *model = substitution->presolver->model;
    EACH (row, model->constraints)
        if (row->body.terms.count >= substitution->presolver->context->tuning->sifting_columns)
            EACH (factor, row->body.factors)
                if (factor->symbol.kind == SYMBOL_VARIABLE &&
                    model->variables.items[factor->symbol.index].hidden)
                    substitution->barred[factor->symbol.index] = true;
}

static struct substitution substitution_open(struct presolver *presolver)
{
    const struct model *model = presolver->model;
    size_t count = model->variables.count;
    struct substitution substitution = {
        presolver,        activities_find(presolver), NEW(double, count), NEW(uint32_t, count),
        NEW(bool, count), NEW(bool, count),           NEW(bool, count)};
    EACH (term, model->objective.terms) {
        uint32_t v = term_variable(&model->objective, term);
        if (v != NONE) {
            substitution.costs[v] += model->maximize ? term->coefficient : -term->coefficient;
            substitution.cost_terms[v]++;
        }
    }
    EACH (output, model->outputs)
        polynomial_mark_read(&output->terms, substitution.in_output);
    bar_weights(&substitution);
    return substitution;
}

static void substitution_close(struct substitution *substitution)
{
    activities_free(&substitution->activities);
    free(substitution->costs);
    free(substitution->cost_terms);
    free(substitution->in_output);
    free(substitution->barred);
    free(substitution->pinned);
    free(substitution->chosen.items);
}

size_t presolve_defined_variables(struct presolver *presolver)
{
    struct substitution substitution = substitution_open(presolver);
    bool done = false;
    for (int attempt = 0; attempt < MOST_ATTEMPTS && !done; attempt++) {
        choose(&substitution);
        done = !substitution.chosen.count ||
               replacements_are_faithful(presolver, &substitution.replacements, substitution.barred);
        if (done && substitution.chosen.count)
            substitute(&substitution);
        replacements_free(&substitution.replacements);
    }
    size_t count = done ? substitution.chosen.count : 0;
    substitution_close(&substitution);
    return count;
}
