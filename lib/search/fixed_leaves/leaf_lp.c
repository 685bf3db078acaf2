#include "search/fixed_leaves/leaf_lp.h"

#include "base/compensated_sum.h"
#include "model/evaluate.h"
#include "model/feasibility.h"
#include "model/linear/magnitudes.h"
#include "search/fixed_leaves/hull_weights.h"

/* Gives a column to each variable that is read, except the `weights`, which may be NULL. */
static void list_columns(struct leaf_lp *leaf_lp, const bool *weights)
{
    const struct grid *grid = leaf_lp->grid;
    bool *read = NEW(bool, grid->count);
    program_mark_read(leaf_lp->program, read);
    leaf_lp->variables.count = 0;
    for (uint32_t v = 0; v < grid->count; v++) {
        bool own = read[v] && !(weights && weights[v]);
        leaf_lp->columns[v] = own ? (uint32_t)leaf_lp->variables.count : NONE;
        if (own)
            PUSH(leaf_lp->variables, v);
    }
    free(read);
    free(leaf_lp->runs);
    leaf_lp->runs = NEW(struct run, leaf_lp->variables.count);
    for (size_t j = 0; j < leaf_lp->variables.count; j++)
        leaf_lp->runs[j].last = grid->axes[leaf_lp->variables.items[j]].value_cells - 1;
}

static void forgo_sifting(struct leaf_lp *leaf_lp)
{
    leaf_lp->hulls.count = 0;
    list_columns(leaf_lp, NULL);
}

void leaf_lp_init(struct leaf_lp *leaf_lp, const struct program *program, const struct grid *grid,
                  double sign, const struct context *context)
{
    *leaf_lp = (struct leaf_lp){program,
                                grid,
                                sign,
                                *context,
                                .columns = NEW(uint32_t, grid->count),
                                .trees = NEW(struct tree_share, program->rows.count)};
    bool *weights = NEW(bool, grid->count);
    leaf_lp->hulls = hull_weights_find(program, grid, context->tuning->sifting_columns, weights);
    list_columns(leaf_lp, weights);
    free(weights);
    if (leaf_lp->hulls.count && !leaf_lp->variables.count)
        forgo_sifting(leaf_lp);
    for (uint32_t i = 0; i < program->rows.count; i++)
        if (program->rows.items[i].form.variables.count)
            PUSH(leaf_lp->rows, i);
}

void leaf_lp_free(struct leaf_lp *leaf_lp)
{
    sifting_free(leaf_lp->sifting);
    lp_free(leaf_lp->lp);
    free(leaf_lp->rows.items);
    free(leaf_lp->hulls.items);
    free(leaf_lp->variables.items);
    free(leaf_lp->columns);
    free(leaf_lp->runs);
    free(leaf_lp->trees);
}

void leaf_lp_take_trees(struct leaf_lp *leaf_lp, const double *point)
{
    const struct model *model = leaf_lp->grid->model;
    double *sums = NEW(double, model->outputs.count);
    double *copy = memory_copy(point, leaf_lp->grid->count, sizeof *point);
    model_sum_blocks(model, copy, sums);
    double *sizes = model_block_sizes(model, copy);
    for (size_t i = 0; i < leaf_lp->program->rows.count; i++) {
        double sum = 0, size = 0;
        EACH (entry, leaf_lp->program->rows.items[i].form.sums)
            sum += entry->value * sums[entry->index], size += fabs(entry->value) * sizes[entry->index];
        leaf_lp->trees[i] = (struct tree_share){INTERVAL_OF(sum), size};
    }
    free(copy);
    free(sums);
    free(sizes);
}

static void add_row(struct leaf_lp *leaf_lp, const entry_list *entries, double sign)
{
    entry_list row = {0};
    EACH (entry, *entries)
        if (leaf_lp->columns[entry->index] != NONE)
            PUSH(row, (struct entry){leaf_lp->columns[entry->index], sign * entry->value});
    lp_add_row(leaf_lp->lp, row.items, row.count, WHOLE_LINE);
    free(row.items);
}

static void set_units(struct leaf_lp *leaf_lp)
{
    struct interval *bounds =
        leaf_lp->units ? NULL : program_implied_bounds(leaf_lp->program, PROPAGATION_SLACK);
    double *units = bounds ? variable_magnitudes(leaf_lp->program, leaf_lp->grid, bounds, NULL)
                           : memory_copy(leaf_lp->units, leaf_lp->grid->count, sizeof *units);
    for (size_t j = 0; j < leaf_lp->variables.count; j++)
        units[j] = units[leaf_lp->variables.items[j]];
    lp_set_units(leaf_lp->lp, units);
    free(bounds);
    free(units);
}

static void make_lp(struct leaf_lp *leaf_lp)
{
    if (leaf_lp->hulls.count && leaf_lp->box)
        forgo_sifting(leaf_lp);
    leaf_lp->lp = lp_new(leaf_lp->variables.count);
    set_units(leaf_lp);
    for (size_t j = 0; j < leaf_lp->variables.count; j++)
        lp_column(leaf_lp->lp, j)->whole = leaf_lp_is_whole(leaf_lp, j);
    EACH (i, leaf_lp->rows)
        add_row(leaf_lp, &leaf_lp->program->rows.items[*i].form.variables, 1);
    add_row(leaf_lp, &leaf_lp->program->objective.variables, leaf_lp->sign);
    leaf_lp_set_objective(leaf_lp);
    if (leaf_lp->hulls.count)
        leaf_lp->sifting =
            sifting_new(leaf_lp->lp, hull_weights_pool(leaf_lp->program, INDICES_OF(leaf_lp->hulls),
                                                       INDICES_OF(leaf_lp->rows)));
}

/* A closed limit is rounded outwards, and a strict one inwards, lest it become a tie. */
static double limit_less(double limit, double trees, bool strict, double outwards)
{
    return isinf(limit) ? limit : add_towards(limit, -trees, strict ? -outwards : outwards);
}

static void load_row(struct leaf_lp *leaf_lp, size_t i)
{
    const struct row *row = &leaf_lp->program->rows.items[leaf_lp->rows.items[i]];
    struct tree_share trees = leaf_lp->trees[leaf_lp->rows.items[i]];
    struct lp_row *own = lp_row(leaf_lp->lp, i);
    own->limits = (struct interval){limit_less(row->lower, trees.range.upper, row->strict.lower, -INFINITY),
                                    limit_less(row->upper, trees.range.lower, row->strict.upper, INFINITY)};
    own->loosened = row_loosened_by(row, trees.range);
    own->strict = row->strict;
    own->constants = trees.size + row->constants;
}

void leaf_lp_load(struct leaf_lp *leaf_lp, double clearance)
{
    if (!leaf_lp->lp)
        make_lp(leaf_lp);
    for (size_t j = 0; j < leaf_lp->variables.count; j++) {
        struct lp_column *column = lp_column(leaf_lp->lp, j);
        uint32_t v = leaf_lp->variables.items[j];
        column->bounds = leaf_lp->box
                             ? leaf_lp->box[v].bounds
                             : cell_range_inset(leaf_lp->grid, v, leaf_lp->runs[j], clearance, column->unit);
        column->strict =
            leaf_lp->box ? leaf_lp->box[v].strict : cell_strictness(leaf_lp->grid, v, leaf_lp->runs[j]);
    }
    for (size_t i = 0; i < leaf_lp->rows.count; i++)
        load_row(leaf_lp, i);
    leaf_lp_hold_score(leaf_lp, -INFINITY);
}

static double terms_size(const entry_list *entries, const double *point)
{
    double size = 0;
    EACH (entry, *entries)
        size += fabs(entry->value * point[entry->index]);
    return size;
}

void leaf_lp_inset_rows(struct leaf_lp *leaf_lp, double strict, double closed, const double *point)
{
    for (size_t k = 0; k < leaf_lp->rows.count; k++) {
        uint32_t i = leaf_lp->rows.items[k];
        const struct row *row = &leaf_lp->program->rows.items[i];
        struct lp_row *own = lp_row(leaf_lp->lp, k);
        double size =
            row->lower < row->upper ? leaf_lp->trees[i].size + terms_size(&row->form.variables, point) : 0;
        double margin = strict > 0 ? fmax(size * strict, UNDERFLOW_MARGIN) : 0;
        own->limits.lower += own->strict.lower ? margin : size * closed;
        own->limits.upper -= own->strict.upper ? margin : size * closed;
    }
}

void leaf_lp_set_bounds(struct leaf_lp *leaf_lp, size_t column, struct interval bounds)
{
    struct lp_column *own = lp_column(leaf_lp->lp, column);
    own->strict = (struct strictness){own->strict.lower && bounds.lower == own->bounds.lower,
                                      own->strict.upper && bounds.upper == own->bounds.upper};
    own->bounds = bounds;
}

void leaf_lp_hold_score(struct leaf_lp *leaf_lp, double score)
{
    lp_row(leaf_lp->lp, leaf_lp->rows.count)->limits.lower = score;
}

void leaf_lp_maximize_column(struct leaf_lp *leaf_lp, size_t column, double weight)
{
    for (size_t j = 0; j < leaf_lp->variables.count; j++)
        lp_column(leaf_lp->lp, j)->cost = j == column ? -weight : 0;
}

void leaf_lp_set_objective(struct leaf_lp *leaf_lp)
{
    leaf_lp_maximize_column(leaf_lp, 0, 0);
    EACH (entry, leaf_lp->program->objective.variables)
        lp_column(leaf_lp->lp, leaf_lp->columns[entry->index])->cost = -leaf_lp->sign * entry->value;
}

enum lp_status leaf_lp_solve(struct leaf_lp *leaf_lp, enum lp_need need, double *point)
{
    enum lp_status status = leaf_lp->sifting ? sifting_solve(leaf_lp->sifting, need, &leaf_lp->context)
                                             : lp_solve(leaf_lp->lp, need, &leaf_lp->context);
    if (leaf_lp->sifting && status == LP_OPTIMAL && need >= LP_POINT)
        sifting_write(leaf_lp->sifting, point);
    for (size_t j = 0; status == LP_OPTIMAL && j < leaf_lp->variables.count; j++)
        point[leaf_lp->variables.items[j]] = lp_solution(leaf_lp->lp)[j];
    return status;
}

double leaf_lp_score(const struct leaf_lp *leaf_lp, const double *point)
{
    double score = 0;
    EACH (entry, leaf_lp->program->objective.variables)
        score += entry->value * point[entry->index];
    return leaf_lp->sign * score;
}

double leaf_lp_score_size(const struct leaf_lp *leaf_lp, const double *point)
{
    return terms_size(&leaf_lp->program->objective.variables, point);
}
