#include "symreg/parse.h"

#include <math.h>

#include "base/hash_string.h"
#include "base/number.h"
#include "symreg/formula/identifier.h"

struct reader {
    struct formula *formula;
    const char *text, *at, *source;
    const text_list *columns;
    text_list *parameters;
    unsigned nesting;
    struct error *error;
};

static bool read_operand(struct reader *reader, enum binding least);

static bool expected(const struct reader *reader, const char *what)
{
    if (!*reader->at)
        return fail_as(reader->error, FAULT_USAGE, "%s: the formula ends where %s should follow",
                       reader->source, what);
    return fail_as(reader->error, FAULT_USAGE, "%s: expected %s at '%.20s' (character %zu)", reader->source,
                   what, reader->at, text_width(reader->text) - text_width(reader->at) + 1);
}

static bool fits(const struct reader *reader, bool pushed)
{
    return pushed || fail_as(reader->error, FAULT_USAGE, "%s: the formula has more than %d parts; shorten it",
                             reader->source, FORMULA_CAPACITY);
}

static bool take(struct reader *reader, const char *symbol)
{
    reader->at += strspn(reader->at, " \t\r\n");
    bool found = text_starts(reader->at, symbol);
    reader->at += found ? strlen(symbol) : 0;
    return found;
}

static bool read_number(struct reader *reader)
{
    double value = 0;
    const char *end = number_scan(reader->at, &value);
    if (!end || !isfinite(value))
        return expected(reader, "a finite number");
    bool whole = strspn(reader->at, "0123456789") == (size_t)(end - reader->at);
    reader->at = end;
    return fits(reader, formula_push_constant(reader->formula, value, !whole));
}

static uint32_t place_in(const text_list *list, const char *name)
{
    for (uint32_t k = 0; k < list->count; k++)
        if (text_equal(list->items[k], name))
            return k;
    return NONE;
}

static bool push_respelt_column(struct reader *reader, const char *name)
{
    uint32_t column = identifier_find(reader->columns, name, 0);
    if (column != NONE)
        return identifier_check_unique(reader->columns, name, reader->source, reader->error) &&
               fits(reader, formula_push_variable(reader->formula, column));
    struct suggestion suggestion = {name};
    EACH (known, *reader->columns)
        suggestion_offer(&suggestion, *known);
    return fail(reader->error, "%s: no input column is called '%.60s'; %s", reader->source, name,
                suggestion_advice(&suggestion, "check the table's header"));
}

static bool push_name(struct reader *reader, const char *name)
{
    char *normal = identifier_normalise(name);
    uint32_t column = place_in(reader->columns, normal);
    free(normal);
    if (column != NONE)
        return fits(reader, formula_push_variable(reader->formula, column));
    if (text_equal(name, "pi"))
        return fits(reader, formula_push(reader->formula, OP_PI));
    if (!reader->parameters)
        return push_respelt_column(reader, name);
    if (place_in(reader->parameters, name) == NONE)
        PUSH(*reader->parameters, text_copy(name));
    struct formula_node node = {OP_CONSTANT, true, place_in(reader->parameters, name) + 1, 1};
    return fits(reader, formula_push_node(reader->formula, node));
}

static bool read_bracketed(struct reader *reader)
{
    return read_operand(reader, BINDS_SUM) && (take(reader, ")") || expected(reader, "an operator or ')'"));
}

static bool read_call(struct reader *reader, const char *name)
{
    enum op op = op_find(name);
    if (op >= OP_SQRT && op < OP_COUNT)
        return read_bracketed(reader) && fits(reader, formula_push(reader->formula, op));
    struct suggestion suggestion = {text_equal(name, "ln") ? "log" : name};
    for (op = OP_SQRT; op < OP_COUNT; op++)
        suggestion_offer(&suggestion, OPERATORS[op].name);
    return fail_as(reader->error, FAULT_USAGE, "%s: there is no function '%.60s'; %s", reader->source, name,
                   suggestion_advice(&suggestion, "write a product with *, or see symreg(1)"));
}

static bool read_negated(struct reader *reader)
{
    if (!read_operand(reader, BINDS_SIGN))
        return false;
    struct formula_node *root = &reader->formula->nodes[reader->formula->count - 1];
    if (root->op != OP_CONSTANT || root->index || root->value <= 0)
        return fits(reader, formula_push(reader->formula, OP_NEG));
    root->value = -root->value;
    return true;
}

/* A column's name may have dots between its words, as R writes them. */
static size_t name_length(const struct reader *reader)
{
    const char *at = reader->at;
    size_t length = identifier_length(at);
    while (length && reader->columns->count && at[length] == '.') {
        size_t digits = strspn(at + length + 1, "0123456789");
        length += 1 + digits + identifier_length(at + length + 1 + digits);
    }
    return length;
}

static bool read_atom(struct reader *reader)
{
    if (take(reader, "-"))
        return read_negated(reader);
    if (take(reader, "+"))
        return read_operand(reader, BINDS_SIGN);
    if (take(reader, "("))
        return read_bracketed(reader);
    if (text_is_digit(*reader->at) || *reader->at == '.')
        return read_number(reader);
    size_t length = name_length(reader);
    if (!length)
        return expected(reader, "a number, a name or '('");
    char *name = text_copy_part(reader->at, length);
    reader->at += length;
    bool ok = take(reader, "(") ? read_call(reader, name) : push_name(reader, name);
    free(name);
    return ok;
}

/* Takes the next operator if it binds at least so tightly. Otherwise returns OP_COUNT. */
static enum op take_operator(struct reader *reader, enum binding least)
{
    static const struct {
        const char *symbol;
        enum op op;
    } INFIX[] = {{"**", OP_POW}, {"^", OP_POW}, {"*", OP_MUL}, {"/", OP_DIV}, {"+", OP_ADD}, {"-", OP_SUB}};
    for (size_t k = 0; k < COUNT_OF(INFIX); k++)
        if (OPERATORS[INFIX[k].op].binding >= least && take(reader, INFIX[k].symbol))
            return INFIX[k].op;
    return OP_COUNT;
}

static bool read_operand(struct reader *reader, enum binding least)
{
    bool ok = fits(reader, ++reader->nesting <= 2 * FORMULA_CAPACITY) && read_atom(reader);
    for (enum op op; ok && (op = take_operator(reader, least)) != OP_COUNT;)
        ok = read_operand(reader, op == OP_POW ? BINDS_SIGN : OPERATORS[op].binding + 1) &&
             fits(reader, formula_push(reader->formula, op));
    reader->nesting--;
    return ok;
}

bool formula_parse(struct formula *formula, const char *text, const char *source, const text_list *columns,
                   text_list *parameters, struct error *error)
{
    struct reader reader = {formula, text, text, source, columns, parameters, .error = error};
    formula->count = 0;
    return read_operand(&reader, BINDS_SUM) && (!*reader.at || expected(&reader, "an operator"));
}
