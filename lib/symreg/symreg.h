/* Symbolic regression from end to end: read the table, search, choose and print. */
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
