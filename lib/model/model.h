/* lib/model has the model that runs through every pipe, and its evaluation. mop(5) gives its meaning. */
#ifndef MOP_MODEL_MODEL_H
#define MOP_MODEL_MODEL_H

#include "base/error.h"
#include "base/interval.h"
#include "model/block.h"
#include "model/link_function.h"
#include "model/polynomial.h"
#include "model/variable.h"

/* link(sum of its blocks / divisor + terms). What the link is applied to is the output's margin. */
struct output_sum {
    char *name;
    double divisor;
    struct polynomial terms; /* over variables and earlier outputs */
    struct link link;
};

/* lower <= body <= upper */
struct constraint {
    char *name;
    struct polynomial body;
    double lower, upper;
    struct strictness strict;
};

/* A step of a postsolve, which gives a number that presolve took out of the model its value. */
struct restoration {
    uint32_t variable;
    struct polynomial value;
    uint32_t category,
        label; /* unless the category is NONE, the value is 1 where it has this label, else 0 */
};

/* Owns all that it points to. The block that sets a derived variable comes before those that test it. */
struct model {
    VECTOR(struct variable) variables;
    VECTOR(struct output_sum) outputs;
    VECTOR(struct block) blocks;
    VECTOR(struct constraint) constraints;
    struct polynomial objective;
    bool has_objective, maximize;

    bool presolved; /* it keeps only the optimum of the user's model, and so answers no other question */
    VECTOR(struct restoration) postsolve; /* a stack: see postsolve.h */

    struct hash_string variable_index, output_index;
};

/* Readers refuse more. */
enum { MOST_VARIABLES = 1 << 23 };
#define TOO_MANY_VARIABLES "there are more than %d variables, which is the limit"

NEVER_NULL struct model *model_new(void);

/* Takes NULL too. */
void model_free(struct model *model);

/* Why `name` cannot be given to a new variable or output, as the end of a sentence; NULL if it can. */
const char *model_name_fault(const struct model *model, const char *name);

/* The name must be free. The result lasts until the next is added. A variable starts without bounds. */
struct variable *model_add_variable(struct model *model, const char *name, enum variable_kind kind);
struct output_sum *model_add_output(struct model *model, const char *name);
struct constraint *model_add_constraint(struct model *model, const char *name);

/* Adds a copy of `variable` under a name that is free. */
void model_copy_variable(struct model *model, const char *name, const struct variable *variable);

/* `stem`, or else one of stem.2, stem.3, ... that is free and follows one that is not. The caller frees it.
 */
NEVER_NULL char *model_unused_name(const struct model *model, const char *stem);

/* Adds a hidden real variable of 0 or more, with a name like `stem`. */
struct symbol model_add_hidden(struct model *model, const char *stem);

bool model_find(const struct model *model, const char *name, struct symbol *symbol);
const char *model_name(const struct model *model, struct symbol symbol);

/* Offers every name of the model. */
void model_suggest(const struct model *model, struct suggestion *suggestion);

/* The most general kind of leaf that it has. */
enum leaves model_leaves(const struct model *model);

/* Sets used[v] for each variable that a polynomial reads: in a leaf, output, constraint or the objective. */
void model_mark_algebraic(const struct model *model, bool *used);

/* Sets used[v] for each variable that a condition tests. */
void model_mark_tested(const struct model *model, bool *used);

#endif
