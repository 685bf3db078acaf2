/* The splits that cut off the master LP's solution, and those that divide a node where there are none. */
#ifndef MOP_SEARCH_PRICE_SPLITS_H
#define MOP_SEARCH_PRICE_SPLITS_H

#include "search/price/mixture.h"
#include "search/price/node.h"

typedef VECTOR(struct price_split) split_list;

/* Appends the thresholds that separate the pieces in use within a group. */
void splits_between_pieces(const struct mixture *mixture, split_list *splits);

/* Appends a split for each integer whose mean is not whole. */
void splits_at_fractions(const struct mixture *mixture, split_list *splits);

/*
 * A split along a side of a chosen piece, which keeps that piece on `*side`. False if each group's bounds lie
 * within its chosen piece.
 */
bool splits_around_chosen(const struct mixture *mixture, struct price_split *split, int *side);

#endif
