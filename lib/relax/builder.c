#include "relax/builder.h"

/* A file of some hundreds of megabytes, which no solver would finish. */
static const double MOST_COLUMNS = 2e6;

bool loom_reserve(struct loom *loom, double columns, const char *name, struct error *error)
{
    loom->columns += columns;
    return loom->columns <= MOST_COLUMNS ||
           fail(error, "with '%s' the relaxation has %.7g weights, and the limit is %.7g; use fewer pieces",
                name, loom->columns, MOST_COLUMNS);
}

struct symbol loom_add_weight(struct loom *loom, const char *stem, char letter, size_t number)
{
    char *name = text_format("%s.%c%zu", stem, letter, number);
    struct symbol weight = model_add_hidden(loom->model, name);
    LAST(loom->model->variables).upper = 1;
    free(name);
    return weight;
}

const struct ladder *loom_ladder(struct loom *loom, uint32_t variable)
{
    struct ladder *ladder = &loom->ladders[variable];
    if (ladder->steps)
        return ladder;
    ladder->steps = NEW(struct symbol, ladder->points->count);
    for (size_t k = 0; k < ladder->points->count; k++) {
        ladder->steps[k] = loom_add_weight(loom, loom->model->variables.items[variable].name, 'b', k + 1);
        LAST(loom->model->variables).kind = VARIABLE_INTEGER;
        if (k) {
            loom_run(loom, -1, ladder, (struct run){(uint32_t)k, (uint32_t)k});
            loom_end_at_most(loom, 0);
        }
    }
    return ladder;
}

void loom_run(struct loom *loom, double coefficient, const struct ladder *ladder, struct run run)
{
    if (run.first > 0)
        loom_term(loom, -coefficient, ladder->steps[run.first - 1]);
    if (run.last + 1 < ladder->pieces)
        loom_term(loom, coefficient, ladder->steps[run.last]);
    else
        loom->row.constant += coefficient;
}

void loom_end(struct loom *loom, struct interval limits)
{
    struct constraint *constraint = model_add_constraint(loom->model, "");
    constraint->lower = limits.lower - loom->row.constant;
    constraint->upper = limits.upper - loom->row.constant;
    constraint->body = loom->row;
    constraint->body.constant = 0;
    loom->row = (struct polynomial){0};
}

static int compare_members(const void *a, const void *b)
{
    const struct loom_member *x = a, *y = b;
    return x->run.first != y->run.first ? COMPARE(x->run.first, y->run.first)
           : x->run.last != y->run.last ? COMPARE(x->run.last, y->run.last)
                                        : COMPARE(x->weight.index, y->weight.index);
}

/* Whether the sorted runs that lie within a run chain from its first piece to its last. */
static bool is_chained(const run_list *runs, struct run whole)
{
    uint32_t reach = whole.first;
    bool any = false;
    EACH (run, *runs) {
        if (run->first < whole.first || run->last > whole.last || run->first > reach)
            continue;
        reach = MAX(reach, run->last);
        any = true;
    }
    return any && reach == whole.last;
}

void loom_tie(struct loom *loom, const struct ladder *ladder, member_list *members)
{
    SORT(*members, compare_members);
    run_list runs = {0};
    index_list lasts = {0};
    EACH (member, *members) {
        if (runs.count && LAST(runs).first == member->run.first && LAST(runs).last == member->run.last)
            continue;
        PUSH(runs, member->run);
        PUSH(lasts, member->run.last);
    }
    indices_sort(&lasts);
    EACH (start, runs) {
        if (start > runs.items && start[-1].first == start->first)
            continue;
        EACH (last, lasts) {
            struct run run = {start->first, *last};
            if (run.last - run.first + 1 == ladder->pieces || !is_chained(&runs, run))
                continue;
            EACH (member, *members)
                if (member->run.first >= run.first && member->run.last <= run.last)
                    loom_term(loom, 1, member->weight);
            loom_run(loom, -1, ladder, run);
            loom_end_at_most(loom, 0);
        }
    }
    free(runs.items);
    free(lasts.items);
}
