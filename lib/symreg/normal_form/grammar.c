#include "symreg/normal_form/grammar.h"

#include "base/memory.h"
#include "symreg/normal_form/to_formula.h"

/*
 * The costs are minus the logarithms of how often each choice is made, roughly, in formulas that people
 * write.
 */
static const double TERM = 1.2, VARIABLE = 0.9, BRACKET = 1.3, COMMON_FUNCTION = 3, RARE_FUNCTION = 4;
static const double FREE_COEFFICIENT = 1.8, FREE_EXPONENT = 3, NOT_ONE = 0.6, MINUS = 0.3, RECIPROCAL = 0.5,
                    REPEAT = 3;

enum { MOST_PARTS = 72 };

enum simple_family grammar_family(const struct grammar *grammar, const struct part *part)
{
    bool roots = op_in(grammar->ops, OP_SQRT);
    if (!part_is_term(part))
        return op_in(grammar->ops, OP_POW) ? SIMPLE_FRACTIONS : roots ? SIMPLE_HALVES : SIMPLE_WHOLE;
    return !op_in(grammar->ops, OP_DIV) ? SIMPLE_WHOLE : roots ? SIMPLE_ROOTS : SIMPLE_PI;
}

bool grammar_has(const struct grammar *grammar, enum op op)
{
    return op_in(grammar->ops, op) || ((op == OP_EXP || op == OP_LOG) && op_in(grammar->ops, OP_POW));
}

static double base_dimension(const struct grammar *grammar, const struct normal_form *form, uint32_t k)
{
    const struct part *part = &form->parts[k];
    if (part->op == OP_VARIABLE)
        return grammar->dimensions[part->column];
    double common = 0;
    EACH_CHILD (term, form, k) {
        double dimension = grammar_dimension(grammar, form, term);
        if (term == k + 1 && (part->op == OP_ADD || part->op == OP_ABS))
            common = dimension;
        if (!dimensions_agree(dimension, common))
            return NAN;
    }
    return common;
}

double grammar_dimension(const struct grammar *grammar, const struct normal_form *form, uint32_t k)
{
    if (!grammar->has_units)
        return 0;
    if (!part_is_term(&form->parts[k]))
        return form->parts[k].number * base_dimension(grammar, form, k);
    double sum = 0;
    EACH_CHILD (factor, form, k)
        sum += grammar_dimension(grammar, form, factor);
    return sum;
}

bool grammar_needs_simple(const struct grammar *grammar, const struct normal_form *form, uint32_t k)
{
    return form->parts[k].free && !part_is_term(&form->parts[k]) &&
           (!op_in(grammar->ops, OP_POW) ||
            (grammar->has_units && !dimensions_agree(base_dimension(grammar, form, k), 0)));
}

bool grammar_allows(const struct grammar *grammar, const struct normal_form *form)
{
    struct formula formula;
    if (form->broken || form->count > MOST_PARTS ||
        !dimensions_agree(grammar_dimension(grammar, form, 0), grammar->target_dimension))
        return false;
    for (uint32_t k = 0; grammar->has_units && k < form->count; k++)
        if (grammar_needs_simple(grammar, form, k))
            return false;
    return normal_form_to_formula(form, grammar->ops, &formula) && formula.count <= grammar->max_size;
}

double grammar_number_cost(const struct part *part)
{
    bool term = part_is_term(part);
    struct simple_number simple;
    double sign = part->number >= 0 ? 0 : term ? MINUS : RECIPROCAL;
    if (part->free)
        return term ? FREE_COEFFICIENT : FREE_EXPONENT;
    if (!simple_number_exactly(part->number, SIMPLE_ROOTS, &simple))
        return 30;
    return sign + (simple.value == 1 ? 0
                   : term            ? NOT_ONE + simple.cost
                                     : 0.8 * simple.cost + NOT_ONE * (simple.below - 1));
}

static double function_cost(enum op op)
{
    return op == OP_ADD ? BRACKET : op <= OP_COS ? COMMON_FUNCTION : RARE_FUNCTION;
}

/* A fixed number that has come before costs little. */
static double cost_in_place(const struct normal_form *form, uint32_t k)
{
    const struct part *part = &form->parts[k];
    double cost = grammar_number_cost(part);
    for (const struct part *other = form->parts + 1; cost > REPEAT && !part->free && other < part; other++)
        if (!other->free && other->depth == part->depth && fabs(other->number) == fabs(part->number))
            return REPEAT;
    return cost;
}

/* The inputs that appear are named once among all, and from then on among themselves. */
double grammar_cost(const struct grammar *grammar, const struct normal_form *form)
{
    uint32_t seen[NORMAL_FORM_CAPACITY], distinct = 0, mentions = 0;
    double cost = 0;
    for (uint32_t k = 1; k < form->count; k++) {
        const struct part *part = &form->parts[k];
        cost += cost_in_place(form, k);
        if (part_is_term(part)) {
            cost += form->parts[k - 1].depth < part->depth ? 0 : TERM;
        } else if (part->op != OP_VARIABLE) {
            cost += function_cost(part->op);
        } else {
            uint32_t place = 0;
            while (place < distinct && seen[place] != part->column)
                place++;
            seen[place] = part->column;
            distinct = MAX(distinct, place + 1);
            mentions++;
        }
    }
    return cost + mentions * VARIABLE + distinct * log(grammar->inputs + 0.5) +
           (mentions - distinct) * log(distinct + 0.5);
}
