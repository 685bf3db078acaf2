/* The box search on sums, differences and products of outputs with links, against enumeration. */
#include "random_copies.h"
#include "search/nonlinear/link_bounds.h"

static const char *const BODIES[] = {"b - a",         "b - 0.8 a", "0.1 a - 0.1 b + f", "a + b",
                                     "a + b - 2 f",   "p a",       "p f - 0.5 f",       "a b",
                                     "x a - y f",     "p gap",     "gap^2 - f",         "a f p",
                                     "- a^3 + 0.3 p", "outer + a", "gap + 0.1 b.z",     "f"};

/* The probit needs margins between 0 and 1. */
static void write_output(struct draft *draft, const char *name, struct link link)
{
    if (link.kind == LINK_PROBIT)
        fprintf(draft->file, "output %s divide %.17g link probit + 0.5\n", name, 9 * draft->unit);
    else if (link.kind == LINK_IDENTITY)
        fprintf(draft->file, "output %s + 0.25\n", name);
    else
        fprintf(draft->file, "output %s link %s %g + 0.25\n", name, LINK_NAMES[link.kind], link.scale);
}

static struct link some_link(struct random *random)
{
    return (struct link){(enum link_kind)random_below(random, LINK_PROBIT + 1),
                         random_below(random, 3) ? 1 : 0.7};
}

/* The outputs a and b are copies, and f is another forest. */
static struct model *some_model(struct random *random, uint32_t rows)
{
    static const double UNITS[] = {1, 1, 1, 4, 1e-3};
    struct draft draft;
    draft_start(&draft, random, PICK(random, UNITS));
    struct link link = some_link(random);
    write_output(&draft, "a", link);
    write_output(&draft, "b", random_below(random, 8) ? link : some_link(random));
    write_output(&draft, "f", some_link(random));
    fputs("output gap + b - a\noutput outer link logistic + f - b\n", draft.file);
    uint64_t seed = random_next(random);
    draft_forest(&draft, "a", seed, 0);
    draft_forest(&draft, "b", seed, 1);
    draft_forest(&draft, "f", random_next(random), 0);
    draft_tie_copies(&draft);
    fprintf(draft.file, "%s %s\n", random_below(random, 2) ? "maximize" : "minimize", PICK(random, BODIES));
    for (uint32_t r = 0; r < rows; r++)
        fprintf(draft.file, "constraint limit : %s >= 0\n", PICK(random, BODIES));
    if (rows && !random_below(random, 4))
        fputs("constraint first : x + y + p <= 3\nconstraint second : p - x + 2 a.z >= -1\n", draft.file);
    return draft_finish(&draft);
}

static struct solve_options box_options(struct random *random)
{
    struct solve_options options = solve_defaults();
    options.engine = ENGINE_BOX;
    options.threads = 1 + random_below(random, 2);
    options.search.dual = (int)random_below(random, 2);
    options.skipped_reductions = random_below(random, 4) ? UINT32_MAX : 0;
    return options;
}

static void objectives_reach_their_optimum(struct random *random)
{
    struct model *model = some_model(random, 0);
    struct solve_options options = box_options(random);
    options.search.gap = random_below(random, 4) ? DEFAULT_GAP : 0.1;
    check_against_enumeration(model, options, &DEFAULT_CONTEXT);
    model_free(model);
}

static void rows_lose_no_point(struct random *random)
{
    struct model *model = some_model(random, 1 + random_below(random, 2));
    check_against_enumeration(model, box_options(random),
                              random_below(random, 4) ? &DEFAULT_CONTEXT : check_odd_tuning(random));
    model_free(model);
}

/* The objective reads every forest, so that each counts in telling points apart. */
static void best_few_points_are_found(struct random *random)
{
    struct model *model = some_model(random, random_below(random, 2));
    for (uint32_t k = 0; k < 3; k++)
        polynomial_add_linear(&model->objective, 0.0137, (struct symbol){SYMBOL_OUTPUT, k});
    struct solve_options options = box_options(random);
    options.search.top = 2 + random_below(random, 5);
    check_against_enumeration(model, options, &DEFAULT_CONTEXT);
    model_free(model);
}

static struct interval some_interval(struct random *random, double around, double reach)
{
    return (struct interval){around - reach * pow(random_unit(random), 4),
                             around + reach * pow(random_unit(random), 4)};
}

static bool is_within(struct interval range, double value)
{
    return !(value < range.lower || value > range.upper);
}

static void bounds_on_links_hold(struct random *random)
{
    struct link link = some_link(random);
    double reach = random_below(random, 2) ? 3 : 60, a = reach * (random_unit(random) - 0.5),
           b = a + reach * pow(random_unit(random) - 0.5, 3);
    struct margin_pair pair = {some_interval(random, a, reach), some_interval(random, b, reach),
                               some_interval(random, b - a, reach)};
    double at_a = link_apply(link, a), gain = link_apply(link, b) - at_a;
    for (int direction = -1; link.kind != LINK_PROBIT && direction <= 1; direction += 2) {
        double end = direction > 0 ? pair.a.upper : pair.a.lower, top = link_apply(link, end);
        double line = top + link_end_slope(link, pair.a, direction) * (a - end);
        CHECK(direction * (line - at_a) >= -1e-13 * (fabs(top) + fabs(at_a)), "%s: %g passes the line at %g",
              LINK_NAMES[link.kind], at_a, line);
    }
    if (!link_has_difference(link))
        return;
    CHECK(link_difference_most(link, pair) >= gain, "%s: a gain of %.17g from %g to %g",
          LINK_NAMES[link.kind], gain, a, b);
    struct margin_pair wanted = link_difference_invert(link, pair, gain);
    CHECK(is_within(wanted.a, a) && is_within(wanted.b, b) && is_within(wanted.difference, b - a),
          "%s: the step from %.17g to %.17g is lost", LINK_NAMES[link.kind], a, b);
}

int main(void)
{
    static const struct test TESTS[] = {
        {"objectives with links and products reach their optimum", objectives_reach_their_optimum, 300},
        {"rows with links and products lose no point, not even at a tie", rows_lose_no_point, 300},
        {"the best few points are found", best_few_points_are_found, 100},
        {"the lines around links, and the bounds on their differences, hold", bounds_on_links_hold, 20000},
    };
    return check_main(TESTS, COUNT_OF(TESTS));
}
