#include "table/decimal_mark.h"

#include <float.h>

/* A set of the kinds of numerals. */
#define KIND(kind) (1U << (kind))

static unsigned kinds_in_column(const struct outline *outline, size_t column)
{
    unsigned kinds = 0;
    for (size_t i = outline->first_row; i < outline->sample.rows.count; i++) {
        const struct sample_row *row = &outline->sample.rows.items[i];
        if (row->comment || !outline_fits(outline, row))
            continue;
        kinds |= KIND(row->kinds[column]);
        if (numeral_is_padded(row->cells.items[column]))
            kinds |= KIND(NUMERAL_TEXT);
    }
    return kinds;
}

static void survey_integers(struct notation *notation, const struct outline *outline, size_t column)
{
    size_t width = 0;
    bool uniform = true, precise = false;
    for (size_t i = outline->first_row; i < outline->sample.rows.count; i++) {
        const struct sample_row *row = &outline->sample.rows.items[i];
        if (row->comment || !outline_fits(outline, row) || row->kinds[column] == NUMERAL_MISSING)
            continue;
        const char *cell = row->cells.items[column];
        bool is_long = numeral_is_long(cell);
        notation->long_integers |= is_long;
        uniform &= is_long && (!width || strlen(cell) == width);
        precise |= is_long && strpbrk(cell + DBL_DIG, "123456789");
        width = strlen(cell);
    }
    notation->serial = uniform && precise;
}

static char proven_mark(unsigned kinds)
{
    kinds &= KIND(NUMERAL_POINT) | KIND(NUMERAL_COMMA);
    return (char)(kinds == KIND(NUMERAL_POINT) ? '.' : kinds == KIND(NUMERAL_COMMA) ? ',' : '\0');
}

struct notation *notation_survey(const struct outline *outline, char mark)
{
    struct notation *notations = NEW(struct notation, outline->width);
    unsigned all = 0;
    for (size_t column = 0; column < outline->width; column++) {
        unsigned kinds = kinds_in_column(outline, column);
        notations[column].has_numbers = kinds >= KIND(NUMERAL_NEUTRAL);
        notations[column].numeric = notations[column].has_numbers && !(kinds & KIND(NUMERAL_TEXT));
        notations[column].mark = (char)(mark ? mark : proven_mark(kinds));
        if (!(kinds & (KIND(NUMERAL_POINT) | KIND(NUMERAL_COMMA))))
            survey_integers(&notations[column], outline, column);
        all |= notations[column].numeric ? kinds : 0;
    }

    /* Between commas, "1,2" is as likely a list as a number, and proves nothing of other columns. */
    char delimiter = outline->sample.delimiter, shared = proven_mark(all);
    for (size_t column = 0; column < outline->width; column++) {
        if (!notations[column].mark && shared != delimiter)
            notations[column].mark = shared;
        if (notations[column].mark == delimiter && !mark && (all & KIND(NUMERAL_POINT)))
            notations[column].numeric = false;
        notations[column].point_likely = delimiter != ';' && !(all & KIND(NUMERAL_COMMA));
    }
    return notations;
}

const char *notation_choose(struct notation *notation, const char *cell, enum numeral_kind kind, char *mark)
{
    *mark = (char)(kind == NUMERAL_COMMA ? ',' : '.');
    if (kind == NUMERAL_NEUTRAL)
        return NULL;
    if (kind == NUMERAL_DOUBTFUL && notation->mark) {
        *mark = notation->mark;
        return NULL;
    }
    if (kind == NUMERAL_DOUBTFUL) {
        if (strchr(cell, ','))
            return "may have a decimal comma or a thousands comma";
        notation->point_assumed = notation->point_likely;
        return notation->point_likely ? NULL : "may have a decimal point or a thousands point";
    }
    if (*mark == ',' && (notation->mark == '.' || notation->point_assumed))
        return "needs a decimal comma, but the column is read with a decimal point";
    if (*mark == '.' && notation->mark == ',')
        return "needs a decimal point, but the column is read with a decimal comma";
    notation->mark = *mark;
    return NULL;
}
