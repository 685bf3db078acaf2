#include "symreg/minlp/tree_formulation.h"

#include "symreg/formula/interval_ops.h"

static unsigned arity_of(size_t symbol)
{
    return symbol < OP_COUNT ? OPERATORS[symbol].arity : 0;
}

void encoding_add_class(struct encoding *encoding, double coefficient, size_t place, unsigned classes)
{
    for (size_t symbol = 0; symbol < encoding->symbols; symbol++)
        if (classes & 1U << arity_of(symbol))
            minlp_add(&encoding->minlp, coefficient, encoding_y(encoding, place, symbol));
}

static uint32_t add_per_row(struct encoding *encoding, char letter, size_t places, struct interval bounds)
{
    uint32_t first = (uint32_t)encoding->minlp.variables.count;
    for (size_t i = 0; i < encoding->data->rows; i++)
        for (size_t n = 1; n < places; n++)
            minlp_add_variable(&encoding->minlp, text_format("%c%zu_%zu", letter, i + 1, n), MINLP_IN_ROWS,
                               bounds);
    return first;
}

static void add_constants(struct encoding *encoding, enum minlp_kind kind)
{
    encoding->first_constant = (uint32_t)encoding->minlp.variables.count;
    for (size_t n = 1; encoding->space->has_constants && n < encoding->places; n++)
        minlp_add_variable(&encoding->minlp, text_format("c%zu", n), kind, encoding->space->constants);
}

static void add_binaries(struct encoding *encoding)
{
    const struct space *space = encoding->space;
    encoding->binaries = NEW(uint32_t, encoding->places * encoding->symbols);
    for (size_t n = 1; n < encoding->places; n++)
        for (size_t symbol = 0; symbol < encoding->symbols; symbol++) {
            uint32_t *binary = &encoding->binaries[n * encoding->symbols + symbol];
            *binary = NONE;
            if (symbol >= OP_COUNT)
                *binary =
                    minlp_add_variable(&encoding->minlp, text_format("y%zu_x%zu", n, symbol - OP_COUNT + 1),
                                       MINLP_BINARY, (struct interval){0, 1});
            else if (symbol == OP_CONSTANT ? space->has_constants
                                           : 2 * n < encoding->places && op_in(space->ops, (enum op)symbol))
                *binary = minlp_add_variable(&encoding->minlp,
                                             text_format("y%zu_%s", n, symbol ? OPERATORS[symbol].name : "c"),
                                             MINLP_BINARY, (struct interval){0, 1});
        }
}

void encoding_build(struct encoding *encoding)
{
    const struct space *space = encoding->space;
    const struct observations *data = encoding->data;
    encoding->places = (size_t)2 << space->depth;
    encoding->symbols = OP_COUNT + data->names.count;
    encoding->first_value = add_per_row(encoding, 'v', encoding->places, space->values);
    if (space->ops & (OP_BIT(OP_EXP) | OP_BIT(OP_LOG)))
        encoding->first_power = add_per_row(
            encoding, 'w', encoding->places / 2,
            (struct interval){space->values.lower, fmax(log(space->values.upper), space->values.lower)});
    encoding->first_residual = (uint32_t)encoding->minlp.variables.count;
    for (size_t i = 0; i < data->rows; i++)
        minlp_add_variable(&encoding->minlp, text_format("d%zu", i + 1), MINLP_IN_OBJECTIVE,
                           interval_multiply(INTERVAL_OF(data->scale[i]),
                                             interval_sum(space->values, INTERVAL_OF(-data->y[i]))));
    encoding->minlp.objective_weight = 1 / (double)data->rows;
    if (!space->integer_constants)
        add_constants(encoding, MINLP_LINEAR);
    add_binaries(encoding);
    if (space->integer_constants)
        add_constants(encoding, MINLP_INTEGER);
    encoding_add_tree_rows(encoding);
    encoding_add_value_rows(encoding);
}

void encoding_free(struct encoding *encoding)
{
    minlp_free(&encoding->minlp);
    free(encoding->binaries);
}

/* The older form lets the root be empty, and then its value is 0. */
static bool decode_place(const struct encoding *encoding, const double *values, size_t place,
                         struct formula *formula)
{
    size_t symbol = 0, count = 0;
    for (size_t other = 0; other < encoding->symbols; other++)
        if (encoding_y(encoding, place, other) != NONE && values[encoding_y(encoding, place, other)] > 0.5)
            symbol = other, count++;
    if (count != 1)
        return !count && place == 1 && !encoding->choices.improved &&
               formula_push_constant(formula, 0, false);
    if (symbol >= OP_COUNT)
        return formula_push_variable(formula, (uint32_t)(symbol - OP_COUNT));
    if (symbol == OP_CONSTANT) {
        double value = values[encoding->first_constant + place - 1];
        bool whole = encoding->space->integer_constants;
        return formula_push_constant(formula, whole ? round(value) : value, !whole);
    }
    return (arity_of(symbol) == 1 || decode_place(encoding, values, 2 * place, formula)) &&
           decode_place(encoding, values, 2 * place + 1, formula) && formula_push(formula, (enum op)symbol);
}

bool encoding_decode(const struct encoding *encoding, const double *values, struct formula *formula)
{
    formula->count = 0;
    return decode_place(encoding, values, 1, formula);
}
