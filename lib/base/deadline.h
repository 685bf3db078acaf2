/* The clock of the process, for the code that is not yet given a context. */
#ifndef MOP_BASE_DEADLINE_H
#define MOP_BASE_DEADLINE_H

#include "base/context.h"

#define deadline_clock() context_clock(&process_context)
#define deadline_interrupted() context_interrupted(&process_context)
#define deadline_passed(limit) (deadline_interrupted() || deadline_clock() >= (limit))

#endif
