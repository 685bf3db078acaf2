#include "symreg/regression/model_selection.h"

#include <math.h>

#include "symreg/least_squares/constant_fitter.h"

double choice_cost(const struct formula *formula, size_t rows)
{
    return formula->count + formula_free_count(formula) * (1 + log((double)rows) / 2);
}

void choice_recommend(const struct regression *regression, struct front *front)
{
    const struct observations *table = regression->validation ? regression->validation : regression->data;
    struct fitter *fitter = fitter_new();
    double least = INFINITY, floor = 1e-300;
    for (size_t i = 0; i < table->rows; i++)
        floor += pow(1e-12 * table->scale[i] * table->y[i], 2) / (double)table->rows;
    front->chosen = front->findings.items[0];
    EACH (finding, front->findings) {
        double loss = fitter_loss(fitter, &finding->formula, table) + floor;
        double length = (double)table->rows / 2 * log(loss) + choice_cost(&finding->formula, table->rows);
        if (length < least)
            least = length, front->chosen = *finding;
    }
    free(fitter);
}
