/*
 * A short name is often like a column by chance: the c of a*x + c may meet a column C. So it stays a constant
 * if the fit can determine it. The t of a*exp(-k*t) cannot be told apart from k, and must mean the column T.
 */
#include "symreg/name_resolution.h"

#include <strings.h>

#include "symreg/formula/identifier.h"

struct resolver {
    struct formula *formula;
    struct formula written; /* as parsed, with only the inputs that are spelt exactly */
    const struct observations *data;
    const struct context *context;
    struct error *error;
};

struct parameter {
    const char *name;
    uint32_t tag;
};

enum likeness { UNLIKE, NEAR, MISSPELT, RESPELT, EXACT };

enum action { ACCEPT, WARN, REFUSE };

/* A column that a constant may have been meant for. */
struct lookalike {
    const char *name;
    const char *reason; /* why it is left out; NULL for an input */
    bool used, target;
    enum likeness likeness;
    enum action action;
};

static bool has_variable(const struct formula *formula, uint32_t root)
{
    for (uint32_t k = formula_start(formula, root); k <= root; k++)
        if (formula->nodes[k].op == OP_VARIABLE)
            return true;
    return false;
}

static uint32_t parent_of(const struct formula *formula, uint32_t node)
{
    uint32_t parent = node + 1;
    while (formula_start(formula, parent) > node)
        parent++;
    return parent;
}

/* The sum, the product or else the subtree without variables, whose constants all act as one number. */
static uint32_t group_of(const struct formula *formula, uint32_t node)
{
    const op_set sums = OP_BIT(OP_ADD) | OP_BIT(OP_SUB), products = OP_BIT(OP_MUL) | OP_BIT(OP_DIV);
    op_set chain = sums | products;
    while (node + 1 < formula->count) {
        uint32_t parent = parent_of(formula, node);
        enum op op = formula->nodes[parent].op;
        if (op != OP_NEG && has_variable(formula, parent)) {
            if (!op_in(chain, op))
                break;
            chain = op_in(sums, op) ? sums : products;
        }
        node = parent;
    }
    return node;
}

static uint32_t tag_at(const struct formula *formula, uint32_t node)
{
    return formula->nodes[node].free ? formula->nodes[node].index : 0;
}

static size_t count_tag(const struct formula *formula, uint32_t tag)
{
    size_t count = 0;
    for (uint32_t k = 0; k < formula->count; k++)
        count += tag_at(formula, k) == tag;
    return count;
}

/* Whether a named constant that stands nowhere else can make up for any change in this one. */
static bool is_absorbed(const struct formula *formula, uint32_t node)
{
    uint32_t group = group_of(formula, node);
    for (uint32_t k = formula_start(formula, group); k < group; k++)
        if (k != node && tag_at(formula, k) && count_tag(formula, tag_at(formula, k)) == 1 &&
            group_of(formula, k) == group)
            return true;
    return false;
}

/* Structural identifiability, as far as sums and products show it. */
static bool is_identifiable(const struct formula *formula, uint32_t tag)
{
    if (!has_variable(formula, formula->count - 1))
        return formula->count == 1;
    for (uint32_t k = 0; k < formula->count; k++)
        if (tag_at(formula, k) == tag && !is_absorbed(formula, k))
            return true;
    return false;
}

/* As a, Km and k_12 are. */
static bool is_short(const char *name)
{
    const char *rest = name + text_sequence_length(name);
    return text_width(name) <= 2 || !rest[strspn(rest, "_0123456789")];
}

/* Columns are by custom words or late letters, so of a*x the x gets the first chance to be one. */
static int compare_parameters(const void *a, const void *b)
{
    const struct parameter *first = a, *second = b;
    int order = COMPARE(is_short(first->name), is_short(second->name));
    order = order ? order : strcasecmp(second->name, first->name);
    return order ? order : COMPARE(first->tag, second->tag);
}

static bool is_left_out(const struct observations *data, const char *name)
{
    EACH (omission, data->omissions)
        if (text_equal(omission->name, name))
            return true;
    return false;
}

/* Whether the formula spells some input exactly, so that its writer may be trusted to spell them all so. */
static bool is_spelt_with_care(const struct resolver *resolver)
{
    return has_variable(&resolver->written, resolver->written.count - 1);
}

static bool stays_constant(const struct resolver *resolver, struct parameter parameter, uint32_t input)
{
    bool customary = strchr("abcdk", *parameter.name);
    bool doubtful = (is_short(parameter.name) && (customary || is_spelt_with_care(resolver))) ||
                    formula_uses(&resolver->written, input);
    return is_left_out(resolver->data, parameter.name) ||
           (doubtful && !strchr(parameter.name, '.') && is_identifiable(resolver->formula, parameter.tag));
}

static bool match_input(struct resolver *resolver, struct parameter parameter)
{
    const text_list *inputs = &resolver->data->names;
    uint32_t input = identifier_find(inputs, parameter.name, 0);
    if (input == NONE || stays_constant(resolver, parameter, input))
        return true;
    if (!identifier_check_unique(inputs, parameter.name, "--fit", resolver->error))
        return false;
    bool surprising = is_short(parameter.name) && is_spelt_with_care(resolver);
    notice(resolver->context, surprising ? NOTICE_WARNING : NOTICE_DETAIL,
           "--fit: '%.60s' is read as the column '%.60s'", parameter.name, inputs->items[input]);
    for (uint32_t k = 0; k < resolver->formula->count; k++)
        if (tag_at(resolver->formula, k) == parameter.tag)
            resolver->formula->nodes[k] = (struct formula_node){.op = OP_VARIABLE, .index = input};
    return true;
}

/* As "flow" is of "Flow_m_s". */
static bool is_first_word(const char *name, const char *column)
{
    return strncasecmp(name, column, strlen(name)) == 0 && column[strlen(name)] == '_';
}

static enum likeness compare_names(const char *name, const char *column)
{
    if (identifier_matches(column, name))
        return text_equal(name, column) ? EXACT : RESPELT;
    if (is_first_word(name, column))
        return is_short(name) ? NEAR : MISSPELT;
    struct suggestion suggestion = {name};
    suggestion_offer(&suggestion, column);
    if (!suggestion.best)
        return !is_short(name) && strncasecmp(name, column, strlen(name)) == 0 ? NEAR : UNLIKE;
    bool same_initial = strncasecmp(name, column, 1) == 0;
    if (is_short(name) && !same_initial)
        return UNLIKE;
    size_t length = MAX(text_width(name), text_width(column));
    bool close = length >= 4 && suggestion.distance <= MAX(length / 5, 1);
    return close && same_initial && !is_short(name) ? MISSPELT : NEAR;
}

/* Constants are named after their columns on purpose, as in rate0*exp(temp - temp0). */
static bool is_derived(const char *name, const char *column)
{
    return strncasecmp(name, column, strlen(column)) == 0 || text_is_digit(name[strlen(name) - 1]) ||
           is_first_word(name, column);
}

static enum action decide(const char *name, bool identifiable, const struct lookalike *column)
{
    bool spare = !column->used && !column->reason;
    if (column->likeness == UNLIKE || (column->likeness == NEAR && column->used && is_short(name)))
        return ACCEPT;
    bool symbol = is_short(name) && !strchr("xyz", *name);
    if (!identifiable) /* G*M/r**2 is still a fair formula for g */
        return symbol && column->target && column->likeness != EXACT ? WARN : REFUSE;
    switch (column->likeness) {
    case EXACT:
        return symbol ? WARN : REFUSE;
    case RESPELT:
        return is_short(name) ? (column->used ? ACCEPT : WARN) : (column->reason ? REFUSE : WARN);
    case MISSPELT:
        return spare || !is_derived(name, column->name) ? REFUSE : ACCEPT;
    default:
        return spare && !is_short(name) ? WARN : ACCEPT;
    }
}

static void keep_worse(struct lookalike *worst, const char *name, bool identifiable, struct lookalike column)
{
    column.likeness = compare_names(name, column.name);
    column.action = decide(name, identifiable, &column);
    if (column.action > worst->action ||
        (column.action == worst->action && column.likeness > worst->likeness))
        *worst = column;
}

static struct lookalike find_lookalike(const struct resolver *resolver, struct parameter parameter)
{
    const struct observations *data = resolver->data;
    bool identifiable = is_identifiable(resolver->formula, parameter.tag);
    struct lookalike worst = {0};
    for (uint32_t j = 0; j < data->names.count; j++)
        keep_worse(&worst, parameter.name, identifiable,
                   (struct lookalike){data->names.items[j], .used = formula_uses(resolver->formula, j)});
    EACH (omission, data->omissions)
        keep_worse(&worst, parameter.name, identifiable,
                   (struct lookalike){omission->name, omission->reason,
                                      .target = text_equal(omission->name, data->target)});
    return worst;
}

static bool check_constant(const struct resolver *resolver, struct parameter parameter)
{
    const char *name = parameter.name;
    struct lookalike column = find_lookalike(resolver, parameter);
    if (column.action == REFUSE && column.reason)
        return fail(
            resolver->error,
            "--fit: '%.60s' is named like the column '%.60s', which %s; make that an input, or rename "
            "the constant",
            name, column.name, column.reason);
    if (column.action == REFUSE)
        return fail(
            resolver->error,
            "--fit: '%.60s' is named nearly like the column '%.60s'; write that, or rename the constant",
            name, column.name);
    if (strchr(name, '.'))
        return fail(resolver->error, "--fit: no input column is called '%.60s'; check the table's header",
                    name);
    if (column.action == WARN)
        notice(resolver->context, NOTICE_WARNING,
               "--fit: '%.60s' is fitted as a constant, and is not the column '%.60s'", name, column.name);
    return true;
}

static void drop_unused(struct formula *formula, text_list *parameters)
{
    uint32_t kept = 0;
    for (uint32_t tag = 1; tag <= parameters->count; tag++) {
        if (!count_tag(formula, tag)) {
            free(parameters->items[tag - 1]);
            continue;
        }
        parameters->items[kept++] = parameters->items[tag - 1];
        for (uint32_t k = 0; k < formula->count; k++)
            if (tag_at(formula, k) == tag)
                formula->nodes[k].index = kept;
    }
    parameters->count = kept;
}

bool resolve_names(struct formula *formula, text_list *parameters, const struct observations *data,
                   const struct context *context, struct error *error)
{
    struct resolver resolver = {formula, .data = data, .context = context, .error = error};
    formula_copy(&resolver.written, formula);
    VECTOR(struct parameter) queue = {0};
    for (uint32_t k = 0; k < parameters->count; k++)
        PUSH(queue, (struct parameter){parameters->items[k], k + 1});
    SORT(queue, compare_parameters);

    bool ok = true;
    EACH (parameter, queue)
        ok = ok && match_input(&resolver, *parameter);
    EACH (parameter, queue)
        ok = ok && (!count_tag(formula, parameter->tag) || check_constant(&resolver, *parameter));
    free(queue.items);
    drop_unused(formula, parameters);
    if (ok && parameters->count > 1 && !has_variable(formula, formula->count - 1))
        notice(context, NOTICE_WARNING,
               "--fit: none of the formula's names is a column, so all are constants");
    return ok;
}
