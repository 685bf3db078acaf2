#include "symreg/regression/physical_units.h"

#include "base/random.h"
#include "symreg/formula/parse.h"

static const struct derived {
    const char *name, *meaning;
} DERIVED[] = {{"Hz", "1/s"}, {"N", "kg*m/s^2"}, {"Pa", "N/m^2"}, {"J", "N*m"},   {"W", "J/s"},
               {"C", "A*s"},  {"V", "W/A"},      {"F", "C/V"},    {"ohm", "V/A"}, {"S", "A/V"},
               {"Wb", "V*s"}, {"T", "Wb/m^2"},   {"H", "Wb/A"},   {"rad", "1"}};

double physical_units_apply(enum op op, double left, double right)
{
    switch (op) {
    case OP_ADD:
    case OP_SUB:
        return dimensions_agree(left, right) ? right : NAN;
    case OP_MUL:
        return left + right;
    case OP_DIV:
        return left - right;
    case OP_SQRT:
        return right / 2;
    case OP_NEG:
    case OP_ABS:
        return right;
    default:
        return dimensions_agree(right, 0) && (op != OP_POW || dimensions_agree(left, 0)) ? 0 : NAN;
    }
}

double physical_units_of(const struct formula *formula, const double *inputs)
{
    double dimensions[FORMULA_CAPACITY] = {0}, values[FORMULA_CAPACITY] = {0}; /* NaN unless fixed */
    for (uint32_t k = 0; k < formula->count; k++) {
        const struct formula_node *node = &formula->nodes[k];
        if (!OPERATORS[node->op].arity) {
            dimensions[k] = node->op == OP_VARIABLE ? inputs[node->index] : 0;
            values[k] = node->op == OP_CONSTANT ? node->value : NAN;
            continue;
        }
        uint32_t left = OPERATORS[node->op].arity == 2 ? formula_left(formula, k) : k - 1;
        values[k] = op_apply(node->op, values[left], values[k - 1]);
        dimensions[k] = node->op == OP_POW && isfinite(values[k - 1])
                            ? dimensions[left] * values[k - 1]
                            : physical_units_apply(node->op, dimensions[left], dimensions[k - 1]);
    }
    return dimensions[formula->count - 1];
}

static bool parse_unit(const char *text, double *dimension, struct error *error);

static bool parse_symbol(const char *name, double *dimension, struct error *error)
{
    for (size_t k = 0; k < COUNT_OF(DERIVED); k++)
        if (text_equal(name, DERIVED[k].name))
            return parse_unit(DERIVED[k].meaning, dimension, error);
    struct random random = {0};
    for (; *name; name++)
        random.state = random_next(&random) + (unsigned char)*name;
    *dimension = 1 + random_unit(&random);
    return true;
}

static bool parse_unit(const char *text, double *dimension, struct error *error)
{
    struct formula formula;
    text_list symbols = {0};
    double dimensions[FORMULA_CAPACITY] = {0};
    bool ok = formula_parse(&formula, text, "--units", &(text_list){0}, &symbols, error);
    for (size_t k = 0; ok && k < symbols.count; k++)
        ok = parse_symbol(symbols.items[k], &dimensions[k], error);
    text_list_free(&symbols);
    if (!ok)
        return false;
    for (struct formula_node *node = formula.nodes; node < formula.nodes + formula.count; node++)
        if (node->op == OP_CONSTANT && node->index)
            *node = (struct formula_node){OP_VARIABLE, .index = node->index - 1};
    *dimension = physical_units_of(&formula, dimensions);
    return !isnan(*dimension) ||
           fail_as(error, FAULT_USAGE, "--units: '%.60s' is no unit; write one like kg*m/s^2", text);
}

static bool assign(struct physical_units *units, char *field, const struct observations *data,
                   struct error *error)
{
    char *unit = field, *before = text_next_field(&unit, '='), *name = text_next_word(&before);
    if (!unit || !name)
        return fail_as(error, FAULT_USAGE, "--units: '%.60s' is not NAME=UNIT", field);
    if (text_equal(name, data->target))
        return parse_unit(unit, &units->target, error);
    struct suggestion suggestion = {name};
    suggestion_offer(&suggestion, data->target);
    for (size_t j = 0; j < data->names.count; j++) {
        if (text_equal(name, data->names.items[j]))
            return parse_unit(unit, &units->inputs[j], error);
        suggestion_offer(&suggestion, data->names.items[j]);
    }
    return fail_as(error, FAULT_USAGE, "--units: there is no column '%.60s'; %s", name,
                   suggestion_advice(&suggestion, "spell it as a formula would"));
}

bool physical_units_parse(struct physical_units *units, const argument_list *arguments,
                          const struct observations *data, struct error *error)
{
    size_t count = data->names.count;
    *units = (struct physical_units){arguments->count > 0, NEW(double, count)};
    if (!units->given)
        return true;
    units->target = NAN;
    for (size_t j = 0; j < count; j++)
        units->inputs[j] = NAN;
    bool ok = true;
    EACH (argument, *arguments) {
        char *copy = text_copy(*argument), *rest = copy, *field;
        while (ok && (field = text_next_field(&rest, ',')))
            ok = assign(units, field, data, error);
        free(copy);
    }
    for (size_t j = 0; ok && j <= count; j++)
        if (isnan(j < count ? units->inputs[j] : units->target))
            ok = fail_as(error, FAULT_USAGE,
                         "--units: '%.60s' has none; give every column one, and 1 to a pure number",
                         j < count ? data->names.items[j] : data->target);
    return ok;
}
