/*
 * For each variable and each set J of its cells, the hull has the row
 *
 *     sum of y[f] over the faces f that lie within J  <=  sum of x[j] over J.
 *
 * Finding the J that a point breaks most is a closure problem, and its dual is the shipment of flow.c. So the
 * faces' demands are shipped one after another, along augmenting paths. Where no path is left, the faces that
 * the search reached have used up all of their cells and want more, and those cells are a J. Each such J is
 * a cut, and their union is the most broken row.
 *
 * Only cells and faces with weight take part, and they are few. Faces are served in the order of their last
 * cells, from their first cells on, so that where all are runs no shipment is ever moved.
 */
#include "milp/formulation/hull_separation.h"

static const double LEAST_VIOLATION = 1e-6, DUST = 1e-11;

struct network {
    uint32_t variable;
    VECTOR(struct face_group) groups; /* each owns its runs and columns */
    struct classes classes;
};

static int compare_last_cells(const void *a, const void *b)
{
    struct cells x = ((const struct face_group *)a)->cells, y = ((const struct face_group *)b)->cells;
    int order = COMPARE(cells_hull(x).last, cells_hull(y).last);
    return order ? order : cells_compare(y, x);
}

static void add_network(struct piece *piece, const struct face_groups *groups)
{
    struct network network = {groups->variable};
    for (size_t i = 0; i < groups->count; i++) {
        struct face_group group = groups->items[i];
        group.cells.runs = memory_copy(group.cells.runs, group.cells.count, sizeof(struct run));
        group.columns = memory_copy(group.columns, group.count, sizeof(uint32_t));
        PUSH(network.groups, group);
    }
    SORT(network.groups, compare_last_cells);
    face_groups_classes(groups, piece->layout, &network.classes);
    PUSH(piece->separator->networks, network);
}

void separator_add(struct piece *piece)
{
    piece->separator->layout = piece->layout;
    piece_for_each_variable(piece, add_network);
}

/* A stretch of cells with weight. */
struct source {
    uint32_t cell;
    double spare;
    uint32_t from; /* the sink from which the search came, or NONE */
};

/* A group of faces with weight. */
struct sink {
    struct cells cells;
    double wanted;
    uint32_t from; /* the source from which the search came, or NONE */
};

/* The lists are reused from network to network. */
struct shipment {
    VECTOR(struct source) sources;
    VECTOR(struct sink) sinks;
    number_list flows; /* by sink, and then by source */
    index_list reached;
    run_list set, last_set, rest;
};

static double *flow(const struct shipment *shipment, uint32_t sink, uint32_t source)
{
    return &shipment->flows.items[sink * shipment->sources.count + source];
}

static void start_shipment(struct shipment *shipment, const struct layout *layout,
                           const struct network *network, const double *solution)
{
    shipment->sources.count = shipment->sinks.count = shipment->flows.count = shipment->last_set.count = 0;
    for (size_t stretch = 0; stretch + 1 < network->classes.starts.count; stretch++) {
        struct run run = classes_run(&network->classes, stretch);
        double weight = layout_weight(layout, network->variable, run, solution);
        if (weight > DUST)
            PUSH(shipment->sources, (struct source){run.first, weight});
    }
    EACH (group, network->groups) {
        double weight = 0;
        for (size_t i = 0; i < group->count; i++)
            weight += solution[group->columns[i]];
        if (weight > DUST)
            PUSH(shipment->sinks, (struct sink){group->cells, weight});
    }
    while (shipment->flows.count < shipment->sinks.count * shipment->sources.count)
        PUSH(shipment->flows, 0);
}

/* The sinks that a source serves could be served by another. */
static void reach_through(struct shipment *shipment, uint32_t source, uint32_t start)
{
    for (uint32_t sink = 0; sink < start; sink++) {
        if (shipment->sinks.items[sink].from == NONE && *flow(shipment, sink, source) > DUST) {
            shipment->sinks.items[sink].from = source;
            PUSH(shipment->reached, sink);
        }
    }
}

/* Searches breadth first for a source with some to spare. NONE if there is none. */
static uint32_t find_path(struct shipment *shipment, uint32_t start)
{
    EACH (source, shipment->sources)
        source->from = NONE;
    EACH (sink, shipment->sinks)
        sink->from = NONE;
    shipment->reached.count = 0;
    PUSH(shipment->reached, start);
    for (size_t next = 0; next < shipment->reached.count; next++) {
        uint32_t sink = shipment->reached.items[next];
        for (uint32_t s = 0; s < shipment->sources.count; s++) {
            struct source *source = &shipment->sources.items[s];
            if (source->from != NONE || !cells_contain(shipment->sinks.items[sink].cells, source->cell))
                continue;
            source->from = sink;
            if (source->spare > DUST)
                return s;
            reach_through(shipment, s, start);
        }
    }
    return NONE;
}

static void augment(struct shipment *shipment, uint32_t start, uint32_t end)
{
    struct source *sources = shipment->sources.items;
    struct sink *sinks = shipment->sinks.items;
    double amount = fmin(sinks[start].wanted, sources[end].spare);
    for (uint32_t sink = sources[end].from; sink != start; sink = sources[sinks[sink].from].from)
        amount = fmin(amount, *flow(shipment, sink, sinks[sink].from));
    sinks[start].wanted -= amount;
    sources[end].spare -= amount;
    for (uint32_t source = end; source != NONE; source = sinks[sources[source].from].from) {
        uint32_t sink = sources[source].from;
        *flow(shipment, sink, source) += amount;
        if (sink != start)
            *flow(shipment, sink, sinks[sink].from) -= amount;
    }
}

/* Returns whether the sink's demand could be met. */
static bool serve(struct shipment *shipment, uint32_t sink)
{
    for (uint32_t end;
         shipment->sinks.items[sink].wanted > DUST && (end = find_path(shipment, sink)) != NONE;)
        augment(shipment, sink, end);
    return shipment->sinks.items[sink].wanted < LEAST_VIOLATION;
}

/* Makes `set` the cells of the sinks that were reached. Returns whether it differs from the last. */
static bool unite_reached(struct shipment *shipment)
{
    shipment->set.count = 0;
    EACH (sink, shipment->reached)
        runs_copy(&shipment->set, shipment->sinks.items[*sink].cells);
    runs_unite(&shipment->set);
    bool fresh = cells_compare(cells_of(&shipment->set), cells_of(&shipment->last_set));
    shipment->last_set.count = 0;
    runs_copy(&shipment->last_set, cells_of(&shipment->set));
    return fresh;
}

/* The row takes every face within the set, with weight or without. */
static void add_cut(struct shipment *shipment, const struct layout *layout, const struct network *network,
                    struct milp *cuts)
{
    struct cells set = cells_of(&shipment->set);
    EACH (group, network->groups) {
        shipment->rest.count = 0;
        if (!runs_subtract(&shipment->rest, group->cells, set))
            face_group_add(group, cuts, 1);
    }
    layout_add_cells(layout, cuts, -1, network->variable, set);
    milp_end_row(cuts, AT_MOST, 0);
}

void separator_cut(const struct separator *separator, const double *solution, struct milp *cuts)
{
    struct shipment shipment = {0};
    EACH (network, separator->networks) {
        start_shipment(&shipment, separator->layout, network, solution);
        for (uint32_t sink = 0; sink < shipment.sinks.count; sink++)
            if (!serve(&shipment, sink) && unite_reached(&shipment))
                add_cut(&shipment, separator->layout, network, cuts);
    }
    void *lists[] = {shipment.sources.items, shipment.sinks.items, shipment.flows.items,
                     shipment.reached.items, shipment.set.items,   shipment.last_set.items,
                     shipment.rest.items};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        free(lists[i]);
}

void separator_free(struct separator *separator)
{
    EACH (network, separator->networks) {
        EACH (group, network->groups) {
            free((void *)group->cells.runs);
            free((void *)group->columns);
        }
        free(network->groups.items);
        classes_free(&network->classes);
    }
    free(separator->networks.items);
    *separator = (struct separator){0};
}
