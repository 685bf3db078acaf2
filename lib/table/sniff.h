/* Works out from its first rows how a table is laid out: its delimiter, its header and its columns. */
#ifndef MOP_TABLE_SNIFF_H
#define MOP_TABLE_SNIFF_H

#include "base/name_matcher.h"
#include "io/dialect.h"
#include "table/sample.h"

struct table_layout {
    struct sample sample;
    const struct sample_row *header; /* NULL if there is none */
    size_t first_row;                /* of data, in the sample */
    size_t width;                    /* without the empty columns at the end */
    bool short_header;               /* it has no cell for the row names, as R writes it */
    size_t matches;                  /* names in the header that were expected */
};

/*
 * Looks ahead in `input`. `delimiter` is NUL if it is to be found, and `expected` has the names that the
 * header is likely to hold, if any. Free the layout even if this fails.
 */
MUST_CHECK bool sniff_table(struct table_layout *layout, struct input *input, char delimiter,
                            enum header_choice choice, const struct name_matcher *expected);

void table_layout_free(struct table_layout *layout);

/* Whether a row of the sample is data with a cell for each column. */
static inline bool table_layout_fits(const struct table_layout *layout, const struct sample_row *row)
{
    return row->cells.count >= layout->width && row->filled <= layout->width;
}

#endif
