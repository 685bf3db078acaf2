#include "symreg/snap.h"

#include "base/number.h"
#include "symreg/tidy.h"

enum { REFIT_STEPS = 20 };

struct snap {
    size_t unknown;
    double value, gain;
    bool forced;
};

static bool expand(struct judge *judge, const struct candidate *candidate, struct quadratic *model)
{
    model->count = model->free = judge->problem.count;
    model->squares = candidate->squares;
    for (size_t p = 0; p < model->count; p++) {
        model->fixed[p] = false;
        model->at[p] = judge->problem.at[p];
    }
    return judge_inverse(judge, judge_variance(judge, model->squares, model->count), model->inverse);
}

static double spread_of(const struct judge *judge, const struct quadratic *model, size_t p)
{
    return sqrt(judge_variance(judge, model->squares, model->free) * model->inverse[p * MOST_FREE + p]);
}

/* What a miss of so many spreads adds to the score. With few rows to spare, the variance gives way. */
static double miss_cost(const struct judge *judge, const struct quadratic *model, double miss)
{
    double spare = (double)MAX(judge->data->rows - model->free, 1);
    return (spare + 1) / 2 * log1p(miss * miss / spare);
}

static struct snap best_value(const struct judge *judge, const struct nest *nest,
                              const struct quadratic *model, size_t p)
{
    uint32_t k = judge->unknowns[p];
    struct part part = nest->parts[k];
    part.number = model->at[p];
    double spread = spread_of(judge, model, p);
    double saved = grammar_number_cost(&part) + MAX(log(judge_width(&part) / spread), 1);
    struct snap snap = {p, 0,
                        saved + 2.0 * (nest_end(nest, k) - k) - miss_cost(judge, model, part.number / spread),
                        grammar_needs_neat(judge->grammar, nest, k)};
    struct neat neat;
    if (!neat_near(part.number, spread, grammar_family(judge->grammar, &part),
                   snap.forced ? INFINITY : 2 * saved, &neat))
        return snap;
    part.number = copysign(neat.value, part.number), part.free = false;
    double gain =
        saved - grammar_number_cost(&part) - miss_cost(judge, model, (part.number - model->at[p]) / spread);
    if (gain > snap.gain)
        snap.value = part.number, snap.gain = gain;
    return snap;
}

/* Fixes at most `most` numbers. Returns how many, and whether the last had to be. */
static size_t plan(const struct judge *judge, struct quadratic *model, struct nest *nest, size_t most,
                   bool *forced)
{
    size_t done = 0;
    for (bool more = true; more && done < most; done++) {
        struct snap best = {.gain = -INFINITY};
        for (size_t p = 0; p < model->count; p++) {
            struct snap snap = model->fixed[p] ? best : best_value(judge, nest, model, p);
            if ((snap.forced || snap.gain > 0) &&
                (snap.forced != best.forced ? snap.forced : snap.gain > best.gain))
                best = snap;
        }
        if (best.gain == -INFINITY || (done && *forced && !best.forced))
            break;
        quadratic_fix(model, best.unknown, best.value);
        *forced = best.forced;
        uint32_t k = judge->unknowns[best.unknown];
        nest->parts[k].free = false;
        more = best.value != 0 || !nest_free_count(nest, k);
    }
    for (size_t p = 0; p < model->count; p++)
        nest->parts[judge->unknowns[p]].number = model->at[p];
    return done;
}

/* Tries the whole series, and failing that its first step alone. */
static bool snap_once(struct judge *judge, struct candidate *candidate)
{
    struct quadratic model;
    struct candidate trials[2];
    bool forced[2] = {false, false};
    size_t count = 0;
    for (size_t most = MOST_FREE, done = 2; done > 1 && expand(judge, candidate, &model); most = 1) {
        nest_copy(&trials[count].nest, &candidate->nest);
        done = plan(judge, &model, &trials[count].nest, most, &forced[count]);
        judge->work += 400.0 * (double)((done + 1) * model.count);
        count += done > 0;
    }
    for (size_t k = 0; k < count; k++)
        if (tidy_nest(&trials[k].nest, judge->grammar) && judge_fit(judge, &trials[k], REFIT_STEPS, 0) &&
            (forced[k] || trials[k].score < candidate->score)) {
            candidate_copy(candidate, &trials[k]);
            judge->nest = &candidate->nest;
            return true;
        }
    return false;
}

bool snap_numbers(struct judge *judge, struct candidate *candidate)
{
    for (unsigned round = 0; round < MOST_FREE && snap_once(judge, candidate); round++)
        continue;
    judge->work += 60.0 * candidate->nest.count;
    return tidy_nest(&candidate->nest, judge->grammar) && grammar_allows(judge->grammar, &candidate->nest);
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

void snap_digits(struct judge *judge, struct candidate *candidate)
{
    struct quadratic start;
    if (!expand(judge, candidate, &start))
        return;
    double allowed =
        candidate->squares + (double)(start.count + 1) * judge_variance(judge, start.squares, start.count);
    for (int attempt = 0; attempt < 6; attempt++) {
        struct quadratic model = start;
        struct nest nest = candidate->nest;
        for (size_t p = 0; p < model.count; p++) {
            quadratic_fix(&model, p, rounded(model.at[p], spread_of(judge, &model, p) * pow(0.1, attempt)));
            nest.parts[judge->unknowns[p]].number = model.at[p];
        }
        double squares = judge_squares(judge, &nest, judge->data);
        if (squares <= allowed) {
            candidate->nest = nest;
            candidate->squares = squares;
            return;
        }
    }
}
