/*
 * lib/formats/node_table reads the tables of nodes that R and sklearn2ens write: a row for each node, after
 * any rows of properties, which say what the nodes cannot. ens2mop(1) defines them.
 *
 * This header has the reader, and what its files share.
 */
#ifndef MOP_FORMATS_NODE_TABLE_NODE_TABLE_H
#define MOP_FORMATS_NODE_TABLE_NODE_TABLE_H

#include "formats/ensemble/ensemble_reader.h"
#include "table/table.h"

extern const struct ensemble_reader NODE_TABLE_READER;

enum node_column {
    COLUMN_LEFT,
    COLUMN_RIGHT,
    COLUMN_VARIABLE,
    COLUMN_POINT,
    COLUMN_PREDICTION, /* the first that a table may lack */
    COLUMN_TREE,
    COLUMN_NODE,
    COLUMN_MISSING,
    COLUMN_CATEGORIES,
    COLUMN_STATUS,
    COLUMN_PROPERTY,
    COLUMN_VALUE,
    COLUMN_COUNT
};

/* Each is named after the R function that makes it. The first is also what sklearn2ens writes. */
enum node_dialect { DIALECT_GET_TREE, DIALECT_TREE_INFO, DIALECT_GBM };

struct node_layout {
    enum node_dialect dialect;
    const char *mark;                /* a column that no other format has, in small letters only */
    const char *names[COLUMN_COUNT]; /* NULL for a column that it never has */
    int32_t root;                    /* the number of a tree's first node */
    int32_t first;                   /* the number of the first feature, and of a feature's first category */
    const char *doubts;              /* what R's bare table leaves open */
};

enum { NO_NODE = -1, END_OF_CODES = -1 };

struct node_row {
    int32_t tree, node;
    int32_t left, right, missing; /* a leaf's left is NO_NODE */
    uint32_t subject;             /* a split's feature; the class that a leaf names, or NONE */
    uint32_t list;                /* where a split's `codes` or a leaf's `values` start, or NONE */
    uint32_t line;
    double number; /* the split point, or a leaf's prediction */
};

struct node_table {
    struct ensemble *ensemble;
    struct table table;
    const struct node_layout *layout;
    uint32_t columns[COLUMN_COUNT]; /* NONE where there is no such column */
    index_list vector_columns;      /* pred.A, pred.B, ...: a leaf has a value in each */

    long tree_count; /* as stated; 0 if it is not */
    double scale;    /* of every leaf */
    bool targets;    /* the ensemble's classes are names of separate outputs */
    bool votes;      /* a leaf's prediction names a class */
    text_list sides; /* of gbm's categorical splits: 'L', 'R' or 'M' for each category */

    struct hash_string features, classes; /* of the ensemble, by name */
    bool features_listed, classes_listed; /* by properties; otherwise they are gathered from the nodes */

    VECTOR(struct node_row) rows;
    VECTOR(int32_t) codes; /* lists of the categories that go left, each with END_OF_CODES */
    number_list values;
};

static inline bool node_table_has(const struct node_table *nodes, enum node_column column)
{
    return nodes->columns[column] != NONE;
}

/* A cell of the current row; empty if there is no such column. */
static inline const char *node_table_cell(const struct node_table *nodes, enum node_column column)
{
    return node_table_has(nodes, column) ? nodes->table.cells.items[nodes->columns[column]] : "";
}

/* The layout whose mark is near the start of a text in any encoding, or NULL. */
const struct node_layout *node_layout_of(const char *start, size_t length);

/* Finds the layout's columns in the open table. */
MUST_CHECK bool node_layout_find_columns(struct node_table *nodes);

/* Takes in the current row, which holds a property. */
MUST_CHECK bool node_properties_read(struct node_table *nodes);

/* Checks the properties against each other and the columns, once all are read. */
MUST_CHECK bool node_properties_finish(struct node_table *nodes);

/* Append a name that is not there yet, and return its index. */
uint32_t node_properties_add_feature(struct node_table *nodes, const char *name);
uint32_t node_properties_add_class(struct node_table *nodes, const char *name);

/* Reads all rows. The nodes end up sorted by tree and number, with their features and classes resolved. */
MUST_CHECK bool node_rows_read(struct node_table *nodes);

#endif
