/* Algebraic simplification that always pays. It keeps a form's values wherever it has any. */
#ifndef MOP_SYMREG_NORMAL_FORM_SIMPLIFY_H
#define MOP_SYMREG_NORMAL_FORM_SIMPLIFY_H

#include "symreg/normal_form/grammar.h"

/*
 * Folds constants, merges like terms and factors, opens needless brackets, and takes out free numbers that
 * only repeat others. False if the form is broken or has a number that is not finite.
 */
MUST_CHECK bool simplify_form(struct normal_form *form, const struct grammar *grammar);

/* Whether a factor's base is known never to be negative. */
bool part_is_positive(const struct normal_form *form, uint32_t factor, const struct grammar *grammar);

/* Divides a bracket through by the coefficient of one of its terms. False if that cannot be done. */
bool simplify_divide_through(struct normal_form *form, uint32_t term);

static inline bool part_is_whole(const struct part *part)
{
    return !part->free && part->number == floor(part->number);
}

#endif
