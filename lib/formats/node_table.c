/* Node tables: the columns of R's randomForest::getTree, with `tree` and `node`. x <= split point goes left.
 */
#include "base/table.h"
#include "formats/readers.h"

enum column { TREE, NODE, LEFT, RIGHT, VARIABLE, POINT, PREDICTION, COLUMN_COUNT };

static const char *const COLUMN_NAMES[] = {"tree",      "node",        "left daughter", "right daughter",
                                           "split var", "split point", "prediction"};

struct row {
    long tree, node, left, right, variable;
    double number; /* the split point, or a leaf's prediction */
    size_t line;
};

struct rows {
    VECTOR(struct row) all;
    const struct row *tree; /* the rows of the tree that is being added */
    size_t tree_size;
};

static bool read_whole(const struct table *table, uint32_t column, long *value)
{
    const char *cell = table->cells.items[column];
    return number_parse_whole(cell, 0, INT32_MAX, value) ||
           input_fail(table->input, "'%.40s' in column '%s' is not a whole number", cell,
                      table->names.items[column]);
}

static bool read_row(const struct table *table, const uint32_t *columns, struct row *row)
{
    *row = (struct row){.line = table->input->line};
    if (!read_whole(table, columns[TREE], &row->tree) || !read_whole(table, columns[NODE], &row->node) ||
        !read_whole(table, columns[LEFT], &row->left))
        return false;
    if (!row->left)
        return table_number(table, columns[PREDICTION], &row->number);
    return read_whole(table, columns[RIGHT], &row->right) &&
           read_whole(table, columns[VARIABLE], &row->variable) &&
           table_number(table, columns[POINT], &row->number);
}

static int compare_rows(const void *left, const void *right)
{
    const struct row *a = left, *b = right;
    return a->tree != b->tree ? COMPARE(a->tree, b->tree) : COMPARE(a->node, b->node);
}

static bool read_rows(struct table *table, struct rows *rows)
{
    uint32_t columns[COLUMN_COUNT];
    for (size_t i = 0; i < COLUMN_COUNT; i++)
        if (!table_find(table, COLUMN_NAMES[i], &columns[i]) || columns[i] == NONE)
            return input_fail(table->input, "the node table has no column '%s'; see ens2mop(1)",
                              COLUMN_NAMES[i]);
    bool sorted = true;
    for (struct row row; table_next(table) && read_row(table, columns, &row);) {
        sorted = sorted && (!rows->all.count || compare_rows(&LAST(rows->all), &row) < 0);
        PUSH(rows->all, row);
    }
    if (!sorted)
        SORT(rows->all, compare_rows);
    return !input_failed(table->input);
}

static long place_of(const struct rows *rows, long node)
{
    if (node >= 1 && (size_t)node <= rows->tree_size && rows->tree[node - 1].node == node)
        return node - 1;
    struct row key = {.tree = rows->tree->tree, .node = node};
    const struct row *found = bsearch(&key, rows->tree, rows->tree_size, sizeof key, compare_rows);
    return found ? found - rows->tree : -1;
}

static const char *describe(void *context, size_t node, struct draft *draft)
{
    const struct rows *rows = context;
    const struct row *row = &rows->tree[node];
    if (row->left) {
        draft_split(draft, row->variable - 1, place_of(rows, row->left), place_of(rows, row->right), false);
        draft_span(draft, -INFINITY, row->number);
    } else {
        draft_value(draft, row->number);
    }
    return NULL;
}

static void locate(void *context, size_t node, size_t *line, long *number)
{
    const struct row *row = &((const struct rows *)context)->tree[node];
    *line = row->line;
    *number = row->node;
}

static bool add_trees(struct ensemble *ensemble, struct rows *rows)
{
    struct input *input = ensemble->input;
    for (size_t first = 0, end = 1; first < rows->all.count; first = end++) {
        const struct row *all = rows->all.items;
        for (; end < rows->all.count && all[end].tree == all[first].tree; end++)
            if (all[end].node == all[end - 1].node)
                return fail_at(input->error, input->name, MAX(all[end].line, all[end - 1].line),
                               "tree %ld has two nodes %ld", all[end].tree, all[end].node);
        rows->tree = all + first;
        rows->tree_size = end - first;
        struct tree_source source = {
            rows->tree_size,         place_of(rows, 1),         describe,        rows,
            .line = all[first].line, .number = all[first].tree, .locate = locate};
        if (!ensemble_add_tree(ensemble, &source))
            return false;
    }
    return true;
}

static bool read_table(struct ensemble *ensemble, const struct hints *hints)
{
    (void)hints;
    struct table table;
    struct rows rows = {0};
    ensemble->combination = COMBINE_AVERAGE;
    bool ok = table_open(&table, ensemble->input) && read_rows(&table, &rows) && add_trees(ensemble, &rows);
    table_close(&table);
    free(rows.all.items);
    return ok;
}

static bool recognises(const char *start, size_t length)
{
    (void)length;
    return strstr(start, "left daughter");
}

const struct reader NODE_TABLE_READER = {"a node table", recognises, read_table};
