/*
 * The text form of AMPL's NL format. It wants the nonlinear rows first, and their variables in the Jacobian
 * too.
 */
#include <math.h>

#include "base/lists.h"
#include "base/number.h"
#include "symreg/minlp/minlp.h"

struct nl {
    const struct minlp *minlp;
    struct output *output;
    index_list order;       /* of the rows */
    struct lists variables; /* of each, in that order */
    size_t nonlinear, equalities, kinds[MINLP_KINDS];
};

#define EACH_TERM(term, minlp, row)                                                          \
    for (const struct minlp_term *term = (minlp)->terms.items + minlp_row_start(minlp, row); \
         term < (minlp)->terms.items + (minlp)->rows.items[row].end; term++)

static size_t nonlinear_terms(const struct minlp *minlp, size_t row)
{
    size_t count = 0;
    EACH_TERM (term, minlp, row)
        count += term->op != OP_VARIABLE;
    return count;
}

static void list_rows(struct nl *nl, bool nonlinear)
{
    const struct minlp *minlp = nl->minlp;
    index_list used = {0};
    for (uint32_t r = 0; r < minlp->rows.count; r++) {
        if ((nonlinear_terms(minlp, r) > 0) != nonlinear)
            continue;
        used.count = 0;
        EACH_TERM (term, minlp, r) {
            PUSH(used, term->first);
            PUSH(used, term->op == OP_MUL ? term->second : term->first);
        }
        indices_sort(&used);
        lists_add(&nl->variables, (struct indices){used.items, used.count});
        PUSH(nl->order, r);
        nl->nonlinear += nonlinear;
        nl->equalities += minlp->rows.items[r].sides.lower == minlp->rows.items[r].sides.upper;
    }
    free(used.items);
}

static void write_header(const struct nl *nl)
{
    const size_t *kinds = nl->kinds;
    output_format(nl->output, "g3 1 1 0\n %zu %zu 1 0 %zu\n %zu 1\n 0 0\n", nl->minlp->variables.count,
                  nl->order.count, nl->equalities, nl->nonlinear);
    output_format(nl->output, " %zu %zu 0\n 0 0 0 1\n %zu %zu 0 0 0\n", kinds[MINLP_IN_ROWS],
                  kinds[MINLP_IN_ROWS] + kinds[MINLP_IN_OBJECTIVE], kinds[MINLP_BINARY],
                  kinds[MINLP_INTEGER]);
    output_format(nl->output, " %zu %zu\n 0 0\n 0 0 0 0 0\n", nl->variables.members.count,
                  kinds[MINLP_IN_OBJECTIVE]);
}

/* Starts a sum of so many operands. */
static void write_sum(struct output *output, size_t count)
{
    if (count != 1)
        output_format(output, count > 2 ? "o54\n%zu\n" : count ? "o0\n" : "n0\n", count);
}

static void write_nonlinear(struct output *output, const struct minlp_term *term)
{
    output_format(output, "o2\nn%s\n", NUMBER(term->coefficient));
    output_format(output,
                  term->op == OP_EXP            ? "o44\nv%u\n"
                  : term->first == term->second ? "o5\nv%u\nn2\n"
                                                : "o2\nv%u\nv%u\n",
                  term->first, term->second);
}

static void write_expressions(const struct nl *nl)
{
    for (size_t k = 0; k < nl->order.count; k++) {
        output_format(nl->output, "C%zu\n", k);
        write_sum(nl->output, nonlinear_terms(nl->minlp, nl->order.items[k]));
        EACH_TERM (term, nl->minlp, nl->order.items[k])
            if (term->op != OP_VARIABLE)
                write_nonlinear(nl->output, term);
    }
    output_format(nl->output, "O0 0\n");
    write_sum(nl->output, nl->kinds[MINLP_IN_OBJECTIVE]);
    for (uint32_t v = 0; v < nl->minlp->variables.count; v++)
        if (nl->minlp->variables.items[v].kind == MINLP_IN_OBJECTIVE)
            write_nonlinear(nl->output, &(struct minlp_term){OP_MUL, nl->minlp->objective_weight, v, v});
}

static void write_interval(struct output *output, struct interval span)
{
    if (span.lower == span.upper || !isfinite(span.upper - span.lower))
        output_format(output, "%d %s\n",
                      span.lower == span.upper ? 4
                      : isfinite(span.lower)   ? 2
                                               : 1,
                      NUMBER(isfinite(span.lower) ? span.lower : span.upper));
    else
        output_format(output, "0 %s %s\n", NUMBER(span.lower), NUMBER(span.upper));
}

static void write_linear_parts(const struct nl *nl)
{
    size_t count = nl->minlp->variables.count, *uses = NEW(size_t, count), total = 0;
    EACH (variable, nl->variables.members)
        uses[*variable]++;
    output_format(nl->output, "k%zu\n", count - 1);
    for (size_t v = 0; v + 1 < count; v++)
        output_format(nl->output, "%zu\n", total += uses[v]);
    free(uses);
    for (size_t k = 0; k < nl->order.count; k++) {
        output_format(nl->output, "J%zu %zu\n", k, lists_at(&nl->variables, k).count);
        EACH (variable, lists_at(&nl->variables, k)) {
            double coefficient = 0;
            EACH_TERM (term, nl->minlp, nl->order.items[k])
                coefficient += term->op == OP_VARIABLE && term->first == *variable ? term->coefficient : 0;
            output_format(nl->output, "%u %s\n", *variable, NUMBER(coefficient));
        }
    }
    output_format(nl->output, "G0 %zu\n", nl->kinds[MINLP_IN_OBJECTIVE]);
    for (size_t k = 0; k < nl->kinds[MINLP_IN_OBJECTIVE]; k++)
        output_format(nl->output, "%zu 0\n", nl->kinds[MINLP_IN_ROWS] + k);
}

void minlp_write_nl(const struct minlp *minlp, struct output *output)
{
    struct nl nl = {minlp, output};
    EACH (variable, minlp->variables)
        nl.kinds[variable->kind]++;
    list_rows(&nl, true);
    list_rows(&nl, false);
    write_header(&nl);
    write_expressions(&nl);
    output_format(output, "r\n");
    EACH (row, nl.order)
        write_interval(output, minlp->rows.items[*row].sides);
    output_format(output, "b\n");
    EACH (variable, minlp->variables)
        write_interval(output, variable->bounds);
    write_linear_parts(&nl);
    free(nl.order.items);
    lists_free(&nl.variables);
}
