/*
 * Moves the rows that read one group alone into that group, with the free variables that they read. The
 * group's hull then meets them, which is tighter than meeting them on average, and the master LP stays small.
 */
#ifndef MOP_SEARCH_GROUPS_LOCAL_ROWS_H
#define MOP_SEARCH_GROUPS_LOCAL_ROWS_H

#include "search/groups/grouping.h"

/*
 * `room` is by group: how many times as large its table may get, as each variable that takes its values at
 * vertices may double it. A group without a table has no room.
 */
void local_rows_absorb(struct grouping *grouping, const double *room);

#endif
