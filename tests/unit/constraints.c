/*
 * Constraints and linear terms, in every engine, against enumeration of the cells and elimination within
 * each.
 */
#include "eliminate.h"
#include "model/evaluate.h"
#include "random_model.h"
#include "solve/solve.h"

static int between(struct random *random, int low, int high)
{
    return low + (int)random_below(random, (uint32_t)(high - low + 1));
}

/* Whole coefficients and limits, so that rows often touch the open ends of cells. */
static void write_terms(FILE *file, struct random *random, const text_list *numbers)
{
    EACH (name, *numbers) {
        int coefficient = between(random, -2, 3);
        if (coefficient && random_below(random, 4))
            fprintf(file, " %c %d %s", coefficient < 0 ? '-' : '+', abs(coefficient), *name);
    }
}

static void write_row(FILE *file, struct random *random, const text_list *numbers, unsigned number)
{
    static const char *const RELATIONS[] = {"<=", "<=", ">=", ">=", "="};
    unsigned kind = random_below(random, 4);
    fprintf(file, "constraint r%u : %s", number, kind < 2 ? "g" : "0");
    if (kind > 0)
        write_terms(file, random, numbers);
    double limit = between(random, 0, kind ? 5 : 3) + (kind < 2 ? 0.5 : 0);
    fprintf(file, " %s %g\n", RELATIONS[random_below(random, COUNT_OF(RELATIONS))], limit);
}

static void write_problem(FILE *file, struct random *random, const struct recipe *recipe,
                          const struct model *forests)
{
    text_list numbers = {0};
    EACH (variable, forests->variables) {
        if (variable->kind == VARIABLE_CATEGORY)
            continue;
        PUSH(numbers, variable->name);
        fprintf(file, "constraint in_%s : %s >= 0 <= %u\n", variable->name, variable->name, recipe->cuts + 1);
    }
    for (unsigned r = 1 + random_below(random, 3); r > 0; r--)
        write_row(file, random, &numbers, r);
    fputs(random_below(random, 2) ? "maximize" : "minimize", file);
    unsigned kind = random_below(random, 4);
    fputs(kind ? " f" : " 0", file);
    if (kind < 2)
        write_terms(file, random, &numbers);
    fputs("\nend\n", file);
    free(numbers.items);
}

static struct model *random_problem(struct random *random, struct recipe *recipe)
{
    uint64_t bits = random_next(random);
    *recipe =
        (struct recipe){1 + random_below(random, 3), 1 + random_below(random, 4), 1 + random_below(random, 6),
                        1 + random_below(random, 3), .mixed = bits & 1,           .listed = (bits & 14) == 0};
    char *text = NULL;
    size_t size = 0;
    FILE *file = open_memstream(&text, &size);
    fputs("mop 1\n", file);
    random_variables(file, random, recipe);
    if (bits & 16 && recipe->variables < 3)
        fprintf(file, "var loose %s\n", bits & 32 ? "integer" : "real");
    random_forest(file, random, recipe, "f");
    random_forest(file, random,
                  &(struct recipe){recipe->variables, recipe->cuts, 3, 2, recipe->mixed, .tied = true}, "g");
    fflush(file);
    char *start = text_format("%send\n", text);
    struct model *forests = model_from_text(start);
    write_problem(file, random, recipe, forests);
    fclose(file);
    struct model *model = model_from_text(text);
    model_free(forests);
    free(start);
    free(text);
    return model;
}

/* sign * polynomial <= sign * limit, in the real variables. The rest are as at the point. */
static struct inequality linearise(const struct model *model, const struct polynomial *polynomial,
                                   const double *point, const double *outputs, double sign, double limit)
{
    struct inequality row = {.limit = sign * (limit - polynomial_value(polynomial, point, outputs))};
    EACH (term, polynomial->terms) {
        struct symbol symbol = polynomial->factors.items[term->first_factor].symbol;
        if (symbol.kind == SYMBOL_VARIABLE && model->variables.items[symbol.index].kind == VARIABLE_REAL) {
            row.terms[symbol.index] += sign * term->coefficient;
            row.limit += sign * term->coefficient * point[symbol.index];
        }
    }
    return row;
}

/*
 * The supremum of the objective, or of its negative, where each real is above its value less 1 and up to it.
 */
static double best_in_cell(const struct model *model, double *point)
{
    double outputs[2];
    model_evaluate(model, point, outputs);
    inequality_list system = {0};
    for (size_t v = 0; v < model->variables.count; v++) {
        const struct variable *variable = &model->variables.items[v];
        if (variable->kind != VARIABLE_REAL)
            continue;
        double lower = fmax(variable->lower, 0);
        PUSH(system, (struct inequality){.limit = point[v]});
        LAST(system).terms[v] = 1;
        PUSH(system, (struct inequality){.limit = -fmax(point[v] - 1, lower), .strict = point[v] > lower});
        LAST(system).terms[v] = -1;
    }
    EACH (row, model->constraints) {
        if (text_starts(row->name, "in_"))
            continue; /* the cells keep to these */
        if (isfinite(row->upper))
            PUSH(system, linearise(model, &row->body, point, outputs, 1, row->upper));
        if (isfinite(row->lower))
            PUSH(system, linearise(model, &row->body, point, outputs, -1, row->lower));
    }
    PUSH(system, linearise(model, &model->objective, point, outputs, model->maximize ? -1 : 1, 0));
    LAST(system).terms[MOST_UNKNOWNS - 1] = 1;
    return eliminate(system);
}

static bool same_leaves(const struct model *model, const double *a, const double *b, bool objective)
{
    bool constrained = false;
    EACH (row, model->constraints)
        EACH (factor, row->body.factors)
            constrained = constrained || factor->symbol.kind == SYMBOL_OUTPUT;
    EACH (block, model->blocks)
        if ((block->targets.items[0].index ? constrained : objective) &&
            *block_values(block, block_locate(block, a)) != *block_values(block, block_locate(block, b)))
            return false;
    return true;
}

/* The scores of the best points that differ in some tree, best first. With `top` at 1, any block may do. */
static number_list enumerate(const struct model *model, const struct recipe *recipe, size_t top)
{
    size_t width = model->variables.count;
    bool objective =
        model->objective.factors.count && model->objective.factors.items[0].symbol.kind == SYMBOL_OUTPUT;
    number_list points = {0}, scores = {0}, best = {0};
    double point[MOST_UNKNOWNS];
    for (size_t index = 0; next_point(model, recipe, false, &index, point);) {
        PUSH(scores, best_in_cell(model, point));
        for (size_t v = 0; v < width; v++)
            PUSH(points, point[v]);
    }
    while (best.count < top && scores.count) {
        size_t first = 0;
        for (size_t i = 0; i < scores.count; i++)
            first = scores.items[i] > scores.items[first] ? i : first;
        if (scores.items[first] == -INFINITY)
            break;
        PUSH(best, scores.items[first]);
        for (size_t i = 0; top > 1 && i < scores.count; i++)
            if (same_leaves(model, points.items + first * width, points.items + i * width, objective))
                scores.items[i] = -INFINITY;
    }
    free(points.items);
    free(scores.items);
    return best;
}

static void check_answer(const struct model *model, const struct answer *answer, double score)
{
    double optimum = model->maximize ? score : -score;
    CHECK(answer->status == STATUS_OPTIMAL &&
              fabs(answer->objective - optimum) <= 1e-6 * fmax(1, fabs(optimum)),
          "%.17g, and enumeration finds %.17g", answer->objective, optimum);
    double outputs[2];
    CHECK(model_evaluate(model, answer->point, outputs) == answer->objective,
          "the objective is not the point's");
    EACH (row, model->constraints) {
        double value = polynomial_value(&row->body, answer->point, outputs);
        CHECK(value >= row->lower - 1e-11 && value <= row->upper + 1e-11, "%s is %.17g", row->name, value);
    }
    for (size_t v = 0; v < model->variables.count; v++)
        CHECK(variable_admits(&model->variables.items[v], answer->point[v]), "x%zu is out of bounds", v + 1);
}

static void compare(struct random *random, enum engine engine, long top, const struct context *context)
{
    struct recipe recipe;
    struct model *model = random_problem(random, &recipe);
    struct solve_options options = solve_defaults();
    options.engine = (int)engine;
    options.threads = 1 + random_below(random, 2);
    options.search.portable = random_below(random, 2);
    options.search.dual = (int)random_below(random, 2);
    options.search.top = recipe.listed ? 1 : top;
    number_list best = enumerate(model, &recipe, (size_t)options.search.top);
    struct result result = {0};
    struct error error = {0};
    bool solved = model_solve(model, &options, context, &result, &error);
    if (!best.count)
        CHECK(!solved && strstr(error.message, "is infeasible"), "no cell is feasible; %s", error.message);
    else if (CHECK(solved && result.answers.count == best.count, "%zu points for %zu; %s",
                   result.answers.count, best.count, error.message))
        for (size_t i = 0; i < best.count; i++)
            check_answer(model, &result.answers.items[i], best.items[i]);
    free(best.items);
    result_free(&result);
    model_free(model);
}

static void box_search_meets_constraints(struct random *random)
{
    compare(random, ENGINE_BOX, 1, &DEFAULT_CONTEXT);
}

static void cbc_meets_constraints(struct random *random)
{
    compare(random, ENGINE_MIP, 1, &DEFAULT_CONTEXT);
}

static void price_meets_constraints(struct random *random)
{
    compare(random, ENGINE_PRICE, between(random, 1, 2), &DEFAULT_CONTEXT);
}

static void box_search_ranks_points(struct random *random)
{
    compare(random, ENGINE_AUTO, between(random, 2, 9), &DEFAULT_CONTEXT);
}

static void cbc_ranks_points(struct random *random)
{
    compare(random, ENGINE_MIP, 3, &DEFAULT_CONTEXT);
}

static void any_tuning_meets_constraints(struct random *random)
{
    const struct context *context = check_odd_tuning(random);
    compare(random, ENGINE_AUTO, between(random, 1, 2), context);
}

int main(void)
{
    static const struct test TESTS[] = {
        {"the box search finds the constrained optimum", box_search_meets_constraints, 600},
        {"CBC finds the constrained optimum, strict thresholds and all", cbc_meets_constraints, 80},
        {"branch and price finds the constrained optimum", price_meets_constraints, 600},
        {"the box search finds the best few points", box_search_ranks_points, 200},
        {"CBC finds the best few points", cbc_ranks_points, 25},
        {"no tuning changes the constrained optimum", any_tuning_meets_constraints, 300},
    };
    return check_main(TESTS, COUNT_OF(TESTS));
}
