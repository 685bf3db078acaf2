#include "table/decimal_mark.h"

#include <float.h>

/* A set of the kinds of numerals. */
#define KIND(kind) (1U << (kind))

static unsigned kinds_in_column(const struct sniff *sniff, size_t column)
{
    unsigned kinds = 0;
    for (size_t i = sniff->first_row; i < sniff->sample.rows.count; i++) {
        const struct sample_row *row = &sniff->sample.rows.items[i];
        if (row->comment || !sniff_fits(sniff, row))
            continue;
        kinds |= KIND(row->kinds[column]);
        if (cell_number_is_padded(row->cells.items[column]))
            kinds |= KIND(CELL_TEXT);
    }
    return kinds;
}

static void survey_integers(struct decimal_mark *decimal, const struct sniff *sniff, size_t column)
{
    size_t width = 0;
    bool uniform = true, precise = false;
    for (size_t i = sniff->first_row; i < sniff->sample.rows.count; i++) {
        const struct sample_row *row = &sniff->sample.rows.items[i];
        if (row->comment || !sniff_fits(sniff, row) || row->kinds[column] == CELL_MISSING)
            continue;
        const char *cell = row->cells.items[column];
        bool is_long = cell_number_is_long(cell);
        decimal->long_integers |= is_long;
        uniform &= is_long && (!width || strlen(cell) == width);
        precise |= is_long && strpbrk(cell + DBL_DIG, "123456789");
        width = strlen(cell);
    }
    decimal->serial = uniform && precise;
}

static char proven_mark(unsigned kinds)
{
    kinds &= KIND(CELL_POINT) | KIND(CELL_COMMA);
    return (char)(kinds == KIND(CELL_POINT) ? '.' : kinds == KIND(CELL_COMMA) ? ',' : '\0');
}

struct decimal_mark *decimal_mark_survey(const struct sniff *sniff, char mark)
{
    struct decimal_mark *notations = NEW(struct decimal_mark, sniff->width);
    unsigned all = 0;
    for (size_t column = 0; column < sniff->width; column++) {
        unsigned kinds = kinds_in_column(sniff, column);
        notations[column].has_numbers = kinds >= KIND(CELL_NEUTRAL);
        notations[column].numeric = notations[column].has_numbers && !(kinds & KIND(CELL_TEXT));
        notations[column].mark = (char)(mark ? mark : proven_mark(kinds));
        if (!(kinds & (KIND(CELL_POINT) | KIND(CELL_COMMA))))
            survey_integers(&notations[column], sniff, column);
        all |= notations[column].numeric ? kinds : 0;
    }

    /* Between commas, "1,2" is as likely a list as a number, and proves nothing of other columns. */
    char delimiter = sniff->sample.delimiter, shared = proven_mark(all);
    for (size_t column = 0; column < sniff->width; column++) {
        if (!notations[column].mark && shared != delimiter)
            notations[column].mark = shared;
        if (notations[column].mark == delimiter && !mark && (all & KIND(CELL_POINT)))
            notations[column].numeric = false;
        notations[column].point_likely = delimiter != ';' && !(all & KIND(CELL_COMMA));
    }
    return notations;
}

const char *decimal_mark_choose(struct decimal_mark *decimal, const char *cell, enum cell_kind kind,
                                char *mark)
{
    *mark = (char)(kind == CELL_COMMA ? ',' : '.');
    if (kind == CELL_NEUTRAL)
        return NULL;
    if (kind == CELL_DOUBTFUL && decimal->mark) {
        *mark = decimal->mark;
        return NULL;
    }
    if (kind == CELL_DOUBTFUL) {
        if (strchr(cell, ','))
            return "may have a decimal comma or a thousands comma";
        decimal->point_assumed = decimal->point_likely;
        return decimal->point_likely ? NULL : "may have a decimal point or a thousands point";
    }
    if (*mark == ',' && (decimal->mark == '.' || decimal->point_assumed))
        return "needs a decimal comma, but the column is read with a decimal point";
    if (*mark == '.' && decimal->mark == ',')
        return "needs a decimal point, but the column is read with a decimal comma";
    decimal->mark = *mark;
    return NULL;
}
