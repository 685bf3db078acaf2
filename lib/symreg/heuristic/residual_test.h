/* A test of whether the residuals of a formula look like noise, by the autocorrelation of their signs. */
#ifndef MOP_SYMREG_HEURISTIC_RESIDUAL_TEST_H
#define MOP_SYMREG_HEURISTIC_RESIDUAL_TEST_H

#include "symreg/heuristic/mdl_scorer.h"

/*
 * A missing part of a law makes the residuals of neighbouring rows alike. This is their correlation in
 * standard errors, the greatest over neighbours along each input, along the prediction, and in the space of
 * all inputs.
 */
double residual_test_statistic(struct mdl_scorer *scorer, const struct normal_form *form,
                               const struct observations *data);

#endif
