#include "symreg/fit_formula.h"

#include <math.h>

#include "symreg/formula/parse.h"
#include "symreg/least_squares/constant_fitter.h"
#include "symreg/name_resolution.h"

enum { START_ROWS = 200, RESTARTS = 200 };

bool fit_formula(const struct regression *regression, struct pareto_front *front, struct error *error)
{
    const struct observations *data = regression->data;
    struct formula formula;
    text_list parameters = {0};
    bool ok = formula_parse(&formula, regression->options->fit, "--fit", &data->names, &parameters, error) &&
              resolve_names(&formula, &parameters, data, regression->context, error);
    text_list_free(&parameters);
    if (!ok)
        return false;
    struct constant_fitter *fitter = constant_fitter_new();
    struct fit_limits limits = fit_limits_default(), rough = limits;
    struct observations sample = observations_sample(data, START_ROWS, 1);
    rough.restarts = RESTARTS;
    constant_fitter_fit(fitter, &formula, &sample, &rough);
    double loss = constant_fitter_fit(fitter, &formula, data, &limits);
    observations_free(&sample);
    free(fitter);
    pareto_front_set_status(front, "fitted");
    return pareto_front_offer(front, &formula, loss) ||
           fail_as(error, FAULT_NO_POINT, "--fit: the formula is undefined at some row; try other constants");
}
