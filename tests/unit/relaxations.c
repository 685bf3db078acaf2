/* Piecewise relaxations hold the true points, are ordered by their linking, and are ideal for one term. */
#include "milp/obbt.h"
#include "model/evaluate.h"
#include "model/feasibility.h"
#include "random_curved.h"
#include "relax/relax.h"
#include "solve/solve.h"
#include "trial.h"

struct subject {
    struct model *model;
    struct auxiliary_model auxiliary;
    struct breakpoints breakpoints;
};

/* Takes the model, and breaks its ranges at random. */
static void subject_init(struct subject *subject, struct model *model, struct random *random, unsigned zooms)
{
    struct error error = {0};
    struct program program = {0};
    subject->model = model;
    auxiliary_build(&subject->auxiliary, model);
    bool ok = program_build(&program, subject->auxiliary.model, &error);
    size_t count = subject->auxiliary.roles.count;
    struct interval *bounds = NEW(struct interval, count);
    double *point = NEW(double, count);
    CHECK(ok && obbt_bounds(&subject->auxiliary, &program, &DEFAULT_CONTEXT, bounds, &error), "%s",
          error.message);
    breakpoints_init(&subject->breakpoints, &subject->auxiliary, bounds);
    for (uint32_t v = 0; v < count; v++)
        if (subject->breakpoints.curved[v])
            breakpoints_divide(&subject->breakpoints, v, 1 + random_below(random, zooms ? 2 : 3));
    for (; zooms; zooms--) {
        random_point(random, model, point);
        auxiliary_extend(&subject->auxiliary, point);
        breakpoints_zoom(&subject->breakpoints, point, 2);
    }
    free(point);
    free(bounds);
    program_free(&program);
}

static void subject_free(struct subject *subject)
{
    breakpoints_free(&subject->breakpoints);
    auxiliary_free(&subject->auxiliary);
    model_free(subject->model);
}

static struct model *relax_by(const struct subject *subject, const struct relax_method *method)
{
    struct error error = {0};
    struct model *relaxed = relax_build(&subject->breakpoints, method, &DEFAULT_CONTEXT, &error);
    if (!relaxed) {
        printf("Bail out! %s\n", error.message);
        exit(EXIT_FAILURE);
    }
    return relaxed;
}

static struct relax_method any_method(struct random *random)
{
    struct relax_method method = {(int)random_below(random, 5), (int)random_below(random, 3),
                                  random_below(random, 2), random_below(random, 2),
                                  2 + random_below(random, 4)};
    method.regular |= method.linking == LINKING_FULL;
    return method;
}

static double optimum(const struct model *relaxed, bool whole)
{
    struct trial trial;
    trial_start(&trial, relaxed, GRID_VALUES, (struct formulate_options){FORMULATION_AUTO, 1e-5});
    EACH (column, trial.milp.columns)
        column->integer &= whole;
    double value = trial_solve(&trial, NULL);
    trial_free(&trial);
    return value;
}

static void require(struct model *model, const struct polynomial *body, double value)
{
    struct constraint *constraint = model_add_constraint(model, "");
    polynomial_add(&constraint->body, 1, body);
    constraint->lower = value - 1e-9;
    constraint->upper = value + 1e-9;
}

/*
 * With the point and its products fixed, the relaxation can still have the objective that the model has
 * there.
 */
static void true_points_are_inside(struct random *random)
{
    uint64_t bits = random_next(random);
    struct curved_recipe recipe = {1 + random_below(random, 3),
                                   1 + random_below(random, 4),
                                   2 + random_below(random, 4),
                                   random_below(random, 2),
                                   random_below(random, 3),
                                   (enum leaves)random_below(random, 3),
                                   bits & 1,
                                   bits & 2,
                                   (bits & 12) == 0};
    struct subject subject;
    subject_init(&subject, random_curved(random, &recipe), random, random_below(random, 2));
    double *point = NEW(double, subject.breakpoints.count);
    do
        random_point(random, subject.model, point);
    while (model_broken_constraint(subject.model, point, 0, 0) != NONE);
    auxiliary_extend(&subject.auxiliary, point);

    struct relax_method method = any_method(random);
    struct model *relaxed = relax_by(&subject, &method);
    for (uint32_t v = 0; v < subject.breakpoints.count; v++) {
        struct polynomial alone = {0};
        polynomial_add_linear(&alone, 1, (struct symbol){SYMBOL_VARIABLE, v});
        if (relaxed->variables.items[v].kind != VARIABLE_CATEGORY)
            require(relaxed, &alone, point[v]);
        polynomial_free(&alone);
    }
    require(relaxed, &relaxed->objective, model_evaluate(subject.model, point, NULL));
    CHECK(!isnan(optimum(relaxed, true)), "formulation %d with linking %d cuts a point off",
          method.formulation, method.linking);
    model_free(relaxed);
    free(point);
    subject_free(&subject);
}

static double bound_by(const struct subject *subject, int formulation, int linking, bool whole)
{
    struct model *relaxed =
        relax_by(subject, &(struct relax_method){formulation, linking, true, .tangents = 2});
    double bound = (subject->model->maximize ? 1 : -1) * optimum(relaxed, whole);
    model_free(relaxed);
    return bound;
}

/*
 * Linking can only tighten, and never passes the optimum. Its two kinds differ in the LP alone; and for
 * multilinear terms, so do the formulations of one grid.
 */
static void bounds_are_ordered(struct random *random)
{
    struct subject subject;
    subject_init(&subject, random_curved(random, &(struct curved_recipe){4, 6, 4, random_below(random, 3)}),
                 random, 0);
    struct solve_options options = solve_defaults();
    struct result result = {0};
    struct error error = {0};
    if (CHECK(model_solve(subject.model, &options, &DEFAULT_CONTEXT, &result, &error), "%s", error.message)) {
        int formulation = (int)random_below(random, 5);
        double best = (subject.model->maximize ? 1 : -1) * result.answers.items->objective;
        double full = bound_by(&subject, RELAX_IPPR1, LINKING_FULL, true),
               none = bound_by(&subject, RELAX_IPPR1, LINKING_NONE, true);
        CHECK(best <= full + 1e-6 && full <= none + 1e-6, "%.9g, %.9g and %.9g are out of order", best, full,
              none);
        double aggregated = bound_by(&subject, formulation, LINKING_AGGREGATED, true);
        CHECK(fabs(aggregated - full) <= 1e-6, "formulation %d gives %.9g, not %.9g", formulation, aggregated,
              full);
        double lps[] = {bound_by(&subject, formulation, LINKING_FULL, false),
                        bound_by(&subject, formulation, LINKING_AGGREGATED, false),
                        bound_by(&subject, formulation, LINKING_NONE, false)};
        CHECK(lps[0] <= lps[1] + 1e-6 && lps[1] <= lps[2] + 1e-6, "the LPs give %.9g, %.9g and %.9g", lps[0],
              lps[1], lps[2]);
    }
    result_free(&result);
    subject_free(&subject);
}

/* Random costs on every column lead to a random vertex of the LP. */
static void one_term_is_ideal(struct random *random)
{
    static const char *const TERMS[] = {"x y", "x y z"};
    char *text = text_format(
        "mop 1\nvar x real >= -1 <= 2\nvar y real >= 0 <= 3\nvar z real >= -2 <= -1\nminimize %s\nend\n",
        TERMS[random_below(random, 2)]);
    struct subject subject;
    subject_init(&subject, model_from_text(text), random, random_below(random, 3));
    struct relax_method method = {(int)random_below(random, 5), LINKING_NONE};
    struct model *relaxed = relax_by(&subject, &method);
    struct trial trial;
    trial_start(&trial, relaxed, GRID_VALUES, formulate_defaults());
    index_list whole = {0};
    EACH (column, trial.milp.columns) {
        if (column->integer)
            PUSH(whole, (uint32_t)(column - trial.milp.columns.items));
        column->integer = false;
        column->cost = (random_unit(random) - 0.5) / (column->upper - column->lower + 1);
    }
    if (!isnan(trial_solve(&trial, NULL)))
        EACH (j, whole)
            CHECK(fabs(trial.result.solution[*j] - round(trial.result.solution[*j])) < 1e-7,
                  "formulation %d has a vertex with %g", method.formulation, trial.result.solution[*j]);
    else
        CHECK(false, "the LP has no optimum");
    free(whole.items);
    trial_free(&trial);
    model_free(relaxed);
    subject_free(&subject);
    free(text);
}

int main(void)
{
    static const struct test TESTS[] = {
        {"a relaxation contains every sampled point of the model", true_points_are_inside, 200},
        {"the optimum, the linked bound and the unlinked bound are in order", bounds_are_ordered, 15},
        {"each formulation of one term is ideal", one_term_is_ideal, 150},
    };
    return check_main(TESTS, COUNT_OF(TESTS));
}
