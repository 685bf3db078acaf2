/*
 * Small random models to which a reduction of presolve is likely to apply. Rows have decimals that tie on
 * paper at some point, in units from 1e-9 to 1e9.
 */
#ifndef MOP_TESTS_REDUCIBLE_MODEL_H
#define MOP_TESTS_REDUCIBLE_MODEL_H

#include "random_model.h"

/* The variables whose names start with one of these are solved for, in order. The others are enumerated. */
#define SOLVED_FOR "tu_"

/* `reduction` is a name that presolve_find_reduction knows, other than "copies". */
struct model *reducible_model(struct random *random, const char *reduction);

#endif
