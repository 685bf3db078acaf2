#include "symreg/formula/operator.h"

#include <math.h>

#include "base/text.h"

#define SLOPE(name, derivative)                    \
    static double name##_slope(double x, double y) \
    {                                              \
        (void)x, (void)y;                          \
        return derivative;                         \
    }

SLOPE(sqrt, 0.5 / y)
SLOPE(exp, y)
SLOPE(log, 1 / x)
SLOPE(sin, cos(x))
SLOPE(cos, -sin(x))
SLOPE(tan, 1 + y * y)
SLOPE(tanh, 1 - y * y)
SLOPE(asin, 1 / sqrt(1 - x * x))
SLOPE(acos, -1 / sqrt(1 - x * x))
SLOPE(atan, 1 / (1 + x * x))
SLOPE(fabs, x < 0 ? -1 : 1)

#define FUNCTION(name, function)                              \
    {                                                         \
        name, 1, BINDS_ATOM, NULL, function, function##_slope \
    }

const struct op_facts OPERATORS[OP_COUNT] = {
    [OP_CONSTANT] = {"constant", 0, BINDS_ATOM},
    [OP_VARIABLE] = {"variable", 0, BINDS_ATOM},
    [OP_PI] = {"pi", 0, BINDS_ATOM},
    [OP_NEG] = {"neg", 1, BINDS_SIGN, "-"},
    [OP_ADD] = {"add", 2, BINDS_SUM, " + "},
    [OP_SUB] = {"sub", 2, BINDS_SUM, " - "},
    [OP_MUL] = {"mul", 2, BINDS_PRODUCT, "*"},
    [OP_DIV] = {"div", 2, BINDS_PRODUCT, "/"},
    [OP_POW] = {"pow", 2, BINDS_POWER, "**"},
    [OP_SQRT] = FUNCTION("sqrt", sqrt),
    [OP_EXP] = FUNCTION("exp", exp),
    [OP_LOG] = FUNCTION("log", log),
    [OP_SIN] = FUNCTION("sin", sin),
    [OP_COS] = FUNCTION("cos", cos),
    [OP_TAN] = FUNCTION("tan", tan),
    [OP_TANH] = FUNCTION("tanh", tanh),
    [OP_ASIN] = FUNCTION("asin", asin),
    [OP_ACOS] = FUNCTION("acos", acos),
    [OP_ATAN] = FUNCTION("atan", atan),
    [OP_ABS] = FUNCTION("abs", fabs),
};

enum op op_find(const char *name)
{
    enum op op = OP_ADD;
    while (op < OP_COUNT && !text_equal(name, OPERATORS[op].name))
        op++;
    return op;
}

static bool add_named(op_set *set, const char *name, struct error *error)
{
    enum op op = op_find(name);
    if (op < OP_COUNT || text_equal(name, "all")) {
        *set |= op < OP_COUNT ? OP_BIT(op) : OP_BIT(OP_COUNT) - OP_BIT(OP_ADD);
        return true;
    }
    text_list known = {0};
    for (op = OP_ADD; op < OP_COUNT; op++)
        PUSH(known, text_copy(OPERATORS[op].name));
    char *list = text_join(&known, ",");
    fail_as(error, FAULT_USAGE, "--ops: there is no operator '%.40s'; choose among %s", name, list);
    free(list);
    text_list_free(&known);
    return false;
}

bool op_parse_set(const char *text, op_set *set, struct error *error)
{
    char *copy = text_copy(text), *rest = copy;
    bool ok = true;
    *set = 0;
    for (char *field; ok && (field = text_next_field(&rest, ','));)
        for (char *name; ok && (name = text_next_word(&field));)
            ok = add_named(set, name, error);
    free(copy);
    return ok &&
           (*set || fail_as(error, FAULT_USAGE, "--ops names no operator; give a list such as add,mul"));
}

static double unchecked(enum op op, double left, double right)
{
    switch (op) {
    case OP_NEG:
        return -left;
    case OP_ADD:
        return left + right;
    case OP_SUB:
        return left - right;
    case OP_MUL:
        return left * right;
    case OP_DIV:
        return left / right;
    case OP_POW:
        return isnan(left) || isnan(right) ? NAN : pow(left, right);
    default:
        return OPERATORS[op].value(left);
    }
}

double op_apply(enum op op, double left, double right)
{
    double value = unchecked(op, left, right);
    return isfinite(value) ? value : NAN;
}
