#include "milp/export/write_model.h"

static void write_name(struct column_name name, struct output *output)
{
    char text[NAME_SIZE + 1] = " ";
    output_bytes(output, text, 1 + column_name_format(name, text + 1));
}

void write_column_name(const struct milp *milp, size_t column, struct output *output)
{
    write_name(milp->columns.items[column].name, output);
}

void write_row_name(size_t row, struct output *output)
{
    write_name((struct column_name){'r', (uint32_t)row + 1}, output);
}

/* Some readers overrun a buffer on a long line, even in a comment, or split it at a byte above 127. */
enum { LONGEST_NOTE = 100 };

void write_notes(const struct milp *milp, char marker, struct output *output)
{
    EACH (note, milp->notes) {
        output_char(output, marker);
        output_char(output, ' ');
        size_t length = 0;
        for (const char *at = *note; *at && length < LONGEST_NOTE; length++) {
            output_char(output, *at >= ' ' && *at <= '~' ? *at : (char)'?');
            at += MAX(text_sequence_length(at), 1);
        }
        output_char(output, '\n');
    }
}
