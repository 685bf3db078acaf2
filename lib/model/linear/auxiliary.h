/*
 * A copy of a model with an auxiliary variable for each product, and for each link that does not stand alone,
 * so that all but its leaves is linear. Nothing in the copy ties an auxiliary variable to its factors or its
 * margin: that is left to a relaxation or a search.
 *
 * Only variables can be factors, and only a few. So an output in a product, and a part of a long product,
 * each get an alias: a hidden variable that a constraint makes equal to it. The copy of an output whose link
 * has a variable is the margin, and has an alias too.
 */
#ifndef MOP_MODEL_LINEAR_AUXILIARY_H
#define MOP_MODEL_LINEAR_AUXILIARY_H

#include "model/linear/monomials.h"
#include "model/model.h"

struct auxiliary_role {
    uint32_t monomial;      /* the product that it stands in for, or else the variable alone */
    struct symbol original; /* what an alias equals, in the copy; the index is NONE for other variables */
    uint32_t tie;           /* the constraint that says so */
    uint32_t margin;        /* the variable that it is a link of; or NONE */
    struct link link;
};

/* Borrows the source, and shares its blocks. Its variables, outputs and constraints keep their numbers in the
 * copy. */
struct auxiliary_model {
    const struct model *source;
    struct model *model;
    struct monomials monomials;
    VECTOR(struct auxiliary_role) roles; /* by variable; each depends on earlier ones alone */
    struct hash_u64 by_monomial, by_original;
    struct hash_u64 by_link; /* from an output to the variable of its link */
};

/* Whether the objective or a constraint has a link that is not around all of it. */
bool model_has_inner_links(const struct model *model);

void auxiliary_build(struct auxiliary_model *auxiliary, const struct model *source);
void auxiliary_free(struct auxiliary_model *auxiliary);

/* Fails, naming the output, if a link has a variable. That is for the methods that know only products. */
MUST_CHECK bool auxiliary_refuse_links(const struct auxiliary_model *auxiliary, struct error *error);

/* The monomial of a variable, and whether that is a product. */
static inline struct powers auxiliary_powers(const struct auxiliary_model *auxiliary, uint32_t variable)
{
    return monomials_powers(&auxiliary->monomials, auxiliary->roles.items[variable].monomial);
}

static inline bool auxiliary_is_product(const struct auxiliary_model *auxiliary, uint32_t variable)
{
    return monomials_is_product(&auxiliary->monomials, auxiliary->roles.items[variable].monomial);
}

/* The variable that is a monomial, or stands in for it; NONE if there is none. */
static inline uint32_t auxiliary_find(const struct auxiliary_model *auxiliary, uint32_t monomial)
{
    return hash_u64_find(&auxiliary->by_monomial, monomial);
}

/*
 * Sets curved[v] for each variable that is a factor of a product, or that a block with such leaves or more
 * general ones reads.
 */
void auxiliary_mark_factors(const struct auxiliary_model *auxiliary, enum leaves leaves, bool *curved);

/* Like "x*y^2". The caller frees it. */
NEVER_NULL char *powers_name(const struct model *model, struct powers powers);

/* Sets the added and the derived variables of a point from the others. */
void auxiliary_extend(const struct auxiliary_model *auxiliary, double *point);

#endif
