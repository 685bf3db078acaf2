/*
 * Near a fit the sum of squares is a quadratic with inverse Hessian C. Fixing number p at v then adds
 *     (at[p] - v)^2 / C[p][p]
 * to it, moves the other numbers in proportion to C[p], and leaves a smaller quadratic. So a whole series of
 * numbers is fixed, the surest first, for the cost of one fit.
 */
#ifndef MOP_SYMREG_LEAST_SQUARES_QUADRATIC_MODEL_H
#define MOP_SYMREG_LEAST_SQUARES_QUADRATIC_MODEL_H

#include <stdbool.h>
#include <stddef.h>

enum { MOST_FREE = 32 };

struct quadratic_model {
    size_t count, free;
    bool fixed[MOST_FREE];
    double at[MOST_FREE], inverse[MOST_FREE * MOST_FREE];
    double squares;
};

/*
 * Linear least squares, on `count` columns that are `rows` apart, a multiple of LANES. Of equally good
 * solutions it takes about the shortest. False if a number is not finite.
 */
bool quadratic_model_fit(struct quadratic_model *model, const double *columns, size_t count,
                         const double *target, size_t rows);

void quadratic_model_fix(struct quadratic_model *model, size_t p, double value);

#endif
