#include <math.h>

#include "base/number.h"
#include "base/text.h"
#include "io/input.h"
#include "symreg/minlp/minlp.h"

struct listing {
    const struct minlp *minlp;
    struct input *input;
    double *values;
    size_t named;        /* how many values had a name */
    bool in_order;       /* it is AMPL's form, and the line "Options" has passed */
    number_list numbers; /* after that line */
};

/* SCIP calls the variables of an NL file x0, b7, i9 and so on. */
static uint32_t find_variable(const struct minlp *minlp, const char *name)
{
    long index;
    if (strchr("xbi", name[0]) && number_parse_whole(name + 1, 0, (long)minlp->variables.count - 1, &index)) {
        enum minlp_kind kind = minlp->variables.items[index].kind;
        return name[0] == (kind == MINLP_BINARY    ? 'b'
                           : kind == MINLP_INTEGER ? 'i'
                                                   : 'x')
                   ? (uint32_t)index
                   : NONE;
    }
    for (uint32_t v = (uint32_t)minlp->variables.count;
         v-- && minlp->variables.items[v].kind >= MINLP_LINEAR;)
        if (text_equal(name, minlp->variables.items[v].name))
            return v;
    return NONE;
}

/* Whether a name is of the kind that decides the formula, so that it must be known. */
static bool must_be_known(const char *name)
{
    return strchr("ycbi", name[0]) && text_is_digit(name[1]);
}

static bool read_line(struct listing *listing, char *line, struct error *error)
{
    if (strstr(line, "nfeasible") || strstr(line, "no solution"))
        return fail_as(error, FAULT_NO_POINT, "the solver found no formula; loosen the bounds or the limits");
    char *first = text_next_word(&line), *second = first ? text_next_word(&line) : NULL;
    double value;
    if (!first)
        return true;
    listing->in_order |= text_equal(first, "Options");
    if (listing->in_order && !second && number_parse(first, &value))
        PUSH(listing->numbers, value);
    if (listing->in_order || !(must_be_known(first) || first[0] == 'x'))
        return true;
    uint32_t variable = find_variable(listing->minlp, first);
    if (variable == NONE)
        return !must_be_known(first) ||
               input_fail(listing->input,
                          "there is no variable '%.40s'; give the options that the program was written with",
                          first);
    listing->named++;
    return (second && number_parse(second, &listing->values[variable]) &&
            isfinite(listing->values[variable])) ||
           input_fail(listing->input, "'%.40s' has no value; is the file cut off?", first);
}

/* After the options come the counts of rows, duals, variables and values; then the duals and the values. */
static bool take_in_order(const struct listing *listing)
{
    const double *numbers = listing->numbers.items;
    size_t count = listing->minlp->variables.count, total = listing->numbers.count;
    size_t at = total && numbers[0] >= 0 && numbers[0] < 10 ? 1 + (size_t)numbers[0] : total;
    if (at + 4 > total || numbers[at + 2] != (double)count || numbers[at + 3] != (double)count ||
        !(numbers[at + 1] >= 0) || (double)(at + 4 + count) + numbers[at + 1] > (double)total)
        return input_fail(listing->input,
                          "this does not hold %zu values; is it cut off, or for other options?", count);
    memcpy(listing->values, numbers + at + 4 + (size_t)numbers[at + 1], count * sizeof *numbers);
    return true;
}

bool minlp_read_solution(const struct minlp *minlp, const char *path, double *values,
                         const struct context *context, struct error *error)
{
    struct input input;
    struct listing listing = {minlp, &input, values};
    bool ok = input_open(&input, path, context, error);
    if (ok)
        input_skip_mark(&input);
    for (char *line; ok && (line = input_line(&input));)
        ok = read_line(&listing, line, error);
    ok = ok && !input_failed(&input) &&
         (listing.in_order
              ? take_in_order(&listing)
              : listing.named ||
                    input_fail(&input, "this is no solution; give AMPL's, or lines of a name and a value"));
    ok = input_close(&input) && ok;
    free(listing.numbers.items);
    return ok;
}
