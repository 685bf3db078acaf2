/* The best points that a search has found. */
#ifndef MOP_SEARCH_INCUMBENT_H
#define MOP_SEARCH_INCUMBENT_H

#include "base/memory.h"

struct task;

struct incumbent {
    double *point;
    double score;    /* infinite if the program is unbounded from there */
    uint64_t leaves; /* a hash of the blocks' values, where several points are wanted */
};

/* For a thread that keeps one point of its own: one without a point yet, whose `point` the caller frees. */
struct incumbent incumbent_none(const struct task *task);

/* Copies a point that meets the constraints over that one, if it is better. */
bool incumbent_improve(struct incumbent *incumbent, const struct task *task, const double *point,
                       double score);

/* Best first. Any two differ in the value of some block that the program reads. */
typedef VECTOR(struct incumbent) incumbent_list;

/* Keeps a copy of the point, if it is among the best that the task wants. */
bool incumbents_offer(incumbent_list *incumbents, const struct task *task, const double *point, double score);
void incumbents_free(incumbent_list *incumbents);

#endif
