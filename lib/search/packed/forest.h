/*
 * lib/search/packed has what the box search works on: the forest, its boxes (box.h), the inner loops over its
 * leaves (kernel.h), and the multipliers of its Lagrangian decomposition (multipliers.h).
 *
 * This header has sums of facial decompositions, packed for that search. Here every decomposition is called a
 * tree, and its faces leaves.
 *
 * A dimension is a variable that the trees test. It is ordered if every leaf takes a run of its cells, and
 * then has two lanes, one from each end: a run is given by how many cells it leaves out on each, its
 * depths. On the other dimensions a leaf takes a set, held as bits.
 *
 * A box is an array of words: the depth of each lane, and then the bits of each set.
 */
#ifndef MOP_SEARCH_PACKED_FOREST_H
#define MOP_SEARCH_PACKED_FOREST_H

#include "model/cells/grid.h"
#include "model/linear/program.h"

enum { WORD_BITS = 32 };

/* The search multiplies such sums, which must not overflow. */
#define LARGEST_SUM 1e150

struct dimension {
    uint32_t variable, cells;
    uint32_t first_word, word_count; /* in a box; an ordered dimension's words are its lanes */
};

struct inset {
    uint32_t lane, depth;
};

struct subset {
    uint32_t dimension;
    uint32_t first_word; /* in the forest's words */
};

/* Where a leaf's insets and subsets start. They end where the next leaf's start. */
struct leaf_sides {
    uint32_t insets, subsets;
};

struct sum {
    size_t first_leaf, leaf_count;
    uint32_t tree_count;
    double constant;
    double least, greatest; /* with the worst leaves, and with the best */
};

struct forest {
    VECTOR(struct dimension) dimensions; /* the ordered ones first */
    uint32_t *dimension_of;              /* by variable; NONE if no tree tests it */
    uint32_t ordered;
    size_t box_size;

    /* By leaf: tree by tree, and best first. */
    number_list values;
    index_list trees;
    VECTOR(struct leaf_sides) sides;
    VECTOR(struct inset) insets;
    VECTOR(struct subset) subsets;
    index_list words;
    uint32_t tree_count;
    VECTOR(struct sum) sums;
    bool covering; /* each tree has a leaf for every point; not so with derived variables */
};

struct signed_form {
    const struct form *form;
    double sign;
};

/* Makes a sum of each form's blocks and constant. The first also gets the blocks that set variables. */
void forest_build(struct forest *forest, const struct grid *grid, const struct signed_form *forms,
                  size_t count);
uint32_t forest_add_empty_sum(struct forest *forest);
void forest_free(struct forest *forest);

/* The first sum at a point, given as a cell for each dimension; and the sum of its terms' sizes. */
double forest_value(const struct forest *forest, const uint32_t *point, double *size);

#define EACH_INSET(inset, forest, leaf)                                                       \
    for (const struct inset *                                                                 \
             inset = (forest)->insets.items + (forest)->sides.items[leaf].insets,             \
            *inset##_end = (forest)->insets.items + (forest)->sides.items[(leaf) + 1].insets; \
         inset != inset##_end; inset++)

#define EACH_SUBSET(subset, forest, leaf)                                                        \
    for (const struct subset *                                                                   \
             subset = (forest)->subsets.items + (forest)->sides.items[leaf].subsets,             \
            *subset##_end = (forest)->subsets.items + (forest)->sides.items[(leaf) + 1].subsets; \
         subset != subset##_end; subset++)

static inline const uint32_t *subset_words(const struct forest *forest, const struct subset *subset)
{
    return forest->words.items + subset->first_word;
}

static inline bool bit_is_set(const uint32_t *words, uint32_t bit)
{
    return words[bit / WORD_BITS] >> bit % WORD_BITS & 1;
}

#endif
