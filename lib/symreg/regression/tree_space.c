#include "symreg/regression/tree_space.h"

#include <math.h>

#include "base/number.h"
#include "base/text.h"

#define FIELD(name) offsetof(struct tree_space_options, name)

const struct option TREE_SPACE_OPTIONS[] = {
    {"ops", "LIST", OPTION_TEXT, FIELD(ops), .help = "use these operators, such as add,sub,mul,div,sqrt"},
    {"max-size", "N", OPTION_WHOLE, FIELD(max_size), .value = 1,
     .help = "use at most N operators and operands"},
    {"depth", "N", OPTION_WHOLE, FIELD(depth), .help = "nest at most N operators"},
    {"constants", "LO:HI", OPTION_TEXT, FIELD(constants), .help = "bound the constants"},
    {"values", "LO:HI", OPTION_TEXT, FIELD(values), .help = "bound the value of every part of the formula"},
    {"integer-constants", NULL, OPTION_FLAG, FIELD(integer_constants), .help = "use only whole numbers"},
    {"no-constants", NULL, OPTION_FLAG, FIELD(no_constants), .help = "use no numbers"},
    {0},
};

bool tree_space_parse_interval(struct interval *span, const char *text, bool symmetric, const char *option,
                               struct error *error)
{
    if (!text)
        return true;
    const char *end = number_scan(text, &span->lower);
    if (end && !*end)
        *span = (struct interval){symmetric ? -span->lower : span->lower, span->lower};
    else if (!end || *end != ':' || !number_parse(end + 1, &span->upper))
        return fail_as(error, FAULT_USAGE, "%s: '%.40s' is not two numbers with a colon between", option,
                       text);
    return (span->lower <= span->upper && span->lower < INFINITY && span->upper > -INFINITY) ||
           fail_as(error, FAULT_USAGE, "%s: '%.40s' holds no number; put the lower first", option, text);
}

bool tree_space_parse(struct tree_space *space, const struct tree_space_options *options, struct error *error)
{
    if (options->depth > DEEPEST_TREE)
        return fail_as(error, FAULT_USAGE, "--depth: the most is %d", DEEPEST_TREE);
    if (options->depth >= 0)
        space->depth = (uint32_t)options->depth;
    if (options->max_size > 0)
        space->max_size = (uint32_t)MIN(options->max_size, FORMULA_CAPACITY);
    if ((options->ops && !op_parse_set(options->ops, &space->ops, error)) ||
        !tree_space_parse_interval(&space->constants, options->constants, true, "--constants", error) ||
        !tree_space_parse_interval(&space->values, options->values, true, "--values", error))
        return false;
    struct interval *constants = &space->constants;
    *constants = (struct interval){fmax(constants->lower, space->values.lower),
                                   fmin(constants->upper, space->values.upper)};
    space->integer_constants = options->integer_constants;
    if (space->integer_constants)
        *constants = (struct interval){ceil(constants->lower), floor(constants->upper)};
    space->has_constants = !options->no_constants && constants->lower <= constants->upper;
    return true;
}
