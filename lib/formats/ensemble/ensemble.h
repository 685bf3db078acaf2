/*
 * lib/formats/ensemble has a tree ensemble as its library saved it: what every reader fills in, and
 * formats/convert.c turns into a model. It knows no format.
 *
 * Features may be described before or after the trees that use them.
 */
#ifndef MOP_FORMATS_ENSEMBLE_ENSEMBLE_H
#define MOP_FORMATS_ENSEMBLE_ENSEMBLE_H

#include "io/input.h"
#include "model/block.h"
#include "model/link_function.h"
#include "model/variable.h"

enum { MOST_FEATURES = 1 << 21, MOST_TARGETS = 1 << 16, MOST_CATEGORIES = 1 << 20 };

struct feature {
    char *name;       /* NULL for one made of the ensemble's prefix and the feature's number */
    bool categorical; /* its splits test codes; or else, if it has labels, compare codes with thresholds */
    bool integer;     /* the library takes only whole numbers for it */
    bool split_as_set, split_as_number; /* set by ensemble_add_tree */
    bool never_missing; /* the library refuses a missing value here, though it takes them elsewhere */

    /* The categories, as far as the file lists them. Without either list they are guessed, with a warning. */
    text_list labels;         /* by code, from 0 */
    number_list codes;        /* if it has no labels */
    bool closed;              /* the library refuses a category that is not listed */
    bool unlisted_is_missing; /* for a feature with labels that is split as a number */
};

struct member {
    struct block tree; /* its conditions test features, and categories by their codes */
    uint32_t target;   /* the first that it adds to; a leaf has `width` values */
    uint32_t width;
    uint32_t round; /* from 0; --trees keeps the first rounds */
    double weight;  /* multiplies its leaves */
};

enum combination { COMBINE_DEFAULT, COMBINE_SUM, COMBINE_AVERAGE };

/*
 * The margin of target k is intercepts[k] plus the sum of its trees, or their sum over the number of rounds.
 */
struct ensemble {
    struct input *input;
    VECTOR(struct feature) features;
    const char *name_prefix;
    unsigned first_number;
    bool single;  /* inputs are rounded to single precision */
    bool missing; /* the splits say where a missing value goes */

    VECTOR(struct member) members;
    enum combination combination; /* the default is a sum */
    size_t best_rounds;           /* where early stopping ended; 0 for all */

    number_list intercepts; /* one for each target; none stands for a single 0 */
    text_list classes; /* the targets' names, if known; or two names for one margin, that of the second */
    struct link link;  /* of each target */
    bool softmax;      /* the library predicts the softmax of the margins */
};

/* A node, as a reader describes it. It starts as a leaf with no values. */
struct raw_node {
    bool split;
    long feature;
    long yes, no; /* the children where the test holds and fails */
    span_list spans;
    bool of_codes;
    bool missing_holds;

    number_list values;
    struct face_terms terms; /* of a linear leaf; its symbols are features */
};

/* Makes a node a split, with a test that nothing passes until spans or codes are added. */
void raw_node_set_split(struct raw_node *raw, long feature, long yes, long no, bool missing_holds);

/* Lets low < x <= high pass. precision.h turns a library's comparison into such a cut. */
void raw_node_add_span(struct raw_node *raw, double low, double high);

/* Lets a category pass. OTHER_CATEGORY stands for all that the feature does not list. */
void raw_node_add_code(struct raw_node *raw, long code);

void raw_node_add_value(struct raw_node *raw, double value);

/* A tree whose nodes are numbered from 0 to node_count - 1. Only those below the root are looked at. */
struct tree_source {
    size_t node_count;
    long root;

    /* Fills in a node. Returns NULL, or what is wrong with it. */
    const char *(*describe)(void *data, size_t node, struct raw_node *raw);
    void *data;

    /* For messages: where the tree starts, and the numbers that the file gives it and its node 0. */
    size_t line;
    long number, first_node;

    /* Optional: takes the place of `line` and `first_node`, for a node that has its own line and number. */
    void (*locate)(void *data, size_t node, size_t *line, long *number);
};

void ensemble_init(struct ensemble *ensemble, struct input *input);
void ensemble_free(struct ensemble *ensemble);

/* Makes sure that there are `count` features. */
MUST_CHECK bool ensemble_need_features(struct ensemble *ensemble, size_t count);

/*
 * Appends a member with target 0, weight 1 and a round of its own, which the reader may then change.
 * Fails on a cycle, a shared or absent child, and a value or threshold that is not a number.
 */
MUST_CHECK bool ensemble_add_tree(struct ensemble *ensemble, const struct tree_source *source);

#endif
