/* The layouts of node tables, and how each is told. */
#include "formats/node_table/node_table.h"

#define SHARED_NAMES [COLUMN_TREE] = "tree", [COLUMN_PROPERTY] = "property", [COLUMN_VALUE] = "value"

static const struct node_layout LAYOUTS[] = {
    {DIALECT_GET_TREE,
     "leftdaughter",
     {"left daughter", "right daughter", "split var", "split point",
      "prediction", [COLUMN_NODE] = "node", [COLUMN_MISSING] = "missing daughter",
      [COLUMN_CATEGORIES] = "left categories", [COLUMN_STATUS] = "status", SHARED_NAMES},
     .root = 1,
     .first = 1,
     .doubts = "that no feature is a factor"},
    {DIALECT_TREE_INFO,
     "splitvarname",
     {"leftChild", "rightChild", "splitvarName", "splitval", "prediction", [COLUMN_NODE] = "nodeID",
      SHARED_NAMES},
     .first = 1,
     .doubts = "that no feature is a factor, that a numeric prediction is no class, that treeInfo names "
               "classes rightly (ranger 0.14 does not)"},
    {DIALECT_GBM,
     "splitcodepred",
     {"LeftNode", "RightNode", "SplitVar", "SplitCodePred",
      "SplitCodePred", [COLUMN_NODE] = "node", [COLUMN_MISSING] = "MissingNode", SHARED_NAMES},
     .doubts = "that no feature is a factor, that the model is not multinomial, that --offset gives initF "
               "and --link the link"},
};

enum { HEADER_REACH = 1 << 13 };

const struct node_layout *node_layout_of(const char *start, size_t length)
{
    /* Dropping all but letters also drops the zero bytes of UTF-16. */
    char letters[HEADER_REACH + 1];
    size_t count = 0;
    for (size_t i = 0; i < MIN(length, HEADER_REACH); i++) {
        char small = (char)(start[i] | ('a' - 'A'));
        if (small >= 'a' && small <= 'z')
            letters[count++] = small;
    }
    letters[count] = '\0';
    for (size_t i = 0; *start != '{' && i < COUNT_OF(LAYOUTS); i++)
        if (strstr(letters, LAYOUTS[i].mark))
            return &LAYOUTS[i];
    return NULL;
}

/* R's data.frame puts dots for the spaces in a name, and people put underscores. */
static bool find_column(const struct table *table, const char *name, uint32_t *column)
{
    bool ok = true;
    *column = NONE;
    for (const char *joint = " ._"; name && ok && *column == NONE && *joint; joint++) {
        char *spelling = text_copy(name), *space = strchr(spelling, ' ');
        if (space)
            *space = *joint;
        ok = table_find(table, spelling, column);
        free(spelling);
    }
    return ok;
}

static bool require(const struct node_table *nodes, enum node_column column)
{
    return node_table_has(nodes, column) ||
           input_fail(nodes->table.input, "the node table has no column '%s'; see ens2mop(1)",
                      nodes->layout->names[column]);
}

bool node_layout_find_columns(struct node_table *nodes)
{
    const struct table *table = &nodes->table;
    for (enum node_column column = 0; column < COLUMN_COUNT; column++)
        if (!find_column(table, nodes->layout->names[column], &nodes->columns[column]) ||
            (column < COLUMN_PREDICTION && !require(nodes, column)))
            return false;
    for (uint32_t i = 0; i < table->names.count; i++)
        if (text_starts(table->names.items[i], "pred."))
            PUSH(nodes->vector_columns, i);
    return (nodes->vector_columns.count || require(nodes, COLUMN_PREDICTION)) &&
           (!node_table_has(nodes, COLUMN_PROPERTY) || require(nodes, COLUMN_VALUE));
}
