/* The master LP's solution, as a mixture of corners in each group. */
#ifndef MOP_SEARCH_PRICE_MIXTURE_H
#define MOP_SEARCH_PRICE_MIXTURE_H

#include "search/price/dual_simplex.h"

struct weighted_column {
    uint32_t group, number;
    double weight;
    const double *corner; /* in the LP */
};

/* The working memory of one thread. */
struct mixture {
    const struct domain *domain;
    VECTOR(struct weighted_column) columns; /* of the groups that use several, group by group */
    uint32_t *chosen;                       /* by group: the entry with the most weight */
    double *means;                          /* by term */
};

/* A view of one group's columns, for EACH. */
struct mixed_group {
    const struct weighted_column *items;
    size_t count;
};

void mixture_init(struct mixture *mixture, const struct domain *domain);
void mixture_free(struct mixture *mixture);

/* After SIMPLEX_OPTIMAL. */
void mixture_read(struct mixture *mixture, const struct dual_simplex *simplex);

/* For a node whose LP has failed: any live entry of each group, and no means but NaN. */
void mixture_guess(struct mixture *mixture);

/* The group that starts at a place among the columns; it is empty at their end. */
struct mixed_group mixture_group(const struct mixture *mixture, size_t start);

#define EACH_MIXED_GROUP(mixed, mixture)                                    \
    for (struct mixed_group mixed = mixture_group(mixture, 0); mixed.count; \
         mixed = mixture_group(mixture, (size_t)(mixed.items - (mixture)->columns.items) + mixed.count))

#endif
