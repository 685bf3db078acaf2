/* From the rows of a node table to trees. */
#include "formats/node_table/node_table.h"

#include "base/context.h"
#include "formats/ensemble/precision.h"

/* A vote is kept as a value for each class. */
enum { MOST_VOTES = 1 << 29 };

/*
 * A split with a third child for missing values becomes two: "left or not", and then "right or missing".
 * Node i stands for row i, and node size + i for the second half of its split.
 */
struct tree {
    const struct node_table *nodes;
    const struct node_row *rows;
    size_t size;
    bool *reached; /* by row */
};

static int compare_numbers(const void *number, const void *row)
{
    return COMPARE(*(const int32_t *)number, ((const struct node_row *)row)->node);
}

static long place_of(const struct tree *tree, int32_t number)
{
    long guess = (long)number - tree->rows->node;
    if (guess >= 0 && (size_t)guess < tree->size && tree->rows[guess].node == number)
        return guess;
    const struct node_row *found = bsearch(&number, tree->rows, tree->size, sizeof *found, compare_numbers);
    return found ? found - tree->rows : -1;
}

/* The last of the margins belongs to the last class: of two classes, the first has none. */
static void describe_leaf(const struct node_table *nodes, const struct node_row *row, struct raw_node *raw)
{
    size_t classes = nodes->ensemble->classes.count;
    if (!nodes->votes && row->list == NONE)
        raw_node_add_value(raw, row->number);
    else
        for (size_t k = classes - nodes->ensemble->intercepts.count; k < classes; k++)
            raw_node_add_value(raw, nodes->votes ? k == row->subject : nodes->values.items[row->list + k]);
}

static void pass_threshold(const struct node_table *nodes, const struct node_row *row, bool right,
                           struct raw_node *raw)
{
    double cut = nodes->layout->dialect == DIALECT_GBM ? cut_below(row->number) : row->number;
    if (nodes->ensemble->features.items[row->subject].labels.count)
        cut = floor(cut) - nodes->layout->first;
    else if (nodes->ensemble->single)
        cut = cut_single_at_most(cut);
    raw_node_add_span(raw, right ? cut : -INFINITY, right ? INFINITY : cut);
}

/* Bit k of the split point sends category k left in randomForest, and right in ranger. */
static const char *pass_mask(const struct node_table *nodes, const struct node_row *row, size_t categories,
                             struct raw_node *raw)
{
    if (!(row->number >= 0 && row->number < 0x1p64) || row->number != floor(row->number) || categories > 64)
        return "its feature is unordered, and its split point is no set of bits for the categories";
    uint64_t left =
        nodes->layout->dialect == DIALECT_TREE_INFO ? ~(uint64_t)row->number : (uint64_t)row->number;
    for (size_t k = 0; k < categories; k++)
        if (left >> k & 1)
            raw_node_add_code(raw, (long)k);
    return NULL;
}

/* In gbm the split point is a place in c.splits. */
static const char *pass_sides(const struct node_table *nodes, const struct node_row *row, size_t categories,
                              bool right, struct raw_node *raw)
{
    if (!(row->number >= 0 && row->number < (double)nodes->sides.count) || row->number != floor(row->number))
        return "its feature is unordered, and its split point is no place in 'c.splits'";
    const char *sides = nodes->sides.items[(size_t)row->number];
    if (strlen(sides) != categories)
        return "its entry in 'c.splits' does not match the feature's categories";
    for (size_t k = 0; k < categories; k++)
        if (sides[k] == (right ? 'R' : 'L'))
            raw_node_add_code(raw, (long)k);
    return NULL;
}

/* Lets pass the values that go left, or in the second half of a split those that go right. */
static const char *pass(const struct node_table *nodes, const struct node_row *row, bool right,
                        struct raw_node *raw)
{
    const struct feature *feature = &nodes->ensemble->features.items[row->subject];
    if (row->list == NONE && !feature->categorical) {
        pass_threshold(nodes, row, right, raw);
        return NULL;
    }
    if (nodes->layout->dialect == DIALECT_GBM)
        return pass_sides(nodes, row, feature->labels.count, right, raw);
    if (right)
        return "a missing category must go to its left or its right child";
    if (row->list == NONE)
        return pass_mask(nodes, row, feature->labels.count, raw);
    for (const int32_t *code = &nodes->codes.items[row->list]; *code != END_OF_CODES; code++)
        raw_node_add_code(raw, *code);
    return NULL;
}

static const char *describe(void *data, size_t node, struct raw_node *raw)
{
    const struct tree *tree = data;
    bool second = node >= tree->size;
    const struct node_row *row = &tree->rows[second ? node - tree->size : node];
    tree->reached[row - tree->rows] = true;
    if (row->left == NO_NODE) {
        describe_leaf(tree->nodes, row, raw);
        return NULL;
    }
    bool missing = tree->nodes->ensemble->missing;
    if (missing && row->missing == NO_NODE)
        return "it does not say where a missing value goes";
    if (second)
        raw_node_set_split(raw, row->subject, place_of(tree, row->right), place_of(tree, row->missing),
                           false);
    else if (missing && row->missing != row->left && row->missing != row->right)
        raw_node_set_split(raw, row->subject, place_of(tree, row->left), (long)(tree->size + node), false);
    else
        raw_node_set_split(raw, row->subject, place_of(tree, row->left), place_of(tree, row->right),
                           row->missing == row->left);
    return pass(tree->nodes, row, second, raw);
}

static void locate(void *data, size_t node, size_t *line, long *number)
{
    const struct tree *tree = data;
    *line = tree->rows[node % tree->size].line;
    *number = tree->rows[node % tree->size].node;
}

static bool add_tree(struct tree *tree)
{
    const struct node_table *nodes = tree->nodes;
    struct input *input = nodes->ensemble->input;
    const struct node_row *rows = tree->rows;
    for (size_t i = 1; i < tree->size; i++)
        if (rows[i].node == rows[i - 1].node)
            return fail_at(input->error, input->name, rows[i].line,
                           "tree %d has two nodes %d; the other is on line %u", rows->tree, rows[i].node,
                           rows[i - 1].line);
    struct tree_source source = {2 * tree->size,     place_of(tree, nodes->layout->root),
                                 describe,           tree,
                                 .line = rows->line, .number = rows->tree,
                                 .locate = locate};
    if (!ensemble_add_tree(nodes->ensemble, &source))
        return false;
    for (size_t i = 0; i < tree->size; i++)
        if (!tree->reached[i])
            return fail_at(input->error, input->name, rows[i].line,
                           "tree %d, node %d: no path from the root leads to it; %s", rows->tree,
                           rows[i].node,
                           node_table_has(nodes, COLUMN_TREE) ? "the file is damaged"
                                                              : "several trees need a column 'tree'");
    return true;
}

static bool add_trees(const struct node_table *nodes)
{
    const struct node_row *rows = nodes->rows.items;
    bool *reached = NEW(bool, nodes->rows.count), ok = true;
    for (size_t first = 0, end = 0; ok && first < nodes->rows.count; first = end) {
        while (end < nodes->rows.count && rows[end].tree == rows[first].tree)
            end++;
        ok = add_tree(&(struct tree){nodes, rows + first, end - first, reached + first});
    }
    free(reached);
    return ok;
}

/* Two listed classes share one margin, unless there is a softmax. A single intercept serves every margin. */
static bool count_margins(const struct node_table *nodes)
{
    struct ensemble *ensemble = nodes->ensemble;
    struct input *input = ensemble->input;
    number_list *intercepts = &ensemble->intercepts;
    bool binary =
        ensemble->classes.count == 2 && nodes->classes_listed && !nodes->targets && !ensemble->softmax;
    size_t margins = binary ? 1 : MAX(ensemble->classes.count, 1);
    if (margins > MOST_TARGETS || (nodes->votes && margins * nodes->rows.count > MOST_VOTES))
        return fail_at(input->error, input->name, 0, "%zu classes or targets are too many", margins);
    if (intercepts->count > 1 && intercepts->count != margins)
        return fail_at(input->error, input->name, 0, "the table has %zu intercepts, and needs 1 or %zu",
                       intercepts->count, margins);
    double intercept = intercepts->count ? intercepts->items[0] : 0;
    while (intercepts->count < margins)
        PUSH(*intercepts, intercept);
    return true;
}

/* Where a leaf has one value and the model several margins, the trees of a round take them in turn. */
static bool assign_trees(const struct node_table *nodes)
{
    struct ensemble *ensemble = nodes->ensemble;
    struct input *input = ensemble->input;
    size_t count = ensemble->members.count;
    size_t turns = ensemble->intercepts.count / ensemble->members.items[0].width;
    if (nodes->tree_count && (size_t)nodes->tree_count != count)
        return input_fail(input, "the table has %zu trees, and says that it has %ld; is the file cut off?",
                          count, nodes->tree_count);
    if (count % turns)
        return input_fail(input, "%zu trees cannot take turns among %zu classes", count, turns);
    for (size_t i = 0; i < count; i++) {
        struct member *member = &ensemble->members.items[i];
        member->target = (uint32_t)(i % turns);
        member->round = (uint32_t)(i / turns);
        member->weight = nodes->scale;
    }
    return true;
}

/* A table with the columns of getTree, but for its status, was not written by R and means what it says. */
static void warn_if_bare(const struct node_table *nodes)
{
    if (!nodes->tree_count &&
        (nodes->layout->dialect != DIALECT_GET_TREE || node_table_has(nodes, COLUMN_STATUS)))
        notice(nodes->ensemble->input->context, NOTICE_WARNING,
               "%s: is a bare table from R, so it is assumed %s, and that write.csv's 15 digits are exact; "
               "the recipe in ens2mop(1) leaves nothing open",
               nodes->table.input->name, nodes->layout->doubts);
}

static bool read_trees(struct node_table *nodes)
{
    struct ensemble *ensemble = nodes->ensemble;
    if (!node_layout_find_columns(nodes))
        return false;
    ensemble->combination = nodes->layout->dialect == DIALECT_GBM ? COMBINE_SUM : COMBINE_AVERAGE;
    ensemble->missing = node_table_has(nodes, COLUMN_MISSING);
    if (!node_rows_read(nodes) || !count_margins(nodes) || !add_trees(nodes) || !assign_trees(nodes))
        return false;
    warn_if_bare(nodes);
    return true;
}

static bool read_table(struct ensemble *ensemble, const struct reader_hints *hints)
{
    (void)hints;
    struct input *input = ensemble->input;
    struct node_table nodes = {
        ensemble, .layout = node_layout_of(input->at, (size_t)(input->end - input->at)), .scale = 1};
    bool ok = table_open(&nodes.table, input) && read_trees(&nodes);
    table_close(&nodes.table);
    text_list_free(&nodes.sides);
    hash_string_free(&nodes.features);
    hash_string_free(&nodes.classes);
    free(nodes.vector_columns.items);
    free(nodes.rows.items);
    free(nodes.codes.items);
    free(nodes.values.items);
    return ok;
}

static bool recognises(const char *start, size_t length)
{
    return node_layout_of(start, length);
}

const struct ensemble_reader NODE_TABLE_READER = {"a node table", recognises, read_table};
