#include "model/linear/auxiliary.h"

#include "model/copy.h"
#include "model/evaluate.h"

static struct symbol variable_symbol(uint32_t variable)
{
    return (struct symbol){SYMBOL_VARIABLE, variable};
}

static void note_role(struct standins *standins, uint32_t monomial, struct symbol original)
{
    uint32_t variable = (uint32_t)standins->roles.count;
    if (monomial == NONE)
        monomial = lattice_add(&standins->lattice, (struct powers){&(struct power){variable, 1}, 1});
    keys_add(&standins->by_monomial, monomial, variable);
    PUSH(standins->roles, (struct role){monomial, original});
}

/* Takes the stem's memory. */
static uint32_t add_variable(struct standins *standins, char *stem, uint32_t monomial, struct symbol original)
{
    uint32_t variable = model_add_hidden(standins->model, stem).index;
    LAST(standins->model->variables).lower = -INFINITY;
    note_role(standins, monomial, original);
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

static uint32_t standin_of(struct standins *standins, struct powers powers)
{
    uint32_t monomial = lattice_add(&standins->lattice, powers), known = standins_find(standins, monomial);
    return known != NONE ? known
                         : add_variable(standins, powers_name(standins->model, powers), monomial,
                                        variable_symbol(NONE));
}

static uint32_t alias_of(struct standins *standins, struct symbol original)
{
    uint64_t key = key_of_pair(original.kind, original.index);
    uint32_t alias = keys_find(&standins->by_original, key);
    if (alias != NONE)
        return alias;
    /* The names of a long product's parts would nest, and grow with the square of its length. */
    char *stem = original.kind == SYMBOL_OUTPUT
                     ? text_format("%s.value", model_name(standins->model, original))
                     : text_format("part%zu", standins->by_original.count + 1);
    return keys_add(&standins->by_original, key, add_variable(standins, stem, NONE, original));
}

static int compare_powers(const void *a, const void *b)
{
    return COMPARE(((const struct power *)a)->variable, ((const struct power *)b)->variable);
}

static uint32_t alias_of_product(struct standins *standins, struct powers powers)
{
    return alias_of(standins, variable_symbol(standin_of(standins, powers)));
}

/* Sorts, and gives each variable one power within the limit: x^9 is x (x^2)^4. */
static void gather_powers(struct standins *standins, power_list *powers)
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
        if (variable_is_binary(&standins->model->variables.items[power->variable]))
            power->exponent = 1;
        if (power->exponent <= MOST_EXPONENT)
            continue;
        struct powers square = {&(struct power){power->variable, 2}, 1};
        struct power high = {alias_of_product(standins, square), power->exponent / 2};
        if (power->exponent % 2) {
            power->exponent = 1;
            PUSH(*powers, high);
        } else {
            *power = high;
        }
        gather_powers(standins, powers);
        return;
    }
}

/* The variable for a product. Its first factors are made one until the rest are within the limits. */
static uint32_t reduce(struct standins *standins, power_list *powers)
{
    gather_powers(standins, powers);
    for (size_t start = 0;;) {
        size_t end = start, divisors = 1;
        while (end < powers->count && divisors * (powers->items[end].exponent + 1) <= MOST_DIVISORS)
            divisors *= powers->items[end++].exponent + 1;
        struct powers part = {powers->items + start, end - start};
        if (end == powers->count)
            return standin_of(standins, part);
        struct power alias = {alias_of_product(standins, part), 1};
        PUSH(*powers, alias);
        start = end;
        qsort(powers->items + start, powers->count - start, sizeof *powers->items, compare_powers);
    }
}

static void linearise(struct standins *standins, struct polynomial *polynomial)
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
            uint32_t variable = symbol.kind == SYMBOL_OUTPUT ? alias_of(standins, symbol) : symbol.index;
            struct variable *factor = &standins->model->variables.items[variable];
            factor->missing = factor->lower_assumed = false;
            PUSH(powers, (struct power){variable, factors[i].power});
        }
        polynomial_add_linear(&linear, term->coefficient, variable_symbol(reduce(standins, &powers)));
    }
    free(powers.items);
    polynomial_free(polynomial);
    *polynomial = linear;
}

static bool tie_aliases(struct standins *standins, struct error *error)
{
    struct model *model = standins->model;
    for (uint32_t v = 0; v < standins->roles.count; v++) {
        struct symbol original = standins->roles.items[v].original;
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

bool standins_build(struct standins *standins, const struct model *source, struct error *error)
{
    *standins = (struct standins){source, model_copy(source)};
    lattice_add(&standins->lattice, (struct powers){0});
    for (size_t v = 0; v < source->variables.count; v++)
        note_role(standins, NONE, variable_symbol(NONE));
    EACH (output, standins->model->outputs)
        linearise(standins, &output->terms);
    linearise(standins, &standins->model->objective);
    EACH (constraint, standins->model->constraints)
        linearise(standins, &constraint->body);
    return tie_aliases(standins, error);
}

void standins_free(struct standins *standins)
{
    model_free(standins->model);
    lattice_free(&standins->lattice);
    free(standins->roles.items);
    keys_free(&standins->by_monomial);
    keys_free(&standins->by_original);
}

void standins_mark_factors(const struct standins *standins, enum leaves leaves, bool *curved)
{
    for (uint32_t v = 0; v < standins->roles.count; v++)
        if (standins_is_product(standins, v))
            EACH (power, standins_powers(standins, v))
                curved[power->variable] = true;
    EACH (block, standins->source->blocks)
        if (block_leaves(block) >= leaves)
            block_mark_read(block, curved);
}

void standins_extend(const struct standins *standins, double *point)
{
    double *outputs = NEW(double, standins->source->outputs.count);
    model_evaluate_many(standins->source, 1, point, outputs);
    for (uint32_t v = (uint32_t)standins->source->variables.count; v < standins->roles.count; v++) {
        struct symbol original = standins->roles.items[v].original;
        point[v] = original.index == NONE
                       ? powers_value(standins_powers(standins, v), point)
                       : (original.kind == SYMBOL_OUTPUT ? outputs : point)[original.index];
    }
    free(outputs);
}
