/* Every engine, kernel and formulation against enumeration. */
#include "model/evaluate.h"
#include "random_model.h"
#include "search/box/dive.h"
#include "solve/representative.h"
#include "solve/solve.h"

static struct recipe some_recipe(struct random *random)
{
    uint64_t bits = random_next(random);
    return (struct recipe){1 + random_below(random, 4),
                           1 + random_below(random, 5),
                           1 + random_below(random, 12),
                           1 + random_below(random, 5),
                           bits & 1,
                           (bits & 6) == 0,
                           (bits & 24) == 0,
                           (bits & 96) == 0};
}

static bool near(double a, double b)
{
    return fabs(a - b) <= 1e-11 * fmax(1, fabs(b));
}

/* The objective is the same at random corners of the ranges. */
static void check_ranges(const struct result *result, struct random *random)
{
    const struct grid *grid = &result->grid;
    const struct answer *answer = result->answers.items;
    double *point = NEW(double, grid->count);
    for (int corner = 0; corner < 8; corner++) {
        for (uint32_t v = 0; v < grid->count; v++) {
            struct run run = answer->ranges[v].items[random_below(random, (uint32_t)answer->ranges[v].count)];
            bool upper = random_next(random) & 1;
            point[v] = isnan(answer->point[v]) ? NAN : (double)(upper ? run.last : run.first);
            if (grid->model->variables.items[v].kind == VARIABLE_CATEGORY || isnan(point[v]))
                continue;
            struct range range = representative_range(grid, v, run);
            point[v] = upper              ? range.upper
                       : range.lower_open ? nextafter(range.lower, INFINITY)
                                          : range.lower;
        }
        double value = model_evaluate(grid->model, point, NULL);
        CHECK(value == answer->objective, "%g within the ranges of %g", value, answer->objective);
    }
    free(point);
}

static void check_solve(const struct model *model, const struct solve_options *options,
                        const struct context *context, double optimum, struct random *random)
{
    struct result result = {0};
    struct error error = {0};
    if (CHECK(model_solve(model, options, context, &result, &error), "%s", error.message)) {
        struct answer answer = result.answers.items[0];
        double sign = model->maximize ? 1 : -1;
        bool exact = options->search.gap <= 1e-6 && isinf(options->time_limit);
        CHECK(!exact || (answer.status == STATUS_OPTIMAL && near(answer.objective, optimum)),
              "%.17g, and enumeration finds %.17g", answer.objective, optimum);
        CHECK(sign * answer.bound >= sign * optimum || near(answer.bound, optimum),
              "the bound %.17g cuts off %.17g", answer.bound, optimum);
        CHECK(answer.status != STATUS_OPTIMAL || fabs(answer.bound - answer.objective) <=
                                                     options->search.gap * fabs(answer.objective) + 1e-12,
              "%g is called optimal under the bound %g", answer.objective, answer.bound);
        for (size_t v = 0; v < model->variables.count; v++)
            CHECK(variable_admits(&model->variables.items[v], answer.point[v]), "x%zu is out of bounds",
                  v + 1);
        check_ranges(&result, random);
    }
    result_free(&result);
}

static void compare(struct random *random, struct recipe recipe, struct solve_options options)
{
    struct model *model = random_model(random, &recipe);
    options.allow_missing = random_next(random) & 1;
    check_solve(model, &options, &DEFAULT_CONTEXT, enumerate_optimum(model, &recipe, options.allow_missing),
                random);
    model_free(model);
}

static void box_search_finds_the_optimum(struct random *random)
{
    struct solve_options options = solve_defaults();
    options.engine = ENGINE_BOX;
    options.threads = 1 + random_below(random, 3);
    options.search.portable = random_next(random) & 1;
    options.search.dual = (int)random_below(random, 2);
    compare(random, some_recipe(random), options);
}

static void threads_share_a_long_search(struct random *random)
{
    struct solve_options options = solve_defaults();
    options.engine = ENGINE_BOX;
    options.threads = 4;
    options.search.dual = (int)random_below(random, 2);
    compare(random, (struct recipe){5, 4, 150, 4}, options);
}

static void dynamic_programming_finds_the_optimum(struct random *random)
{
    struct solve_options options = solve_defaults();
    options.engine = ENGINE_DP;
    compare(random, some_recipe(random), options);
}

/* A group's table must hold every kind of block, and missing values. */
static void tables_hold_the_optimum(struct random *random)
{
    struct solve_options options = solve_defaults();
    options.engine = ENGINE_PRICE;
    compare(random, some_recipe(random), options);
}

/* Few, shallow trees on many variables fall into parts. */
static void parts_are_solved_apart(struct random *random)
{
    struct recipe recipe = some_recipe(random);
    recipe.variables = 6, recipe.cuts = 1, recipe.trees = 1 + recipe.trees / 3,
    recipe.depth = 1 + recipe.depth / 4;
    struct solve_options options = solve_defaults();
    options.time_limit = random_below(random, 4) ? INFINITY : 0;
    compare(random, recipe, options);
}

static void limits_leave_a_valid_bound(struct random *random)
{
    struct solve_options options = solve_defaults();
    options.engine = random_next(random) & 1 ? ENGINE_BOX : ENGINE_AUTO;
    if (random_next(random) & 1)
        options.search.gap = random_unit(random) / 2;
    else
        options.time_limit = 0;
    compare(random, some_recipe(random), options);
}

static void any_tuning_finds_the_optimum(struct random *random)
{
    struct recipe recipe = some_recipe(random);
    recipe.trees *= 3;
    struct model *model = random_model(random, &recipe);
    struct solve_options options = solve_defaults();
    options.engine = random_below(random, 2) ? ENGINE_BOX : ENGINE_AUTO;
    options.threads = 1 + random_below(random, 2);
    check_solve(model, &options, check_odd_tuning(random), enumerate_optimum(model, &recipe, false), random);
    model_free(model);
}

static void cbc_finds_the_optimum(struct random *random)
{
    struct random start = *random;
    struct solve_options options = solve_defaults();
    options.engine = ENGINE_MIP;
    for (int *f = &options.search.formulate.formulation; FORMULATION_NAMES[*f]; ++*f) {
        *random = start;
        struct recipe recipe = some_recipe(random);
        recipe.trees = MIN(recipe.trees, 5);
        options.search.separate = *f == FORMULATION_AUTO;
        compare(random, recipe, options);
    }
}

/* The search alone: local search would find most of these optima, and hide a bound that cuts them off. */
static double dive_only(const struct model *model, bool missing, bool portable, bool dual, size_t *nodes)
{
    struct program program;
    struct grid grid;
    struct box_problem problem;
    struct search search;
    struct diver diver;
    if (!program_build(&program, model, &(struct error){0}))
        abort();
    grid_build(&grid, model, missing ? GRID_MISSING : GRID_VALUES);
    struct task task = {&program, &grid, &(struct engine_options){.top = 1}, &DEFAULT_CONTEXT,
                        program.maximize ? 1 : -1};
    box_problem_build(&problem, &task);
    struct kernel kernel = kernel_choose(&problem.forest, portable);
    search_init(&search, &task, &BOX_RULES, &problem, &(struct outcome){0});
    diver_init(&diver, &problem, &kernel, &search);
    struct cell_classes classes;
    if (cell_classes_build(&classes, &problem.forest) && dual)
        diver_use_lagrangian(&diver, &classes);
    node_queue_put(&search.queue, box_open_node(&problem.forest, box_copy_words(&diver.node.box), INFINITY));
    for (struct open_node box; node_queue_take(&search.queue, 0, &box); free(box.data))
        for (dive_start(&diver, box); diver.pending.count; dive_step(&diver))
            if (diver.nodes % 7 == 0)
                dive_share(&diver, diver.pending.count - 1);
    double value = task_objective(&task, search_best(&search, NULL));
    *nodes = diver.nodes;
    diver_free(&diver);
    cell_classes_free(&classes);
    search_free(&search);
    free(kernel.rows);
    box_problem_free(&problem);
    grid_free(&grid);
    program_free(&program);
    return value;
}

static void bounds_never_cut_off_the_optimum(struct random *random)
{
    struct recipe recipe = some_recipe(random);
    recipe.trees *= 3;
    struct model *model = random_model(random, &recipe);
    bool missing = random_next(random) & 1;
    size_t nodes = 0;
    double optimum = enumerate_optimum(model, &recipe, missing);
    for (int dual = 0; dual < 2; dual++) {
        double found = dive_only(model, missing, random_next(random) & 1, dual, &nodes);
        CHECK(near(found, optimum), "%.17g, and enumeration finds %.17g", found, optimum);
    }
    model_free(model);
}

static void kernels_agree_at_every_width(struct random *random)
{
    struct recipe recipe = {1 + random_below(random, 40), 6, 14, 3, .mixed = random_next(random) & 1};
    struct model *model = random_model(random, &recipe);
    size_t nodes[2];
    bool dual = random_next(random) & 1;
    double fast = dive_only(model, false, false, dual, &nodes[0]),
           portable = dive_only(model, false, true, dual, &nodes[1]);
    CHECK(fast == portable && nodes[0] == nodes[1], "%g in %zu boxes, against %g in %zu", fast, nodes[0],
          portable, nodes[1]);
    model_free(model);
}

/* Too wide to enumerate, and long enough for the search to change its bound midway. */
static void bounds_agree_on_wide_forests(struct random *random)
{
    struct model *model =
        random_model(random, &(struct recipe){30, 4, 40, 3, .mixed = random_next(random) & 1});
    struct solve_options options = solve_defaults();
    size_t nodes = 0;
    double optimum = dive_only(model, false, false, false, &nodes);
    options.engine = ENGINE_BOX;
    for (options.search.dual = DUAL_AUTO; options.search.dual <= DUAL_ALWAYS; options.search.dual++)
        check_solve(model, &options, &DEFAULT_CONTEXT, optimum, random);
    model_free(model);
}

int main(void)
{
    static const struct test TESTS[] = {
        {"the box search finds the optimum", box_search_finds_the_optimum, 400},
        {"without local search, bounds never cut off the optimum", bounds_never_cut_off_the_optimum, 600},
        {"the vector and the portable kernel agree at every width", kernels_agree_at_every_width, 150},
        {"the Lagrangian bound finds what the combinatorial one does on wide forests",
         bounds_agree_on_wide_forests, 10},
        {"threads share a long search", threads_share_a_long_search, 5},
        {"a gap or a time limit leaves a valid bound", limits_leave_a_valid_bound, 200},
        {"no tuning changes the optimum", any_tuning_finds_the_optimum, 400},
        {"dynamic programming finds the optimum", dynamic_programming_finds_the_optimum, 1000},
        {"the tables of branch and price hold the optimum", tables_hold_the_optimum, 600},
        {"parts that share no variable are solved apart", parts_are_solved_apart, 500},
        {"CBC finds the optimum under every formulation", cbc_finds_the_optimum, 30},
    };
    return check_main(TESTS, COUNT_OF(TESTS));
}
