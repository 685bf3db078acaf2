#include "presolve/binary_products.h"

#include "base/lists.h"

/* A term, as the set of its variables and the output that it is to add to. */
struct use {
    struct indices variables;
    uint32_t output, number;
    double value;
};

/* The uses of one set of variables, by output. */
struct product {
    const struct use *uses;
    size_t count;
};

struct lifting {
    struct model *model;
    struct lists sets; /* by use */
    VECTOR(struct use) uses;
    index_list factors;
};

static bool is_binary_term(const struct model *model, const struct polynomial *polynomial,
                           const struct term *term)
{
    EACH (factor, term_factors(polynomial, term))
        if (factor->symbol.kind != SYMBOL_VARIABLE ||
            !variable_is_binary(&model->variables.items[factor->symbol.index]))
            return false;
    return true;
}

static bool is_curved(const struct model *model, const struct polynomial *polynomial)
{
    EACH (term, polynomial->terms)
        if (!term_is_linear(polynomial, term) && !is_binary_term(model, polynomial, term))
            return true;
    return false;
}

bool model_has_products(const struct model *model)
{
    EACH (output, model->outputs)
        if (is_curved(model, &output->terms))
            return true;
    EACH (constraint, model->constraints)
        if (is_curved(model, &constraint->body))
            return true;
    return is_curved(model, &model->objective);
}

static bool has_nonlinear_terms(const struct model *model)
{
    bool linear = polynomial_is_linear(&model->objective);
    EACH (output, model->outputs)
        linear = linear && polynomial_is_linear(&output->terms);
    EACH (constraint, model->constraints)
        linear = linear && polynomial_is_linear(&constraint->body);
    return !linear;
}

bool model_has_only_binary_products(const struct model *model)
{
    return has_nonlinear_terms(model) && !model_has_products(model);
}

bool model_is_spatial(const struct model *model)
{
    return model_has_products(model) || model_leaves(model) != LEAVES_CONSTANT;
}

static bool has_product(const struct model *model, const struct polynomial *polynomial)
{
    EACH (term, polynomial->terms)
        if (!term_is_linear(polynomial, term) && is_binary_term(model, polynomial, term))
            return true;
    return false;
}

static void note_use(struct lifting *lifting, const struct factor *factors, size_t count, struct use use)
{
    lifting->factors.count = 0;
    for (size_t i = 0; i < count; i++) {
        /* The polynomial had no value where this was missing, and the face holds only for these bounds. */
        struct variable *variable = &lifting->model->variables.items[factors[i].symbol.index];
        variable->missing = variable->lower_assumed = false;
        PUSH(lifting->factors, factors[i].symbol.index);
    }
    indices_sort(&lifting->factors);
    lists_add(&lifting->sets, INDICES_OF(lifting->factors));
    use.number = (uint32_t)lifting->uses.count;
    PUSH(lifting->uses, use);
}

static void take_terms(struct lifting *lifting, struct polynomial *polynomial, uint32_t output)
{
    double divisor = lifting->model->outputs.items[output].divisor;
    struct polynomial rest = {polynomial->constant};
    EACH (term, polynomial->terms) {
        const struct factor *factors = polynomial->factors.items + term->first_factor;
        if (is_binary_term(lifting->model, polynomial, term)) {
            note_use(lifting, factors, term->factor_count,
                     (struct use){.output = output, .value = term->coefficient * divisor});
            continue;
        }
        polynomial_add_term(&rest, term->coefficient);
        for (uint32_t i = 0; i < term->factor_count; i++)
            polynomial_multiply(&rest, factors[i].symbol, factors[i].power);
    }
    polynomial_free(polynomial);
    *polynomial = rest;
}

static void lift_to_new_output(struct lifting *lifting, struct polynomial *polynomial, const char *stem)
{
    struct model *model = lifting->model;
    if (!has_product(model, polynomial))
        return;
    char *name = model_unused_name(model, *stem ? stem : "constraint");
    struct symbol output = {SYMBOL_OUTPUT, (uint32_t)model->outputs.count};
    model_add_output(model, name);
    take_terms(lifting, polynomial, output.index);
    polynomial_add_linear(polynomial, 1, output);
    free(name);
}

static int compare_sets(struct indices a, struct indices b)
{
    for (size_t i = 0; i < a.count && i < b.count; i++)
        if (a.items[i] != b.items[i])
            return COMPARE(a.items[i], b.items[i]);
    return COMPARE(a.count, b.count);
}

/* Terms were noted output by output, so their numbers order the outputs too. */
static int compare_uses(const void *a, const void *b)
{
    const struct use *x = a, *y = b;
    int order = compare_sets(x->variables, y->variables);
    return order ? order : COMPARE(x->number, y->number);
}

static int compare_outputs(const struct product *a, const struct product *b)
{
    for (size_t i = 0; i < a->count && i < b->count; i++)
        if (a->uses[i].output != b->uses[i].output)
            return COMPARE(a->uses[i].output, b->uses[i].output);
    return COMPARE(a->count, b->count);
}

static int compare_products(const void *a, const void *b)
{
    const struct product *x = a, *y = b;
    int order = compare_outputs(x, y);
    return order ? order : COMPARE(x->uses->number, y->uses->number);
}

static void add_like_uses(struct lifting *lifting)
{
    struct use *uses = lifting->uses.items;
    size_t kept = 0;
    for (size_t i = 0; i < lifting->uses.count; i++)
        uses[i].variables = lists_at(&lifting->sets, i);
    SORT(lifting->uses, compare_uses);
    EACH (use, lifting->uses) {
        if (kept && use->output == uses[kept - 1].output &&
            !compare_sets(use->variables, uses[kept - 1].variables))
            uses[kept - 1].value += use->value;
        else
            uses[kept++] = *use;
    }
    lifting->uses.count = kept;
}

/* The products that the same outputs use share a block. */
static void add_face(struct model *model, const struct product *product, bool starts_block, double *values)
{
    if (starts_block)
        PUSH(model->blocks, (struct block){.kind = BLOCK_FACES});
    struct block *block = &LAST(model->blocks);
    for (size_t k = 0; k < product->count; k++) {
        values[k] = product->uses[k].value;
        if (starts_block)
            PUSH(block->targets, (struct symbol){SYMBOL_OUTPUT, product->uses[k].output});
    }
    EACH (variable, product->uses->variables)
        block_add_condition(block,
                            block_make_condition(block, *variable, &(struct span){0, INFINITY}, 1, false));
    block_add_face(block, values);
}

static void add_blocks(struct lifting *lifting)
{
    VECTOR(struct product) products = {0};
    add_like_uses(lifting);
    EACH (use, lifting->uses) {
        if (!products.count || compare_sets(use->variables, LAST(products).uses->variables))
            PUSH(products, (struct product){use, 0});
        LAST(products).count++;
    }
    SORT(products, compare_products);
    double *values = NEW(double, lifting->model->outputs.count);
    EACH (product, products)
        add_face(lifting->model, product, product == products.items || compare_outputs(product, product - 1),
                 values);
    free(values);
    free(products.items);
}

void model_lift_products(struct model *model)
{
    struct lifting lifting = {model};
    for (uint32_t k = 0; k < model->outputs.count; k++)
        if (has_product(model, &model->outputs.items[k].terms))
            take_terms(&lifting, &model->outputs.items[k].terms, k);
    lift_to_new_output(&lifting, &model->objective, "objective");
    EACH (constraint, model->constraints)
        lift_to_new_output(&lifting, &constraint->body, constraint->name);
    add_blocks(&lifting);
    lists_free(&lifting.sets);
    free(lifting.uses.items);
    free(lifting.factors.items);
}
