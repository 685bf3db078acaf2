#include "convex/block_writer.h"

void scribe_open(struct scribe *scribe, struct workshop *workshop, const struct family *family,
                 enum block_kind kind, struct indices terms, uint32_t derived)
{
    *scribe = (struct scribe){workshop, family, {.kind = kind}};
    EACH (term, terms) {
        EACH (target, term_block(workshop, *term)->targets) {
            if (workshop->output_slots[target->index])
                continue;
            PUSH(scribe->block.targets, *target);
            workshop->output_slots[target->index] = (uint32_t)++scribe->outputs;
        }
    }
    if (derived != NONE)
        PUSH(scribe->block.targets, (struct symbol){SYMBOL_VARIABLE, derived});
    scribe->values = NEW(double, scribe->outputs + 1);
}

static struct condition on_cells(struct scribe *scribe, const struct simplex *simplex, struct cells vertices)
{
    run_list *cells = &scribe->cells;
    cells->count = 0;
    EACH_CELL (vertex, vertices)
        runs_copy(cells, cells_of(&simplex->cells[vertex]));
    runs_unite(cells);
    return grid_condition(&scribe->workshop->grid, &scribe->block, simplex->variable, cells_of(cells));
}

static struct condition on_labels(struct scribe *scribe, const struct simplex *simplex, struct cells labels)
{
    scribe->spans.count = 0;
    for (size_t i = 0; i < labels.count; i++)
        PUSH(scribe->spans, (struct span){labels.runs[i].first - 1.0, labels.runs[i].last});
    return block_make_condition(&scribe->block, simplex->variable, scribe->spans.items, labels.count, false);
}

void scribe_side(struct scribe *scribe, uint32_t simplex, struct cells vertices)
{
    const struct simplex *found = &scribe->family->simplices.items[simplex];
    if (cells_size(vertices) < scribe->family->sizes.items[simplex])
        block_add_condition(&scribe->block, (found->cells ? on_cells : on_labels)(scribe, found, vertices));
}

void scribe_sides(struct scribe *scribe, const struct faces *faces, const struct face *face)
{
    EACH_SIDE (side, faces, face)
        scribe_side(scribe, side->variable, side_cells(faces, side));
}

void scribe_credit(struct scribe *scribe, uint32_t term)
{
    const double *value = term_values(scribe->workshop, term);
    EACH (target, term_block(scribe->workshop, term)->targets)
        scribe->values[scribe->workshop->output_slots[target->index] - 1] += *value++;
    scribe->workshop->taken[term] = true;
}

void scribe_end_face(struct scribe *scribe, uint32_t label)
{
    scribe->values[scribe->outputs] = label;
    block_add_face(&scribe->block, scribe->values);
    memset(scribe->values, 0, scribe->outputs * sizeof *scribe->values);
}

void scribe_close(struct scribe *scribe)
{
    for (size_t k = 0; k < scribe->outputs; k++)
        scribe->workshop->output_slots[scribe->block.targets.items[k].index] = 0;
    block_finish(&scribe->block);
    PUSH(scribe->workshop->made, scribe->block);
    free(scribe->values);
    free(scribe->cells.items);
    free(scribe->spans.items);
}

void scribe_terms(struct workshop *workshop, const struct family *family, const struct faces *faces)
{
    const struct face *end = faces->list.items + faces->list.count;
    for (const struct face *face = faces->list.items; face != end;) {
        const struct block *owner = term_block(workshop, face->source);
        struct scribe scribe;
        scribe_open(&scribe, workshop, family, owner->kind == BLOCK_FACES ? BLOCK_FACES : BLOCK_PARTITION,
                    (struct indices){&face->source, 1}, NONE);
        for (; face != end && term_block(workshop, face->source) == owner; face++) {
            scribe_sides(&scribe, faces, face);
            scribe_credit(&scribe, face->source);
            scribe_end_face(&scribe, NONE);
        }
        scribe_close(&scribe);
    }
}
