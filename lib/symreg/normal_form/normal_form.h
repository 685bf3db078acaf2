/*
 * A nest is a formula in the normal form that the automatic search works on:
 *     sum    = term + term + ...
 *     term   = coefficient * factor * factor * ...
 *     factor = variable^exponent, (sum)^exponent or function(sum)^exponent.
 * It has no subtraction, division or order of operands, so that few nests mean the same, and a whole product
 * of powers is one step deep. The parts are stored parent first; part 0 is a bracket around everything.
 * It is a plain value and owns nothing.
 */
#ifndef MOP_SYMREG_NORMAL_FORM_NORMAL_FORM_H
#define MOP_SYMREG_NORMAL_FORM_NORMAL_FORM_H

#include "symreg/formula/operator.h"

enum { NEST_CAPACITY = 96 };

struct part {
    uint8_t op;    /* OP_MUL for a term; for a factor OP_VARIABLE, OP_ADD (a bracket) or a function */
    uint8_t depth; /* odd for a term */
    bool free;     /* fitting may change the number; otherwise it is one of neat.h, or 0 */
    uint32_t column;
    double number; /* a term's coefficient, or a factor's exponent */
};

struct nest {
    uint32_t count;
    bool broken; /* an edit did not fit. Later edits are safe, but the nest is meaningless */
    struct part parts[NEST_CAPACITY];
};

#define EACH_CHILD(child, nest, parent)                                                     \
    for (uint32_t child = (parent) + 1;                                                     \
         child < (nest)->count && (nest)->parts[child].depth > (nest)->parts[parent].depth; \
         child = nest_end(nest, child))

/* The place after part k and all that is in it. */
static inline uint32_t nest_end(const struct nest *nest, uint32_t k)
{
    uint32_t end = k + 1;
    while (end < nest->count && nest->parts[end].depth > nest->parts[k].depth)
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

/* Multiplies a part's number. It becomes free if `free`, or if it is no longer neat. */
void part_scale(struct part *part, double by, bool free);

/* Makes the sum of one term without factors, which is part 1. */
void nest_start(struct nest *nest, double coefficient, bool free);
void nest_copy(struct nest *to, const struct nest *from);

uint32_t nest_parent(const struct nest *nest, uint32_t k);
uint32_t nest_children(const struct nest *nest, uint32_t k);

/* The free numbers strictly inside part k. */
uint32_t nest_free_count(const struct nest *nest, uint32_t k);

/*
 * A hash of part k without its own number, whatever the order of children. Free numbers count only if
 * `by_value`, in which case equal hashes mean equal functions.
 */
uint64_t nest_hash(const struct nest *nest, uint32_t k, bool by_value);

/* These make a new first child of `parent`, and return its place. No earlier part moves. `from` may be
 * `nest`. */
uint32_t nest_add(struct nest *nest, uint32_t parent, struct part part);
uint32_t nest_graft(struct nest *nest, uint32_t parent, const struct nest *from, uint32_t k);

/* Adds the term coefficient * (all of `from`) to a sum, and returns it. */
uint32_t nest_add_multiple(struct nest *nest, uint32_t sum, struct part term, const struct nest *from);

/* Copies the children of part k of `from`, which is another nest, to `parent`. */
void nest_graft_children(struct nest *nest, uint32_t parent, const struct nest *from, uint32_t k);

/* Puts two new parts, at k + 1 and k + 2, between part k and its children. */
void nest_deepen(struct nest *nest, uint32_t k, struct part outer, struct part inner);

/* Turns the factor f^p into op(1 f)^p, so that the term is at k + 1 and f at k + 2. */
void nest_enclose(struct nest *nest, uint32_t k, enum op op);

/* Replaces the whole nest s by op(s)^exponent. */
void nest_apply(struct nest *nest, enum op op, double exponent);

/* Makes `to` equal to part k of `from`. */
void nest_extract(struct nest *to, const struct nest *from, uint32_t k);

/* Removes part k and all that is in it. */
void nest_cut(struct nest *nest, uint32_t k);

/* Removes part k and its only child, whose children take their place. */
void nest_lift(struct nest *nest, uint32_t k);

#endif
