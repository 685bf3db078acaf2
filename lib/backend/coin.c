#include "backend/coin.h"

#include <dlfcn.h>
#include <float.h>
#include <limits.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "backend/mip_conditioning.h"

struct coin coin;

static bool find(void *library, const char *name, void *pointer, struct error *error)
{
    void *address = dlsym(library, name);
    memcpy(pointer, &address, sizeof address);
    return address || fail(error, "%s has no %s; CBC 2.10.5 or later is needed", CBC_LIBRARY, name);
}

/* Clp frees its work space after each solve. Handing that back to the system takes longer than a small LP. */
static void keep_freed_memory(void)
{
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, 4 << 20);
    mallopt(M_TRIM_THRESHOLD, 16 << 20);
#endif
}

#define COIN_FIND(name) ok = ok && find(library, #name, &coin.name, error);

bool coin_load(struct error *error)
{
    static bool ok;
    if (ok)
        return true;
    keep_freed_memory();
    void *library = dlopen(CBC_FOLDER "/" CBC_LIBRARY, RTLD_LAZY);
    library = library ? library : dlopen(CBC_LIBRARY, RTLD_LAZY);
    ok = library || fail(error, "cannot load CBC: %s", dlerror());
    COIN_FUNCTIONS(COIN_FIND)
    return ok;
}

static const double LARGEST_COST = 1e4;

double coin_scale(const struct milp *milp)
{
    double largest = 0;
    for (size_t j = 1; j < milp->columns.count; j++)
        largest =
            fmax(largest, fabs(milp->columns.items[j].cost) * milp_column_unit(&milp->columns.items[j]));
    return (milp->maximize ? -1 : 1) * (largest > 0 ? LARGEST_COST / largest : 1);
}

bool coin_check_size(const struct milp *milp, struct error *error)
{
    return milp->entries.count <= INT_MAX ||
           fail(error, "the MILP has %zu entries, which is too many for CBC", milp->entries.count);
}

void coin_arrays_make(struct coin_arrays *arrays, const struct milp *milp, double scale)
{
    size_t columns = milp->columns.count, rows = milp->rows.count, entries = milp->entries.count;
    *arrays = (struct coin_arrays){(int)columns, (int)rows};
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
