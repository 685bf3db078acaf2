/* Makes the tables of all groups, on all threads, within one budget of entries. */
#ifndef MOP_SEARCH_GROUPS_TABLES_H
#define MOP_SEARCH_GROUPS_TABLES_H

#include "search/groups/column_table.h"

/*
 * Fills a zeroed table for each group, after moving the local rows into the groups. A group that has too many
 * pieces is left wide. Returns why that cannot be done, as the end of a sentence, or NULL.
 */
const char *tables_build(struct column_table *tables, struct grouping *grouping);

#endif
