#include "relax/link_monomials.h"

#include "relax/formulations.h"
#include "relax/power_envelopes.h"

/* What the partitions have in common, by monomial. */
struct shared_monomial {
    uint32_t partitions;        /* that it divides */
    bool implied;               /* a multiple of it divides the same partitions */
    struct symbol mean;         /* its auxiliary or linking variable; the index is NONE until there is one */
    struct polynomial *weights; /* of its vertices, under full linking; NULL until there are some */
};

struct linker {
    struct relax_builder *builder;
    const struct auxiliary_model *auxiliary;
    bool regular;
    index_list partitioned;         /* the auxiliary variables that get a partition */
    struct shared_monomial *shared; /* by monomial */
    struct polynomial **ends;       /* by variable, for IPPR1 */
};

/* On a linked grid, a product that divides another is a mean over the other's vertices, and needs none. */
static void choose_partitions(struct linker *linker)
{
    const struct monomials *monomials = &linker->auxiliary->monomials;
    bool skip_divisors = linker->regular && linker->builder->method->linking != LINKING_NONE;
    for (uint32_t monomial = (uint32_t)monomials_size(monomials); monomial-- > 0;) {
        uint32_t variable = auxiliary_find(linker->auxiliary, monomial);
        linker->shared[monomial].mean = (struct symbol){SYMBOL_VARIABLE, variable};
        if (variable == NONE || !monomials_is_product(monomials, monomial) ||
            (skip_divisors && linker->shared[monomial].partitions))
            continue;
        PUSH(linker->partitioned, variable);
        EACH (divisor, monomials_divisors(monomials, monomial))
            linker->shared[*divisor].partitions++;
    }
    indices_sort(&linker->partitioned);
    for (uint32_t monomial = 0; monomial < monomials_size(monomials); monomial++)
        EACH (divisor, monomials_divisors(monomials, monomial))
            linker->shared[*divisor].implied |=
                *divisor != monomial &&
                linker->shared[*divisor].partitions == linker->shared[monomial].partitions;
}

/* (3.15), or for the monomial of the partition itself (3.3d). */
static void link_mean(struct linker *linker, const struct box_partition *partition, uint32_t monomial)
{
    struct shared_monomial *shared = &linker->shared[monomial];
    struct powers powers = monomials_powers(&linker->auxiliary->monomials, monomial);
    if (shared->mean.index == NONE) {
        char *name = powers_name(linker->builder->model, powers);
        shared->mean = model_add_hidden(linker->builder->model, name);
        struct interval range = powers_range(powers, linker->builder->breakpoints->bounds);
        LAST(linker->builder->model->variables).lower = range.lower;
        LAST(linker->builder->model->variables).upper = range.upper;
        free(name);
    }
    box_partition_add_mean(partition, powers, shared->mean);
}

/* (3.14). */
static void link_weights(struct linker *linker, const struct box_partition *partition, uint32_t monomial)
{
    struct shared_monomial *shared = &linker->shared[monomial];
    struct powers powers = monomials_powers(&linker->auxiliary->monomials, monomial);
    if (!shared->weights) {
        size_t size = box_partition_marginal_size(linker->builder, powers);
        char *name = powers_name(linker->builder->model, powers);
        shared->weights = NEW(struct polynomial, size);
        for (size_t i = 0; i < size; i++)
            polynomial_add_linear(&shared->weights[i], 1,
                                  builder_add_weight(linker->builder, name, 'm', i + 1));
        free(name);
    }
    formulation_equate_marginal(partition, powers, shared->weights);
}

static void link_partition(struct linker *linker, const struct box_partition *partition, uint32_t own)
{
    const struct monomials *monomials = &linker->auxiliary->monomials;
    const struct relax_method *method = linker->builder->method;
    EACH (divisor, monomials_divisors(monomials, own)) {
        const struct shared_monomial *shared = &linker->shared[*divisor];
        bool product = monomials_is_product(monomials, *divisor), common = shared->partitions > 1;
        bool wanted = auxiliary_find(linker->auxiliary, *divisor) != NONE ||
                      (common && method->linking == LINKING_AGGREGATED);
        if (*divisor == own || (product && wanted && method->linking != LINKING_NONE))
            link_mean(linker, partition, *divisor);
        if (method->linking == LINKING_FULL && common && !shared->implied &&
            (product || (*divisor && method->formulation != RELAX_IPPR1)))
            link_weights(linker, partition, *divisor);
    }
}

static bool add_partition(struct linker *linker, uint32_t product, struct error *error)
{
    struct box_partition partition;
    bool ok = box_partition_build(&partition, linker->builder, product, linker->regular, error);
    EACH (axis, partition.axes)
        if (ok && linker->builder->method->formulation == RELAX_IPPR1 && !linker->ends[axis->variable])
            linker->ends[axis->variable] = formulation_add_ippr1_ends(linker->builder, axis->variable);
    if (ok) {
        formulation_add_rows(&partition, linker->ends);
        link_partition(linker, &partition, linker->auxiliary->roles.items[product].monomial);
    }
    box_partition_free(&partition);
    return ok;
}

static void free_sums(struct polynomial *sums, const struct relax_builder *builder, struct powers powers)
{
    for (size_t i = 0; sums && i < box_partition_marginal_size(builder, powers); i++)
        polynomial_free(&sums[i]);
    free(sums);
}

bool link_monomials(struct relax_builder *builder, struct error *error)
{
    const struct auxiliary_model *auxiliary = builder->breakpoints->auxiliary;
    struct linker linker = {builder, auxiliary,
                            builder->method->regular || !relax_takes_boxes(builder->method->formulation),
                            .shared = NEW(struct shared_monomial, monomials_size(&auxiliary->monomials)),
                            .ends = NEW(struct polynomial *, auxiliary->roles.count)};
    choose_partitions(&linker);
    bool ok = true;
    EACH (product, linker.partitioned)
        ok = ok && add_partition(&linker, *product, error);
    for (uint32_t v = 0; v < auxiliary->roles.count; v++) {
        struct powers powers = auxiliary_powers(auxiliary, v);
        if (powers.count == 1 && powers.items->exponent > 1)
            power_envelopes_add(builder, *powers.items, (struct symbol){SYMBOL_VARIABLE, v});
        free_sums(linker.ends[v], builder, powers);
    }
    for (uint32_t monomial = 0; monomial < monomials_size(&auxiliary->monomials); monomial++)
        free_sums(linker.shared[monomial].weights, builder,
                  monomials_powers(&auxiliary->monomials, monomial));
    free(linker.partitioned.items);
    free(linker.shared);
    free(linker.ends);
    return ok;
}
