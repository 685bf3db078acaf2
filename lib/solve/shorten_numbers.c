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
};

static bool has_grade(const struct shortening *shortening)
{
    const double *tolerances = GRADES[shortening->grade];
    return model_broken_constraint(shortening->model, shortening->point, tolerances[0], tolerances[1]) ==
           NONE;
}

/* Tries the shortest number within ever smaller distances on either side. */
static void shorten_value(const struct shortening *shortening, uint32_t v, double least, double greatest)
{
    double value = shortening->point[v], tried[2] = {value, value};
    for (int digits = 0; digits < 32; digits++) {
        int side = digits % 2;
        double reach = fmax(fabs(value), 1) * pow(10, -(digits - side) / 2.0);
        double candidate = side ? number_shortest_within(value, fmin(value + reach, greatest))
                                : number_shortest_within(fmax(value - reach, least), value);
        if (candidate == tried[side] || strlen(NUMBER(candidate)) >= strlen(NUMBER(value)))
            continue;
        shortening->point[v] = tried[side] = candidate;
        if (shortening->sign * model_evaluate(shortening->model, shortening->point, NULL) >=
                shortening->least &&
            has_grade(shortening))
            return;
    }
    shortening->point[v] = value;
}

void shorten_point(const struct grid *grid, const run_list *ranges, const bool *tied, size_t most,
                   double *point)
{
    struct shortening shortening = {grid->model, point, .sign = grid->model->maximize ? 1 : -1};
    while (shortening.grade < COUNT_OF(GRADES) && !has_grade(&shortening))
        shortening.grade++;
    double objective = model_evaluate(grid->model, point, NULL);
    shortening.least = shortening.sign * objective - SHORTENING_LOSS * fabs(objective);
    for (uint32_t v = 0, done = 0; v < grid->count && done < most && shortening.grade < COUNT_OF(GRADES);
         v++) {
        const struct variable *variable = &grid->model->variables.items[v];
        if (!tied[v] || variable->kind != VARIABLE_REAL || point[v] == variable->lower ||
            point[v] == variable->upper)
            continue;
        struct run run = ranges[v].items[0];
        shorten_value(&shortening, v, grid_least(grid, v, run.first), grid_greatest(grid, v, run.last));
        done++;
    }
}
