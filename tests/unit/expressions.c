/* The parser of formulas, against random trees that are printed with as few parentheses as they need. */
#include "check.h"
#include "compose/infix.h"
#include "model/evaluate.h"
#include "model/expression/parser.h"
#include "random_model.h"
#include "symreg/formula/parse.h"

enum level { LEVEL_SUM, LEVEL_PRODUCT, LEVEL_SIGN, LEVEL_POWER, LEVEL_ATOM };

/* A tree as text, with its value at the point and the level of its root. */
struct printed {
    char *text;
    double value;
    enum level level;
};

/* In mopcat's grammar the numbers are small and dyadic, so that multiplying out rounds nothing. */
struct generator {
    struct random *random;
    bool polynomial; /* mopcat's grammar, and not symreg's */
    double point[2]; /* x and y */
};

static struct generator generator_for(struct random *random, bool polynomial)
{
    struct generator generator = {random, polynomial};
    for (size_t v = 0; v < 2; v++)
        generator.point[v] = polynomial ? random_below(random, 7) - 3.0 : 0.5 + 2 * random_unit(random);
    return generator;
}

static struct printed some_tree(const struct generator *generator, unsigned depth);

static struct printed some_operand(const struct generator *generator, unsigned depth, enum level least)
{
    struct printed tree = some_tree(generator, depth);
    if (tree.level >= least)
        return tree;
    struct printed enclosed = {text_format("(%s)", tree.text), tree.value, LEVEL_ATOM};
    free(tree.text);
    return enclosed;
}

static struct printed number(double value)
{
    return (struct printed){text_copy(NUMBER(value)), value, LEVEL_ATOM};
}

static struct printed some_leaf(const struct generator *generator)
{
    uint32_t v = random_below(generator->random, 3);
    if (v == 2)
        return number(random_below(generator->random, 7) / 2.0);
    return (struct printed){text_copy(v ? "y" : "x"), generator->point[v], LEVEL_ATOM};
}

/* Frees the operands. */
static struct printed join(struct printed a, const char *sign, struct printed b, double value,
                           enum level level)
{
    struct printed joined = {text_format("%s%s%s", a.text, sign, b.text), value, level};
    free(a.text);
    free(b.text);
    return joined;
}

static struct printed some_sum(const struct generator *generator, unsigned depth)
{
    struct printed a = some_operand(generator, depth, LEVEL_SUM);
    struct printed b = some_operand(generator, depth, LEVEL_PRODUCT);
    return random_below(generator->random, 2) ? join(a, " + ", b, a.value + b.value, LEVEL_SUM)
                                              : join(a, "-", b, a.value - b.value, LEVEL_SUM);
}

static struct printed some_product(const struct generator *generator, unsigned depth)
{
    struct printed a = some_operand(generator, depth, LEVEL_PRODUCT);
    struct printed b = some_operand(generator, depth, LEVEL_SIGN);
    bool implicit = generator->polynomial && strchr("(xy", *b.text) && random_below(generator->random, 2);
    return join(a, implicit ? " " : "*", b, a.value * b.value, LEVEL_PRODUCT);
}

static struct printed some_quotient(const struct generator *generator, unsigned depth)
{
    struct printed a = some_operand(generator, depth, LEVEL_PRODUCT);
    struct printed b = generator->polynomial ? number(2) : some_operand(generator, depth, LEVEL_SIGN);
    return join(a, "/", b, a.value / b.value, LEVEL_PRODUCT);
}

static struct printed some_power(const struct generator *generator, unsigned depth)
{
    struct printed a = some_operand(generator, depth, LEVEL_ATOM);
    struct printed b = generator->polynomial ? number(random_below(generator->random, 3))
                                             : some_operand(generator, depth, LEVEL_SIGN);
    return join(a, random_below(generator->random, 2) ? "^" : "**", b, pow(a.value, b.value), LEVEL_POWER);
}

static struct printed some_signed(const struct generator *generator, unsigned depth)
{
    struct printed a = some_operand(generator, depth, LEVEL_SIGN);
    bool minus = random_below(generator->random, 4);
    return join((struct printed){text_copy("")}, minus ? "-" : "+", a, minus ? -a.value : a.value,
                LEVEL_SIGN);
}

/* What only one of the grammars has: a condition, or a function. */
static struct printed some_atom(const struct generator *generator, unsigned depth)
{
    const double *point = generator->point;
    if (generator->polynomial) {
        int k = (int)random_below(generator->random, 5) - 2;
        return (struct printed){text_format("(x < %d and y not in {%d, 3})", k, k),
                                point[0] < k && point[1] != k && point[1] != 3, LEVEL_ATOM};
    }
    struct printed a = some_tree(generator, depth);
    struct printed call = {text_format("abs(%s)", a.text), fabs(a.value), LEVEL_ATOM};
    free(a.text);
    return call;
}

static struct printed some_tree(const struct generator *generator, unsigned depth)
{
    static struct printed (*const MAKERS[])(const struct generator *, unsigned) = {
        some_sum, some_sum, some_product, some_quotient, some_power, some_signed, some_atom};
    uint32_t choice = random_below(generator->random, COUNT_OF(MAKERS) + 1);
    return depth && choice < COUNT_OF(MAKERS) ? MAKERS[choice](generator, depth - 1) : some_leaf(generator);
}

/* NaN if the text is refused. */
static double mopcat_value(const char *text, const double *point, struct error *error)
{
    struct model *model = model_from_text("mop 1\nvar x real\nvar y integer\nend\n");
    double at[] = {point[0], point[1]};
    bool ok = infix_optimize(&(struct infix_scope){model, error, "test"}, text, true);
    double value = ok ? model_evaluate(model, at, NULL) : NAN;
    model_free(model);
    return value;
}

/* Unlike op_apply, it lets infinities through, as the generator does. */
static double subtree_value(const struct formula *formula, uint32_t root, const double *point)
{
    struct formula_node node = formula->nodes[root];
    if (node.op == OP_CONSTANT || node.op == OP_VARIABLE)
        return node.op == OP_CONSTANT ? node.value : point[node.index];
    double b = subtree_value(formula, root - 1, point);
    if (node.op == OP_NEG || node.op == OP_ABS)
        return node.op == OP_NEG ? -b : fabs(b);
    double a = subtree_value(formula, formula_left(formula, root), point);
    const double results[OP_COUNT] = {
        [OP_ADD] = a + b, [OP_SUB] = a - b, [OP_MUL] = a * b, [OP_DIV] = a / b, [OP_POW] = pow(a, b)};
    return results[node.op];
}

static double symreg_value(const char *text, const double *point, struct error *error)
{
    struct formula formula;
    char x[] = "x", y[] = "y";
    bool ok = formula_parse(&formula, text, "test", &(text_list){(char *[]){x, y}, 2}, NULL, error);
    return ok ? subtree_value(&formula, formula.count - 1, point) : NAN;
}

static void check_value(struct random *random, bool polynomial)
{
    struct generator generator = generator_for(random, polynomial);
    struct printed tree = some_tree(&generator, polynomial ? 4 : 6);
    struct error error = {0};
    double value = (polynomial ? mopcat_value : symreg_value)(tree.text, generator.point, &error);
    if (CHECK(!error.fault, "%s", error.message))
        CHECK(value == tree.value || (isnan(value) && isnan(tree.value)), "%s is %.17g, not %.17g", tree.text,
              value, tree.value);
    free(tree.text);
}

static void mopcat_formulas_have_their_values(struct random *random)
{
    check_value(random, true);
}

static void symreg_formulas_have_their_values(struct random *random)
{
    check_value(random, false);
}

static bool parse(struct expression *expression, const char *text)
{
    struct syntax_error error;
    return expression_parse(expression, text, FORM_SUM, &INFIX_GRAMMAR, (struct name_lookup){0}, &error);
}

/* Parsed by itself, the text of a node gives the nodes that end with that one, and then a group. */
static void check_place(const struct expression_node *node, const char *text)
{
    char *spelling = expression_spelling(node, text);
    struct expression part;
    if (CHECK(parse(&part, spelling), "'%s' is no formula", spelling)) {
        const struct expression_node *own = node + 2 - part.nodes.count;
        for (size_t i = 0; i + 1 < part.nodes.count; i++)
            CHECK(own[i].kind == part.nodes.items[i].kind &&
                      own[i].start == node->start + part.nodes.items[i].start &&
                      own[i].end == node->start + part.nodes.items[i].end,
                  "'%s' is another part of %s", spelling, text);
    }
    expression_free(&part);
    free(spelling);
}

static void nodes_know_their_operands_and_places(struct random *random)
{
    struct generator generator = generator_for(random, true);
    struct printed tree = some_tree(&generator, 5);
    struct expression expression;
    CHECK(parse(&expression, tree.text), "%s is refused", tree.text);
    size_t height = 0;
    EACH (node, expression.nodes) {
        CHECK(node->operand_count <= height, "a node of %s lacks operands", tree.text);
        height += 1 - node->operand_count;
        if (node->kind < EXPRESSION_GROUP)
            check_place(node, tree.text);
    }
    CHECK(height == 1, "%s has %zu roots", tree.text, height);
    expression_free(&expression);
    free(tree.text);
}

static char *surround(const char *before, const char *middle, const char *after, size_t times)
{
    char *text = NEW(char, (times * (strlen(before) + strlen(after)) + strlen(middle) + 1)), *end = text;
    for (size_t i = 0; i <= 2 * times; i++)
        end = stpcpy(end, i < times ? before : i == times ? middle : after);
    return text;
}

/* The values of x, surrounded so many times, at x = 1. NaN stands for a refusal. */
static void long_and_deep_formulas_are_safe(struct random *random)
{
    static const struct {
        const char *before, *after;
        size_t times;
        double mopcat, symreg;
    } CASES[] = {
        {"(", ")", 200, 1, 1},        {"(", ")", 201, NAN, 1},          {"(", ")", 509, NAN, 1},
        {"(", ")", 510, NAN, NAN},    {"(", ")", 200000, NAN, NAN},     {"-", "", 200001, -1, NAN},
        {"x^", "", 200000, NAN, NAN}, {"", "+x", 127, 128, 128},        {"", "+x", 200000, 200001, NAN},
        {"", "*'x'", 200000, 1, NAN}, {"-", "+x", 200001, 200000, NAN},
    };
    (void)random;
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        char *text = surround(CASES[i].before, "x", CASES[i].after, CASES[i].times);
        double mopcat = mopcat_value(text, (double[]){1, 1}, &(struct error){0});
        double symreg = symreg_value(text, (double[]){1, 1}, &(struct error){0});
        CHECK(isnan(mopcat) ? isnan(CASES[i].mopcat) : mopcat == CASES[i].mopcat, "case %zu: mopcat has %g",
              i, mopcat);
        CHECK(isnan(symreg) ? isnan(CASES[i].symreg) : symreg == CASES[i].symreg, "case %zu: symreg has %g",
              i, symreg);
        free(text);
    }
}

static void the_first_fault_in_the_text_is_reported(struct random *random)
{
    (void)random;
    struct error mopcat = {0}, name_first = {0}, syntax_first = {0};
    mopcat_value("x/0 + (", (double[]){1, 1}, &mopcat);
    symreg_value("z + (", (double[]){1, 1}, &name_first);
    symreg_value("* z", (double[]){1, 1}, &syntax_first);
    CHECK(strstr(mopcat.message, "divides by zero"), "%s", mopcat.message);
    CHECK(name_first.fault == FAULT_INPUT, "%s", name_first.message);
    CHECK(syntax_first.fault == FAULT_USAGE, "%s", syntax_first.message);
}

int main(void)
{
    static const struct test TESTS[] = {
        {"mopcat's formulas have their values", mopcat_formulas_have_their_values, 3000},
        {"symreg's formulas have their values", symreg_formulas_have_their_values, 3000},
        {"nodes know their operands and their places", nodes_know_their_operands_and_places, 500},
        {"long and deep formulas are safe", long_and_deep_formulas_are_safe, 1},
        {"the first fault in the text is reported", the_first_fault_in_the_text_is_reported, 1},
    };
    return check_main(TESTS, COUNT_OF(TESTS));
}
