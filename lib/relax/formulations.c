#include "relax/formulations.h"

struct polynomial *formulation_add_ippr1_ends(struct relax_builder *builder, uint32_t variable)
{
    const struct discretization *discretization = builder_discretize(builder, variable);
    const char *name = builder->model->variables.items[variable].name;
    struct polynomial *totals = NEW(struct polynomial, discretization->pieces + 1), value = {0};
    for (uint32_t piece = 0; piece < discretization->pieces; piece++) {
        struct interval span = discretization_span(discretization, (struct run){piece, piece});
        for (uint32_t upper = 0; upper < 2; upper++) {
            struct symbol end = builder_add_weight(builder, name, upper ? 'u' : 'l', piece + 1);
            polynomial_add_linear(&totals[piece + upper], 1, end);
            if ((upper ? span.upper : span.lower) != 0)
                polynomial_add_linear(&value, upper ? span.upper : span.lower, end);
            builder_add_term(builder, 1, end);
        }
        builder_add_run(builder, -1, discretization, (struct run){piece, piece});
        builder_end_equal(builder, 0);
    }
    builder->row = value;
    builder_add_term(builder, -1, (struct symbol){SYMBOL_VARIABLE, variable});
    builder_end_equal(builder, 0);
    return totals;
}

void formulation_equate_marginal(const struct box_partition *partition, struct powers divisor,
                                 const struct polynomial *targets)
{
    size_t size = box_partition_marginal_size(partition->builder, divisor);
    struct polynomial *rows = NEW(struct polynomial, size);
    for (size_t i = 0; i < size; i++)
        polynomial_add(&rows[i], 1, &targets[i]);
    box_partition_subtract_marginal(partition, divisor, rows);
    for (size_t i = 0; i < size; i++) {
        partition->builder->row = rows[i];
        builder_end_equal(partition->builder, 0);
    }
    free(rows);
}

/* The pieces of a regular partition that a vertex belongs to. */
static struct run vertex_pieces(const struct box_partition *partition, const struct partition_vertex *vertex,
                                size_t axis)
{
    struct control_point control = vertex->controls[axis];
    control.run.first -= control.index == 0 && control.run.first > 0;
    control.run.last += control.index == partition->axes.items[axis].exponent &&
                        control.run.last + 1 < box_partition_axis(partition, axis)->pieces;
    return control.run;
}

/*
 * The weights that need a piece up to k sum to at most incremental variable k (3.10a), and those that can
 * have one to at least that (3.10b).
 */
static void add_sos2_rows(const struct box_partition *partition, size_t axis)
{
    const struct discretization *discretization =
        builder_discretize(partition->builder, partition->axes.items[axis].variable);
    for (uint32_t k = 0; k + 1 < discretization->pieces; k++) {
        for (int sign = 1; sign >= -1; sign -= 2) {
            EACH (vertex, partition->vertices) {
                struct run run = vertex_pieces(partition, vertex, axis);
                builder_add_term(partition->builder, (sign > 0 ? run.last : run.first) <= k ? sign : 0,
                                 vertex->weight);
            }
            builder_add_term(partition->builder, -sign, discretization->incremental[k]);
            builder_end_at_most(partition->builder, 0);
        }
    }
}

static void add_vertex_rows(const struct box_partition *partition, size_t axis)
{
    run_weight_list members = {0};
    EACH (vertex, partition->vertices)
        PUSH(members, (struct run_weight){vertex_pieces(partition, vertex, axis), vertex->weight});
    builder_add_hull_rows(partition->builder,
                          builder_discretize(partition->builder, partition->axes.items[axis].variable),
                          &members);
    free(members.items);
}

/*
 * Each box has an indicator, which flows to its vertices: (3.23b) and (3.23c). Returns the indicators, which
 * the caller frees.
 */
static struct symbol *add_flows(const struct box_partition *partition, bool binary)
{
    struct relax_builder *builder = partition->builder;
    struct symbol *indicators = NEW(struct symbol, partition->boxes.count);
    struct polynomial *inflows = NEW(struct polynomial, partition->vertices.count);
    size_t flows = 0;
    for (size_t box = 0; box < partition->boxes.count; box++) {
        indicators[box] = builder_add_weight(builder, partition->name, 'y', box + 1);
        LAST(builder->model->variables).kind = binary ? VARIABLE_INTEGER : VARIABLE_REAL;
        EACH (vertex, lists_at(&partition->members, box)) {
            struct symbol flow = builder_add_weight(builder, partition->name, 'h', ++flows);
            polynomial_add_linear(&inflows[*vertex], 1, flow);
            builder_add_term(builder, 1, flow);
        }
        builder_add_term(builder, -1, indicators[box]);
        builder_end_equal(builder, 0);
    }
    for (size_t i = 0; i < partition->vertices.count; i++) {
        builder->row = inflows[i];
        builder_add_term(builder, -1, partition->vertices.items[i].weight);
        builder_end_equal(builder, 0);
    }
    free(inflows);
    return indicators;
}

/* Boxes that are `positioned` are tied to the pieces (3.25g), so their indicators need not be binary. */
static void add_box_rows(const struct box_partition *partition, bool positioned)
{
    struct symbol *indicators = add_flows(partition, !positioned);
    run_weight_list members = {0};
    for (size_t axis = 0; positioned && axis < partition->axes.count; axis++) {
        members.count = 0;
        for (size_t box = 0; box < partition->boxes.count; box++)
            PUSH(members, (struct run_weight){partition->boxes.items[box].sides[axis], indicators[box]});
        builder_add_hull_rows(partition->builder,
                              builder_discretize(partition->builder, partition->axes.items[axis].variable),
                              &members);
    }
    free(members.items);
    free(indicators);
}

void formulation_add_rows(const struct box_partition *partition, struct polynomial *const *ends)
{
    int formulation = partition->builder->method->formulation;
    for (size_t axis = 0; axis < partition->axes.count; axis++) {
        uint32_t variable = partition->axes.items[axis].variable;
        struct powers alone = {&(struct power){variable, 1}, 1};
        if (formulation == RELAX_IPPR1)
            formulation_equate_marginal(partition, alone, ends[variable]);
        else
            box_partition_add_mean(partition, alone, (struct symbol){SYMBOL_VARIABLE, variable});
        if (formulation == RELAX_SOS)
            add_sos2_rows(partition, axis);
        if (formulation == RELAX_VERTEX)
            add_vertex_rows(partition, axis);
    }
    if (formulation == RELAX_IPPR1)
        return;
    EACH (vertex, partition->vertices)
        builder_add_term(partition->builder, 1, vertex->weight);
    builder_end_equal(partition->builder, 1);
    if (relax_takes_boxes(formulation) && partition->boxes.count > 1)
        add_box_rows(partition, formulation == RELAX_IPPR2);
}
