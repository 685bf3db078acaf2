/* The names by which the parts of a distance from a row (compose/distance.h) are known in a model. */
#ifndef MOP_MODEL_DISTANCE_NAMES_H
#define MOP_MODEL_DISTANCE_NAMES_H

/* In the names of its hidden variables and of their constraints. */
#define CHANGE_STEM "_change"

enum norm { NORM_L0, NORM_L1, NORM_LINF, NORM_NONE };

/* By norm, ending with NULL. The output's name is this with '_' before it. */
extern const char *const NORM_NAMES[];

/* The norm whose output has this name, or NORM_NONE. */
enum norm norm_of_output(const char *name);

#endif
