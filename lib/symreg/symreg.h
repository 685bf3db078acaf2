/*
 * lib/symreg has symbolic regression: the search for a short formula that gives one column of a table from
 * the others. The folder itself has the drivers of the tools symreg and sr2minlp, which read the table, run a
 * method, and print. Below them, each using only those after it, are:
 *   strech/         STreCH, local branching on expression trees
 *   exact/          enumeration of trees, with globally optimal constants
 *   minlp/          the same problem as a MINLP, for other solvers
 *   heuristic/      the default method, a multistart local search
 *   normal_form/    the formulas that it works on
 *   regression/     what every method is given, and the Pareto front that it returns
 *   least_squares/  the fitting of constants
 *   formula/        expression trees
 *
 * This header has symreg from end to end.
 */
#ifndef MOP_SYMREG_SYMREG_H
#define MOP_SYMREG_SYMREG_H

#include "cli/options.h"
#include "symreg/regression/regression.h"

extern const struct option SYMREG_OPTIONS[];

struct symreg_options symreg_defaults(void);

/*
 * `reading_done` is called between reading and searching, so that the tool can start to catch signals. The
 * options' time limit, threads and seed override the context's.
 */
MUST_CHECK bool symreg_run(const struct symreg_options *options, const char *from, const char *to,
                           void (*reading_done)(void), const struct context *context, struct error *error);

#endif
