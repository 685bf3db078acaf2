#include "presolve/copies/implied_rows.h"

#include "base/tolerance.h"
#include "model/copies/groups.h"
#include "model/linear/program.h"

struct finder {
    struct copies *copies;
    bool whole;
    implied_row_list rows;
};

static double rounding_of(const struct forest_terms *terms)
{
    return DATA_ROUNDING * (double)(terms->additions + 8) * terms->size;
}

/* Whether two outputs are the same function of the sums of their trees, and it does not decrease. */
static bool have_same_envelope(const struct model *model, const entry_list *forests)
{
    const struct output_sum *a = &model->outputs.items[forests->items[0].index],
                            *b = &model->outputs.items[forests->items[1].index];
    return a->link.kind == b->link.kind && a->link.scale == b->link.scale && a->divisor == b->divisor &&
           a->divisor > 0 && a->terms.constant == b->terms.constant && !a->terms.terms.count &&
           !b->terms.terms.count;
}

/* The row of a difference that is known to have this sign. Its allowance is well above the searches' own. */
static void require_sign(struct implied_row *row, int sign)
{
    double scale = row->terms.scales.items[0];
    double allowance =
        fmax(4 * rounding_of(&row->terms), THRESHOLD_NEARNESS * row->terms.size) + UNDERFLOW_MARGIN;
    EACH (tree, row->terms.sums.items->trees)
        EACH (value, tree->values)
            *value += sign * *value > 0 ? sign * allowance / scale : 0;
    row->terms.rest.constant = 0;
    row->limits =
        sign > 0 ? (struct interval){allowance / 2, INFINITY} : (struct interval){-INFINITY, -allowance / 2};
}

static bool has_cancelled(const struct forest_terms *terms)
{
    EACH (sum, terms->sums)
        if (sum->cancels)
            return true;
    return false;
}

static double relax_limit(double limit, double rounding, double outwards)
{
    return isinf(limit) ? limit : limit + outwards * (rounding + 4 * DATA_ROUNDING * fabs(limit));
}

/* `sign` is that of the difference of two outputs, where the rows rule out a tie; else 0. */
static void offer_row(struct finder *finder, struct implied_row row, int sign)
{
    sign = sign && have_same_envelope(finder->copies->model, &row.terms.forests) ? sign : 0;
    bool limited = row.limits.lower > -INFINITY || row.limits.upper < INFINITY;
    bool useful = (sign || limited) && forest_terms_add_up(&row.terms, finder->copies, finder->whole) &&
                  has_cancelled(&row.terms) && isfinite(rounding_of(&row.terms));
    double rounding = rounding_of(&row.terms), clearance = sign > 0 ? row.limits.lower : -row.limits.upper;
    if (useful && sign && row.terms.sums.items->in_order && clearance < THRESHOLD_NEARNESS * row.terms.size)
        require_sign(&row, sign);
    else if (useful && limited)
        row.limits = (struct interval){relax_limit(row.limits.lower, rounding, -1),
                                       relax_limit(row.limits.upper, rounding, 1)};
    else
        useful = false;
    if (useful)
        PUSH(finder->rows, row);
    else
        forest_terms_free(&row.terms);
}

/* Lists two outputs with links as forests, if the rest is just those. The row then says nothing of limits. */
static void take_linked_pair(struct implied_row *row, const struct copies *copies)
{
    struct polynomial *rest = &row->terms.rest;
    if (row->terms.forests.count || rest->terms.count != 2 || !polynomial_is_linear(rest))
        return;
    EACH (factor, rest->factors)
        if (factor->symbol.kind != SYMBOL_OUTPUT || !lists_at(&copies->tested, factor->symbol.index).count)
            return;
    EACH (term, rest->terms)
        PUSH(row->terms.forests,
             (struct entry){rest->factors.items[term->first_factor].symbol.index, term->coefficient});
    entries_merge(&row->terms.forests);
    polynomial_free(rest);
    row->limits = WHOLE_LINE;
}

static int sign_of_difference(const struct forest_terms *terms, const struct constraint *constraint)
{
    if (terms->forests.count != 2 || terms->rest.terms.count || terms->size != 0 ||
        terms->forests.items[0].value != -terms->forests.items[1].value)
        return 0;
    return constraint->strict.lower && constraint->lower > 0   ? 1
           : constraint->strict.upper && constraint->upper < 0 ? -1
                                                               : 0;
}

static void imply_from_row(struct finder *finder, uint32_t r)
{
    const struct constraint *constraint = &finder->copies->model->constraints.items[r];
    struct implied_row row = {r, .limits = {constraint->lower, constraint->upper}};
    forest_terms_expand(&row.terms, finder->copies, &constraint->body);
    take_linked_pair(&row, finder->copies);
    offer_row(finder, row, sign_of_difference(&row.terms, constraint));
}

/* A limit on a forest alone: sign * value >= least. */
struct forest_limit {
    uint32_t row, output;
    double sign, least;
};

static double least_margin(const struct model *model, struct forest_limit limit)
{
    struct envelope envelope = {model->outputs.items[limit.output].link, 1, 0};
    return limit.sign * envelope_reach(envelope, limit.sign * limit.least, -limit.sign);
}

/*
 * A closed limit may also be met by the exact sum of the leaves. So a tie can pass a closed and a strict
 * limit at the same number, if the two ways of adding up fall on its two sides; such a point owes all to
 * rounding.
 */
static void imply_from_limits(struct finder *finder, struct forest_limit a, struct forest_limit b)
{
    if (a.sign == b.sign || a.output == b.output)
        return;
    double of_a = least_margin(finder->copies->model, a), of_b = least_margin(finder->copies->model, b);
    if (!isfinite(of_a + of_b))
        return;
    struct implied_row row = {b.row, .terms.size = fabs(of_a) + fabs(of_b),
                              .limits = {of_a + of_b, INFINITY}};
    PUSH(row.terms.forests, (struct entry){a.output, a.sign});
    PUSH(row.terms.forests, (struct entry){b.output, b.sign});
    entries_merge(&row.terms.forests);
    offer_row(finder, row, a.least + b.least > 0);
}

typedef VECTOR(struct forest_limit) limit_list;

static limit_list list_limits(const struct model *model, const bool *lone)
{
    limit_list limits = {0};
    for (uint32_t r = 0; r < model->constraints.count; r++) {
        const struct constraint *row = &model->constraints.items[r];
        if (!lone[r])
            continue;
        uint32_t output = row->body.factors.items->symbol.index;
        if (isfinite(row->lower))
            PUSH(limits, (struct forest_limit){r, output, row->body.terms.items->coefficient, row->lower});
        if (isfinite(row->upper))
            PUSH(limits, (struct forest_limit){r, output, -row->body.terms.items->coefficient, -row->upper});
    }
    return limits;
}

static void pair_limits(struct finder *finder, const bool *lone)
{
    limit_list limits = list_limits(finder->copies->model, lone);
    entry_list outputs = {0};
    EACH (limit, limits)
        PUSH(outputs, (struct entry){limit->output, limit->sign});
    struct lists groups = copies_group(finder->copies, &outputs);
    for (size_t g = 0; limits.count && g < groups.ends.count; g++) {
        struct indices group = lists_at(&groups, g);
        for (size_t i = 1; i < group.count; i++)
            imply_from_limits(finder, limits.items[group.items[0]], limits.items[group.items[i]]);
    }
    lists_free(&groups);
    free(outputs.items);
    free(limits.items);
}

implied_row_list implied_rows_find(struct copies *copies, const bool *lone, bool whole)
{
    struct finder finder = {copies, whole};
    for (uint32_t r = 0; r < copies->model->constraints.count; r++)
        imply_from_row(&finder, r);
    pair_limits(&finder, lone);
    return finder.rows;
}

void implied_rows_install(implied_row_list *rows, struct model *model)
{
    EACH (row, *rows) {
        char *name = text_format("%s.difference", model->constraints.items[row->source].name);
        struct constraint *constraint = model_add_constraint(model, name);
        constraint->body = forest_terms_install(&row->terms, model);
        constraint->lower = row->limits.lower, constraint->upper = row->limits.upper;
        forest_terms_free(&row->terms);
        free(name);
    }
    free(rows->items);
}
