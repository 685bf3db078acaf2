#include "presolve/rule_table.h"

#include <float.h>

#include "base/tuning.h"
#include "model/evaluate.h"
#include "model/linear/block_usage.h"
#include "presolve/rounding.h"

struct finder {
    struct presolver *presolver;
    struct lists blocks;     /* by output */
    size_t *leaves;          /* by output */
    double *point, *outputs; /* scratch */
};

static bool is_exact_limit(double limit, bool strict)
{
    return strict || isinf(limit) || rounding_is_exact(limit);
}

static bool is_rule(const struct finder *finder, const struct constraint *row)
{
    struct presolver *presolver = finder->presolver;
    size_t leaves = 0;
    EACH (term, row->body.terms) {
        struct symbol symbol = term_factors(&row->body, term).items->symbol;
        if (symbol.kind != SYMBOL_OUTPUT || !term_is_linear(&row->body, term) ||
            !rounding_is_exact(term->coefficient) ||
            !uses_is_exact_sum(presolver_uses(presolver), presolver->model, symbol.index) ||
            !rounding_is_exact(term->coefficient * presolver_uses(presolver)->sums[symbol.index].size))
            return false;
        leaves += finder->leaves[symbol.index];
    }
    return leaves && leaves <= presolver->context->tuning->presolve_rule_leaves &&
           rounding_is_exact(row->body.constant) && is_exact_limit(row->lower, row->strict.lower) &&
           is_exact_limit(row->upper, row->strict.upper);
}

static struct rule_axis *axis_of(struct rule *rule, uint32_t variable)
{
    EACH (axis, rule->axes)
        if (axis->variable == variable)
            return axis;
    PUSH(rule->axes, (struct rule_axis){variable});
    return &LAST(rule->axes);
}

static void note_cut(struct rule_axis *axis, const struct variable *variable, double threshold)
{
    struct interval bounds = variable_bounds(variable);
    double cut = variable->kind == VARIABLE_REAL ? threshold : floor(threshold);
    if (isfinite(cut) && cut >= bounds.lower && cut < fmin(bounds.upper, DBL_MAX))
        PUSH(axis->cuts, cut);
}

static void note_block(struct rule *rule, const struct model *model, const struct block *block)
{
    EACH_CONDITION (condition, block) {
        struct rule_axis *axis = axis_of(rule, condition->variable);
        for (uint32_t i = 0; i < condition->span_count; i++) {
            struct span span = block->spans.items[condition->first_span + i];
            note_cut(axis, &model->variables.items[axis->variable], span.low);
            note_cut(axis, &model->variables.items[axis->variable], span.high);
        }
    }
}

/* False if the table would be too large, or a block computes one of its variables. */
static bool find_axes(const struct finder *finder, struct rule *rule)
{
    const struct model *model = finder->presolver->model;
    EACH (factor, model->constraints.items[rule->row].body.factors)
        EACH (b, lists_at(&finder->blocks, factor->symbol.index))
            note_block(rule, model, &model->blocks.items[*b]);
    rule->size = 1;
    EACH (axis, rule->axes) {
        number_sort_distinct(&axis->cuts);
        axis->pieces = (uint32_t)axis->cuts.count + 1 + presolver_may_miss(finder->presolver, axis->variable);
        rule->size *= axis->pieces;
        if (rule->size > finder->presolver->context->tuning->presolve_rule_cells ||
            model->variables.items[axis->variable].derived)
            return false;
    }
    return true;
}

struct interval rule_table_piece(const struct rule_axis *axis, uint32_t piece, bool whole,
                                 struct interval bounds)
{
    double least = piece ? nextafter(axis->cuts.items[piece - 1], INFINITY) : -INFINITY;
    return interval_meet(bounds,
                         (struct interval){whole ? ceil(least) + 0.0 : least,
                                           piece < axis->cuts.count ? axis->cuts.items[piece] : INFINITY});
}

static bool row_holds(const struct finder *finder, const struct constraint *row)
{
    const struct model *model = finder->presolver->model;
    EACH (factor, row->body.factors) {
        uint32_t k = factor->symbol.index, last = NONE;
        finder->outputs[k] = model->outputs.items[k].terms.constant;
        EACH (b, lists_at(&finder->blocks, k)) {
            finder->outputs[k] +=
                *b == last ? 0 : block_add_to_sum(&model->blocks.items[*b], k, finder->point, 0);
            last = *b;
        }
    }
    double value = polynomial_value(&row->body, finder->point, finder->outputs);
    return value >= row->lower && value <= row->upper;
}

static double sample(const struct variable *variable, const struct rule_axis *axis, uint32_t piece)
{
    return piece > axis->cuts.count
               ? NAN
               : interval_clamp(rule_table_piece(axis, piece, variable->kind != VARIABLE_REAL,
                                                 variable_bounds(variable)),
                                0);
}

static void fill_table(const struct finder *finder, struct rule *rule)
{
    const struct model *model = finder->presolver->model;
    rule->holds = NEW(bool, rule->size);
    for (size_t combination = 0; combination < rule->size; combination++) {
        size_t rest = combination;
        EACH (axis, rule->axes) {
            finder->point[axis->variable] =
                sample(&model->variables.items[axis->variable], axis, (uint32_t)(rest % axis->pieces));
            rest /= axis->pieces;
        }
        rule->holds[combination] = row_holds(finder, &model->constraints.items[rule->row]);
    }
}

static void rule_free(struct rule *rule)
{
    EACH (axis, rule->axes)
        free(axis->cuts.items);
    free(rule->axes.items);
    free(rule->holds);
}

rule_list rule_tables_find(struct presolver *presolver)
{
    const struct model *model = presolver->model;
    struct finder finder = {presolver, model_blocks_by_output(model), NEW(size_t, model->outputs.count),
                            NEW(double, model->variables.count), NEW(double, model->outputs.count)};
    for (size_t k = 0; k < model->outputs.count; k++)
        EACH (b, lists_at(&finder.blocks, k))
            finder.leaves[k] += model->blocks.items[*b].face_count;
    rule_list rules = {0};
    for (uint32_t i = 0; i < model->constraints.count; i++) {
        struct rule rule = {i};
        if (is_rule(&finder, &model->constraints.items[i]) && find_axes(&finder, &rule)) {
            fill_table(&finder, &rule);
            PUSH(rules, rule);
        } else {
            rule_free(&rule);
        }
    }
    lists_free(&finder.blocks);
    free(finder.leaves);
    free(finder.point);
    free(finder.outputs);
    return rules;
}

void rule_tables_free(rule_list *rules)
{
    EACH (rule, *rules)
        rule_free(rule);
    free(rules->items);
}
