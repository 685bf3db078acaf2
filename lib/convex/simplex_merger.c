#include "convex/simplex_merger.h"

#include "convex/block_writer.h"
#include "convex/simplex_product.h"

enum { MOST_ROW_ENTRIES = 1 << 26 };

static void fill_rows(struct simplex_merger *merger)
{
    const struct faces *faces = &merger->set->faces;
    const uint32_t *sizes = merger->set->sizes.items;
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

bool simplex_merger_open(struct simplex_merger *merger, struct multilinear_set *set)
{
    const struct faces *faces = &set->faces;
    size_t entries = 0;
    EACH (side, faces->sides)
        entries += set->sizes.items[side->variable];
    if (entries > MOST_ROW_ENTRIES)
        return false;
    *merger = (struct simplex_merger){set, set->sizes.count, .scopes = NEW(index_list, faces->list.count),
                                      .product = NEW(struct simplex_product, 1)};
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

void simplex_merger_close(struct simplex_merger *merger)
{
    EACH (star, merger->stars)
        star_free(star);
    for (size_t f = 0; f < merger->set->faces.list.count; f++)
        free(merger->scopes[f].items);
    merger->set->simplices.count = merger->set->sizes.count = merger->given;
    simplex_product_free(merger->product);
    free(merger->product);
    free(merger->scopes);
    free(merger->stars.items);
}

uint32_t simplex_merger_count_classes(struct simplex_merger *merger, uint32_t a, uint32_t b)
{
    merger->work += simplex_product_classify(merger->product, merger, a, b);
    return (uint32_t)merger->product->representatives.count;
}

/* For each vertex of the first simplex, a face for each class of the second's that all the faces see. */
static void write_block(const struct simplex_merger *merger, uint32_t a, uint32_t b, uint32_t derived,
                        struct rewriter *rewriter)
{
    const struct simplex_product *product = merger->product;
    const struct face *faces = merger->set->faces.list.items;
    index_list terms = {0};
    EACH (member, product->closed)
        PUSH(terms, faces[member->face].source);
    struct block_writer writer;
    block_writer_open(&writer, rewriter, merger->set, BLOCK_PARTITION, INDICES_OF(terms), derived);
    run_list vertices = {0};
    for (uint32_t i = 0; i < product->rows; i++) {
        struct lists groups = simplex_product_group_row(product, i);
        for (size_t g = 0; g < groups.ends.count; g++) {
            uint32_t j = lists_at(&groups, g).items[0];
            vertices.count = 0;
            EACH (vertex, lists_at(&groups, g))
                runs_add(&vertices, 0, (struct run){*vertex, *vertex});
            block_writer_add_side(&writer, a, (struct cells){&(struct run){i, i}, 1});
            block_writer_add_side(&writer, b, cells_of(&vertices));
            EACH (member, product->closed)
                if (product_member_holds(member, i, j))
                    block_writer_add_term(&writer, faces[member->face].source);
            block_writer_end_face(&writer, product->classes.items[(size_t)i * product->columns + j]);
        }
        lists_free(&groups);
    }
    block_writer_close(&writer);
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

uint32_t simplex_merger_merge(struct simplex_merger *merger, uint32_t a, uint32_t b,
                              struct rewriter *rewriter)
{
    const uint32_t *sizes = merger->set->sizes.items;
    uint32_t small = sizes[a] <= sizes[b] ? a : b, large = a + b - small;
    uint32_t size = simplex_merger_count_classes(merger, small, large);
    const struct simplex_product *product = merger->product;
    uint32_t derived = rewriter && product->crossing.count ? rewriter_add_variable(rewriter, size) : NONE;
    if (rewriter)
        write_block(merger, small, large, derived, rewriter);

    uint32_t merged = multilinear_set_add_simplex(merger->set, derived, size);
    struct star star = {.takes = NEW(bool, (product->crossing.count * size))};
    bool *entry = star.takes;
    EACH (member, product->crossing) {
        PUSH(star.faces, member->face);
        EACH (representative, product->representatives)
            *entry++ = product_member_holds(member, *representative / product->columns,
                                            *representative % product->columns);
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

void simplex_merger_list_rest(const struct simplex_merger *merger, struct faces *rest)
{
    const struct multilinear_set *set = merger->set;
    size_t *rows_done = NEW(size_t, set->sizes.count);
    run_list vertices = {0};
    for (size_t f = 0; f < set->faces.list.count; f++) {
        if (merger->scopes[f].count)
            faces_add(rest, set->faces.list.items[f].source);
        EACH (simplex, merger->scopes[f]) {
            uint32_t size = set->sizes.items[*simplex];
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
