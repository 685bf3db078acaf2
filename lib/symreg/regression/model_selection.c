#include "symreg/regression/model_selection.h"

#include <math.h>

#include "symreg/least_squares/constant_fitter.h"

double model_selection_cost(const struct formula *formula, size_t rows)
{
    return formula->count + formula_free_count(formula) * (1 + log((double)rows) / 2);
}

void model_selection_recommend(const struct regression *regression, struct pareto_front *front)
{
    const struct observations *table = regression->validation ? regression->validation : regression->data;
    struct constant_fitter *fitter = constant_fitter_new();
    double least = INFINITY, floor = 1e-300;
    for (size_t i = 0; i < table->rows; i++)
        floor += pow(1e-12 * table->scale[i] * table->y[i], 2) / (double)table->rows;
    front->chosen = front->members.items[0];
    EACH (member, front->members) {
        double loss = constant_fitter_loss(fitter, &member->formula, table) + floor;
        double length =
            (double)table->rows / 2 * log(loss) + model_selection_cost(&member->formula, table->rows);
        if (length < least)
            least = length, front->chosen = *member;
    }
    free(fitter);
}
