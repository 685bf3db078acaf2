#include "model/evaluate.h"

#include <string.h>

bool block_face_holds(const struct block *block, size_t face, const double *point)
{
    for (uint32_t i = block_face_start(block, face); i < block->face_ends.items[face]; i++) {
        const struct condition *condition = &block->conditions.items[i];
        if (!condition_holds(block, condition, point[condition->variable]))
            return false;
    }
    return true;
}

uint32_t block_locate(const struct block *block, const double *point)
{
    if (block->kind != BLOCK_TREE) {
        uint32_t face = 0;
        while (face + 1 < block->face_count && !block_face_holds(block, face, point))
            face++;
        return face;
    }
    const struct node *node = block->nodes.items;
    while (!node_is_leaf(node)) {
        bool holds = condition_holds(block, &node->condition, point[node->condition.variable]);
        node = holds ? node + 1 : block->nodes.items + node->next;
    }
    return node->next;
}

static void apply_face(const struct block *block, size_t face, double *point, double *sums)
{
    const double *values = block_values(block, face);
    const struct face_terms *terms = block->terms.count ? block_terms(block, face) : NULL;
    if (terms) {
        double value = values[0] + polynomial_value(&terms->polynomial, point, sums);
        sums[block->targets.items[0].index] += isnan(value) ? terms->fallback : value;
        return;
    }
    EACH (target, block->targets) {
        if (target->kind == SYMBOL_OUTPUT)
            sums[target->index] += *values++;
        else
            point[target->index] = *values++;
    }
}

static void apply_block(const struct block *block, double *point, double *sums)
{
    if (block->kind != BLOCK_FACES) {
        apply_face(block, block_locate(block, point), point, sums);
        return;
    }
    for (size_t face = 0; face < block->face_count; face++)
        if (block_face_holds(block, face, point))
            apply_face(block, face, point, sums);
}

void model_evaluate_many(const struct model *model, size_t count, double *points, double *outputs)
{
    size_t width = model->variables.count, output_count = model->outputs.count;
    memset(outputs, 0, count * output_count * sizeof *outputs);
    EACH (block, model->blocks)
        for (size_t i = 0; i < count; i++)
            apply_block(block, points + i * width, outputs + i * output_count);

    for (size_t i = 0; i < count; i++, points += width, outputs += output_count) {
        for (size_t k = 0; k < output_count; k++) {
            const struct output_sum *output = &model->outputs.items[k];
            double margin = outputs[k] / output->divisor + polynomial_value(&output->terms, points, outputs);
            outputs[k] = link_apply(output->link, margin);
        }
    }
}

double model_evaluate(const struct model *model, double *point, double *outputs)
{
    double *values = outputs ? outputs : NEW(double, model->outputs.count);
    model_evaluate_many(model, 1, point, values);
    double objective = polynomial_value(&model->objective, point, values);
    if (!outputs)
        free(values);
    return objective;
}
