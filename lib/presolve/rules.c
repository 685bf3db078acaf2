#include "presolve/rules.h"

#include "model/categories.h"
#include "presolve/rule_table.h"

struct domain {
    struct interval bounds;
    bool *labels; /* of a category in a rule: which are left */
    bool missing, narrowed;
};

struct network {
    struct presolver *presolver;
    rule_list rules;
    struct lists rules_of;  /* by variable */
    struct domain *domains; /* likewise */
    index_list queue;
    bool *queued;                 /* by rule */
    VECTOR(bool) live, supported; /* by piece of one rule, axis after axis */
};

static struct interval piece_values(const struct network *network, const struct rule_axis *axis,
                                    uint32_t piece)
{
    bool whole = network->presolver->model->variables.items[axis->variable].kind != VARIABLE_REAL;
    return rule_table_piece(axis, piece, whole, network->domains[axis->variable].bounds);
}

static bool is_live(const struct network *network, const struct rule_axis *axis, uint32_t piece)
{
    const struct domain *domain = &network->domains[axis->variable];
    if (piece > axis->cuts.count)
        return domain->missing;
    struct interval values = piece_values(network, axis, piece);
    return !interval_is_empty(values) &&
           (!domain->labels ||
            memchr(domain->labels + (size_t)values.lower, true, (size_t)interval_width(values) + 1));
}

/* Whether all the pieces of a combination are live. With `support`, marks them as supported. */
static bool visit(struct network *network, const struct rule *rule, size_t combination, bool support)
{
    size_t first = 0;
    EACH (axis, rule->axes) {
        size_t at = first + combination % axis->pieces;
        if (!network->live.items[at])
            return false;
        network->supported.items[at] |= support;
        combination /= axis->pieces;
        first += axis->pieces;
    }
    return true;
}

enum verdict { RULE_FAILS = 1, RULE_HOLDS = 2 };

/* Returns the verdicts that the live combinations have. */
static unsigned find_supports(struct network *network, const struct rule *rule)
{
    network->live.count = network->supported.count = 0;
    EACH (axis, rule->axes) {
        for (uint32_t piece = 0; piece < axis->pieces; piece++) {
            PUSH(network->live, is_live(network, axis, piece));
            PUSH(network->supported, false);
        }
    }
    unsigned verdicts = 0;
    for (size_t combination = 0; combination < rule->size; combination++)
        if (visit(network, rule, combination, false))
            verdicts |=
                rule->holds[combination] && visit(network, rule, combination, true) ? RULE_HOLDS : RULE_FAILS;
    return verdicts;
}

static bool narrow_labels(struct network *network, const struct rule_axis *axis, const bool *live,
                          const bool *supported)
{
    bool narrowed = false;
    for (uint32_t piece = 0; piece <= axis->cuts.count; piece++) {
        struct interval values = piece_values(network, axis, piece);
        if (live[piece] && !supported[piece])
            memset(network->domains[axis->variable].labels + (size_t)values.lower, 0,
                   (size_t)interval_width(values) + 1);
        narrowed |= live[piece] && !supported[piece];
    }
    return narrowed;
}

/* The next double after 0 is short too, but stands for a strict comparison. */
static bool is_closed_end(double value)
{
    return number_is_short(value) && (value == 0 || isnormal(value));
}

static bool narrow_bounds(struct network *network, const struct rule_axis *axis, const bool *supported)
{
    struct interval hull = NO_INTERVAL, *bounds = &network->domains[axis->variable].bounds, old = *bounds;
    for (uint32_t piece = 0; piece <= axis->cuts.count; piece++)
        hull = supported[piece] ? interval_hull(hull, piece_values(network, axis, piece)) : hull;
    bool any = network->presolver->model->variables.items[axis->variable].kind == VARIABLE_INTEGER ||
               !presolver_uses(network->presolver)->variables[axis->variable].terms;
    if (hull.lower > old.lower && (any || is_closed_end(hull.lower)))
        bounds->lower = hull.lower;
    if (hull.upper < old.upper && (any || is_closed_end(hull.upper)))
        bounds->upper = hull.upper;
    return bounds->lower > old.lower || bounds->upper < old.upper;
}

/* A variable that can only be missing keeps its values, as a model cannot say that. */
static bool narrow(struct network *network, const struct rule_axis *axis, const bool *live,
                   const bool *supported)
{
    struct domain *domain = &network->domains[axis->variable];
    if (!memchr(supported, true, axis->cuts.count + 1))
        return false;
    bool never_missing = domain->missing && !supported[axis->cuts.count + 1];
    domain->missing = domain->missing && !never_missing;
    return (domain->labels ? narrow_labels(network, axis, live, supported)
                           : narrow_bounds(network, axis, supported)) ||
           never_missing;
}

static void enqueue(struct network *network, uint32_t rule)
{
    if (!network->queued[rule])
        PUSH(network->queue, rule);
    network->queued[rule] = true;
}

/* False if no combination is left. */
static bool revise(struct network *network, const struct rule *rule)
{
    if (!(find_supports(network, rule) & RULE_HOLDS))
        return false;
    size_t first = 0;
    EACH (axis, rule->axes) {
        if (narrow(network, axis, network->live.items + first, network->supported.items + first)) {
            network->domains[axis->variable].narrowed = true;
            EACH (other, lists_at(&network->rules_of, axis->variable))
                enqueue(network, *other);
        }
        first += axis->pieces;
    }
    return true;
}

/* Rules can narrow a variable by one piece at a time, so each gets only so many turns on average. */
enum { MOST_REVISIONS = 32 };

/* False on a conflict, which is left to the search. */
static bool propagate(struct network *network)
{
    for (uint32_t r = 0; r < network->rules.count; r++)
        enqueue(network, r);
    for (size_t next = 0; next < MIN(network->queue.count, MOST_REVISIONS * network->rules.count); next++) {
        uint32_t r = network->queue.items[next];
        network->queued[r] = false;
        if (!revise(network, &network->rules.items[r]))
            return false;
    }
    return true;
}

static size_t keep_domains(struct network *network)
{
    struct presolver *presolver = network->presolver;
    const bool **labels = NEW(const bool *, presolver->model->variables.count);
    size_t count = 0, categories = 0;
    for (uint32_t v = 0; v < presolver->model->variables.count; v++) {
        const struct domain *domain = &network->domains[v];
        if (!domain->narrowed)
            continue;
        presolver_edit(presolver)->variables.items[v].missing = domain->missing;
        if (!domain->labels)
            presolver_set_bounds(presolver, v, domain->bounds);
        labels[v] = domain->labels;
        categories += domain->labels != NULL;
        count++;
    }
    if (categories)
        model_keep_many_categories(presolver->copy, labels);
    free(labels);
    return count;
}

static size_t drop_settled(struct network *network)
{
    bool *dropped = NEW(bool, network->presolver->model->constraints.count);
    EACH (rule, network->rules)
        dropped[rule->row] = find_supports(network, rule) == RULE_HOLDS;
    size_t count = presolver_drop_rows(network->presolver, dropped);
    free(dropped);
    return count;
}

static struct domain domain_of(struct presolver *presolver, uint32_t v)
{
    const struct variable *variable = &presolver->model->variables.items[v];
    struct domain domain = {variable_bounds(variable), .missing = presolver_may_miss(presolver, v)};
    if (variable->kind == VARIABLE_CATEGORY)
        domain.labels = memset(NEW(bool, variable->labels.count), true, variable->labels.count);
    return domain;
}

static struct network network_open(struct presolver *presolver)
{
    size_t count = presolver->model->variables.count;
    struct network network = {presolver, rule_tables_find(presolver), .domains = NEW(struct domain, count)};
    struct lists variables = {0};
    EACH (rule, network.rules) {
        EACH (axis, rule->axes)
            PUSH(variables.members, axis->variable);
        lists_end(&variables);
    }
    network.rules_of = lists_transpose(&variables, count);
    network.queued = NEW(bool, network.rules.count);
    for (uint32_t v = 0; v < count; v++)
        if (lists_at(&network.rules_of, v).count)
            network.domains[v] = domain_of(presolver, v);
    lists_free(&variables);
    return network;
}

static void network_close(struct network *network)
{
    for (size_t v = 0; v < network->presolver->model->variables.count; v++)
        free(network->domains[v].labels);
    free(network->domains);
    free(network->queue.items);
    free(network->queued);
    free(network->live.items);
    free(network->supported.items);
    lists_free(&network->rules_of);
    rule_tables_free(&network->rules);
}

size_t presolve_rules(struct presolver *presolver)
{
    if (presolver->options.several_points || !presolver->model->constraints.count)
        return 0;
    struct network network = network_open(presolver);
    size_t count = 0;
    if (propagate(&network)) {
        count = drop_settled(&network);
        count += keep_domains(&network);
    }
    network_close(&network);
    return count;
}
