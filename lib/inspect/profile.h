/* A model along a line: one variable takes all its values, and the others stay at a point. */
#ifndef MOP_INSPECT_PROFILE_H
#define MOP_INSPECT_PROFILE_H

#include "model/model.h"

/* The values from `least` to `greatest`, both taken, on which the same faces hold. Or else one category. */
struct profile_piece {
    double least, greatest; /* infinite where there is no bound */
};

/* Starts zeroed, and is reused from line to line. */
struct profile {
    VECTOR(struct profile_piece)
    pieces;             /* in order; then the point's own value, if that is missing or unlisted */
    size_t width;       /* the number of outputs, and 1 for the objective */
    number_list values; /* for each piece, `width` at its least value and `width` at its greatest */
};

/*
 * Unless the variable is `algebraic`, read by a polynomial, the model is constant on each piece. Otherwise
 * the values at an infinite end are NaN. All are the very numbers that evaluating the model there gives.
 */
void profile_trace(struct profile *profile, const struct model *model, const double *point, uint32_t variable,
                   bool algebraic);
void profile_free(struct profile *profile);

static inline const double *profile_values(const struct profile *profile, size_t piece, bool at_greatest)
{
    return profile->values.items + (2 * piece + at_greatest) * profile->width;
}

#endif
