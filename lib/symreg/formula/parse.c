#include "symreg/formula/parse.h"

#include "model/expression/parser.h"
#include "symreg/formula/identifier.h"

struct translation {
    struct formula *formula;
    const char *text, *source;
    const text_list *columns;
    text_list *parameters;
    struct error *error;
};

static bool is_function(const char *name)
{
    enum op op = op_find(name);
    return op >= OP_SQRT && op < OP_COUNT;
}

/* A column's name may have dots between its words, as R writes them. */
static size_t dotted_name_length(const char *text)
{
    size_t length = identifier_length(text);
    while (length && text[length] == '.') {
        size_t digits = strspn(text + length + 1, "0123456789");
        length += 1 + digits + identifier_length(text + length + 1 + digits);
    }
    return length;
}

static const struct sign_spelling SIGNS[] = {
    {"**", "^"}, {"^", "^"}, {"*", "*"}, {"/", "/"}, {"+", "+"}, {"-", "-"}, {"(", "("}, {")", ")"}, {0},
};

static const struct expression_grammar PYTHON_GRAMMAR = {
    .signs = SIGNS,
    .blanks = (const char *const[]){" ", "\t", "\r", "\n", NULL},
    .name_length = identifier_length,
    .is_function = is_function,
    .deepest = 2 * FORMULA_CAPACITY - 1,
    .operators_nest = true,
    .expected_close = "an operator or ')'",
    .expected_end = "an operator",
};

static bool fits(const struct translation *translation, bool pushed)
{
    return pushed ||
           fail_as(translation->error, FAULT_USAGE, "%s: the formula has more than %d parts; shorten it",
                   translation->source, FORMULA_CAPACITY);
}

static bool refuse_function(const struct translation *translation, const char *name)
{
    struct suggestion suggestion = {text_equal(name, "ln") ? "log" : name};
    for (enum op op = OP_SQRT; op < OP_COUNT; op++)
        suggestion_offer(&suggestion, OPERATORS[op].name);
    return fail_as(translation->error, FAULT_USAGE, "%s: there is no function '%.60s'; %s",
                   translation->source, name,
                   suggestion_advice(&suggestion, "write a product with *, or see symreg(1)"));
}

static bool report_syntax(const struct translation *translation, const struct syntax_error *syntax)
{
    if (syntax->fault == SYNTAX_TOO_DEEP)
        return fits(translation, false);
    if (syntax->fault == SYNTAX_UNKNOWN_FUNCTION)
        return refuse_function(translation, syntax->word);
    if (!syntax->at)
        return fail_as(translation->error, FAULT_USAGE, "%s: the formula ends where %s should follow",
                       translation->source, syntax->expected);
    return fail_as(translation->error, FAULT_USAGE, "%s: expected %s at '%.20s' (character %zu)",
                   translation->source, syntax->expected, syntax->at,
                   text_width(translation->text) - text_width(syntax->at) + 1);
}

static uint32_t place_in(const text_list *list, const char *name)
{
    for (uint32_t k = 0; k < list->count; k++)
        if (text_equal(list->items[k], name))
            return k;
    return NONE;
}

static bool push_respelt_column(struct translation *translation, const char *name)
{
    uint32_t column = identifier_find(translation->columns, name, 0);
    if (column != NONE)
        return identifier_check_unique(translation->columns, name, translation->source, translation->error) &&
               fits(translation, formula_push_variable(translation->formula, column));
    struct suggestion suggestion = {name};
    EACH (known, *translation->columns)
        suggestion_offer(&suggestion, *known);
    return fail(translation->error, "%s: no input column is called '%.60s'; %s", translation->source, name,
                suggestion_advice(&suggestion, "check the table's header"));
}

static bool push_name(struct translation *translation, const char *name)
{
    char *normal = identifier_normalise(name);
    uint32_t column = place_in(translation->columns, normal);
    free(normal);
    if (column != NONE)
        return fits(translation, formula_push_variable(translation->formula, column));
    if (text_equal(name, "pi"))
        return fits(translation, formula_push(translation->formula, OP_PI));
    if (!translation->parameters)
        return push_respelt_column(translation, name);
    if (place_in(translation->parameters, name) == NONE)
        PUSH(*translation->parameters, text_copy(name));
    struct formula_node node = {OP_CONSTANT, true, place_in(translation->parameters, name) + 1, 1};
    return fits(translation, formula_push_node(translation->formula, node));
}

static bool push_number(struct translation *translation, const struct expression_node *node)
{
    bool whole = !node->word[strspn(node->word, "0123456789")];
    return fits(translation, formula_push_constant(translation->formula, node->value, !whole));
}

/* A minus before a positive number is part of that number. */
static bool push_negation(struct translation *translation)
{
    struct formula_node *root = &translation->formula->nodes[translation->formula->count - 1];
    if (root->op != OP_CONSTANT || root->index || root->value <= 0)
        return fits(translation, formula_push(translation->formula, OP_NEG));
    root->value = -root->value;
    return true;
}

/* A formula is in postfix order too, so it is built node for node. */
static bool push_node(struct translation *translation, const struct expression_node *node)
{
    static const enum op BINARY[] = {[EXPRESSION_ADD] = OP_ADD,
                                     [EXPRESSION_SUBTRACT] = OP_SUB,
                                     [EXPRESSION_MULTIPLY] = OP_MUL,
                                     [EXPRESSION_DIVIDE] = OP_DIV,
                                     [EXPRESSION_POWER] = OP_POW};
    switch (node->kind) {
    case EXPRESSION_NUMBER:
        return push_number(translation, node);
    case EXPRESSION_NAME:
        return push_name(translation, node->word);
    case EXPRESSION_NEGATE:
        return push_negation(translation);
    case EXPRESSION_CALL:
        return fits(translation, formula_push(translation->formula, op_find(node->word)));
    case EXPRESSION_GROUP:
        return true;
    default:
        assert(node->kind < COUNT_OF(BINARY));
        return fits(translation, formula_push(translation->formula, BINARY[node->kind]));
    }
}

bool formula_parse(struct formula *formula, const char *text, const char *source, const text_list *columns,
                   text_list *parameters, struct error *error)
{
    struct expression_grammar grammar = PYTHON_GRAMMAR;
    if (columns->count)
        grammar.name_length = dotted_name_length;
    struct expression expression;
    struct syntax_error syntax;
    bool parsed = expression_parse(&expression, text, FORM_SUM, &grammar, (struct name_lookup){0}, &syntax);

    struct translation translation = {formula, text, source, columns, parameters, error};
    bool ok = true;
    formula->count = 0;
    EACH (node, expression.nodes)
        ok = ok && push_node(&translation, node);
    expression_free(&expression);
    return ok && (parsed || report_syntax(&translation, &syntax));
}
