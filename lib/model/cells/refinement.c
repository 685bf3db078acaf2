#include "model/cells/refinement.h"

/* A partition is read in full for each face, so this bounds the time: the most such work for each face
 * allowed. */
enum { WORK_PER_FACE = 1000 };

static void set_whole(struct refinement *refinement, uint32_t v)
{
    refinement->region[v].count = 0;
    PUSH(refinement->region[v], (struct run){0, refinement->grid->axes[v].cells - 1});
}

void refinement_open(struct refinement *refinement, const struct grid *grid)
{
    *refinement = (struct refinement){grid, .region = NEW(run_list, grid->count)};
    for (uint32_t v = 0; v < grid->count; v++)
        set_whole(refinement, v);
}

void refinement_close(struct refinement *refinement)
{
    for (size_t v = 0; v < refinement->grid->count; v++)
        free(refinement->region[v].items);
    free(refinement->region);
    faces_free(&refinement->faces);
    faces_free(&refinement->next);
    faces_free(&refinement->pieces);
}

static void add_piece(struct refinement *refinement, const struct face *face, const struct face *piece)
{
    faces_copy(&refinement->next, &refinement->pieces, piece);
    EACH_SIDE (side, &refinement->faces, face)
        if (!face_find_side(&refinement->pieces, piece, side->variable))
            faces_add_side(&refinement->next, side->variable, side_cells(&refinement->faces, side));
}

static void split_face(struct refinement *refinement, const struct face *face, const struct block *block)
{
    EACH_SIDE (side, &refinement->faces, face) {
        refinement->region[side->variable].count = 0;
        runs_copy(&refinement->region[side->variable], side_cells(&refinement->faces, side));
    }
    faces_list(&refinement->pieces, refinement->grid, block, refinement->region);
    EACH (piece, refinement->pieces.list)
        add_piece(refinement, face, piece);
    EACH_SIDE (side, &refinement->faces, face)
        set_whole(refinement, side->variable);
}

static bool split_faces(struct refinement *refinement, const struct block *block, size_t most)
{
    if (block->kind != BLOCK_TREE && refinement->faces.list.count * block->face_count > WORK_PER_FACE * most)
        return false;
    faces_clear(&refinement->next);
    EACH (face, refinement->faces.list) {
        split_face(refinement, face, block);
        if (refinement->next.list.count > most)
            return false;
    }
    struct faces old = refinement->faces;
    refinement->faces = refinement->next;
    refinement->next = old;
    return true;
}

bool refinement_find(struct refinement *refinement, struct indices blocks, size_t most)
{
    faces_clear(&refinement->faces);
    faces_add(&refinement->faces, NONE);
    EACH (b, blocks)
        if (!split_faces(refinement, &refinement->grid->model->blocks.items[*b], most))
            return false;
    return true;
}
