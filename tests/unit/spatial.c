/* The engines for products and leaves with terms, against sampling, enumeration, a MILP and each other. */
#include "model/evaluate.h"
#include "model/feasibility.h"
#include "random_curved.h"
#include "solve/solve.h"
#include "trial.h"

enum { SAMPLES = 2000 };

/* The objective of a proven answer; NaN if there is none. */
static double solve_in(const struct context *context, const struct model *model, enum engine engine,
                       double gap, long threads, double *bound)
{
    struct solve_options options = solve_defaults();
    options.engine = (int)engine;
    options.search.gap = gap;
    options.threads = threads;
    options.allow_missing = true;
    struct result result = {0};
    struct error error = {0};
    double objective = NAN;
    if (CHECK(model_solve(model, &options, context, &result, &error), "%s", error.message)) {
        const struct answer *answer = result.answers.items;
        objective = model_evaluate(model, answer->point, NULL);
        *bound = answer->bound;
        CHECK(answer->status == STATUS_OPTIMAL && answer->objective == objective &&
                  fabs(*bound - objective) <= gap * fabs(objective) + 2e-9,
              "the answer %.12g has the value %.12g and the bound %.12g", answer->objective, objective,
              *bound);
        CHECK(model_broken_constraint(model, answer->point, FEASIBILITY_TOLERANCE, FEASIBILITY_TOLERANCE) ==
                  NONE,
              "the point is infeasible");
        for (size_t v = 0; v < model->variables.count; v++) {
            const struct variable *variable = &model->variables.items[v];
            double value = answer->point[v];
            CHECK(variable->kind == VARIABLE_CATEGORY || isnan(value) ||
                      (value >= variable->lower && value <= variable->upper &&
                       (variable->kind == VARIABLE_REAL || value == round(value))),
                  "%s cannot be %.17g", variable->name, value);
        }
    }
    result_free(&result);
    return objective;
}

static double solve(const struct model *model, enum engine engine, double gap, long threads, double *bound)
{
    return solve_in(&DEFAULT_CONTEXT, model, engine, gap, threads, bound);
}

static struct curved_recipe any_recipe(struct random *random)
{
    uint64_t bits = random_next(random);
    return (struct curved_recipe){
        1 + random_below(random, 4), 1 + random_below(random, 6), 2 + random_below(random, 3),
        random_below(random, 3),     random_below(random, 5),     (enum leaves)random_below(random, 3),
        .powers = bits & 1,          .integers = bits & 2,        .composed = (bits & 12) == 0};
}

static void no_sample_beats_the_bound(struct random *random)
{
    struct curved_recipe recipe = any_recipe(random);
    struct model *model = random_curved(random, &recipe);
    double bound = NAN, sign = model->maximize ? 1 : -1, point[MOST_CURVED_VARIABLES];
    bool holds = !isnan(solve(model, ENGINE_SPATIAL, random_below(random, 4) ? 1e-6 : 0.05, 1, &bound));
    for (int i = 0; holds && i < SAMPLES; i++) {
        random_point(random, model, point);
        double value = model_evaluate(model, point, NULL);
        holds = CHECK(sign * (value - bound) <= 1e-9 * (1 + fabs(bound)) ||
                          model_broken_constraint(model, point, 0, 0) != NONE,
                      "a point has %.12g, and the bound is %.12g", value, bound);
    }
    model_free(model);
}

static void refining_agrees(struct random *random)
{
    struct curved_recipe recipe = any_recipe(random);
    recipe.variables = MIN(recipe.variables, 2);
    struct model *model = random_curved(random, &recipe);
    double sign = model->maximize ? 1 : -1, bound = NAN, other_bound = NAN;
    double value = solve(model, ENGINE_SPATIAL, 1e-6, 1, &bound);
    /* A MILP cannot close a relative gap around 0, nor keep a threshold strict under constraints. */
    if (fabs(value) > 0.1 && !(recipe.trees && recipe.rows)) {
        double other = solve(model, ENGINE_REFINE, 1e-2, 1, &other_bound);
        CHECK(sign * (other - bound) <= 1e-7 && sign * (value - other_bound) <= 1e-6,
              "spatial gives %.12g and %.12g, refine %.12g and %.12g", value, bound, other, other_bound);
    }
    model_free(model);
}

static void constant_leaves_match_enumeration(struct random *random)
{
    uint64_t bits = random_next(random);
    struct recipe recipe = {1 + random_below(random, 4),
                            1 + random_below(random, 4),
                            1 + random_below(random, 8),
                            1 + random_below(random, 4),
                            bits & 1,
                            bits & 2,
                            bits & 4,
                            bits & 8};
    struct model *model = random_model(random, &recipe);
    double value = solve(model, ENGINE_SPATIAL, 1e-6, 1, &(double){0}),
           best = enumerate_optimum(model, &recipe, true);
    CHECK(fabs(value - best) <= 1e-6 * fabs(best) + 1e-9, "%.12g, and enumeration gives %.12g", value, best);
    model_free(model);
}

static void linear_leaves_match_their_milp(struct random *random)
{
    struct curved_recipe recipe = any_recipe(random);
    recipe.degree = 1, recipe.leaves = LEAVES_LINEAR;
    recipe.trees++;
    struct model *model = random_curved(random, &recipe);
    /* This takes out the product with a forest. */
    if (recipe.composed)
        memmove(model->objective.terms.items + 1, model->objective.terms.items + 2,
                (--model->objective.terms.count - 1) * sizeof(struct term));
    static const int FORMULATIONS[] = {FORMULATION_AUTO, FORMULATION_FLOW, FORMULATION_SPLIT};
    struct trial trial;
    trial_start(&trial, model, GRID_VALUES,
                (struct formulate_options){FORMULATIONS[random_below(random, 3)], 1e-5});
    double exported = trial_solve(&trial, NULL), value = solve(model, ENGINE_SPATIAL, 1e-6, 1, &(double){0});
    CHECK(fabs(value - exported) <= 1e-3, "%.12g, and the MILP gives %.12g", value, exported);
    trial_free(&trial);
    model_free(model);
}

static void threads_change_nothing(struct random *random)
{
    struct model *model =
        random_curved(random, &(struct curved_recipe){6, 25, 3, 2, 6, LEAVES_LINEAR, true, true});
    double bounds[2] = {0}, alone = solve(model, ENGINE_SPATIAL, 1e-4, 1, bounds);
    CHECK(solve(model, ENGINE_SPATIAL, 1e-4, 3, bounds + 1) == alone && bounds[0] == bounds[1],
          "the answers differ");
    model_free(model);
}

static void any_tuning_agrees(struct random *random)
{
    struct curved_recipe recipe = any_recipe(random);
    recipe.variables = MIN(recipe.variables, 3);
    struct model *model = random_curved(random, &recipe);
    double usual = solve(model, ENGINE_SPATIAL, 1e-6, 1, &(double){0});
    double odd = solve_in(check_odd_tuning(random), model, ENGINE_SPATIAL, 1e-3, 1, &(double){0});
    CHECK(fabs(odd - usual) <= 1.1e-3 * fabs(usual) + 1e-8, "%.12g, and by default %.12g", odd, usual);
    model_free(model);
}

int main(void)
{
    static const struct test TESTS[] = {
        {"the point is feasible, and no sampled point beats the bound", no_sample_beats_the_bound, 400},
        {"refining a partition brackets the same optimum", refining_agrees, 40},
        {"on constant leaves the spatial search finds what enumeration does",
         constant_leaves_match_enumeration, 300},
        {"linear leaves have the optimum of their MILP", linear_leaves_match_their_milp, 60},
        {"the answer is the same on any number of threads", threads_change_nothing, 5},
        {"no tuning changes the optimum", any_tuning_agrees, 100},
    };
    return check_main(TESTS, COUNT_OF(TESTS));
}
