/* The first rows of a table as one delimiter would cut them, read ahead without taking them. */
#ifndef MOP_TABLE_SAMPLE_H
#define MOP_TABLE_SAMPLE_H

#include "base/text.h"
#include "io/input.h"
#include "table/cell_number.h"

struct sample_row {
    text_list cells; /* none if its quotes make no sense */
    enum cell_kind *kinds;
    size_t lines_before, last_line; /* counted from the start of the sample */
    size_t filled;                  /* cells, up to the last that is not empty */
    size_t numbers, texts;
    bool comment, starts_quoted;
};

struct sample {
    char delimiter;
    VECTOR(struct sample_row) rows; /* but for blank ones */
    size_t usual_count;             /* of cells in a row */
    size_t span;                    /* the most that a row with the usual count fills */
    bool cut_short;                 /* by a line that is no text */
};

/* Buffers whole lines, enough to judge a table by, and returns their length. */
size_t sample_buffer(struct input *input);

void sample_take(struct sample *sample, const struct input *input, size_t length, char delimiter);
void sample_free(struct sample *sample);

#endif
