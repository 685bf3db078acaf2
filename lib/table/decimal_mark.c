#include "table/decimal_mark.h"

#include <float.h>

/* A set of the kinds of cells. */
#define KIND(kind) (1U << (kind))

static unsigned kinds_in_column(const struct table_layout *layout, size_t column)
{
    unsigned kinds = 0;
    for (size_t i = layout->first_row; i < layout->sample.rows.count; i++) {
        const struct sample_row *row = &layout->sample.rows.items[i];
        if (row->comment || !table_layout_fits(layout, row))
            continue;
        kinds |= KIND(row->kinds[column]);
        if (cell_number_is_padded(row->cells.items[column]))
            kinds |= KIND(CELL_TEXT);
    }
    return kinds;
}

static void survey_integers(struct column_format *format, const struct table_layout *layout, size_t column)
{
    size_t width = 0;
    bool uniform = true, precise = false;
    for (size_t i = layout->first_row; i < layout->sample.rows.count; i++) {
        const struct sample_row *row = &layout->sample.rows.items[i];
        if (row->comment || !table_layout_fits(layout, row) || row->kinds[column] == CELL_MISSING)
            continue;
        const char *cell = row->cells.items[column];
        bool is_long = cell_number_is_long(cell);
        format->long_integers |= is_long;
        uniform &= is_long && (!width || strlen(cell) == width);
        precise |= is_long && strpbrk(cell + DBL_DIG, "123456789");
        width = strlen(cell);
    }
    format->serial = uniform && precise;
}

static char proven_mark(unsigned kinds)
{
    kinds &= KIND(CELL_POINT) | KIND(CELL_COMMA);
    return (char)(kinds == KIND(CELL_POINT) ? '.' : kinds == KIND(CELL_COMMA) ? ',' : '\0');
}

struct column_format *decimal_mark_survey(const struct table_layout *layout, char mark)
{
    struct column_format *formats = NEW(struct column_format, layout->width);
    unsigned all = 0;
    for (size_t column = 0; column < layout->width; column++) {
        unsigned kinds = kinds_in_column(layout, column);
        formats[column].has_numbers = kinds >= KIND(CELL_NEUTRAL);
        formats[column].numeric = formats[column].has_numbers && !(kinds & KIND(CELL_TEXT));
        formats[column].mark = (char)(mark ? mark : proven_mark(kinds));
        if (!(kinds & (KIND(CELL_POINT) | KIND(CELL_COMMA))))
            survey_integers(&formats[column], layout, column);
        all |= formats[column].numeric ? kinds : 0;
    }

    /* Between commas, "1,2" is as likely a list as a number, and proves nothing of other columns. */
    char delimiter = layout->sample.delimiter, shared = proven_mark(all);
    for (size_t column = 0; column < layout->width; column++) {
        if (!formats[column].mark && shared != delimiter)
            formats[column].mark = shared;
        if (formats[column].mark == delimiter && !mark && (all & KIND(CELL_POINT)))
            formats[column].numeric = false;
        formats[column].point_likely = delimiter != ';' && !(all & KIND(CELL_COMMA));
    }
    return formats;
}

const char *decimal_mark_choose(struct column_format *format, const char *cell, enum cell_kind kind,
                                char *mark)
{
    *mark = (char)(kind == CELL_COMMA ? ',' : '.');
    if (kind == CELL_NEUTRAL)
        return NULL;
    if (kind == CELL_DOUBTFUL && format->mark) {
        *mark = format->mark;
        return NULL;
    }
    if (kind == CELL_DOUBTFUL) {
        if (strchr(cell, ','))
            return "may have a decimal comma or a thousands comma";
        format->point_assumed = format->point_likely;
        return format->point_likely ? NULL : "may have a decimal point or a thousands point";
    }
    if (*mark == ',' && (format->mark == '.' || format->point_assumed))
        return "needs a decimal comma, but the column is read with a decimal point";
    if (*mark == '.' && format->mark == ',')
        return "needs a decimal point, but the column is read with a decimal comma";
    format->mark = *mark;
    return NULL;
}
