#include "symreg/minlp/minlp.h"

#include "symreg/formula/interval_ops.h"

uint32_t minlp_add_variable(struct minlp *minlp, char *name, enum minlp_kind kind, struct interval bounds)
{
    PUSH(minlp->variables, (struct minlp_variable){name, kind, bounds});
    return (uint32_t)minlp->variables.count - 1;
}

void minlp_add(struct minlp *minlp, double coefficient, uint32_t variable)
{
    if (variable != NONE && coefficient != 0)
        PUSH(minlp->terms, (struct minlp_term){OP_VARIABLE, coefficient, variable});
}

void minlp_close(struct minlp *minlp, double low, double high)
{
    if (minlp->terms.count > minlp_row_start(minlp, minlp->rows.count))
        PUSH(minlp->rows, (struct minlp_row){minlp->terms.count, {low, high}});
}

static struct interval range_of(const struct minlp *minlp, const struct minlp_term *term)
{
    struct interval range = minlp->variables.items[term->first].bounds;
    if (term->op == OP_MUL && term->first == term->second)
        range = interval_op_apply(OP_ABS, range, range), range = interval_multiply(range, range);
    else if (term->op != OP_VARIABLE)
        range = interval_op_apply(term->op, minlp->variables.items[term->second].bounds, range);
    return interval_multiply(INTERVAL_OF(term->coefficient), range);
}

void minlp_imply(struct minlp *minlp, uint32_t binary, const struct minlp_term *terms, size_t count,
                 struct interval sides)
{
    struct interval range = {0, 0};
    for (size_t k = 0; k < count; k++)
        range = interval_sum(range, range_of(minlp, &terms[k]));
    for (int upper = 0; binary != NONE && upper < 2; upper++) {
        double side = upper ? sides.upper : sides.lower, reach = upper ? range.upper : range.lower;
        if (upper ? reach <= side : reach >= side)
            continue;
        for (size_t k = 0; k < count; k++)
            PUSH(minlp->terms, terms[k]);
        minlp_add(minlp, reach - side, binary);
        minlp_close(minlp, upper ? -INFINITY : reach, upper ? reach : INFINITY);
    }
}

void minlp_free(struct minlp *minlp)
{
    EACH (variable, minlp->variables)
        free(variable->name);
    free(minlp->variables.items);
    free(minlp->terms.items);
    free(minlp->rows.items);
}
