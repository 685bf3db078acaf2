/* Each target gives a file to one family of parsers, and aborts if the outcome breaks their contract. */
#ifndef MOP_TESTS_FUZZ_TARGETS_H
#define MOP_TESTS_FUZZ_TARGETS_H

#include <stdbool.h>

/*
 * Call it once. False if there is no such target. It works in a temporary folder, which is removed at exit.
 */
bool target_choose(const char *name);

void target_run(const char *path);

/* A file in that folder, for the caller's use. NULL until a target is chosen. */
const char *target_spare_file(void);

#endif
