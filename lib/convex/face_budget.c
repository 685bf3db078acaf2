#include "convex/face_budget.h"

enum { MOST_FAILURES = 4, VALUES_IN_A_FACE = 32, MOST_FACES = 1 << 30 };

struct face_budget face_budget_for_hull(const struct rewriter *rewriter, long most_faces)
{
    size_t terms = rewriter->owners.count, faces = most_faces ? (size_t)most_faces : 50000 + 20 * terms;
    return (struct face_budget){MIN(faces, MOST_FACES), terms};
}

size_t face_budget_for_tightening(const struct rewriter *rewriter, long most_faces)
{
    size_t faces = most_faces ? (size_t)most_faces : 10000 + 8 * rewriter->owners.count;
    return MIN(faces, MOST_FACES);
}

static size_t count_outputs(const struct rewriter *rewriter, struct indices part)
{
    index_list outputs = {0};
    for (size_t i = 0; i < part.count; i++)
        if (i == 0 || term_block(rewriter, part.items[i]) != term_block(rewriter, part.items[i - 1]))
            EACH (target, term_block(rewriter, part.items[i])->targets)
                PUSH(outputs, target->index);
    indices_sort(&outputs);
    free(outputs.items);
    return outputs.count;
}

size_t face_budget_allow(struct face_budget *budget, const struct rewriter *rewriter, struct indices part)
{
    size_t allowed =
        budget->failures < MOST_FAILURES ? budget->faces : budget->faces * part.count / budget->terms;
    budget->terms -= part.count;
    /* A face has a value for each output, so with many of them it counts for more. */
    return allowed / (1 + count_outputs(rewriter, part) / VALUES_IN_A_FACE);
}

size_t face_budget_spent(const struct rewriter *rewriter, size_t first)
{
    size_t faces = 0;
    for (size_t b = first; b < rewriter->made.count; b++)
        if (rewriter->made.items[b].kind != BLOCK_FACES)
            faces += rewriter->made.items[b].face_count;
    return faces;
}
