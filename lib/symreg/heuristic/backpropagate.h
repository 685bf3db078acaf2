/*
 * Semantic backpropagation: the values that a part of a normal form would need for the whole to fit, found by
 * inverting the operators above it.
 */
#ifndef MOP_SYMREG_HEURISTIC_BACKPROPAGATE_H
#define MOP_SYMREG_HEURISTIC_BACKPROPAGATE_H

#include "fit/observations.h"
#include "symreg/heuristic/library.h"
#include "symreg/normal_form/normal_form_tape.h"

/*
 * To first order, the residual of row i is weight[i] * (the part's value - values[i]). The weight is 0 where
 * nothing is known.
 */
struct desired {
    double values[PROBE_ROWS], weight[PROBE_ROWS];
};

/*
 * For the sum inside a factor, or for a term with its coefficient. The tape has been run on the probe rows.
 */
void backpropagate(struct desired *desired, const struct normal_form_tape *tape,
                   const struct observations *data, uint32_t k);

#endif
