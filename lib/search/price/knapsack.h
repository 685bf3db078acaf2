/*
 * The multiple-choice knapsack problem, by dynamic programming over an expanding core (Pisinger).
 *
 * Each class starts at the item that the LP's dual favours, and may change to one that weighs more or less,
 * and loses something at that price. The classes come in the order of their least loss for each unit of
 * weight. After each, the states are those that no lighter one beats, and whose loss, with the least that the
 * other classes would lose in filling or freeing the capacity, is within the gap. Classes that are alike only
 * add a state each, where branching would try their subsets. Decimal weights have many sums that differ only
 * by rounding. Those share a state, so the bound holds, but a solution that fills the room must be checked.
 *
 * The work grows with a high power of the gap, and the best solution is often far within it. So the search
 * starts with a small gap, and doubles it until it holds a solution.
 */
#ifndef MOP_SEARCH_PRICE_KNAPSACK_H
#define MOP_SEARCH_PRICE_KNAPSACK_H

#include "base/compensated_sum.h"
#include "base/lists.h"

/* A change from the favoured item. Weights are added without rounding, as a tie may decide. */
struct knapsack_item {
    struct compensated weight;
    double loss; /* 0 or more */
    uint32_t class, number;
};

struct knapsack_problem {
    VECTOR(struct knapsack_item) items; /* class by class */
    struct compensated room;            /* that the favoured items leave; it may be negative */
    double price;                       /* what each unit of room that stays empty loses */
    double gap;                         /* solutions that lose as much are not wanted */
    double allowance;                   /* nor are those that beat the best by no more */
    double resolution; /* states whose rooms differ by no more are one, with the larger room */
    size_t work_limit;
};

struct knapsack_result {
    bool found;
    index_list changes; /* the items of the best solution; the caller frees them */
    double room;        /* that it leaves */
    double least_loss;  /* no solution loses less */
    size_t work;
};

struct knapsack_result knapsack_solve(const struct knapsack_problem *problem);

#endif
