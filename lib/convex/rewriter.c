#include "convex/rewriter.h"

#include "base/heap.h"
#include "model/cells/prune.h"
#include "model/graph/hypergraph.h"

static bool gives_terms(const struct block *block, enum term_kinds kinds)
{
    return kinds & (block->kind == BLOCK_FACES ? TERMS_LOOSE : TERMS_PARTITIONS) && !block->terms.count &&
           !block_sets_variable(block);
}

void rewriter_open(struct rewriter *rewriter, struct model *model, enum term_kinds kinds,
                   const struct context *context)
{
    *rewriter = (struct rewriter){model, context, .variable_slots = NEW(uint32_t, model->variables.count),
                                  .output_slots = NEW(uint32_t, model->outputs.count)};
    grid_build(&rewriter->grid, model, GRID_ALL);
    struct faces faces = {0};
    for (uint32_t b = 0; b < model->blocks.count; b++) {
        const struct block *block = &model->blocks.items[b];
        if (!gives_terms(block, kinds))
            continue;
        faces_list(&faces, &rewriter->grid, block, NULL);
        EACH (face, faces.list) {
            if (face->side_count < (block->kind == BLOCK_FACES ? 2 : 1))
                continue;
            faces_copy(&rewriter->terms, &faces, face);
            PUSH(rewriter->owners, b);
        }
    }
    faces_free(&faces);
    rewriter->taken = NEW(bool, rewriter->owners.count);
}

uint32_t rewriter_unit_end(const struct rewriter *rewriter, uint32_t first)
{
    uint32_t end = first + 1;
    while (term_block(rewriter, first)->kind != BLOCK_FACES && end < rewriter->owners.count &&
           rewriter->owners.items[end] == rewriter->owners.items[first])
        end++;
    return end;
}

/* Makes an edge of each unit, and notes where its terms start. */
static struct lists list_units(const struct rewriter *rewriter, index_list *starts)
{
    struct lists units = {0};
    PUSH(*starts, 0);
    for (uint32_t term = 0; term < rewriter->owners.count;) {
        PUSH(*starts, rewriter_unit_end(rewriter, term));
        for (; term < LAST(*starts); term++)
            EACH_SIDE (side, &rewriter->terms, &rewriter->terms.list.items[term])
                if (!rewriter->variable_slots[side->variable]++)
                    PUSH(units.members, side->variable);
        lists_end(&units);
        EACH (variable, lists_at(&units, units.ends.count - 1))
            rewriter->variable_slots[*variable] = 0;
    }
    return units;
}

struct lists rewriter_parts(const struct rewriter *rewriter, bool singles)
{
    index_list starts = {0};
    struct lists units = list_units(rewriter, &starts),
                 found = hypergraph_parts(&units, rewriter->grid.count);
    binary_heap sizes = {0};
    for (uint32_t p = 0; p < found.ends.count; p++) {
        double terms = 0;
        EACH (unit, lists_at(&found, p))
            terms += starts.items[*unit + 1] - starts.items[*unit];
        if (singles || lists_at(&found, p).count > 1)
            PUSH(sizes, (struct heap_item){terms, p});
    }
    SORT(sizes, heap_item_compare);

    struct lists parts = {0};
    EACH (size, sizes) {
        EACH (unit, lists_at(&found, size->first))
            for (uint32_t t = starts.items[*unit]; t < starts.items[*unit + 1]; t++)
                PUSH(parts.members, t);
        lists_end(&parts);
    }
    free(sizes.items);
    free(starts.items);
    lists_free(&found);
    lists_free(&units);
    return parts;
}

uint32_t rewriter_add_variable(struct rewriter *rewriter, uint32_t labels)
{
    char *name = NULL;
    do {
        free(name);
        name = text_format("_z%zu", ++rewriter->next_name);
    } while (model_name_fault(rewriter->model, name));
    struct variable *variable = model_add_variable(rewriter->model, name, VARIABLE_CATEGORY);
    variable->derived = true;
    for (uint32_t label = 0; label < labels; label++)
        variable_add_label(variable, NUMBER(label));
    free(name);
    return (uint32_t)rewriter->model->variables.count - 1;
}

/* Takes the terms from `*next` on that are the block's out of it. False if nothing is left. */
static bool strip_block(const struct rewriter *rewriter, uint32_t number, size_t *next)
{
    struct block *block = &rewriter->model->blocks.items[number];
    bool *gone = NEW(bool, block->face_count), changed = false;
    for (; *next < rewriter->owners.count && rewriter->owners.items[*next] == number; ++*next)
        changed |= gone[rewriter->terms.list.items[*next].source] = rewriter->taken[*next];
    if (changed) {
        struct block rest = block_like(block);
        for (uint32_t face = 0; block->kind == BLOCK_FACES && face < block->face_count; face++)
            if (!gone[face])
                block_copy_face(&rest, block, face);
        block_free(block);
        *block = rest;
    }
    free(gone);
    return !changed || block->face_count;
}

void rewriter_close(struct rewriter *rewriter)
{
    struct model *model = rewriter->model;
    size_t kept = 0, next = 0;
    for (uint32_t b = 0; b < model->blocks.count; b++) {
        if (strip_block(rewriter, b, &next))
            model->blocks.items[kept++] = model->blocks.items[b];
        else
            block_free(&model->blocks.items[b]);
    }
    model->blocks.count = kept;
    EACH (block, rewriter->made) {
        /* The faces that the bounds ruled out are gone, so the bounds can no longer yield. */
        EACH (condition, block->conditions)
            model->variables.items[condition->variable].lower_assumed = false;
        PUSH(model->blocks, *block);
    }
    free(rewriter->made.items);
    free(rewriter->owners.items);
    free(rewriter->taken);
    free(rewriter->variable_slots);
    free(rewriter->output_slots);
    faces_free(&rewriter->terms);
    grid_free(&rewriter->grid);
}
