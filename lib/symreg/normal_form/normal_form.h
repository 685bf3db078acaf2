/*
 * lib/symreg/normal_form has the formulas that the heuristic works on: their edits, their simplification,
 * their values and derivatives, their prior cost, and their conversion to expression trees.
 *
 * The normal form, or "form" for short, is
 *     sum    = term + term + ...
 *     term   = coefficient * factor * factor * ...
 *     factor = variable^exponent, (sum)^exponent or function(sum)^exponent.
 * It has no subtraction, division or order of operands, so that few forms mean the same, and a whole product
 * of powers is one step deep. A part is a term or a factor. The parts are stored parent first; part 0 is a
 * bracket around everything. A form is a plain value and owns nothing.
 */
#ifndef MOP_SYMREG_NORMAL_FORM_NORMAL_FORM_H
#define MOP_SYMREG_NORMAL_FORM_NORMAL_FORM_H

#include "symreg/formula/operator.h"

enum { NORMAL_FORM_CAPACITY = 96 };

struct part {
    uint8_t op;    /* OP_MUL for a term; for a factor OP_VARIABLE, OP_ADD (a bracket) or a function */
    uint8_t depth; /* odd for a term */
    bool free;     /* fitting may change the number; otherwise it is simple (simple_numbers.h), or 0 */
    uint32_t column;
    double number; /* a term's coefficient, or a factor's exponent */
};

struct normal_form {
    uint32_t count;
    bool broken; /* an edit did not fit. Later edits are safe, but the form is meaningless */
    struct part parts[NORMAL_FORM_CAPACITY];
};

#define EACH_CHILD(child, form, parent)                                                     \
    for (uint32_t child = (parent) + 1;                                                     \
         child < (form)->count && (form)->parts[child].depth > (form)->parts[parent].depth; \
         child = normal_form_end(form, child))

/* The place after part k and all that is in it. */
static inline uint32_t normal_form_end(const struct normal_form *form, uint32_t k)
{
    uint32_t end = k + 1;
    while (end < form->count && form->parts[end].depth > form->parts[k].depth)
        end++;
    return end;
}

static inline bool part_is_term(const struct part *part)
{
    return part->op == OP_MUL;
}

static inline bool part_is_factor(const struct part *part)
{
    return part->op != OP_MUL;
}

static inline bool part_is_sum(const struct part *part)
{
    return part->op != OP_MUL && part->op != OP_VARIABLE;
}

/* Whether the part's number is fixed at this value. */
static inline bool part_is(const struct part *part, double number)
{
    return !part->free && part->number == number;
}

static inline struct part part_term(double coefficient, bool free)
{
    return (struct part){.op = OP_MUL, .free = free, .number = coefficient};
}

static inline struct part part_factor(enum op op, double exponent)
{
    return (struct part){.op = (uint8_t)op, .number = exponent};
}

static inline struct part part_variable(uint32_t column, double exponent)
{
    return (struct part){.op = OP_VARIABLE, .column = column, .number = exponent};
}

/* Multiplies a part's number. It becomes free if `free`, or if it is no longer simple. */
void part_scale(struct part *part, double by, bool free);

/* Makes the sum of one term without factors, which is part 1. */
void normal_form_start(struct normal_form *form, double coefficient, bool free);
void normal_form_copy(struct normal_form *to, const struct normal_form *from);

uint32_t normal_form_parent(const struct normal_form *form, uint32_t k);
uint32_t normal_form_children(const struct normal_form *form, uint32_t k);

/* The free numbers strictly inside part k. */
uint32_t normal_form_free_count(const struct normal_form *form, uint32_t k);

/*
 * A hash of part k without its own number, whatever the order of children. Free numbers count only if
 * `by_value`, in which case equal hashes mean equal functions.
 */
uint64_t normal_form_hash(const struct normal_form *form, uint32_t k, bool by_value);

/*
 * These make a new first child of `parent`, and return its place. No earlier part moves. `from` may be
 * `form`.
 */
uint32_t normal_form_add(struct normal_form *form, uint32_t parent, struct part part);
uint32_t normal_form_graft(struct normal_form *form, uint32_t parent, const struct normal_form *from,
                           uint32_t k);

/* Adds the term coefficient * (all of `from`) to a sum, and returns it. */
uint32_t normal_form_add_multiple(struct normal_form *form, uint32_t sum, struct part term,
                                  const struct normal_form *from);

/* Copies the children of part k of `from`, which is another form, to `parent`. */
void normal_form_graft_children(struct normal_form *form, uint32_t parent, const struct normal_form *from,
                                uint32_t k);

/* Puts two new parts, at k + 1 and k + 2, between part k and its children. */
void normal_form_deepen(struct normal_form *form, uint32_t k, struct part outer, struct part inner);

/* Turns the factor f^p into op(1 f)^p, so that the term is at k + 1 and f at k + 2. */
void normal_form_enclose(struct normal_form *form, uint32_t k, enum op op);

/* Replaces the whole form s by op(s)^exponent. */
void normal_form_apply(struct normal_form *form, enum op op, double exponent);

/* Makes `to` equal to part k of `from`. */
void normal_form_extract(struct normal_form *to, const struct normal_form *from, uint32_t k);

/* Removes part k and all that is in it. */
void normal_form_cut(struct normal_form *form, uint32_t k);

/* Removes part k and its only child, whose children take their place. */
void normal_form_lift(struct normal_form *form, uint32_t k);

#endif
