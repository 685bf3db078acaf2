#include "symreg/heuristic/round_constants.h"

#include "base/number.h"
#include "symreg/normal_form/simplify.h"

enum { REFIT_STEPS = 20 };

struct rounding {
    size_t unknown;
    double value, gain;
    bool forced;
};

static bool build_quadratic_model(struct mdl_scorer *scorer, const struct candidate *candidate,
                                  struct quadratic_model *model)
{
    model->count = model->free = scorer->problem.count;
    model->squares = candidate->squares;
    for (size_t p = 0; p < model->count; p++) {
        model->fixed[p] = false;
        model->at[p] = scorer->problem.at[p];
    }
    return mdl_scorer_inverse(scorer, mdl_scorer_variance(scorer, model->squares, model->count),
                              model->inverse);
}

static double standard_error(const struct mdl_scorer *scorer, const struct quadratic_model *model, size_t p)
{
    return sqrt(mdl_scorer_variance(scorer, model->squares, model->free) * model->inverse[p * MOST_FREE + p]);
}

/*
 * What a miss of so many standard errors adds to the score. With few rows to spare, the variance gives way.
 */
static double miss_cost(const struct mdl_scorer *scorer, const struct quadratic_model *model, double miss)
{
    double spare = (double)MAX(scorer->data->rows - model->free, 1);
    return (spare + 1) / 2 * log1p(miss * miss / spare);
}

static struct rounding best_value(const struct mdl_scorer *scorer, const struct normal_form *form,
                                  const struct quadratic_model *model, size_t p)
{
    uint32_t k = scorer->unknowns[p];
    struct part part = form->parts[k];
    part.number = model->at[p];
    double deviation = standard_error(scorer, model, p);
    double saved = grammar_number_cost(&part) +
                   mdl_scorer_digits(log(mdl_scorer_width(&part) / deviation),
                                     mdl_scorer_variance(scorer, model->squares, model->free));
    struct rounding rounding = {p, 0,
                                saved + 2.0 * (normal_form_end(form, k) - k) -
                                    miss_cost(scorer, model, part.number / deviation),
                                grammar_needs_simple(scorer->grammar, form, k)};
    struct simple_number simple;
    if (!simple_number_near(part.number, deviation, grammar_family(scorer->grammar, &part),
                            rounding.forced ? INFINITY : 2 * saved, &simple))
        return rounding;
    part.number = copysign(simple.value, part.number), part.free = false;
    double gain = saved - grammar_number_cost(&part) -
                  miss_cost(scorer, model, (part.number - model->at[p]) / deviation);
    gain -= grammar_is_plain(&part) || rounding.forced ? 0 : scorer->rounding_margin;
    if (gain > rounding.gain)
        rounding.value = part.number, rounding.gain = gain;
    return rounding;
}

/* Fixes at most `most` numbers. Returns how many, and whether the last had to be. */
static size_t plan(const struct mdl_scorer *scorer, struct quadratic_model *model, struct normal_form *form,
                   size_t most, bool *forced)
{
    size_t done = 0;
    for (bool more = true; more && done < most; done++) {
        struct rounding best = {.gain = -INFINITY};
        for (size_t p = 0; p < model->count; p++) {
            struct rounding rounding = model->fixed[p] ? best : best_value(scorer, form, model, p);
            if ((rounding.forced || rounding.gain > 0) &&
                (rounding.forced != best.forced ? rounding.forced : rounding.gain > best.gain))
                best = rounding;
        }
        if (best.gain == -INFINITY || (done && *forced && !best.forced))
            break;
        quadratic_model_fix(model, best.unknown, best.value);
        *forced = best.forced;
        uint32_t k = scorer->unknowns[best.unknown];
        form->parts[k].free = false;
        more = best.value != 0 || !normal_form_free_count(form, k);
    }
    for (size_t p = 0; p < model->count; p++)
        form->parts[scorer->unknowns[p]].number = model->at[p];
    return done;
}

/* Tries the whole series, and failing that its first step alone. */
static bool round_once(struct mdl_scorer *scorer, struct candidate *candidate)
{
    struct quadratic_model model;
    struct candidate trials[2];
    bool forced[2] = {false, false};
    size_t count = 0;
    for (size_t most = MOST_FREE, done = 2; done > 1 && build_quadratic_model(scorer, candidate, &model);
         most = 1) {
        normal_form_copy(&trials[count].form, &candidate->form);
        done = plan(scorer, &model, &trials[count].form, most, &forced[count]);
        scorer->work += 400.0 * (double)((done + 1) * model.count);
        count += done > 0;
    }
    for (size_t k = 0; k < count; k++)
        if (simplify_form(&trials[k].form, scorer->grammar) &&
            mdl_scorer_fit(scorer, &trials[k], REFIT_STEPS, 0) &&
            (forced[k] || trials[k].score < candidate->score)) {
            candidate_copy(candidate, &trials[k]);
            scorer->form = &candidate->form;
            return true;
        }
    return false;
}

bool round_constants(struct mdl_scorer *scorer, struct candidate *candidate)
{
    for (unsigned round = 0; round < MOST_FREE && round_once(scorer, candidate); round++)
        continue;
    scorer->work += 60.0 * candidate->form.count;
    return simplify_form(&candidate->form, scorer->grammar) &&
           grammar_allows(scorer->grammar, &candidate->form);
}

/* A digit is kept if it brings the number nearer by a fair part of its standard error. */
static double rounded(double value, double deviation)
{
    double best = value, least = INFINITY;
    for (int digits = 2; digits <= 17 && isnormal(value); digits++) {
        double half = pow(10, floor(log10(fabs(value))) + 1 - digits) / 2;
        double near = number_shortest_within(value - half, value + half), miss = (near - value) / deviation;
        if (miss * miss + 0.3 * digits < least)
            best = near, least = miss * miss + 0.3 * digits;
    }
    return best;
}

void round_constants_to_digits(struct mdl_scorer *scorer, struct candidate *candidate)
{
    struct quadratic_model start;
    if (!build_quadratic_model(scorer, candidate, &start))
        return;
    double allowed = candidate->squares +
                     (double)(start.count + 1) * mdl_scorer_variance(scorer, start.squares, start.count);
    for (int attempt = 0; attempt < 6; attempt++) {
        struct quadratic_model model = start;
        struct normal_form form = candidate->form;
        for (size_t p = 0; p < model.count; p++) {
            quadratic_model_fix(&model, p,
                                rounded(model.at[p], standard_error(scorer, &model, p) * pow(0.1, attempt)));
            form.parts[scorer->unknowns[p]].number = model.at[p];
        }
        double squares = mdl_scorer_squares(scorer, &form, scorer->data);
        if (squares <= allowed) {
            candidate->form = form;
            candidate->squares = squares;
            return;
        }
    }
}
