/*
 * From CatBoost's tests to tests of one feature each. A counter depends on several features, so its split
 * becomes a subtree that narrows them down until the outcome is certain. What the path has settled is not
 * asked again, and a question whose two answers lead to the same subtree is dropped.
 */
#include "formats/catboost/catboost.h"
#include "formats/ensemble/precision.h"

/* Effort counts the categories sorted by a counter, and the nodes that it adds at this rate. */
enum { MOST_EFFORT = 1 << 28, NODE_EFFORT = 32 };

/* What a feature can still be: a number within (above, at_most], or one of codes[first] to codes[end - 1]. */
struct domain {
    double above, at_most;
    double *codes;
    size_t first, end;
};

/* "Is the number above the border?", or "is the category among the codes before `middle`?" */
struct question {
    const struct catboost_column *column;
    double border;
    size_t middle;
};

enum answer { NO, YES, OPEN };

/* A node of the result, which is in preorder with "yes" first. */
struct expanded_node {
    const struct catboost_column *column; /* NULL for a leaf */
    double border;
    size_t first, count; /* of a leaf's values, or of the codes that pass */
    size_t yes_size;
    bool inverted; /* the codes are those that fail, being fewer */
};

struct expansion {
    const struct catboost *model;
    struct domain *domains; /* by feature */
    VECTOR(struct expanded_node) nodes;
    number_list codes;
    size_t effort;
};

static struct domain *domain_of(const struct expansion *expansion, const struct catboost_test *test,
                                const struct catboost_column **column)
{
    const struct catboost *model = expansion->model;
    *column = &(test->kind == CATBOOST_BORDER ? model->numbers : model->categories).items[test->index];
    return &expansion->domains[(*column)->feature];
}

/* The category that a domain has at its front. NULL for one that is not listed. */
static const struct catboost_name *front_name(const struct expansion *expansion, size_t category)
{
    const struct catboost_column *column = &expansion->model->categories.items[category];
    const struct domain *domain = &expansion->domains[column->feature];
    double code = domain->codes[domain->first];
    return code < 0 ? NULL : &expansion->model->names.items[(size_t)column->members.items[(size_t)code]];
}

/* The test's outcome where each number is as low, and each category as far to the front, as it can be. */
static bool holds(const struct expansion *expansion, const struct catboost_test *test)
{
    const struct catboost_column *column = NULL;
    if (test->kind == CATBOOST_BORDER)
        return domain_of(expansion, test, &column)->above >= test->value;
    if (test->kind == CATBOOST_ONE_HOT)
        return front_name(expansion, test->index) && front_name(expansion, test->index)->hash == test->value;

    const struct catboost_counter *counter = &expansion->model->counters.items[test->index];
    uint64_t key = 0;
    EACH (element, counter->elements) {
        bool category = element->kind == CATBOOST_CATEGORY;
        const struct catboost_name *name = category ? front_name(expansion, element->index) : NULL;
        if (category && !name)
            return catboost_counter_value(counter, NULL) > test->value;
        key = catboost_extend_key(key, name ? name->hash : holds(expansion, element));
    }
    return catboost_counter_value(counter, catboost_find_row(counter->table, key)) > test->value;
}

/* Moves the categories of `subject` that pass to the front. The test must depend on nothing else. */
static enum answer sort_categories(struct expansion *expansion, const struct catboost_test *test,
                                   const struct catboost_test *subject, struct question *question)
{
    struct domain *domain = domain_of(expansion, subject, &question->column);
    size_t first = domain->first;
    question->middle = first;
    for (; domain->first < domain->end; domain->first++) {
        if (holds(expansion, test)) {
            double code = domain->codes[domain->first];
            domain->codes[domain->first] = domain->codes[question->middle];
            domain->codes[question->middle++] = code;
        }
    }
    domain->first = first;
    expansion->effort += test->kind == CATBOOST_COUNTER ? domain->end - first : 0;
    return question->middle == first ? NO : question->middle == domain->end ? YES : OPEN;
}

static enum answer decide(struct expansion *expansion, const struct catboost_test *test,
                          struct question *question);

/* Settles the tests, and halves the smaller sets of categories, until only the largest set is open. */
static enum answer decide_counter(struct expansion *expansion, const struct catboost_test *test,
                                  struct question *question)
{
    const catboost_tests *elements = &expansion->model->counters.items[test->index].elements;
    const struct catboost_test *largest = elements->items;
    size_t most = 0;
    EACH (element, *elements) {
        if (element->kind != CATBOOST_CATEGORY && decide(expansion, element, question) == OPEN)
            return OPEN;
        const struct domain *domain = domain_of(expansion, element, &question->column);
        if (element->kind == CATBOOST_CATEGORY && question->column->members.count > most &&
            domain->end - domain->first > 1)
            largest = element, most = question->column->members.count;
    }
    EACH (element, *elements) {
        const struct domain *domain = domain_of(expansion, element, &question->column);
        question->middle = (domain->first + domain->end) / 2;
        if (element->kind == CATBOOST_CATEGORY && element->index != largest->index &&
            question->middle > domain->first)
            return OPEN;
    }
    return sort_categories(expansion, test, largest, question);
}

/* If the outcome is open, `question` is the next to ask. */
static enum answer decide(struct expansion *expansion, const struct catboost_test *test,
                          struct question *question)
{
    if (test->kind == CATBOOST_COUNTER)
        return decide_counter(expansion, test, question);
    if (test->kind == CATBOOST_ONE_HOT)
        return sort_categories(expansion, test, test, question);
    const struct domain *domain = domain_of(expansion, test, &question->column);
    question->border = test->value;
    return domain->above >= test->value ? YES : domain->at_most <= test->value ? NO : OPEN;
}

static void add_split(struct expansion *expansion, const struct question *question)
{
    const struct domain *domain = &expansion->domains[question->column->feature];
    struct expanded_node node = {question->column, domain->codes ? 0 : question->border,
                                 expansion->codes.count};
    if (domain->codes) {
        size_t passing = question->middle - domain->first, failing = domain->end - question->middle;
        node.inverted = failing < passing;
        node.count = MIN(passing, failing);
        number_list side = {domain->codes + (node.inverted ? question->middle : domain->first), node.count};
        number_sort_distinct(&side);
        EACH (code, side)
            PUSH(expansion->codes, *code);
    }
    PUSH(expansion->nodes, node);
}

static bool same_node(const struct expansion *expansion, const struct expanded_node *a,
                      const struct expanded_node *b)
{
    const double *codes = expansion->codes.items;
    if (!a->column || a->column != b->column)
        return a->column == b->column && a->first == b->first;
    return a->border == b->border && a->inverted == b->inverted && a->count == b->count &&
           (!a->count || memcmp(codes + a->first, codes + b->first, a->count * sizeof *codes) == 0);
}

/* The split at `at` and its two subtrees are the last nodes. */
static void drop_if_redundant(struct expansion *expansion, size_t at)
{
    struct expanded_node *split = &expansion->nodes.items[at];
    size_t size = split->yes_size;
    bool redundant = expansion->nodes.count == at + 1 + 2 * size;
    for (size_t i = 1; redundant && i <= size; i++)
        redundant = same_node(expansion, split + i, split + size + i);
    if (redundant) {
        memmove(split, split + 1, size * sizeof *split);
        expansion->nodes.count = at + size;
    }
}

static bool expand(struct expansion *expansion, const struct catboost_node *node)
{
    const struct catboost *model = expansion->model;
    struct question question = {0};
    for (enum answer answer = NO;; node = &model->nodes.items[answer == YES ? node->yes : node->no]) {
        if (node->yes == NONE) {
            PUSH(expansion->nodes, (struct expanded_node){.first = node->first, .count = model->width});
            return true;
        }
        answer = decide(expansion, &model->tests.items[node->first], &question);
        if (answer == OPEN)
            break;
    }
    expansion->effort += model->tests.items[node->first].kind == CATBOOST_COUNTER ? NODE_EFFORT : 0;
    if (expansion->effort > MOST_EFFORT)
        return catboost_fail(model, CATBOOST_TOO_MANY);

    size_t at = expansion->nodes.count;
    struct domain *domain = &expansion->domains[question.column->feature], whole = *domain;
    add_split(expansion, &question);
    *domain = (struct domain){question.border, whole.at_most, whole.codes, whole.first, question.middle};
    bool ok = expand(expansion, node);
    expansion->nodes.items[at].yes_size = expansion->nodes.count - at - 1;
    *domain = (struct domain){whole.above, question.border, whole.codes, question.middle, whole.end};
    ok = ok && expand(expansion, node);
    *domain = whole;
    drop_if_redundant(expansion, at);
    return ok;
}

/* A number is tested as "at most the border", like those of the other libraries. */
static const char *describe(void *data, size_t at, struct raw_node *raw)
{
    const struct expansion *expansion = data;
    const struct expanded_node *node = &expansion->nodes.items[at];
    long yes = (long)at + 1, no = yes + (long)node->yes_size;
    if (!node->column) {
        for (size_t k = 0; k < node->count; k++)
            raw_node_add_value(raw, expansion->model->values.items[node->first + k]);
    } else if (!node->count) {
        raw_node_set_split(raw, node->column->feature, no, yes, !node->column->missing_is_high);
        raw_node_add_span(raw, -INFINITY, cut_single_at_most(node->border));
    } else {
        raw_node_set_split(raw, node->column->feature, node->inverted ? no : yes, node->inverted ? yes : no,
                           false);
        for (size_t i = 0; i < node->count; i++)
            raw_node_add_code(raw, (long)expansion->codes.items[node->first + i]);
    }
    return NULL;
}

static struct domain *open_domains(const struct catboost *model)
{
    struct domain *domains = NEW(struct domain, model->ensemble->features.count);
    EACH (column, model->numbers)
        domains[column->feature] = (struct domain){-INFINITY, INFINITY};
    EACH (column, model->categories) {
        struct domain *domain = &domains[column->feature];
        domain->end = column->members.count + 1;
        domain->codes = NEW(double, domain->end);
        for (size_t i = 0; i < domain->end; i++)
            domain->codes[i] = (double)i + OTHER_CATEGORY;
    }
    return domains;
}

bool catboost_apply_trees(const struct catboost *model)
{
    EACH (node, model->nodes)
        if (node->yes != NONE && node->first >= model->tests.count)
            return catboost_fail(model, "split_index %zu is beyond the features' %zu tests" JSON_DAMAGED,
                                 node->first, model->tests.count);
    struct expansion expansion = {model, open_domains(model)};
    bool ok = true;
    for (size_t t = 0; ok && t < model->roots.count; t++) {
        expansion.nodes.count = expansion.codes.count = 0;
        ok = expand(&expansion, &model->nodes.items[model->roots.items[t]]);
        struct tree_source source = {expansion.nodes.count, 0, describe, &expansion, .number = (long)t};
        ok = ok && ensemble_add_tree(model->ensemble, &source);
    }
    EACH (column, model->categories)
        free(expansion.domains[column->feature].codes);
    free(expansion.domains);
    free(expansion.nodes.items);
    free(expansion.codes.items);
    return ok;
}
