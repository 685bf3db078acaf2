/*
 * The extended formulation of the convex hull, by a transportation problem for each variable (Theorem 2).
 *
 * A point (x, y) lies in the convex hull of a facial decomposition exactly when, for each variable, the
 * supplies x of its cells can be shipped to meet the demands y of the faces, each face being served only by
 * its own cells.
 *
 * The network is kept small in three ways that change no projection: cells that no face tells apart are one
 * source, faces with the same cells are one sink, and faces that take every cell get whatever is left.
 */
#include "milp/formulation/block_formulation.h"

/* Adds the arcs into one sink, and notes each under the class that it leaves. */
static void add_sink(struct piece *piece, const struct face_group *group, const struct classes *classes,
                     entry_list *arcs)
{
    entry_list sources = {0};
    EACH_STRETCH (stretch, classes, group->cells)
        PUSH(sources, (struct entry){classes->of[stretch], 1});
    entries_merge(&sources);
    if (sources.count == 1) {
        for (size_t i = 0; i < group->count; i++)
            PUSH(arcs[sources.items[0].index], (struct entry){group->columns[i], 1});
    } else {
        EACH (source, sources) {
            uint32_t arc = piece_add_column(piece, 0, 1);
            PUSH(arcs[source->index], (struct entry){arc, 1});
            milp_term(piece->milp, 1, arc);
        }
        face_group_add(group, piece->milp, -1);
        milp_end_row(piece->milp, EQUAL_TO, 0);
    }
    free(sources.items);
}

void flow_tie_variable(struct piece *piece, const struct face_groups *groups)
{
    struct classes classes;
    face_groups_classes(groups, piece->layout, &classes);

    entry_list *arcs = NEW(entry_list, classes.count);
    run_list *cells = NEW(run_list, classes.count);
    for (size_t i = 0; i < groups->count; i++)
        add_sink(piece, &groups->items[i], &classes, arcs);
    for (size_t stretch = 0; stretch + 1 < classes.starts.count; stretch++)
        PUSH(cells[classes.of[stretch]], classes_run(&classes, stretch));

    for (uint32_t source = 0; source < classes.count; source++) {
        EACH (arc, arcs[source])
            milp_term(piece->milp, arc->value, arc->index);
        if (arcs[source].count) {
            layout_add_cells(piece->layout, piece->milp, -1, groups->variable, cells_of(&cells[source]));
            milp_end_row(piece->milp, AT_MOST, 0);
        }
        free(arcs[source].items);
        free(cells[source].items);
    }
    free(cells);
    free(arcs);
    classes_free(&classes);
}

void flow_add_rows(struct piece *piece)
{
    piece_for_each_variable(piece, flow_tie_variable);
}
