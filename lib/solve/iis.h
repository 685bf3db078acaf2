/* Why a model has no point: an irreducible infeasible subsystem (IIS), by a deletion filter. */
#ifndef MOP_SOLVE_IIS_H
#define MOP_SOLVE_IIS_H

#include "search/task.h"

/*
 * Fails with FAULT_NO_POINT. Where that is cheap, it names constraints that cannot all hold: each is left out
 * in turn, and stays out if a short search shows that the rest have no point either. With products or
 * links, that takes a task that the box search takes. The task needs no options and no bounds.
 */
MUST_CHECK bool iis_explain(const struct task *task, struct error *error);

#endif
