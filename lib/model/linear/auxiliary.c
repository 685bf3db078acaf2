#include "model/linear/auxiliary.h"

#include "model/copy.h"
#include "model/evaluate.h"

static struct symbol variable_symbol(uint32_t variable)
{
    return (struct symbol){SYMBOL_VARIABLE, variable};
}

static void note_role(struct auxiliary_model *auxiliary, uint32_t monomial, struct symbol original)
{
    uint32_t variable = (uint32_t)auxiliary->roles.count;
    if (monomial == NONE)
        monomial = monomials_add(&auxiliary->monomials, (struct powers){&(struct power){variable, 1}, 1});
    hash_u64_add(&auxiliary->by_monomial, monomial, variable);
    PUSH(auxiliary->roles, (struct auxiliary_role){monomial, original});
}

/* Takes the stem's memory. */
static uint32_t add_variable(struct auxiliary_model *auxiliary, char *stem, uint32_t monomial,
                             struct symbol original)
{
    uint32_t variable = model_add_hidden(auxiliary->model, stem).index;
    LAST(auxiliary->model->variables).lower = -INFINITY;
    note_role(auxiliary, monomial, original);
    free(stem);
    return variable;
}

char *powers_name(const struct model *model, struct powers powers)
{
    text_list parts = {0};
    EACH (power, powers) {
        const char *name = model->variables.items[power->variable].name;
        PUSH(parts, power->exponent > 1 ? text_format("%s^%u", name, power->exponent) : text_copy(name));
    }
    char *joined = text_join(&parts, "*");
    text_list_free(&parts);
    return joined;
}

static uint32_t standin_of(struct auxiliary_model *auxiliary, struct powers powers)
{
    uint32_t monomial = monomials_add(&auxiliary->monomials, powers),
             known = auxiliary_find(auxiliary, monomial);
    return known != NONE ? known
                         : add_variable(auxiliary, powers_name(auxiliary->model, powers), monomial,
                                        variable_symbol(NONE));
}

static uint32_t alias_of(struct auxiliary_model *auxiliary, struct symbol original)
{
    uint64_t key = key_of_pair(original.kind, original.index);
    uint32_t alias = hash_u64_find(&auxiliary->by_original, key);
    if (alias != NONE)
        return alias;
    /* The names of a long product's parts would nest, and grow with the square of its length. */
    char *stem = original.kind == SYMBOL_OUTPUT
                     ? text_format("%s.value", model_name(auxiliary->model, original))
                     : text_format("part%zu", auxiliary->by_original.count + 1);
    return hash_u64_add(&auxiliary->by_original, key, add_variable(auxiliary, stem, NONE, original));
}

static int compare_powers(const void *a, const void *b)
{
    return COMPARE(((const struct power *)a)->variable, ((const struct power *)b)->variable);
}

static uint32_t alias_of_product(struct auxiliary_model *auxiliary, struct powers powers)
{
    return alias_of(auxiliary, variable_symbol(standin_of(auxiliary, powers)));
}

/* Sorts, and gives each variable one power within the limit: x^9 is x (x^2)^4. */
static void gather_powers(struct auxiliary_model *auxiliary, power_list *powers)
{
    SORT(*powers, compare_powers);
    size_t kept = 0;
    EACH (power, *powers) {
        if (kept && powers->items[kept - 1].variable == power->variable)
            powers->items[kept - 1].exponent += power->exponent;
        else
            powers->items[kept++] = *power;
    }
    powers->count = kept;
    EACH (power, *powers) {
        if (variable_is_binary(&auxiliary->model->variables.items[power->variable]))
            power->exponent = 1;
        if (power->exponent <= MOST_EXPONENT)
            continue;
        struct powers square = {&(struct power){power->variable, 2}, 1};
        struct power high = {alias_of_product(auxiliary, square), power->exponent / 2};
        if (power->exponent % 2) {
            power->exponent = 1;
            PUSH(*powers, high);
        } else {
            *power = high;
        }
        gather_powers(auxiliary, powers);
        return;
    }
}

/* The variable for a product. Its first factors are made one until the rest are within the limits. */
static uint32_t reduce(struct auxiliary_model *auxiliary, power_list *powers)
{
    gather_powers(auxiliary, powers);
    for (size_t start = 0;;) {
        size_t end = start, divisors = 1;
        while (end < powers->count && divisors * (powers->items[end].exponent + 1) <= MOST_DIVISORS)
            divisors *= powers->items[end++].exponent + 1;
        struct powers part = {powers->items + start, end - start};
        if (end == powers->count)
            return standin_of(auxiliary, part);
        struct power alias = {alias_of_product(auxiliary, part), 1};
        PUSH(*powers, alias);
        start = end;
        qsort(powers->items + start, powers->count - start, sizeof *powers->items, compare_powers);
    }
}

static void linearise(struct auxiliary_model *auxiliary, struct polynomial *polynomial)
{
    struct polynomial linear = {polynomial->constant};
    power_list powers = {0};
    EACH (term, polynomial->terms) {
        const struct factor *factors = polynomial->factors.items + term->first_factor;
        if (term_is_linear(polynomial, term)) {
            polynomial_add_linear(&linear, term->coefficient, factors->symbol);
            continue;
        }
        if (term->coefficient == 0)
            continue;
        powers.count = 0;
        for (uint32_t i = 0; i < term->factor_count; i++) {
            struct symbol symbol = factors[i].symbol;
            uint32_t variable = symbol.kind == SYMBOL_OUTPUT ? alias_of(auxiliary, symbol) : symbol.index;
            struct variable *factor = &auxiliary->model->variables.items[variable];
            factor->missing = factor->lower_assumed = false;
            PUSH(powers, (struct power){variable, factors[i].power});
        }
        polynomial_add_linear(&linear, term->coefficient, variable_symbol(reduce(auxiliary, &powers)));
    }
    free(powers.items);
    polynomial_free(polynomial);
    *polynomial = linear;
}

static bool tie_aliases(struct auxiliary_model *auxiliary, struct error *error)
{
    struct model *model = auxiliary->model;
    for (uint32_t v = 0; v < auxiliary->roles.count; v++) {
        struct symbol original = auxiliary->roles.items[v].original;
        if (original.index == NONE)
            continue;
        if (original.kind == SYMBOL_OUTPUT && model->outputs.items[original.index].link.kind != LINK_IDENTITY)
            return fail(error,
                        "'%s' is in a product, and its link is not linear; convert its model with --margin",
                        model_name(model, original));
        struct constraint *tie = model_add_constraint(model, model->variables.items[v].name);
        tie->lower = tie->upper = 0;
        polynomial_add_linear(&tie->body, 1, variable_symbol(v));
        polynomial_add_linear(&tie->body, -1, original);
    }
    return true;
}

bool auxiliary_build(struct auxiliary_model *auxiliary, const struct model *source, struct error *error)
{
    *auxiliary = (struct auxiliary_model){source, model_copy(source)};
    monomials_add(&auxiliary->monomials, (struct powers){0});
    for (size_t v = 0; v < source->variables.count; v++)
        note_role(auxiliary, NONE, variable_symbol(NONE));
    EACH (output, auxiliary->model->outputs)
        linearise(auxiliary, &output->terms);
    linearise(auxiliary, &auxiliary->model->objective);
    EACH (constraint, auxiliary->model->constraints)
        linearise(auxiliary, &constraint->body);
    return tie_aliases(auxiliary, error);
}

void auxiliary_free(struct auxiliary_model *auxiliary)
{
    model_free(auxiliary->model);
    monomials_free(&auxiliary->monomials);
    free(auxiliary->roles.items);
    hash_u64_free(&auxiliary->by_monomial);
    hash_u64_free(&auxiliary->by_original);
}

void auxiliary_mark_factors(const struct auxiliary_model *auxiliary, enum leaves leaves, bool *curved)
{
    for (uint32_t v = 0; v < auxiliary->roles.count; v++)
        if (auxiliary_is_product(auxiliary, v))
            EACH (power, auxiliary_powers(auxiliary, v))
                curved[power->variable] = true;
    EACH (block, auxiliary->source->blocks)
        if (block_leaves(block) >= leaves)
            block_mark_read(block, curved);
}

void auxiliary_extend(const struct auxiliary_model *auxiliary, double *point)
{
    double *outputs = NEW(double, auxiliary->source->outputs.count);
    model_evaluate_many(auxiliary->source, 1, point, outputs);
    for (uint32_t v = (uint32_t)auxiliary->source->variables.count; v < auxiliary->roles.count; v++) {
        struct symbol original = auxiliary->roles.items[v].original;
        point[v] = original.index == NONE
                       ? powers_value(auxiliary_powers(auxiliary, v), point)
                       : (original.kind == SYMBOL_OUTPUT ? outputs : point)[original.index];
    }
    free(outputs);
}
