#include "symreg/polynomial_program.h"

#include <float.h>

#include "model/polynomial_expand.h"
#include "model/text/mop.h"
#include "symreg/formula/interval_ops.h"

enum { MOST_TERMS = 16, HIGHEST_ROOT = 12, HIGHEST_POWER = 64 };

/* A subtree's value. */
struct value {
    struct polynomial polynomial;
    struct interval range;
};

struct translation {
    struct model *model;
    struct error *error;
};

/*
 * It is not hidden, as mopeval could not find its value. Intervals are rounded to nearest, so the bounds get
 * a little room, though not across 0.
 */
static struct symbol add_auxiliary(struct model *model, struct interval range)
{
    char *name = model_unused_name(model, "part");
    variable_narrow(model_add_variable(model, name, VARIABLE_REAL), range.lower - 1e-12 * fabs(range.lower),
                    range.upper + 1e-12 * fabs(range.upper));
    free(name);
    return (struct symbol){SYMBOL_VARIABLE, (uint32_t)model->variables.count - 1};
}

/* Takes over `left`. */
static void add_equation(struct model *model, struct symbol auxiliary, struct polynomial left,
                         const struct polynomial *right)
{
    struct constraint *row = model_add_constraint(model, model_name(model, auxiliary));
    polynomial_add(&left, -1, right);
    row->lower = row->upper = -left.constant;
    left.constant = 0;
    row->body = left;
}

static struct polynomial power_of(struct symbol symbol, long exponent)
{
    struct polynomial power = {0};
    polynomial_add_term(&power, 1);
    polynomial_multiply(&power, symbol, (uint32_t)exponent);
    return power;
}

/* Makes the value a single variable, if it is not one. */
static struct symbol name_value(struct model *model, struct value *value)
{
    struct polynomial *own = &value->polynomial;
    if (own->constant == 0 && own->terms.count == 1 && term_is_linear(own, own->terms.items) &&
        own->terms.items->coefficient == 1)
        return own->factors.items->symbol;
    struct symbol auxiliary = add_auxiliary(model, value->range);
    add_equation(model, auxiliary, power_of(auxiliary, 1), own);
    polynomial_free(own);
    *own = power_of(auxiliary, 1);
    return auxiliary;
}

/* Multiplies `product` by `factor`. */
static bool multiply(struct translation *work, struct polynomial *product, const struct polynomial *factor)
{
    return expand_product(product, factor) || fail(work->error, "the formula is too large to multiply out");
}

static bool divide(struct translation *work, const struct value *a, const struct value *b,
                   struct value *result)
{
    struct symbol auxiliary = add_auxiliary(work->model, result->range);
    struct polynomial product = power_of(auxiliary, 1);
    bool ok = multiply(work, &product, &b->polynomial);
    add_equation(work->model, auxiliary, product, &a->polynomial);
    result->polynomial = power_of(auxiliary, 1);
    return ok;
}

/* base^(p/q). Where q is not 1, it is the root of 0 or more. */
static struct polynomial raise_to(struct model *model, struct value *base, long p, long q,
                                  struct interval range)
{
    if (p == 0)
        return (struct polynomial){1};
    struct symbol symbol = name_value(model, base);
    struct polynomial power = power_of(symbol, labs(p));
    if (p > 0 && q == 1)
        return power;
    struct symbol auxiliary = add_auxiliary(model, range);
    struct polynomial left = power_of(auxiliary, q);
    if (p < 0)
        polynomial_multiply(&left, symbol, (uint32_t)-p);
    add_equation(model, auxiliary, left, p < 0 ? &(struct polynomial){1} : &power);
    polynomial_free(&power);
    return power_of(auxiliary, 1);
}

static bool raise_to_fraction(struct translation *work, struct value *base, const struct value *exponent,
                              struct value *result)
{
    double value = exponent->polynomial.terms.count ? NAN : exponent->polynomial.constant;
    for (long q = 1; q <= HIGHEST_ROOT; q++) {
        double p = round(value * (double)q);
        if (!(fabs(p - value * (double)q) < 1e-12 && fabs(p) <= HIGHEST_POWER))
            continue;
        if (q > 1 && base->range.lower < 0) {
            uint32_t index = name_value(work->model, base).index;
            struct variable *variable = &work->model->variables.items[index];
            variable->lower = fmax(variable->lower, 0);
        }
        result->polynomial = raise_to(work->model, base, (long)p, q, result->range);
        return true;
    }
    return fail(work->error,
                "the formula has a power that is no simple fraction, and so is no polynomial program; "
                "search with --ops add,sub,mul,div,sqrt");
}

static bool apply(struct translation *work, enum op op, struct value *a, struct value *b,
                  struct value *result)
{
    struct polynomial *own = &result->polynomial;
    switch (op) {
    case OP_NEG:
    case OP_ADD:
    case OP_SUB:
        polynomial_add(own, 1, &a->polynomial);
        polynomial_add(own, op == OP_ADD ? 1 : -1, &b->polynomial);
        return true;
    case OP_MUL:
        if ((a->polynomial.terms.count + 1) * (b->polynomial.terms.count + 1) > MOST_TERMS)
            name_value(work->model, a->polynomial.terms.count > b->polynomial.terms.count ? a : b);
        polynomial_add(own, 1, &a->polynomial);
        return multiply(work, own, &b->polynomial);
    case OP_DIV:
        if (b->polynomial.terms.count)
            return divide(work, a, b, result);
        polynomial_add(own, 1 / b->polynomial.constant, &a->polynomial);
        return true;
    case OP_POW:
        return raise_to_fraction(work, a, b, result);
    case OP_SQRT:
    case OP_ABS:
        *own = raise_to(work->model, b, op == OP_ABS ? 2 : 1, 2, result->range);
        return true;
    default:
        return fail(work->error,
                    "the formula has %s, and so is no polynomial program; search with --ops "
                    "add,sub,mul,div,sqrt",
                    OPERATORS[op].name);
    }
}

/* The caller frees the result's polynomial, even if this fails. */
static bool translate(struct translation *work, const struct formula *formula, uint32_t root,
                      struct value *result)
{
    const struct formula_node *node = &formula->nodes[root];
    enum op op = node->op;
    if (op == OP_VARIABLE) {
        const struct variable *variable = &work->model->variables.items[node->index];
        *result = (struct value){power_of((struct symbol){SYMBOL_VARIABLE, node->index}, 1),
                                 {variable->lower, variable->upper}};
        return true;
    }
    struct value a = {0}, b = {0};
    unsigned arity = OPERATORS[op].arity;
    bool ok = (arity < 2 || translate(work, formula, formula_left(formula, root), &a)) &&
              (arity < 1 || translate(work, formula, root - 1, &b));
    bool constant = !a.polynomial.terms.count && !b.polynomial.terms.count;
    if (constant) {
        double left = arity == 2 ? a.polynomial.constant : b.polynomial.constant;
        double value = arity ? op_apply(op, left, b.polynomial.constant) : op == OP_PI ? M_PI : node->value;
        *result = (struct value){{value}, INTERVAL_OF(value)};
    } else {
        *result = (struct value){.range = interval_op_apply(op, a.range, b.range)};
    }
    if (ok && !(interval_width(result->range) >= 0 && interval_width(result->range) < DBL_MAX / 2))
        ok = fail(work->error,
                  "the formula may be unbounded within the ranges of the inputs, as a divisor may be "
                  "0 there; fit it to a narrower table");
    ok = ok && (constant || apply(work, op, &a, &b, result));
    polynomial_free(&a.polynomial);
    polynomial_free(&b.polynomial);
    return ok;
}

static void add_inputs(struct model *model, const struct observations *data)
{
    for (size_t j = 0; j < data->names.count; j++) {
        struct interval range = interval_around(data->x[j], data->rows);
        char *name = model_unused_name(model, data->names.items[j]);
        variable_narrow(model_add_variable(model, name, VARIABLE_REAL), range.lower, range.upper);
        free(name);
    }
}

bool polynomial_program_write(const struct formula *formula, const struct observations *data,
                              const char *path, struct error *error)
{
    struct model *model = model_new();
    struct value value = {0};
    add_inputs(model, data);
    char *name = model_unused_name(model, data->target);
    model_add_output(model, name);
    bool ok = translate(&(struct translation){model, error}, formula, formula->count - 1, &value);
    model->outputs.items->terms = value.polynomial;
    model->objective = power_of((struct symbol){SYMBOL_OUTPUT, 0}, 1);
    model->has_objective = model->maximize = true;
    ok = ok && model_write(model, path, error);
    free(name);
    model_free(model);
    return ok;
}
