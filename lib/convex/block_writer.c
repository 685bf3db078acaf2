#include "convex/block_writer.h"

void block_writer_open(struct block_writer *writer, struct rewriter *rewriter,
                       const struct multilinear_set *set, enum block_kind kind, struct indices terms,
                       uint32_t derived)
{
    *writer = (struct block_writer){rewriter, set, {.kind = kind}};
    EACH (term, terms) {
        EACH (target, term_block(rewriter, *term)->targets) {
            if (rewriter->output_slots[target->index])
                continue;
            PUSH(writer->block.targets, *target);
            rewriter->output_slots[target->index] = (uint32_t)++writer->outputs;
        }
    }
    if (derived != NONE)
        PUSH(writer->block.targets, (struct symbol){SYMBOL_VARIABLE, derived});
    writer->values = NEW(double, writer->outputs + 1);
}

static struct condition on_cells(struct block_writer *writer, const struct simplex *simplex,
                                 struct cells vertices)
{
    run_list *cells = &writer->cells;
    cells->count = 0;
    EACH_CELL (vertex, vertices)
        runs_copy(cells, cells_of(&simplex->cells[vertex]));
    runs_unite(cells);
    return grid_condition(&writer->rewriter->grid, &writer->block, simplex->variable, cells_of(cells));
}

static struct condition on_labels(struct block_writer *writer, const struct simplex *simplex,
                                  struct cells labels)
{
    writer->spans.count = 0;
    for (size_t i = 0; i < labels.count; i++)
        PUSH(writer->spans, (struct span){labels.runs[i].first - 1.0, labels.runs[i].last});
    return block_make_condition(&writer->block, simplex->variable, writer->spans.items, labels.count, false);
}

void block_writer_add_side(struct block_writer *writer, uint32_t simplex, struct cells vertices)
{
    const struct simplex *found = &writer->set->simplices.items[simplex];
    if (cells_size(vertices) < writer->set->sizes.items[simplex])
        block_add_condition(&writer->block, (found->cells ? on_cells : on_labels)(writer, found, vertices));
}

void block_writer_add_sides(struct block_writer *writer, const struct faces *faces, const struct face *face)
{
    EACH_SIDE (side, faces, face)
        block_writer_add_side(writer, side->variable, side_cells(faces, side));
}

void block_writer_add_term(struct block_writer *writer, uint32_t term)
{
    const double *value = term_values(writer->rewriter, term);
    EACH (target, term_block(writer->rewriter, term)->targets)
        writer->values[writer->rewriter->output_slots[target->index] - 1] += *value++;
    writer->rewriter->taken[term] = true;
}

void block_writer_end_face(struct block_writer *writer, uint32_t label)
{
    writer->values[writer->outputs] = label;
    block_add_face(&writer->block, writer->values);
    memset(writer->values, 0, writer->outputs * sizeof *writer->values);
}

void block_writer_close(struct block_writer *writer)
{
    for (size_t k = 0; k < writer->outputs; k++)
        writer->rewriter->output_slots[writer->block.targets.items[k].index] = 0;
    block_finish(&writer->block);
    PUSH(writer->rewriter->made, writer->block);
    free(writer->values);
    free(writer->cells.items);
    free(writer->spans.items);
}

void block_writer_replace_terms(struct rewriter *rewriter, const struct multilinear_set *set,
                                const struct faces *faces)
{
    const struct face *end = faces->list.items + faces->list.count;
    for (const struct face *face = faces->list.items; face != end;) {
        const struct block *owner = term_block(rewriter, face->source);
        struct block_writer writer;
        block_writer_open(&writer, rewriter, set, owner->kind == BLOCK_FACES ? BLOCK_FACES : BLOCK_PARTITION,
                          (struct indices){&face->source, 1}, NONE);
        for (; face != end && term_block(rewriter, face->source) == owner; face++) {
            block_writer_add_sides(&writer, faces, face);
            block_writer_add_term(&writer, face->source);
            block_writer_end_face(&writer, NONE);
        }
        block_writer_close(&writer);
    }
}
