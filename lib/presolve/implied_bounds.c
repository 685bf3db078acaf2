#include "presolve/implied_bounds.h"

#include "base/tuning.h"
#include "model/linear/propagate.h"
#include "presolve/activity.h"
#include "presolve/rounding.h"

static bool is_exact_row(const struct activities *activities, const struct polynomial *body, bool at_least)
{
    EACH (term, body->terms) {
        struct interval range = activity_of_term(activities, body, term);
        if (term_variable(body, term) == NONE || term->coefficient == 0 ||
            !rounding_is_exact(term->coefficient) || !rounding_is_exact(at_least ? range.lower : range.upper))
            return false;
    }
    return rounding_is_exact(body->constant);
}

/* The row stays, and is found redundant once its variables are fixed. Returns how many it fixes. */
static size_t force_row(struct presolver *presolver, struct activities *activities, size_t i,
                        struct interval range)
{
    const struct constraint *row = &presolver->model->constraints.items[i];
    bool at_least = range.lower == row->upper;
    if (!(at_least || range.upper == row->lower) || !is_exact_row(activities, &row->body, at_least))
        return 0;
    size_t count = 0;
    EACH (term, row->body.terms) {
        uint32_t v = term_variable(&row->body, term);
        struct interval *bounds = &activities->by_kind[SYMBOL_VARIABLE][v];
        double end = at_least == (term->coefficient > 0) ? bounds->lower : bounds->upper;
        count += bounds->lower < bounds->upper;
        if (bounds->lower < bounds->upper)
            presolver_set_bounds(presolver, v, *bounds = INTERVAL_OF(end));
    }
    return count;
}

size_t presolve_redundant_rows(struct presolver *presolver)
{
    struct activities activities = activities_find(presolver);
    bool *dropped = NEW(bool, presolver->model->constraints.count);
    size_t forcing = 0;
    for (size_t i = 0; i < presolver->model->constraints.count; i++) {
        const struct constraint *row = &presolver->model->constraints.items[i];
        struct interval range = activity_of(&activities, &row->body);
        dropped[i] = range.lower >= row->lower && range.upper <= row->upper &&
                     !(presolver->options.several_points && polynomial_reads_outputs(&row->body));
        forcing += !dropped[i] && force_row(presolver, &activities, i, range);
    }
    size_t count = forcing + presolver_drop_rows(presolver, dropped);
    free(dropped);
    activities_free(&activities);
    return count;
}

/* A linear row on the variables and the outputs, which are numbered after them. */
struct linear_row {
    entry_list entries;
    struct interval limits;
};

struct propagator {
    struct presolver *presolver;
    struct activities activities;
    double *sizes;           /* by output: of the terms of its margin, where they are finite */
    struct interval *bounds; /* by variable, and then by output */
    VECTOR(struct linear_row) rows;
};

/* The size of what may be rounded in a sum, apart from its linear terms in variables if not `all`. */
static double sum_size(const struct propagator *propagator, const struct polynomial *polynomial, bool all)
{
    double size = fabs(polynomial->constant);
    EACH (term, polynomial->terms) {
        if (!all && term_variable(polynomial, term) != NONE)
            continue;
        double product = fabs(term->coefficient);
        EACH (factor, term_factors(polynomial, term)) {
            struct symbol symbol = factor->symbol;
            double own = interval_finite_magnitude(propagator->activities.by_kind[symbol.kind][symbol.index]);
            product *= pow(symbol.kind == SYMBOL_OUTPUT ? fmax(own, propagator->sizes[symbol.index]) : own,
                           factor->power);
        }
        size += product;
    }
    return size;
}

/* Adds the row "the polynomial lies within the limits", with its products at their activities. */
static void add_row(struct propagator *propagator, const struct polynomial *body, struct interval limits,
                    double size)
{
    uint32_t variables = (uint32_t)propagator->presolver->model->variables.count;
    struct linear_row row = {.limits = interval_add(limits, -1, INTERVAL_OF(body->constant))};
    EACH (term, body->terms) {
        struct symbol symbol = term_factors(body, term).items->symbol;
        if (!term_is_linear(body, term))
            row.limits = interval_add(row.limits, -1, activity_of_term(&propagator->activities, body, term));
        else if (term->coefficient != 0)
            PUSH(row.entries, (struct entry){symbol.index + (symbol.kind == SYMBOL_OUTPUT ? variables : 0),
                                             term->coefficient});
    }
    double slack = PROPAGATION_SLACK * (size + sum_size(propagator, body, false));
    row.limits = interval_sum(row.limits, (struct interval){-slack, slack});
    row.limits = interval_is_empty(row.limits) ? WHOLE_LINE : row.limits;
    PUSH(propagator->rows, row);
}

/* An output is its terms, and what its blocks can come to. */
static void add_output(struct propagator *propagator, uint32_t k)
{
    const struct model *model = propagator->presolver->model;
    const struct uses *uses = presolver_uses(propagator->presolver);
    const struct output_sum *output = &model->outputs.items[k];
    const struct block_sum *sum = &uses->sums[k];
    propagator->sizes[k] = sum->size / output->divisor + sum_size(propagator, &output->terms, true);
    if (!uses->outputs[k].in_row || !output->terms.terms.count || output->link.kind != LINK_IDENTITY ||
        sum->has_terms)
        return;
    add_row(propagator, &output->terms, interval_add(INTERVAL_OF(0), -1 / output->divisor, sum->range),
            sum->size / output->divisor);
    PUSH(LAST(propagator->rows).entries, (struct entry){(uint32_t)model->variables.count + k, -1});
}

static struct propagator propagator_open(struct presolver *presolver)
{
    const struct model *model = presolver->model;
    size_t variables = model->variables.count, outputs = model->outputs.count;
    struct propagator propagator = {presolver, activities_find(presolver), NEW(double, outputs),
                                    NEW(struct interval, variables + outputs)};
    model_declared_bounds(model, propagator.bounds);
    for (uint32_t k = 0; k < outputs; k++) {
        propagator.bounds[variables + k] = propagator.activities.by_kind[SYMBOL_OUTPUT][k];
        add_output(&propagator, k);
    }
    EACH (row, model->constraints)
        add_row(&propagator, &row->body, (struct interval){row->lower, row->upper}, 0);
    return propagator;
}

static void propagator_close(struct propagator *propagator)
{
    EACH (row, propagator->rows)
        free(row->entries.items);
    free(propagator->rows.items);
    free(propagator->bounds);
    free(propagator->sizes);
    activities_free(&propagator->activities);
}

static enum propagation propagate_one(struct propagator *propagator, const struct linear_row *row)
{
    const struct model *model = propagator->presolver->model;
    enum propagation result =
        propagate_row(NULL, &row->entries, row->limits, PROPAGATION_SLACK, propagator->bounds);
    EACH (entry, row->entries) {
        struct interval *bounds = &propagator->bounds[entry->index];
        if (entry->index < model->variables.count &&
            model->variables.items[entry->index].kind == VARIABLE_INTEGER)
            *bounds = (struct interval){ceil(bounds->lower) + 0.0, floor(bounds->upper)};
        result = interval_is_empty(*bounds) ? PROPAGATION_CONFLICT : result;
    }
    return result;
}

/* False on a conflict, which is left to the search. */
static bool propagate(struct propagator *propagator)
{
    enum propagation result = PROPAGATION_NARROWED;
    size_t sweeps = propagator->presolver->context->tuning->presolve_sweeps;
    for (size_t sweep = 0; sweep < sweeps && result == PROPAGATION_NARROWED; sweep++) {
        result = PROPAGATION_IDLE;
        for (size_t i = 0; i < propagator->rows.count && result != PROPAGATION_CONFLICT; i++) {
            enum propagation step = propagate_one(propagator, &propagator->rows.items[i]);
            result = MAX(result, step);
        }
    }
    return result != PROPAGATION_CONFLICT;
}

static void note_threshold(struct interval *nearest, struct interval implied, double threshold)
{
    if (threshold >= implied.upper)
        nearest->upper = fmin(nearest->upper, threshold);
    if (threshold < implied.lower)
        nearest->lower = fmax(nearest->lower, threshold);
}

/* By variable: the nearest thresholds outside its implied bounds. */
static struct interval *nearest_thresholds(const struct model *model, const struct interval *implied)
{
    struct interval *nearest = NEW(struct interval, model->variables.count);
    for (size_t v = 0; v < model->variables.count; v++)
        nearest[v] = WHOLE_LINE;
    EACH (block, model->blocks) {
        EACH_CONDITION (condition, block) {
            for (uint32_t i = 0; i < condition->span_count; i++) {
                struct span span = block->spans.items[condition->first_span + i];
                note_threshold(&nearest[condition->variable], implied[condition->variable], span.low);
                note_threshold(&nearest[condition->variable], implied[condition->variable], span.high);
            }
        }
    }
    return nearest;
}

static struct interval real_bounds(struct interval bounds, struct interval implied, struct interval nearest)
{
    if (isfinite(nearest.lower) && nearest.lower >= bounds.lower)
        bounds.lower = number_shortest_within(nextafter(nearest.lower, INFINITY), implied.lower);
    if (nearest.upper < bounds.upper)
        bounds.upper = number_shortest_within(implied.upper, nearest.upper);
    return bounds;
}

/* The engines propagate the rows themselves, so an untested integer gains only by being fixed or binary. */
static struct interval whole_bounds(struct interval bounds, struct interval implied, bool tested)
{
    if (!tested && !(interval_width(implied) <= 1))
        return bounds;
    return (struct interval){rounding_is_exact(implied.lower) ? implied.lower : bounds.lower,
                             rounding_is_exact(implied.upper) ? implied.upper : bounds.upper};
}

static size_t keep_bounds(struct presolver *presolver, const struct interval *implied)
{
    struct interval *nearest = NULL;
    size_t count = 0;
    for (uint32_t v = 0; v < presolver->model->variables.count; v++) {
        const struct variable *variable = &presolver->model->variables.items[v];
        struct interval old = variable_bounds(variable), bounds = old;
        bool tested = presolver_uses(presolver)->variables[v].tested;
        if (variable->kind == VARIABLE_INTEGER) {
            bounds = whole_bounds(old, implied[v], tested);
        } else if (variable->kind == VARIABLE_REAL && tested &&
                   (implied[v].lower > old.lower || implied[v].upper < old.upper)) {
            nearest = nearest ? nearest : nearest_thresholds(presolver->model, implied);
            bounds = real_bounds(old, implied[v], nearest[v]);
        }
        size_t changes = (size_t)(bounds.lower > old.lower) + (bounds.upper < old.upper);
        if (changes)
            presolver_set_bounds(presolver, v, bounds);
        count += changes;
    }
    free(nearest);
    return count;
}

size_t presolve_propagate_bounds(struct presolver *presolver)
{
    if (!presolver->model->constraints.count)
        return 0;
    struct propagator propagator = propagator_open(presolver);
    size_t count = propagate(&propagator) ? keep_bounds(presolver, propagator.bounds) : 0;
    propagator_close(&propagator);
    return count;
}
