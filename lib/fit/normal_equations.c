#include "fit/normal_equations.h"

#include <math.h>
#include <string.h>
#include <suitesparse/cholmod.h>

void normal_equations_add(struct normal_equations *normal, size_t row, size_t column, double value)
{
    if (row > column || value == 0)
        return;
    PUSH(normal->rows, (int)row);
    PUSH(normal->columns, (int)column);
    PUSH(normal->values, value);
}

void normal_equations_add_difference(struct normal_equations *normal, size_t a, size_t b, double weight)
{
    if (a == b)
        return;
    normal_equations_add(normal, a, a, weight);
    normal_equations_add(normal, b, b, weight);
    normal_equations_add(normal, MIN(a, b), MAX(a, b), -weight);
}

bool normal_equations_solve(struct normal_equations *normal, struct error *error)
{
    size_t count = normal->rhs.count;
    cholmod_common common;
    cholmod_start(&common);
    common.print = 0;
    cholmod_triplet entries = {.nrow = count,
                               .ncol = count,
                               .nzmax = normal->values.count,
                               .nnz = normal->values.count,
                               .i = normal->rows.items,
                               .j = normal->columns.items,
                               .x = normal->values.items,
                               .stype = 1,
                               .itype = CHOLMOD_INT,
                               .xtype = CHOLMOD_REAL,
                               .dtype = CHOLMOD_DOUBLE};
    cholmod_dense rhs = {.nrow = count,
                         .ncol = 1,
                         .nzmax = count,
                         .d = count,
                         .x = normal->rhs.items,
                         .xtype = CHOLMOD_REAL,
                         .dtype = CHOLMOD_DOUBLE};
    cholmod_sparse *matrix = cholmod_triplet_to_sparse(&entries, 0, &common);
    cholmod_factor *factor = matrix ? cholmod_analyze(matrix, &common) : NULL;
    bool factored = factor && cholmod_factorize(matrix, factor, &common) && common.status == CHOLMOD_OK;
    cholmod_dense *solution = factored ? cholmod_solve(CHOLMOD_A, factor, &rhs, &common) : NULL;
    bool ok = solution, large = common.status == CHOLMOD_OUT_OF_MEMORY || common.status == CHOLMOD_TOO_LARGE;
    for (size_t i = 0; ok && i < count; i++) {
        normal->rhs.items[i] = ((const double *)solution->x)[i];
        ok = isfinite(normal->rhs.items[i]);
    }
    cholmod_free_dense(&solution, &common);
    cholmod_free_factor(&factor, &common);
    cholmod_free_sparse(&matrix, &common);
    cholmod_finish(&common);
    return ok || fail(error, large ? "the least-squares problem does not fit in memory; lower --depth"
                                   : "the least-squares problem is singular or overflows; raise --alpha, or "
                                     "rescale the target");
}

void normal_equations_free(struct normal_equations *normal)
{
    free(normal->rhs.items);
    free(normal->rows.items);
    free(normal->columns.items);
    free(normal->values.items);
}
