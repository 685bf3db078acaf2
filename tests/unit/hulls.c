/* The formulations' optima under a constraint, and the strength of their relaxations. */
#include "milp/formulation/root_cuts.h"
#include "model/evaluate.h"
#include "random_model.h"
#include "trial.h"

static const enum formulation HULLS[] = {FORMULATION_HULL, FORMULATION_FLOW, FORMULATION_MC, FORMULATION_DCC,
                                         FORMULATION_DLOG};

static void one_tree_is_integral(struct random *random)
{
    struct recipe recipe = {2 + random_below(random, 3), 40, 1, 3 + random_below(random, 6),
                            random_next(random) & 1};
    struct model *model = random_model(random, &recipe);
    for (size_t i = 0; i < COUNT_OF(HULLS); i++) {
        bool integral = false;
        relax(model, HULLS[i], random, &integral);
        CHECK(integral, "a fractional vertex of the %s formulation", FORMULATION_NAMES[HULLS[i]]);
    }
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
    struct recipe recipe = {3, 12, 6, 3 + random_below(random, 5), random_next(random) & 1};
    struct model *model = random_model(random, &recipe);
    bool integral = false;
    double sign = model->maximize ? 1 : -1, optimum = sign * enumerate_optimum(model, &recipe, true);
    double bounds[FORMULATION_DLOG + 1];
    for (int f = FORMULATION_HULL; f <= FORMULATION_DLOG; f++)
        bounds[f] = sign * relax(model, (enum formulation)f, NULL, &integral);
    double hull = bounds[FORMULATION_HULL], flow = bounds[FORMULATION_FLOW],
           split = bounds[FORMULATION_SPLIT];
    double mc = bounds[FORMULATION_MC], dcc = bounds[FORMULATION_DCC], dlog = bounds[FORMULATION_DLOG];
    CHECK(optimum <= hull + 1e-7 && fabs(hull - flow) < 1e-7 && hull <= split + 1e-7,
          "optimum %.9g, hull %.9g, flow %.9g, split %.9g", optimum, hull, flow, split);
    CHECK(hull <= mc + 1e-7 && fabs(mc - dcc) < 1e-7 && fabs(mc - dlog) < 1e-7,
          "hull %.9g, mc %.9g, dcc %.9g, dlog %.9g", hull, mc, dcc, dlog);
    model_free(model);
}

/* The bound of the rows that the cut loop keeps, or without `loop` of those that it starts from. */
static double separated_bound(const struct model *model, bool loop)
{
    struct trial trial;
    struct separator separator = {0};
    trial_start(&trial, model, GRID_MISSING, (struct formulate_options){.separator = &separator});
    CHECK(!loop || milp_add_root_cuts(&trial.milp, &separator, &DEFAULT_CONTEXT, &trial.error), "%s",
          trial.error.message);
    EACH (column, trial.milp.columns)
        column->integer = false;
    double value = trial_solve(&trial, NULL);
    separator_free(&separator);
    trial_free(&trial);
    return value;
}

static void cut_loop_reaches_the_hull(struct random *random)
{
    bool integral = false, gained = false;
    for (int trial = 0; trial < 50 && !gained; trial++) {
        struct recipe recipe = {4, 12, 8, 5, random_below(random, 4) > 0, random_below(random, 3) == 0};
        struct model *model = random_model(random, &recipe);
        double hull = relax(model, FORMULATION_HULL, NULL, &integral),
               separated = separated_bound(model, true);
        CHECK(fabs(hull - separated) < 1e-6, "hull %.9g, separated %.9g", hull, separated);
        gained = fabs(separated_bound(model, false) - hull) > 1e-3;
        model_free(model);
    }
    CHECK(gained, "no model needed a cut, so the test shows nothing");
}

/* Weights that sum to 1, of which about half are 0. */
static void draw_weights(struct random *random, double *weights, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += weights[i] = i && random_next(random) & 1 ? 0 : random_unit(random);
    for (size_t i = 0; i < count; i++)
        weights[i] /= sum;
}

/* Face f of the model takes the categories of x that are the binary digits of sets[f]. */
static struct model *model_of_sets(struct random *random, unsigned *sets, unsigned faces, unsigned cells)
{
    char *text = NULL;
    size_t size = 0;
    FILE *file = open_memstream(&text, &size);
    fputs("mop 1\nvar x category :", file);
    for (unsigned j = 0; j < cells; j++)
        fprintf(file, " c%u", j);
    fputs("\nvar t real\noutput f\nmaximize f\ntree f\n", file);
    for (unsigned f = 0; f < faces; f += 2) {
        sets[f] = 1 + random_below(random, (1U << cells) - 2);
        sets[f + 1] = (1U << cells) - 1 - sets[f];
        fprintf(file, f + 2 < faces ? "split t <=%u\nsplit x" : "split x", f);
        for (unsigned j = 0; j < cells; j++)
            if (sets[f] >> j & 1)
                fprintf(file, " c%u", j);
        fputs("\nleaf 1\nleaf 2\n", file);
    }
    fputs("end\n", file);
    fclose(file);
    struct model *model = model_from_text(text);
    free(text);
    return model;
}

static double worst_violation(const unsigned *sets, const double *y, unsigned faces, const double *x,
                              unsigned cells)
{
    double worst = 0;
    for (unsigned set = 1; set < 1U << cells; set++) {
        double violation = 0;
        for (unsigned f = 0; f < faces; f++)
            violation += sets[f] & ~set ? 0 : y[f];
        for (unsigned j = 0; j < cells; j++)
            violation -= set >> j & 1 ? x[j] : 0;
        worst = fmax(worst, violation);
    }
    return worst;
}

static void separation_agrees_with_every_subset(struct random *random)
{
    unsigned sets[16], faces = 4 + 2 * random_below(random, 7), cells = 3 + random_below(random, 5);
    struct model *model = model_of_sets(random, sets, faces, cells);
    struct trial trial;
    struct separator separator = {0};
    struct milp cuts = {0};
    trial_start(&trial, model, GRID_VALUES, (struct formulate_options){.separator = &separator});
    double *point = NEW(double, trial.milp.columns.count), *y = point + trial.milp.columns.count - faces;
    double *x = point + trial.layout.placements[0].first_binary;
    draw_weights(random, x, cells);
    draw_weights(random, y, faces);
    /* Put t where it breaks nothing. */
    double *t = point + trial.layout.placements[1].first_binary;
    for (size_t j = 0; j + 1 < faces / 2; j++)
        t[j] = (j ? t[j - 1] : 0) + y[2 * j] + y[2 * j + 1];

    separator_cut(&separator, point, &cuts);
    double worst = worst_violation(sets, y, faces, x, cells);
    CHECK((worst > 1e-6) == (cuts.rows.count > 0), "%zu cuts, and the worst row is broken by %g",
          cuts.rows.count, worst);
    for (size_t i = 0; i < cuts.rows.count; i++) {
        double violation = -cuts.rows.items[i].limit;
        for (size_t k = milp_row_start(&cuts, i); k < cuts.rows.items[i].end; k++)
            violation += cuts.entries.items[k].value * point[cuts.entries.items[k].index];
        CHECK(violation > 0 && violation < worst + 1e-9, "a cut is broken by %g, and the worst row by %g",
              violation, worst);
    }
    free(point);
    milp_free(&cuts);
    separator_free(&separator);
    trial_free(&trial);
    model_free(model);
}

/* A price for some of the numbers, which are then bounded by rows. The budget is never a whole number. */
struct budget {
    unsigned prices[4];
    double limit;
};

static struct model *budget_model(struct random *random, const struct recipe *recipe, struct budget *budget)
{
    char *text = NULL;
    size_t size = 0;
    FILE *file = open_memstream(&text, &size);
    fputs("mop 1\n", file);
    random_variables(file, random, recipe);
    random_forest(file, random, recipe, "f");
    *budget = (struct budget){.limit = random_below(random, 3 * recipe->cuts) + 0.5};
    for (unsigned v = 0; v < recipe->variables; v++) {
        char *category = text_format("var x%u category", v + 1);
        budget->prices[v] = fflush(file) || strstr(text, category) ? 0 : random_below(random, 4);
        if (budget->prices[v])
            fprintf(file, "constraint r%u : x%u >= 0 <= %u\n", v, v + 1, recipe->cuts + 1);
        free(category);
    }
    fputs("maximize f\nconstraint budget : 0", file);
    for (unsigned v = 0; v < recipe->variables; v++)
        if (budget->prices[v])
            fprintf(file, " + %u x%u", budget->prices[v], v + 1);
    fprintf(file, " <= %g\nend\n", budget->limit);
    fclose(file);
    struct model *model = model_from_text(text);
    free(text);
    return model;
}

/* A whole number stands for the reals just above the one before it, too. */
static double enumerate_within(const struct model *model, const struct recipe *recipe,
                               const struct budget *budget)
{
    double point[COUNT_OF(budget->prices) + 1], best = NAN;
    for (size_t index = 0; next_point(model, recipe, false, &index, point);) {
        double cost = 0;
        for (unsigned v = 0; v < recipe->variables; v++) {
            const struct variable *variable = &model->variables.items[v];
            double least = point[v] - (variable->kind == VARIABLE_REAL);
            cost += budget->prices[v] * fmax(least, fmax(variable->lower, 0));
        }
        if (cost < budget->limit)
            best = fmax(best, model_evaluate(model, point, NULL));
    }
    return best;
}

static double evaluate_cells(const struct trial *trial)
{
    const struct model *model = trial->grid.model;
    double *point = NEW(double, trial->grid.count);
    for (uint32_t v = 0; v < trial->grid.count; v++) {
        uint32_t cell = layout_read_cell(&trial->layout, v, trial->result.solution);
        bool category = model->variables.items[v].kind == VARIABLE_CATEGORY;
        point[v] = category ? cell : grid_greatest(&trial->grid, v, cell);
    }
    double value = model_evaluate(model, point, NULL);
    free(point);
    return value;
}

static void optima_under_a_budget_agree(struct random *random)
{
    struct recipe recipe = {1 + random_below(random, 3), 2 + random_below(random, 5),
                            1 + random_below(random, 4), 3,
                            random_next(random) & 1,     random_below(random, 4) == 0};
    struct budget budget;
    struct model *model = budget_model(random, &recipe, &budget);
    double optimum = enumerate_within(model, &recipe, &budget);
    for (int f = 0; FORMULATION_NAMES[f]; f++) {
        /* In place of auto, which is the hull here, CBC is given cuts. */
        struct separator cuts = {0}, *separator = f == FORMULATION_AUTO ? &cuts : NULL;
        struct trial trial;
        trial_start(&trial, model, GRID_VALUES, (struct formulate_options){f, NAN, separator});
        double value = trial_solve(&trial, separator), at_cells = isnan(value) ? NAN : evaluate_cells(&trial);
        CHECK(isnan(optimum) ? isnan(value) : fabs(value - optimum) < 1e-7 && fabs(at_cells - optimum) < 1e-7,
              "%s finds %.9g, in cells worth %.9g, and enumeration %.9g", FORMULATION_NAMES[f], value,
              at_cells, optimum);
        separator_free(&cuts);
        trial_free(&trial);
    }
    model_free(model);
}

int main(void)
{
    static const struct test TESTS[] = {
        {"the hull, flow, mc, dcc and dlog relaxations of one tree are integral", one_tree_is_integral, 30},
        {"the split relaxation of one tree is not", split_is_not_the_hull, 1},
        {"hull equals flow, and lies between the optimum and the others", relaxations_are_ordered, 12},
        {"a point is cut off just if some set of cells has a broken row", separation_agrees_with_every_subset,
         400},
        {"the rows that the cut loop keeps have the hull's bound", cut_loop_reaches_the_hull, 8},
        {"under a budget, every formulation finds the optimum and its cells", optima_under_a_budget_agree,
         40},
    };
    return check_main(TESTS, COUNT_OF(TESTS));
}
