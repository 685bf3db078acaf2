/*
 * No scale, shift, penalty or free variable makes an engine's verdict differ from enumeration in rationals.
 */
#include "model/feasibility.h"
#include "random_model.h"
#include "relax/relax_model.h"
#include "scaled_problem.h"
#include "search/debug_solution.h"
#include "solve/solve.h"

/*
 * A row that fails by rounding counts as met. So a better point may be found where the data are rounded, or a
 * penalty multiplies a variable's last digits.
 */
static void check_answer(const struct scaled_problem *problem, const struct model *model,
                         const struct answer *answer, double optimum)
{
    double size = model_objective_size(model, answer->point);
    double room =
        1.01 * DEFAULT_GAP * fabs(answer->objective) + SUM_ROUNDING * size + 1e30 * UNDERFLOW_MARGIN;
    CHECK(answer->status == STATUS_OPTIMAL, "the status is %d", answer->status);
    CHECK(answer->objective >= optimum - room &&
              (problem->rounded || (problem->penalised && problem->price != 0) ||
               answer->objective <= optimum + room + 10 * FEASIBILITY_TOLERANCE * size),
          "%.17g, and enumeration finds %.17g", answer->objective, optimum);
    CHECK(answer->bound >= answer->objective &&
              answer->bound <= answer->objective + 1.01 * DEFAULT_GAP * fabs(answer->objective),
          "the bound %.17g is not within the gap of %.17g", answer->bound, answer->objective);
    double excess = scaled_problem_excess(problem, answer->point);
    CHECK(excess <= 2 * FEASIBILITY_TOLERANCE, "a row is broken by %g of its terms", excess);
}

static void check_failure(const struct scaled_problem *problem, const struct error *error, double optimum)
{
    bool unbounded = strstr(error->message, "is unbounded"),
         infeasible = strstr(error->message, "is infeasible");
    CHECK((infeasible && optimum == -INFINITY) || (unbounded && (optimum == INFINITY || problem->rounded)),
          "enumeration finds %.17g, but: %s", optimum, error->message);
}

/* With an optimum to watch, the search must not cut it off at any step. */
static void solve_watching(const struct model *model, struct solve_options options, double *optimum)
{
    struct debug_solution debug = {optimum};
    struct result result = {0};
    struct error error = {0};
    options.search.debug = &debug;
    CHECK(model_solve(model, &options, &DEFAULT_CONTEXT, &result, &error), "%s", error.message);
    result_free(&result);
}

static bool has_free_axis(const struct scaled_problem *problem)
{
    for (unsigned v = 0; v < problem->axis_count; v++)
        if (problem->axes[v].free)
            return true;
    return false;
}

static void compare(struct random *random, enum engine engine, bool with_product)
{
    struct scaled_problem problem = scaled_problem_draw(random, with_product);
    while ((engine == ENGINE_MIP || engine == ENGINE_REFINE) && has_free_axis(&problem))
        problem = scaled_problem_draw(random, with_product);
    char *text = scaled_problem_text(&problem);
    struct model *model = model_from_text(text);
    struct solve_options options = solve_defaults();
    options.engine = (int)engine;
    options.threads = 1;
    options.time_limit = context_clock(&DEFAULT_CONTEXT) + 20; /* so that a search without end fails */
    options.search.dual = (int)random_below(random, 2);
    struct result result = {0};
    struct error error = {0};
    double optimum = scaled_problem_optimum(&problem);
    if (model_solve(model, &options, &DEFAULT_CONTEXT, &result, &error)) {
        /* Rounded data may leave an endless edge whose gain is just that rounding. */
        check_answer(&problem, model, result.answers.items,
                     problem.rounded && optimum == INFINITY ? -INFINITY : optimum);
        solve_watching(model, options, result.answers.items->point);
    } else if (!has_free_axis(&problem) || !strstr(error.message, "price cannot take")) {
        check_failure(&problem, &error, optimum);
    }
    result_free(&result);
    model_free(model);
    free(text);
}

static void box_search_at_any_scale(struct random *random)
{
    compare(random, ENGINE_AUTO, false);
}

static void spatial_search_at_any_scale(struct random *random)
{
    compare(random, ENGINE_SPATIAL, random_below(random, 2));
}

static void price_at_any_scale(struct random *random)
{
    compare(random, ENGINE_PRICE, random_below(random, 2));
}

static void cbc_at_any_scale(struct random *random)
{
    compare(random, ENGINE_MIP, false);
}

static void refinement_at_any_scale(struct random *random)
{
    compare(random, ENGINE_REFINE, true);
}

static void check_relaxation(const struct model *relaxed, double optimum, double size)
{
    struct solve_options options = solve_defaults();
    options.threads = 1;
    options.time_limit = context_clock(&DEFAULT_CONTEXT) + 20;
    struct result result = {0};
    struct error error = {0};
    if (model_solve(relaxed, &options, &DEFAULT_CONTEXT, &result, &error))
        CHECK(result.answers.items->bound >= optimum - FEASIBILITY_TOLERANCE * size,
              "the bound %.17g cuts off %.17g", result.answers.items->bound, optimum);
    else
        CHECK(optimum == -INFINITY || strstr(error.message, "LP solver failed"),
              "enumeration finds %.17g, but: %s", optimum, error.message);
    result_free(&result);
}

static void relaxations_at_any_scale(struct random *random)
{
    struct scaled_problem problem = scaled_problem_draw(random, true);
    while (has_free_axis(&problem))
        problem = scaled_problem_draw(random, true);
    char *text = scaled_problem_text(&problem);
    struct model *model = model_from_text(text);
    struct relax_options options = relax_defaults();
    options.pieces = 1 + random_below(random, 3);
    struct error error = {0};
    struct model *relaxed = relax_model(model, &options, &DEFAULT_CONTEXT, &error);
    double optimum = scaled_problem_optimum(&problem), size = 0, marks[MOST_AXES];
    for (unsigned index = 0; index < pow(CUTS + 2, MOST_AXES); index++) {
        for (unsigned v = 0, rest = index; v < MOST_AXES; v++, rest /= CUTS + 2)
            marks[v] = problem.axes[v].marks[rest % (CUTS + 2)];
        size = fmax(size, model_objective_size(model, marks));
    }
    if (relaxed)
        check_relaxation(relaxed, optimum, fabs(optimum) + size);
    else
        check_failure(&problem, &error, optimum);
    model_free(relaxed);
    model_free(model);
    free(text);
}

int main(void)
{
    static const struct test TESTS[] = {
        {"the box search is right at any scale", box_search_at_any_scale, 1500},
        {"the spatial search is right at any scale", spatial_search_at_any_scale, 1000},
        {"branch and price is right at any scale", price_at_any_scale, 1500},
        {"CBC's engine is right at any scale", cbc_at_any_scale, 100},
        {"refinement is right at any scale", refinement_at_any_scale, 20},
        {"a relaxation keeps the optimum at any scale", relaxations_at_any_scale, 200},
    };
    return check_main(TESTS, COUNT_OF(TESTS));
}
