#include "convex/multilinear_set.h"

#include "model/cells/classes.h"

static int compare_sides(const void *a, const void *b)
{
    return COMPARE(((const struct side *)a)->variable, ((const struct side *)b)->variable);
}

uint32_t family_add_simplex(struct family *family, uint32_t variable, uint32_t size)
{
    PUSH(family->simplices, (struct simplex){variable});
    PUSH(family->sizes, size);
    return (uint32_t)family->sizes.count - 1;
}

static void add_variable(struct family *family, const struct grid *grid, uint32_t variable, cells_list *sets,
                         struct classes *classes)
{
    cells_sort_distinct(sets);
    classes_find(classes, grid->axes[variable].cells, sets->items, sets->count);
    family_add_simplex(family, variable, classes->count);
    run_list *cells = LAST(family->simplices).cells = NEW(run_list, classes->count);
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

static void add_faces(struct family *family, const struct workshop *workshop, struct indices terms,
                      const struct classes *classes)
{
    struct faces *faces = &family->faces;
    run_list vertices = {0};
    EACH (term, terms) {
        faces_add(faces, *term);
        EACH_SIDE (side, &workshop->terms, &workshop->terms.list.items[*term]) {
            uint32_t simplex = workshop->variable_slots[side->variable] - 1;
            add_side(faces, simplex, &classes[simplex], side_cells(&workshop->terms, side), &vertices);
        }
        qsort(faces->sides.items + LAST(faces->list).first_side, LAST(faces->list).side_count,
              sizeof(struct side), compare_sides);
    }
    free(vertices.items);
}

void family_build(struct family *family, const struct workshop *workshop, struct indices terms)
{
    const struct faces *all = &workshop->terms;
    uint32_t *slots = workshop->variable_slots;
    index_list variables = {0};
    EACH (term, terms)
        EACH_SIDE (side, all, &all->list.items[*term])
            if (!slots[side->variable]++)
                PUSH(variables, side->variable);
    indices_sort(&variables);
    for (uint32_t s = 0; s < variables.count; s++)
        slots[variables.items[s]] = s + 1;

    cells_list *sets = NEW(cells_list, variables.count);
    struct classes *classes = NEW(struct classes, variables.count);
    EACH (term, terms)
        EACH_SIDE (side, all, &all->list.items[*term])
            PUSH(sets[slots[side->variable] - 1], side_cells(all, side));
    *family = (struct family){0};
    for (size_t s = 0; s < variables.count; s++)
        add_variable(family, &workshop->grid, variables.items[s], &sets[s], &classes[s]);
    add_faces(family, workshop, terms, classes);

    for (size_t s = 0; s < variables.count; s++) {
        slots[variables.items[s]] = 0;
        classes_free(&classes[s]);
        free(sets[s].items);
    }
    free(classes);
    free(sets);
    free(variables.items);
}

void family_free(struct family *family)
{
    for (size_t s = 0; s < family->sizes.count; s++) {
        run_list *cells = family->simplices.items[s].cells;
        for (uint32_t vertex = 0; cells && vertex < family->sizes.items[s]; vertex++)
            free(cells[vertex].items);
        free(cells);
    }
    free(family->simplices.items);
    free(family->sizes.items);
    faces_free(&family->faces);
}

bool family_is_loose(const struct family *family, const struct workshop *workshop)
{
    EACH (face, family->faces.list)
        if (term_block(workshop, face->source)->kind != BLOCK_FACES)
            return false;
    return true;
}
