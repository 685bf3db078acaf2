#include "presolve/replace.h"

#include "base/hash_u64.h"
#include "model/polynomial_expand.h"
#include "presolve/rounding.h"

size_t place_count(const struct model *model)
{
    return model->constraints.count + 1 + model->outputs.count;
}

struct place place_at(struct presolver *presolver, size_t index)
{
    struct model *model = (struct model *)presolver->model;
    const struct uses *uses = presolver_uses(presolver);
    if (index < model->constraints.count) {
        struct constraint *row = &model->constraints.items[index];
        return (struct place){&row->body, NONE, true, uses_is_rigid_row(uses, model, row)};
    }
    if (index == model->constraints.count)
        return (struct place){&model->objective, NONE};
    uint32_t k = (uint32_t)(index - model->constraints.count - 1);
    return (struct place){&model->outputs.items[k].terms, k, uses->outputs[k].in_row, uses->outputs[k].rigid};
}

struct replacements replacements_new(const struct model *model)
{
    return (struct replacements){
        {NEW(struct polynomial *, model->variables.count), NEW(struct polynomial *, model->outputs.count)},
        NEW(bool, model->constraints.count),
        {model->variables.count, model->outputs.count}};
}

void replacements_free(struct replacements *replacements)
{
    for (size_t kind = 0; kind < COUNT_OF(replacements->by_kind); kind++) {
        for (size_t i = 0; i < replacements->counts[kind]; i++) {
            if (replacements->by_kind[kind][i])
                polynomial_free(replacements->by_kind[kind][i]);
            free(replacements->by_kind[kind][i]);
        }
        free(replacements->by_kind[kind]);
    }
    free(replacements->spent_rows);
}

void replacements_add(struct replacements *replacements, struct symbol symbol, struct polynomial value)
{
    replacements->by_kind[symbol.kind][symbol.index] = memory_copy(&value, 1, sizeof value);
}

static const struct polynomial *value_of(const struct replacements *replacements, struct symbol symbol)
{
    return replacements->by_kind[symbol.kind][symbol.index];
}

static bool is_affected(const struct replacements *replacements, const struct polynomial *polynomial)
{
    EACH (factor, polynomial->factors)
        if (value_of(replacements, factor->symbol))
            return true;
    return false;
}

enum extent { RENAME_ONLY, KEEP_TERMS, IN_FULL };

/* A sum that is being written anew. */
struct rewriting {
    const struct replacements *replacements;
    enum extent extent;
    struct polynomial result;
    struct tracked_sum constant;
    bool out_of_range; /* a product has overflowed, or vanished */
    VECTOR(struct symbol) replaced;
};

static double scaled(struct rewriting *rewriting, double a, double b)
{
    rewriting->out_of_range |= a != 0 && b != 0 && !isnormal(a * b);
    return a * b;
}

static void expand_linear(struct rewriting *rewriting, double coefficient, const struct polynomial *value)
{
    tracked_add(&rewriting->constant, scaled(rewriting, coefficient, value->constant));
    EACH (term, value->terms) {
        polynomial_copy_term(&rewriting->result, 1, value, term);
        LAST(rewriting->result.terms).coefficient = scaled(rewriting, coefficient, term->coefficient);
    }
}

static bool is_variable(const struct polynomial *value)
{
    return value->constant == 0 && value->terms.count == 1 && value->terms.items->coefficient == 1 &&
           term_variable(value, value->terms.items) != NONE;
}

/* Multiplies the last term by what a factor becomes. */
static void take_factor(struct rewriting *rewriting, struct factor factor, bool is_last)
{
    const struct polynomial *value = value_of(rewriting->replacements, factor.symbol);
    struct term *term = &LAST(rewriting->result.terms);
    bool may_fold =
        rewriting->extent == IN_FULL || (rewriting->extent == KEEP_TERMS && (term->factor_count || !is_last));
    bool folds = value && !value->terms.count && may_fold, renames = value && is_variable(value);
    if (folds || renames)
        PUSH(rewriting->replaced, factor.symbol);
    if (folds) {
        double power = pow(value->constant, factor.power);
        rewriting->out_of_range |= value->constant != 0 && !isnormal(power);
        term->coefficient = scaled(rewriting, term->coefficient, power);
    } else {
        polynomial_multiply(&rewriting->result, renames ? value->factors.items->symbol : factor.symbol,
                            factor.power);
    }
}

static void rewrite_term(struct rewriting *rewriting, const struct polynomial *from, const struct term *term)
{
    struct factors factors = term_factors(from, term);
    const struct polynomial *value = value_of(rewriting->replacements, factors.items->symbol);
    if (value && rewriting->extent == IN_FULL && term_is_linear(from, term)) {
        PUSH(rewriting->replaced, factors.items->symbol);
        expand_linear(rewriting, term->coefficient, value);
        return;
    }
    polynomial_add_term(&rewriting->result, term->coefficient);
    for (size_t i = 0; i < factors.count; i++)
        take_factor(rewriting, factors.items[i], i + 1 == factors.count);
    if (!LAST(rewriting->result.terms).factor_count)
        tracked_add(&rewriting->constant,
                    rewriting->result.terms.items[--rewriting->result.terms.count].coefficient);
}

/* A row of a hull has thousands of terms, and none to collect. This takes no sorting to see. */
static bool has_distinct_linear_terms(const struct polynomial *polynomial)
{
    struct hash_u64 seen = {0};
    bool distinct = true;
    for (uint32_t i = 0; distinct && i < polynomial->terms.count; i++) {
        const struct term *term = &polynomial->terms.items[i];
        struct symbol symbol = term_factors(polynomial, term).items->symbol;
        distinct = term_is_linear(polynomial, term) && isnormal(term->coefficient) &&
                   hash_u64_add(&seen, key_of_pair(symbol.kind, symbol.index), i) == i;
    }
    hash_u64_free(&seen);
    return distinct;
}

/* Collects two copies in step with it: one of the terms' sizes, and one that counts the rounded terms. */
static bool collect_faithfully(struct polynomial *polynomial)
{
    struct polynomial sizes = {0}, rounded = {0};
    polynomial_add(&sizes, 1, polynomial);
    polynomial_add(&rounded, 1, polynomial);
    for (size_t i = 0; i < sizes.terms.count; i++) {
        sizes.terms.items[i].coefficient = fabs(sizes.terms.items[i].coefficient);
        rounded.terms.items[i].coefficient = !rounding_is_exact(sizes.terms.items[i].coefficient);
    }
    expand_collect_all(polynomial);
    expand_collect_all(&sizes);
    expand_collect_all(&rounded);
    bool faithful = true;
    for (size_t i = 0; i < sizes.terms.count; i++)
        faithful = faithful && tracked_is_faithful((struct tracked_sum){
                                   polynomial->terms.items[i].coefficient, sizes.terms.items[i].coefficient,
                                   rounded.terms.items[i].coefficient != 0});
    EACH (factor, polynomial->factors)
        faithful = faithful && factor->power <= HIGHEST_EXPONENT;
    expand_collect(polynomial);
    polynomial_free(&sizes);
    polynomial_free(&rounded);
    return faithful;
}

static void rewriting_free(struct rewriting *rewriting)
{
    polynomial_free(&rewriting->result);
    free(rewriting->replaced.items);
}

/* Whether the result is faithful. The constant of a sum that no row reads may cancel. */
static bool rewrite(struct rewriting *rewriting, const struct replacements *replacements, struct place place,
                    enum extent extent)
{
    *rewriting = (struct rewriting){replacements, extent};
    tracked_add(&rewriting->constant, place.polynomial->constant);
    EACH (term, place.polynomial->terms)
        rewrite_term(rewriting, place.polynomial, term);
    rewriting->result.constant = rewriting->constant.value;
    return !rewriting->out_of_range && isfinite(rewriting->constant.size) &&
           (extent != IN_FULL ||
            ((!place.in_row || tracked_is_faithful(rewriting->constant)) &&
             (has_distinct_linear_terms(&rewriting->result) || collect_faithfully(&rewriting->result))));
}

static bool is_spent(const struct presolver *presolver, const struct replacements *replacements, size_t index)
{
    return index < presolver->model->constraints.count && replacements->spent_rows[index];
}

bool replacements_are_faithful(struct presolver *presolver, const struct replacements *replacements,
                               bool *barred)
{
    bool all = true;
    for (size_t i = 0; i < place_count(presolver->model); i++) {
        struct place place = place_at(presolver, i);
        if (place.rigid || is_spent(presolver, replacements, i) ||
            !is_affected(replacements, place.polynomial))
            continue;
        struct rewriting rewriting;
        bool faithful = rewrite(&rewriting, replacements, place, IN_FULL);
        EACH (symbol, rewriting.replaced)
            if (!faithful && symbol->kind == SYMBOL_VARIABLE)
                barred[symbol->index] = true;
        all = all && faithful;
        rewriting_free(&rewriting);
    }
    return all;
}

struct application {
    struct presolver *presolver;
    const struct replacements *replacements;
    bool *replaced[2];
    size_t count;
};

/* Rewrites a sum as far as is faithful. False if that changes nothing. */
static bool rewrite_furthest(struct application *application, struct place place, struct polynomial *result)
{
    if (!is_affected(application->replacements, place.polynomial))
        return false;
    struct rewriting rewriting;
    enum extent extent = place.rigid ? RENAME_ONLY : IN_FULL;
    for (; !rewrite(&rewriting, application->replacements, place, extent); extent--)
        rewriting_free(&rewriting);
    EACH (symbol, rewriting.replaced) {
        application->count += !application->replaced[symbol->kind][symbol->index];
        application->replaced[symbol->kind][symbol->index] = true;
    }
    bool changed = rewriting.replaced.count;
    *result = changed ? rewriting.result : (struct polynomial){0};
    rewriting.result = changed ? (struct polynomial){0} : rewriting.result;
    rewriting_free(&rewriting);
    return changed;
}

static void apply_to_place(struct application *application, size_t index)
{
    struct polynomial result;
    if (!rewrite_furthest(application, place_at(application->presolver, index), &result))
        return;
    presolver_edit(application->presolver);
    struct polynomial *polynomial = place_at(application->presolver, index).polynomial;
    polynomial_free(polynomial);
    *polynomial = result;
}

static void apply_to_leaf(struct application *application, size_t b, size_t face)
{
    const struct block *block = &application->presolver->model->blocks.items[b];
    const struct symbol_use *use = uses_of(presolver_uses(application->presolver), block->targets.items[0]);
    struct polynomial leaf = block->terms.items[face].polynomial, result;
    leaf.constant = block->values.items[face];
    if (!rewrite_furthest(application, (struct place){&leaf, NONE, use->in_row, use->rigid}, &result))
        return;
    struct block *own = &presolver_edit(application->presolver)->blocks.items[b];
    own->values.items[face] = result.constant;
    result.constant = 0;
    polynomial_free(&own->terms.items[face].polynomial);
    own->terms.items[face].polynomial = result;
    while (own->terms.count && !LAST(own->terms).polynomial.terms.count)
        polynomial_free(&own->terms.items[--own->terms.count].polynomial);
}

size_t replacements_apply(struct presolver *presolver, const struct replacements *replacements)
{
    struct application application = {
        presolver, replacements, {NEW(bool, replacements->counts[0]), NEW(bool, replacements->counts[1])}};
    bool *were_lone = rows_mark_lone_forests(presolver);
    for (size_t i = 0; i < place_count(presolver->model); i++)
        if (!is_spent(presolver, replacements, i))
            apply_to_place(&application, i);
    for (size_t b = 0; b < presolver->model->blocks.count; b++)
        for (size_t face = 0; face < presolver->model->blocks.items[b].terms.count; face++)
            apply_to_leaf(&application, b, face);
    rows_keep_tolerance(presolver, were_lone);
    free(application.replaced[0]);
    free(application.replaced[1]);
    return application.count;
}

bool *rows_mark_lone_forests(struct presolver *presolver)
{
    const struct model *model = presolver->model;
    bool *lone = NEW(bool, model->constraints.count);
    for (size_t i = 0; i < model->constraints.count; i++)
        lone[i] = uses_is_lone_forest(presolver_uses(presolver), model, &model->constraints.items[i]);
    return lone;
}

static bool needs_tolerance(struct presolver *presolver, const struct constraint *row)
{
    const struct uses *uses = presolver_uses(presolver);
    return uses_is_lone_forest(uses, presolver->model, row) &&
           !(uses_is_exact_sum(uses, presolver->model, row->body.factors.items->symbol.index) &&
             (isinf(row->lower) || rounding_is_exact(row->lower)) &&
             (isinf(row->upper) || rounding_is_exact(row->upper)));
}

void rows_keep_tolerance(struct presolver *presolver, bool *were_lone)
{
    for (size_t i = 0; i < presolver->model->constraints.count; i++) {
        if (were_lone[i] || !needs_tolerance(presolver, &presolver->model->constraints.items[i]))
            continue;
        struct constraint *row = &presolver_edit(presolver)->constraints.items[i];
        if (isfinite(2 * row->lower) != isfinite(row->lower) ||
            isfinite(2 * row->upper) != isfinite(row->upper))
            continue;
        row->body.terms.items->coefficient *= 2;
        row->lower *= 2;
        row->upper *= 2;
    }
    free(were_lone);
}
