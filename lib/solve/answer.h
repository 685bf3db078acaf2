/* Points, with what is known about them, and how they are printed. */
#ifndef MOP_SOLVE_ANSWER_H
#define MOP_SOLVE_ANSWER_H

#include "base/sheet.h"
#include "model/grid.h"

enum status { STATUS_OPTIMAL, STATUS_LIMIT, STATUS_INTERRUPTED, STATUS_FEASIBLE };

struct answer {
    enum status status;
    double objective; /* the model's, at the point */
    double bound;     /* NaN if none is known */
    double *point;
    run_list *leeway; /* by variable: see leeway.h */
};

/* A usable point in the given cell of each variable, evaluated. It is feasible, and has no bound. */
struct answer answer_from_cells(const struct grid *grid, const uint32_t *cells);

void answer_free(const struct grid *grid, struct answer *answer);

MUST_CHECK bool answers_write(const struct grid *grid, const struct answer *answers, size_t count,
                              enum sheet_format format, const char *path, struct error *error);

#endif
