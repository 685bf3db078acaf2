/* What every engine is given, and what it gives back. */
#ifndef MOP_SEARCH_TASK_H
#define MOP_SEARCH_TASK_H

#include "io/shard.h"
#include "milp/formulation/formulate.h"
#include "model/cells/grid.h"
#include "model/linear/propagate_products.h"
#include "search/incumbent.h"
#include "search/progress.h"
#include "search/statistics.h"

enum dual_use { DUAL_AUTO, DUAL_ALWAYS, DUAL_NEVER };

struct engine_options {
    double gap;
    size_t work_limit; /* for each thread of the box search; 0 for none */
    long top;          /* how many points are wanted */

    bool portable;
    int dual; /* an enum dual_use */
    struct shard shard;
    bool separate; /* the MIP back end gets the hull's rows as cuts */
    struct formulate_options formulate;

    /* Each is NULL for none. They hold only for the user's own problem, and not for its parts. */
    const double *cutoff; /* a score */
    struct progress *progress;

    struct debug_solution *debug;  /* NULL for none */
    struct statistics *statistics; /* likewise; the engines add to them */
};

/* Engines maximise: they see the program's objective times `sign`, and call that the score. */
struct task {
    const struct program *program;
    const struct grid *grid;
    const struct engine_options *options;
    const struct context *context;
    double sign;

    /*
     * For the engines that take products and leaves with terms. The program is then of the auxiliary model.
     */
    const struct auxiliary_model *auxiliary;
    const struct interval *bounds; /* by variable, from obbt_bounds */
};

/* How a shard divided the search: see shard_split.h. */
struct shard_split {
    uint32_t digest; /* of the nodes; 0 if a limit came first, and the shard kept them all */
    double bound;    /* on all of them */
};

/* An engine adds to what an outcome already has. It starts with an infinite bound. */
struct outcome {
    incumbent_list incumbents; /* the caller frees them */
    double bound;  /* on the points that were not found; minus infinity if none of them is wanted */
    bool complete; /* no limit cut the search short */
    size_t nodes;
    const char *doubt; /* why the MIP back end's verdict was not taken, as the end of a sentence; or NULL */
    struct shard_split split; /* of a shard */
    bool merged;              /* from shards */
};

/* Minus infinity if there is no point. */
static inline double outcome_best_score(const struct outcome *outcome)
{
    return outcome->incumbents.count ? outcome->incumbents.items->score : -INFINITY;
}

/* For invariants: whether the points are best first, no more than are wanted, and meet the constraints. */
bool outcome_is_sound(const struct task *task, const struct outcome *outcome);

/* The score at a point, whose derived variables it sets. */
double task_score(const struct task *task, double *point);

/* The model's objective at a score. */
double task_objective(const struct task *task, double score);

/* The score at which the objective is better by this share of its size; or worse, if that is negative. */
double task_reach(const struct task *task, double score, double share);

/*
 * How much better than a score another must be to differ by more than rounding. `size` is that of its terms.
 */
double score_noise(double score, double size);

/* The greatest score that is within the gap of this one, and so not worth finding. */
double task_cutoff(const struct task *task, double score);

/* A score a little worse than this objective, so that a value printed in seven digits still reaches it. */
double task_score_below(const struct task *task, double objective);

/* The greatest score that the user's cut-off rules out. An engine may give such points all the same. */
double task_user_cutoff(const struct task *task);

/*
 * Notes the state of a search, from one thread at a time. `score` is minus infinity while there is no point.
 */
void task_report(const struct task *task, double score, double bound);

/* An engine adds what it finds to the outcome. It fails only on a task that it cannot take, or a fault. */
typedef bool search_engine(const struct task *task, struct outcome *outcome, struct error *error);

#endif
