#include "symreg/heuristic/final_selection.h"

#include "base/deadline.h"
#include "symreg/least_squares/constant_fitter.h"
#include "symreg/heuristic/subsample.h"
#include "symreg/normal_form/to_formula.h"
#include "symreg/heuristic/rewrite_rules.h"
#include "symreg/heuristic/round_constants.h"
#include "symreg/normal_form/simplify.h"

enum { FEW_ROWS = 200, HEAT_ROWS = 4096, FIT_STEPS = 20 };

/* In nats: the caution of the scorer, and a charge for each printed symbol. */
static const double CAUTION = 3, SYMBOL = 0.5;

struct finalist {
    struct candidate candidate;
    struct formula formula;
    double merit; /* the score, and that of the validation rows; infinite if it is out */
    bool contends;
};

struct heat {
    struct stage *stage;
    const struct walk_ground *ground;
    struct observations data, validation;
    VECTOR(struct finalist) finalists;
};

/* The caller frees them. */
static struct observations validation_rows(const struct regression *regression, bool relative)
{
    struct observations rows = padded_sample(regression->validation, HEAT_ROWS, 1);
    padded_measure(&rows, relative, padded_unit(regression->data, relative));
    return rows;
}

static double mean_square(struct scorer *scorer, const struct nest *nest, const struct observations *rows)
{
    return scorer_squares(scorer, nest, rows) / (double)rows->rows;
}

double finalists_validate(struct stage *stage, const struct walk_ground *ground, const struct nest *nest)
{
    struct observations rows = validation_rows(stage->regression, ground->data.relative);
    double mean = mean_square(stage_scorer(stage, 0), nest, &rows);
    observations_free(&rows);
    return mean;
}

/* The nats that the validation rows take, given the others, when the variance is not known. */
static double validation_cost(const struct heat *heat, struct scorer *scorer,
                              const struct candidate *candidate)
{
    if (!heat->validation.rows)
        return 0;
    double free = nest_free_count(&candidate->nest, 0), spare = fmax((double)heat->data.rows - free, 1);
    double more = (double)heat->validation.rows,
           own = scorer_variance(scorer, candidate->squares, (size_t)free);
    double other = mean_square(scorer, &candidate->nest, &heat->validation) + ROUNDING * ROUNDING;
    return fmin((spare + more) / 2 * log((spare * own + more * other) / (spare + more)) -
                    spare / 2 * log(own),
                1e300);
}

/* A number that a sample let pass for neat is tried afresh, on more rows and with more caution. */
static bool refit(struct scorer *scorer, struct candidate *candidate)
{
    struct candidate loose;
    nest_copy(&loose.nest, &candidate->nest);
    for (struct part *part = loose.nest.parts + 1; part < loose.nest.parts + loose.nest.count; part++)
        part->free |= part_is_term(part) ? fabs(part->number) != 1 || part == loose.nest.parts + 1
                                         : !grammar_is_plain(part) && !part_is_whole(part) &&
                                               op_in(scorer->grammar->ops, OP_POW);
    bool kept = scorer_fit(scorer, candidate, FIT_STEPS, 0) && snap_numbers(scorer, candidate);
    if (nest_free_count(&loose.nest, 0) > nest_free_count(&candidate->nest, 0) &&
        tidy_nest(&loose.nest, scorer->grammar) && scorer_fit(scorer, &loose, FIT_STEPS, 0) &&
        snap_numbers(scorer, &loose) &&
        (!kept || loose.score < candidate->score + CAUTION * fmax((double)nest_free_count(&loose.nest, 0) -
                                                                      nest_free_count(&candidate->nest, 0),
                                                                  0))) {
        candidate_copy(candidate, &loose);
        return true;
    }
    return kept;
}

/* Only a contender is worth more than a few steps. */
static void assess_finalist(void *context, size_t index, size_t worker)
{
    struct heat *heat = context;
    struct finalist *finalist = &heat->finalists.items[index];
    struct candidate *candidate = &finalist->candidate, rounded;
    struct scorer *scorer = stage_scorer(heat->stage, worker);
    bool late = deadline_passed(heat->stage->regression->options->time_limit) && heat->data.rows > FEW_ROWS;
    scorer->data = &heat->ground->data;
    scorer->caution = CAUTION;
    scorer->work = 0;
    finalist->merit = INFINITY;
    if (finalist->contends && !late && heat->data.rows <= HEAT_ROWS &&
        scorer_fit(scorer, candidate, FIT_STEPS, 0))
        rewrite_simplify(scorer, candidate);
    scorer->data = &heat->data;
    if (finalist->contends && !late ? !refit(scorer, candidate) : !scorer_fit(scorer, candidate, 2, 0))
        return;
    double merit = candidate->score + validation_cost(heat, scorer, candidate);
    candidate_copy(&rounded, candidate);
    if (nest_free_count(&rounded.nest, 0) && scorer_fit(scorer, &rounded, 1, 0))
        snap_digits(scorer, &rounded);
    if (render_nest(&rounded.nest, scorer->grammar->ops, &finalist->formula) &&
        finalist->formula.count <= scorer->grammar->max_size)
        finalist->merit = merit + SYMBOL * finalist->formula.count;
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
    threads_each(regression->options->threads, heat->finalists.count, assess_finalist, heat);
    prefer_shorter(heat);

    bool *beaten = NEW(bool, heat->finalists.count);
    size_t kept = 0;
    for (size_t k = 0; k < heat->finalists.count; k++)
        beaten[k] = is_beaten(heat, &heat->finalists.items[k]);
    for (size_t k = 0; k < heat->finalists.count; k++)
        if (!beaten[k])
            heat->finalists.items[kept++] = heat->finalists.items[k];
    heat->finalists.count = kept;
    EACH (finalist, heat->finalists)
        finalist->contends = finalist == winner_of(heat);
    free(beaten);
}

/* Those near the best contend, and those that lead a level fill the front. With few rows, all contend. */
static void enter_finalists(struct heat *heat)
{
    const struct archive *archive = &heat->ground->archive;
    const struct candidate *best = archive_best(archive);
    bool few = heat->stage->regression->data->rows <= FEW_ROWS;
    double squares = INFINITY;
    EACH_ARCHIVED (candidate, archive) {
        bool near = candidate->score < best->score + 15 && candidate->complexity < best->complexity + 30;
        bool leads = candidate->complexity < best->complexity && candidate->squares < 0.7 * squares;
        if (near || leads || (few && candidate->complexity < fmin(best->complexity + 20, 60)))
            PUSH(heat->finalists, (struct finalist){*candidate, .contends = near || few});
        squares = leads ? candidate->squares : squares;
    }
}

void finalists_report(struct stage *stage, struct front *front)
{
    const struct regression *regression = stage->regression;
    struct heat heat = {stage, stage_leader(stage)};

    observations_measure(regression->data, heat.ground->data.relative);
    if (regression->validation)
        heat.validation = validation_rows(regression, heat.ground->data.relative);
    enter_finalists(&heat);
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
    observations_free(&heat.validation);
}
