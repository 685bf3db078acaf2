/*
 * lib/solve takes a model to its best point, which is the work of mopsolve. It stands above all the engines:
 *
 *     presolve -> choice of engines (dispatch.h) -> search -> answer (conclude.h) -> postsolve (restate.h) ->
 * check
 */
#ifndef MOP_SOLVE_SOLVE_H
#define MOP_SOLVE_SOLVE_H

#include "cli/option_groups.h"
#include "presolve/presolve.h"
#include "solve/conclude.h"
#include "solve/dispatch.h"

struct solve_options {
    int engine;
    int format; /* an enum table_format */
    bool allow_missing;
    bool distances_are_exact;    /* the model has been through model_make_distances_exact */
    uint32_t skipped_reductions; /* as in struct presolve_options */
    double time_limit;           /* on the context's clock. The context's own holds too. */
    long threads, seed;          /* in place of the context's */
    double cutoff;               /* NaN for none */
    const char *trace;           /* a path; or NULL */
    const char *debug_solution;  /* likewise */
    struct shard_options sharding;
    argument_list operands; /* the tool's, for --merge */
    struct engine_options search;
};

extern const struct option SOLVE_OPTIONS[];

struct solve_options solve_defaults(void);

/* Borrows the model. */
struct result {
    struct presolve presolve;
    struct grid grid;
    answer_list answers; /* best first */
    struct progress progress;
    bool is_infeasible; /* that is proved, and only the conflict is left to name */
    bool fails_check;   /* the last one, on the user's model */
    text_list record;   /* of a shard, which has no answers */
};

/*
 * Fills a zeroed result. Fails with FAULT_NO_POINT if there is no point to give; free the result even then.
 * The model is only read, so several threads may solve it, or other models, at once.
 */
MUST_CHECK bool model_solve(const struct model *model, const struct solve_options *options,
                            const struct context *context, struct result *result, struct error *error);

MUST_CHECK bool result_write(const struct result *result, const struct solve_options *options,
                             const char *path, struct error *error);
void result_free(struct result *result);

#endif
