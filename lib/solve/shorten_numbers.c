#include "solve/shorten_numbers.h"

#include "model/evaluate.h"
#include "model/feasibility.h"

/* How well the constraints hold, from best to worst, as tolerances for inequalities and for equations. */
static const double GRADES[][2] = {{0, DATA_ROUNDING},
                                   {0, SUM_ROUNDING},
                                   {SUM_ROUNDING, SUM_ROUNDING},
                                   {FEASIBILITY_TOLERANCE, FEASIBILITY_TOLERANCE}};

struct shortening {
    const struct model *model;
    double *point;
    size_t grade;
    double sign, least; /* of the objective times the sign */
    size_t trials;      /* that are left */
};

static bool has_grade(const struct shortening *shortening)
{
    const double *tolerances = GRADES[shortening->grade];
    return model_broken_constraint(shortening->model, shortening->point, tolerances[0], tolerances[1]) ==
           NONE;
}

/* Tries the shortest number within ever smaller distances on either side. */
static void shorten_value(struct shortening *shortening, uint32_t v, double least, double greatest)
{
    double value = shortening->point[v], tried[2] = {value, value};
    for (int digits = 0; digits < 32 && shortening->trials; digits++) {
        int side = digits % 2;
        double reach = fmax(fabs(value), 1) * pow(10, -(digits - side) / 2.0);
        double candidate = side ? number_shortest_within(value, fmin(value + reach, greatest))
                                : number_shortest_within(fmax(value - reach, least), value);
        if (candidate == tried[side] || strlen(NUMBER(candidate)) >= strlen(NUMBER(value)))
            continue;
        shortening->point[v] = tried[side] = candidate;
        shortening->trials--;
        if (shortening->sign * model_evaluate(shortening->model, shortening->point, NULL) >=
                shortening->least &&
            has_grade(shortening))
            return;
    }
    shortening->point[v] = value;
}

/* A copy that shares all but the blocks, which become one leaf for each output, with the sums at the point.
 */
static struct model freeze_blocks(const struct model *model, double *point)
{
    struct model frozen = *model;
    struct block leaf = {BLOCK_TREE};
    double *sums = NEW(double, model->outputs.count);
    model_sum_blocks(model, point, sums);
    for (uint32_t k = 0; k < model->outputs.count; k++)
        PUSH(leaf.targets, (struct symbol){SYMBOL_OUTPUT, k});
    block_add_face(&leaf, sums);
    memset(&frozen.blocks, 0, sizeof frozen.blocks);
    PUSH(frozen.blocks, leaf);
    free(sums);
    return frozen;
}

/* Of one evaluation. */
static size_t count_terms(const struct model *model)
{
    size_t terms = 1 + model->objective.terms.count + model->outputs.count + model->blocks.count;
    EACH (constraint, model->constraints)
        terms += constraint->body.terms.count;
    return terms;
}

static void shorten_on(const struct model *model, const struct grid *grid, const run_list *ranges,
                       const bool *tied, const struct tuning *tuning, double *point)
{
    struct shortening shortening = {model, point, .sign = model->maximize ? 1 : -1,
                                    .trials = tuning->shorten_work / count_terms(model)};
    while (shortening.grade < COUNT_OF(GRADES) && !has_grade(&shortening))
        shortening.grade++;
    double objective = model_evaluate(model, point, NULL);
    shortening.least = shortening.sign * objective - SHORTENING_LOSS * fabs(objective);
    for (uint32_t v = 0, done = 0;
         v < grid->count && done < tuning->shorten_variables && shortening.grade < COUNT_OF(GRADES); v++) {
        const struct variable *variable = &grid->model->variables.items[v];
        if (!tied[v] || variable->kind != VARIABLE_REAL || point[v] == variable->lower ||
            point[v] == variable->upper)
            continue;
        struct run run = ranges[v].items[0];
        shorten_value(&shortening, v, grid_least(grid, v, run.first), grid_greatest(grid, v, run.last));
        done++;
    }
}

/* Within the ranges, trees of constant leaves need not be evaluated again. */
void shorten_point(const struct grid *grid, const run_list *ranges, const bool *tied,
                   const struct tuning *tuning, double *point)
{
    if (model_leaves(grid->model) != LEAVES_CONSTANT) {
        shorten_on(grid->model, grid, ranges, tied, tuning, point);
        return;
    }
    struct model frozen = freeze_blocks(grid->model, point);
    shorten_on(&frozen, grid, ranges, tied, tuning, point);
    block_free(frozen.blocks.items);
    free(frozen.blocks.items);
}
