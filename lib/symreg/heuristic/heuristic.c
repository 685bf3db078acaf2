#include "symreg/heuristic/heuristic.h"

#include "symreg/formula/print.h"
#include "symreg/heuristic/final_selection.h"
#include "symreg/heuristic/residual_test.h"
#include "symreg/normal_form/to_formula.h"

enum { FIRST_ROWS = 128, FIRST_PROBE_ROWS = 64, SECOND_ROWS = 1024, FEWEST_TO_TEST = 30 };

/* Work is in steps of about a nanosecond. This is all there is without a time limit. */
static const double BUDGET = 4e10;

/* The rest of a time limit is for the finalists. */
static const double SEARCH_SHARE = 0.9;

/* The work to spend looking for better, after a form that fits to rounding, or else to noise. */
static const double PATIENCE_IF_PERFECT = 4e7, PATIENCE_IF_NOISE = 1e9;

/* Errors below this share of the target are taken for the rounding of the table. */
static const double PERFECT = 1e-9;

/*
 * Too few rows cannot show that they are noise. Then it takes errors this small, and a fit too good for luck.
 */
static const double SMALL = 1e-3, LEAST_SAVING = 25;

/* A residual correlation of so many standard errors shows that something is missing. */
static const double SIGNIFICANT = 2.8;

static double error_of(const struct island *island, const struct candidate *candidate)
{
    return sqrt(candidate->squares /
                fmax((double)island->data.rows - normal_form_free_count(&candidate->form, 0), 1));
}

/* How much more work the best form is to withstand before it is believed. */
static double patience_for(struct multistart *multistart, const struct island *island,
                           const struct candidate *best)
{
    double error = error_of(island, best), rows = (double)island->data.rows;
    if (multistart->regression->validation &&
        !(sqrt(final_selection_validation_loss(multistart, island, &best->form)) < 4 * error + PERFECT))
        return INFINITY;
    if (error < PERFECT)
        return PATIENCE_IF_PERFECT * fmax(pow(best->complexity / 15, 3), 1);
    bool is_noise = rows >= FEWEST_TO_TEST
                        ? residual_test_statistic(multistart_scorer(multistart, 0), &best->form,
                                                  &island->data) < SIGNIFICANT
                        : error < SMALL && island->constant_score - best->score > LEAST_SAVING;
    return is_noise ? PATIENCE_IF_NOISE * fmax(pow(best->complexity / 25, 3), 1) : INFINITY;
}

static void report_progress(const struct multistart *multistart, const struct island *island,
                            const struct candidate *best)
{
    struct formula formula;
    if (!normal_form_to_formula(&best->form, multistart->grammar->ops, &formula))
        return;
    char *text = formula_python(&formula, &island->data.names);
    notice(&multistart->context, NOTICE_DETAIL, "%.2f s: %s | %s error %.3g | %.1f nats",
           context_clock(&multistart->context), text, island->data.relative ? "relative" : "scaled",
           error_of(island, best), best->score + island->offset);
    notice(&multistart->context, NOTICE_PROGRESS, "size %u, error %.3g of the target", formula.count,
           error_of(island, best));
    free(text);
}

/* Returns whether the sample is explained. */
static bool run_rounds(struct multistart *multistart, double budget, double time_limit)
{
    double least = INFINITY, enough = INFINITY;
    multistart->context.time_limit = time_limit;
    do {
        if (multistart->grammar->inputs)
            multistart_round(multistart);
        const struct island *island = multistart_best_island(multistart);
        const struct candidate *best = archive_best(&island->archive);
        if (best && best->score + island->offset < least - 0.5) {
            least = best->score + island->offset;
            enough = 2 * multistart->work + patience_for(multistart, island, best);
            report_progress(multistart, island, best);
        }
    } while (multistart->grammar->inputs && multistart->work < fmin(budget, enough) &&
             !context_expired(&multistart->context));
    return multistart->work >= enough || !multistart->grammar->inputs;
}

static bool is_perfect(const struct multistart *multistart)
{
    const struct island *island = multistart_best_island(multistart);
    const struct candidate *best = archive_best(&island->archive);
    return best && error_of(island, best) < PERFECT;
}

static bool *find_positive(const struct observations *data)
{
    bool *positive = NEW(bool, data->names.count);
    for (size_t j = 0; j < data->names.count; j++) {
        positive[j] = true;
        for (size_t i = 0; i < data->rows; i++)
            positive[j] &= data->x[j][i] >= 0;
    }
    return positive;
}

bool heuristic_search(const struct regression *regression, struct pareto_front *front, struct error *error)
{
    const struct observations *data = regression->data;
    const struct tree_space *space = &regression->space;
    bool *positive = find_positive(data), two_samples = data->rows > FIRST_ROWS;
    struct grammar grammar = {space->ops,
                              (uint32_t)data->names.count,
                              space->max_size,
                              positive,
                              regression->units.inputs,
                              regression->units.target,
                              regression->units.given};
    struct context context =
        context_until(regression->context, regression->context->time_limit * SEARCH_SHARE);
    double limit = context.time_limit, budget = limit < INFINITY ? INFINITY : BUDGET;
    double share = two_samples ? 0.7 : 1, now = context_clock(&context);
    (void)error;

    struct multistart *multistart = multistart_new(regression, &grammar, FIRST_ROWS, FIRST_PROBE_ROWS, NULL);
    bool explained = run_rounds(multistart, share * budget, now + share * (limit - now));
    if (two_samples && !context_expired(&context)) {
        struct multistart *first = multistart;
        multistart = multistart_new(regression, &grammar, SECOND_ROWS, PROBE_ROWS, first);
        multistart_free(first);
        explained = is_perfect(multistart) || run_rounds(multistart, (1 - share) * budget, limit);
    }
    notice(&context, NOTICE_PROGRESS, "%s", "");
    pareto_front_set_status(front, "%s",
                            explained                       ? "explained"
                            : context_interrupted(&context) ? "interrupted"
                            : context_expired(&context)     ? "limit"
                                                            : "searched");
    final_selection_run(multistart, front);
    multistart_free(multistart);
    free(positive);
    return true;
}
