/* What keeps a model's values: its text form, pruning, and its faces. */
#include "model/cells/faces.h"
#include "model/cells/prune.h"
#include "model/evaluate.h"
#include "model/text/mop.h"
#include "random_model.h"

static const struct recipe RECIPE = {3, 4, 5, 4, .mixed = true, .listed = true, .enveloped = true};

static void pruning_and_writing_keep_values(struct random *random)
{
    struct random same = *random;
    struct model *model = random_model(random, &RECIPE), *pruned = random_model(&same, &RECIPE), *read = NULL;
    struct error error = {0};
    model_prune(pruned);
    if (model_write(pruned, check_scratch_file(), &error))
        read = model_read(check_scratch_file(), &DEFAULT_CONTEXT, &error);
    double point[4];
    for (size_t index = 0;
         CHECK(read, "%s", error.message) && next_point(model, &RECIPE, true, &index, point);)
        CHECK(model_evaluate(model, point, NULL) == model_evaluate(read, point, NULL),
              "the value at %g, %g, %g has changed", point[0], point[1], point[2]);
    model_free(model);
    model_free(pruned);
    model_free(read);
}

static bool cells_hold(const struct grid *grid, const struct faces *faces, const struct face *face,
                       const double *point)
{
    EACH_SIDE (side, faces, face)
        if (!cells_contain(side_cells(faces, side), grid_locate(grid, side->variable, point[side->variable])))
            return false;
    return true;
}

static void faces_hold_the_same_points(struct random *random)
{
    struct model *model = random_model(random, &RECIPE);
    struct grid grid;
    struct faces faces = {0};
    grid_build(&grid, model, GRID_MISSING);
    EACH (block, model->blocks) {
        faces_list(&faces, &grid, block, NULL);
        double point[4];
        for (size_t index = 0; next_point(model, &RECIPE, true, &index, point);) {
            size_t holding = 0;
            model_evaluate(model, point, NULL);
            EACH (face, faces.list) {
                bool holds = block->kind == BLOCK_TREE ? block_locate(block, point) == face->source
                                                       : block_face_holds(block, face->source, point);
                holding += holds;
                CHECK(holds == cells_hold(&grid, &faces, face, point), "face %u differs", face->source);
            }
            CHECK(block->kind == BLOCK_FACES || holding == 1, "%zu faces hold a point", holding);
        }
    }
    faces_free(&faces);
    grid_free(&grid);
    model_free(model);
}

int main(void)
{
    static const struct test TESTS[] = {
        {"a model that is pruned, written and read has the same values", pruning_and_writing_keep_values,
         200},
        {"faces in terms of cells hold the points that their conditions do", faces_hold_the_same_points, 100},
    };
    return check_main(TESTS, COUNT_OF(TESTS));
}
