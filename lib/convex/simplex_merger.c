#include "convex/simplex_merger.h"

#include "convex/block_writer.h"
#include "convex/simplex_product.h"

enum { MOST_ROW_ENTRIES = 1 << 26 };

static void fill_rows(struct merger *merger)
{
    const struct faces *faces = &merger->family->faces;
    const uint32_t *sizes = merger->family->sizes.items;
    for (size_t s = 0; s < merger->given; s++) {
        struct star *star = &merger->stars.items[s];
        star->takes = NEW(bool, (star->faces.count * sizes[s]));
        star->faces.count = 0;
    }
    EACH (side, faces->sides) {
        struct star *star = &merger->stars.items[side->variable];
        bool *row = star->takes + star->faces.count++ * sizes[side->variable];
        EACH_CELL (vertex, side_cells(faces, side))
            row[vertex] = true;
    }
}

bool merger_open(struct merger *merger, struct family *family)
{
    const struct faces *faces = &family->faces;
    size_t entries = 0;
    EACH (side, faces->sides)
        entries += family->sizes.items[side->variable];
    if (entries > MOST_ROW_ENTRIES)
        return false;
    *merger = (struct merger){family, family->sizes.count, .scopes = NEW(index_list, faces->list.count),
                              .product = NEW(struct product, 1)};
    while (merger->stars.count < merger->given)
        PUSH(merger->stars, (struct star){0});
    for (uint32_t f = 0; f < faces->list.count; f++) {
        EACH_SIDE (side, faces, &faces->list.items[f]) {
            PUSH(merger->scopes[f], side->variable);
            PUSH(merger->stars.items[side->variable].faces, f);
        }
    }
    fill_rows(merger);
    return true;
}

static void star_free(struct star *star)
{
    free(star->faces.items);
    free(star->takes);
    *star = (struct star){0};
}

void merger_close(struct merger *merger)
{
    EACH (star, merger->stars)
        star_free(star);
    for (size_t f = 0; f < merger->family->faces.list.count; f++)
        free(merger->scopes[f].items);
    merger->family->simplices.count = merger->family->sizes.count = merger->given;
    product_free(merger->product);
    free(merger->product);
    free(merger->scopes);
    free(merger->stars.items);
}

uint32_t merger_count_classes(struct merger *merger, uint32_t a, uint32_t b)
{
    merger->work += product_classify(merger->product, merger, a, b);
    return (uint32_t)merger->product->samples.count;
}

/* For each vertex of the first simplex, a face for each class of the second's that all the faces see. */
static void write_block(const struct merger *merger, uint32_t a, uint32_t b, uint32_t derived,
                        struct workshop *workshop)
{
    const struct product *product = merger->product;
    const struct face *faces = merger->family->faces.list.items;
    index_list terms = {0};
    EACH (member, product->closed)
        PUSH(terms, faces[member->face].source);
    struct scribe scribe;
    scribe_open(&scribe, workshop, merger->family, BLOCK_PARTITION, INDICES_OF(terms), derived);
    run_list vertices = {0};
    for (uint32_t i = 0; i < product->rows; i++) {
        struct lists groups = product_group_row(product, i);
        for (size_t g = 0; g < groups.ends.count; g++) {
            uint32_t j = lists_at(&groups, g).items[0];
            vertices.count = 0;
            EACH (vertex, lists_at(&groups, g))
                runs_add(&vertices, 0, (struct run){*vertex, *vertex});
            scribe_side(&scribe, a, (struct cells){&(struct run){i, i}, 1});
            scribe_side(&scribe, b, cells_of(&vertices));
            EACH (member, product->closed)
                if (member_holds(member, i, j))
                    scribe_credit(&scribe, faces[member->face].source);
            scribe_end_face(&scribe, product->classes.items[(size_t)i * product->columns + j]);
        }
        lists_free(&groups);
    }
    scribe_close(&scribe);
    free(vertices.items);
    free(terms.items);
}

static void replace_in_scope(index_list *scope, uint32_t a, uint32_t b, uint32_t merged)
{
    size_t kept = 0;
    EACH (simplex, *scope)
        if (*simplex != a && *simplex != b)
            scope->items[kept++] = *simplex;
    scope->items[kept++] = merged;
    scope->count = kept;
}

uint32_t merger_merge(struct merger *merger, uint32_t a, uint32_t b, struct workshop *workshop)
{
    const uint32_t *sizes = merger->family->sizes.items;
    uint32_t small = sizes[a] <= sizes[b] ? a : b, large = a + b - small;
    uint32_t size = merger_count_classes(merger, small, large);
    const struct product *product = merger->product;
    uint32_t derived = workshop && product->crossing.count ? workshop_add_variable(workshop, size) : NONE;
    if (workshop)
        write_block(merger, small, large, derived, workshop);

    uint32_t merged = family_add_simplex(merger->family, derived, size);
    struct star star = {.takes = NEW(bool, (product->crossing.count * size))};
    bool *entry = star.takes;
    EACH (member, product->crossing) {
        PUSH(star.faces, member->face);
        EACH (sample, product->samples)
            *entry++ = member_holds(member, *sample / product->columns, *sample % product->columns);
        merger->work += (double)(size + merger->scopes[member->face].count);
        replace_in_scope(&merger->scopes[member->face], a, b, merged);
    }
    EACH (member, product->closed)
        merger->scopes[member->face].count = 0;
    star_free(&merger->stars.items[a]);
    star_free(&merger->stars.items[b]);
    PUSH(merger->stars, star);
    return merged;
}

void merger_list_rest(const struct merger *merger, struct faces *rest)
{
    const struct family *family = merger->family;
    size_t *rows_done = NEW(size_t, family->sizes.count);
    run_list vertices = {0};
    for (size_t f = 0; f < family->faces.list.count; f++) {
        if (merger->scopes[f].count)
            faces_add(rest, family->faces.list.items[f].source);
        EACH (simplex, merger->scopes[f]) {
            uint32_t size = family->sizes.items[*simplex];
            const bool *row = merger->stars.items[*simplex].takes + rows_done[*simplex]++ * size;
            vertices.count = 0;
            for (uint32_t vertex = 0; vertex < size; vertex++)
                if (row[vertex])
                    runs_add(&vertices, 0, (struct run){vertex, vertex});
            faces_add_side(rest, *simplex, cells_of(&vertices));
        }
    }
    free(vertices.items);
    free(rows_done);
}
