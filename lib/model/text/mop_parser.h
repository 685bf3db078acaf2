/*
 * What the two halves of the MOP reader share: mop_read.c has the declarations, mop_read_block.c the blocks.
 */
#ifndef MOP_MODEL_TEXT_MOP_PARSER_H
#define MOP_MODEL_TEXT_MOP_PARSER_H

#include "model/model.h"
#include "model/text/mop_lexer.h"

struct parser {
    struct lexer lexer;
    struct model *model;
    long version;

    bool in_block;
    size_t awaited;             /* the subtrees that the current tree still lacks */
    VECTOR(size_t) block_lines; /* where each block starts */
    index_list setting_block;   /* by variable: the block that sets it, or NONE */
    span_list spans;
    number_list values;
};

/* Takes the name of a variable or output that has been declared. */
MUST_CHECK bool parser_symbol(struct parser *parser, struct symbol *symbol);

/* Takes a sum of terms. Unless `leading`, the first needs a sign too, and there may be none. */
MUST_CHECK bool parser_polynomial(struct parser *parser, struct polynomial *polynomial, bool leading);

/* Each takes what follows its keyword. */
MUST_CHECK bool parser_begin_block(struct parser *parser, enum block_kind kind);
MUST_CHECK bool parser_split(struct parser *parser);
MUST_CHECK bool parser_leaf(struct parser *parser);
MUST_CHECK bool parser_face(struct parser *parser);

MUST_CHECK bool parser_end_block(struct parser *parser);

/* Checks what can be told only from the whole model: partitions, and that derived variables are set. */
MUST_CHECK bool parser_check_blocks(struct parser *parser);

#endif
