/* Algebraic identities that only sometimes pay, such as taking factors out of brackets, or into them. */
#ifndef MOP_SYMREG_HEURISTIC_REWRITE_RULES_H
#define MOP_SYMREG_HEURISTIC_REWRITE_RULES_H

#include "symreg/heuristic/mdl_scorer.h"

enum { REWRITE_RULES = 5 };

/* Applies a rule at part k, and does not simplify the result. False if it does not apply there. */
bool rewrite_rules_apply(struct normal_form *form, uint32_t k, unsigned rule, const struct grammar *grammar);

/* Rewrites a candidate for as long as that makes it less complex, and fits it again. */
void rewrite_rules_shorten(struct mdl_scorer *scorer, struct candidate *candidate);

#endif
