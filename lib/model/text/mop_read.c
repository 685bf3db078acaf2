#include "base/number.h"
#include "model/postsolve.h"
#include "model/text/mop.h"
#include "model/text/mop_parser.h"

bool parser_symbol(struct parser *parser, struct symbol *symbol)
{
    struct lexer *lexer = &parser->lexer;
    if (lexer->word && model_find(parser->model, lexer->word, symbol)) {
        lexer_next(lexer);
        return true;
    }
    if (!lexer_at_name(lexer))
        return lexer_expected(lexer, "a name");
    struct suggestion suggestion = {.word = lexer->word};
    model_suggest(parser->model, &suggestion);
    return lexer_fail(lexer, "'%s' is not declared; %s", lexer->word,
                      suggestion_advice(&suggestion, "a 'var' or 'output' line must come before its use"));
}

static bool read_factor(struct parser *parser, struct polynomial *polynomial)
{
    struct lexer *lexer = &parser->lexer;
    struct symbol symbol = {0};
    if (!parser_symbol(parser, &symbol))
        return false;
    if (symbol.kind == SYMBOL_VARIABLE &&
        parser->model->variables.items[symbol.index].kind == VARIABLE_CATEGORY)
        return lexer_fail(lexer,
                          "'%s' is a category, and cannot be multiplied; give its labels values in a block",
                          model_name(parser->model, symbol));
    long power = 1;
    if (lexer_accept(lexer, "^")) {
        if (!lexer->word || !number_parse_whole(lexer->word, 1, HIGHEST_EXPONENT, &power))
            return lexer_expected(lexer, "a whole power from 1 to 1000000");
        lexer_next(lexer);
    }
    polynomial_multiply(polynomial, symbol, (uint32_t)power);
    return true;
}

static bool read_term(struct parser *parser, struct polynomial *polynomial, double sign)
{
    struct lexer *lexer = &parser->lexer;
    double coefficient = 1;
    bool numbered = lexer_accept_number(lexer, &coefficient);
    if (!lexer_at_name(lexer)) {
        polynomial->constant += sign * coefficient;
        return numbered || lexer_expected(lexer, "a number or a name");
    }
    polynomial_add_term(polynomial, sign * coefficient);
    while (lexer_at_name(lexer))
        if (!read_factor(parser, polynomial))
            return false;
    return true;
}

bool parser_polynomial(struct parser *parser, struct polynomial *polynomial, bool leading)
{
    for (;; leading = false) {
        bool minus = lexer_accept(&parser->lexer, "-");
        if (!minus && !lexer_accept(&parser->lexer, "+") && !leading)
            return true;
        if (!read_term(parser, polynomial, minus ? -1 : 1))
            return false;
    }
}

static bool at_new_name(struct parser *parser)
{
    struct lexer *lexer = &parser->lexer;
    if (!lexer_at_name(lexer))
        return lexer_expected(lexer, "a name");
    const char *fault = model_name_fault(parser->model, lexer->word);
    return !fault || lexer_fail(lexer, "the name '%s' %s; choose another", lexer->word, fault);
}

static bool read_limits(struct lexer *lexer, double *lower, double *upper)
{
    if (lexer_accept(lexer, "=")) {
        bool ok = lexer_number(lexer, lower);
        *upper = *lower;
        return ok;
    }
    return (!lexer_accept(lexer, ">=") || lexer_number(lexer, lower)) &&
           (!lexer_accept(lexer, "<=") || lexer_number(lexer, upper));
}

static bool accept_flag(struct lexer *lexer, struct variable *variable, bool presolved)
{
    bool category = variable->kind == VARIABLE_CATEGORY;
    struct {
        const char *keyword;
        bool applies, *flag;
    } flags[] = {
        {"missing", true, &variable->missing},
        {"assumed", !category, &variable->lower_assumed},
        {"single", !category, &variable->single},
        {"other", category, &variable->other},
        {"coded", category, &variable->coded},
        {"derived", category, &variable->derived},
        {"hidden", !category || presolved, &variable->hidden},
    };
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        if (flags[i].applies && lexer_accept(lexer, flags[i].keyword))
            return *flags[i].flag = true;
    return false;
}

static bool read_labels(struct lexer *lexer, struct variable *variable)
{
    if (!lexer_accept(lexer, ":"))
        return lexer_expected(lexer, "':' and the labels");
    if (variable->derived && (variable->missing || variable->other))
        return lexer_fail(lexer, "a derived variable cannot be 'missing' or 'other'");
    for (; lexer->word; lexer_next(lexer)) {
        if (lexer_is(lexer, "?") || lexer_is(lexer, "*") || lexer_is(lexer, "&"))
            return lexer_fail(lexer, "the label %s needs quotes", lexer->word);
        if (!variable_add_label(variable, lexer->word))
            return lexer_fail(lexer, "the label '%s' is used twice", lexer->word);
    }
    return true;
}

static bool read_variable(struct parser *parser)
{
    struct lexer *lexer = &parser->lexer;
    if (!at_new_name(parser))
        return false;
    if (parser->model->variables.count == MOST_VARIABLES)
        return lexer_fail(lexer, TOO_MANY_VARIABLES, MOST_VARIABLES);
    struct variable *variable = model_add_variable(parser->model, lexer->word, VARIABLE_REAL);
    PUSH(parser->setting_block, NONE);
    lexer_next(lexer);
    int kind = lexer_accept_any(lexer, VARIABLE_KINDS);
    if (kind < 0)
        return lexer_expected(lexer, "real, integer or category");
    variable->kind = (enum variable_kind)kind;
    if (kind != VARIABLE_CATEGORY && !read_limits(lexer, &variable->lower, &variable->upper))
        return false;
    while (accept_flag(lexer, variable, parser->model->presolved))
        continue;
    return kind != VARIABLE_CATEGORY || read_labels(lexer, variable);
}

static bool read_link(struct lexer *lexer, struct link *link)
{
    int kind = lexer_accept_any(lexer, LINK_NAMES);
    if (kind < 0)
        return lexer_expected(lexer, "the name of a link");
    link->kind = (enum link_kind)kind;
    return kind == LINK_IDENTITY || !lexer_accept_number(lexer, &link->scale) || link->scale > 0 ||
           lexer_fail(lexer, "the scale of a link must be positive");
}

static bool read_output(struct parser *parser)
{
    struct lexer *lexer = &parser->lexer;
    if (!at_new_name(parser))
        return false;
    struct output_sum *output = model_add_output(parser->model, lexer->word);
    lexer_next(lexer);
    if (lexer_accept(lexer, "divide") &&
        !(lexer_accept_number(lexer, &output->divisor) && output->divisor > 0))
        return lexer_fail(lexer, "'divide' needs a positive number");
    if (lexer_accept(lexer, "link") && !read_link(lexer, &output->link))
        return false;
    if (!parser_polynomial(parser, &output->terms, false))
        return false;
    EACH (factor, output->terms.factors)
        if (factor->symbol.kind == SYMBOL_OUTPUT && factor->symbol.index + 1 == parser->model->outputs.count)
            return lexer_fail(lexer, "the output '%s' is defined by itself", output->name);
    return true;
}

/* Reads "> 3" as the next double, which is how version 1 writes it. `beyond` is the side that fails. */
static bool read_row_limit(struct parser *parser, double beyond, double *limit, bool *strict)
{
    struct lexer *lexer = &parser->lexer;
    *strict = parser->version > 1 && lexer_accept(lexer, beyond < 0 ? ">" : "<");
    if (!*strict && !lexer_accept(lexer, beyond < 0 ? ">=" : "<="))
        return true;
    if (!lexer_number(lexer, limit))
        return false;
    *limit = *strict ? nextafter(*limit, -beyond) : *limit;
    *strict = parser->version > 1 ? *strict : number_borders_short(*limit, beyond);
    return true;
}

static bool read_row_limits(struct parser *parser, struct constraint *row)
{
    struct lexer *lexer = &parser->lexer;
    if (lexer->word && !lexer->quoted && text_equal(lexer->word, "="))
        return read_limits(lexer, &row->lower, &row->upper);
    return read_row_limit(parser, -INFINITY, &row->lower, &row->strict.lower) &&
           read_row_limit(parser, INFINITY, &row->upper, &row->strict.upper);
}

static bool read_constraint(struct parser *parser)
{
    struct lexer *lexer = &parser->lexer;
    if (!lexer_at_name(lexer))
        return lexer_expected(lexer, "the constraint's name");
    struct constraint *constraint = model_add_constraint(parser->model, lexer->word);
    lexer_next(lexer);
    if (!lexer_accept(lexer, ":"))
        return lexer_expected(lexer, "':'");
    if (!parser_polynomial(parser, &constraint->body, true) || !read_row_limits(parser, constraint))
        return false;
    return isfinite(constraint->lower) || isfinite(constraint->upper) ||
           lexer_expected(lexer, "'>=', '<=' or '='");
}

static bool read_objective(struct parser *parser, bool maximize)
{
    if (parser->model->has_objective)
        return lexer_fail(&parser->lexer, "a second objective; a model has one");
    parser->model->has_objective = true;
    parser->model->maximize = maximize;
    return parser_polynomial(parser, &parser->model->objective, true);
}

static bool read_presolved(struct parser *parser)
{
    parser->model->presolved = true;
    return parser->version > 1 ||
           lexer_fail(&parser->lexer, "'presolved' is not in version 1; start the file with 'mop 2'");
}

/* Takes the name of a variable that is a category, or of one that is not. */
static bool read_variable_name(struct parser *parser, bool category, uint32_t *variable)
{
    struct symbol symbol = {0};
    if (!parser_symbol(parser, &symbol))
        return false;
    *variable = symbol.index;
    return (symbol.kind == SYMBOL_VARIABLE &&
            (parser->model->variables.items[symbol.index].kind == VARIABLE_CATEGORY) == category) ||
           lexer_fail(&parser->lexer, "'%s' is not %s, which 'restore' needs here",
                      model_name(parser->model, symbol),
                      category ? "a category" : "a real or integer variable");
}

static bool read_dummy(struct parser *parser, struct restoration *step)
{
    struct lexer *lexer = &parser->lexer;
    if (!read_variable_name(parser, true, &step->category))
        return false;
    const struct variable *category = &parser->model->variables.items[step->category];
    if (!lexer->word)
        return lexer_expected(lexer, "a label");
    step->label = variable_find_label(category, lexer->word);
    if (step->label == NONE)
        return lexer_fail(lexer, "'%s' is not a label of '%s'", lexer->word, category->name);
    lexer_next(lexer);
    return true;
}

static bool read_restoration(struct parser *parser)
{
    struct lexer *lexer = &parser->lexer;
    if (!parser->model->presolved)
        return lexer_fail(lexer, "'restore' is only for a presolved model; put a line 'presolved' before it");
    PUSH(parser->model->postsolve, (struct restoration){.category = NONE});
    struct restoration *step = &LAST(parser->model->postsolve);
    if (!read_variable_name(parser, false, &step->variable))
        return false;
    if (lexer_accept(lexer, "if"))
        return read_dummy(parser, step);
    return lexer_accept(lexer, "=") ? parser_polynomial(parser, &step->value, true)
                                    : lexer_expected(lexer, "'=' or 'if'");
}

static bool check_postsolve(struct parser *parser)
{
    const struct model *model = parser->model;
    if (!model->postsolve.count)
        return true;
    bool *read = NEW(bool, model->variables.count), *marked = NEW(bool, model->variables.count), ok = true;
    model_mark_algebraic(model, read);
    postsolve_mark(model, marked);
    EACH (step, model->postsolve)
        ok = ok && (!read[step->variable] ||
                    lexer_fail(&parser->lexer, "'%s' is restored, so no sum may have it as a term",
                               model->variables.items[step->variable].name));
    for (size_t v = 0; v < model->variables.count; v++)
        ok = ok && (!marked[v] || !model->variables.items[v].missing ||
                    lexer_fail(&parser->lexer, "'%s' is in a 'restore' line, so it cannot be 'missing'",
                               model->variables.items[v].name));
    free(read);
    free(marked);
    return ok;
}

static bool read_statement(struct parser *parser)
{
    struct lexer *lexer = &parser->lexer;
    if (lexer_accept(lexer, "split"))
        return parser_split(parser);
    if (lexer_accept(lexer, "leaf"))
        return parser_leaf(parser);
    if (lexer_accept(lexer, "face"))
        return parser_face(parser);
    if (!parser_end_block(parser))
        return false;

    int kind = lexer_accept_any(lexer, BLOCK_KINDS);
    if (kind >= 0)
        return parser_begin_block(parser, (enum block_kind)kind);
    if (lexer_accept(lexer, "var"))
        return read_variable(parser);
    if (lexer_accept(lexer, "output"))
        return read_output(parser);
    if (lexer_accept(lexer, "constraint"))
        return read_constraint(parser);
    if (lexer_accept(lexer, "presolved"))
        return read_presolved(parser);
    if (lexer_accept(lexer, "restore"))
        return read_restoration(parser);
    bool maximize = lexer_accept(lexer, "maximize");
    if (maximize || lexer_accept(lexer, "minimize"))
        return read_objective(parser, maximize);
    return lexer_expected(lexer, "a statement");
}

static bool read_header(struct parser *parser)
{
    struct lexer *lexer = &parser->lexer;
    struct input *input = lexer->input;
    input_skip_mark(input);
    if (!input_fill(input, 4096))
        return input_fail(input,
                          "is empty, where a MOP model is expected; did the tool before this one fail?");

    /* Tell other files by their start, before taking a line that may be all of one. */
    const char *start = input->at + strspn(input->at, " \t\r\n");
    if (!(*start == '#' || *start == 'm') || !lexer_next_statement(lexer) || !lexer_accept(lexer, "mop"))
        return fail_at(input->error, input->name, 1,
                       "not a MOP model, which starts with 'mop 1'; ens2mop converts a saved forest");
    long version = 0;
    if (!lexer->word || !number_parse_whole(lexer->word, 1, INT32_MAX, &version))
        return lexer_expected(lexer, "the format's version");
    if (version > MOP_VERSION)
        return lexer_fail(lexer, "this is MOP version %ld, and these tools read up to %d; upgrade them",
                          version, MOP_VERSION);
    parser->version = version;
    lexer_next(lexer);
    return true;
}

static bool read_body(struct parser *parser)
{
    struct lexer *lexer = &parser->lexer;
    for (;;) {
        if (lexer->word)
            return lexer_expected(lexer, "the end of the line");
        if (!lexer_next_statement(lexer)) {
            lexer->in_last_line = true;
            return lexer_expected(lexer, "'end'");
        }
        if (lexer_accept(lexer, "end"))
            break;
        if (!read_statement(parser))
            return false;
    }
    bool more = lexer->word || lexer_next_statement(lexer);
    lexer->in_last_line = false;
    if (more)
        return lexer_fail(lexer, "text follows the model's 'end'; a file holds one model");
    return parser_end_block(parser) && parser_check_blocks(parser) && check_postsolve(parser);
}

struct model *model_read(const char *path, const struct context *context, struct error *error)
{
    struct input input;
    struct parser parser = {.lexer = {.input = &input}, .model = model_new()};
    bool ok = input_open(&input, path, context, error) && read_header(&parser) && read_body(&parser);
    free(parser.block_lines.items);
    free(parser.setting_block.items);
    free(parser.spans.items);
    free(parser.values.items);
    if (input_close(&input) && ok)
        return parser.model;
    model_free(parser.model);
    return NULL;
}
