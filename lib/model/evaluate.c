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
    const struct tree_node *node = block->nodes.items;
    while (!node_is_leaf(node)) {
        bool holds = condition_holds(block, &node->condition, point[node->condition.variable]);
        node = holds ? node + 1 : block->nodes.items + node->next;
    }
    return node->next;
}

static double add_face_to_sum(const struct block *block, uint32_t face, uint32_t output, double sum)
{
    for (size_t k = 0; k < block->targets.count; k++)
        if (block->targets.items[k].kind == SYMBOL_OUTPUT && block->targets.items[k].index == output)
            sum += block_values(block, face)[k];
    return sum;
}

double block_add_to_sum(const struct block *block, uint32_t output, const double *point, double sum)
{
    if (block->kind != BLOCK_FACES)
        return add_face_to_sum(block, block_locate(block, point), output, sum);
    for (uint32_t face = 0; face < block->face_count; face++)
        if (block_face_holds(block, face, point))
            sum = add_face_to_sum(block, face, output, sum);
    return sum;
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

/* A node of a tree of thresholds, laid out so that passing it takes no branch. A leaf leads to itself. */
struct step {
    double threshold;
    uint32_t variable;
    uint32_t next[3]; /* for a value that is missing, at most the threshold, and above it */
};

typedef VECTOR(struct step) step_list;

/* False unless each split of the tree is x <= t or x > t. */
static bool lay_out_steps(const struct block *block, step_list *steps)
{
    steps->count = 0;
    for (uint32_t i = 0; i < block->nodes.count; i++) {
        const struct tree_node *node = &block->nodes.items[i];
        if (node_is_leaf(node)) {
            PUSH(*steps, (struct step){.next = {i, i, i}});
            continue;
        }
        if (node->condition.span_count != 1)
            return false;
        struct span span = block->spans.items[node->condition.first_span];
        uint32_t yes = i + 1, no = node->next, missing = node->condition.missing ? yes : no;
        if (span.low == -INFINITY)
            PUSH(*steps, (struct step){span.high, node->condition.variable, {missing, yes, no}});
        else if (span.high == INFINITY)
            PUSH(*steps, (struct step){span.low, node->condition.variable, {missing, no, yes}});
        else
            return false;
    }
    return true;
}

enum { ABREAST = 8 };

/*
 * Takes several points down a tree abreast, and sets the node where each ends. One point's path is a chain of
 * loads, but the chains of different points overlap in the processor.
 */
static void descend(const struct step *steps, const double *points, size_t width, uint32_t ends[ABREAST])
{
    uint32_t places[ABREAST] = {0};
    for (uint32_t moved = 1; moved;) {
        moved = 0;
        for (size_t i = 0; i < ABREAST; i++) {
            const struct step *step = &steps[places[i]];
            double value = points[i * width + step->variable];
            uint32_t next = step->next[(value <= step->threshold) + 2 * (value > step->threshold)];
            moved |= next ^ places[i];
            places[i] = next;
        }
    }
    memcpy(ends, places, sizeof places);
}

/* Returns how many of the points it has done: none unless they are enough to repay laying out the tree. */
static size_t apply_abreast(const struct model *model, const struct block *block, step_list *steps,
                            size_t count, double *points, double *sums)
{
    if (block->kind != BLOCK_TREE || block->face_count < 2 || count < MAX(ABREAST, block->face_count / 4) ||
        !lay_out_steps(block, steps))
        return 0;
    size_t width = model->variables.count, output_count = model->outputs.count, done = 0;
    const struct symbol *target = block->targets.items;
    bool constant = block->targets.count == 1 && target->kind == SYMBOL_OUTPUT && !block->terms.count;
    while (done + ABREAST <= count) {
        uint32_t ends[ABREAST];
        descend(steps->items, points + done * width, width, ends);
        for (size_t i = 0; i < ABREAST; i++, done++) {
            uint32_t face = block->nodes.items[ends[i]].next;
            if (constant)
                sums[done * output_count + target->index] += block->values.items[face];
            else
                apply_face(block, face, points + done * width, sums + done * output_count);
        }
    }
    return done;
}

void model_evaluate_many(const struct model *model, size_t count, double *points, double *outputs)
{
    size_t width = model->variables.count, output_count = model->outputs.count;
    memset(outputs, 0, count * output_count * sizeof *outputs);
    step_list steps = {0};
    EACH (block, model->blocks)
        for (size_t i = apply_abreast(model, block, &steps, count, points, outputs); i < count; i++)
            apply_block(block, points + i * width, outputs + i * output_count);
    free(steps.items);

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

void model_sum_blocks(const struct model *model, double *point, double *sums)
{
    memset(sums, 0, model->outputs.count * sizeof *sums);
    EACH (block, model->blocks)
        apply_block(block, point, sums);
}
