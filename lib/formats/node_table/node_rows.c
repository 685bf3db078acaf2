/* From the cells of a node table to rows that do not depend on their order in the file. */
#include "base/context.h"
#include "formats/node_table/node_table.h"
#include "table/cell_number.h"

static bool refuse(const struct node_table *nodes, enum node_column column, const char *fault)
{
    return input_fail(nodes->table.input, "'%.40s' in column '%s' %s", node_table_cell(nodes, column),
                      nodes->table.names.items[nodes->columns[column]], fault);
}

static bool read_whole(const struct node_table *nodes, enum node_column column, long least, int32_t *value)
{
    long whole = 0;
    if (!number_parse_whole(node_table_cell(nodes, column), least, INT32_MAX, &whole)) {
        double real = 0; /* it may be written with a decimal comma */
        if (!table_number(&nodes->table, nodes->columns[column], &real))
            return false;
        if (real != floor(real) || real < (double)least || real > INT32_MAX)
            return refuse(nodes, column, real == floor(real) ? "is out of range" : "is not a whole number");
        whole = (long)real;
    }
    *value = (int32_t)whole;
    return true;
}

/* "No child" is written as a number below the root's, or not at all. */
static bool read_child(const struct node_table *nodes, enum node_column column, int32_t *child)
{
    const char *cell = node_table_cell(nodes, column);
    *child = NO_NODE;
    if (!text_is_digit(*cell) && cell_is_missing(cell))
        return true;
    if (!read_whole(nodes, column, NO_NODE, child))
        return false;
    *child = *child < nodes->layout->root ? NO_NODE : *child;
    return true;
}

/* Unless they are listed, the first split decides whether features are named or numbered. */
static bool read_feature(struct node_table *nodes, uint32_t *feature)
{
    const char *cell = node_table_cell(nodes, COLUMN_VARIABLE);
    const struct node_layout *layout = nodes->layout;
    size_t count = nodes->ensemble->features.count;
    *feature = layout->dialect == DIALECT_GBM ? NONE : hash_string_find(&nodes->features, cell);
    if (*feature != NONE)
        return true;

    long number = 0;
    bool gathering = nodes->features.count && !nodes->features_listed;
    if (!gathering && layout->dialect != DIALECT_TREE_INFO &&
        number_parse_whole(cell, INT32_MIN, INT32_MAX, &number)) {
        number -= layout->first;
        if (number < 0 || number >= (nodes->features_listed ? (long)count : MOST_FEATURES))
            return refuse(nodes, COLUMN_VARIABLE, "is out of range for the number of a feature");
        *feature = (uint32_t)number;
        return *feature < count || ensemble_need_features(nodes->ensemble, (size_t)number + 1);
    }
    if (nodes->features_listed || cell_is_missing(cell) || layout->dialect == DIALECT_GBM)
        return refuse(nodes, COLUMN_VARIABLE, "is none of the model's features");
    if (layout->dialect == DIALECT_GET_TREE &&
        ((count && !gathering) || number_parse_whole(cell, INT32_MIN, INT32_MAX, &number)))
        return refuse(nodes, COLUMN_VARIABLE, "mixes names with numbers; list the features as properties");
    *feature = node_properties_add_feature(nodes, cell);
    return true;
}

/* Listed categories count from 1, and without a list each number stands for itself. */
static bool read_codes(struct node_table *nodes, struct node_row *row)
{
    size_t listed = nodes->ensemble->features.items[row->subject].labels.count;
    long first = listed > 0, last = listed ? (long)listed : MOST_CATEGORIES;
    char *list = text_copy(node_table_cell(nodes, COLUMN_CATEGORIES));
    bool ok = true;
    row->list = (uint32_t)nodes->codes.count;
    for (char *rest = list; ok && rest;) {
        long number = 0;
        ok = number_parse_whole(text_next_field(&rest, '|'), first, last, &number);
        PUSH(nodes->codes, (int32_t)(ok ? number - first : 0));
    }
    PUSH(nodes->codes, END_OF_CODES);
    free(list);
    return ok || refuse(nodes, COLUMN_CATEGORIES, "must hold numbers of the feature's categories, as in 1|3");
}

static bool read_split(struct node_table *nodes, struct node_row *row)
{
    if (!read_feature(nodes, &row->subject))
        return false;
    if (node_table_has(nodes, COLUMN_MISSING) && !read_child(nodes, COLUMN_MISSING, &row->missing))
        return false;
    if (node_table_has(nodes, COLUMN_CATEGORIES) &&
        !cell_is_missing(node_table_cell(nodes, COLUMN_CATEGORIES)))
        return read_codes(nodes, row);

    /* randomForest gives a split the status 1 when it classifies, and -3 in regression. */
    const char *status = node_table_cell(nodes, COLUMN_STATUS);
    nodes->votes |= status[0] == '1' && !status[1] && !nodes->tree_count;

    /* A list of one level looks like a threshold, so no table with such lists can be read for sure. */
    if (nodes->layout->dialect == DIALECT_TREE_INFO && !nodes->tree_count &&
        strchr(node_table_cell(nodes, COLUMN_POINT), ','))
        return refuse(nodes, COLUMN_POINT,
                      "may list levels of a factor; save the model with the recipe in ens2mop(1)");
    return table_number(&nodes->table, nodes->columns[COLUMN_POINT], &row->number);
}

static uint32_t gather_class(struct node_table *nodes, const char *name)
{
    uint32_t class = hash_string_find(&nodes->classes, name);
    return class == NONE ? node_properties_add_class(nodes, name) : class;
}

static bool read_leaf(struct node_table *nodes, struct node_row *row)
{
    if (row->right != NO_NODE)
        return input_fail(nodes->table.input, "the node has a right child and no left one");
    if (nodes->vector_columns.count) {
        row->list = (uint32_t)nodes->values.count;
        EACH (column, nodes->vector_columns) {
            PUSH(nodes->values, 0);
            if (!table_number(&nodes->table, *column, &LAST(nodes->values)))
                return false;
        }
        return true;
    }
    const char *cell = node_table_cell(nodes, COLUMN_PREDICTION);
    if (nodes->votes && nodes->classes_listed) {
        row->subject = hash_string_find(&nodes->classes, cell);
        return row->subject != NONE || refuse(nodes, COLUMN_PREDICTION, "is none of the model's classes");
    }
    if (number_parse(cell, &row->number))
        return true;

    /* Whether a bare table's leaves name classes is known only at its end. */
    bool numeric = strpbrk(cell, "0123456789") && !cell[strspn(cell, "0123456789+-.,eE")];
    if (nodes->tree_count || nodes->classes_listed || numeric || cell_is_missing(cell))
        return table_number(&nodes->table, nodes->columns[COLUMN_PREDICTION], &row->number);
    row->subject = gather_class(nodes, cell);
    return true;
}

static bool read_node(struct node_table *nodes)
{
    struct node_row row = {.tree = 1,
                           .missing = NO_NODE,
                           .subject = NONE,
                           .list = NONE,
                           .line = (uint32_t)nodes->table.input->line};
    if ((node_table_has(nodes, COLUMN_TREE) && !read_whole(nodes, COLUMN_TREE, 0, &row.tree)) ||
        (node_table_has(nodes, COLUMN_NODE) &&
         !read_whole(nodes, COLUMN_NODE, nodes->layout->root, &row.node)) ||
        !read_child(nodes, COLUMN_LEFT, &row.left) || !read_child(nodes, COLUMN_RIGHT, &row.right) ||
        !(row.left == NO_NODE ? read_leaf : read_split)(nodes, &row))
        return false;
    PUSH(nodes->rows, row);
    return true;
}

static bool is_property(const struct node_table *nodes)
{
    return node_table_has(nodes, COLUMN_PROPERTY) &&
           !cell_is_missing(node_table_cell(nodes, COLUMN_PROPERTY));
}

/* A number that has lost its last digits is still a number, and only the line end shows that it is whole. */
static bool check_ending(const struct node_table *nodes)
{
    struct input *input = nodes->table.input;
    if (input_failed(input))
        return false;
    if (!nodes->rows.count)
        return input_fail(input, "the table has no nodes; is the file cut off?");
    if (input->unterminated && nodes->tree_count)
        return input_fail(input, "the last line has no end; is the file cut off?");
    if (input->unterminated)
        notice(input->context, NOTICE_WARNING, "%s:%zu: the last line has no end; is the file cut off?",
               input->name, input->line);
    return true;
}

static bool read_all(struct node_table *nodes)
{
    bool more = table_next(&nodes->table);
    for (; more && is_property(nodes); more = table_next(&nodes->table))
        if (!node_properties_read(nodes))
            return false;
    if (!node_properties_finish(nodes))
        return false;
    for (; more; more = table_next(&nodes->table)) {
        if (is_property(nodes))
            return input_fail(nodes->table.input,
                              "a property follows a node; properties come first, in order");
        if (!read_node(nodes))
            return false;
    }
    return check_ending(nodes);
}

static int compare_rows(const void *left, const void *right)
{
    const struct node_row *a = left, *b = right;
    if (a->tree != b->tree)
        return COMPARE(a->tree, b->tree);
    return a->node != b->node ? COMPARE(a->node, b->node) : COMPARE(a->line, b->line);
}

/* Without a column of numbers, a tree's nodes count up in the order of the file. */
static void sort_rows(struct node_table *nodes)
{
    struct node_row *rows = nodes->rows.items;
    size_t sorted = 1;
    while (sorted < nodes->rows.count && compare_rows(&rows[sorted - 1], &rows[sorted]) < 0)
        sorted++;
    if (sorted < nodes->rows.count)
        SORT(nodes->rows, compare_rows);
    for (size_t i = 0; !node_table_has(nodes, COLUMN_NODE) && i < nodes->rows.count; i++)
        rows[i].node = i && rows[i - 1].tree == rows[i].tree ? rows[i - 1].node + 1 : nodes->layout->root;
}

/* Decides whether the leaves of a bare table are numbers or classes, and makes them all alike. */
static bool unify_leaves(struct node_table *nodes)
{
    const struct node_row *named = NULL, *numeric = NULL;
    if (!nodes->votes && !nodes->classes.count)
        return true;
    bool fractions = false;
    EACH (row, nodes->rows) {
        if (row->left == NO_NODE) {
            *(row->subject == NONE ? &numeric : &named) = row;
            fractions |= row->number > floor(row->number);
        }
    }
    nodes->votes = nodes->votes ? !fractions : nodes->layout->dialect == DIALECT_TREE_INFO && !numeric;
    struct input *input = nodes->table.input;
    if (named && !nodes->votes)
        return fail_at(input->error, input->name, named->line, "'%.40s' in column '%s' is not a number",
                       nodes->ensemble->classes.items[named->subject],
                       nodes->layout->names[COLUMN_PREDICTION]);
    EACH (row, nodes->rows) {
        if (!nodes->votes || row->left != NO_NODE || row->subject != NONE)
            continue;
        if (isnan(row->number))
            return fail_at(input->error, input->name, row->line, "the leaf names no class");
        row->subject = gather_class(nodes, NUMBER(row->number));
    }
    return true;
}

static int compare_texts(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

static int compare_features(const void *a, const void *b)
{
    return strcmp(((const struct feature *)a)->name, ((const struct feature *)b)->name);
}

/* Puts gathered names in alphabetical order. The index of names keeps the old places, and is then spent. */
static void sort_gathered(struct node_table *nodes, bool classes)
{
    struct ensemble *ensemble = nodes->ensemble;
    const struct hash_string *names = classes ? &nodes->classes : &nodes->features;
    if (!names->count)
        return;
    if (classes)
        SORT(ensemble->classes, compare_texts);
    else
        SORT(ensemble->features, compare_features);
    uint32_t *places = NEW(uint32_t, names->count);
    for (uint32_t i = 0; i < names->count; i++)
        places[hash_string_find(names,
                                classes ? ensemble->classes.items[i] : ensemble->features.items[i].name)] = i;
    EACH (row, nodes->rows)
        if ((row->left == NO_NODE) == classes)
            row->subject = places[row->subject];
    free(places);
}

bool node_rows_read(struct node_table *nodes)
{
    if (!read_all(nodes) || (!nodes->classes_listed && !unify_leaves(nodes)))
        return false;
    sort_rows(nodes);
    if (!nodes->features_listed)
        sort_gathered(nodes, false);
    if (!nodes->classes_listed)
        sort_gathered(nodes, true);
    return true;
}
