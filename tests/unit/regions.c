/*
 * The methods for regions: the search on a radius, sifting over a convex hull, rules, and the route by
 * decomposition. Each is compared with enumeration, or with exact geometry.
 */
#include "model/evaluate.h"
#include "model/feasibility.h"
#include "random_model.h"
#include "solve/solve.h"

enum { MOST_FEATURES = 12 };

static int between(struct random *random, int low, int high)
{
    return low + (int)random_below(random, (uint32_t)(high - low + 1));
}

static bool one_in(struct random *random, uint32_t count)
{
    return random_below(random, count) == 0;
}

/* A model's text as it is written. */
struct draft {
    FILE *file;
    char *text;
    size_t size;
};

static void draft_open(struct draft *draft)
{
    draft->file = open_memstream(&draft->text, &draft->size);
    fputs("mop 2\n", draft->file);
}

static struct model *draft_read(struct draft *draft)
{
    fflush(draft->file);
    char *text = text_format("%send\n", draft->text);
    struct model *model = model_from_text(text);
    free(text);
    return model;
}

static struct model *draft_close(struct draft *draft)
{
    struct model *model = draft_read(draft);
    fclose(draft->file);
    free(draft->text);
    return model;
}

/* A solve, and whether one of its notices starts with `sign`. */
struct attempt {
    struct tuning tuning;
    struct solve_options options;
    const char *sign;
    bool reached;
    double objective, bound; /* NaN if there is no point */
    bool optimal;
};

static void note_sign(void *data, enum notice_level level, const char *message)
{
    struct attempt *attempt = data;
    attempt->reached |= level == NOTICE_DETAIL && attempt->sign && text_starts(message, attempt->sign);
}

static struct attempt attempt_of(struct random *random, const char *sign)
{
    struct attempt attempt = {DEFAULT_TUNING, solve_defaults(), sign};
    attempt.options.threads = between(random, 1, 2);
    return attempt;
}

static void attempt_run(struct attempt *attempt, const struct model *model)
{
    struct context context = DEFAULT_CONTEXT;
    context.tuning = &attempt->tuning, context.listener = note_sign, context.listener_data = attempt;
    struct result result = {0};
    struct error error = {0};
    bool solved = model_solve(model, &attempt->options, &context, &result, &error);
    CHECK(solved || strstr(error.message, "infeasible") || strstr(error.message, "is proved"), "%s",
          error.message);
    attempt->objective = solved ? result.answers.items->objective : NAN;
    attempt->bound = solved ? result.answers.items->bound : NAN;
    attempt->optimal = solved && result.answers.items->status == STATUS_OPTIMAL;
    result_free(&result);
}

/* NaN stands for no point. `noise` is what rounding may come to. */
static void check_optimum(struct attempt *attempt, const struct model *model, double optimum, double noise)
{
    attempt_run(attempt, model);
    double sign = model->maximize ? 1 : -1,
           gap = 1.001 * attempt->options.search.gap * fabs(attempt->objective);
    CHECK(isnan(optimum) ? isnan(attempt->objective)
                         : attempt->optimal && fabs(attempt->objective - optimum) <= gap + noise &&
                               sign * (optimum - attempt->bound) <= noise,
          "%.17g with the bound %.17g, and it should be %.17g", attempt->objective, attempt->bound, optimum);
}

/* Fails a test whose cases have seldom reached the method that it is for. */
struct tally {
    unsigned cases, reached;
};

static void tally_add(struct tally *tally, bool reached)
{
    tally->reached += reached;
    CHECK(++tally->cases < 100 || 5 * tally->reached > tally->cases, "only %u cases of %u reach the method",
          tally->reached, tally->cases);
}

/* The change of a number is |x - centre| / unit, and that of a category 1 / unit. */
struct question {
    struct recipe recipe;
    double centres[MOST_FEATURES], units[MOST_FEATURES]; /* a unit of 0 leaves a feature out */
    double scale;                                        /* of the radius */
};

static void write_floors(FILE *file, struct random *random, struct question *question, unsigned v,
                         const struct variable *variable)
{
    static const double UNITS[] = {1, 1, 1, 0.3, 7, 2.5, 0};
    bool category = variable->kind == VARIABLE_CATEGORY;
    double unit = question->units[v] = UNITS[random_below(random, COUNT_OF(UNITS))] / question->scale;
    double centre = question->centres[v] = category            ? between(random, 0, 1)
                                           : one_in(random, 2) ? between(random, 0, 5)
                                                               : between(random, 0, 50) / 10.0;
    if (unit > 0 && category)
        fprintf(file,
                "output moved%u\ntree moved%u\nsplit x%u c%g\nleaf 0\nleaf 1\nconstraint c%u : %.17g t - "
                "moved%u >= 0\n",
                v, v, v + 1, centre, v, unit, v);
    else if (unit > 0)
        fprintf(file, "constraint a%u : %.17g t + x%u >= %g\nconstraint b%u : x%u - %.17g t <= %g\n", v, unit,
                v + 1, centre, v, v + 1, unit, centre);
}

static void write_limits(FILE *file, struct random *random, const struct question *question)
{
    const struct recipe *recipe = &question->recipe;
    random_forest(file, random,
                  &(struct recipe){recipe->variables, recipe->cuts, 3, 2, recipe->mixed, .tied = true}, "g");
    static const char *const RELATIONS[] = {">=", ">", "<=", "<", "="};
    if (one_in(random, 3))
        fprintf(file, "constraint tie : g %s %g\n", RELATIONS[random_below(random, COUNT_OF(RELATIONS))],
                between(random, 0, 3) + 0.5);
    if (!one_in(random, 6))
        fprintf(file, "constraint goal : f %s %g\n", RELATIONS[random_below(random, 4)],
                between(random, -3, 13) / 10.0 + 1e-5);
}

static void draft_question(struct draft *draft, struct random *random, struct question *question)
{
    static const double SCALES[] = {1, 1, 1e-7, 3e8};
    *question = (struct question){{(unsigned)between(random, 1, 4), (unsigned)between(random, 2, 4),
                                   (unsigned)between(random, 2, 9), 3, .mixed = one_in(random, 2),
                                   .listed = one_in(random, 5)},
                                  .scale = SCALES[random_below(random, COUNT_OF(SCALES))]};
    draft_open(draft);
    random_variables(draft->file, random, &question->recipe);
    fputs("var t real >= 0\noutput change + t\nminimize change\n", draft->file);
    random_forest(draft->file, random, &question->recipe, "f");
    write_limits(draft->file, random, question);
    struct model *forests = draft_read(draft);
    for (unsigned v = 0; v < question->recipe.variables; v++)
        write_floors(draft->file, random, question, v, &forests->variables.items[v]);
    model_free(forests);
}

/* The least change within the cell that ends at a whole number, or within the last. */
static double least_change(const struct question *question, const struct variable *variable, unsigned v,
                           double value)
{
    double centre = question->centres[v];
    if (variable->kind == VARIABLE_CATEGORY)
        return isnan(value) || value != centre;
    bool whole = variable->kind == VARIABLE_INTEGER;
    struct interval cell = {value <= 1 ? -INFINITY
                            : whole    ? value
                                       : value - 1,
                            value > question->recipe.cuts ? INFINITY : fmax(value, 1)};
    cell = interval_meet(cell, (struct interval){variable->lower, variable->upper});
    return fabs(interval_clamp(cell, whole ? round(centre) : centre) - centre);
}

static double enumerate_radius(const struct model *model, const struct question *question, bool missing)
{
    double point[MOST_FEATURES], best = NAN;
    uint32_t t = (uint32_t)model->variables.count - 1;
    for (size_t index = 0; next_point(model, &question->recipe, missing, &index, point) && point[t] == 0;) {
        double radius = 0;
        for (unsigned v = 0; v < question->recipe.variables; v++) {
            const struct variable *variable = &model->variables.items[v];
            bool lost = isnan(point[v]) && variable->kind != VARIABLE_CATEGORY;
            if (question->units[v] > 0)
                radius =
                    fmax(radius, lost ? INFINITY
                                      : least_change(question, variable, v, point[v]) / question->units[v]);
        }
        point[t] = 1e3 * question->scale;
        best = isfinite(radius) && model_admits(model, point) ? fmin(best, radius) : best;
    }
    return best;
}

static struct attempt radius_attempt(struct random *random)
{
    struct attempt attempt = attempt_of(random, "search on the radius");
    if (one_in(random, 2))
        attempt.tuning.radius_first_work = 1, attempt.tuning.radius_growth = 2,
        attempt.tuning.box_clock_work = 0;
    attempt.options.search.gap = one_in(random, 5) ? 0.4 : DEFAULT_GAP;
    return attempt;
}

static void finds_least_radius(struct random *random)
{
    static struct tally tally;
    struct draft draft;
    struct question question;
    draft_question(&draft, random, &question);
    double cap = one_in(random, 4) ? (between(random, 0, 20) / 10.0 + 0.0013) * question.scale : INFINITY;
    if (isfinite(cap))
        fprintf(draft.file, "constraint cap : change <= %.17g\n", cap);
    struct attempt attempt = radius_attempt(random);
    struct model *model = draft_close(&draft);
    attempt.options.allow_missing = one_in(random, 4);

    model->constraints.count -= isfinite(cap) != 0;
    double optimum = enumerate_radius(model, &question, attempt.options.allow_missing);
    model->constraints.count += isfinite(cap) != 0;
    if (attempt.options.search.gap == DEFAULT_GAP && one_in(random, 4))
        cap = fmin(cap, attempt.options.cutoff = (between(random, 0, 20) / 10.0 + 0.0017) * question.scale);
    check_optimum(&attempt, model, optimum <= cap ? optimum : NAN, 1e-12 * question.scale);
    tally_add(&tally, attempt.reached);
    model_free(model);
}

/* A row on the numbers, and a limit on the radius that is often a tie. */
static void write_coupling(struct draft *draft, struct random *random, const struct question *question)
{
    struct model *model = draft_read(draft);
    fputs(one_in(random, 4) ? "constraint sum : g" : "constraint sum : 0", draft->file);
    for (unsigned v = 0; v < question->recipe.variables; v++)
        if (model->variables.items[v].kind != VARIABLE_CATEGORY && question->units[v] > 0 &&
            !one_in(random, 3))
            fprintf(draft->file, " + %d x%u", between(random, 1, 3), v + 1);
    fprintf(draft->file, " %s %d\n", one_in(random, 2) ? "<=" : ">=", between(random, 0, 9));
    fprintf(draft->file, "constraint cap : change <= %.17g\n",
            question->scale * (one_in(random, 2) ? between(random, 0, 20) / 10.0 : 99));
    model_free(model);
}

/* The box search is itself compared with enumeration and elimination, in constraints.c. */
static void finds_radius_between_cells(struct random *random)
{
    static struct tally tally;
    struct draft draft;
    struct question question;
    draft_question(&draft, random, &question);
    write_coupling(&draft, random, &question);
    struct model *model = draft_close(&draft);
    struct attempt box = attempt_of(random, NULL), attempt = radius_attempt(random);
    box.options.engine = ENGINE_BOX;
    attempt_run(&box, model);
    check_optimum(&attempt, model, box.bound, 1e-11 * question.scale);
    tally_add(&tally, attempt.reached);
    model_free(model);
}

/* Points of a small lattice, so that many lie on the faces of their hull and on thresholds. */
struct cloud {
    int points[40][3];
    size_t count, width;
};

static struct cloud random_cloud(struct random *random, size_t width, int side)
{
    struct cloud cloud = {.count = (size_t)between(random, 1, one_in(random, 2) ? 5 : 40), width};
    for (size_t i = 0; i < cloud.count; i++)
        for (size_t k = 0; k < width; k++)
            cloud.points[i][k] = k && one_in(random, 2) ? cloud.points[i][k - 1] : between(random, 0, side);
    return cloud;
}

static void write_hull(FILE *file, struct random *random, const struct cloud *cloud, bool capped)
{
    static const double SCALES[] = {1, 1, 0x1p30, 0x1p-20};
    for (size_t i = 0; i < cloud->count; i++)
        fprintf(file, "var w%zu real >= 0 <= %g hidden\n", i, capped && one_in(random, 2) ? 0.25 : 1);
    fputs("constraint total : 0", file);
    for (size_t i = 0; i < cloud->count; i++)
        fprintf(file, " + w%zu", i);
    fputs(" = 1\n", file);
    for (size_t k = 0; k < cloud->width; k++) {
        double scale = SCALES[random_below(random, COUNT_OF(SCALES))];
        fprintf(file, "constraint mean%zu : %.17g x%zu", k, scale, k + 1);
        for (size_t i = 0; i < cloud->count; i++)
            fprintf(file, " - %.17g w%zu", scale * cloud->points[i][k], i);
        fputs(" = 0\n", file);
    }
}

static struct attempt sifting_attempt(struct random *random)
{
    struct attempt attempt = attempt_of(random, NULL);
    attempt.options.engine = one_in(random, 10) ? ENGINE_MIP : ENGINE_BOX;
    attempt.tuning.sifting_columns = 1;
    attempt.tuning.sifting_batch = (size_t)between(random, 1, 3);
    attempt.tuning.sifting_kept = (size_t)between(random, 0, 12);
    attempt.tuning.sifting_rays = (size_t)between(random, 0, 8);
    return attempt;
}

/* A lattice point outside the hull of others is parted from them by a line with small whole coefficients. */
static bool is_in_polygon(const struct cloud *cloud, const double *point, int side)
{
    for (int a = -side; a <= side; a++) {
        for (int b = -side; b <= side; b++) {
            bool beyond = true;
            for (size_t i = 0; i < cloud->count; i++)
                beyond =
                    beyond && a * point[0] + b * point[1] > a * cloud->points[i][0] + b * cloud->points[i][1];
            if (beyond)
                return false;
        }
    }
    return true;
}

static void sifting_finds_lattice_optimum(struct random *random)
{
    struct recipe recipe = {2, 6, (unsigned)between(random, 1, 8), 3};
    struct cloud cloud = random_cloud(random, 2, 7);
    struct draft draft;
    draft_open(&draft);
    FILE *unused = tmpfile();
    random_variables(unused, random, &recipe);
    fclose(unused);
    fputs("var x1 integer >= 0 <= 7\nvar x2 integer >= 0 <= 7\n", draft.file);
    random_forest(draft.file, random, &recipe, "f");
    fprintf(draft.file, "maximize f + %g x1 - %g x2\n", between(random, 0, 1) / 7.0,
            between(random, 0, 2) / 9.0);
    struct model *forest = draft_read(&draft);
    double point[2], best = NAN;
    for (size_t index = 0; next_point(forest, &recipe, false, &index, point);)
        best = is_in_polygon(&cloud, point, 7) ? fmax(best, model_evaluate(forest, point, NULL)) : best;
    write_hull(draft.file, random, &cloud, false);
    struct model *model = draft_close(&draft);
    struct attempt attempt = sifting_attempt(random);
    check_optimum(&attempt, model, best, 1e-12);
    model_free(forest);
    model_free(model);
}

static void sifting_agrees_with_whole_lp(struct random *random)
{
    struct recipe recipe = {3, 4, (unsigned)between(random, 1, 8), 3};
    struct cloud cloud = random_cloud(random, 3, 5);
    struct draft draft;
    draft_open(&draft);
    random_variables(draft.file, random, &recipe);
    random_forest(draft.file, random, &recipe, "f");
    fprintf(draft.file, "maximize f + %g x1 - %g x2\n", between(random, 0, 1) / 7.0,
            between(random, 0, 1) / 9.0);
    if (one_in(random, 2))
        fprintf(draft.file, "constraint sum : 0.1 x1 + 0.1 x3 %s %g\n",
                one_in(random, 2) ? "<=" : ">=", between(random, 0, 10) / 10.0);
    write_hull(draft.file, random, &cloud, one_in(random, 4));
    struct model *model = draft_close(&draft);
    struct attempt whole = attempt_of(random, NULL), attempt = sifting_attempt(random);
    whole.options.engine = ENGINE_BOX;
    attempt_run(&whole, model);
    check_optimum(&attempt, model, whole.bound, 1e-11);
    model_free(model);
}

static double enumerate_feasible(const struct model *model, const struct recipe *recipe, bool missing)
{
    double point[MOST_FEATURES], best = NAN;
    for (size_t index = 0; next_point(model, recipe, missing, &index, point);)
        best = model_admits(model, point) ? fmax(best, model_evaluate(model, point, NULL)) : best;
    return best;
}

/* A small forest with a limit that it often just meets. Its divisor makes some of those ties inexact. */
static void write_rule(FILE *file, struct random *random, const struct recipe *recipe, int number,
                       bool linear)
{
    char *name = text_format("r%d", number);
    random_forest(file, random,
                  &(struct recipe){recipe->variables, recipe->cuts, (unsigned)between(random, 1, 2), 2,
                                   recipe->mixed, .tied = true},
                  name);
    fprintf(file, "constraint if_%s : %s", name, name);
    if (linear && one_in(random, 2))
        fprintf(file, " + %d n - %d m %s %g\n", between(random, 0, 1), between(random, 1, 2),
                one_in(random, 2) ? "<=" : ">=", between(random, -2, 2) + 0.5);
    else
        fputs(one_in(random, 3) ? " > 0.5\n" : one_in(random, 2) ? " <= 2.5\n" : " < 2.5\n", file);
    free(name);
}

static void rules_keep_the_optimum(struct random *random)
{
    struct recipe recipe = {(unsigned)between(random, 1, 3), (unsigned)between(random, 2, 3),
                            (unsigned)between(random, 0, 5), 2,
                            .mixed = one_in(random, 2),      .listed = one_in(random, 6)};
    bool linear = recipe.variables < 3 && one_in(random, 2);
    struct draft draft;
    draft_open(&draft);
    random_variables(draft.file, random, &recipe);
    fputs(linear ? "var n integer >= 0 <= 3\nvar m integer >= 0 <= 2\n" : "", draft.file);
    random_forest(draft.file, random, &recipe, "f");
    fputs(linear ? "maximize f + 0.3 n - 0.2 m\n" : "maximize f\n", draft.file);
    for (int rule = between(random, 1, 6); rule > 0; rule--)
        write_rule(draft.file, random, &recipe, rule, linear);
    struct model *model = draft_close(&draft);
    struct attempt attempt = attempt_of(random, NULL);
    attempt.options.engine = ENGINE_BOX;
    attempt.options.allow_missing = one_in(random, 4);
    attempt.tuning.box_fewest_rules = attempt.tuning.box_fewest_linear_rules = 1;
    check_optimum(&attempt, model, enumerate_feasible(model, &recipe, attempt.options.allow_missing), 1e-12);
    model_free(model);
}

/* Bits come in products, and categories in trees with their neighbours. */
static void write_chain(FILE *file, struct random *random, int count, bool bits)
{
    for (int v = 0; v < count; v++)
        fprintf(file,
                bits    ? "var x%d integer >= 0 <= 1\n"
                : v % 2 ? "var x%d category : a b c d\n"
                        : "var x%d integer >= 0 <= 3\n",
                v);
    fputs(bits ? "maximize 0" : "output f\nmaximize f\n", file);
    for (int k = 0; k < 4 * count; k++) {
        int v = between(random, 0, count - 3);
        if (bits)
            fprintf(file, " - %g x%d x%d + %g x%d x%d x%d", random_unit(random), v, v + 2,
                    random_unit(random), v, v + 1, v + 2);
        else
            fprintf(file, "tree f\nsplit x%d %s\nleaf %g\nsplit x%d <=%d\nleaf %g\nleaf 0\n", v | 1,
                    one_in(random, 2) ? "a c" : "b", random_unit(random),
                    (v | 1) + 2 * between(random, 0, 1) - 1, between(random, 0, 2), random_unit(random));
    }
    fputs("\nconstraint budget : 0", file);
    for (int v = 0; v < count; v += bits ? 1 : 2)
        fprintf(file, " + %d x%d", between(random, 1, 4), v);
    fprintf(file, " %s %d\n", one_in(random, 2) ? "=" : ">=", between(random, 1, 2 * count));
}

static void decomposition_keeps_the_optimum(struct random *random)
{
    static struct tally tally;
    bool bits = one_in(random, 2);
    struct draft draft;
    draft_open(&draft);
    write_chain(draft.file, random, bits ? between(random, 5, 10) : 5, bits);
    struct model *model = draft_close(&draft);
    struct attempt attempt = attempt_of(random, "decomposed");
    attempt.options.threads = 1;
    attempt.tuning.auto_first_turn = 1, attempt.tuning.box_clock_work = attempt.tuning.auto_rival_work = 0;
    attempt.tuning.auto_gap_shrinkage = 0, attempt.tuning.price_rows = 0;
    attempt.tuning.decomposed_box_work = one_in(random, 2) ? 1 : DEFAULT_TUNING.decomposed_box_work;
    check_optimum(&attempt, model, enumerate_feasible(model, &(struct recipe){.cuts = bits ? 0 : 2}, false),
                  1e-12);
    tally_add(&tally, attempt.reached);
    model_free(model);
}

int main(void)
{
    static const struct test TESTS[] = {
        {"the search on a radius finds the least largest change", finds_least_radius, 800},
        {"it finds a radius between two cells, where a row couples features", finds_radius_between_cells,
         400},
        {"sifting finds the best lattice point of a polygon", sifting_finds_lattice_optimum, 200},
        {"sifting agrees with the LP that has every weight", sifting_agrees_with_whole_lp, 200},
        {"the propagation of rules keeps the optimum", rules_keep_the_optimum, 1000},
        {"a decomposed model keeps the optimum", decomposition_keeps_the_optimum, 100},
    };
    return check_main(TESTS, COUNT_OF(TESTS));
}
