/*
 * The two lower bounds of constants_exact.h on the loss of a tree over a box of its constants: the natural
 * interval extension, and the mean value form.
 */
#ifndef MOP_SYMREG_EXACT_LOSS_ENCLOSURE_H
#define MOP_SYMREG_EXACT_LOSS_ENCLOSURE_H

#include "base/number.h"
#include "fit/observations.h"
#include "symreg/formula/formula.h"
#include "symreg/formula/interval_ops.h"

enum { BOX_SIDES = 6 };

struct constant_box {
    struct interval sides[BOX_SIDES];
};

/* Starts zeroed but for `data`. The owner frees `rows`. */
struct loss_enclosure {
    const struct observations *data;
    struct interval values; /* that every node must keep within */

    const struct formula *tree;
    size_t count;                    /* of its constants */
    uint8_t nodes[BOX_SIDES];        /* where they are */
    uint8_t lefts[FORMULA_CAPACITY]; /* an operator's left operand, or a constant's side of the box */
    uint8_t parents[FORMULA_CAPACITY];
    bool varies[FORMULA_CAPACITY];
    const struct constant_box *box;
    VECTOR(struct smooth_row) rows;

    /* Of the last box that the bound did not rule out: a promising point, and the side to branch on. */
    double best[BOX_SIDES];
    size_t widest;
};

/* Borrows the tree. False if it has too many constants. */
bool loss_enclosure_load(struct loss_enclosure *enclosure, const struct formula *tree);

/* It may stop short at any bound that reaches `cutoff`. */
double loss_enclosure_bound(struct loss_enclosure *enclosure, const struct constant_box *box, double cutoff);

#endif
