#include "relax/link_monomials.h"

#include "relax/formulations.h"
#include "relax/power_envelopes.h"

/* What the meshes have in common, by monomial. */
struct sharing {
    uint32_t meshes;    /* that it divides */
    bool implied;       /* a multiple of it divides the same meshes */
    struct symbol mean; /* its stand-in, or a linking variable; the index is NONE until there is one */
    struct polynomial *weights; /* of its vertices, under full linking; NULL until there are some */
};

struct weave {
    struct loom *loom;
    const struct auxiliary_model *auxiliary;
    bool regular;
    index_list meshed;        /* stand-ins */
    struct sharing *shared;   /* by monomial */
    struct polynomial **ends; /* by variable, for IPPR1 */
};

/* On a linked grid, a product that divides another is a mean over the other's mesh, and needs none. */
static void choose_meshes(struct weave *weave)
{
    const struct monomials *monomials = &weave->auxiliary->monomials;
    bool frugal = weave->regular && weave->loom->method->linking != LINKING_NONE;
    for (uint32_t monomial = (uint32_t)monomials_size(monomials); monomial-- > 0;) {
        uint32_t variable = auxiliary_find(weave->auxiliary, monomial);
        weave->shared[monomial].mean = (struct symbol){SYMBOL_VARIABLE, variable};
        if (variable == NONE || !monomials_is_product(monomials, monomial) ||
            (frugal && weave->shared[monomial].meshes))
            continue;
        PUSH(weave->meshed, variable);
        EACH (divisor, monomials_divisors(monomials, monomial))
            weave->shared[*divisor].meshes++;
    }
    indices_sort(&weave->meshed);
    for (uint32_t monomial = 0; monomial < monomials_size(monomials); monomial++)
        EACH (divisor, monomials_divisors(monomials, monomial))
            weave->shared[*divisor].implied |=
                *divisor != monomial && weave->shared[*divisor].meshes == weave->shared[monomial].meshes;
}

static void link_mean(struct weave *weave, const struct mesh *mesh, uint32_t monomial)
{
    struct sharing *shared = &weave->shared[monomial];
    struct powers powers = monomials_powers(&weave->auxiliary->monomials, monomial);
    if (shared->mean.index == NONE) {
        char *name = powers_name(weave->loom->model, powers);
        shared->mean = model_add_hidden(weave->loom->model, name);
        struct interval range = powers_range(powers, weave->loom->breaks->bounds);
        LAST(weave->loom->model->variables).lower = range.lower;
        LAST(weave->loom->model->variables).upper = range.upper;
        free(name);
    }
    mesh_add_mean(mesh, powers, shared->mean);
}

static void link_weights(struct weave *weave, const struct mesh *mesh, uint32_t monomial)
{
    struct sharing *shared = &weave->shared[monomial];
    struct powers powers = monomials_powers(&weave->auxiliary->monomials, monomial);
    if (!shared->weights) {
        size_t size = mesh_marginal_size(weave->loom, powers);
        char *name = powers_name(weave->loom->model, powers);
        shared->weights = NEW(struct polynomial, size);
        for (size_t i = 0; i < size; i++)
            polynomial_add_linear(&shared->weights[i], 1, loom_add_weight(weave->loom, name, 'm', i + 1));
        free(name);
    }
    confine_marginal(mesh, powers, shared->weights);
}

static void link_mesh(struct weave *weave, const struct mesh *mesh, uint32_t own)
{
    const struct monomials *monomials = &weave->auxiliary->monomials;
    const struct relax_method *method = weave->loom->method;
    EACH (divisor, monomials_divisors(monomials, own)) {
        const struct sharing *shared = &weave->shared[*divisor];
        bool product = monomials_is_product(monomials, *divisor), common = shared->meshes > 1;
        bool wanted = auxiliary_find(weave->auxiliary, *divisor) != NONE ||
                      (common && method->linking == LINKING_AGGREGATED);
        if (*divisor == own || (product && wanted && method->linking != LINKING_NONE))
            link_mean(weave, mesh, *divisor);
        if (method->linking == LINKING_FULL && common && !shared->implied &&
            (product || (*divisor && method->formulation != RELAX_IPPR1)))
            link_weights(weave, mesh, *divisor);
    }
}

static bool add_mesh(struct weave *weave, uint32_t standin, struct error *error)
{
    struct mesh mesh;
    bool ok = mesh_build(&mesh, weave->loom, standin, weave->regular, error);
    EACH (axis, mesh.axes)
        if (ok && weave->loom->method->formulation == RELAX_IPPR1 && !weave->ends[axis->variable])
            weave->ends[axis->variable] = confine_add_ends(weave->loom, axis->variable);
    if (ok) {
        confine_mesh(&mesh, weave->ends);
        link_mesh(weave, &mesh, weave->auxiliary->roles.items[standin].monomial);
    }
    mesh_free(&mesh);
    return ok;
}

static void free_sums(struct polynomial *sums, const struct loom *loom, struct powers powers)
{
    for (size_t i = 0; sums && i < mesh_marginal_size(loom, powers); i++)
        polynomial_free(&sums[i]);
    free(sums);
}

bool weave_products(struct loom *loom, struct error *error)
{
    const struct auxiliary_model *auxiliary = loom->breaks->auxiliary;
    struct weave weave = {loom, auxiliary,
                          loom->method->regular || !relax_takes_boxes(loom->method->formulation),
                          .shared = NEW(struct sharing, monomials_size(&auxiliary->monomials)),
                          .ends = NEW(struct polynomial *, auxiliary->roles.count)};
    choose_meshes(&weave);
    bool ok = true;
    EACH (standin, weave.meshed)
        ok = ok && add_mesh(&weave, *standin, error);
    for (uint32_t v = 0; v < auxiliary->roles.count; v++) {
        struct powers powers = auxiliary_powers(auxiliary, v);
        if (powers.count == 1 && powers.items->exponent > 1)
            tangents_add_rows(loom, *powers.items, (struct symbol){SYMBOL_VARIABLE, v});
        free_sums(weave.ends[v], loom, powers);
    }
    for (uint32_t monomial = 0; monomial < monomials_size(&auxiliary->monomials); monomial++)
        free_sums(weave.shared[monomial].weights, loom, monomials_powers(&auxiliary->monomials, monomial));
    free(weave.meshed.items);
    free(weave.shared);
    free(weave.ends);
    return ok;
}
