/*
 * lib/formats/lightgbm reads LightGBM's text and JSON models, and writes text ones (lightgbm_write.h).
 *
 * This header has the two readers, and what a model means, whichever format it is read from.
 */
#ifndef MOP_FORMATS_LIGHTGBM_LIGHTGBM_H
#define MOP_FORMATS_LIGHTGBM_LIGHTGBM_H

#include "formats/ensemble/ensemble_reader.h"
#include "formats/lightgbm/lightgbm_pandas.h"

extern const struct ensemble_reader LIGHTGBM_TEXT_READER, LIGHTGBM_JSON_READER;

/* kZeroThreshold. Inputs of at most this size become 0 before a tree sees them. */
#define LIGHTGBM_TINY ((double)1e-35F)

/* Which inputs take a split's default side, in LightGBM's numbering. */
enum lightgbm_missing { LIGHTGBM_NONE, LIGHTGBM_ZERO, LIGHTGBM_NAN };

struct lightgbm_node {
    bool split, categorical, default_left, linear;
    enum lightgbm_missing missing;
    long feature, left, right;
    double threshold;
    double value, constant; /* a linear leaf starts from its constant, and falls back on its value */
    size_t first, count;    /* in the tree's codes, or in its features and coefficients */
};

/* The root is the first node. */
struct lightgbm_tree {
    VECTOR(struct lightgbm_node) nodes;
    number_list codes, features, coefficients;
    size_t leaf_count; /* as the file states it */
    size_t line;
};

void lightgbm_tree_free(struct lightgbm_tree *tree);

struct lightgbm {
    struct ensemble *ensemble;
    long outputs;              /* num_tree_per_iteration */
    struct lightgbm_tree tree; /* the one that is being read */
    struct pandas pandas;
};

void lightgbm_init(struct lightgbm *model, struct ensemble *ensemble);
void lightgbm_free(struct lightgbm *model);

/* These return NULL, or what is wrong. An objective is a name and its settings: "binary sigmoid:1". */
const char *lightgbm_check_version(const char *version);
const char *lightgbm_set_objective(struct lightgbm *model, const char *objective);

/* Appends a feature, and the column that goes with it. */
MUST_CHECK bool lightgbm_add_feature(struct lightgbm *model, const char *name);

/* Notes a category that a feature had in training. False if it is not a code. */
MUST_CHECK bool lightgbm_add_code(struct lightgbm *model, size_t feature, double code);

/* Moves model->tree to the ensemble. */
MUST_CHECK bool lightgbm_add_tree(struct lightgbm *model);

/* Once all is read: assigns the trees to outputs and rounds, and labels the categories. */
MUST_CHECK bool lightgbm_finish(struct lightgbm *model);

#endif
