/* When long work must stop: at the time limit, or on SIGINT or SIGTERM. Safe on any thread. */
#ifndef MOP_BASE_DEADLINE_H
#define MOP_BASE_DEADLINE_H

#include <stdbool.h>

/* Wall-clock seconds since the first call, which a tool makes as it starts. */
double deadline_clock(void);

/* Asks the work to stop. Safe in a signal handler. */
void deadline_interrupt(void);
bool deadline_interrupted(void);

/* Whether the clock has reached `limit`, or the work was interrupted. */
bool deadline_passed(double limit);

#define NO_TIME_MESSAGE "no point that meets the constraints was found in the time given"

#endif
