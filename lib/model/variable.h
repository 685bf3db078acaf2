/*
 * A variable, and the values it can take. In a point every value is a double: a category is its place
 * among the labels, OTHER_CATEGORY is any label that is not listed, and NaN is a missing value.
 */
#ifndef MOP_MODEL_VARIABLE_H
#define MOP_MODEL_VARIABLE_H

#include <stdbool.h>

#include "base/hash_string.h"
#include "base/interval.h"
#include "base/text.h"

enum variable_kind { VARIABLE_REAL, VARIABLE_INTEGER, VARIABLE_CATEGORY };

/* By kind, ending with NULL. */
extern const char *const VARIABLE_KINDS[];

enum { OTHER_CATEGORY = -1 };

struct variable {
    char *name;
    enum variable_kind kind;
    double lower, upper; /* of a number; they may be infinite */
    bool lower_assumed;  /* the bound is a file format's default, and yields to any other declaration */
    bool single;         /* the source library rounds it to single precision */
    bool missing;        /* the model says what a missing value does */
    bool other;          /* the model says what an unlisted category does; it is never chosen */
    bool coded;          /* the labels are the whole numbers that the source library was given */
    bool derived;        /* a category that one block computes from other variables */
    bool hidden;         /* it only helps to state a constraint, or stands for some dummies */
    text_list labels;
    struct hash_string label_index;
};

/* Whether it has a column in tables of points. */
static inline bool variable_is_shown(const struct variable *variable)
{
    return !variable->derived && !variable->hidden;
}

/* False if the label is there already. */
bool variable_add_label(struct variable *variable, const char *label);

/* The category with this label, or with a label that is the same number ("3" for "3.0"); else NONE. */
uint32_t variable_find_label(const struct variable *variable, const char *label);

/* The least and the greatest value of a number, finite and whole if need be. They cross if there is none. */
double variable_least(const struct variable *variable);
double variable_greatest(const struct variable *variable);

/* The bounds of a number, whole if need be; or the first and the last category. */
struct interval variable_bounds(const struct variable *variable);

/* Whether it is a number with just one value. */
bool variable_is_fixed(const struct variable *variable);

/* Whether it is an integer that can only be 0 or 1. */
bool variable_is_binary(const struct variable *variable);

/* Intersects a number's bounds with stated ones, to which an assumed bound yields. */
void variable_narrow(struct variable *variable, double lower, double upper);

/* Whether the model is defined at this value. */
bool variable_admits(const struct variable *variable, double value);

void variable_free(struct variable *variable);

#endif
