/*
 * What the structure of a task says about the engines that suit it. The choice need not be right, only close:
 * portfolio.h makes up for it.
 */
#ifndef MOP_SOLVE_ENGINE_CHOICE_H
#define MOP_SOLVE_ENGINE_CHOICE_H

#include "solve/portfolio.h"

/* For a task with rows, several points to find, or auxiliary variables. */
struct portfolio_plan engine_choice_plan(const struct task *task);

/* For a connected task without any of those, which is the box search's. */
struct portfolio_plan engine_choice_plan_bare(const struct task *task);

/* The spatial search, with the messages for what it cannot take. */
MUST_CHECK bool engine_choice_run_spatial(const struct task *task, struct outcome *outcome,
                                          struct error *error);
MUST_CHECK bool engine_choice_check_spatial(const struct task *task, struct error *error);

#endif
