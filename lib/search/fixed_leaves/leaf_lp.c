#include "search/fixed_leaves/leaf_lp.h"

#include "base/compensated.h"
#include "model/evaluate.h"
#include "model/feasibility.h"
#include "model/linear/magnitudes.h"

void settler_init(struct settler *settler, const struct program *program, const struct grid *grid,
                  double sign, double time_limit)
{
    *settler = (struct settler){program, grid, sign, time_limit, .columns = NEW(uint32_t, grid->count)};
    bool *read = NEW(bool, grid->count);
    program_mark_read(program, read);
    for (uint32_t v = 0; v < grid->count; v++) {
        settler->columns[v] = read[v] ? (uint32_t)settler->variables.count : NONE;
        if (read[v])
            PUSH(settler->variables, v);
    }
    free(read);
    settler->runs = NEW(struct run, settler->variables.count);
    settler->trees = NEW(struct tree_share, program->rows.count);
    for (size_t j = 0; j < settler->variables.count; j++)
        settler->runs[j].last = grid->axes[settler->variables.items[j]].value_cells - 1;
}

void settler_free(struct settler *settler)
{
    lp_free(settler->lp);
    free(settler->variables.items);
    free(settler->columns);
    free(settler->runs);
    free(settler->trees);
}

void settler_take_trees(struct settler *settler, const double *point)
{
    const struct model *model = settler->grid->model;
    double *sums = NEW(double, model->outputs.count);
    double *copy = memory_copy(point, settler->grid->count, sizeof *point);
    model_sum_blocks(model, copy, sums);
    double *sizes = model_block_sizes(model, copy);
    for (size_t i = 0; i < settler->program->rows.count; i++) {
        double sum = 0, size = 0;
        EACH (entry, settler->program->rows.items[i].form.sums)
            sum += entry->value * sums[entry->index], size += fabs(entry->value) * sizes[entry->index];
        settler->trees[i] = (struct tree_share){INTERVAL_OF(sum), size};
    }
    free(copy);
    free(sums);
    free(sizes);
}

static void add_row(struct settler *settler, const entry_list *entries, double sign)
{
    entry_list row = {0};
    EACH (entry, *entries)
        PUSH(row, (struct entry){settler->columns[entry->index], sign * entry->value});
    lp_add_row(settler->lp, row.items, row.count, WHOLE_LINE);
    free(row.items);
}

static void set_units(struct settler *settler)
{
    struct interval *bounds =
        settler->units ? NULL : program_implied_bounds(settler->program, PROPAGATION_SLACK);
    double *units = bounds ? variable_magnitudes(settler->program, settler->grid, bounds, NULL)
                           : memory_copy(settler->units, settler->grid->count, sizeof *units);
    for (size_t j = 0; j < settler->variables.count; j++)
        units[j] = units[settler->variables.items[j]];
    lp_set_units(settler->lp, units);
    free(bounds);
    free(units);
}

static void make_lp(struct settler *settler)
{
    settler->lp = lp_new(settler->variables.count);
    set_units(settler);
    for (size_t j = 0; j < settler->variables.count; j++)
        lp_column(settler->lp, j)->whole = settler_is_whole(settler, j);
    EACH (row, settler->program->rows)
        add_row(settler, &row->form.variables, 1);
    add_row(settler, &settler->program->objective.variables, settler->sign);
    settler_aim_at_objective(settler);
}

/* A closed limit is rounded outwards, and a strict one inwards, lest it become a tie. */
static double limit_less(double limit, double trees, bool strict, double outwards)
{
    return isinf(limit) ? limit : add_towards(limit, -trees, strict ? -outwards : outwards);
}

static void load_row(struct settler *settler, size_t i)
{
    const struct row *row = &settler->program->rows.items[i];
    struct tree_share trees = settler->trees[i];
    struct lp_row *own = lp_row(settler->lp, i);
    own->limits = (struct interval){limit_less(row->lower, trees.range.upper, row->strict.lower, -INFINITY),
                                    limit_less(row->upper, trees.range.lower, row->strict.upper, INFINITY)};
    own->strict = row->strict;
    own->constants = trees.size;
}

void settler_load(struct settler *settler, double clearance)
{
    if (!settler->lp)
        make_lp(settler);
    for (size_t j = 0; j < settler->variables.count; j++) {
        struct lp_column *column = lp_column(settler->lp, j);
        uint32_t v = settler->variables.items[j];
        column->bounds = settler->box
                             ? settler->box[v].bounds
                             : cell_range_inset(settler->grid, v, settler->runs[j], clearance, column->unit);
        column->strict =
            settler->box ? settler->box[v].strict : cell_strictness(settler->grid, v, settler->runs[j]);
    }
    /* A row of trees alone is not the LP's business. */
    for (size_t i = 0; i < settler->program->rows.count; i++)
        if (settler->program->rows.items[i].form.variables.count)
            load_row(settler, i);
    settler_hold_score(settler, -INFINITY);
}

static double terms_size(const entry_list *entries, const double *point)
{
    double size = 0;
    EACH (entry, *entries)
        size += fabs(entry->value * point[entry->index]);
    return size;
}

void settler_inset_rows(struct settler *settler, double strict, double closed, const double *point)
{
    for (size_t i = 0; i < settler->program->rows.count; i++) {
        const struct row *row = &settler->program->rows.items[i];
        struct lp_row *own = lp_row(settler->lp, i);
        double size = row->lower < row->upper ? own->constants + terms_size(&row->form.variables, point) : 0;
        double margin = strict > 0 ? fmax(size * strict, UNDERFLOW_MARGIN) : 0;
        own->limits.lower += own->strict.lower ? margin : size * closed;
        own->limits.upper -= own->strict.upper ? margin : size * closed;
    }
}

void settler_set_bounds(struct settler *settler, size_t column, struct interval bounds)
{
    struct lp_column *own = lp_column(settler->lp, column);
    own->strict = (struct strictness){own->strict.lower && bounds.lower == own->bounds.lower,
                                      own->strict.upper && bounds.upper == own->bounds.upper};
    own->bounds = bounds;
}

void settler_hold_score(struct settler *settler, double score)
{
    lp_row(settler->lp, settler->program->rows.count)->limits.lower = score;
}

void settler_aim_at_column(struct settler *settler, size_t column, double weight)
{
    for (size_t j = 0; j < settler->variables.count; j++)
        lp_column(settler->lp, j)->cost = j == column ? -weight : 0;
}

void settler_aim_at_objective(struct settler *settler)
{
    settler_aim_at_column(settler, 0, 0);
    EACH (entry, settler->program->objective.variables)
        lp_column(settler->lp, settler->columns[entry->index])->cost = -settler->sign * entry->value;
}

enum lp_status settler_solve(struct settler *settler, enum lp_need need, double *point)
{
    enum lp_status status = lp_solve(settler->lp, need, settler->time_limit);
    for (size_t j = 0; status == LP_OPTIMAL && j < settler->variables.count; j++)
        point[settler->variables.items[j]] = lp_solution(settler->lp)[j];
    return status;
}

double settler_score(const struct settler *settler, const double *point)
{
    double score = 0;
    EACH (entry, settler->program->objective.variables)
        score += entry->value * point[entry->index];
    return settler->sign * score;
}

double settler_score_size(const struct settler *settler, const double *point)
{
    return terms_size(&settler->program->objective.variables, point);
}
