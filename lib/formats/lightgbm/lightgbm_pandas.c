#include "formats/lightgbm/lightgbm_pandas.h"

#include "base/context.h"

enum { LONGEST_WHOLE = 64, LARGEST_TABLE = 1 << 26, NO_FIT = -1 };

/* Whole numbers keep their digits, as identifiers can be longer than a double is exact. */
static char *read_number_label(struct json *json)
{
    input_fill(json->input, LONGEST_WHOLE);
    char *digits = text_copy_part(json->input->at, strspn(json->input->at, "-+.eE0123456789"));
    double value = json_number(json);
    if (fabs(value) >= 0x1p53 && *digits && !strpbrk(digits, ".eE"))
        return digits;
    free(digits);
    return text_copy(NUMBER(value));
}

static char *read_label(struct json *json, bool *unspellable)
{
    switch (json_peek(json)) {
    case JSON_TEXT:
        return text_copy(json_text(json));
    case JSON_BOOLEAN:
        return text_copy(json_number(json) != 0 ? "True" : "False");
    case JSON_NUMBER:
        return read_number_label(json);
    default:
        json_skip(json);
        *unspellable = true;
        return text_copy("");
    }
}

void pandas_read(struct pandas *pandas, struct json *json)
{
    if (json_peek(json) == JSON_NULL) {
        json_skip(json);
        return;
    }
    for (json_enter_array(json); json_next_item(json);) {
        struct pandas_list list = {0};
        for (json_enter_array(json); json_next_item(json);)
            PUSH(list.labels, read_label(json, &list.unspellable));
        PUSH(pandas->lists, list);
    }
}

void pandas_free(struct pandas *pandas)
{
    EACH (list, pandas->lists)
        text_list_free(&list->labels);
    free(pandas->lists.items);
    free(pandas->columns.items);
}

static bool holds_codes(const struct pandas_column *column)
{
    return column->used && column->least >= 0 && column->least == floor(column->least) &&
           column->most == floor(column->most);
}

bool pandas_could_matter(const struct pandas *pandas)
{
    EACH (column, pandas->columns)
        if (holds_codes(column))
            return true;
    return false;
}

/*
 * How well a list suits a column. By default the columns that LightGBM takes for categories are exactly
 * the unordered ones of pandas, so that counts for more than having as many labels as codes.
 */
static int fit(const struct pandas *pandas, size_t list, size_t at, bool weighed)
{
    const struct pandas_column *column = &pandas->columns.items[at];
    double last = (double)pandas->lists.items[list].labels.count - 1;
    if (column->used && !(holds_codes(column) && column->most <= last))
        return NO_FIT;
    bool snug = column->used ? column->most == last : last < 1;
    return weighed ? column->categorical * (int)MIN(pandas->lists.count + 1, 1000) + snug : 0;
}

/*
 * A matching gives list j the column j + s(j), where the shift s never decreases. best[j][s] is the
 * greatest total fit of the lists from j on, with shifts of at least s.
 */
struct table {
    const struct pandas *pandas;
    bool weighed;
    size_t width;
    int *best;
};

static int total_with(const struct table *table, size_t list, size_t shift)
{
    int own = fit(table->pandas, list, list + shift, table->weighed);
    int rest = table->best[(list + 1) * table->width + shift];
    return own == NO_FIT || rest == NO_FIT ? NO_FIT : own + rest;
}

/* The column of each list in the earliest, or the latest, of the best matchings. */
static void trace(const struct table *table, bool latest, uint32_t *columns)
{
    for (size_t list = 0, shift = 0; list < table->pandas->lists.count; list++) {
        const int *best = table->best + list * table->width;
        while (total_with(table, list, shift) != best[shift] ||
               (latest && shift + 1 < table->width && best[shift + 1] == best[shift]))
            shift++;
        columns[list] = (uint32_t)(list + shift);
    }
}

/*
 * The column of each list on which all the best matchings agree, or else NONE; NULL if there is no matching.
 * Swapping the tails of two that cross loses nothing, so all lie between the earliest and the latest.
 */
static uint32_t *match(const struct pandas *pandas, bool weighed)
{
    size_t count = pandas->lists.count, width = pandas->columns.count - count + 1;
    if (count > pandas->columns.count || width > LARGEST_TABLE / (count + 1))
        return NULL;
    struct table table = {pandas, weighed, width, NEW(int, (count + 1) * width)};
    for (size_t list = count; list-- > 0;) {
        int best = NO_FIT;
        for (size_t shift = width; shift-- > 0;)
            table.best[list * width + shift] = best = MAX(best, total_with(&table, list, shift));
    }
    uint32_t *columns = table.best[0] == NO_FIT ? NULL : NEW(uint32_t, 2 * count);
    if (columns) {
        trace(&table, false, columns);
        trace(&table, true, columns + count);
        for (size_t list = 0; list < count; list++)
            if (columns[list] != columns[count + list])
                columns[list] = NONE;
    }
    free(table.best);
    return columns;
}

/* The features that linear leaves multiply. The caller frees the flags. */
static bool *find_factors(const struct ensemble *ensemble)
{
    bool *multiplied = NEW(bool, ensemble->features.count);
    EACH (member, ensemble->members)
        EACH (terms, member->tree.terms)
            EACH (factor, terms->polynomial.factors)
                multiplied[factor->symbol.index] = true;
    return multiplied;
}

static void give_labels(struct pandas *pandas, struct ensemble *ensemble, const uint32_t *columns)
{
    bool *multiplied = find_factors(ensemble);
    for (size_t j = 0; j < pandas->lists.count; j++) {
        if (columns[j] == NONE)
            continue;
        struct pandas_list *list = &pandas->lists.items[j];
        struct feature *feature = &ensemble->features.items[columns[j]];
        if (list->unspellable || multiplied[columns[j]]) {
            notice(ensemble->input->context, NOTICE_WARNING,
                   "%s: '%s' goes by its pandas codes, 0 to %zu, as %s", ensemble->input->name, feature->name,
                   MAX(list->labels.count, 1) - 1,
                   list->unspellable ? "its labels are not text or numbers"
                                     : "linear leaves multiply them; --integer and --bound keep it to those");
            continue;
        }
        feature->labels = list->labels;
        feature->unlisted_is_missing = true;
        list->labels = (text_list){0};
    }
    free(multiplied);
}

static void warn_of_doubts(const struct pandas *pandas, const struct ensemble *ensemble,
                           const uint32_t *likely, const uint32_t *certain)
{
    for (size_t j = 0; j < pandas->lists.count; j++) {
        const text_list *labels = &pandas->lists.items[j].labels;
        if (certain[j] != NONE || labels->count < 2)
            continue;
        char *outcome = likely[j] == NONE
                            ? text_copy("it goes by its codes")
                            : text_format("'%s' is assumed", ensemble->features.items[likely[j]].name);
        notice(ensemble->input->context, NOTICE_WARNING,
               "%s: does not say which column has the pandas categories '%.40s', '%.40s'%s, so %s",
               ensemble->input->name, labels->items[0], labels->items[1], labels->count > 2 ? ", ..." : "",
               outcome);
        free(outcome);
    }
}

void pandas_label(struct pandas *pandas, struct ensemble *ensemble)
{
    if (!pandas->lists.count)
        return;
    uint32_t *likely = match(pandas, true), *certain = match(pandas, false);
    if (likely && certain) {
        warn_of_doubts(pandas, ensemble, likely, certain);
        give_labels(pandas, ensemble, likely);
    } else {
        notice(ensemble->input->context, NOTICE_WARNING,
               "%s: its pandas categories cannot be matched to columns, so they go by their codes",
               ensemble->input->name);
    }
    free(likely);
    free(certain);
}
