#include "model/linear/block_usage.h"

struct lists model_blocks_by_output(const struct model *model)
{
    struct lists outputs = {0};
    EACH (block, model->blocks) {
        EACH (target, block->targets)
            if (target->kind == SYMBOL_OUTPUT)
                PUSH(outputs.members, target->index);
        lists_end(&outputs);
    }
    struct lists blocks = lists_transpose(&outputs, model->outputs.count);
    lists_free(&outputs);
    return blocks;
}

void form_list_blocks(const struct form *form, const struct lists *by_output, index_list *blocks)
{
    blocks->count = 0;
    EACH (sum, form->sums)
        EACH (block, lists_at(by_output, sum->index))
            PUSH(*blocks, *block);
    indices_sort(blocks);
}

bool *program_read_blocks(const struct program *program, bool objective)
{
    const struct model *model = program->model;
    bool *outputs = NEW(bool, model->outputs.count), *blocks = NEW(bool, model->blocks.count);
    EACH (sum, program->objective.sums)
        outputs[sum->index] = objective;
    EACH (row, program->rows)
        EACH (sum, row->form.sums)
            outputs[sum->index] = true;
    for (size_t b = 0; b < model->blocks.count; b++)
        EACH (target, model->blocks.items[b].targets)
            blocks[b] |= target->kind == SYMBOL_OUTPUT && outputs[target->index];
    free(outputs);
    return blocks;
}
