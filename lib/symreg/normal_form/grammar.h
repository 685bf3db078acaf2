/* Which normal forms the user allows, and their prior: how many nats it takes to write one down. */
#ifndef MOP_SYMREG_NORMAL_FORM_GRAMMAR_H
#define MOP_SYMREG_NORMAL_FORM_GRAMMAR_H

#include <math.h>

#include "symreg/normal_form/normal_form.h"
#include "symreg/normal_form/simple_numbers.h"
#include "symreg/regression/physical_units.h"

struct grammar {
    op_set ops;
    uint32_t inputs, max_size;
    const bool *positive; /* by input: it is never below 0 */

    /* A dimension is one number (see regression/physical_units.h). Without --units all are 0. */
    const double *dimensions;
    double target_dimension;
    bool has_units;
};

/* The simple numbers that may stand in this part. */
enum simple_family grammar_family(const struct grammar *grammar, const struct part *part);

/* Whether a free exponent at part k must be made simple before the form is allowed. */
bool grammar_needs_simple(const struct grammar *grammar, const struct normal_form *form, uint32_t k);

/* Whether a function can appear, if only as part of a power with a variable exponent. */
bool grammar_has(const struct grammar *grammar, enum op op);

/* Whether the operators can express a simplified form, its units agree and its size is within bounds. */
bool grammar_allows(const struct grammar *grammar, const struct normal_form *form);

/* The dimension of a term, or of a factor with its exponent; NaN if the units within it disagree. */
double grammar_dimension(const struct grammar *grammar, const struct normal_form *form, uint32_t k);

/* The cost of a part's number. For a free one it leaves out the digits, which depend on the data. */
double grammar_number_cost(const struct part *part);

/* Whether a number is one of the few that hardly need evidence, such as 2 or 1/2. */
static inline bool grammar_is_plain(const struct part *part)
{
    return !part->free && grammar_number_cost(part) < (part_is_term(part) ? 2.5 : 3.7);
}

double grammar_cost(const struct grammar *grammar, const struct normal_form *form);

#endif
