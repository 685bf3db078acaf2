/* The strength of the formulations' relaxations. */
#include "milp/cbc.h"
#include "milp/formulate.h"
#include "random_model.h"

/* Solves the relaxation; with `random`, under random costs on the cells and faces. NaN on a failure. */
static double relax(const struct model *model, enum formulation formulation, struct random *random,
                    bool *integral)
{
    struct program program;
    struct grid grid;
    struct milp milp = {0};
    struct layout layout = {0};
    struct cbc_result result = {0};
    struct error error = {0};
    grid_build(&grid, model, GRID_MISSING);
    bool ok =
        program_build(&program, model, &error) &&
        formulate(&milp, &layout, &program, &grid, &(struct formulate_options){(int)formulation}, &error);
    EACH (column, milp.columns) {
        column->integer = false;
        if (random && (column->name.letter == 'b' || column->name.letter == 'y'))
            column->cost = random_unit(random) - 0.5;
    }
    ok = ok && cbc_solve(&milp, &(struct cbc_job){INFINITY}, &result, &error);
    ok = CHECK(ok && result.status == CBC_OPTIMAL, "the relaxation was not solved: %s", error.message);
    *integral = true;
    for (size_t j = 0; ok && j < milp.columns.count; j++)
        *integral = *integral && fabs(result.solution[j] - round(result.solution[j])) < 1e-7;
    free(result.solution);
    layout_free(&layout);
    milp_free(&milp);
    grid_free(&grid);
    program_free(&program);
    return ok ? result.value : NAN;
}

static void one_tree_is_integral(struct random *random)
{
    struct recipe recipe = {2 + random_below(random, 3), 40, 1, 3 + random_below(random, 8),
                            random_next(random) & 1};
    struct model *model = random_model(random, &recipe);
    bool hull = false, flow = false;
    relax(model, FORMULATION_HULL, random, &hull);
    relax(model, FORMULATION_FLOW, random, &flow);
    CHECK(hull && flow, "a fractional vertex of the %s formulation", hull ? "flow" : "hull");
    model_free(model);
}

static void split_is_not_the_hull(struct random *random)
{
    bool integral = true;
    for (int trial = 0; trial < 50 && integral; trial++) {
        struct model *model = random_model(random, &(struct recipe){3, 6, 1, 5});
        relax(model, FORMULATION_SPLIT, random, &integral);
        model_free(model);
    }
    CHECK(!integral, "no fractional vertex was found, so the test of the hull shows nothing");
}

static void relaxations_are_ordered(struct random *random)
{
    struct recipe recipe = {3, 12, 6, 3 + random_below(random, 6), random_next(random) & 1};
    struct model *model = random_model(random, &recipe);
    bool integral = false;
    double sign = model->maximize ? 1 : -1, optimum = sign * enumerate_optimum(model, &recipe, true);
    double hull = sign * relax(model, FORMULATION_HULL, NULL, &integral);
    double flow = sign * relax(model, FORMULATION_FLOW, NULL, &integral);
    double split = sign * relax(model, FORMULATION_SPLIT, NULL, &integral);
    CHECK(optimum <= hull + 1e-7 && fabs(hull - flow) < 1e-7 && hull <= split + 1e-7,
          "optimum %.9g, hull %.9g, flow %.9g, split %.9g", optimum, hull, flow, split);
    model_free(model);
}

int main(void)
{
    static const struct test TESTS[] = {
        {"the hull and flow relaxations of one tree are integral", one_tree_is_integral, 60},
        {"the split relaxation of one tree is not", split_is_not_the_hull, 1},
        {"hull equals flow, and lies between the optimum and split", relaxations_are_ordered, 20},
    };
    return check_main(TESTS, COUNT_OF(TESTS));
}
