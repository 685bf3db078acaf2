/* Branch and price against enumeration, a knapsack table, and the box search. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/tolerance.h"
#include "check.h"
#include "grouped_model.h"
#include "model/feasibility.h"
#include "random_model.h"
#include "search/debug_solution.h"
#include "solve/solve.h"

static struct solve_options price_options(struct random *random)
{
    struct solve_options options = solve_defaults();
    options.engine = ENGINE_PRICE;
    options.threads = 1 + random_below(random, 2);
    options.time_limit = context_clock(&DEFAULT_CONTEXT) + 20; /* so that a search without end fails */
    return options;
}

static void check_answer(const struct model *model, const struct answer *answer, double score, double gap)
{
    double sign = model->maximize ? 1 : -1, room = 1e-9 + 1.01 * gap * fabs(score);
    CHECK(answer->status == STATUS_OPTIMAL && fabs(sign * answer->objective - score) <= room,
          "%.17g with the status %d, and the optimum is %.17g", answer->objective, answer->status,
          sign * score);
    CHECK(model_admits_point(model, answer->point), "the point breaks a constraint");
}

/* No step may cut off the optimum. */
static void solve_watching(const struct model *model, struct solve_options options,
                           const struct context *context, double *optimum)
{
    struct debug_solution debug = {optimum};
    struct result result = {0};
    struct error error = {0};
    options.search.debug = &debug;
    CHECK(model_solve(model, &options, context, &result, &error), "%s", error.message);
    result_free(&result);
}

/* Odd tuning may leave no room for a table that the model needs. */
static void check_scores(const struct model *model, const struct solve_options *options,
                         const struct context *context, const number_list *scores)
{
    struct result result = {0};
    struct error error = {0};
    bool solved = model_solve(model, options, context, &result, &error);
    if (!solved && context->tuning != &DEFAULT_TUNING && strstr(error.message, "cannot take the model")) {
        result_free(&result);
        return;
    }
    if (!scores->count)
        CHECK(!solved && strstr(error.message, "is infeasible"), "there is no point; %s", error.message);
    else if (!CHECK(solved && result.answers.count == scores->count, "%zu points for %zu; %s",
                    result.answers.count, scores->count, error.message))
        scores = NULL;
    for (size_t i = 0; scores && i < scores->count; i++)
        check_answer(model, &result.answers.items[i], scores->items[i], options->search.gap);
    if (solved && scores && scores->count && options->search.top == 1) {
        CHECK((model->maximize ? 1 : -1) * result.answers.items->bound >=
                  scores->items[0] - 1e-9 * (1 + fabs(scores->items[0])),
              "the bound %.17g cuts off %.17g", result.answers.items->bound, scores->items[0]);
        solve_watching(model, *options, context, result.answers.items->point);
    }
    result_free(&result);
}

static void compare(struct random *random, bool curved, struct solve_options options,
                    const struct context *context)
{
    struct grouped_recipe recipe = {1 + random_below(random, 3), curved, .alike = !random_below(random, 4)};
    struct model *model = grouped_model(random, recipe);
    number_list scores = grouped_model_scores(model, (size_t)options.search.top);
    check_scores(model, &options, context, &scores);
    free(scores.items);
    model_free(model);
}

static void linear_groups(struct random *random)
{
    compare(random, false, price_options(random), &DEFAULT_CONTEXT);
}

static void links_and_products(struct random *random)
{
    compare(random, true, price_options(random), &DEFAULT_CONTEXT);
}

static void best_few_points(struct random *random)
{
    struct solve_options options = price_options(random);
    options.search.top = 2 + random_below(random, 6);
    compare(random, random_below(random, 2), options, &DEFAULT_CONTEXT);
}

static void any_gap(struct random *random)
{
    struct solve_options options = price_options(random);
    options.search.gap = random_unit(random) / 4;
    options.engine = random_below(random, 2) ? ENGINE_PRICE : ENGINE_AUTO;
    struct model *model = grouped_model(random, (struct grouped_recipe){3, random_below(random, 2)});
    number_list scores = grouped_model_scores(model, 1);
    check_scores(model, &options, &DEFAULT_CONTEXT, &scores);
    free(scores.items);
    model_free(model);
}

static void any_tuning(struct random *random)
{
    struct solve_options options = price_options(random);
    options.engine = random_below(random, 2) ? ENGINE_PRICE : ENGINE_AUTO;
    const struct context *context = check_odd_tuning(random);
    compare(random, options.engine == ENGINE_PRICE && random_below(random, 2), options, context);
}

/* A context in which groups of more than a few pieces are wide. It lasts until the next call. */
static const struct context *with_wide_groups(struct random *random)
{
    static struct tuning tuning;
    static struct context context;
    tuning = DEFAULT_TUNING, context = DEFAULT_CONTEXT;
    tuning.price_group_entries = 1 + random_below(random, 3);
    context.tuning = &tuning;
    return &context;
}

static void wide_groups(struct random *random)
{
    struct solve_options options = price_options(random);
    options.search.top = random_below(random, 4) ? 1 : 3;
    compare(random, false, options, with_wide_groups(random));
}

static void larger_models_agree_with_box_search(struct random *random)
{
    struct model *model =
        grouped_model(random, (struct grouped_recipe){2 + random_below(random, 2),
                                                      .alike = !random_below(random, 3), .large = true});
    struct solve_options options = price_options(random), box = options;
    struct result result = {0};
    number_list scores = {0};
    box.engine = ENGINE_BOX;
    if (model_solve(model, &box, &DEFAULT_CONTEXT, &result, &(struct error){0}))
        PUSH(scores, (model->maximize ? 1 : -1) * result.answers.items->bound);
    check_scores(model, &options, random_below(random, 4) ? &DEFAULT_CONTEXT : with_wide_groups(random),
                 &scores);
    free(scores.items);
    result_free(&result);
    model_free(model);
}

enum { STUDENTS = 120, AWARDS = 4, BUDGET = 150 };

/* The chance at each award, in thousandths. There are few kinds of student, so many are alike. */
static void draw_student(struct random *random, uint64_t kinds, unsigned margins[AWARDS])
{
    struct random own = {kinds + random_below(random, 8)};
    for (unsigned award = 0; award < AWARDS; award++)
        margins[award] = random_below(&own, 2000) + 300 * award;
}

/* An award of k costs `unit` times k, and anything less gets the chance of the one before. */
static void write_student(FILE *file, unsigned s, const unsigned margins[AWARDS], double unit)
{
    fprintf(file, "var x%u real >= 0\noutput p%u divide 1000 link logistic - 1\ntree p%u\n", s, s, s);
    for (unsigned award = 0; award + 1 < AWARDS; award++)
        fprintf(file, "split x%u <=%s\nleaf %u\n", s, NUMBER(nextafter((award + 1) * unit, 0)),
                margins[award]);
    fprintf(file, "leaf %u\n", margins[AWARDS - 1]);
}

static void add_to_knapsack(double best[BUDGET + 1], const unsigned margins[AWARDS])
{
    for (unsigned spent = BUDGET + 1; spent-- > 0;) {
        double most = -INFINITY;
        for (unsigned award = 0; award < AWARDS && award <= spent; award++)
            most = fmax(most, best[spent - award] + 1 / (1 + exp(1 - margins[award] / 1000.0)));
        best[spent] = most;
    }
}

static void many_groups_agree_with_knapsack(struct random *random)
{
    char *text = NULL;
    size_t size = 0;
    FILE *file = open_memstream(&text, &size);
    double best[BUDGET + 1] = {0}, unit = ldexp(1, (int)random_below(random, 60) - 30);
    uint64_t kinds = random_next(random);
    fputs("mop 1\n", file);
    for (unsigned s = 0, margins[AWARDS]; s < STUDENTS; s++) {
        draw_student(random, kinds, margins);
        write_student(file, s, margins, unit);
        add_to_knapsack(best, margins);
    }
    for (unsigned i = 0; i < 2 * STUDENTS; i++)
        fprintf(file, "%s + %c%u",
                !i              ? "maximize 0"
                : i == STUDENTS ? "\nconstraint budget : 0"
                                : "",
                i < STUDENTS ? 'p' : 'x', i % STUDENTS);
    fprintf(file, " <= %s\nend\n", NUMBER((BUDGET + random_below(random, 2) / 2.0) * unit));
    fclose(file);

    struct model *model = model_from_text(text);
    struct solve_options options = price_options(random);
    options.engine = ENGINE_AUTO;
    check_scores(model, &options, &DEFAULT_CONTEXT, &(number_list){&best[BUDGET], 1});
    model_free(model);
    free(text);
}

int main(void)
{
    static const struct test TESTS[] = {
        {"branch and price finds the optimum of linear groups", linear_groups, 600},
        {"it does so with links in sums, products and local rows", links_and_products, 600},
        {"it finds the best few points", best_few_points, 300},
        {"a wider gap leaves a valid bound", any_gap, 100},
        {"no tuning changes its optimum", any_tuning, 400},
        {"groups that the box search prices give the same optimum", wide_groups, 300},
        {"it agrees with the box search on larger models", larger_models_agree_with_box_search, 40},
        {"it agrees with a knapsack table on many groups, most of them alike",
         many_groups_agree_with_knapsack, 10},
    };
    return check_main(TESTS, COUNT_OF(TESTS));
}
