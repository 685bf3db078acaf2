/* One tree of a LightGBM text model: lines of the form KEY=NUMBER NUMBER ... */
#ifndef MOP_FORMATS_LIGHTGBM_LIGHTGBM_TEXT_TREE_H
#define MOP_FORMATS_LIGHTGBM_LIGHTGBM_TEXT_TREE_H

#include "formats/lightgbm/lightgbm.h"

/* The next line of a model that is not yet complete. NULL, with a fault, if it is absent or unfinished. */
char *lightgbm_line(struct input *input);

/* Reads the lines from after "Tree=N" to the next blank one, and adds the tree. */
MUST_CHECK bool lightgbm_read_text_tree(struct lightgbm *model);

#endif
