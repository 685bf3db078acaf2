#include "search/groups/piece_values.h"

#include <math.h>
#include <stdlib.h>

#include "base/tolerance.h"
#include "model/cells/grid.h"
#include "model/evaluate.h"
#include "model/linear/auxiliary.h"
#include "model/linear/program.h"

void piece_values_init(struct piece_values *values, const struct grouping *grouping,
                       const struct lists *by_output)
{
    const struct grid *grid = grouping->task->grid;
    size_t outputs = grid->model->outputs.count;
    *values = (struct piece_values){
        grouping, by_output, memory_copy(grouping->sample, grid->count, sizeof(double)),
        memory_copy(grouping->constants, outputs, sizeof(double)), NEW(double, outputs)};
}

void piece_values_free(struct piece_values *values)
{
    free(values->point);
    free(values->sums);
    free(values->margins);
}

/* A row within a piece: constant + normal . x, give or take `rounding`. */
struct linear_row {
    double constant, rounding;
    double normal[MOST_VERTEX_DIMENSIONS];
    bool varies;
};

static void add_term(const struct piece_values *values, struct entry term, const index_list *variables,
                     struct linear_row *row)
{
    const struct grouping *grouping = values->grouping;
    const struct auxiliary_model *auxiliary = grouping->task->auxiliary;
    struct power alone = {term.index, 1};
    uint32_t varying = NONE;
    EACH (power, auxiliary ? auxiliary_powers(auxiliary, term.index) : ((struct powers){&alone, 1})) {
        if (grouping->settled[power->variable])
            term.value *= whole_power(values->point[power->variable], power->exponent);
        else
            varying = power->variable;
    }
    row->varies = row->varies || varying != NONE;
    *(varying == NONE ? &row->constant : &row->normal[group_place(variables, varying)]) += term.value;
    double size = fabs(term.value) * (varying == NONE ? 1 : interval_magnitude(grouping->bounds[varying]));
    row->rounding += (grouping->uses[term.index] == USE_COMPUTED ? PROPAGATION_SLACK : SUM_ROUNDING) * size;
}

static struct linear_row linearise(const struct piece_values *values, const struct form *form,
                                   const index_list *variables)
{
    struct linear_row row = {0};
    EACH (sum, form->sums) {
        row.constant += sum->value * values->sums[sum->index];
        row.rounding += SUM_ROUNDING * fabs(sum->value) * values->grouping->sizes[sum->index];
    }
    EACH (term, form->variables)
        add_term(values, *term, variables, &row);
    return row;
}

static void cut_by_row(const struct piece_values *values, const struct row *row, const index_list *variables,
                       struct polytope *polytope)
{
    struct linear_row linear = linearise(values, &row->form, variables);
    struct interval limits = row_outer_limits(row);
    double above = limits.upper - linear.constant + linear.rounding,
           below = linear.constant - limits.lower + linear.rounding;
    if (!linear.varies || above == -INFINITY || below == -INFINITY) {
        polytope->vertices.count = above < 0 || below < 0 ? 0 : polytope->vertices.count;
        return;
    }
    polytope_cut(polytope, linear.normal, above);
    for (size_t d = 0; d < variables->count; d++)
        linear.normal[d] = -linear.normal[d];
    polytope_cut(polytope, linear.normal, below);
}

void piece_values_cut(const struct piece_values *values, const struct group *group,
                      const index_list *variables, struct polytope *polytope)
{
    for (size_t i = 0; i < group->rows.count && polytope->vertices.count; i++)
        cut_by_row(values, &values->grouping->task->program->rows.items[group->rows.items[i]], variables,
                   polytope);
}

/* An output of the auxiliary model, added up in the order in which the model is evaluated. */
static double evaluate_margin(struct piece_values *values, uint32_t k)
{
    const struct model *model = values->grouping->task->grid->model;
    double sum = 0;
    EACH (b, lists_at(values->by_output, k))
        sum = block_add_to_sum(&model->blocks.items[*b], k, values->point, sum);
    const struct output_sum *output = &model->outputs.items[k];
    EACH (factor, output->terms.factors)
        if (factor->symbol.kind == SYMBOL_OUTPUT)
            values->margins[factor->symbol.index] = evaluate_margin(values, factor->symbol.index);
    return sum / output->divisor + polynomial_value(&output->terms, values->point, values->margins);
}

/* A sum that is less than this share of its terms has lost digits that the widening of the rows counts on. */
static const double CANCELLATION = 0x1p-10;

/* Near 0 the order of a sum decides a step, and all the digits of a product. */
static double solve_tie(struct piece_values *values, uint32_t alias)
{
    const struct task *task = values->grouping->task;
    const struct auxiliary_role *role = &task->auxiliary->roles.items[alias];
    const struct row *tie = &task->program->rows.items[role->tie];
    values->point[alias] = 0;
    struct linear_row rest = linearise(values, &tie->form, NULL);
    double value = tie->lower - rest.constant;
    bool cancels = fabs(value) <= CANCELLATION * (rest.rounding / SUM_ROUNDING + fabs(tie->lower));
    return cancels && role->original.kind == SYMBOL_OUTPUT ? evaluate_margin(values, role->original.index)
                                                           : value;
}

void piece_values_compute(struct piece_values *values, const struct group *group, bool settled)
{
    const struct grouping *grouping = values->grouping;
    EACH (v, group->variables) {
        if (grouping->uses[*v] != USE_COMPUTED || grouping->settled[*v] != settled)
            continue;
        const struct auxiliary_role *role = &grouping->task->auxiliary->roles.items[*v];
        values->point[*v] =
            role->tie != NONE ? solve_tie(values, *v)
            : role->margin != NONE
                ? link_apply(role->link, values->point[role->margin])
                : powers_value(auxiliary_powers(grouping->task->auxiliary, *v), values->point);
    }
}
