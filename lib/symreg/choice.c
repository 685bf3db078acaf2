#include "symreg/choice.h"

#include <math.h>

#include "symreg/constants.h"

void choice_recommend(const struct regression *regression, struct front *front)
{
    const struct observations *judge = regression->validation ? regression->validation : regression->data;
    struct fitter *fitter = fitter_new();
    double least = INFINITY, floor = 1e-300;
    for (size_t i = 0; i < judge->rows; i++)
        floor += pow(1e-12 * judge->scale[i] * judge->y[i], 2) / (double)judge->rows;
    front->chosen = front->findings.items[0];
    EACH (finding, front->findings) {
        double loss = fitter_loss(fitter, &finding->formula, judge) + floor;
        double length = (double)judge->rows / 2 * log(loss) + 2.0 * finding->formula.count +
                        formula_free_count(&finding->formula) * log((double)judge->rows) / 2;
        if (length < least)
            least = length, front->chosen = *finding;
    }
    free(fitter);
}
