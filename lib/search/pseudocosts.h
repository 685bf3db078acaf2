/*
 * Pseudocosts: what the bound has lost so far on each side of a split, for each unit that the LP's solution
 * had to move. An engine names its splits by keys of its own.
 */
#ifndef MOP_SEARCH_PSEUDOCOSTS_H
#define MOP_SEARCH_PSEUDOCOSTS_H

#include "base/hash_u64.h"
#include "base/memory.h"

struct pseudocost {
    double sums[2];
    uint32_t counts[2];
};

/* Starts zeroed. */
struct pseudocosts {
    struct hash_u64 index;
    VECTOR(struct pseudocost) list;
    struct pseudocost all;
};

void pseudocosts_free(struct pseudocosts *costs);

void pseudocosts_record(struct pseudocosts *costs, uint64_t key, int side, double loss_per_unit);

/* The mean for a side of a split; or for that side of all splits, if it has not been tried. */
double pseudocosts_mean(const struct pseudocosts *costs, uint64_t key, int side);

/* How often the side of a split that is less known has been tried. */
uint32_t pseudocosts_trials(const struct pseudocosts *costs, uint64_t key);

#endif
