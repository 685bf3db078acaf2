/*
 * Replacing symbols by polynomials in all the sums of a model, so far as rounding allows (rounding.h).
 *
 * In a rigid sum a symbol is only ever renamed, and no terms are combined. Elsewhere like terms are combined.
 * Where that would not be faithful, only the factors of products are replaced, and a constant is left in its
 * term.
 */
#ifndef MOP_PRESOLVE_REPLACE_H
#define MOP_PRESOLVE_REPLACE_H

#include "presolve/reduction.h"

/* A sum of the model. They are numbered: the constraints, then the objective, then the outputs' terms. */
struct place {
    struct polynomial *polynomial; /* only to be changed in a model that is being edited */
    uint32_t output;               /* whose terms it is; or NONE */
    bool in_row, rigid;
};

size_t place_count(const struct model *model);
struct place place_at(struct presolver *presolver, size_t index);

/* A symbol in a product or a leaf may only be replaced by a number, or by a variable. */
struct replacements {
    struct polynomial **by_kind[2]; /* of a symbol, and then by its index; NULL for one that stays */
    bool *spent_rows;               /* by constraint: it is left as it is */
    size_t counts[2];
};

struct replacements replacements_new(const struct model *model);
void replacements_free(struct replacements *replacements);

/* Takes over the memory of `value`. */
void replacements_add(struct replacements *replacements, struct symbol symbol, struct polynomial value);

/*
 * Whether every sum can be rewritten in full. Sets barred[v] for each variable that is to be replaced in a
 * sum that cannot.
 */
bool replacements_are_faithful(struct presolver *presolver, const struct replacements *replacements,
                               bool *barred);

/* Returns how many of the symbols were replaced somewhere. */
size_t replacements_apply(struct presolver *presolver, const struct replacements *replacements);

/* By constraint: whether it is a limit on a forest alone. */
NEVER_NULL bool *rows_mark_lone_forests(struct presolver *presolver);

/*
 * Doubles each row that has become such a limit, so that rounding still counts for it as it did. Frees
 * `were_lone`.
 */
void rows_keep_tolerance(struct presolver *presolver, bool *were_lone);

#endif
