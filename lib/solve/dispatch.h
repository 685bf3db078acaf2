/* Which engine gets a program. */
#ifndef MOP_SOLVE_DISPATCH_H
#define MOP_SOLVE_DISPATCH_H

#include "search/task.h"

enum engine { ENGINE_AUTO, ENGINE_BOX, ENGINE_MIP, ENGINE_DP, ENGINE_SPATIAL, ENGINE_REFINE, ENGINE_PRICE };

/* By engine, ending with NULL. */
extern const char *const ENGINE_NAMES[];

/* Runs the engine, or for ENGINE_AUTO those that suit the task. The caller frees the incumbents. */
MUST_CHECK bool dispatch_task(enum engine engine, const struct task *task, struct outcome *outcome,
                              struct error *error);

#endif
