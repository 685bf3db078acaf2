#include "model/categories.h"

void block_map_categories(struct block *block, uint32_t *const *maps)
{
    span_list mapped = {0};
    EACH_CONDITION (condition, block) {
        const uint32_t *map = maps[condition->variable];
        if (!map)
            continue;
        mapped.count = 0;
        for (uint32_t i = 0; i < condition->span_count; i++) {
            struct span span = block->spans.items[condition->first_span + i];
            for (long k = (long)span.low + 1; k <= (long)span.high; k++)
                if (k == OTHER_CATEGORY || map[k] != NONE)
                    PUSH(mapped, span_of_category(k == OTHER_CATEGORY ? (double)k : map[k]));
        }
        *condition =
            block_make_condition(block, condition->variable, mapped.items, mapped.count, condition->missing);
    }
    free(mapped.items);
}

/* Returns what each category becomes. */
static uint32_t *keep_labels(struct variable *variable, const bool *keep)
{
    text_list old = variable->labels;
    variable->labels = (text_list){0};
    variable->other = false;
    hash_string_free(&variable->label_index);
    uint32_t *map = NEW(uint32_t, old.count);
    for (size_t k = 0; k < old.count; k++)
        map[k] = keep[k] && variable_add_label(variable, old.items[k]) ? (uint32_t)variable->labels.count - 1
                                                                       : NONE;
    text_list_free(&old);
    return map;
}

/* A dummy whose label has gone is 0. */
static void map_postsolve(struct model *model, uint32_t *const *maps)
{
    EACH (step, model->postsolve) {
        if (step->category == NONE || !maps[step->category])
            continue;
        step->label = maps[step->category][step->label];
        step->category = step->label == NONE ? NONE : step->category;
    }
}

void model_keep_many_categories(struct model *model, const bool *const *keep)
{
    uint32_t **maps = NEW(uint32_t *, model->variables.count);
    for (size_t v = 0; v < model->variables.count; v++)
        maps[v] = keep[v] ? keep_labels(&model->variables.items[v], keep[v]) : NULL;
    EACH (block, model->blocks)
        block_map_categories(block, maps);
    map_postsolve(model, maps);
    for (size_t v = 0; v < model->variables.count; v++)
        free(maps[v]);
    free(maps);
}

void model_keep_categories(struct model *model, uint32_t variable, const bool *keep)
{
    const bool **all = NEW(const bool *, model->variables.count);
    all[variable] = keep;
    model_keep_many_categories(model, all);
    free(all);
}

uint32_t model_list_category(struct model *model, uint32_t variable, const char *label)
{
    struct variable *declared = &model->variables.items[variable];
    if (!variable_add_label(declared, label))
        return variable_find_label(declared, label);
    uint32_t category = (uint32_t)declared->labels.count - 1;
    span_list spans = {0};
    EACH (block, model->blocks) {
        EACH_CONDITION (condition, block) {
            if (condition->variable != variable || !condition_holds(block, condition, OTHER_CATEGORY))
                continue;
            spans.count = 0;
            for (uint32_t i = 0; i < condition->span_count; i++)
                PUSH(spans, block->spans.items[condition->first_span + i]);
            PUSH(spans, span_of_category(category));
            *condition = block_make_condition(block, variable, spans.items, spans.count, condition->missing);
        }
    }
    free(spans.items);
    return category;
}
