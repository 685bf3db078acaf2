/* One tree in LightGBM's text format. */
#ifndef MOP_FORMATS_LIGHTGBM_LIGHTGBM_PRINT_H
#define MOP_FORMATS_LIGHTGBM_LIGHTGBM_PRINT_H

#include "formats/lightgbm/lightgbm.h"
#include "io/output.h"

/* The root must be a split. */
void lightgbm_print_tree(struct output *output, const struct lightgbm_tree *tree, size_t number);

#endif
