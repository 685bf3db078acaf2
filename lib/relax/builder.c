#include "relax/builder.h"

/* A file of some hundreds of megabytes, which no solver would finish. */
static const double MOST_COLUMNS = 2e6;

bool builder_reserve(struct relax_builder *builder, double columns, const char *name, struct error *error)
{
    builder->columns += columns;
    return builder->columns <= MOST_COLUMNS ||
           fail(error, "with '%s' the relaxation has %.7g weights, and the limit is %.7g; use fewer pieces",
                name, builder->columns, MOST_COLUMNS);
}

struct symbol builder_add_weight(struct relax_builder *builder, const char *stem, char letter, size_t number)
{
    char *name = text_format("%s.%c%zu", stem, letter, number);
    struct symbol weight = model_add_hidden(builder->model, name);
    LAST(builder->model->variables).upper = 1;
    free(name);
    return weight;
}

const struct discretization *builder_discretize(struct relax_builder *builder, uint32_t variable)
{
    struct discretization *discretization = &builder->discretizations[variable];
    if (discretization->incremental)
        return discretization;
    discretization->incremental = NEW(struct symbol, discretization->points->count);
    for (size_t k = 0; k < discretization->points->count; k++) {
        discretization->incremental[k] =
            builder_add_weight(builder, builder->model->variables.items[variable].name, 'b', k + 1);
        LAST(builder->model->variables).kind = VARIABLE_INTEGER;
        if (k) {
            builder_add_run(builder, -1, discretization, (struct run){(uint32_t)k, (uint32_t)k});
            builder_end_at_most(builder, 0);
        }
    }
    return discretization;
}

void builder_add_run(struct relax_builder *builder, double coefficient,
                     const struct discretization *discretization, struct run run)
{
    if (run.first > 0)
        builder_add_term(builder, -coefficient, discretization->incremental[run.first - 1]);
    if (run.last + 1 < discretization->pieces)
        builder_add_term(builder, coefficient, discretization->incremental[run.last]);
    else
        builder->row.constant += coefficient;
}

void builder_end_row(struct relax_builder *builder, struct interval limits)
{
    struct constraint *constraint = model_add_constraint(builder->model, "");
    constraint->lower = limits.lower - builder->row.constant;
    constraint->upper = limits.upper - builder->row.constant;
    constraint->body = builder->row;
    constraint->body.constant = 0;
    builder->row = (struct polynomial){0};
}

static int compare_members(const void *a, const void *b)
{
    const struct run_weight *x = a, *y = b;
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

void builder_add_hull_rows(struct relax_builder *builder, const struct discretization *discretization,
                           run_weight_list *members)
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
            if (run.last - run.first + 1 == discretization->pieces || !is_chained(&runs, run))
                continue;
            EACH (member, *members)
                if (member->run.first >= run.first && member->run.last <= run.last)
                    builder_add_term(builder, 1, member->weight);
            builder_add_run(builder, -1, discretization, run);
            builder_end_at_most(builder, 0);
        }
    }
    free(runs.items);
    free(lasts.items);
}
