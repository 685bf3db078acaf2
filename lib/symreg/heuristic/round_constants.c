#include "symreg/heuristic/round_constants.h"

#include "base/number.h"
#include "symreg/normal_form/simplify.h"

enum { REFIT_STEPS = 20 };

struct snap {
    size_t unknown;
    double value, gain;
    bool forced;
};

static bool expand(struct scorer *scorer, const struct candidate *candidate, struct quadratic *model)
{
    model->count = model->free = scorer->problem.count;
    model->squares = candidate->squares;
    for (size_t p = 0; p < model->count; p++) {
        model->fixed[p] = false;
        model->at[p] = scorer->problem.at[p];
    }
    return scorer_inverse(scorer, scorer_variance(scorer, model->squares, model->count), model->inverse);
}

static double spread_of(const struct scorer *scorer, const struct quadratic *model, size_t p)
{
    return sqrt(scorer_variance(scorer, model->squares, model->free) * model->inverse[p * MOST_FREE + p]);
}

/* What a miss of so many spreads adds to the score. With few rows to spare, the variance gives way. */
static double miss_cost(const struct scorer *scorer, const struct quadratic *model, double miss)
{
    double spare = (double)MAX(scorer->data->rows - model->free, 1);
    return (spare + 1) / 2 * log1p(miss * miss / spare);
}

static struct snap best_value(const struct scorer *scorer, const struct nest *nest,
                              const struct quadratic *model, size_t p)
{
    uint32_t k = scorer->unknowns[p];
    struct part part = nest->parts[k];
    part.number = model->at[p];
    double spread = spread_of(scorer, model, p);
    double saved =
        grammar_number_cost(&part) + scorer_digits(log(scorer_width(&part) / spread),
                                                   scorer_variance(scorer, model->squares, model->free));
    struct snap snap = {
        p, 0, saved + 2.0 * (nest_end(nest, k) - k) - miss_cost(scorer, model, part.number / spread),
        grammar_needs_neat(scorer->grammar, nest, k)};
    struct neat neat;
    if (!neat_near(part.number, spread, grammar_family(scorer->grammar, &part),
                   snap.forced ? INFINITY : 2 * saved, &neat))
        return snap;
    part.number = copysign(neat.value, part.number), part.free = false;
    double gain =
        saved - grammar_number_cost(&part) - miss_cost(scorer, model, (part.number - model->at[p]) / spread);
    gain -= grammar_is_plain(&part) || snap.forced ? 0 : scorer->caution;
    if (gain > snap.gain)
        snap.value = part.number, snap.gain = gain;
    return snap;
}

/* Fixes at most `most` numbers. Returns how many, and whether the last had to be. */
static size_t plan(const struct scorer *scorer, struct quadratic *model, struct nest *nest, size_t most,
                   bool *forced)
{
    size_t done = 0;
    for (bool more = true; more && done < most; done++) {
        struct snap best = {.gain = -INFINITY};
        for (size_t p = 0; p < model->count; p++) {
            struct snap snap = model->fixed[p] ? best : best_value(scorer, nest, model, p);
            if ((snap.forced || snap.gain > 0) &&
                (snap.forced != best.forced ? snap.forced : snap.gain > best.gain))
                best = snap;
        }
        if (best.gain == -INFINITY || (done && *forced && !best.forced))
            break;
        quadratic_fix(model, best.unknown, best.value);
        *forced = best.forced;
        uint32_t k = scorer->unknowns[best.unknown];
        nest->parts[k].free = false;
        more = best.value != 0 || !nest_free_count(nest, k);
    }
    for (size_t p = 0; p < model->count; p++)
        nest->parts[scorer->unknowns[p]].number = model->at[p];
    return done;
}

/* Tries the whole series, and failing that its first step alone. */
static bool snap_once(struct scorer *scorer, struct candidate *candidate)
{
    struct quadratic model;
    struct candidate trials[2];
    bool forced[2] = {false, false};
    size_t count = 0;
    for (size_t most = MOST_FREE, done = 2; done > 1 && expand(scorer, candidate, &model); most = 1) {
        nest_copy(&trials[count].nest, &candidate->nest);
        done = plan(scorer, &model, &trials[count].nest, most, &forced[count]);
        scorer->work += 400.0 * (double)((done + 1) * model.count);
        count += done > 0;
    }
    for (size_t k = 0; k < count; k++)
        if (tidy_nest(&trials[k].nest, scorer->grammar) && scorer_fit(scorer, &trials[k], REFIT_STEPS, 0) &&
            (forced[k] || trials[k].score < candidate->score)) {
            candidate_copy(candidate, &trials[k]);
            scorer->nest = &candidate->nest;
            return true;
        }
    return false;
}

bool snap_numbers(struct scorer *scorer, struct candidate *candidate)
{
    for (unsigned round = 0; round < MOST_FREE && snap_once(scorer, candidate); round++)
        continue;
    scorer->work += 60.0 * candidate->nest.count;
    return tidy_nest(&candidate->nest, scorer->grammar) && grammar_allows(scorer->grammar, &candidate->nest);
}

/* A digit is kept if it brings the number nearer by a fair part of its spread. */
static double rounded(double value, double spread)
{
    double best = value, least = INFINITY;
    for (int digits = 2; digits <= 17 && isnormal(value); digits++) {
        double half = pow(10, floor(log10(fabs(value))) + 1 - digits) / 2;
        double near = number_shortest_within(value - half, value + half), miss = (near - value) / spread;
        if (miss * miss + 0.3 * digits < least)
            best = near, least = miss * miss + 0.3 * digits;
    }
    return best;
}

void snap_digits(struct scorer *scorer, struct candidate *candidate)
{
    struct quadratic start;
    if (!expand(scorer, candidate, &start))
        return;
    double allowed =
        candidate->squares + (double)(start.count + 1) * scorer_variance(scorer, start.squares, start.count);
    for (int attempt = 0; attempt < 6; attempt++) {
        struct quadratic model = start;
        struct nest nest = candidate->nest;
        for (size_t p = 0; p < model.count; p++) {
            quadratic_fix(&model, p, rounded(model.at[p], spread_of(scorer, &model, p) * pow(0.1, attempt)));
            nest.parts[scorer->unknowns[p]].number = model.at[p];
        }
        double squares = scorer_squares(scorer, &nest, scorer->data);
        if (squares <= allowed) {
            candidate->nest = nest;
            candidate->squares = squares;
            return;
        }
    }
}
