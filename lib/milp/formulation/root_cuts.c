#include "milp/formulation/root_cuts.h"

#include "backend/lp.h"
#include "backend/mip_conditioning.h"

struct loop {
    struct milp *milp;
    struct lp *lp;
    double scale; /* the LP's objective is the MILP's times this */
    struct milp cuts;
    bool *needed; /* by cut: it had a dual in the last optimum */
    size_t priced;
    double bound;
};

static void load_rows(struct lp *lp, const struct milp *milp, size_t first)
{
    for (size_t i = first; i < milp->rows.count; i++) {
        struct milp_row row = milp->rows.items[i];
        size_t start = milp_row_start(milp, i);
        struct interval limits = {row.relation == AT_MOST ? -INFINITY : row.limit,
                                  row.relation == AT_LEAST ? INFINITY : row.limit};
        lp_add_row(lp, milp->entries.items + start, row.end - start, limits);
    }
}

static struct lp *load(const struct milp *milp, double scale)
{
    struct lp *lp = lp_new(milp->columns.count);
    for (size_t j = 0; j < milp->columns.count; j++) {
        const struct column *column = &milp->columns.items[j];
        lp_column(lp, j)->bounds = (struct interval){column->lower, column->upper};
        lp_column(lp, j)->cost = scale * column->cost;
    }
    load_rows(lp, milp, 0);
    return lp;
}

/* Without the rows that have no dual, the dual solution is still feasible, and so the bound is the same. */
static void note_optimum(struct loop *loop)
{
    const double *duals = lp_duals(loop->lp) + loop->milp->rows.count;
    loop->priced = loop->cuts.rows.count;
    loop->needed = memory_resize(loop->needed, loop->priced + 1, sizeof(bool));
    for (size_t i = 0; i < loop->priced; i++)
        loop->needed[i] = fabs(duals[i]) > 1e-9;
    loop->bound = lp_bound(loop->lp) / loop->scale;
}

static enum lp_status run_loop(struct loop *loop, const struct separator *separator,
                               const struct context *context)
{
    size_t size = loop->milp->columns.count * sizeof(double);
    double *last = NEW(double, loop->milp->columns.count);
    enum lp_status status = LP_UNKNOWN;
    for (size_t round = 1; !context_expired(context); round++, status = LP_UNKNOWN) {
        status = lp_solve(loop->lp, LP_BOUND, context);
        if (status != LP_OPTIMAL)
            break;
        note_optimum(loop);
        /* A point that its cuts did not move breaks them only within the LP's tolerance. */
        if (!memcmp(last, lp_solution(loop->lp), size))
            break;
        separator_cut(separator, memcpy(last, lp_solution(loop->lp), size), &loop->cuts);
        size_t found = loop->cuts.rows.count - loop->priced;
        notice(context, NOTICE_DETAIL, "round %zu: bound %.10g, %zu cuts", round, loop->bound, found);
        notice(context, NOTICE_PROGRESS, "%.0f s: round %zu, bound %.7g", context_clock(context), round,
               loop->bound);
        if (!found)
            break;
        load_rows(loop->lp, &loop->cuts, loop->priced);
    }
    notice(context, NOTICE_PROGRESS, "%s", "");
    free(last);
    return status;
}

static void keep_cuts(struct loop *loop, bool all, const struct context *context)
{
    const struct milp *cuts = &loop->cuts;
    size_t before = loop->milp->rows.count;
    for (size_t i = 0; i < cuts->rows.count; i++) {
        if (!all && i < loop->priced && !loop->needed[i])
            continue;
        for (size_t k = milp_row_start(cuts, i); k < cuts->rows.items[i].end; k++)
            milp_term(loop->milp, cuts->entries.items[k].value, cuts->entries.items[k].index);
        milp_end_row(loop->milp, AT_MOST, cuts->rows.items[i].limit);
    }
    notice(context, NOTICE_DETAIL, "%zu of %zu cuts are kept", loop->milp->rows.count - before,
           cuts->rows.count);
}

bool milp_add_root_cuts(struct milp *milp, const struct separator *separator, const struct context *context,
                        struct error *error)
{
    if (!lp_load_backend(error))
        return false;
    struct loop loop = {milp, .scale = milp_cost_scale(milp)};
    loop.lp = load(milp, loop.scale);
    enum lp_status status = run_loop(&loop, separator, context);
    keep_cuts(&loop, status == LP_INFEASIBLE, context);
    if (status == LP_UNKNOWN)
        notice(context, NOTICE_WARNING, "the cut loop %s, so the relaxation may be weaker than the hull's",
               context_expired(context) ? "was stopped" : "ran into numerical trouble");
    else if (status != LP_OPTIMAL)
        notice(context, NOTICE_WARNING, "the relaxation is %s",
               status == LP_INFEASIBLE ? "infeasible" : "unbounded");
    lp_free(loop.lp);
    milp_free(&loop.cuts);
    free(loop.needed);
    return true;
}
