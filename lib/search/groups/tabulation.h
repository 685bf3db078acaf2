/* Fills a group's table from its pieces: each value of the held factors, and each vertex that is left. */
#ifndef MOP_SEARCH_GROUPS_TABULATION_H
#define MOP_SEARCH_GROUPS_TABULATION_H

#include "search/groups/column_table.h"
#include "search/groups/piece_values.h"

/* The most entries that the pieces come to, before the local rows cut them. */
double tabulation_size(const struct grouping *grouping, const struct group *group,
                       const struct pieces *pieces);

/*
 * `slopes` are from factor_slopes, or NULL if there are no products. False if the table would have more than
 * `most` entries, or a number that is not finite, or the time runs out.
 */
bool tabulation_fill(struct column_table *table, const struct group *group, const struct pieces *pieces,
                     struct piece_values *values, const struct interval *slopes, size_t most);

#endif
