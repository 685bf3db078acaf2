#include "model/drop_outputs.h"

static void renumber(struct polynomial *polynomial, const uint32_t *map)
{
    EACH (factor, polynomial->factors)
        if (factor->symbol.kind == SYMBOL_OUTPUT)
            factor->symbol.index = map[factor->symbol.index];
}

static bool stays(struct symbol target, const uint32_t *map)
{
    return target.kind == SYMBOL_VARIABLE || map[target.index] != NONE;
}

static void keep_targets(struct block *block, const uint32_t *map)
{
    size_t targets = 0, values = 0;
    EACH (target, block->targets)
        targets += stays(*target, map);
    if (targets < block->targets.count) {
        for (size_t i = 0; i < block->values.count; i++)
            if (stays(block->targets.items[i % block->targets.count], map))
                block->values.items[values++] = block->values.items[i];
        block->values.count = values;
    }
    targets = 0;
    EACH (target, block->targets)
        if (stays(*target, map))
            block->targets.items[targets++] = (struct symbol){
                target->kind, target->kind == SYMBOL_OUTPUT ? map[target->index] : target->index};
    block->targets.count = targets;
}

/* Returns what each output becomes. */
static uint32_t *compact_outputs(struct model *model, const bool *keep)
{
    uint32_t *map = NEW(uint32_t, model->outputs.count), kept = 0;
    hash_string_free(&model->output_index);
    for (size_t k = 0; k < model->outputs.count; k++) {
        struct output_sum output = model->outputs.items[k];
        map[k] = keep[k] ? kept++ : NONE;
        if (keep[k]) {
            model->outputs.items[map[k]] = output;
            hash_string_add(&model->output_index, output.name, map[k]);
        } else {
            free(output.name);
            polynomial_free(&output.terms);
        }
    }
    model->outputs.count = kept;
    return map;
}

void model_keep_outputs(struct model *model, const bool *keep)
{
    uint32_t *map = compact_outputs(model, keep);
    EACH (output, model->outputs)
        renumber(&output->terms, map);
    EACH (constraint, model->constraints)
        renumber(&constraint->body, map);
    EACH (step, model->postsolve)
        renumber(&step->value, map);
    renumber(&model->objective, map);
    EACH (block, model->blocks)
        keep_targets(block, map);
    model_drop_empty_blocks(model);
    free(map);
}

void model_drop_empty_blocks(struct model *model)
{
    size_t kept = 0;
    EACH (block, model->blocks) {
        if (block->targets.count)
            model->blocks.items[kept++] = *block;
        else
            block_free(block);
    }
    model->blocks.count = kept;
}
