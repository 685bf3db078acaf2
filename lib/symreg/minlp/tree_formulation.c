#include "symreg/minlp/tree_formulation.h"

#include "symreg/formula/interval_ops.h"

static unsigned arity_of(size_t symbol)
{
    return symbol < OP_COUNT ? OPERATORS[symbol].arity : 0;
}

void tree_formulation_add_class(struct tree_formulation *formulation, double coefficient, size_t position,
                                unsigned classes)
{
    for (size_t symbol = 0; symbol < formulation->symbols; symbol++)
        if (classes & 1U << arity_of(symbol))
            minlp_add(&formulation->minlp, coefficient, variable_y(formulation, position, symbol));
}

static uint32_t add_per_row(struct tree_formulation *formulation, char letter, size_t positions,
                            struct interval bounds)
{
    uint32_t first = (uint32_t)formulation->minlp.variables.count;
    for (size_t i = 0; i < formulation->data->rows; i++)
        for (size_t n = 1; n < positions; n++)
            minlp_add_variable(&formulation->minlp, text_format("%c%zu_%zu", letter, i + 1, n), MINLP_IN_ROWS,
                               bounds);
    return first;
}

static void add_constants(struct tree_formulation *formulation, enum minlp_kind kind)
{
    formulation->first_constant = (uint32_t)formulation->minlp.variables.count;
    for (size_t n = 1; formulation->space->has_constants && n < formulation->positions; n++)
        minlp_add_variable(&formulation->minlp, text_format("c%zu", n), kind, formulation->space->constants);
}

static void add_binaries(struct tree_formulation *formulation)
{
    const struct tree_space *space = formulation->space;
    formulation->binaries = NEW(uint32_t, formulation->positions * formulation->symbols);
    for (size_t n = 1; n < formulation->positions; n++)
        for (size_t symbol = 0; symbol < formulation->symbols; symbol++) {
            uint32_t *binary = &formulation->binaries[n * formulation->symbols + symbol];
            *binary = NONE;
            if (symbol >= OP_COUNT)
                *binary = minlp_add_variable(&formulation->minlp,
                                             text_format("y%zu_x%zu", n, symbol - OP_COUNT + 1), MINLP_BINARY,
                                             (struct interval){0, 1});
            else if (symbol == OP_CONSTANT
                         ? space->has_constants
                         : 2 * n < formulation->positions && op_in(space->ops, (enum op)symbol))
                *binary = minlp_add_variable(&formulation->minlp,
                                             text_format("y%zu_%s", n, symbol ? OPERATORS[symbol].name : "c"),
                                             MINLP_BINARY, (struct interval){0, 1});
        }
}

void tree_formulation_build(struct tree_formulation *formulation)
{
    const struct tree_space *space = formulation->space;
    const struct observations *data = formulation->data;
    formulation->positions = (size_t)2 << space->depth;
    formulation->symbols = OP_COUNT + data->names.count;
    formulation->first_value = add_per_row(formulation, 'v', formulation->positions, space->values);
    if (space->ops & (OP_BIT(OP_EXP) | OP_BIT(OP_LOG)))
        formulation->first_power = add_per_row(
            formulation, 'w', formulation->positions / 2,
            (struct interval){space->values.lower, fmax(log(space->values.upper), space->values.lower)});
    formulation->first_residual = (uint32_t)formulation->minlp.variables.count;
    for (size_t i = 0; i < data->rows; i++)
        minlp_add_variable(&formulation->minlp, text_format("d%zu", i + 1), MINLP_IN_OBJECTIVE,
                           interval_multiply(INTERVAL_OF(data->scale[i]),
                                             interval_sum(space->values, INTERVAL_OF(-data->y[i]))));
    formulation->minlp.objective_weight = 1 / (double)data->rows;
    if (!space->integer_constants)
        add_constants(formulation, MINLP_LINEAR);
    add_binaries(formulation);
    if (space->integer_constants)
        add_constants(formulation, MINLP_INTEGER);
    tree_formulation_add_structure_rows(formulation);
    tree_formulation_add_value_rows(formulation);
}

void tree_formulation_free(struct tree_formulation *formulation)
{
    minlp_free(&formulation->minlp);
    free(formulation->binaries);
}

/* Cozad and Sahinidis let the root be empty, and then its value is 0. */
static bool decode_position(const struct tree_formulation *formulation, const double *values, size_t position,
                            struct formula *formula)
{
    size_t symbol = 0, count = 0;
    for (size_t other = 0; other < formulation->symbols; other++)
        if (variable_y(formulation, position, other) != NONE &&
            values[variable_y(formulation, position, other)] > 0.5)
            symbol = other, count++;
    if (count != 1)
        return !count && position == 1 && !formulation->options.improved &&
               formula_push_constant(formula, 0, false);
    if (symbol >= OP_COUNT)
        return formula_push_variable(formula, (uint32_t)(symbol - OP_COUNT));
    if (symbol == OP_CONSTANT) {
        double value = values[formulation->first_constant + position - 1];
        bool whole = formulation->space->integer_constants;
        return formula_push_constant(formula, whole ? round(value) : value, !whole);
    }
    return (arity_of(symbol) == 1 || decode_position(formulation, values, 2 * position, formula)) &&
           decode_position(formulation, values, 2 * position + 1, formula) &&
           formula_push(formula, (enum op)symbol);
}

bool tree_formulation_decode(const struct tree_formulation *formulation, const double *values,
                             struct formula *formula)
{
    formula->count = 0;
    return decode_position(formulation, values, 1, formula);
}
