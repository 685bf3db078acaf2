#include "formats/onnx/onnx.h"

#include "formats/onnx/onnx_scores.h"
#include "formats/onnx/onnx_targets.h"
#include "formats/onnx/onnx_trees.h"

/* A tree operator that the output depends on. */
struct part {
    struct onnx_forest forest;
    onnx_column_list columns;
    double weight;
};

struct onnx {
    struct ensemble *ensemble;
    struct onnx_graph graph;
    struct onnx_scores scores;
    struct onnx_inputs inputs;
    VECTOR(struct part) parts;
};

static bool check_additive(const struct onnx *onnx, const struct onnx_forest *forest)
{
    if (forest->aggregate == ONNX_MIN || forest->aggregate == ONNX_MAX)
        return onnx_fail(&onnx->graph, "the trees are combined by %s; only SUM and AVERAGE can be read",
                         ONNX_AGGREGATES[forest->aggregate]);
    if (onnx->scores.arithmetic && (forest->classifier || forest->transform != ONNX_NO_TRANSFORM))
        return onnx_fail(&onnx->graph,
                         "the %.80s node after a classifier or a post_transform is not supported; "
                         "export the trees alone",
                         onnx->scores.arithmetic->type);
    return true;
}

static bool read_forests(struct onnx *onnx)
{
    EACH (term, onnx->scores.terms) {
        PUSH(onnx->parts, (struct part){.weight = term->weight});
        struct onnx_forest *forest = &LAST(onnx->parts).forest;
        if (!onnx_forest_read(forest, &onnx->graph, term->node) || !check_additive(onnx, forest))
            return false;
    }
    return true;
}

static size_t columns_in_use(const struct onnx *onnx)
{
    size_t count = 0;
    EACH (part, onnx->parts)
        EACH (vertex, part->forest.vertices)
            if (vertex->mode != ONNX_LEAF && vertex->column < MOST_FEATURES)
                count = MAX(count, vertex->column + 1);
    return count;
}

static bool declare_features(struct onnx *onnx)
{
    struct ensemble *ensemble = onnx->ensemble;
    if (!onnx_inputs_declare(&onnx->inputs, &onnx->graph, columns_in_use(onnx), ensemble))
        return false;
    ensemble->missing = ensemble->single = true;
    EACH (part, onnx->parts) {
        if (!onnx_find_columns(&onnx->inputs, onnx_operand(part->forest.node, 0), &part->columns) ||
            !onnx_mark_numbers(&part->forest, &part->columns, ensemble))
            return false;
        EACH (column, part->columns)
            ensemble->single &= column->single;
    }
    return true;
}

/* Boosting of several classes grows a tree for each in every round. */
static void number_rounds(struct ensemble *ensemble)
{
    EACH (member, ensemble->members)
        if (member->width > 1)
            return;
    uint32_t *grown = NEW(uint32_t, ensemble->intercepts.count);
    EACH (member, ensemble->members)
        member->round = grown[member->target]++;
    free(grown);
}

static bool add_parts(struct onnx *onnx)
{
    struct ensemble *ensemble = onnx->ensemble;
    ensemble->link = LINK_OF(onnx->scores.link);
    ensemble->combination = COMBINE_SUM;
    EACH (part, onnx->parts) {
        double weight = part->weight;
        if (part->forest.aggregate == ONNX_AVERAGE && onnx->parts.count == 1)
            ensemble->combination = COMBINE_AVERAGE;
        else if (part->forest.aggregate == ONNX_AVERAGE)
            weight /= (double)MAX(part->forest.roots.count, 1);
        if (!onnx_set_targets(&part->forest, part->weight, ensemble) ||
            !onnx_add_trees(&part->forest, &part->columns, weight, ensemble))
            return false;
    }
    EACH (intercept, ensemble->intercepts)
        *intercept += onnx->scores.constant;
    if (ensemble->combination == COMBINE_SUM)
        number_rounds(ensemble);
    return true;
}

static bool read_onnx(struct ensemble *ensemble, const struct reader_hints *hints)
{
    (void)hints;
    struct onnx onnx = {ensemble};
    bool ok = onnx_graph_read(&onnx.graph, ensemble->input) && onnx_find_scores(&onnx.scores, &onnx.graph) &&
              read_forests(&onnx) && declare_features(&onnx) && add_parts(&onnx);
    EACH (part, onnx.parts) {
        onnx_forest_free(&part->forest);
        free(part->columns.items);
    }
    free(onnx.parts.items);
    free(onnx.scores.terms.items);
    onnx_inputs_free(&onnx.inputs);
    onnx_graph_free(&onnx.graph);
    return ok;
}

/*
 * The format has no signature. A model starts with its small ir_version, and then one of the fields 2 to 8.
 */
static bool recognises(const char *start, size_t length)
{
    static const char TAGS[] = {0x12, 0x1A, 0x22, 0x28, 0x32, 0x3A, 0x42};
    return length >= 3 && start[0] == 0x08 && (unsigned char)start[1] < 0x80 &&
           memchr(TAGS, start[2], sizeof TAGS);
}

const struct ensemble_reader ONNX_READER = {"an ONNX model", recognises, read_onnx};
