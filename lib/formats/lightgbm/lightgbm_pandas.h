/*
 * The labels of pandas categories. LightGBM saves a list for each such column, in order, and does not say
 * which columns those were; that has to be worked out from the values that each column had in training.
 */
#ifndef MOP_FORMATS_LIGHTGBM_LIGHTGBM_PANDAS_H
#define MOP_FORMATS_LIGHTGBM_LIGHTGBM_PANDAS_H

#include "formats/ensemble/ensemble.h"
#include "io/json.h"

struct pandas_column {
    bool used; /* if not, nothing is known of its values */
    bool categorical;
    double least, most;
};

struct pandas_list {
    text_list labels; /* by code */
    bool unspellable; /* one of them is a tuple, or the like */
};

struct pandas {
    VECTOR(struct pandas_column) columns; /* one for each feature */
    VECTOR(struct pandas_list) lists;
};

/* Reads the value of pandas_categorical. */
void pandas_read(struct pandas *pandas, struct json *json);

/* Whether a list of labels could belong to a column that the model uses. */
bool pandas_could_matter(const struct pandas *pandas);

/* Moves the labels to their features, and warns of any doubt. A feature that gets none goes by its codes. */
void pandas_label(struct pandas *pandas, struct ensemble *ensemble);

void pandas_free(struct pandas *pandas);

#endif
