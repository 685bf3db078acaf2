/*
 * Each reduction against enumeration of the model as it was written: alone and with the others, in mopsolve
 * and through a file.
 */
#include "presolve/presolve.h"
#include "model/evaluate.h"
#include "model/feasibility.h"
#include "model/text/mop.h"
#include "presolve/binary_products.h"
#include "random_model.h"
#include "reducible_model.h"
#include "solve/solve.h"

struct search {
    const struct model *model;
    bool missing;
    double *point, best;
    double size; /* of the objective at the best point, and of the forest that its variable may stand for */
};

static void enumerate(struct search *search, uint32_t v);

static void try_value(struct search *search, uint32_t v, double value)
{
    search->point[v] = value;
    if (variable_admits(&search->model->variables.items[v], value))
        enumerate(search, v + 1);
}

/* Tries each value at which a row that has it as a term is tight, while the later ones are 0. */
static void try_tight_values(struct search *search, uint32_t v)
{
    const struct model *model = search->model;
    double outputs[16];
    EACH (row, model->constraints) {
        EACH (term, row->body.terms) {
            if (term_variable(&row->body, term) != v)
                continue;
            for (size_t later = v; later < model->variables.count; later++)
                search->point[later] = 0;
            model_evaluate(model, search->point, outputs);
            double limit = isfinite(row->lower) ? row->lower : row->upper;
            double value = (limit - polynomial_value(&row->body, search->point, outputs)) / term->coefficient;
            double near = round(value * 1e6) / 1e6;
            const double values[] = {value, floor(value), ceil(value),
                                     fabs(near - value) < 1e-9 * fabs(value) ? near : value};
            for (size_t i = 0; i < COUNT_OF(values); i++)
                if (!i || values[i] != value)
                    try_value(search, v, values[i]);
        }
    }
}

/* Thresholds are whole, and so are the values at which rows stop an enumerated real. A price tries both ends.
 */
static void try_cells(struct search *search, uint32_t v)
{
    const struct variable *variable = &search->model->variables.items[v];
    for (int whole = 0; whole <= 3; whole++) {
        if (variable->kind != VARIABLE_CATEGORY || (size_t)whole < variable->labels.count)
            try_value(search, v, whole);
        if (variable->kind == VARIABLE_REAL)
            try_value(search, v, *variable->name == 'p' ? nextafter(whole, INFINITY) : whole + 0.5);
    }
    bool read[16] = {0};
    model_mark_algebraic(search->model, read);
    if (search->missing && !read[v])
        try_value(search, v, NAN);
}

static void consider_point(struct search *search)
{
    const struct model *model = search->model;
    double value = model_evaluate(model, search->point, NULL);
    if (!(model->maximize ? value <= search->best : value >= search->best) &&
        model_admits(model, search->point)) {
        search->best = value;
        double *sizes = model_block_sizes(model, search->point);
        search->size =
            model_objective_size(model, search->point) + (model->outputs.count ? 1e-3 * sizes[0] : 0);
        free(sizes);
    }
}

static void enumerate(struct search *search, uint32_t v)
{
    const struct model *model = search->model;
    if (v == model->variables.count) {
        consider_point(search);
        return;
    }
    const struct variable *variable = &model->variables.items[v];
    if (!strchr(SOLVED_FOR, *variable->name)) {
        try_cells(search, v);
        return;
    }
    try_tight_values(search, v);
    try_value(search, v, isfinite(variable->lower) ? variable->lower : 0);
    try_value(search, v, isfinite(variable->upper) ? variable->upper : 0);
}

/* The optimum is NaN if there is no point. */
struct question {
    const struct model *model;
    bool missing;
    double optimum, size;
};

/* A category goes by its label, as a presolved model may have fewer. */
static void check_point(const struct question *question, const struct result *result, const char *path)
{
    const struct model *model = question->model;
    const struct answer *answer = result->answers.items;
    double point[16];
    for (size_t v = 0; v < model->variables.count; v++) {
        const struct variable *own = &result->grid.model->variables.items[v];
        point[v] =
            own->kind == VARIABLE_CATEGORY
                ? variable_find_label(&model->variables.items[v], own->labels.items[(size_t)answer->point[v]])
                : answer->point[v];
    }
    double objective = model_evaluate(model, point, NULL);
    double slack = 1e-6 * fabs(question->optimum) +
                   1e-11 * fmax(question->size, model_objective_size(model, point)) + 1e10 * UNDERFLOW_MARGIN;
    CHECK(model_admits_point(model, point), "%s: the point is not the model's", path);
    CHECK(fabs(objective - question->optimum) <= slack && fabs(answer->objective - objective) <= slack,
          "%s: %.17g, printed as %.17g, and not %.17g", path, objective, answer->objective,
          question->optimum);
}

static void check_solve(const struct question *question, const struct model *model, uint32_t skipped,
                        const char *path)
{
    struct solve_options options = solve_defaults();
    options.threads = 1;
    options.allow_missing = question->missing;
    options.skipped_reductions = skipped;
    struct presolve presolve = {0};
    struct result result = {0};
    struct error error = {0};
    struct presolve_options same = {.allow_missing = question->missing, .skipped = skipped};
    bool ok = presolve_run(&presolve, model, same, &DEFAULT_CONTEXT, &error) &&
              model_solve(model, &options, &DEFAULT_CONTEXT, &result, &error);
    CHECK(presolve_has_reduced(&presolve) == presolve_has_reduced(&result.presolve),
          "%s: it was solved again without presolve", path);
    if (error.fault == FAULT_INPUT && strstr(error.message, "link"))
        CHECK(model_has_inner_links(result.presolve.searched), "%s: %s", path, error.message);
    else if (isnan(question->optimum))
        CHECK(!ok && strstr(error.message, "infeasible"), "%s: there is no point, but: %s", path,
              error.message);
    else if (CHECK(ok, "%s: %s", path, error.message))
        check_point(question, &result, path);
    result_free(&result);
    presolve_free(&presolve);
}

static void check_filter(const struct question *question, uint32_t skipped, const char *path)
{
    struct presolve presolve = {0};
    struct error error = {0};
    struct presolve_options options = {.allow_missing = true, .for_filter = true, .skipped = skipped};
    struct model *read =
        presolve_run(&presolve, question->model, options, &DEFAULT_CONTEXT, &error) &&
                presolve_write(&presolve, question->model, check_scratch_file(), &DEFAULT_CONTEXT, &error)
            ? model_read(check_scratch_file(), &DEFAULT_CONTEXT, &error)
            : NULL;
    if (CHECK(read, "%s: %s", path, error.message)) {
        CHECK(!read->presolved || model_digest(read) == model_digest(presolve.reduced),
              "%s: the file reads back otherwise", path);
        check_solve(question, read, skipped ? UINT32_MAX : 0, path);
    }
    model_free(read);
    presolve_free(&presolve);
}

static size_t count_reduction(const struct model *model, uint32_t reduction)
{
    struct presolve presolve = {0};
    struct presolve_options alone = {
        .allow_missing = true, .for_filter = true, .skipped = ~(UINT32_C(1) << reduction)};
    size_t count = presolve_run(&presolve, model, alone, &DEFAULT_CONTEXT, &(struct error){0})
                       ? presolve.counts[reduction]
                       : 0;
    presolve_free(&presolve);
    return count;
}

enum { MOST_TRIES = 100 };

/* Most seeds try models until the reduction applies to one. The others also meet those where it must not. */
static void check_reduction(struct random *random, const char *name)
{
    uint32_t reduction = presolve_find_reduction(name), others = ~(UINT32_C(1) << reduction);
    bool any = !random_below(random, 3);
    size_t count = 0;
    struct model *model = NULL;
    for (int tries = 0; tries < MOST_TRIES && !count; tries++) {
        model_free(model);
        model = reducible_model(random, name);
        count = any + count_reduction(model, reduction);
    }

    struct search search = {model, random_below(random, 2), (double[16]){0}, NAN};
    enumerate(&search, 0);
    struct question question = {model, search.missing, search.best, search.size};
    check_solve(&question, model, others, "alone");
    check_solve(&question, model, 0, "with the others");
    check_filter(&question, others, "alone in the filter");
    check_filter(&question, 0, "in the filter");
    model_free(model);
    CHECK(count, "the reduction never applied");
}

#define REDUCTION_TEST(name)                       \
    static void test_##name(struct random *random) \
    {                                              \
        check_reduction(random, #name);            \
    }

REDUCTION_TEST(singletons)
REDUCTION_TEST(fixed)
REDUCTION_TEST(equal)
REDUCTION_TEST(rules)
REDUCTION_TEST(redundant)
REDUCTION_TEST(unread)
REDUCTION_TEST(defined)
REDUCTION_TEST(dominated)
REDUCTION_TEST(bounds)
REDUCTION_TEST(prune)
REDUCTION_TEST(distances)
REDUCTION_TEST(dummies)
REDUCTION_TEST(groups)

static const char *const LINEAR_REDUCTIONS[] = {"singletons", "equal",  "rules", "redundant", "defined",
                                                "dominated",  "bounds", "prune", "distances", "dummies"};

static bool solve_for_top(const struct model *model, uint32_t skipped, struct result *result)
{
    struct solve_options options = solve_defaults();
    options.threads = 1;
    options.search.top = 4;
    options.engine = ENGINE_BOX;
    options.skipped_reductions = skipped;
    return model_solve(model, &options, &DEFAULT_CONTEXT, result, &(struct error){0});
}

static void test_top(struct random *random)
{
    struct model *model =
        reducible_model(random, LINEAR_REDUCTIONS[random_below(random, COUNT_OF(LINEAR_REDUCTIONS))]);
    struct result with = {0}, without = {0};
    if (!model_has_products(model) && solve_for_top(model, UINT32_MAX, &without) &&
        CHECK(solve_for_top(model, 0, &with), "it fails") &&
        CHECK(with.answers.count == without.answers.count, "%zu points, and not %zu", with.answers.count,
              without.answers.count)) {
        for (size_t i = 0; i < with.answers.count; i++) {
            struct answer *a = &with.answers.items[i], *b = &without.answers.items[i];
            CHECK(fabs(a->objective - b->objective) <= 2e-6 * model_objective_size(model, b->point) + 1e-17,
                  "point %zu has %.17g, and not %.17g", i, a->objective, b->objective);
        }
    }
    result_free(&with);
    result_free(&without);
    model_free(model);
}

static void test_bare_forest(struct random *random)
{
    struct model *model = random_model(random, &(struct recipe){4, 3, 5, 3, .mixed = true});
    struct presolve presolve = {0};
    CHECK(
        presolve_run(&presolve, model, (struct presolve_options){0}, &DEFAULT_CONTEXT, &(struct error){0}) &&
            presolve.searched == model && !presolve.copies.count,
        "it was copied");
    presolve_free(&presolve);
    model_free(model);
}

int main(void)
{
    static const struct test TESTS[] = {
        {"rows on one variable become bounds", test_singletons, 60},
        {"fixed variables go into the sums", test_fixed, 60},
        {"equal variables are merged", test_equal, 30},
        {"rules are propagated", test_rules, 60},
        {"redundant and forcing rows go", test_redundant, 40},
        {"unread outputs go", test_unread, 20},
        {"defined variables are substituted", test_defined, 60},
        {"dominated variables are fixed", test_dominated, 20},
        {"bounds are propagated", test_bounds, 60},
        {"blocks are pruned", test_prune, 60},
        {"distances on binaries become blocks", test_distances, 30},
        {"dummies become categories", test_dummies, 60},
        {"groups become partitions", test_groups, 60},
        {"the best few points are the same with presolve", test_top, 150},
        {"a bare forest is not copied", test_bare_forest, 10},
    };
    return check_main(TESTS, COUNT_OF(TESTS));
}
