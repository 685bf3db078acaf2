/*
 * A MILP as the arrays that CBC takes, in the units of mip_conditioning.h, and with the costs times a scale.
 */
#ifndef MOP_BACKEND_CBC_ARRAYS_H
#define MOP_BACKEND_CBC_ARRAYS_H

#include "backend/milp.h"

struct cbc_arrays {
    int columns, rows;
    int *starts, *indices;
    double *values, *lower, *upper, *costs, *row_lower, *row_upper;
};

MUST_CHECK bool cbc_check_size(const struct milp *milp, struct error *error);

/* The size must have been checked. The arrays are for a child process, and last as long as it does. */
void cbc_arrays_make(struct cbc_arrays *arrays, const struct milp *milp, double scale);

#endif
