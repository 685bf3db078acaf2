/* What every engine is given, and what it gives back. */
#ifndef MOP_SOLVE_ENGINE_H
#define MOP_SOLVE_ENGINE_H

#include "milp/formulate.h"
#include "model/grid.h"
#include "model/program.h"

struct engine_options {
    double time_limit; /* on deadline_clock */
    double gap;
    long threads, seed;
    bool portable;
    struct formulate_options formulate;
};

/* Engines maximise: they see the program's objective times `sign`, and call that the score. */
struct task {
    const struct program *program;
    const struct grid *grid;
    const struct engine_options *options;
    double sign;
};

struct outcome {
    uint32_t *cells; /* of the best point, by variable; NULL if none was found. The caller frees them. */
    double bound;    /* no point scores more; minus infinity if none scores more than the best one */
    bool complete;   /* no limit cut the search short */
};

/* The model's objective at a score. */
double task_objective(const struct task *task, double score);

/* The greatest score that is within the gap of this one, and so not worth finding. */
double task_cutoff(const struct task *task, double score);

/* Shows the state of a search on the progress line. `score` is minus infinity while there is no point. */
void task_show_progress(const struct task *task, double score, double bound);

MUST_CHECK bool search_boxes(const struct task *task, struct outcome *outcome, struct error *error);
MUST_CHECK bool search_with_cbc(const struct task *task, struct outcome *outcome, struct error *error);

#endif
