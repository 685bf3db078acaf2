#include "model/cells/prune.h"

void block_copy_face(struct block *to, const struct block *from, uint32_t face)
{
    if (from->kind != BLOCK_TREE)
        for (uint32_t i = block_face_start(from, face); i < from->face_ends.items[face]; i++)
            block_add_condition(to, block_copy_condition(to, from, from->conditions.items[i]));
    block_add_face(to, block_values(from, face));
    block_set_terms(to, block_terms(from, face));
}

static void copy_listed_face(struct block *to, const struct block *from, const struct faces *faces,
                             const struct face *face)
{
    for (uint32_t i = block_face_start(from, face->source); i < from->face_ends.items[face->source]; i++)
        if (face_find_side(faces, face, from->conditions.items[i].variable))
            block_add_condition(to, block_copy_condition(to, from, from->conditions.items[i]));
    block_add_face(to, block_values(from, face->source));
    block_set_terms(to, block_terms(from, face->source));
}

/* In preorder, a leaf comes right after the splits whose first leaf it is. */
struct block block_pruned(const struct block *block, const struct faces *faces, bool fewest_conditions)
{
    struct block pruned = block_like(block);
    size_t fork = 0;
    for (uint32_t i = 0; i < faces->list.count; i++) {
        for (; fork < faces->forks.count && faces->forks.items[fork].first == i; fork++) {
            struct condition condition = block->nodes.items[faces->forks.items[fork].node].condition;
            block_add_condition(&pruned, block_copy_condition(&pruned, block, condition));
        }
        if (fewest_conditions && block->kind != BLOCK_TREE)
            copy_listed_face(&pruned, block, faces, &faces->list.items[i]);
        else
            block_copy_face(&pruned, block, faces->list.items[i].source);
    }
    block_finish(&pruned);
    return pruned;
}

void model_prune(struct model *model)
{
    struct grid grid;
    struct faces faces = {0};
    grid_build(&grid, model, GRID_ALL);
    EACH (block, model->blocks) {
        faces_list(&faces, &grid, block, NULL);
        if (faces.list.count < block->face_count) {
            struct block pruned = block_pruned(block, &faces, false);
            block_free(block);
            *block = pruned;
        }
    }
    faces_free(&faces);
    grid_free(&grid);
}
