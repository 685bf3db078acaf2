/* Points, with what is known about them, and how they are printed. */
#ifndef MOP_SOLVE_ANSWER_H
#define MOP_SOLVE_ANSWER_H

#include "solve/polish.h"
#include "table/write.h"

enum status { STATUS_OPTIMAL, STATUS_LIMIT, STATUS_INTERRUPTED, STATUS_FEASIBLE, STATUS_PARTIAL };

struct answer {
    enum status status;
    double objective; /* the model's, at the point */
    double bound;     /* NaN if none is known */
    double *point;
    run_list *ranges; /* by variable: see search/fixed_leaves/ranging.h */
    bool *tied;       /* by variable: terms read it, so its range speaks only for the trees */
};

/* Loads the LP back end, if answer_from_point needs it for this program. */
MUST_CHECK bool answer_load_backend(const struct program *program, struct error *error);

/*
 * A usable point on which every block has the same face as at `point`, evaluated. It has the status
 * "feasible" and no bound. Short numbers may cost the objective's form `most_loss`.
 */
struct answer answer_from_point(const struct program *program, const struct grid *grid, const double *point,
                                double most_loss, const struct context *context);

/* Sets tied[v] for each variable that terms read. `program` is the model's, or NULL if it has none. */
void answer_mark_tied(const struct program *program, const struct model *model, bool *tied);

/* Gives an answer its ranges, and short values within them to the variables that are not tied. */
void answer_find_ranges(struct answer *answer, const struct grid *grid);

void answer_free(const struct grid *grid, struct answer *answer);

MUST_CHECK bool answers_write(const struct grid *grid, const struct answer *answers, size_t count,
                              enum table_format format, const char *path, struct error *error);

#endif
