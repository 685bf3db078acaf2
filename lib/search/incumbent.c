#include "search/incumbent.h"

#include "base/random.h"
#include "model/evaluate.h"
#include "model/linear/block_usage.h"
#include "search/task.h"

struct incumbent incumbent_none(const struct task *task)
{
    return (struct incumbent){NEW(double, task->grid->count), -INFINITY};
}

bool incumbent_improve(struct incumbent *incumbent, const struct task *task, const double *point,
                       double score)
{
    if (!(score > incumbent->score))
        return false;
    incumbent->score = score;
    memcpy(incumbent->point, point, task->grid->count * sizeof *point);
    return true;
}

static void hash_face(struct random *hash, const struct block *block, size_t face)
{
    for (size_t k = 0; k < block->targets.count; k++)
        hash->state = random_next(hash) + number_bits(block_values(block, face)[k]);
}

static uint64_t hash_blocks(const struct program *program, const double *point)
{
    const struct model *model = program->model;
    double *derived = memory_copy(point, model->variables.count, sizeof *point);
    model_evaluate(model, derived, NULL);
    struct random hash = {0};
    bool *read = program_read_blocks(program, true);
    EACH (block, model->blocks) {
        if (!read[block - model->blocks.items])
            continue;
        if (block->kind != BLOCK_FACES)
            hash_face(&hash, block, block_locate(block, derived));
        for (size_t face = 0; block->kind == BLOCK_FACES && face < block->face_count; face++)
            hash.state = random_next(&hash) + block_face_holds(block, face, derived);
    }
    free(read);
    free(derived);
    return hash.state;
}

bool incumbents_offer(incumbent_list *incumbents, const struct task *task, const double *point, double score)
{
    bool full = incumbents->count == (size_t)task->options->top;
    if (full && score <= LAST(*incumbents).score)
        return false;
    uint64_t leaves = task->options->top > 1 ? hash_blocks(task->program, point) : 0;
    size_t at = 0;
    while (at + full < incumbents->count && incumbents->items[at].leaves != leaves)
        at++;
    if (at == incumbents->count)
        PUSH(*incumbents, (struct incumbent){.score = -INFINITY});
    if (score <= incumbents->items[at].score)
        return false;
    free(incumbents->items[at].point);
    for (; at > 0 && incumbents->items[at - 1].score < score; at--)
        incumbents->items[at] = incumbents->items[at - 1];
    incumbents->items[at] =
        (struct incumbent){memory_copy(point, task->grid->count, sizeof *point), score, leaves};
    return true;
}

void incumbents_free(incumbent_list *incumbents)
{
    EACH (incumbent, *incumbents)
        free(incumbent->point);
    free(incumbents->items);
    *incumbents = (incumbent_list){0};
}
