/* Finds the header among the first rows of a table. */
#ifndef MOP_TABLE_HEADER_H
#define MOP_TABLE_HEADER_H

#include "base/name_matcher.h"
#include "io/dialect.h"
#include "table/sample.h"

/* The row that names the columns, or NULL. Sets how many of the `expected` names it has. */
const struct sample_row *header_find(const struct sample *sample, enum header_choice choice,
                                     const struct name_matcher *expected, size_t *matches);

/* Whether the cells from `first` on are 0, 1, ..., which is what pandas calls columns without names. */
bool header_counts_columns(const struct sample_row *row, size_t first);

/* Whether the rows below `header` have one more cell than it, and the first can only be a row's name. */
bool header_lacks_row_names(const struct sample *sample, const struct sample_row *header);

#endif
