#include "model/text/mop.h"
#include "model/text/mop_lexer.h"

enum { WRAP_COLUMN = 100, DEEPEST_INDENT = 24 };

/* A forest repeats its thresholds many times, so the spellings of recent numbers are kept. */
enum { SPELLING_BITS = 12 };

struct spelling {
    uint64_t bits;
    size_t length; /* 0 while it is unused */
    char text[NUMBER_SIZE];
};

struct writer {
    struct output output;
    const struct model *model;
    int version;
    size_t line_start;
    struct spelling *spellings;
    bool *bare; /* by variable: its name needs no quotes */
};

/* Writes `length` of the `size` bytes. Copying a constant size is a few instructions, and has no branch. */
static inline void put_prefix(struct output *output, const char *bytes, size_t size, size_t length)
{
    if (OUTPUT_BUFFER - output->used < size)
        output_flush(output);
    memcpy(output->buffer + output->used, bytes, size);
    output->used += length;
}

/* `literal` is short, and its length is known once this is inlined. */
static inline void put_literal(struct writer *writer, const char *literal)
{
    put_prefix(&writer->output, literal, strlen(literal), strlen(literal));
}

static inline void begin_line(struct writer *writer, size_t indent, const char *keyword)
{
    writer->line_start = output_position(&writer->output);
    static const char SPACES[DEEPEST_INDENT + 2] = "                         ";
    put_prefix(&writer->output, SPACES, sizeof SPACES, indent);
    put_literal(writer, keyword);
}

static void end_line(struct writer *writer)
{
    output_char(&writer->output, '\n');
}

static void put_word(struct writer *writer, const char *word)
{
    output_char(&writer->output, ' ');
    output_text(&writer->output, word);
}

static inline void put_number(struct writer *writer, const char *before, double value)
{
    uint64_t bits = number_bits(value);
    struct spelling *spelling =
        &writer->spellings[bits * UINT64_C(0x9E3779B97F4A7C15) >> (64 - SPELLING_BITS)];
    if (!spelling->length || spelling->bits != bits) {
        spelling->bits = bits;
        spelling->length = number_format(value, spelling->text);
    }
    put_literal(writer, before);
    put_prefix(&writer->output, spelling->text, NUMBER_SIZE, spelling->length);
}

static void put_name(struct writer *writer, const char *name)
{
    output_char(&writer->output, ' ');
    (lexer_is_bare(name) ? output_text : output_json_text)(&writer->output, name);
}

static void put_label(struct writer *writer, const char *label)
{
    double value = 0;
    (number_parse(label, &value) ? put_word : put_name)(writer, label);
}

static void put_coefficient(struct writer *writer, double coefficient, bool leading, bool alone)
{
    if (!leading && output_position(&writer->output) - writer->line_start > WRAP_COLUMN) {
        end_line(writer);
        begin_line(writer, 3, "");
    }
    if (coefficient < 0 || !leading)
        put_word(writer, coefficient < 0 ? "-" : "+");
    if (fabs(coefficient) != 1 || alone)
        put_number(writer, " ", fabs(coefficient));
}

static void put_polynomial(struct writer *writer, const struct polynomial *polynomial, bool leading)
{
    EACH (term, polynomial->terms) {
        put_coefficient(writer, term->coefficient, leading, false);
        leading = false;
        for (uint32_t i = 0; i < term->factor_count; i++) {
            struct factor factor = polynomial->factors.items[term->first_factor + i];
            put_name(writer, model_name(writer->model, factor.symbol));
            if (factor.power > 1)
                put_number(writer, "^", factor.power);
        }
    }
    if (polynomial->constant != 0 || leading)
        put_coefficient(writer, polynomial->constant, leading, true);
}

static void put_limits(struct writer *writer, double lower, double upper)
{
    if (isfinite(lower))
        put_number(writer, lower == upper ? " = " : " >= ", lower);
    if (isfinite(upper) && lower != upper)
        put_number(writer, " <= ", upper);
}

static void put_flag(struct writer *writer, bool set, const char *keyword)
{
    if (set)
        put_word(writer, keyword);
}

static void write_variable(struct writer *writer, const struct variable *variable)
{
    bool category = variable->kind == VARIABLE_CATEGORY;
    begin_line(writer, 0, "var");
    put_name(writer, variable->name);
    put_word(writer, VARIABLE_KINDS[variable->kind]);
    if (!category)
        put_limits(writer, variable->lower, variable->upper);
    put_flag(writer, !category && variable->lower_assumed, "assumed");
    put_flag(writer, !category && variable->single, "single");
    put_flag(writer, variable->missing, "missing");
    put_flag(writer, variable->other, "other");
    put_flag(writer, variable->coded, "coded");
    put_flag(writer, variable->derived, "derived");
    put_flag(writer, variable->hidden, "hidden");
    put_flag(writer, category, ":");
    EACH (label, variable->labels)
        put_label(writer, *label);
    end_line(writer);
}

static void write_output(struct writer *writer, const struct output_sum *output)
{
    begin_line(writer, 0, "output");
    put_name(writer, output->name);
    if (output->divisor != 1)
        put_number(writer, " divide ", output->divisor);
    if (output->link.kind != LINK_IDENTITY)
        output_format(&writer->output, " link %s", LINK_NAMES[output->link.kind]);
    if (output->link.scale != 1)
        put_number(writer, " ", output->link.scale);
    put_polynomial(writer, &output->terms, false);
    end_line(writer);
}

/* Version 1 has no strict sign: a limit is strict there just if it lies next to a short number. */
static bool needs_strict_sign(const struct constraint *row)
{
    return row->lower < row->upper && (row->strict.lower != number_borders_short(row->lower, -INFINITY) ||
                                       row->strict.upper != number_borders_short(row->upper, INFINITY));
}

static int least_version(const struct model *model)
{
    EACH (constraint, model->constraints)
        if (needs_strict_sign(constraint))
            return 2;
    return model->presolved ? 2 : 1;
}

static void put_strict_limits(struct writer *writer, const struct constraint *row)
{
    if (isfinite(row->lower))
        put_number(writer, row->strict.lower ? " > " : " >= ",
                   row->strict.lower ? nextafter(row->lower, -INFINITY) : row->lower);
    if (isfinite(row->upper))
        put_number(writer, row->strict.upper ? " < " : " <= ",
                   row->strict.upper ? nextafter(row->upper, INFINITY) : row->upper);
}

static void write_constraint(struct writer *writer, const struct constraint *constraint)
{
    begin_line(writer, 0, "constraint");
    put_name(writer, constraint->name);
    put_word(writer, ":");
    put_polynomial(writer, &constraint->body, true);
    if (writer->version > 1 && constraint->lower != constraint->upper)
        put_strict_limits(writer, constraint);
    else
        put_limits(writer, constraint->lower, constraint->upper);
    end_line(writer);
}

static void write_restoration(struct writer *writer, const struct restoration *step)
{
    const struct variable *variables = writer->model->variables.items;
    begin_line(writer, 0, "restore");
    put_name(writer, variables[step->variable].name);
    put_word(writer, step->category == NONE ? "=" : "if");
    if (step->category == NONE) {
        put_polynomial(writer, &step->value, true);
    } else {
        put_name(writer, variables[step->category].name);
        put_label(writer, variables[step->category].labels.items[step->label]);
    }
    end_line(writer);
}

static void put_span(struct writer *writer, const struct variable *variable, struct span span)
{
    if (variable->kind == VARIABLE_CATEGORY) {
        put_flag(writer, span.low < OTHER_CATEGORY && variable->other, "*");
        for (long k = MAX((long)span.low + 1, 0); k <= (long)span.high; k++)
            put_label(writer, variable->labels.items[k]);
    } else if (span.low == -INFINITY) {
        put_number(writer, " <=", span.high);
    } else if (span.high == INFINITY) {
        put_number(writer, " >", span.low);
    } else {
        put_number(writer, " (", span.low);
        put_number(writer, ",", span.high);
        output_char(&writer->output, ']');
    }
}

static void put_condition(struct writer *writer, const struct block *block, const struct condition *condition)
{
    const struct variable *variable = &writer->model->variables.items[condition->variable];
    (writer->bare[condition->variable] ? put_word : put_name)(writer, variable->name);
    for (uint32_t i = 0; i < condition->span_count; i++)
        put_span(writer, variable, block->spans.items[condition->first_span + i]);
    put_flag(writer, condition->missing && variable->missing, "?");
}

static void put_values(struct writer *writer, const struct block *block, size_t face)
{
    const double *value = block_values(block, face);
    EACH (target, block->targets) {
        if (target->kind == SYMBOL_OUTPUT)
            put_number(writer, " ", *value++);
        else
            put_label(writer, writer->model->variables.items[target->index].labels.items[(size_t)*value++]);
    }
    const struct face_terms *terms = block_terms(block, face);
    if (terms)
        put_polynomial(writer, &terms->polynomial, false);
    if (terms && !isnan(terms->fallback))
        put_number(writer, " else ", terms->fallback);
}

static void write_nodes(struct writer *writer, const struct block *block)
{
    uint8_t *indents = NEW(uint8_t, block->nodes.count);
    for (size_t i = 0; i < block->nodes.count; i++) {
        const struct tree_node *node = &block->nodes.items[i];
        if (node_is_leaf(node)) {
            begin_line(writer, indents[i] + 1U, "leaf");
            put_values(writer, block, node->next);
        } else {
            begin_line(writer, indents[i] + 1U, "split");
            put_condition(writer, block, &node->condition);
            indents[i + 1] = indents[node->next] = (uint8_t)MIN(indents[i] + 1, DEEPEST_INDENT);
        }
        end_line(writer);
    }
    free(indents);
}

static void write_faces(struct writer *writer, const struct block *block)
{
    for (size_t face = 0; face < block->face_count; face++) {
        begin_line(writer, 1, "face");
        put_values(writer, block, face);
        uint32_t first = block_face_start(block, face);
        for (uint32_t i = first; i < block->face_ends.items[face]; i++) {
            put_word(writer, i == first ? ":" : "&");
            put_condition(writer, block, &block->conditions.items[i]);
        }
        end_line(writer);
    }
}

static void write_block(struct writer *writer, const struct block *block)
{
    begin_line(writer, 0, BLOCK_KINDS[block->kind]);
    EACH (target, block->targets)
        put_name(writer, model_name(writer->model, *target));
    end_line(writer);
    (block->kind == BLOCK_TREE ? write_nodes : write_faces)(writer, block);
}

static void write_model(struct writer *writer)
{
    const struct model *model = writer->model;
    writer->spellings = NEW(struct spelling, 1U << SPELLING_BITS);
    writer->bare = NEW(bool, model->variables.count);
    for (size_t v = 0; v < model->variables.count; v++)
        writer->bare[v] = lexer_is_bare(model->variables.items[v].name);
    writer->version = least_version(model);
    output_format(&writer->output, "mop %d\n%s", writer->version, model->presolved ? "presolved\n" : "");
    EACH (variable, model->variables)
        write_variable(writer, variable);
    EACH (output, model->outputs)
        write_output(writer, output);
    if (model->has_objective) {
        begin_line(writer, 0, model->maximize ? "maximize" : "minimize");
        put_polynomial(writer, &model->objective, true);
        end_line(writer);
    }
    EACH (constraint, model->constraints)
        write_constraint(writer, constraint);
    EACH (step, model->postsolve)
        write_restoration(writer, step);
    EACH (block, model->blocks)
        write_block(writer, block);
    output_text(&writer->output, "end\n");
    free(writer->spellings);
    free(writer->bare);
}

bool model_write(const struct model *model, const char *path, struct error *error)
{
    struct writer writer = {.model = model};
    if (!output_open(&writer.output, path, error))
        return false;
    write_model(&writer);
    return output_close(&writer.output, true, error);
}

uint64_t model_digest(const struct model *model)
{
    struct writer writer = {.model = model};
    output_open_digest(&writer.output);
    write_model(&writer);
    return output_close_digest(&writer.output);
}

double model_fingerprint(const struct model *model)
{
    return (double)(LEAST_FINGERPRINT + model_digest(model) % (GREATEST_FINGERPRINT - LEAST_FINGERPRINT + 1));
}
