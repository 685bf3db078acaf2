/* The operators that formulas are made of. */
#ifndef MOP_SYMREG_FORMULA_OPERATOR_H
#define MOP_SYMREG_FORMULA_OPERATOR_H

#include <stdint.h>

#include "base/error.h"

enum op {
    OP_CONSTANT,
    OP_VARIABLE,
    OP_PI,
    OP_NEG,
    OP_ADD, /* this and the rest can be named in --ops */
    OP_SUB,
    OP_MUL,
    OP_DIV,
    OP_POW,
    OP_SQRT, /* this and the rest are written as functions */
    OP_EXP,
    OP_LOG,
    OP_SIN,
    OP_COS,
    OP_TAN,
    OP_TANH,
    OP_ASIN,
    OP_ACOS,
    OP_ATAN,
    OP_ABS,
    OP_COUNT
};

/* How tightly an operator holds its operands in Python. */
enum binding { BINDS_SUM, BINDS_PRODUCT, BINDS_SIGN, BINDS_POWER, BINDS_ATOM };

struct op_facts {
    const char *name;
    unsigned arity;
    enum binding binding;
    const char *symbol;                       /* of an operator that is no function */
    double (*value)(double);                  /* of a function */
    double (*slope)(double at, double value); /* its derivative */
};

extern const struct op_facts OPERATORS[OP_COUNT];

/* A bit for each enum op. */
typedef uint32_t op_set;

#define OP_BIT(op) ((op_set)1 << (op))
#define OPS_ARITHMETIC (OP_BIT(OP_ADD) | OP_BIT(OP_SUB) | OP_BIT(OP_MUL) | OP_BIT(OP_DIV))
#define OPS_ALGEBRAIC (OPS_ARITHMETIC | OP_BIT(OP_SQRT))

static inline bool op_in(op_set set, enum op op)
{
    return set & OP_BIT(op);
}

/* The operator called `name` in --ops, or OP_COUNT. */
enum op op_find(const char *name);

/* Reads a list such as "add,mul,sqrt", or "all". */
MUST_CHECK bool op_parse_set(const char *text, op_set *set, struct error *error);

/* The value of an operator, or NaN where it is undefined or overflows. A function ignores `right`. */
double op_apply(enum op op, double left, double right);

#endif
