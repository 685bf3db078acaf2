/* Sums and differences of copies of a forest, against enumeration of the model as it was written. */
#include "model/copies/copies.h"
#include "random_copies.h"

static const double UNITS[] = {1, 1, 0.1, 1e-9, 3e7};

/* The outputs a and b are copies, and `gap` is their difference. */
static void write_copies(struct draft *draft, struct random *random, const char *link)
{
    draft_start(draft, random, *link ? 1 : PICK(random, UNITS));
    const char *divisor = random_below(random, 3) ? "" : "divide 3";
    double constant = random_below(random, 2) ? 0 : 0.3 * draft->unit;
    fprintf(draft->file, "output a %s %s + %.17g\noutput b %s %s + %.17g\noutput gap + b - a\n", divisor,
            link, constant, divisor, link, constant);
    uint64_t seed = random_next(random);
    draft_forest(draft, "a", seed, 0);
    draft_forest(draft, "b", seed, 1);
    draft_tie_copies(draft);
}

static struct solve_options some_options(struct random *random)
{
    struct solve_options options = solve_defaults();
    options.engine = random_below(random, 2) ? ENGINE_BOX : ENGINE_AUTO;
    options.threads = 1;
    return options;
}

/* Small trees make the sums fall back on their parts. */
static bool check_draft(struct draft *draft, struct solve_options options)
{
    struct model *model = draft_finish(draft);
    struct tuning tuning = DEFAULT_TUNING;
    struct context context = DEFAULT_CONTEXT;
    tuning.copies_growth = random_below(draft->random, 4) ? tuning.copies_growth : 0.4;
    context.tuning = &tuning;
    options.skipped_reductions =
        random_below(draft->random, 2) ? 0 : ~(1U << presolve_find_reduction("copies"));
    bool added = check_against_enumeration(model, options, &context);
    model_free(model);
    return added;
}

static bool try_objective(struct random *random, long top)
{
    static const char *const SUMS[] = {"b - a",    "gap", "a + b", "b - 0.8 a", "0.1 a - 0.1 b + 1",
                                       "3 gap + a"};
    static const char *const TERMS[] = {"a.z", "b.z", "p"};
    struct draft draft;
    write_copies(&draft, random, "");
    fprintf(draft.file, "%s %s", random_below(random, 2) ? "maximize" : "minimize", PICK(random, SUMS));
    if (!random_below(random, 3))
        fprintf(draft.file, " %c %.17g %s", "+-"[random_below(random, 2)], draft.unit / 3,
                PICK(random, TERMS));
    fputs("\n", draft.file);
    struct solve_options options = some_options(random);
    options.search.top = top;
    return check_draft(&draft, options);
}

static bool try_optimum(struct random *random)
{
    return try_objective(random, 1);
}

static bool try_top(struct random *random)
{
    return try_objective(random, 2 + random_below(random, 5));
}

static bool try_rows(struct random *random)
{
    static const char *const ROWS[] = {"limit : b - a >= 0",
                                       "limit : gap >= 0",
                                       "limit : b - 0.8 a >= 0",
                                       "order : b - a < 0",
                                       "order : gap > 0",
                                       "order : 0.1 a - 0.1 b > 0",
                                       "order : b - a >= 0",
                                       "order : b - a = 0",
                                       "limit : a >= 0\nconstraint limit : b >= 0",
                                       "low : a <= 0.5\nconstraint high : b > 0.5",
                                       "low : b < 0\nconstraint high : - a <= 0"};
    static const char *const LINKS[] = {"", "", "", "link logistic", "link step", "link square 2"};
    static const char *const OBJECTIVES[] = {"a", "gap", "x - y", "a + p"};
    struct draft draft;
    write_copies(&draft, random, PICK(random, LINKS));
    fprintf(draft.file, "constraint %s\n%s %s\n", PICK(random, ROWS),
            random_below(random, 2) ? "maximize" : "minimize", PICK(random, OBJECTIVES));
    return check_draft(&draft, some_options(random));
}

/* Some draws have nothing to add up, but not many in a row. */
static void until_added(struct random *random, bool (*attempt)(struct random *random))
{
    int tries = 0;
    while (tries < 40 && !attempt(random))
        tries++;
    CHECK(tries < 40, "no copies were added up");
}

static void objectives_keep_their_optimum(struct random *random)
{
    until_added(random, try_optimum);
}

static void points_differ_in_the_original_trees(struct random *random)
{
    until_added(random, try_top);
}

static void implied_rows_lose_no_point(struct random *random)
{
    until_added(random, try_rows);
}

static void equal_copies_cancel(struct random *random)
{
    struct draft draft;
    draft_start(&draft, random, PICK(random, UNITS));
    fputs("output a\noutput b\nconstraint same : a.z - b.z = 0\n", draft.file);
    draft.fixed[0] = draft.fixed[1] = FREE;
    uint64_t seed = random_next(random);
    draft_forest(&draft, "a", seed, 0);
    draft_forest(&draft, "b", seed, 1);
    struct model *model = draft_finish(&draft);
    for (size_t v = 4; v < model->variables.count; v++)
        model->variables.items[v].lower = -1, model->variables.items[v].upper = 2;
    struct copies copies;
    struct forest_sum sum = {0};
    copies_init(&copies, model, &DEFAULT_TUNING);
    CHECK(copies_add_up(&copies, &(entry_list){(struct entry[]){{0, 1}, {1, -1}}, 2}, &sum) &&
              !sum.trees.count,
          "%zu trees are left", sum.trees.count);
    forest_sum_free(&sum);
    copies_free(&copies);
    model_free(model);
}

int main(void)
{
    static const struct test TESTS[] = {
        {"an objective on copies keeps its optimum", objectives_keep_their_optimum, 200},
        {"the best few points still differ in the original trees", points_differ_in_the_original_trees, 100},
        {"the rows on differences lose no point, not even at a tie", implied_rows_lose_no_point, 200},
        {"nothing is left of copies whose variables a row makes equal", equal_copies_cancel, 200},
    };
    return check_main(TESTS, COUNT_OF(TESTS));
}
