#include "relax/formulations.h"

struct polynomial *confine_add_ends(struct loom *loom, uint32_t variable)
{
    const struct ladder *ladder = loom_ladder(loom, variable);
    const char *name = loom->model->variables.items[variable].name;
    struct polynomial *totals = NEW(struct polynomial, ladder->pieces + 1), value = {0};
    for (uint32_t piece = 0; piece < ladder->pieces; piece++) {
        struct interval span = ladder_span(ladder, (struct run){piece, piece});
        for (uint32_t upper = 0; upper < 2; upper++) {
            struct symbol end = loom_add_weight(loom, name, upper ? 'u' : 'l', piece + 1);
            polynomial_add_linear(&totals[piece + upper], 1, end);
            if ((upper ? span.upper : span.lower) != 0)
                polynomial_add_linear(&value, upper ? span.upper : span.lower, end);
            loom_term(loom, 1, end);
        }
        loom_run(loom, -1, ladder, (struct run){piece, piece});
        loom_end_equal(loom, 0);
    }
    loom->row = value;
    loom_term(loom, -1, (struct symbol){SYMBOL_VARIABLE, variable});
    loom_end_equal(loom, 0);
    return totals;
}

void confine_marginal(const struct mesh *mesh, struct powers divisor, const struct polynomial *targets)
{
    size_t size = mesh_marginal_size(mesh->loom, divisor);
    struct polynomial *rows = NEW(struct polynomial, size);
    for (size_t i = 0; i < size; i++)
        polynomial_add(&rows[i], 1, &targets[i]);
    mesh_subtract_marginal(mesh, divisor, rows);
    for (size_t i = 0; i < size; i++) {
        mesh->loom->row = rows[i];
        loom_end_equal(mesh->loom, 0);
    }
    free(rows);
}

/* The pieces of a regular mesh that a vertex belongs to. */
static struct run vertex_pieces(const struct mesh *mesh, const struct vertex *vertex, size_t axis)
{
    struct place place = vertex->places[axis];
    place.run.first -= place.index == 0 && place.run.first > 0;
    place.run.last += place.index == mesh->axes.items[axis].exponent &&
                      place.run.last + 1 < mesh_ladder(mesh, axis)->pieces;
    return place.run;
}

/* The weights that need a piece up to k sum to at most step k, and those that can have one to at least that.
 */
static void confine_by_prefixes(const struct mesh *mesh, size_t axis)
{
    const struct ladder *ladder = loom_ladder(mesh->loom, mesh->axes.items[axis].variable);
    for (uint32_t k = 0; k + 1 < ladder->pieces; k++) {
        for (int sign = 1; sign >= -1; sign -= 2) {
            EACH (vertex, mesh->vertices) {
                struct run run = vertex_pieces(mesh, vertex, axis);
                loom_term(mesh->loom, (sign > 0 ? run.last : run.first) <= k ? sign : 0, vertex->weight);
            }
            loom_term(mesh->loom, -sign, ladder->steps[k]);
            loom_end_at_most(mesh->loom, 0);
        }
    }
}

static void confine_by_runs(const struct mesh *mesh, size_t axis)
{
    member_list members = {0};
    EACH (vertex, mesh->vertices)
        PUSH(members, (struct loom_member){vertex_pieces(mesh, vertex, axis), vertex->weight});
    loom_tie(mesh->loom, loom_ladder(mesh->loom, mesh->axes.items[axis].variable), &members);
    free(members.items);
}

/* Each box has an indicator, which flows to its vertices. Returns the indicators, which the caller frees. */
static struct symbol *add_flows(const struct mesh *mesh, bool binary)
{
    struct loom *loom = mesh->loom;
    struct symbol *indicators = NEW(struct symbol, mesh->boxes.count);
    struct polynomial *inflows = NEW(struct polynomial, mesh->vertices.count);
    size_t flows = 0;
    for (size_t box = 0; box < mesh->boxes.count; box++) {
        indicators[box] = loom_add_weight(loom, mesh->name, 'y', box + 1);
        LAST(loom->model->variables).kind = binary ? VARIABLE_INTEGER : VARIABLE_REAL;
        EACH (vertex, lists_at(&mesh->members, box)) {
            struct symbol flow = loom_add_weight(loom, mesh->name, 'h', ++flows);
            polynomial_add_linear(&inflows[*vertex], 1, flow);
            loom_term(loom, 1, flow);
        }
        loom_term(loom, -1, indicators[box]);
        loom_end_equal(loom, 0);
    }
    for (size_t i = 0; i < mesh->vertices.count; i++) {
        loom->row = inflows[i];
        loom_term(loom, -1, mesh->vertices.items[i].weight);
        loom_end_equal(loom, 0);
    }
    free(inflows);
    return indicators;
}

static void confine_by_boxes(const struct mesh *mesh, bool positioned)
{
    struct symbol *indicators = add_flows(mesh, !positioned);
    member_list members = {0};
    for (size_t axis = 0; positioned && axis < mesh->axes.count; axis++) {
        members.count = 0;
        for (size_t box = 0; box < mesh->boxes.count; box++)
            PUSH(members, (struct loom_member){mesh->boxes.items[box].sides[axis], indicators[box]});
        loom_tie(mesh->loom, loom_ladder(mesh->loom, mesh->axes.items[axis].variable), &members);
    }
    free(members.items);
    free(indicators);
}

void confine_mesh(const struct mesh *mesh, struct polynomial *const *ends)
{
    int formulation = mesh->loom->method->formulation;
    for (size_t axis = 0; axis < mesh->axes.count; axis++) {
        uint32_t variable = mesh->axes.items[axis].variable;
        struct powers alone = {&(struct power){variable, 1}, 1};
        if (formulation == RELAX_IPPR1)
            confine_marginal(mesh, alone, ends[variable]);
        else
            mesh_add_mean(mesh, alone, (struct symbol){SYMBOL_VARIABLE, variable});
        if (formulation == RELAX_SOS)
            confine_by_prefixes(mesh, axis);
        if (formulation == RELAX_VERTEX)
            confine_by_runs(mesh, axis);
    }
    if (formulation == RELAX_IPPR1)
        return;
    EACH (vertex, mesh->vertices)
        loom_term(mesh->loom, 1, vertex->weight);
    loom_end_equal(mesh->loom, 1);
    if (relax_takes_boxes(formulation) && mesh->boxes.count > 1)
        confine_by_boxes(mesh, formulation == RELAX_IPPR2);
}
