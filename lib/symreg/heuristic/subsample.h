/* Random samples of a table, scaled and padded to a multiple of LANES rows, as an mdl_scorer needs them. */
#ifndef MOP_SYMREG_HEURISTIC_SUBSAMPLE_H
#define MOP_SYMREG_HEURISTIC_SUBSAMPLE_H

#include "fit/observations.h"

/*
 * At most `count` rows, in random order unless that is SIZE_MAX. They include those where an input is least
 * or greatest, since those are where formulas tend to be undefined. The caller frees it.
 */
struct observations subsample_draw(const struct observations *data, size_t count, uint64_t seed);

/*
 * Sets the scales of a sample, such that an error of `unit` counts as 1, and the padding as nothing. Returns
 * minus the sum of their logarithms, which makes scores under different measures comparable.
 */
double subsample_set_scales(struct observations *sample, bool relative, double unit);

#endif
