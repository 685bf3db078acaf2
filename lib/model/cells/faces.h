/*
 * A block in terms of cells: each face is a product of sets of cells, J^1 x ... x J^n, and lists a side
 * for each variable whose set is not the whole simplex. Faces that hold no point are left out.
 */
#ifndef MOP_MODEL_CELLS_FACES_H
#define MOP_MODEL_CELLS_FACES_H

#include "model/cells/grid.h"

struct side {
    uint32_t variable;
    uint32_t first_run, run_count;
};

struct face {
    uint32_t source; /* the face of the block that has its values; NONE where they are 0 */
    uint32_t first_side, side_count;
};

/* A split that has points on both sides: it holds in the faces [first, middle) and not in [middle, end). */
struct fork {
    uint32_t node;
    uint32_t first, middle, end;
};

/* Starts zeroed, and is reused from block to block of one grid. */
struct faces {
    VECTOR(struct face) list;
    VECTOR(struct side) sides;
    run_list runs;
    VECTOR(struct fork) forks; /* of a tree, in preorder */
    struct faces_walk *walk;
};

/*
 * Lists the faces of `block`. With a `region`, a set of cells for each variable, they are cut down to it,
 * and it stands in for the whole simplex.
 */
void faces_list(struct faces *faces, const struct grid *grid, const struct block *block,
                const run_list *region);

/*
 * Adds to each face the side "z is this face's label", for each derived variable z that the block sets.
 * The faces then cover only the points at which z is right, and the algorithms can treat z as free.
 */
void faces_bind_derived(struct faces *faces, const struct grid *grid, const struct block *block);

/*
 * Makes `faces` a facial decomposition around face `index` of `from`: for each side, the points that meet
 * the sides before it and not this one; and then the face itself.
 */
void faces_around(struct faces *faces, const struct grid *grid, const struct faces *from, size_t index);

/* For building: empty the list, then start each face and give its sides. */
void faces_clear(struct faces *faces);
void faces_add(struct faces *faces, uint32_t source);
void faces_add_side(struct faces *faces, uint32_t variable, struct cells cells);

/* Appends a face of another list. */
void faces_copy(struct faces *faces, const struct faces *from, const struct face *face);

/* How face `a` lies to face `b`. */
enum overlap face_overlap(const struct faces *of_a, const struct face *a, const struct faces *of_b,
                          const struct face *b);

/* The part of `within` that the hull of a face's side on a variable covers. They must meet. */
struct run face_hull(const struct faces *faces, size_t face, uint32_t variable, struct run within);

void faces_free(struct faces *faces);

static inline const struct side *face_sides(const struct faces *faces, const struct face *face)
{
    return faces->sides.items + face->first_side;
}

static inline struct cells side_cells(const struct faces *faces, const struct side *side)
{
    return (struct cells){faces->runs.items + side->first_run, side->run_count};
}

#define EACH_SIDE(side, faces, face)                                                                 \
    for (const struct side *side = face_sides(faces, face), *side##_end = side + (face)->side_count; \
         side != side##_end; side++)

/* NULL if the face does not restrict that variable. */
static inline const struct side *face_find_side(const struct faces *faces, const struct face *face,
                                                uint32_t variable)
{
    EACH_SIDE (side, faces, face)
        if (side->variable == variable)
            return side;
    return NULL;
}

#endif
