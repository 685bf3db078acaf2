#include "search/spatial/leaves.h"

#include "model/linear/block_usage.h"

static void add_slope(struct leaf_set *leaves, const struct grid *grid, uint32_t variable, double value)
{
    struct run whole = {0, grid->axes[variable].cells - 1};
    uint32_t leaf = (uint32_t)leaves->list.count - 1;
    PUSH(leaves->slopes, (struct slope){variable, face_hull(&leaves->faces, leaf, variable, whole), value});
    LAST(leaves->list).slope_count++;
}

static bool add_leaf(struct leaf_set *leaves, const struct grid *grid, const struct block *block,
                     uint32_t source, struct error *error)
{
    const struct face_terms *terms = source == NONE ? NULL : block_terms(block, source);
    PUSH(leaves->list,
         (struct leaf){source == NONE ? NULL : block_values(block, source), terms ? &terms->polynomial : NULL,
                       .first_slope = (uint32_t)leaves->slopes.count});
    struct leaf *leaf = &LAST(leaves->list);
    if (!leaf->terms)
        return true;
    if (polynomial_is_linear(leaf->terms)) {
        EACH (term, leaf->terms->terms)
            add_slope(leaves, grid, term_factors(leaf->terms, term).items->symbol.index, term->coefficient);
        return true;
    }
    leaf->bernstein = NEW(struct bernstein, 1);
    if (!bernstein_build(leaf->bernstein, grid->model, block, leaf->terms, error))
        return false;
    EACH (axis, leaf->bernstein->axes)
        add_slope(leaves, grid, axis->variable, 0);
    return true;
}

static bool add_tree(struct leaf_set *leaves, const struct grid *grid, const struct block *block,
                     const struct faces *faces, struct error *error)
{
    uint32_t first = (uint32_t)leaves->list.count;
    PUSH(leaves->trees, (struct tree){block, first, first + (uint32_t)faces->list.count});
    EACH (face, faces->list) {
        faces_copy(&leaves->faces, faces, face);
        if (!add_leaf(leaves, grid, block, face->source, error))
            return false;
    }
    return true;
}

bool leaves_build(struct leaf_set *leaves, const struct program *program, const struct grid *grid,
                  struct error *error)
{
    *leaves = (struct leaf_set){0};
    RESERVE(leaves->slopes, 1);
    struct faces faces = {0}, around = {0};
    bool ok = true, *read = program_read_blocks(program, true);
    EACH (block, grid->model->blocks) {
        if (!ok || !(block_sets_variable(block) || read[block - grid->model->blocks.items]))
            continue;
        faces_list(&faces, grid, block, NULL);
        faces_bind_derived(&faces, grid, block);
        if (block->kind != BLOCK_FACES)
            ok = add_tree(leaves, grid, block, &faces, error);
        for (size_t f = 0; ok && block->kind == BLOCK_FACES && f < faces.list.count; f++) {
            faces_around(&around, grid, &faces, f);
            ok = add_tree(leaves, grid, block, &around, error);
        }
    }
    faces_free(&faces);
    faces_free(&around);
    free(read);
    return ok;
}

void leaves_free(struct leaf_set *leaves)
{
    EACH (leaf, leaves->list) {
        if (leaf->bernstein)
            bernstein_free(leaf->bernstein);
        free(leaf->bernstein);
    }
    faces_free(&leaves->faces);
    free(leaves->list.items);
    free(leaves->slopes.items);
    free(leaves->trees.items);
}
