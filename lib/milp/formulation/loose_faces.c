#include "milp/formulation/loose_faces.h"

struct tie {
    uint32_t first_face, face_count;
    uint32_t first_column;
};

void ties_note_partition(struct ties *ties, const struct piece *piece)
{
    if (!ties->testers) {
        ties->variable_count = piece->layout->grid->count;
        ties->testers = NEW(index_list, ties->variable_count);
    }
    uint32_t number = (uint32_t)ties->partitions.count;
    PUSH(ties->partitions, (struct tie){(uint32_t)ties->faces.list.count, (uint32_t)piece->faces->list.count,
                                        piece->first_face});
    EACH (face, piece->faces->list) {
        faces_copy(&ties->faces, piece->faces, face);
        EACH_SIDE (side, piece->faces, face) {
            index_list *testers = &ties->testers[side->variable];
            if (!testers->count || LAST(*testers) != number)
                PUSH(*testers, number);
        }
    }
}

static bool tie_to(struct ties *ties, const struct tie *tie, struct milp *milp, const struct faces *faces,
                   const struct face *face, uint32_t column)
{
    for (uint32_t f = 0; f < tie->face_count; f++) {
        enum overlap overlap =
            face_overlap(&ties->faces, &ties->faces.list.items[tie->first_face + f], faces, face);
        if (overlap == OVERLAP_PART) {
            milp_drop_row(milp);
            return false;
        }
        if (overlap == OVERLAP_WITHIN)
            milp_term(milp, 1, tie->first_column + f);
    }
    milp_term(milp, -1, column);
    milp_end_row(milp, EQUAL_TO, 0);
    return true;
}

bool ties_add_rows(struct ties *ties, struct milp *milp, const struct faces *faces, const struct face *face,
                   uint32_t column)
{
    if (!ties->testers)
        return false;
    const index_list *fewest = &ties->testers[face_sides(faces, face)->variable];
    EACH_SIDE (side, faces, face)
        if (ties->testers[side->variable].count < fewest->count)
            fewest = &ties->testers[side->variable];
    bool tied = false;
    EACH (number, *fewest)
        tied |= tie_to(ties, &ties->partitions.items[*number], milp, faces, face, column);
    return tied;
}

void ties_free(struct ties *ties)
{
    for (size_t v = 0; v < ties->variable_count; v++)
        free(ties->testers[v].items);
    free(ties->testers);
    free(ties->partitions.items);
    faces_free(&ties->faces);
}
