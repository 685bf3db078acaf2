#include "presolve/locks.h"

#include "model/linear/propagate_products.h"

/* The arrays are by the kind of a symbol, and then by its index. */
struct analysis {
    const struct model *model;
    struct interval *ranges[2], *slopes[2];
    index_list followed[2]; /* the variables that are asked, and the outputs that read them */
    bool *is_followed[2];
    struct locks *all_locks;
};

/* The product of a term's factors, with one power less of `lowered`, which may be NULL. */
static struct interval factors_range(struct factors factors, const struct factor *lowered,
                                     struct interval *const ranges[2])
{
    struct interval product = INTERVAL_OF(1);
    EACH (factor, factors) {
        uint32_t power = factor->power - (factor == lowered);
        if (power)
            product = interval_multiply(
                product, power_range(ranges[factor->symbol.kind][factor->symbol.index], power));
    }
    return product;
}

static struct interval polynomial_range(const struct polynomial *polynomial, struct interval *const ranges[2])
{
    struct interval sum = INTERVAL_OF(polynomial->constant);
    EACH (term, polynomial->terms)
        sum =
            interval_add(sum, term->coefficient, factors_range(term_factors(polynomial, term), NULL, ranges));
    return sum;
}

struct interval *model_output_ranges(const struct model *model, const struct interval *bounds)
{
    struct interval *own = model_sum_ranges(model, bounds);
    struct interval *ranges[] = {memory_copy(bounds, model->variables.count, sizeof *bounds), own};
    EACH (output, model->outputs) {
        struct interval margin =
            interval_add(polynomial_range(&output->terms, ranges), 1 / output->divisor, *own);
        *own =
            (struct interval){link_apply(output->link, margin.lower), link_apply(output->link, margin.upper)};
        *own = interval_is_empty(*own) ? WHOLE_LINE : *own;
        own++;
    }
    free(ranges[SYMBOL_VARIABLE]);
    return ranges[SYMBOL_OUTPUT];
}

static bool reads_followed(const struct analysis *analysis, const struct polynomial *polynomial)
{
    EACH (factor, polynomial->factors)
        if (analysis->is_followed[factor->symbol.kind][factor->symbol.index])
            return true;
    return false;
}

static void follow(struct analysis *analysis, enum symbol_kind kind, uint32_t index)
{
    analysis->is_followed[kind][index] = true;
    PUSH(analysis->followed[kind], index);
}

/* Adds `scale` times the derivatives of a polynomial to the slopes. */
static void add_slopes(struct analysis *analysis, const struct polynomial *polynomial, struct interval scale)
{
    EACH (term, polynomial->terms) {
        struct factors factors = term_factors(polynomial, term);
        EACH (factor, factors) {
            struct interval *slope = &analysis->slopes[factor->symbol.kind][factor->symbol.index];
            *slope = interval_add(*slope, term->coefficient * factor->power,
                                  interval_multiply(scale, factors_range(factors, factor, analysis->ranges)));
        }
    }
}

/* The chain rule, from the last output to the first. No link decreases. */
static void differentiate(struct analysis *analysis, const struct polynomial *polynomial)
{
    for (size_t kind = 0; kind < COUNT_OF(analysis->followed); kind++)
        EACH (index, analysis->followed[kind])
            analysis->slopes[kind][*index] = INTERVAL_OF(0);
    add_slopes(analysis, polynomial, INTERVAL_OF(1));
    for (size_t i = analysis->followed[SYMBOL_OUTPUT].count; i-- > 0;) {
        uint32_t k = analysis->followed[SYMBOL_OUTPUT].items[i];
        const struct output_sum *output = &analysis->model->outputs.items[k];
        struct interval link =
            output->link.kind == LINK_IDENTITY ? INTERVAL_OF(1) : (struct interval){0, INFINITY};
        add_slopes(analysis, &output->terms, interval_multiply(link, analysis->slopes[SYMBOL_OUTPUT][k]));
    }
}

/* Notes a limit that wants a function larger, given the function's slope. */
static void note_limit(struct locks *locks, struct interval slope, bool strict, uint32_t place)
{
    bool rises = !(slope.upper <= 0), falls = !(slope.lower >= 0);
    locks->larger = MIN(locks->larger, rises ? place : NONE);
    locks->strictly_larger = MIN(locks->strictly_larger, rises && strict ? place : NONE);
    locks->smaller |= falls && !strict;
    locks->strictly_smaller |= falls && strict;
}

/* A limit that every value meets wants nothing. */
static void weigh(struct analysis *analysis, const struct constraint *constraint, uint32_t place)
{
    if (!reads_followed(analysis, &constraint->body))
        return;
    struct interval range = polynomial_range(&constraint->body, analysis->ranges);
    differentiate(analysis, &constraint->body);
    EACH (v, analysis->followed[SYMBOL_VARIABLE]) {
        struct interval slope = analysis->slopes[SYMBOL_VARIABLE][*v];
        if (constraint->lower > -INFINITY && !(range.lower >= constraint->lower))
            note_limit(&analysis->all_locks[*v], slope, constraint->strict.lower, place);
        if (constraint->upper < INFINITY && !(range.upper <= constraint->upper))
            note_limit(&analysis->all_locks[*v], interval_negate(slope), constraint->strict.upper, place);
    }
}

static struct analysis start_analysis(const struct model *model, const bool *asked)
{
    size_t variables = model->variables.count, outputs = model->outputs.count;
    struct analysis analysis = {model,
                                {NEW(struct interval, variables)},
                                {NEW(struct interval, variables), NEW(struct interval, outputs)},
                                .is_followed = {NEW(bool, variables), NEW(bool, outputs)},
                                .all_locks = NEW(struct locks, variables)};
    model_declared_bounds(model, analysis.ranges[SYMBOL_VARIABLE]);
    analysis.ranges[SYMBOL_OUTPUT] = model_output_ranges(model, analysis.ranges[SYMBOL_VARIABLE]);
    for (uint32_t v = 0; v < variables; v++) {
        analysis.all_locks[v] = (struct locks){NONE, NONE};
        if (asked[v])
            follow(&analysis, SYMBOL_VARIABLE, v);
    }
    for (uint32_t k = 0; k < outputs; k++)
        if (reads_followed(&analysis, &model->outputs.items[k].terms))
            follow(&analysis, SYMBOL_OUTPUT, k);
    return analysis;
}

struct locks *model_locks(const struct model *model, const bool *asked, const bool *ignored)
{
    struct analysis analysis = start_analysis(model, asked);
    for (uint32_t i = 0; i < model->constraints.count; i++)
        if (!ignored[i])
            weigh(&analysis, &model->constraints.items[i], i);
    double ideal = model->maximize ? INFINITY : -INFINITY;
    weigh(&analysis, &(struct constraint){NULL, model->objective, ideal, ideal}, LOCK_BY_OBJECTIVE);
    for (size_t kind = 0; kind < COUNT_OF(analysis.followed); kind++) {
        free(analysis.ranges[kind]);
        free(analysis.slopes[kind]);
        free(analysis.followed[kind].items);
        free(analysis.is_followed[kind]);
    }
    return analysis.all_locks;
}
