/* A box of a forest's cells (see forest.h) that remembers how it was narrowed, so that it can go back. */
#ifndef MOP_SEARCH_PACKED_BOX_H
#define MOP_SEARCH_PACKED_BOX_H

#include "search/packed/forest.h"

struct change {
    uint32_t word, before;
};

struct box {
    const struct forest *forest;
    uint32_t *words;
    VECTOR(struct change) trail;
};

/* Child 0 has the cells of the dimension in `set`; or, without one, those up to `cut`. */
struct split {
    uint32_t dimension, cut;
    const uint32_t *set;
};

static inline int split_child(struct split split, uint32_t cell)
{
    return split.set ? !bit_is_set(split.set, cell) : cell > split.cut;
}

/* Starts with every cell. */
void box_init(struct box *box, const struct forest *forest);
void box_free(struct box *box);

void box_assign(struct box *box, const uint32_t *words);

/* The caller frees the copy. */
NEVER_NULL uint32_t *box_copy_words(const struct box *box);

/* Takes back the changes beyond the first `count` of the trail. */
void box_undo(struct box *box, size_t count);

void box_enter_child(struct box *box, struct split split, int child);

/* Whether the box has a cell of a subset's dimension inside the subset; or, for side 1, outside it. */
bool box_meets_subset(const struct box *box, const struct subset *subset, int side);

/* For invariants: whether a dimension has no cell; and whether both children of a split have some. */
bool box_is_empty(const struct box *box);
bool box_is_divided(const struct box *box, struct split split);

bool box_meets_leaf(const struct box *box, uint32_t leaf);
void box_enter_leaf(struct box *box, uint32_t leaf);

/* A split along a side of a leaf that meets the box and does not cover it. */
struct split box_split_at_leaf(const struct box *box, uint32_t leaf);

/* The least run that holds the box's cells of a dimension. */
struct run box_hull(const struct box *box, size_t dimension);

/* Drops the cells outside a run. False if none is left. */
bool box_keep_run(struct box *box, uint32_t dimension, struct run run);

/* The least of `by_cell` over the box's cells of a dimension. */
double box_least(const struct box *box, size_t dimension, const double *by_cell);

/* A cell for each dimension, within the box. */
void box_pick_point(const struct box *box, uint32_t *point);

static inline void box_set_word(struct box *box, uint32_t word, uint32_t value)
{
    if (box->words[word] != value) {
        PUSH(box->trail, (struct change){word, box->words[word]});
        box->words[word] = value;
    }
}

/* Of an ordered dimension. */
static inline struct run box_run(const struct box *box, size_t dimension)
{
    uint32_t cells = box->forest->dimensions.items[dimension].cells;
    return (struct run){box->words[2 * dimension], cells - 1 - box->words[2 * dimension + 1]};
}

static inline void box_set_run(struct box *box, uint32_t dimension, struct run run)
{
    box_set_word(box, 2 * dimension, run.first);
    box_set_word(box, 2 * dimension + 1, box->forest->dimensions.items[dimension].cells - 1 - run.last);
}

/* For an ordered dimension, the cell must be within the box's run. */
static inline bool box_has(const struct box *box, size_t dimension, uint32_t cell)
{
    return dimension < box->forest->ordered ||
           bit_is_set(box->words + box->forest->dimensions.items[dimension].first_word, cell);
}

/* Runs the statement for each of the box's cells of a dimension, in order. */
#define EACH_BOX_CELL(cell, box, dimension)                                                         \
    for (struct run cells_ = box_hull(box, dimension); cells_.first <= cells_.last; cells_.first++) \
        for (uint32_t cell = cells_.first, once_ = box_has(box, dimension, cell); once_; once_ = 0)

/* The greatest depth that a leaf can have on a lane and still meet the box. */
static inline uint32_t box_reach(const struct box *box, uint32_t lane)
{
    return box->forest->dimensions.items[lane / 2].cells - 1 - box->words[lane ^ 1];
}

#endif
