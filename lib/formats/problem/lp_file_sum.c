#include "formats/problem/lp_file_sum.h"

static bool is_objective(const struct lp_file_lexer *lexer, const struct polynomial *sum)
{
    return sum == &lexer->problem->model->objective;
}

/* A constraint has yet to reach its relation, so within a line of one no word is a heading. */
static bool at_factor(struct lp_file_lexer *lexer, const struct polynomial *sum, bool after_coefficient)
{
    if (!lp_file_at_name(lexer))
        return false;
    if (!lexer->starts_line && (after_coefficient || !is_objective(lexer, sum)))
        return true;
    return !lp_file_at_heading(lexer) && !(lexer->starts_line && lp_file_at_label(lexer));
}

/* PIP allows a product to run over a line end, but in LP that is a forgotten sign or right-hand side. */
static bool read_factor(struct lp_file_lexer *lexer, struct polynomial *sum, bool starred)
{
    bool doubtful = !starred && lexer->starts_line && LAST(sum->terms).factor_count;
    uint32_t variable = NONE;
    double power = 1;
    if (!lp_file_variable(lexer, &variable))
        return false;
    if (doubtful && !lexer->doubtful_line)
        lexer->doubtful_line = lexer->problem->line;
    return (!lp_file_accept(lexer, "^") || lp_file_signed_number(lexer, &power)) &&
           problem_multiply(lexer->problem, sum, variable, power);
}

static bool read_term(struct lp_file_lexer *lexer, struct polynomial *sum, double sign)
{
    double coefficient = 1;
    bool numbered = lp_file_accept_number(lexer, &coefficient);
    if (!numbered && !lp_file_at_name(lexer))
        return lp_file_expected(lexer, "a number or a name");
    polynomial_add_term(sum, sign * coefficient);
    for (bool first = true;; first = false) {
        bool starred = lp_file_accept(lexer, "*");
        if (!starred && (numbered || !first) && !at_factor(lexer, sum, first))
            return problem_end_term(lexer->problem, sum);
        if (!read_factor(lexer, sum, starred))
            return false;
    }
}

/* What follows '['. The bracket of an objective holds twice its terms. */
static bool read_bracket(struct lp_file_lexer *lexer, struct polynomial *sum, double sign)
{
    struct polynomial inner = {0};
    bool ok = true;
    for (bool first = true; ok && !lp_file_accept(lexer, "]"); first = false) {
        int signs = lp_file_accept_signs(lexer);
        ok = signs || first ? read_term(lexer, &inner, signs < 0 ? -1 : 1)
                            : lp_file_expected(lexer, "a sign or ']'");
    }
    double divisor = 1;
    if (ok && (lp_file_accept(lexer, "/") ? !lp_file_accept_number(lexer, &divisor) || divisor != 2
                                          : is_objective(lexer, sum)))
        ok = problem_fail(lexer->problem,
                          "expected '/ 2' after ']'; the bracket of an objective holds twice its terms");
    if (ok)
        polynomial_add(sum, sign / divisor, &inner);
    polynomial_free(&inner);
    return ok;
}

bool lp_file_read_sum(struct lp_file_lexer *lexer, struct polynomial *sum)
{
    bool empty = !*lexer->at || strchr("<>=", *lexer->at) ||
                 (is_objective(lexer, sum) && lexer->starts_line && lp_file_at_heading(lexer));
    for (bool first = !empty;; first = false) {
        int signs = lp_file_accept_signs(lexer);
        if (!signs && !first)
            return true;
        double sign = signs < 0 ? -1 : 1;
        if (!(lp_file_accept(lexer, "[") ? read_bracket(lexer, sum, sign) : read_term(lexer, sum, sign)))
            return false;
    }
}
