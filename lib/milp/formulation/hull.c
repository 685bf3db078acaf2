/*
 * The convex hull of a facial decomposition with the adjacency property (Theorem 3), less the rows that are
 * redundant by Proposition 2.
 *
 * Where every face takes a run of cells, the shipments of flow.c exist exactly when, for each run [a, b],
 *
 *     sum of y[f] over the faces f that lie within [a, b]  <=  x[a] + ... + x[b].
 *
 * A run that can be cut in two without cutting such a face is the sum of two other rows, and is skipped.
 *
 * With m distinct runs there can still be m^2 rows of m terms each. Two substitutions keep that down, and
 * are made only where they save entries: a column for the sum of the faces with one run; and a column for
 * the slack of a row, from which the next row with the same a differs by a few terms.
 */
#include "milp/formulation/block_formulation.h"

struct run_group {
    struct run run;
    const struct face_group *group;
    size_t uses;
    uint32_t sum; /* the column for its faces, or NONE */
};

/* A row: the run groups before `end` that start at or after the row's first cell. */
struct hull_row {
    size_t end;
    size_t terms;
};

struct hull {
    struct piece *piece;
    uint32_t variable;
    VECTOR(struct run_group) run_groups; /* by last cell */
    VECTOR(struct hull_row) row_chain;   /* the rows that share a first cell */
    run_list joined;
};

static int compare_run_groups(const void *a, const void *b)
{
    struct run x = ((const struct run_group *)a)->run, y = ((const struct run_group *)b)->run;
    return x.last != y.last ? COMPARE(x.last, y.last) : COMPARE(x.first, y.first);
}

/* Lists the rows that start at `first`: those whose run groups overlap in one chain from end to end. */
static void find_row_chain(struct hull *hull, uint32_t first)
{
    uint32_t last_cell = hull->piece->layout->grid->axes[hull->variable].cells - 1;
    size_t terms = 0;
    hull->row_chain.count = hull->joined.count = 0;
    for (size_t i = 0; i < hull->run_groups.count; i++) {
        const struct run_group *run_group = &hull->run_groups.items[i];
        struct run run = run_group->run;
        if (run.first >= first) {
            for (; hull->joined.count && LAST(hull->joined).last >= run.first; hull->joined.count--)
                run.first = MIN(run.first, LAST(hull->joined).first);
            PUSH(hull->joined, run);
            terms += run_group->sum == NONE ? run_group->group->count : 1;
        }
        bool closes = i + 1 == hull->run_groups.count || run_group[1].run.last != run.last;
        if (closes && hull->joined.count == 1 && LAST(hull->joined).first == first &&
            LAST(hull->joined).last == run.last && (first > 0 || run.last < last_cell))
            PUSH(hull->row_chain, (struct hull_row){i + 1, terms});
    }
}

static void count_uses(struct hull *hull, uint32_t first)
{
    for (size_t row = 0, i = 0; row < hull->row_chain.count; row++)
        for (; i < hull->row_chain.items[row].end; i++)
            if (hull->run_groups.items[i].run.first >= first)
                hull->run_groups.items[i].uses += hull->row_chain.count - row;
}

/* A new column and row are taken to cost as much as this many entries. */
enum { SUBSTITUTION_COST = 16 };

static void add_sums(struct hull *hull)
{
    EACH (run_group, hull->run_groups) {
        size_t count = run_group->group->count;
        if (run_group->uses * count <= run_group->uses + count + SUBSTITUTION_COST)
            continue;
        run_group->sum = piece_add_column(hull->piece, 0, 1);
        face_group_add(run_group->group, hull->piece->milp, 1);
        milp_term(hull->piece->milp, -1, run_group->sum);
        milp_end_row(hull->piece->milp, EQUAL_TO, 0);
    }
}

static void add_row_chain(struct hull *hull, uint32_t first)
{
    struct milp *milp = hull->piece->milp;
    struct hull_row base = {0}; /* the last row that has a column for its slack */
    uint32_t slack = NONE, first_cell = first;
    for (size_t r = 0; r < hull->row_chain.count; r++) {
        struct hull_row row = hull->row_chain.items[r];
        for (size_t i = base.end; i < row.end; i++) {
            const struct run_group *run_group = &hull->run_groups.items[i];
            if (run_group->run.first >= first && run_group->sum != NONE)
                milp_term(milp, 1, run_group->sum);
            else if (run_group->run.first >= first)
                face_group_add(run_group->group, milp, 1);
        }
        struct run run = {first_cell, hull->run_groups.items[row.end - 1].run.last};
        layout_add_cells(hull->piece->layout, milp, -1, hull->variable, (struct cells){&run, 1});
        if (slack != NONE)
            milp_term(milp, -1, slack);

        size_t terms = row.terms - base.terms;
        if (terms < SUBSTITUTION_COST / 2 ||
            terms * (hull->row_chain.count - r - 1) < 2UL * SUBSTITUTION_COST) {
            milp_end_row(milp, AT_MOST, 0);
            continue;
        }
        base = row, first_cell = run.last + 1;
        slack = piece_add_column(hull->piece, 0, 1);
        milp_term(milp, 1, slack);
        milp_end_row(milp, EQUAL_TO, 0);
    }
}

static void for_each_row_chain(struct hull *hull, const struct face_groups *groups,
                               void (*visit)(struct hull *, uint32_t first))
{
    for (size_t i = 0; i < groups->count && !milp_is_too_large(hull->piece->milp); i++) {
        uint32_t first = groups->items[i].cells.runs[0].first;
        if (i == 0 || first != groups->items[i - 1].cells.runs[0].first) {
            find_row_chain(hull, first);
            visit(hull, first);
        }
    }
}

static void tie_variable(struct piece *piece, const struct face_groups *groups)
{
    for (size_t i = 0; i < groups->count; i++) {
        if (groups->items[i].cells.count > 1) {
            flow_tie_variable(piece, groups);
            return;
        }
    }
    struct hull hull = {piece, groups->variable};
    for (size_t i = 0; i < groups->count; i++)
        PUSH(hull.run_groups, (struct run_group){groups->items[i].cells.runs[0], &groups->items[i], 0, NONE});
    SORT(hull.run_groups, compare_run_groups);
    for_each_row_chain(&hull, groups, count_uses);
    add_sums(&hull);
    for_each_row_chain(&hull, groups, add_row_chain);
    free(hull.run_groups.items);
    free(hull.row_chain.items);
    free(hull.joined.items);
}

void hull_add_rows(struct piece *piece)
{
    piece_for_each_variable(piece, tie_variable);
}
