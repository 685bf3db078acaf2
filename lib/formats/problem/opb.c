/*
 * OPB, the format of the pseudo-Boolean competitions, with products of literals.
 *
 * A negated literal is 1 - x, so a product with k of them multiplies out to 2^k terms. Beyond a few, the
 * product becomes a loose face instead: the value of an output that stands for all such terms of its sum.
 */
#include "formats/problem/problem_read.h"

enum { MOST_EXPANDED = 4 };

struct literal {
    uint32_t variable;
    bool negated;
};

struct opb {
    struct problem_builder *problem;
    const char *at;     /* the next word; empty at the end of the input */
    bool commented;     /* a comment has shown that this is OPB, so that any names will do */
    double stated_rows; /* by the header; NaN if it does not say */
    VECTOR(struct literal) literals;
    struct block faces; /* of the current sum */
};

#define BLANKS " \t"

static void read_comment(struct opb *opb, const char *comment)
{
    const char *count = strstr(comment, "#constraint=");
    if (count && !opb->commented) {
        count += strlen("#constraint=");
        if (!number_scan(count + strspn(count, BLANKS), &opb->stated_rows))
            opb->stated_rows = NAN;
    }
    opb->commented = true;
}

static void advance(struct opb *opb, size_t length)
{
    opb->problem->line = opb->problem->input->line;
    opb->at += length + strspn(opb->at + length, BLANKS);
    while (!*opb->at) {
        char *line = input_line(opb->problem->input);
        opb->at = line ? line + strspn(line, BLANKS) : "";
        if (!line)
            return;
        if (*opb->at == '*') {
            read_comment(opb, opb->at);
            opb->at += strlen(opb->at);
        }
    }
}

static bool accept(struct opb *opb, const char *symbol)
{
    bool found = text_starts(opb->at, symbol);
    if (found)
        advance(opb, strlen(symbol));
    return found;
}

static bool expected(const struct opb *opb, const char *what)
{
    struct input *input = opb->problem->input;
    if (!*opb->at)
        return input_fail(input, "the file stops where %s is expected; is it cut off?", what);
    if (*opb->at == '[' || text_starts(opb->at, "soft:"))
        return problem_refuse(opb->problem, "soft constraints (WBO)");
    return input_fail(
        input, "expected %s of OPB, and found '%.*s'%s", what, (int)MIN(strcspn(opb->at, BLANKS), 40),
        opb->at, opb->commented ? "" : "; if this is lp_solve's format, convert it with " LP_SOLVE_RECIPE);
}

static bool starts_number(const char *text)
{
    return text_is_digit(text[*text == '+' || *text == '-']);
}

static bool read_number(struct opb *opb, double *value, const char *what)
{
    const char *end = starts_number(opb->at) ? number_scan(opb->at, value) : NULL;
    if (!end)
        return expected(opb, what);
    if (fabs(*value) >= 0x1p53)
        return input_fail(opb->problem->input, "%.*s is too large to be held exactly; the limit is 2^53",
                          (int)MIN(end - opb->at, 40), opb->at);
    advance(opb, (size_t)(end - opb->at));
    return true;
}

static size_t name_length(const char *text)
{
    return text_is_digit(*text) || *text == '[' ? 0 : strcspn(text, BLANKS "+-*~<>=;:");
}

static bool read_literal(struct opb *opb)
{
    struct literal literal = {.negated = accept(opb, "~")};
    size_t length = name_length(opb->at);
    bool standard = length > 1 && *opb->at == 'x' && strspn(opb->at + 1, "0123456789") == length - 1;
    if (!length || !(standard || opb->commented))
        return expected(opb, "a literal such as x1 or ~x1");
    char *name = text_copy_part(opb->at, length);
    bool ok = problem_variable(opb->problem, name, &literal.variable);
    free(name);
    if (ok) {
        problem_make_binary(opb->problem, literal.variable);
        PUSH(opb->literals, literal);
        advance(opb, length);
    }
    return ok;
}

static int compare_literals(const void *a, const void *b)
{
    return COMPARE(((const struct literal *)a)->variable, ((const struct literal *)b)->variable);
}

/* Drops repeated literals. False if the product is 0, since it has both x and ~x. */
static bool simplify(struct opb *opb)
{
    SORT(opb->literals, compare_literals);
    size_t kept = 1;
    EACH (literal, opb->literals) {
        struct literal last = opb->literals.items[kept - 1];
        if (literal->variable != last.variable)
            opb->literals.items[kept++] = *literal;
        else if (literal->negated != last.negated)
            return false;
    }
    opb->literals.count = kept;
    return true;
}

/* A term for each subset of the negated literals, with the sign of its size. */
static bool expand(struct opb *opb, struct polynomial *sum, double coefficient, size_t negations)
{
    for (unsigned subset = 0; subset < 1U << negations; subset++) {
        polynomial_add_term(sum, __builtin_parity(subset) ? -coefficient : coefficient);
        unsigned bit = 0;
        EACH (literal, opb->literals)
            if (!literal->negated || subset >> bit++ & 1)
                polynomial_multiply(sum, (struct symbol){SYMBOL_VARIABLE, literal->variable}, 1);
        if (!problem_end_term(opb->problem, sum))
            return false;
    }
    return true;
}

static void add_face(struct opb *opb, double coefficient)
{
    EACH (literal, opb->literals) {
        struct span span = literal->negated ? (struct span){-INFINITY, 0} : (struct span){0, INFINITY};
        block_add_condition(&opb->faces,
                            block_make_condition(&opb->faces, literal->variable, &span, 1, false));
    }
    block_add_face(&opb->faces, &coefficient);
}

static bool read_term(struct opb *opb, struct polynomial *sum)
{
    double coefficient = 0;
    if (!read_number(opb, &coefficient, "a coefficient"))
        return false;
    opb->literals.count = 0;
    do {
        accept(opb, "*");
        if (!read_literal(opb))
            return false;
    } while (*opb->at == '~' || *opb->at == '*' || name_length(opb->at));
    if (!simplify(opb))
        return true;
    size_t negations = 0;
    EACH (literal, opb->literals)
        negations += literal->negated;
    if (negations <= MOST_EXPANDED)
        return expand(opb, sum, coefficient, negations);
    if (!opb->faces.targets.count)
        PUSH(opb->faces.targets,
             (struct symbol){SYMBOL_OUTPUT, (uint32_t)opb->problem->model->outputs.count});
    add_face(opb, coefficient);
    return true;
}

/* The output is called "NAME:products", which no variable of OPB can be. */
static bool read_sum(struct opb *opb, struct polynomial *sum, const char *name)
{
    struct model *model = opb->problem->model;
    while (!strchr("<>=;", *opb->at))
        if (!read_term(opb, sum))
            return false;
    if (opb->faces.face_count) {
        char *output = text_format("%s:products", name);
        model_add_output(model, output);
        free(output);
        polynomial_add_linear(sum, 1, opb->faces.targets.items[0]);
        block_finish(&opb->faces);
        PUSH(model->blocks, opb->faces);
        opb->faces = (struct block){.kind = BLOCK_FACES};
    }
    return true;
}

static bool read_row(struct opb *opb)
{
    struct constraint *row = problem_add_constraint(opb->problem, NULL);
    if (!read_sum(opb, &row->body, row->name))
        return false;
    bool at_least = accept(opb, ">="), at_most = !at_least && accept(opb, "<=");
    if (!at_least && !at_most && !accept(opb, "="))
        return expected(opb, "the '>=' or '='");
    double limit = 0;
    return read_number(opb, &limit, "the right-hand side") &&
           problem_set_limits(opb->problem, row, at_most ? -INFINITY : limit, at_least ? INFINITY : limit);
}

static bool end_statement(struct opb *opb)
{
    return accept(opb, ";") || expected(opb, "the ';'");
}

static bool read_statements(struct opb *opb)
{
    struct model *model = opb->problem->model;
    advance(opb, 0);
    model->maximize = accept(opb, "max:");
    if ((model->maximize || accept(opb, "min:")) &&
        !(read_sum(opb, &model->objective, "objective") && end_statement(opb)))
        return false;
    while (*opb->at)
        if (!read_row(opb) || !end_statement(opb))
            return false;
    if ((double)model->constraints.count < opb->stated_rows)
        return input_fail(opb->problem->input,
                          "the header promises %s constraints, and there are %zu; is the file cut off?",
                          NUMBER(opb->stated_rows), model->constraints.count);
    return true;
}

static bool read_opb(struct problem_builder *problem)
{
    struct opb opb = {problem, "", .stated_rows = NAN, .faces.kind = BLOCK_FACES};
    bool ok = read_statements(&opb);
    free(opb.literals.items);
    block_free(&opb.faces);
    return ok;
}

static bool recognises(const char *start)
{
    return text_starts(start, "min:") || text_starts(start, "max:") || text_starts(start, "soft:") ||
           (starts_number(start) && strchr(start, 'x'));
}

const struct problem_reader OPB_READER = {"OPB", recognises, read_opb};
