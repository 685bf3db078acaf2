#include "search/spatial/leaves.h"

#include "model/linear/block_usage.h"

static void add_slope(struct grove *grove, const struct grid *grid, uint32_t variable, double value)
{
    struct run whole = {0, grid->axes[variable].cells - 1};
    uint32_t leaf = (uint32_t)grove->leaves.count - 1;
    PUSH(grove->slopes, (struct slope){variable, face_hull(&grove->faces, leaf, variable, whole), value});
    LAST(grove->leaves).slope_count++;
}

static bool add_leaf(struct grove *grove, const struct grid *grid, const struct block *block, uint32_t source,
                     struct error *error)
{
    const struct face_terms *terms = source == NONE ? NULL : block_terms(block, source);
    PUSH(grove->leaves,
         (struct leaf){source == NONE ? NULL : block_values(block, source), terms ? &terms->polynomial : NULL,
                       .first_slope = (uint32_t)grove->slopes.count});
    struct leaf *leaf = &LAST(grove->leaves);
    if (!leaf->terms)
        return true;
    if (polynomial_is_linear(leaf->terms)) {
        EACH (term, leaf->terms->terms)
            add_slope(grove, grid, term_factors(leaf->terms, term).items->symbol.index, term->coefficient);
        return true;
    }
    leaf->bernstein = NEW(struct bernstein, 1);
    if (!bernstein_build(leaf->bernstein, grid->model, block, leaf->terms, error))
        return false;
    EACH (axis, leaf->bernstein->axes)
        add_slope(grove, grid, axis->variable, 0);
    return true;
}

static bool add_tree(struct grove *grove, const struct grid *grid, const struct block *block,
                     const struct faces *faces, struct error *error)
{
    uint32_t first = (uint32_t)grove->leaves.count;
    PUSH(grove->trees, (struct tree){block, first, first + (uint32_t)faces->list.count});
    EACH (face, faces->list) {
        faces_copy(&grove->faces, faces, face);
        if (!add_leaf(grove, grid, block, face->source, error))
            return false;
    }
    return true;
}

bool grove_build(struct grove *grove, const struct program *program, const struct grid *grid,
                 struct error *error)
{
    *grove = (struct grove){0};
    RESERVE(grove->slopes, 1);
    struct faces faces = {0}, around = {0};
    bool ok = true, *read = program_read_blocks(program, true);
    EACH (block, grid->model->blocks) {
        if (!ok || !(block_sets_variable(block) || read[block - grid->model->blocks.items]))
            continue;
        faces_list(&faces, grid, block, NULL);
        faces_bind_derived(&faces, grid, block);
        if (block->kind != BLOCK_FACES)
            ok = add_tree(grove, grid, block, &faces, error);
        for (size_t f = 0; ok && block->kind == BLOCK_FACES && f < faces.list.count; f++) {
            faces_around(&around, grid, &faces, f);
            ok = add_tree(grove, grid, block, &around, error);
        }
    }
    faces_free(&faces);
    faces_free(&around);
    free(read);
    return ok;
}

void grove_free(struct grove *grove)
{
    EACH (leaf, grove->leaves) {
        if (leaf->bernstein)
            bernstein_free(leaf->bernstein);
        free(leaf->bernstein);
    }
    faces_free(&grove->faces);
    free(grove->leaves.items);
    free(grove->slopes.items);
    free(grove->trees.items);
}
