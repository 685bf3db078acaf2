#include "model/feasibility.h"

#include "base/compensated_sum.h"
#include "model/distance_names.h"
#include "model/evaluate.h"

/* The sizes of the terms of a sum: those with a real variable, those that may be rounded, and all. */
struct size {
    double real, rounded, all;
};

struct measures {
    const struct model *model;
    const double *point;
    double *outputs;
    struct size *sizes;       /* by output; NULL until a row needs them */
    struct compensated *sums; /* by output: of its blocks */
};

static void add_size(struct size *sum, double scale, struct size size)
{
    *sum = (struct size){sum->real + scale * size.real, sum->rounded + scale * size.rounded,
                         sum->all + scale * size.all};
}

static struct size constant_size(double value)
{
    return (struct size){0, number_is_exact_whole(value) ? 0 : fabs(value), fabs(value)};
}

static struct size symbol_size(const struct measures *measures, struct symbol symbol)
{
    if (symbol.kind == SYMBOL_OUTPUT)
        return measures->sizes[symbol.index];
    double size = fabs(measures->point[symbol.index]);
    bool real = measures->model->variables.items[symbol.index].kind == VARIABLE_REAL;
    return real ? (struct size){size, size, size} : constant_size(size);
}

static struct size multiply_sizes(struct size a, struct size b)
{
    return (struct size){fmax(a.real * b.all, a.all * b.real), fmax(a.rounded * b.all, a.all * b.rounded),
                         a.all * b.all};
}

/* Nearly all the weights of a hull are 0. */
static bool is_zero_term(const struct measures *measures, const struct polynomial *polynomial,
                         const struct term *term)
{
    struct symbol symbol = polynomial->factors.items[term->first_factor].symbol;
    return term->factor_count == 1 && symbol.kind == SYMBOL_VARIABLE && measures->point[symbol.index] == 0;
}

static struct size terms_size(const struct measures *measures, const struct polynomial *polynomial)
{
    struct size sum = constant_size(polynomial->constant);
    EACH (term, polynomial->terms) {
        if (is_zero_term(measures, polynomial, term))
            continue;
        struct size product = constant_size(term->coefficient);
        EACH (factor, term_factors(polynomial, term))
            for (uint32_t i = 0; i < factor->power; i++)
                product = multiply_sizes(product, symbol_size(measures, factor->symbol));
        add_size(&sum, 1, product);
    }
    return sum;
}

static void measure_face(struct measures *measures, const struct block *block, size_t face)
{
    const struct face_terms *terms = block->terms.count ? block_terms(block, face) : NULL;
    for (size_t k = 0; k < block->targets.count; k++) {
        struct symbol target = block->targets.items[k];
        if (target.kind != SYMBOL_OUTPUT)
            continue;
        compensated_add(&measures->sums[target.index], block_values(block, face)[k]);
        add_size(&measures->sizes[target.index], 1, constant_size(block_values(block, face)[k]));
        struct size own = terms ? terms_size(measures, &terms->polynomial) : (struct size){0};
        if (!isnan(own.all))
            add_size(&measures->sizes[target.index], 1, own);
    }
}

/* A link passes on an error in its margin times its slope, which a difference estimates. */
static struct size output_size(const struct measures *measures, size_t k)
{
    const struct output_sum *output = &measures->model->outputs.items[k];
    struct size size = terms_size(measures, &output->terms);
    add_size(&size, 1 / fabs(output->divisor), measures->sizes[k]);
    size.rounded = output->divisor == 1 ? size.rounded : size.all;
    if (output->link.kind == LINK_IDENTITY)
        return size;
    double margin = compensated_value(measures->sums[k]) / output->divisor +
                    polynomial_value(&output->terms, measures->point, measures->outputs);
    double step = 0x1p-20 * size.all,
           rise = link_apply(output->link, margin + step) - link_apply(output->link, margin);
    struct size linked = {0, fabs(measures->outputs[k]), fabs(measures->outputs[k])};
    add_size(&linked, step > 0 && isfinite(rise) ? rise / step : 0, size);
    return linked;
}

static void measure_blocks(struct measures *measures)
{
    const struct model *model = measures->model;
    measures->sizes = NEW(struct size, model->outputs.count);
    measures->sums = NEW(struct compensated, model->outputs.count);
    EACH (block, model->blocks) {
        if (block->kind != BLOCK_FACES)
            measure_face(measures, block, block_locate(block, measures->point));
        for (size_t face = 0; block->kind == BLOCK_FACES && face < block->face_count; face++)
            if (block_face_holds(block, face, measures->point))
                measure_face(measures, block, face);
    }
}

static void measure_outputs(struct measures *measures)
{
    measure_blocks(measures);
    for (size_t k = 0; k < measures->model->outputs.count; k++)
        measures->sizes[k] = output_size(measures, k);
}

static struct measures measures_at(const struct model *model, double *point)
{
    struct measures measures = {model, point, NEW(double, model->outputs.count)};
    model_evaluate(model, point, measures.outputs);
    return measures;
}

static void measures_free(struct measures *measures)
{
    free(measures->outputs);
    free(measures->sizes);
    free(measures->sums);
}

/* The values of other blocks are sums that a tool has rounded, or the user's own coefficients. */
static bool has_only_trees(const struct model *model, uint32_t output)
{
    EACH (block, model->blocks)
        EACH (target, block->targets)
            if (block->kind != BLOCK_TREE && target->kind == SYMBOL_OUTPUT && target->index == output)
                return false;
    return true;
}

/* The output that a row consists of, if that is a forest of constant leaves and no distance; or NONE. */
static uint32_t lone_forest(const struct measures *measures, const struct polynomial *body)
{
    if (body->terms.count != 1 || body->constant != 0 || fabs(body->terms.items->coefficient) != 1 ||
        !term_is_linear(body, body->terms.items))
        return NONE;
    struct symbol symbol = body->factors.items[body->terms.items->first_factor].symbol;
    bool alone = symbol.kind == SYMBOL_OUTPUT &&
                 !measures->model->outputs.items[symbol.index].terms.terms.count &&
                 measures->sizes[symbol.index].real == 0 &&
                 norm_of_output(model_name(measures->model, symbol)) == NORM_NONE &&
                 has_only_trees(measures->model, symbol.index);
    return alone ? symbol.index : NONE;
}

static bool is_within(const struct constraint *constraint, double value, double slack)
{
    return value >= constraint->lower - (constraint->strict.lower ? 0 : slack) &&
           value <= constraint->upper + (constraint->strict.upper ? 0 : slack);
}

/* Whether a row that fails as it is computed holds but for rounding. */
static bool nearly_holds(struct measures *measures, const struct constraint *constraint, double value,
                         double tolerance)
{
    if (!measures->sizes)
        measure_outputs(measures);
    uint32_t k = lone_forest(measures, &constraint->body);
    if (k == NONE) {
        struct size size = terms_size(measures, &constraint->body);
        double limit = value < constraint->lower ? constraint->lower : constraint->upper;
        bool exact = size.rounded + constant_size(limit).rounded == 0;
        return is_within(constraint, value,
                         tolerance * size.real + (exact ? 0 : 4 * DATA_ROUNDING * size.all));
    }
    /* The order in which the leaves were added must not make a limit fail that their true sum meets. */
    const struct output_sum *output = &measures->model->outputs.items[k];
    double margin = compensated_value(measures->sums[k]) / output->divisor + output->terms.constant;
    return is_within(constraint, value, INFINITY) &&
           is_within(constraint, constraint->body.terms.items->coefficient * link_apply(output->link, margin),
                     0);
}

static uint32_t first_broken(const struct model *model, double *point, double inequality, double equation,
                             const bool *chosen)
{
    if (!model->constraints.count)
        return NONE;
    struct measures measures = measures_at(model, point);
    uint32_t broken = NONE;
    for (uint32_t i = 0; i < model->constraints.count && broken == NONE; i++) {
        if (chosen && !chosen[i])
            continue;
        const struct constraint *constraint = &model->constraints.items[i];
        double value = polynomial_value(&constraint->body, point, measures.outputs);
        double tolerance = constraint->lower == constraint->upper ? equation : inequality;
        if (!is_within(constraint, value, 0) &&
            !(tolerance > 0 && nearly_holds(&measures, constraint, value, tolerance)))
            broken = i;
    }
    measures_free(&measures);
    return broken;
}

uint32_t model_broken_constraint(const struct model *model, double *point, double inequality, double equation)
{
    return first_broken(model, point, inequality, equation, NULL);
}

bool model_admits_rows(const struct model *model, double *point, const bool *chosen)
{
    return first_broken(model, point, FEASIBILITY_TOLERANCE, FEASIBILITY_TOLERANCE, chosen) == NONE;
}

bool model_admits_point(const struct model *model, double *point)
{
    for (size_t v = 0; v < model->variables.count; v++)
        if (!variable_admits(&model->variables.items[v], point[v]))
            return false;
    return model_admits(model, point);
}

double *model_block_sizes(const struct model *model, const double *point)
{
    struct measures measures = {model, point};
    double *sizes = NEW(double, model->outputs.count);
    measure_blocks(&measures);
    for (size_t k = 0; k < model->outputs.count; k++)
        sizes[k] = measures.sizes[k].all;
    measures_free(&measures);
    return sizes;
}

double model_objective_size(const struct model *model, double *point)
{
    struct measures measures = measures_at(model, point);
    measure_outputs(&measures);
    double size = terms_size(&measures, &model->objective).all;
    measures_free(&measures);
    return size;
}
