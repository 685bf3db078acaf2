#include "milp/formulation/loose_faces.h"

struct known_partition {
    uint32_t first_face, face_count;
    uint32_t first_column;
};

void loose_links_note_partition(struct loose_links *links, const struct piece *piece)
{
    if (!links->testers) {
        links->variable_count = piece->layout->grid->count;
        links->testers = NEW(index_list, links->variable_count);
    }
    uint32_t number = (uint32_t)links->partitions.count;
    PUSH(links->partitions, (struct known_partition){(uint32_t)links->faces.list.count,
                                                     (uint32_t)piece->faces->list.count, piece->first_face});
    EACH (face, piece->faces->list) {
        faces_copy(&links->faces, piece->faces, face);
        EACH_SIDE (side, piece->faces, face) {
            index_list *testers = &links->testers[side->variable];
            if (!testers->count || LAST(*testers) != number)
                PUSH(*testers, number);
        }
    }
}

static bool tie_to(struct loose_links *links, const struct known_partition *tie, struct milp *milp,
                   const struct faces *faces, const struct face *face, uint32_t column)
{
    for (uint32_t f = 0; f < tie->face_count; f++) {
        enum overlap overlap =
            face_overlap(&links->faces, &links->faces.list.items[tie->first_face + f], faces, face);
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

bool loose_links_add_rows(struct loose_links *links, struct milp *milp, const struct faces *faces,
                          const struct face *face, uint32_t column)
{
    if (!links->testers)
        return false;
    const index_list *fewest = &links->testers[face_sides(faces, face)->variable];
    EACH_SIDE (side, faces, face)
        if (links->testers[side->variable].count < fewest->count)
            fewest = &links->testers[side->variable];
    bool tied = false;
    EACH (number, *fewest)
        tied |= tie_to(links, &links->partitions.items[*number], milp, faces, face, column);
    return tied;
}

void loose_links_free(struct loose_links *links)
{
    for (size_t v = 0; v < links->variable_count; v++)
        free(links->testers[v].items);
    free(links->testers);
    free(links->partitions.items);
    faces_free(&links->faces);
}
