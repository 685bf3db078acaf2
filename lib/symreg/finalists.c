#include "symreg/finalists.h"

#include "symreg/constants.h"
#include "symreg/padded.h"
#include "symreg/render.h"
#include "symreg/rewrite.h"
#include "symreg/snap.h"
#include "symreg/tidy.h"

enum { HEAT_ROWS = 4096, FIT_STEPS = 60 };

struct finalist {
    struct candidate candidate;
    struct formula formula;
    double merit; /* the score, and that of the validation rows; infinite if it is out */
};

struct heat {
    struct stage *stage;
    const struct ground *ground;
    struct observations data;
    VECTOR(struct finalist) finalists;
};

static double validate(struct judge *judge, const struct regression *regression, bool relative,
                       const struct nest *nest)
{
    struct observations rows = padded_sample(regression->validation, HEAT_ROWS, 1);
    padded_measure(&rows, relative, padded_unit(regression->data, relative));
    double mean = judge_squares(judge, nest, &rows) / (double)rows.rows;
    observations_free(&rows);
    return mean;
}

double finalists_validate(struct stage *stage, const struct ground *ground, const struct nest *nest)
{
    return validate(stage_judge(stage, 0), stage->regression, ground->data.relative, nest);
}

/* The nats that the validation rows take, given the others, when the variance is not known. */
static double validation_cost(const struct heat *heat, struct judge *judge, const struct candidate *candidate)
{
    const struct regression *regression = heat->stage->regression;
    if (!regression->validation)
        return 0;
    double free = nest_free_count(&candidate->nest, 0), spare = fmax((double)heat->data.rows - free, 1);
    double more = (double)MIN(regression->validation->rows, HEAT_ROWS),
           own = judge_variance(judge, candidate->squares, (size_t)free);
    double other = validate(judge, regression, heat->data.relative, &candidate->nest) + ROUNDING * ROUNDING;
    return fmin((spare + more) / 2 * log((spare * own + more * other) / (spare + more)) -
                    spare / 2 * log(own),
                1e300);
}

/* More rows may refute a number that a sample let pass for neat, so the coefficients are also tried afresh.
 */
static bool refit(struct judge *judge, struct candidate *candidate)
{
    struct candidate loose;
    nest_copy(&loose.nest, &candidate->nest);
    for (uint32_t k = 1; k < loose.nest.count; k++)
        loose.nest.parts[k].free |=
            part_is_term(&loose.nest.parts[k]) && (k == 1 || fabs(loose.nest.parts[k].number) != 1);
    bool kept = judge_fit(judge, candidate, FIT_STEPS, 0) && snap_numbers(judge, candidate);
    if (nest_free_count(&loose.nest, 0) > nest_free_count(&candidate->nest, 0) &&
        tidy_nest(&loose.nest, judge->grammar) && judge_fit(judge, &loose, FIT_STEPS, 0) &&
        snap_numbers(judge, &loose) && (!kept || loose.score < candidate->score)) {
        candidate_copy(candidate, &loose);
        return true;
    }
    return kept;
}

static void judge_finalist(void *context, size_t index, size_t worker)
{
    struct heat *heat = context;
    struct finalist *finalist = &heat->finalists.items[index];
    struct candidate *candidate = &finalist->candidate;
    struct judge *judge = stage_judge(heat->stage, worker);
    judge->data = &heat->data;
    finalist->merit = INFINITY;
    if (!refit(judge, candidate))
        return;
    if (heat->data.rows <= HEAT_ROWS)
        rewrite_simplify(judge, candidate);
    double merit = candidate->score + validation_cost(heat, judge, candidate);
    struct candidate rounded;
    candidate_copy(&rounded, candidate);
    if (judge_fit(judge, &rounded, 1, 0))
        snap_digits(judge, &rounded);
    if (render_nest(&rounded.nest, judge->grammar->ops, &finalist->formula))
        finalist->merit = merit;
}

static const struct finalist *winner_of(const struct heat *heat)
{
    const struct finalist *winner = NULL;
    EACH (finalist, heat->finalists)
        if (finalist->merit < (winner ? winner->merit : INFINITY))
            winner = finalist;
    return winner;
}

/* Beside the winner, those stay that are smaller, and fit better than any as small. */
static bool is_beaten(const struct heat *heat, const struct finalist *finalist)
{
    const struct finalist *winner = winner_of(heat);
    if (finalist->merit == INFINITY ||
        (finalist != winner && finalist->formula.count >= winner->formula.count))
        return true;
    EACH (other, heat->finalists)
        if (finalist != winner && other->merit < INFINITY &&
            other->formula.count <= finalist->formula.count &&
            (other->candidate.squares < finalist->candidate.squares ||
             (other->candidate.squares == finalist->candidate.squares && other < finalist)))
            return true;
    return false;
}

/* The same function in fewer symbols takes over the winner's merit. */
static void prefer_shorter(struct heat *heat)
{
    EACH (finalist, heat->finalists) {
        const struct finalist *winner = winner_of(heat);
        if (finalist->merit == INFINITY || finalist->formula.count >= winner->formula.count)
            continue;
        double excess = finalist->candidate.squares - winner->candidate.squares;
        if (fabs(excess) <=
                1e-6 * winner->candidate.squares + ROUNDING * ROUNDING * (double)heat->data.rows &&
            formula_free_count(&finalist->formula) <= formula_free_count(&winner->formula))
            finalist->merit = winner->merit - 1e-3;
    }
}

static void run_heat(struct heat *heat, size_t rows)
{
    const struct regression *regression = heat->stage->regression;
    bool relative = heat->ground->data.relative;
    observations_free(&heat->data);
    heat->data = padded_sample(regression->data, rows, (uint64_t)regression->options->seed);
    padded_measure(&heat->data, relative, padded_unit(regression->data, relative));
    threads_each(regression->options->threads, heat->finalists.count, judge_finalist, heat);
    prefer_shorter(heat);

    bool *beaten = NEW(bool, heat->finalists.count);
    size_t kept = 0;
    for (size_t k = 0; k < heat->finalists.count; k++)
        beaten[k] = is_beaten(heat, &heat->finalists.items[k]);
    for (size_t k = 0; k < heat->finalists.count; k++)
        if (!beaten[k])
            heat->finalists.items[kept++] = heat->finalists.items[k];
    heat->finalists.count = kept;
    free(beaten);
}

void finalists_report(struct stage *stage, struct front *front)
{
    const struct regression *regression = stage->regression;
    struct heat heat = {stage, stage_leader(stage)};
    const struct candidate *best = archive_best(&heat.ground->archive);
    observations_measure(regression->data, heat.ground->data.relative);
    EACH_ARCHIVED(candidate, &heat.ground->archive)
    if (candidate->complexity < best->complexity + (regression->data->rows > 100 ? 10 : 30))
        PUSH(heat.finalists, (struct finalist){*candidate});
    run_heat(&heat, HEAT_ROWS);
    if (regression->data->rows > HEAT_ROWS)
        run_heat(&heat, SIZE_MAX);

    struct fitter *fitter = fitter_new();
    double least = INFINITY;
    EACH (finalist, heat.finalists) {
        double loss = fitter_loss(fitter, &finalist->formula, regression->data);
        front_offer(front, &finalist->formula, loss);
        if (loss < INFINITY && finalist->merit < least) {
            least = finalist->merit;
            front->chosen = (struct finding){finalist->formula, loss};
        }
    }
    free(fitter);
    free(heat.finalists.items);
    observations_free(&heat.data);
}
