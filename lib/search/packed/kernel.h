/*
 * The two inner loops of the box search, on the ordered dimensions. bound_combinatorial.h says what they
 * compute. All kernels give the same results, bit for bit.
 */
#ifndef MOP_SEARCH_PACKED_KERNEL_H
#define MOP_SEARCH_PACKED_KERNEL_H

#include "search/packed/box.h"

/* How far a tree falls short of its best leaf: in whole, and the share that one dimension is charged. */
struct loss {
    double whole, share;
};

/* What a kernel works with on one thread. */
struct lanes {
    const struct kernel *kernel;
    const struct box *box;
    uint32_t *reach, *depths; /* by lane: box_reach; and scratch, zero between calls */
    struct inset *open;       /* scratch */
    uint16_t *narrow;         /* the box's depths and then its reach, padded like rows */

    /* By lane and depth. The loss at depth d is the sum of the steps beyond d. */
    struct loss **steps;
};

/* The live leaves of one tree, best first. */
struct tree_view {
    const uint32_t *leaves;
    size_t count;
    unsigned
        open_sets;    /* dimensions that are not ordered, and on which the best leaf does not cover the box */
    double dead_loss; /* for points in no live leaf */
};

struct kernel {
    const char *name;
    uint16_t *rows; /* a vector kernel's depths, `width` to a leaf */
    size_t width;

    /* Copies the leaves that meet the box, and returns their count. `to` may be `from`. */
    size_t (*filter)(const struct lanes *lanes, const uint32_t *from, size_t count, uint32_t *to);

    /*
     * Adds the tree's losses to the steps. Returns on how many dimensions its best leaf is short of the box.
     */
    unsigned (*profile)(const struct lanes *lanes, const struct tree_view *tree);
};

/* The fastest kernel for this forest and processor, unless `portable`. The caller frees its rows. */
struct kernel kernel_choose(const struct forest *forest, bool portable);

/* False if the processor has no such instructions, or the forest does not suit them. */
bool kernel_avx2(struct kernel *kernel, const struct forest *forest);

void lanes_init(struct lanes *lanes, const struct kernel *kernel, const struct box *box);
void lanes_free(struct lanes *lanes);

/* Call it after the box has changed. */
void lanes_load(struct lanes *lanes);

/* Charges a loss to the depths from `to` up to, and without, `from`. */
static inline void lane_charge(struct loss *steps, uint32_t from, uint32_t to, struct loss loss)
{
    steps[from].whole += loss.whole;
    steps[from].share += loss.share;
    steps[to].whole -= loss.whole;
    steps[to].share -= loss.share;
}

/* The next loss of a tree. What it adds to the last is shared among the dimensions that are still open. */
static inline struct loss loss_grow(struct loss last, double whole, unsigned open)
{
    return (struct loss){whole, last.share + (whole - last.whole) / open};
}

#endif
