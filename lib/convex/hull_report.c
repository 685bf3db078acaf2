#include "convex/hull_report.h"

#include "model/graph/structure.h"

void hull_report(const struct model *model, const char *advice, const struct context *context)
{
    struct grid grid;
    grid_build(&grid, model, GRID_VALUES);
    enum exactness exactness = model_exactness(&grid);
    grid_free(&grid);
    size_t faces = 0;
    bool has_trees = false;
    EACH (block, model->blocks) {
        faces += block->face_count;
        has_trees |= block->kind == BLOCK_TREE;
    }
    char *size = text_format("%zu face%s in %zu block%s", faces, faces == 1 ? "" : "s", model->blocks.count,
                             model->blocks.count == 1 ? "" : "s");
    if (exactness == EXACT_NOT)
        notice(context, NOTICE_WARNING, "not the exact hull: %s%s%s", size, advice ? "; " : "",
               advice ? advice : "");
    else
        notice(context, NOTICE_WARNING, "exact hull%s%s: %s",
               exactness == EXACT_WHOLLY ? "" : " but for the constraints",
               has_trees ? " under --formulation hull" : "", size);
    free(size);
}
