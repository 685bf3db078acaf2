#include "symreg/heuristic/final_selection.h"

#include "symreg/heuristic/rewrite_rules.h"
#include "symreg/heuristic/round_constants.h"
#include "symreg/heuristic/subsample.h"
#include "symreg/least_squares/constant_fitter.h"
#include "symreg/normal_form/simplify.h"
#include "symreg/normal_form/to_formula.h"

enum { FEW_ROWS = 200, SAMPLE_ROWS = 4096, FIT_STEPS = 20 };

/* In nats: the scorer's rounding margin, and a charge for each printed symbol. */
static const double ROUNDING_MARGIN = 3, SYMBOL_COST = 0.5;

struct finalist {
    struct candidate candidate;
    struct formula formula;
    double total_score; /* the score, and that of the validation rows; infinite if it is out */
    bool shortlisted;
};

struct final_selection {
    struct multistart *multistart;
    const struct island *island;
    struct observations data, validation;
    VECTOR(struct finalist) finalists;
};

/* The caller frees them. */
static struct observations validation_rows(const struct regression *regression, bool relative)
{
    struct observations rows = subsample_draw(regression->validation, SAMPLE_ROWS, 1);
    subsample_set_scales(&rows, relative, observations_target_rms(regression->data, relative));
    return rows;
}

static double mean_square(struct mdl_scorer *scorer, const struct normal_form *form,
                          const struct observations *rows)
{
    return mdl_scorer_squares(scorer, form, rows) / (double)rows->rows;
}

double final_selection_validation_loss(struct multistart *multistart, const struct island *island,
                                       const struct normal_form *form)
{
    struct observations rows = validation_rows(multistart->regression, island->data.relative);
    double mean = mean_square(multistart_scorer(multistart, 0), form, &rows);
    observations_free(&rows);
    return mean;
}

/* The nats that the validation rows take, given the others, when the variance is not known. */
static double validation_cost(const struct final_selection *selection, struct mdl_scorer *scorer,
                              const struct candidate *candidate)
{
    if (!selection->validation.rows)
        return 0;
    double free = normal_form_free_count(&candidate->form, 0),
           spare = fmax((double)selection->data.rows - free, 1);
    double more = (double)selection->validation.rows,
           own = mdl_scorer_variance(scorer, candidate->squares, (size_t)free);
    double other = mean_square(scorer, &candidate->form, &selection->validation) + ROUNDOFF * ROUNDOFF;
    return fmin((spare + more) / 2 * log((spare * own + more * other) / (spare + more)) -
                    spare / 2 * log(own),
                1e300);
}

/* A number that a sample let pass for simple is tried afresh, on more rows and with a wider margin. */
static bool refit(struct mdl_scorer *scorer, struct candidate *candidate)
{
    struct candidate loose;
    normal_form_copy(&loose.form, &candidate->form);
    for (struct part *part = loose.form.parts + 1; part < loose.form.parts + loose.form.count; part++)
        part->free |= part_is_term(part) ? fabs(part->number) != 1 || part == loose.form.parts + 1
                                         : !grammar_is_plain(part) && !part_is_whole(part) &&
                                               op_in(scorer->grammar->ops, OP_POW);
    bool kept = mdl_scorer_fit(scorer, candidate, FIT_STEPS, 0) && round_constants(scorer, candidate);
    if (normal_form_free_count(&loose.form, 0) > normal_form_free_count(&candidate->form, 0) &&
        simplify_form(&loose.form, scorer->grammar) && mdl_scorer_fit(scorer, &loose, FIT_STEPS, 0) &&
        round_constants(scorer, &loose) &&
        (!kept || loose.score < candidate->score +
                                    ROUNDING_MARGIN * fmax((double)normal_form_free_count(&loose.form, 0) -
                                                               normal_form_free_count(&candidate->form, 0),
                                                           0))) {
        candidate_copy(candidate, &loose);
        return true;
    }
    return kept;
}

/* Only a shortlisted one is worth more than a few steps. */
static void assess_finalist(void *data, size_t index, size_t worker)
{
    struct final_selection *selection = data;
    struct finalist *finalist = &selection->finalists.items[index];
    struct candidate *candidate = &finalist->candidate, rounded;
    struct mdl_scorer *scorer = multistart_scorer(selection->multistart, worker);
    bool late =
        context_expired(selection->multistart->regression->context) && selection->data.rows > FEW_ROWS;
    scorer->data = &selection->island->data;
    scorer->rounding_margin = ROUNDING_MARGIN;
    scorer->work = 0;
    finalist->total_score = INFINITY;
    if (finalist->shortlisted && !late && selection->data.rows <= SAMPLE_ROWS &&
        mdl_scorer_fit(scorer, candidate, FIT_STEPS, 0))
        rewrite_rules_shorten(scorer, candidate);
    scorer->data = &selection->data;
    if (finalist->shortlisted && !late ? !refit(scorer, candidate) : !mdl_scorer_fit(scorer, candidate, 2, 0))
        return;
    double total_score = candidate->score + validation_cost(selection, scorer, candidate);
    candidate_copy(&rounded, candidate);
    if (normal_form_free_count(&rounded.form, 0) && mdl_scorer_fit(scorer, &rounded, 1, 0))
        round_constants_to_digits(scorer, &rounded);
    if (normal_form_to_formula(&rounded.form, scorer->grammar->ops, &finalist->formula) &&
        finalist->formula.count <= scorer->grammar->max_size)
        finalist->total_score = total_score + SYMBOL_COST * finalist->formula.count;
}

static const struct finalist *winner_of(const struct final_selection *selection)
{
    const struct finalist *winner = NULL;
    EACH (finalist, selection->finalists)
        if (finalist->total_score < (winner ? winner->total_score : INFINITY))
            winner = finalist;
    return winner;
}

/* Beside the winner, those stay that are smaller, and fit better than any as small. */
static bool is_dominated(const struct final_selection *selection, const struct finalist *finalist)
{
    const struct finalist *winner = winner_of(selection);
    if (finalist->total_score == INFINITY ||
        (finalist != winner && finalist->formula.count >= winner->formula.count))
        return true;
    EACH (other, selection->finalists)
        if (finalist != winner && other->total_score < INFINITY &&
            other->formula.count <= finalist->formula.count &&
            (other->candidate.squares < finalist->candidate.squares ||
             (other->candidate.squares == finalist->candidate.squares && other < finalist)))
            return true;
    return false;
}

/* The same function in fewer symbols takes over the winner's score. */
static void prefer_shorter(struct final_selection *selection)
{
    EACH (finalist, selection->finalists) {
        const struct finalist *winner = winner_of(selection);
        if (finalist->total_score == INFINITY || finalist->formula.count >= winner->formula.count)
            continue;
        double excess = finalist->candidate.squares - winner->candidate.squares;
        if (fabs(excess) <=
                1e-6 * winner->candidate.squares + ROUNDOFF * ROUNDOFF * (double)selection->data.rows &&
            formula_free_count(&finalist->formula) <= formula_free_count(&winner->formula))
            finalist->total_score = winner->total_score - 1e-3;
    }
}

static void select_on_sample(struct final_selection *selection, size_t rows)
{
    const struct regression *regression = selection->multistart->regression;
    bool relative = selection->island->data.relative;
    observations_free(&selection->data);
    selection->data = subsample_draw(regression->data, rows, (uint64_t)regression->context->seed);
    subsample_set_scales(&selection->data, relative, observations_target_rms(regression->data, relative));
    threads_each(regression->context->threads, selection->finalists.count, assess_finalist, selection);
    prefer_shorter(selection);

    bool *dominated = NEW(bool, selection->finalists.count);
    size_t kept = 0;
    for (size_t k = 0; k < selection->finalists.count; k++)
        dominated[k] = is_dominated(selection, &selection->finalists.items[k]);
    for (size_t k = 0; k < selection->finalists.count; k++)
        if (!dominated[k])
            selection->finalists.items[kept++] = selection->finalists.items[k];
    selection->finalists.count = kept;
    EACH (finalist, selection->finalists)
        finalist->shortlisted = finalist == winner_of(selection);
    free(dominated);
}

/*
 * Those near the best are shortlisted, and those that lead a level fill the front. With few rows, all are
 * shortlisted.
 */
static void enter_finalists(struct final_selection *selection)
{
    const struct archive *archive = &selection->island->archive;
    const struct candidate *best = archive_best(archive);
    bool few = selection->multistart->regression->data->rows <= FEW_ROWS;
    double squares = INFINITY;
    EACH_ARCHIVED (candidate, archive) {
        bool near = candidate->score < best->score + 15 && candidate->complexity < best->complexity + 30;
        bool leads = candidate->complexity < best->complexity && candidate->squares < 0.7 * squares;
        if (near || leads || (few && candidate->complexity < fmin(best->complexity + 20, 60)))
            PUSH(selection->finalists, (struct finalist){*candidate, .shortlisted = near || few});
        squares = leads ? candidate->squares : squares;
    }
}

void final_selection_run(struct multistart *multistart, struct pareto_front *front)
{
    const struct regression *regression = multistart->regression;
    struct final_selection selection = {multistart, multistart_best_island(multistart)};

    observations_measure(regression->data, selection.island->data.relative);
    if (regression->validation)
        selection.validation = validation_rows(regression, selection.island->data.relative);
    enter_finalists(&selection);
    select_on_sample(&selection, SAMPLE_ROWS);
    if (regression->data->rows > SAMPLE_ROWS)
        select_on_sample(&selection, SIZE_MAX);

    struct constant_fitter *fitter = constant_fitter_new();
    double least = INFINITY;
    EACH (finalist, selection.finalists) {
        double loss = constant_fitter_loss(fitter, &finalist->formula, regression->data);
        pareto_front_offer(front, &finalist->formula, loss);
        if (loss < INFINITY && finalist->total_score < least) {
            least = finalist->total_score;
            front->chosen = (struct fitted_formula){finalist->formula, loss};
        }
    }
    free(fitter);
    free(selection.finalists.items);
    observations_free(&selection.data);
    observations_free(&selection.validation);
}
