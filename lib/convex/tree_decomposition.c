#include "convex/tree_decomposition.h"

#include "convex/block_writer.h"
#include "model/cells/tabulate.h"
#include "model/graph/elimination.h"
#include "model/graph/structure.h"

struct bag {
    uint32_t parent;
    index_list simplices; /* those that it shares with its parent, and then its own */
    size_t inherited;
    index_list passed; /* those that its children share; the derived variable has a label for each vertex */
    index_list faces;
    uint32_t derived; /* a simplex */
};

/* A variable has a name and each label a word, and a child spells all of its parent's. */
enum { LABELS_IN_A_FACE = 16 };

/* An elimination step whose separator is the whole of its parent's bag joins that bag. */
static uint32_t place_step(struct tree_decomposition *decomposition, struct indices members, uint32_t parent)
{
    assert(parent == NONE || decomposition->bags.items);
    if (parent != NONE && decomposition->bags.items[parent].simplices.count == members.count - 1) {
        PUSH(decomposition->bags.items[parent].simplices, members.items[0]);
        return parent;
    }
    struct bag bag = {parent, .inherited = members.count - 1};
    for (size_t i = members.count; i-- > 0;) {
        PUSH(bag.simplices, members.items[i]);
        if (i > 0 && parent != NONE)
            PUSH(decomposition->bags.items[parent].passed, members.items[i]);
    }
    PUSH(decomposition->bags, bag);
    return (uint32_t)decomposition->bags.count - 1;
}

static void make_bags(struct tree_decomposition *decomposition, const struct elimination *elimination,
                      const struct lists *edges, size_t count)
{
    struct lists buckets = elimination_buckets(elimination->steps, edges, count);
    uint32_t *bag_of = NEW(uint32_t, count);
    bool *used = NEW(bool, count);
    EACH (simplex, edges->members)
        used[*simplex] = true;
    for (size_t step = count; step-- > 0;) {
        struct indices members = lists_at(&elimination->bags, step);
        if (!used[members.items[0]])
            continue;
        uint32_t number =
            place_step(decomposition, members, members.count > 1 ? bag_of[members.items[1]] : NONE);
        bag_of[members.items[0]] = number;
        EACH (face, lists_at(&buckets, step))
            PUSH(decomposition->bags.items[number].faces, *face);
    }
    EACH (bag, decomposition->bags)
        indices_sort(&bag->passed);
    free(used);
    free(bag_of);
    lists_free(&buckets);
}

struct tree_decomposition tree_decomposition_plan(const struct faces *faces, const index_list *sizes,
                                                  size_t most)
{
    struct tree_decomposition decomposition = {.faces = INFINITY};
    struct lists edges = {0};
    edges_add_faces(&edges, faces);
    double slack = 0; /* bags that join others, and simplices without faces, cost nothing in the end */
    EACH (size, *sizes)
        slack += *size;
    struct elimination elimination =
        elimination_find(&edges, sizes->items, sizes->count, 2.0 * (double)most + slack);
    if (isfinite(elimination.cost)) {
        make_bags(&decomposition, &elimination, &edges, sizes->count);
        size_t total = 0;
        EACH (bag, decomposition.bags) {
            size_t size = tabulate_size(INDICES_OF(bag->simplices), sizes->items), labels = 0;
            if (bag->parent != NONE)
                labels =
                    tabulate_size(INDICES_OF(decomposition.bags.items[bag->parent].passed), sizes->items);
            total += MAX(size, labels / LABELS_IN_A_FACE);
        }
        decomposition.faces = total <= most ? (double)total : INFINITY;
    }
    elimination_free(&elimination);
    lists_free(&edges);
    return decomposition;
}

struct writing {
    const struct faces *faces;
    struct rewriter *rewriter;
    struct multilinear_set *set;
    uint32_t *vertices; /* by simplex: those of the current entry */
};

static void decode(const struct writing *writing, struct indices simplices, size_t entry)
{
    for (size_t i = simplices.count; i-- > 0;) {
        uint32_t size = writing->set->sizes.items[simplices.items[i]];
        writing->vertices[simplices.items[i]] = (uint32_t)(entry % size);
        entry /= size;
    }
}

static uint32_t encode(const struct writing *writing, struct indices simplices)
{
    uint32_t entry = 0;
    EACH (simplex, simplices)
        entry = entry * writing->set->sizes.items[*simplex] + writing->vertices[*simplex];
    return entry;
}

/* For each vertex of what the bag inherits, the labels of its parent's variable that agree with it. */
static run_list *group_labels(const struct writing *writing, struct indices inherited,
                              const struct bag *parent)
{
    const uint32_t *sizes = writing->set->sizes.items;
    run_list *groups = NEW(run_list, tabulate_size(inherited, sizes));
    for (uint32_t label = 0; parent && label < sizes[parent->derived]; label++) {
        decode(writing, INDICES_OF(parent->passed), label);
        runs_add(&groups[encode(writing, inherited)], 0, (struct run){label, label});
    }
    return groups;
}

/* A table for each output of the block. */
static double *sum_terms(const struct writing *writing, const struct bag *bag, size_t outputs, size_t size)
{
    struct rewriter *rewriter = writing->rewriter;
    entry_list *terms = NEW(entry_list, outputs);
    EACH (face, bag->faces) {
        uint32_t term = writing->faces->list.items[*face].source;
        const double *value = term_values(rewriter, term);
        EACH (target, term_block(rewriter, term)->targets)
            PUSH(terms[rewriter->output_slots[target->index] - 1], (struct entry){*face, *value}), value++;
        rewriter->taken[term] = true;
    }
    double *tables = NEW(double, (outputs * size));
    for (size_t k = 0; k < outputs; k++) {
        tabulate(tables + k * size, INDICES_OF(bag->simplices), writing->set->sizes.items, writing->faces,
                 &terms[k]);
        free(terms[k].items);
    }
    free(terms);
    return tables;
}

static void write_faces(const struct writing *writing, struct block_writer *writer, const struct bag *bag,
                        const struct bag *parent)
{
    const uint32_t *sizes = writing->set->sizes.items;
    struct indices inherited = {bag->simplices.items, bag->inherited};
    size_t size = tabulate_size(INDICES_OF(bag->simplices), sizes);
    run_list *groups = group_labels(writing, inherited, parent);
    double *tables = sum_terms(writing, bag, writer->outputs, size);
    for (size_t entry = 0; entry < size; entry++) {
        decode(writing, INDICES_OF(bag->simplices), entry);
        if (parent)
            block_writer_add_side(writer, parent->derived, cells_of(&groups[encode(writing, inherited)]));
        for (size_t i = bag->inherited; i < bag->simplices.count; i++) {
            uint32_t simplex = bag->simplices.items[i], vertex = writing->vertices[simplex];
            block_writer_add_side(writer, simplex, (struct cells){&(struct run){vertex, vertex}, 1});
        }
        for (size_t k = 0; k < writer->outputs; k++)
            writer->values[k] = tables[k * size + entry];
        block_writer_end_face(writer, encode(writing, INDICES_OF(bag->passed)));
    }
    for (size_t i = tabulate_size(inherited, sizes); i-- > 0;)
        free(groups[i].items);
    free(groups);
    free(tables);
}

void tree_decomposition_write(struct tree_decomposition *decomposition, const struct faces *faces,
                              struct rewriter *rewriter, struct multilinear_set *set)
{
    struct writing writing = {faces, rewriter, set, NEW(uint32_t, set->sizes.count)};
    index_list terms = {0};
    EACH (bag, decomposition->bags) {
        uint32_t labels = (uint32_t)tabulate_size(INDICES_OF(bag->passed), set->sizes.items);
        uint32_t variable = bag->passed.count ? rewriter_add_variable(rewriter, labels) : NONE;
        bag->derived = multilinear_set_add_simplex(set, variable, labels);
        terms.count = 0;
        EACH (face, bag->faces)
            PUSH(terms, faces->list.items[*face].source);
        struct block_writer writer;
        block_writer_open(&writer, rewriter, set, BLOCK_PARTITION, INDICES_OF(terms), variable);
        write_faces(&writing, &writer, bag,
                    bag->parent == NONE ? NULL : &decomposition->bags.items[bag->parent]);
        block_writer_close(&writer);
    }
    free(terms.items);
    free(writing.vertices);
}

void tree_decomposition_free(struct tree_decomposition *decomposition)
{
    EACH (bag, decomposition->bags) {
        free(bag->simplices.items);
        free(bag->passed.items);
        free(bag->faces.items);
    }
    free(decomposition->bags.items);
}
