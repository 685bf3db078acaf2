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
    PUSH(auxiliary->roles, (struct auxiliary_role){monomial, original, NONE, NONE});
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

static bool is_linked(const struct model *model, struct symbol symbol)
{
    return symbol.kind == SYMBOL_OUTPUT && model->outputs.items[symbol.index].link.kind != LINK_IDENTITY;
}

static uint32_t link_of(struct auxiliary_model *auxiliary, struct symbol output)
{
    uint32_t variable = hash_u64_find(&auxiliary->by_link, output.index);
    if (variable != NONE)
        return variable;
    uint32_t margin = alias_of(auxiliary, output);
    variable = add_variable(auxiliary, text_format("%s.link", model_name(auxiliary->source, output)), NONE,
                            variable_symbol(NONE));
    LAST(auxiliary->roles).margin = margin;
    LAST(auxiliary->roles).link = auxiliary->source->outputs.items[output.index].link;
    auxiliary->model->outputs.items[output.index].link = LINK_OF(LINK_IDENTITY);
    return hash_u64_add(&auxiliary->by_link, output.index, variable);
}

static bool stands_alone(const struct polynomial *polynomial)
{
    const struct term *term = polynomial->terms.items;
    return polynomial->terms.count == 1 && term_is_linear(polynomial, term) && term->coefficient != 0;
}

static bool has_link(const struct model *model, const struct polynomial *polynomial)
{
    EACH (factor, polynomial->factors)
        if (is_linked(model, factor->symbol))
            return true;
    return false;
}

static void replace_links(struct auxiliary_model *auxiliary, struct polynomial *polynomial)
{
    EACH (factor, polynomial->factors)
        if (is_linked(auxiliary->source, factor->symbol))
            factor->symbol = variable_symbol(link_of(auxiliary, factor->symbol));
}

/* A link that stands alone stays one, so that it moves into the limits exactly. It needs a new output. */
static void restore_link(struct auxiliary_model *auxiliary, struct polynomial *polynomial)
{
    struct symbol *symbol = &polynomial->factors.items->symbol;
    if (!is_linked(auxiliary->source, *symbol) || is_linked(auxiliary->model, *symbol))
        return;
    char *name = model_unused_name(auxiliary->model, model_name(auxiliary->source, *symbol));
    struct output_sum *output = model_add_output(auxiliary->model, name);
    output->link = auxiliary->source->outputs.items[symbol->index].link;
    polynomial_add_linear(&output->terms, 1, *symbol);
    symbol->index = (uint32_t)auxiliary->model->outputs.count - 1;
    free(name);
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

static void tie_aliases(struct auxiliary_model *auxiliary)
{
    struct model *model = auxiliary->model;
    for (uint32_t v = 0; v < auxiliary->roles.count; v++) {
        struct auxiliary_role *role = &auxiliary->roles.items[v];
        if (role->original.index == NONE)
            continue;
        role->tie = (uint32_t)model->constraints.count;
        struct constraint *tie = model_add_constraint(model, model->variables.items[v].name);
        tie->lower = tie->upper = 0;
        polynomial_add_linear(&tie->body, 1, variable_symbol(v));
        polynomial_add_linear(&tie->body, -1, role->original);
    }
}

static void linearise_body(struct auxiliary_model *auxiliary, struct polynomial *body)
{
    if (!stands_alone(body))
        replace_links(auxiliary, body);
    linearise(auxiliary, body);
}

static void mark_outputs(const struct polynomial *polynomial, bool *read)
{
    EACH (factor, polynomial->factors)
        if (factor->symbol.kind == SYMBOL_OUTPUT)
            read[factor->symbol.index] = true;
}

/* By output: whether the objective or a constraint depends on it. The caller frees the result. */
static bool *find_read_outputs(const struct model *model)
{
    bool *read = NEW(bool, model->outputs.count);
    for (size_t i = 0; i <= model->constraints.count; i++)
        mark_outputs(i ? &model->constraints.items[i - 1].body : &model->objective, read);
    for (size_t k = model->outputs.count; k-- > 0;)
        if (read[k])
            mark_outputs(&model->outputs.items[k].terms, read);
    return read;
}

/* The links in an output that nothing reads get no variables, which some methods would refuse. */
static void linearise_outputs(struct auxiliary_model *auxiliary)
{
    bool *read = find_read_outputs(auxiliary->source);
    for (size_t k = 0; k < auxiliary->source->outputs.count; k++) {
        struct polynomial *terms = &auxiliary->model->outputs.items[k].terms;
        if (read[k])
            replace_links(auxiliary, terms);
        if (read[k] || !has_link(auxiliary->source, terms))
            linearise(auxiliary, terms);
    }
    free(read);
}

bool model_has_inner_links(const struct model *model)
{
    bool *read = find_read_outputs(model);
    bool found = !stands_alone(&model->objective) && has_link(model, &model->objective);
    EACH (constraint, model->constraints)
        found = found || (!stands_alone(&constraint->body) && has_link(model, &constraint->body));
    for (size_t k = 0; k < model->outputs.count; k++)
        found = found || (read[k] && has_link(model, &model->outputs.items[k].terms));
    free(read);
    return found;
}

void auxiliary_build(struct auxiliary_model *auxiliary, const struct model *source)
{
    *auxiliary = (struct auxiliary_model){source, model_copy_without_blocks(source)};
    struct model *model = auxiliary->model;
    model->blocks = source->blocks;
    monomials_add(&auxiliary->monomials, (struct powers){0});
    for (size_t v = 0; v < source->variables.count; v++)
        note_role(auxiliary, NONE, variable_symbol(NONE));
    linearise_outputs(auxiliary);
    linearise_body(auxiliary, &model->objective);
    EACH (constraint, model->constraints)
        linearise_body(auxiliary, &constraint->body);
    for (size_t i = 0; i <= source->constraints.count; i++)
        if (stands_alone(i ? &source->constraints.items[i - 1].body : &source->objective))
            restore_link(auxiliary, i ? &model->constraints.items[i - 1].body : &model->objective);
    tie_aliases(auxiliary);
}

bool auxiliary_refuse_links(const struct auxiliary_model *auxiliary, struct error *error)
{
    EACH (role, auxiliary->roles)
        if (role->margin != NONE)
            return fail(error,
                        "'%s' is in a sum or a product, and its link is not linear; let it stand alone, or "
                        "convert its model with --margin",
                        model_name(auxiliary->source, auxiliary->roles.items[role->margin].original));
    return true;
}

void auxiliary_free(struct auxiliary_model *auxiliary)
{
    if (auxiliary->model)
        memset(&auxiliary->model->blocks, 0, sizeof auxiliary->model->blocks);
    model_free(auxiliary->model);
    monomials_free(&auxiliary->monomials);
    free(auxiliary->roles.items);
    hash_u64_free(&auxiliary->by_monomial);
    hash_u64_free(&auxiliary->by_original);
    hash_u64_free(&auxiliary->by_link);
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

/* The values of the copy's outputs: those of the source, but margins where the links have variables. */
static void strip_links(const struct auxiliary_model *auxiliary, double *point, double *outputs)
{
    const struct model *source = auxiliary->source;
    double *sums = NEW(double, source->outputs.count);
    model_sum_blocks(source, point, sums);
    for (size_t k = source->outputs.count; k-- > 0;) {
        const struct output_sum *output = &source->outputs.items[k];
        if (hash_u64_find(&auxiliary->by_link, k) != NONE)
            outputs[k] = sums[k] / output->divisor + polynomial_value(&output->terms, point, outputs);
    }
    free(sums);
}

void auxiliary_extend(const struct auxiliary_model *auxiliary, double *point)
{
    double *outputs = NEW(double, auxiliary->source->outputs.count);
    model_evaluate_many(auxiliary->source, 1, point, outputs);
    if (auxiliary->by_link.count)
        strip_links(auxiliary, point, outputs);
    for (uint32_t v = (uint32_t)auxiliary->source->variables.count; v < auxiliary->roles.count; v++) {
        struct auxiliary_role role = auxiliary->roles.items[v];
        if (role.original.index != NONE)
            point[v] = (role.original.kind == SYMBOL_OUTPUT ? outputs : point)[role.original.index];
        else
            point[v] = role.margin != NONE ? link_apply(role.link, point[role.margin])
                                           : powers_value(auxiliary_powers(auxiliary, v), point);
    }
    free(outputs);
}
