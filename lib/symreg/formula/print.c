#include "symreg/formula/print.h"

#include <math.h>

#include "base/number.h"
#include "symreg/formula/identifier.h"

/* A printed subtree. */
struct phrase {
    char *text;
    enum binding binding;
};

/* Prints a node whose operands are printed. It may change them, and does not free them. */
typedef struct phrase printer(const struct formula_node *node, struct phrase *operands,
                              const text_list *names);

static char *print_tree(const struct formula *formula, const text_list *names, printer *print)
{
    struct phrase stack[FORMULA_CAPACITY + 1] = {0};
    size_t top = 0;
    for (uint32_t k = 0; k < formula->count; k++) {
        unsigned arity = OPERATORS[formula->nodes[k].op].arity;
        top -= arity;
        struct phrase phrase = print(&formula->nodes[k], stack + top, names);
        for (unsigned operand = 0; operand < arity; operand++)
            free(stack[top + operand].text);
        stack[top++] = phrase;
    }
    return top ? stack[0].text : text_copy("");
}

static void enclose(struct phrase *phrase, const char *open, const char *close)
{
    char *text = text_format("%s%s%s", open, phrase->text, close);
    free(phrase->text);
    *phrase = (struct phrase){text, BINDS_ATOM};
}

/* Brackets keep the tree's shape even where the operator is associative, since rounding is not. */
static void bracket_operands(enum op op, struct phrase *operands, const char *open, const char *close)
{
    enum binding binding = OPERATORS[op].binding;
    if (operands[0].binding < binding + (op == OP_POW || op == OP_NEG))
        enclose(&operands[0], open, close);
    if (op != OP_NEG && (operands[1].binding <= binding || *operands[1].text == '-'))
        enclose(&operands[1], open, close);
}

static struct phrase print_number(double value, bool point)
{
    struct number_text number = number_text(value);
    return (struct phrase){text_format("%s%s", number.text, point && !strpbrk(number.text, ".e") ? ".0" : ""),
                           value < 0 ? BINDS_SIGN : BINDS_ATOM};
}

static struct phrase atom(char *text)
{
    return (struct phrase){text, BINDS_ATOM};
}

static struct phrase print_python(const struct formula_node *node, struct phrase *operands,
                                  const text_list *names)
{
    const struct op_facts *op = &OPERATORS[node->op];
    if (node->op == OP_CONSTANT)
        return print_number(node->value, node->free);
    if (!op->arity)
        return atom(text_copy(node->op == OP_PI ? op->name : names->items[node->index]));
    if (!op->symbol)
        return atom(text_format("%s(%s)", op->name, operands[0].text));
    bracket_operands(node->op, operands, "(", ")");
    return (struct phrase){node->op == OP_NEG
                               ? text_format("-%s", operands[0].text)
                               : text_format("%s%s%s", operands[0].text, op->symbol, operands[1].text),
                           op->binding};
}

static struct phrase print_c(const struct formula_node *node, struct phrase *operands, const text_list *names)
{
    switch (node->op) {
    case OP_CONSTANT:
    case OP_PI:
        return print_number(node->op == OP_PI ? M_PI : node->value, true);
    case OP_POW:
        return atom(text_format("pow(%s, %s)", operands[0].text, operands[1].text));
    case OP_ABS:
        return atom(text_format("fabs(%s)", operands[0].text));
    default:
        return print_python(node, operands, names);
    }
}

static struct phrase latex_number(double value)
{
    struct phrase plain = print_number(value, false);
    char *mark = strchr(plain.text, 'e');
    if (!mark)
        return plain;
    *mark = '\0';
    char *text = text_format("%s \\times 10^{%ld}", plain.text, strtol(mark + 1, NULL, 10));
    free(plain.text);
    return (struct phrase){text, BINDS_PRODUCT};
}

/* Digits at the end become a subscript, and the name of a Greek letter the letter. */
static char *latex_name(const char *name)
{
    static const char GREEK[] =
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi rho sigma "
        "tau phi chi psi omega Gamma Delta Theta Lambda Xi Sigma Phi Psi Omega";
    size_t digits = strlen(name), length = 0;
    while (digits > 1 && text_is_digit(name[digits - 1]))
        digits--;
    char *stem = NEW(char, 2 * digits + 1);
    for (size_t k = 0; k < digits - (digits > 1 && name[digits - 1] == '_'); k++) {
        if (name[k] == '_')
            stem[length++] = '\\';
        stem[length++] = name[k];
    }
    bool greek = identifier_among(stem, GREEK), word = !greek && length > 1;
    char *text =
        text_format("%s%s%s%s%s%s",
                    greek  ? "\\"
                    : word ? "\\mathrm{"
                           : "",
                    stem, word ? "}" : "", name[digits] ? "_{" : "", name + digits, name[digits] ? "}" : "");
    free(stem);
    return text;
}

static struct phrase latex_function(enum op op, const char *operand)
{
    if (op == OP_SQRT)
        return atom(text_format("\\sqrt{%s}", operand));
    if (op == OP_ABS)
        return atom(text_format("\\left|%s\\right|", operand));
    const char *name = op == OP_LOG ? "ln" : OPERATORS[op].name;
    bool inverse = *name == 'a';
    return atom(text_format("\\%s%s\\left(%s\\right)", inverse ? "arc" : "", name + inverse, operand));
}

static struct phrase print_latex(const struct formula_node *node, struct phrase *operands,
                                 const text_list *names)
{
    const struct op_facts *op = &OPERATORS[node->op];
    if (node->op == OP_CONSTANT)
        return latex_number(node->value);
    if (!op->arity)
        return atom(node->op == OP_PI ? text_copy("\\pi") : latex_name(names->items[node->index]));
    if (!op->symbol)
        return latex_function(node->op, operands[0].text);
    if (node->op == OP_DIV)
        return (struct phrase){text_format("\\frac{%s}{%s}", operands[0].text, operands[1].text),
                               BINDS_POWER};
    if (node->op == OP_POW)
        enclose(&operands[1], "{", "}");
    bracket_operands(node->op, operands, "\\left(", "\\right)");
    if (node->op == OP_NEG)
        return (struct phrase){text_format("-%s", operands[0].text), op->binding};
    const char *times = text_is_digit(*operands[1].text) ? " \\cdot " : " \\, ";
    const char *symbol = node->op == OP_POW ? "^" : node->op == OP_MUL ? times : op->symbol;
    return (struct phrase){text_format("%s%s%s", operands[0].text, symbol, operands[1].text), op->binding};
}

char *formula_python(const struct formula *formula, const text_list *names)
{
    return print_tree(formula, names, print_python);
}

char *formula_c(const struct formula *formula, const text_list *names)
{
    return print_tree(formula, names, print_c);
}

char *formula_latex(const struct formula *formula, const text_list *names)
{
    return print_tree(formula, names, print_latex);
}

static char *dot_label(const struct formula_node *node, const text_list *names)
{
    const struct op_facts *op = &OPERATORS[node->op];
    if (!op->arity)
        return print_python(node, NULL, names).text;
    const char *label = op->symbol ? op->symbol + (*op->symbol == ' ') : op->name;
    return text_copy_part(label, strcspn(label, " "));
}

char *formula_dot(const struct formula *formula, const text_list *names, const char *title)
{
    text_list lines = {0};
    PUSH(lines, text_format("digraph \"%s\" {\n    ordering=out;", title));
    for (uint32_t k = formula->count; k--;) {
        unsigned arity = OPERATORS[formula->nodes[k].op].arity;
        char *label = dot_label(&formula->nodes[k], names);
        PUSH(lines, text_format("    n%u [label=\"%s\"%s];", k, label, arity ? "" : ", shape=box"));
        free(label);
        if (arity == 2)
            PUSH(lines, text_format("    n%u -> n%u;", k, formula_left(formula, k)));
        if (arity)
            PUSH(lines, text_format("    n%u -> n%u;", k, k - 1));
    }
    PUSH(lines, text_copy("}"));
    char *text = text_join(&lines, "\n");
    text_list_free(&lines);
    return text;
}
