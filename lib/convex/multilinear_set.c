#include "convex/multilinear_set.h"

#include "model/cells/classes.h"

static int compare_sides(const void *a, const void *b)
{
    return COMPARE(((const struct side *)a)->variable, ((const struct side *)b)->variable);
}

uint32_t multilinear_set_add_simplex(struct multilinear_set *set, uint32_t variable, uint32_t size)
{
    PUSH(set->simplices, (struct simplex){variable});
    PUSH(set->sizes, size);
    return (uint32_t)set->sizes.count - 1;
}

static void add_variable(struct multilinear_set *set, const struct grid *grid, uint32_t variable,
                         cells_list *sides, struct classes *classes)
{
    cells_sort_distinct(sides);
    classes_find(classes, grid->axes[variable].cells, sides->items, sides->count);
    multilinear_set_add_simplex(set, variable, classes->count);
    run_list *cells = LAST(set->simplices).cells = NEW(run_list, classes->count);
    for (size_t stretch = 0; stretch + 1 < classes->starts.count; stretch++)
        runs_add(&cells[classes->of[stretch]], 0, classes_run(classes, stretch));
}

/*
 * A set of cells holds each class whole, and classes are numbered by their first cells. So its classes come
 * up in order, with repeats.
 */
static void add_side(struct faces *faces, uint32_t simplex, const struct classes *classes, struct cells cells,
                     run_list *vertices)
{
    vertices->count = 0;
    EACH_STRETCH (stretch, classes, cells)
        if (!vertices->count || classes->of[stretch] > LAST(*vertices).last)
            runs_add(vertices, 0, (struct run){classes->of[stretch], classes->of[stretch]});
    faces_add_side(faces, simplex, cells_of(vertices));
}

static void add_faces(struct multilinear_set *set, const struct rewriter *rewriter, struct indices terms,
                      const struct classes *classes)
{
    struct faces *faces = &set->faces;
    run_list vertices = {0};
    EACH (term, terms) {
        faces_add(faces, *term);
        EACH_SIDE (side, &rewriter->terms, &rewriter->terms.list.items[*term]) {
            uint32_t simplex = rewriter->variable_slots[side->variable] - 1;
            add_side(faces, simplex, &classes[simplex], side_cells(&rewriter->terms, side), &vertices);
        }
        qsort(faces->sides.items + LAST(faces->list).first_side, LAST(faces->list).side_count,
              sizeof(struct side), compare_sides);
    }
    free(vertices.items);
}

void multilinear_set_build(struct multilinear_set *set, const struct rewriter *rewriter, struct indices terms)
{
    const struct faces *all = &rewriter->terms;
    uint32_t *slots = rewriter->variable_slots;
    index_list variables = {0};
    EACH (term, terms)
        EACH_SIDE (side, all, &all->list.items[*term])
            if (!slots[side->variable]++)
                PUSH(variables, side->variable);
    indices_sort(&variables);
    for (uint32_t s = 0; s < variables.count; s++)
        slots[variables.items[s]] = s + 1;

    cells_list *sides = NEW(cells_list, variables.count);
    struct classes *classes = NEW(struct classes, variables.count);
    EACH (term, terms)
        EACH_SIDE (side, all, &all->list.items[*term])
            PUSH(sides[slots[side->variable] - 1], side_cells(all, side));
    *set = (struct multilinear_set){0};
    for (size_t s = 0; s < variables.count; s++)
        add_variable(set, &rewriter->grid, variables.items[s], &sides[s], &classes[s]);
    add_faces(set, rewriter, terms, classes);

    for (size_t s = 0; s < variables.count; s++) {
        slots[variables.items[s]] = 0;
        classes_free(&classes[s]);
        free(sides[s].items);
    }
    free(classes);
    free(sides);
    free(variables.items);
}

void multilinear_set_free(struct multilinear_set *set)
{
    for (size_t s = 0; s < set->sizes.count; s++) {
        run_list *cells = set->simplices.items[s].cells;
        for (uint32_t vertex = 0; cells && vertex < set->sizes.items[s]; vertex++)
            free(cells[vertex].items);
        free(cells);
    }
    free(set->simplices.items);
    free(set->sizes.items);
    faces_free(&set->faces);
}

bool multilinear_set_is_loose(const struct multilinear_set *set, const struct rewriter *rewriter)
{
    EACH (face, set->faces.list)
        if (term_block(rewriter, face->source)->kind != BLOCK_FACES)
            return false;
    return true;
}
