#include "convex/face_budget.h"

#include "base/context.h"
#include "model/graph/structure.h"

enum { MOST_FAILURES = 4, VALUES_IN_A_FACE = 32, MOST_FACES = 1 << 30 };

struct budget budget_for_hull(const struct workshop *workshop, long most_faces)
{
    size_t terms = workshop->owners.count, faces = most_faces ? (size_t)most_faces : 50000 + 20 * terms;
    return (struct budget){MIN(faces, MOST_FACES), terms};
}

size_t budget_for_tightening(const struct workshop *workshop, long most_faces)
{
    size_t faces = most_faces ? (size_t)most_faces : 10000 + 8 * workshop->owners.count;
    return MIN(faces, MOST_FACES);
}

static size_t count_outputs(const struct workshop *workshop, struct indices part)
{
    index_list outputs = {0};
    for (size_t i = 0; i < part.count; i++)
        if (i == 0 || term_block(workshop, part.items[i]) != term_block(workshop, part.items[i - 1]))
            EACH (target, term_block(workshop, part.items[i])->targets)
                PUSH(outputs, target->index);
    indices_sort(&outputs);
    free(outputs.items);
    return outputs.count;
}

size_t budget_allow(struct budget *budget, const struct workshop *workshop, struct indices part)
{
    size_t allowed =
        budget->failures < MOST_FAILURES ? budget->faces : budget->faces * part.count / budget->terms;
    budget->terms -= part.count;
    /* A face has a value for each output, so with many of them it counts for more. */
    return allowed / (1 + count_outputs(workshop, part) / VALUES_IN_A_FACE);
}

size_t budget_spent(const struct workshop *workshop, size_t first)
{
    size_t faces = 0;
    for (size_t b = first; b < workshop->made.count; b++)
        if (workshop->made.items[b].kind != BLOCK_FACES)
            faces += workshop->made.items[b].face_count;
    return faces;
}

void report_exactness(const struct model *model, const char *advice)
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
        notice(&process_context, NOTICE_WARNING, "not the exact hull: %s%s%s", size, advice ? "; " : "",
               advice ? advice : "");
    else
        notice(&process_context, NOTICE_WARNING, "exact hull%s%s: %s",
               exactness == EXACT_WHOLLY ? "" : " but for the constraints",
               has_trees ? " under --formulation hull" : "", size);
    free(size);
}
