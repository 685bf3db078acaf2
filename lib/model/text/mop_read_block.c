#include "model/cells/partition.h"
#include "model/text/mop_parser.h"

static struct block *current_block(const struct parser *parser)
{
    return &LAST(parser->model->blocks);
}

static bool add_target(struct parser *parser, struct block *block)
{
    struct symbol target;
    if (!parser_symbol(parser, &target))
        return false;
    PUSH(block->targets, target);
    if (target.kind == SYMBOL_OUTPUT)
        return true;

    const struct variable *variable = &parser->model->variables.items[target.index];
    uint32_t *setter = &parser->setting_block.items[target.index];
    if (!variable->derived)
        return lexer_fail(&parser->lexer, "'%s' is not an output or a derived variable", variable->name);
    if (block->kind == BLOCK_FACES || *setter != NONE)
        return lexer_fail(&parser->lexer, "'%s' must be set once, by a tree or a partition", variable->name);
    *setter = (uint32_t)parser->model->blocks.count - 1;
    return true;
}

bool parser_begin_block(struct parser *parser, enum block_kind kind)
{
    PUSH(parser->model->blocks, (struct block){.kind = kind});
    PUSH(parser->block_lines, parser->lexer.line);
    parser->in_block = true;
    parser->awaited = kind == BLOCK_TREE;
    do
        if (!add_target(parser, current_block(parser)))
            return false;
    while (parser->lexer.word);
    return true;
}

bool parser_end_block(struct parser *parser)
{
    if (parser->awaited)
        return lexer_fail(&parser->lexer,
                          "the tree of line %zu is not finished; each split needs two subtrees",
                          LAST(parser->block_lines));
    if (parser->in_block)
        block_finish(current_block(parser));
    parser->in_block = false;
    return true;
}

/* "<=T", ">S" or "(S,T]" */
static bool parse_span(const char *word, struct span *span)
{
    *span = (struct span){-INFINITY, INFINITY};
    if (word[0] == '<' && word[1] == '=')
        return number_parse(word + 2, &span->high);
    if (word[0] == '>')
        return number_parse(word + 1, &span->low);
    const char *comma = word[0] == '(' ? number_scan(word + 1, &span->low) : NULL;
    const char *bracket = comma && *comma == ',' ? number_scan(comma + 1, &span->high) : NULL;
    return bracket && text_equal(bracket, "]") && span->low < span->high;
}

static bool read_label(struct lexer *lexer, const struct variable *variable, double *category)
{
    if (!lexer->word)
        return lexer_expected(lexer, "a label");
    uint32_t found = hash_string_find(&variable->label_index, lexer->word);
    *category = found;
    return found != NONE || lexer_fail(lexer, "'%s' has no category '%s'", variable->name, lexer->word);
}

static bool read_span(struct lexer *lexer, const struct variable *variable, struct span *span)
{
    if (variable->kind != VARIABLE_CATEGORY)
        return parse_span(lexer->word, span) || lexer_expected(lexer, "'<=T', '>S', '(S,T]' or '?'");
    double category = OTHER_CATEGORY;
    bool ok = lexer_is(lexer, "*") || read_label(lexer, variable, &category);
    *span = span_of_category(category);
    return ok;
}

static bool read_condition(struct parser *parser, struct block *block)
{
    struct lexer *lexer = &parser->lexer;
    struct symbol symbol;
    if (!parser_symbol(parser, &symbol))
        return false;
    if (symbol.kind != SYMBOL_VARIABLE)
        return lexer_fail(lexer, "'%s' is an output; a condition tests a variable",
                          model_name(parser->model, symbol));
    const struct variable *variable = &parser->model->variables.items[symbol.index];
    if (variable->derived && parser->setting_block.items[symbol.index] >= parser->model->blocks.count - 1)
        return lexer_fail(lexer, "'%s' is tested before a block has set it", variable->name);

    bool missing = false;
    for (parser->spans.count = 0; lexer->word && !lexer_is(lexer, "&"); lexer_next(lexer)) {
        struct span span;
        if (lexer_is(lexer, "?"))
            missing = true;
        else if (read_span(lexer, variable, &span))
            PUSH(parser->spans, span);
        else
            return false;
    }
    block_add_condition(
        block, block_make_condition(block, symbol.index, parser->spans.items, parser->spans.count, missing));
    return true;
}

static bool read_values(struct parser *parser, const struct block *block)
{
    struct lexer *lexer = &parser->lexer;
    parser->values.count = 0;
    EACH (target, block->targets) {
        double value = 0;
        if (target->kind == SYMBOL_OUTPUT
                ? !lexer_number(lexer, &value)
                : !read_label(lexer, &parser->model->variables.items[target->index], &value))
            return false;
        if (target->kind == SYMBOL_VARIABLE)
            lexer_next(lexer);
        PUSH(parser->values, value);
    }
    return true;
}

static bool read_terms(struct parser *parser, const struct block *block, struct face_terms *terms)
{
    struct lexer *lexer = &parser->lexer;
    if (!lexer_is(lexer, "+") && !lexer_is(lexer, "-"))
        return true;
    if (block->targets.count != 1 || block->targets.items[0].kind != SYMBOL_OUTPUT)
        return lexer_fail(lexer, "only a block with one output can have terms in its values");
    if (!parser_polynomial(parser, &terms->polynomial, false))
        return false;
    parser->values.items[0] += terms->polynomial.constant;
    terms->polynomial.constant = 0;
    EACH (factor, terms->polynomial.factors)
        if (factor->symbol.kind == SYMBOL_OUTPUT)
            return lexer_fail(lexer, "a face's terms cannot use the output '%s'",
                              model_name(parser->model, factor->symbol));
    return !lexer_accept(lexer, "else") || lexer_number(lexer, &terms->fallback);
}

static int compare_conditions(const void *a, const void *b)
{
    return COMPARE(((const struct condition *)a)->variable, ((const struct condition *)b)->variable);
}

static bool read_conditions(struct parser *parser, struct block *block)
{
    if (block->kind == BLOCK_TREE || !lexer_accept(&parser->lexer, ":"))
        return true;
    size_t first = block->conditions.count;
    do
        if (!read_condition(parser, block))
            return false;
    while (lexer_accept(&parser->lexer, "&"));

    struct condition *conditions = block->conditions.items + first;
    qsort(conditions, block->conditions.count - first, sizeof *conditions, compare_conditions);
    for (; conditions != &LAST(block->conditions); conditions++)
        if (conditions[0].variable == conditions[1].variable)
            return lexer_fail(&parser->lexer, "the face tests '%s' twice; give each variable one set",
                              parser->model->variables.items[conditions->variable].name);
    return true;
}

static bool read_face(struct parser *parser)
{
    struct block *block = current_block(parser);
    struct face_terms terms = {.fallback = NAN};
    bool ok =
        read_values(parser, block) && read_terms(parser, block, &terms) && read_conditions(parser, block);
    if (ok) {
        block_add_face(block, parser->values.items);
        block_set_terms(block, &terms);
    }
    polynomial_free(&terms.polynomial);
    return ok;
}

bool parser_split(struct parser *parser)
{
    if (!parser->awaited)
        return lexer_fail(&parser->lexer, "a split outside a tree, or after its last leaf");
    parser->awaited++;
    return read_condition(parser, current_block(parser));
}

bool parser_leaf(struct parser *parser)
{
    if (!parser->awaited)
        return lexer_fail(&parser->lexer, "a leaf outside a tree, or after its last leaf");
    parser->awaited--;
    return read_face(parser);
}

bool parser_face(struct parser *parser)
{
    if (!parser->in_block || current_block(parser)->kind == BLOCK_TREE)
        return lexer_fail(&parser->lexer, "a face must follow a 'partition' or 'faces' line");
    return read_face(parser);
}

/* The first block that claims to be a partition and is not, or NONE. */
static uint32_t false_partition(const struct model *model)
{
    struct grid grid = {0};
    struct faces faces = {0};
    struct error empty = {0};
    uint32_t found = NONE;
    for (uint32_t b = 0; b < model->blocks.count && found == NONE; b++) {
        if (model->blocks.items[b].kind != BLOCK_PARTITION)
            continue;
        if (!grid.model) {
            grid_build(&grid, model, GRID_ALL);
            if (!grid_check_bounds(&grid, &empty))
                break; /* anything partitions no points */
        }
        faces_list(&faces, &grid, &model->blocks.items[b], NULL);
        found = faces_are_partition(&faces, &grid) ? NONE : b;
    }
    faces_free(&faces);
    grid_free(&grid);
    return found;
}

bool parser_check_blocks(struct parser *parser)
{
    const struct model *model = parser->model;
    for (size_t v = 0; v < model->variables.count; v++)
        if (model->variables.items[v].derived && parser->setting_block.items[v] == NONE)
            return lexer_fail(&parser->lexer, "no block sets the derived variable '%s'",
                              model->variables.items[v].name);
    uint32_t block = false_partition(model);
    if (block == NONE)
        return true;
    parser->lexer.line = parser->block_lines.items[block];
    return lexer_fail(&parser->lexer, "the faces of this partition overlap or leave a gap; "
                                      "if that is meant, call the block 'faces'");
}
