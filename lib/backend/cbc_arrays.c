#include "backend/cbc_arrays.h"

#include <float.h>
#include <limits.h>

#include "backend/mip_conditioning.h"

bool cbc_check_size(const struct milp *milp, struct error *error)
{
    return milp->entries.count <= INT_MAX ||
           fail(error, "the MILP has %zu entries, which is too many for CBC", milp->entries.count);
}

void cbc_arrays_make(struct cbc_arrays *arrays, const struct milp *milp, double scale)
{
    size_t columns = milp->columns.count, rows = milp->rows.count, entries = milp->entries.count;
    *arrays = (struct cbc_arrays){(int)columns, (int)rows};
    arrays->starts = NEW(int, columns + 1), arrays->indices = NEW(int, entries);
    arrays->values = NEW(double, entries), arrays->costs = NEW(double, columns);
    arrays->lower = NEW(double, columns), arrays->upper = NEW(double, columns);
    arrays->row_lower = NEW(double, rows), arrays->row_upper = NEW(double, rows);

    double *row_units = NEW(double, rows);
    for (size_t i = 0; i < rows; i++) {
        struct milp_row row = milp->rows.items[i];
        row_units[i] = milp_row_unit(milp, i);
        arrays->row_lower[i] = row.relation == AT_MOST ? -DBL_MAX : row.limit / row_units[i];
        arrays->row_upper[i] = row.relation == AT_LEAST ? DBL_MAX : row.limit / row_units[i];
    }
    struct transpose matrix = milp_transpose(milp);
    for (size_t j = 0; j < columns; j++) {
        const struct column *column = &milp->columns.items[j];
        double unit = milp_column_unit(column);
        arrays->starts[j + 1] = (int)matrix.starts[j + 1];
        arrays->lower[j] = fmax(column->lower / unit, -DBL_MAX);
        arrays->upper[j] = fmin(column->upper / unit, DBL_MAX);
        arrays->costs[j] = scale * column->cost * unit;
        for (size_t k = matrix.starts[j]; k < matrix.starts[j + 1]; k++) {
            arrays->indices[k] = (int)matrix.entries[k].index;
            arrays->values[k] = matrix.entries[k].value * unit / row_units[matrix.entries[k].index];
        }
    }
    transpose_free(&matrix);
    free(row_units);
}
