/* Cuts the lines of a stream into rows of cells, given the delimiter. */
#ifndef MOP_TABLE_SPLITTER_H
#define MOP_TABLE_SPLITTER_H

#include <csv.h>

#include "base/memory.h"
#include "io/input.h"

#define STRAY_QUOTE "a stray quote; quote the whole cell, and double the quotes in it"

typedef VECTOR(const char *) cell_list;

struct splitter {
    struct input *input;
    char delimiter;       /* a space stands for runs of spaces and tabs */
    bool keep_spaces;     /* at the ends of cells without quotes */
    const char *line_end; /* the file's usual one; within a cell it becomes LF */

    /* Of the last row. */
    size_t first_line;
    char first_character;
    bool has_quotes;

    struct csv_parser csv;
    VECTOR(char) text; /* the cells of a row that went through libcsv, each with its NUL */
    bool row_ended;
};

void splitter_open(struct splitter *splitter, struct input *input, char delimiter);
void splitter_close(struct splitter *splitter);

/* Takes the next row; its cells last until the next read. False at the end, and on a fault. */
bool splitter_next(struct splitter *splitter, cell_list *cells);

/* The number of cells up to the last that is not empty. */
static inline size_t cells_filled(const cell_list *cells)
{
    size_t filled = cells->count;
    while (filled && !*cells->items[filled - 1])
        filled--;
    return filled;
}

#endif
