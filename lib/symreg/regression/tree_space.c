#include "symreg/regression/tree_space.h"

#include <math.h>

#include "base/number.h"
#include "base/text.h"

#define FIELD(name) offsetof(struct tree_space_options, name)

const struct option TREE_SPACE_OPTIONS[] = {
    {"ops", "LIST", OPTION_TEXT, FIELD(ops), .help = "use these operators, such as add,sub,mul,div,sqrt"},
    {"max-size", "N", OPTION_WHOLE, FIELD(max_size), .value = 1,
     .help = "use at most N operators and operands"},
    {"depth", "N", OPTION_WHOLE, FIELD(depth), .help = "nest at most N operators"},
    {"constants", "LO:HI", OPTION_TEXT, FIELD(constants), .help = "bound the constants"},
    {"values", "LO:HI", OPTION_TEXT, FIELD(values), .help = "bound the value of every part of the formula"},
    {"integer-constants", NULL, OPTION_FLAG, FIELD(integer_constants), .help = "use only whole numbers"},
    {"no-constants", NULL, OPTION_FLAG, FIELD(no_constants), .help = "use no numbers"},
    {0},
};

bool tree_space_parse_interval(struct interval *span, const char *text, bool symmetric, const char *option,
                               struct error *error)
{
    if (!text)
        return true;
    const char *end = number_scan(text, &span->lower);
    if (end && !*end)
        *span = (struct interval){symmetric ? -span->lower : span->lower, span->lower};
    else if (!end || *end != ':' || !number_parse(end + 1, &span->upper))
        return fail_as(error, FAULT_USAGE, "%s: '%.40s' is not two numbers with a colon between", option,
                       text);
    return (span->lower <= span->upper && span->lower < INFINITY && span->upper > -INFINITY) ||
           fail_as(error, FAULT_USAGE, "%s: '%.40s' holds no number; put the lower first", option, text);
}

bool tree_space_parse(struct tree_space *space, const struct tree_space_options *options, struct error *error)
{
    if (options->depth > DEEPEST_TREE)
        return fail_as(error, FAULT_USAGE, "--depth: the most is %d", DEEPEST_TREE);
    if (options->depth >= 0)
        space->depth = (uint32_t)options->depth;
    if (options->max_size > 0)
        space->max_size = (uint32_t)MIN(options->max_size, FORMULA_CAPACITY);
    if ((options->ops && !op_parse_set(options->ops, &space->ops, error)) ||
        !tree_space_parse_interval(&space->constants, options->constants, true, "--constants", error) ||
        !tree_space_parse_interval(&space->values, options->values, true, "--values", error))
        return false;
    struct interval *constants = &space->constants;
    *constants = (struct interval){fmax(constants->lower, space->values.lower),
                                   fmin(constants->upper, space->values.upper)};
    space->integer_constants = options->integer_constants;
    if (space->integer_constants)
        *constants = (struct interval){ceil(constants->lower), floor(constants->upper)};
    space->has_constants = !options->no_constants && constants->lower <= constants->upper;
    return true;
}

/* The value of a subtree; NaN if it has an input. */
static double constant_value(const struct formula *formula, uint32_t k)
{
    const struct formula_node *node = &formula->nodes[k];
    if (!OPERATORS[node->op].arity)
        return node->op == OP_VARIABLE ? NAN : node->op == OP_PI ? M_PI : node->value;
    double right = constant_value(formula, k - 1);
    double left = OPERATORS[node->op].arity == 2 ? constant_value(formula, formula_left(formula, k)) : right;
    return isnan(left) || isnan(right) ? NAN : op_apply(node->op, left, right);
}

static bool set_node(struct numbered_tree *tree, uint32_t position, struct formula_node node)
{
    if (position >= TREE_POSITIONS)
        return false;
    tree->used[position] = true;
    tree->nodes[position] = node;
    return true;
}

static bool set_subtree(struct numbered_tree *tree, uint32_t position, const struct formula *formula,
                        uint32_t k)
{
    struct formula_node node = formula->nodes[k],
                        constant = {OP_CONSTANT, true, .value = constant_value(formula, k)};
    if (!isnan(constant.value) || node.op == OP_VARIABLE)
        return set_node(tree, position, node.op == OP_VARIABLE ? node : constant);
    constant.value = -1;
    return set_node(tree, position, (struct formula_node){node.op == OP_NEG ? OP_MUL : node.op}) &&
           set_subtree(tree, 2 * position + 1, formula, k - 1) &&
           (node.op == OP_NEG ? set_node(tree, 2 * position, constant)
                              : OPERATORS[node.op].arity == 1 ||
                                    set_subtree(tree, 2 * position, formula, formula_left(formula, k)));
}

bool numbered_tree_from_formula(struct numbered_tree *tree, const struct formula *formula)
{
    memset(tree, 0, sizeof *tree);
    return set_subtree(tree, 1, formula, formula->count - 1);
}

static void push_subtree(const struct numbered_tree *tree, uint32_t position, struct formula *formula)
{
    unsigned arity = OPERATORS[tree->nodes[position].op].arity;
    if (arity == 2)
        push_subtree(tree, 2 * position, formula);
    if (arity)
        push_subtree(tree, 2 * position + 1, formula);
    formula_push_node(formula, tree->nodes[position]);
}

void numbered_tree_subtree(const struct numbered_tree *tree, uint32_t position, struct formula *formula)
{
    formula->count = 0;
    push_subtree(tree, position, formula);
}
