/* CPLEX LP and PIP. They differ only in how products are written, so one grammar takes both. */
#include "base/context.h"
#include "base/lists.h"
#include "formats/problem/lp_file_sum.h"
#include "formats/problem/problem_read.h"

static bool in_section(struct lp_file_lexer *lexer)
{
    return *lexer->at && !lp_file_at_heading(lexer);
}

static bool read_objective(struct lp_file_lexer *lexer, bool maximize)
{
    struct model *model = lexer->problem->model;
    if (model->has_objective)
        return input_fail(lexer->problem->input, "a second objective; a model has one");
    model->has_objective = true;
    model->maximize = maximize;
    lp_file_accept_label(lexer);
    return lp_file_read_sum(lexer, &model->objective) &&
           (!in_section(lexer) || lp_file_expected(lexer, "a sign, or a heading such as 'Subject To'"));
}

static enum lp_file_relation reversed(enum lp_file_relation relation)
{
    return relation == LP_FILE_AT_MOST    ? LP_FILE_AT_LEAST
           : relation == LP_FILE_AT_LEAST ? LP_FILE_AT_MOST
                                          : relation;
}

static bool limit_row(struct problem_builder *problem, struct constraint *row, enum lp_file_relation relation,
                      double limit)
{
    return problem_set_limits(problem, row, relation == LP_FILE_AT_MOST ? row->lower : limit,
                              relation == LP_FILE_AT_LEAST ? row->upper : limit);
}

/* Solvers would take the y of "x <= 2 y" for the start of the next constraint. */
static bool end_row(struct lp_file_lexer *lexer)
{
    if (text_starts(lexer->at, "->") || text_starts(lexer->at, "<->"))
        return problem_refuse(lexer->problem, "indicator constraints");
    return lexer->starts_line || lp_file_at_label(lexer) || lp_file_at_heading(lexer) ||
           input_fail(lexer->problem->input,
                      "'%.20s' follows the right-hand side, which is one number; move all terms to the left",
                      lexer->at);
}

/* sum relation number, or the range: number relation sum relation number */
static bool read_row(struct lp_file_lexer *lexer)
{
    struct constraint *row = problem_add_constraint(lexer->problem, lp_file_accept_label(lexer));
    if (!lp_file_read_sum(lexer, &row->body))
        return false;
    enum lp_file_relation relation = lp_file_accept_relation(lexer);
    if (!relation)
        return lp_file_expected(lexer, "a sign, '<=', '>=' or '='");
    if (!row->body.terms.count && relation != LP_FILE_EQUAL && !lp_file_at_last_number(lexer)) {
        double first = row->body.constant;
        row->body.constant = 0;
        if (!limit_row(lexer->problem, row, reversed(relation), first) ||
            !lp_file_read_sum(lexer, &row->body))
            return false;
        if (lp_file_accept_relation(lexer) != relation)
            return problem_fail(
                lexer->problem,
                "a constraint that starts with its limit must be a range, as in 1 <= x + y <= 2");
    }
    if (lp_file_at_name(lexer) && !lexer->starts_line)
        return lp_file_expected(lexer, "a number, with all terms on the left");
    double limit = 0;
    return lp_file_signed_number(lexer, &limit) && limit_row(lexer->problem, row, relation, limit) &&
           end_row(lexer);
}

static bool bound_variable(struct problem_builder *problem, uint32_t variable, enum lp_file_relation relation,
                           double bound)
{
    return (relation == LP_FILE_AT_MOST || problem_set_lower(problem, variable, bound)) &&
           (relation == LP_FILE_AT_LEAST || problem_set_upper(problem, variable, bound));
}

/* [number relation] name [relation number], or: name free */
static bool read_bound(struct lp_file_lexer *lexer)
{
    struct problem_builder *problem = lexer->problem;
    enum lp_file_relation before = LP_FILE_NO_RELATION;
    double bound = 0;
    if (!lp_file_at_name(lexer)) {
        if (!lp_file_signed_number(lexer, &bound))
            return false;
        before = lp_file_accept_relation(lexer);
        if (!before)
            return lp_file_expected(lexer, "'<=', '>=' or '='");
    }
    uint32_t variable = NONE;
    if (!lp_file_variable(lexer, &variable) ||
        (before && !bound_variable(problem, variable, reversed(before), bound)))
        return false;
    if (!before && lp_file_accept_word(lexer, "free"))
        return problem_set_lower(problem, variable, -INFINITY) &&
               problem_set_upper(problem, variable, INFINITY);

    enum lp_file_relation after = lp_file_accept_relation(lexer);
    if (!after)
        return (before && (lexer->starts_line || !strchr("+-", *lexer->at))) ||
               problem_fail(lexer->problem, "expected '<=', '>=', '=' or 'free' after '%s' in the bounds",
                            problem_at(problem, variable)->name);
    if (before && (after != before || after == LP_FILE_EQUAL))
        return input_fail(problem->input, "the two relations of a bound must point the same way");
    return lp_file_signed_number(lexer, &bound) && bound_variable(problem, variable, after, bound);
}

/* Beside an objective, a name that is new here is likely to be a slip, or a misspelt heading. */
static bool read_integer(struct lp_file_lexer *lexer, index_list *binaries)
{
    struct problem_builder *problem = lexer->problem;
    size_t known = problem->model->variables.count;
    uint32_t variable = NONE;
    if (!lp_file_variable(lexer, &variable))
        return false;
    if (variable == known && problem->model->has_objective)
        notice(problem->input->context, NOTICE_WARNING,
               "%s:%zu: '%s' is in no term and has no bound; is it misspelt?", problem->input->name,
               lexer->problem->line, problem_at(problem, variable)->name);
    problem_at(problem, variable)->kind = VARIABLE_INTEGER;
    if (binaries)
        PUSH(*binaries, variable);
    return true;
}

static bool read_section(struct lp_file_lexer *lexer, const struct lp_file_heading *heading,
                         index_list *binaries)
{
    enum lp_file_section section = heading->section;
    if (section == LP_FILE_MINIMIZE || section == LP_FILE_MAXIMIZE)
        return read_objective(lexer, section == LP_FILE_MAXIMIZE);
    bool ok = true;
    while (ok && in_section(lexer)) {
        if (section == LP_FILE_UNSUPPORTED)
            return problem_refuse(lexer->problem, heading->contents);
        ok = section == LP_FILE_CONSTRAINTS ? read_row(lexer)
             : section == LP_FILE_BOUNDS    ? read_bound(lexer)
                                         : read_integer(lexer, section == LP_FILE_BINARIES ? binaries : NULL);
    }
    return ok;
}

static bool read_sections(struct lp_file_lexer *lexer, index_list *binaries)
{
    for (;;) {
        const struct lp_file_heading *heading = lp_file_accept_heading(lexer);
        if (!heading)
            return lp_file_expected(lexer, *lexer->at ? "a heading such as 'Minimize'" : "'End'");
        if (heading->section == LP_FILE_END)
            return !*lexer->at || lp_file_expected(lexer, "nothing after 'End'");
        if (!read_section(lexer, heading, binaries))
            return false;
    }
}

static void warn_of_crossed_bounds(const struct problem_builder *problem)
{
    EACH (variable, problem->model->variables) {
        if (variable->lower_assumed && variable->upper < 0) {
            notice(problem->input->context, NOTICE_WARNING,
                   "%s: '%s' is at most %s, and by default at least 0; write -inf <= %s <= %s",
                   problem->input->name, variable->name, NUMBER(variable->upper), variable->name,
                   NUMBER(variable->upper));
            return;
        }
    }
}

static bool read_lp(struct problem_builder *problem)
{
    struct lp_file_lexer lexer;
    index_list binaries = {0};
    lp_file_open(&lexer, problem);
    bool ok = read_sections(&lexer, &binaries);

    /* Last, so that the order of the sections does not matter. */
    EACH (variable, binaries)
        problem_make_binary(problem, *variable);
    if (ok && lexer.doubtful_line)
        notice(problem->input->context, NOTICE_WARNING,
               "%s:%zu: this multiplies the term on the line before; is a sign missing?",
               problem->input->name, lexer.doubtful_line);
    if (ok)
        warn_of_crossed_bounds(problem);
    free(binaries.items);
    lp_file_close(&lexer);
    return ok;
}

static bool recognises(const char *start)
{
    size_t length = 0;
    return lp_file_find_heading(start, &length) != NULL;
}

const struct problem_reader LP_READER = {"LP or PIP", recognises, read_lp};
