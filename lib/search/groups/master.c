#include "search/groups/master.h"

#include <math.h>
#include <stdlib.h>

#include "base/tolerance.h"
#include "model/cells/cell_range.h"
#include "model/linear/magnitudes.h"
#include "model/linear/program.h"
#include "search/groups/tables.h"

/* What the terms of a row can come to. */
struct extent {
    double width;    /* of the term that varies most */
    double size;     /* of all terms */
    double rounding; /* by which the tables' values may differ from the model's */
};

static size_t symbol_count(const struct master *master)
{
    return master->task->grid->count + master->task->grid->model->outputs.count;
}

static entry_list *coefficients_of(const struct master *master, struct symbol symbol)
{
    return &master
                ->coefficients[symbol.index + (symbol.kind == SYMBOL_OUTPUT ? master->task->grid->count : 0)];
}

static struct entries view_of(const entry_list *list)
{
    return (struct entries){list->items, list->count};
}

/* The constant units move into the limits, which get the benefit of the rounding in the trees. */
static void add_row(struct master *master, const struct row *row)
{
    uint32_t i = (uint32_t)master->rows++;
    double constant = 0, rounding = 0;
    EACH (sum, row->form.sums) {
        constant += sum->value * master->grouping.constants[sum->index];
        rounding += SUM_ROUNDING * fabs(sum->value) * master->grouping.sizes[sum->index];
        PUSH(*coefficients_of(master, (struct symbol){SYMBOL_OUTPUT, sum->index}),
             (struct entry){i, sum->value});
    }
    EACH (term, row->form.variables)
        PUSH(master->coefficients[term->index], (struct entry){i, term->value});
    entry_list *slack = &master->coefficients[symbol_count(master) + i];
    PUSH(*slack, (struct entry){i, -1});
    struct interval limits = row_outer_limits(row);
    PUSH(master->columns, (struct master_column){NONE, .unit = 1, .rows = view_of(slack)});
    PUSH(master->bounds,
         (struct interval){limits.lower - constant - rounding, limits.upper - constant + rounding});
}

static void add_column(struct master *master, uint32_t v)
{
    const struct task *task = master->task;
    double cost = task->sign * entries_find(&task->program->objective.variables, v);
    if (cost == 0 && !master->coefficients[v].count)
        return;
    bool whole = task->grid->model->variables.items[v].kind == VARIABLE_INTEGER;
    double unit = master->units[v], tolerance = MASTER_TOLERANCE * (whole ? fmin(unit, 1e3) : unit);
    PUSH(master->columns,
         (struct master_column){v, cost, unit, tolerance, whole, view_of(&master->coefficients[v])});
    PUSH(master->bounds, master->grouping.bounds[v]);
}

static struct interval find_range(const struct master *master, const struct column_table *table,
                                  const struct feature *feature)
{
    if (feature->boxed)
        return master->bounds.items[table->first_coordinate + feature->offset / 2];
    double size = table->wide ? master->grouping.sizes[feature->symbol.index] : 0;
    struct interval range = table->count ? NO_INTERVAL : (struct interval){-size, size};
    for (size_t e = 0; e < table->count; e++)
        range = interval_hull(range, INTERVAL_OF(table->entries.items[e * table->stride + feature->offset]));
    return range;
}

static void price_features(struct master *master, struct column_table *table)
{
    const struct form *objective = &master->task->program->objective;
    EACH (feature, table->features) {
        const entry_list *costs =
            feature->symbol.kind == SYMBOL_OUTPUT ? &objective->sums : &objective->variables;
        feature->cost = master->task->sign * entries_find(costs, feature->symbol.index);
        feature->rows = view_of(coefficients_of(master, feature->symbol));
        feature->range = find_range(master, table, feature);
    }
}

static void add_table(struct master *master, struct column_table *table)
{
    table->first_coordinate = master->coordinates;
    table->first_feature = master->features;
    master->coordinates += table->coordinates.count;
    master->features += table->features.count;
    master->most_features = MAX(master->most_features, table->features.count);
    master->wide = master->wide || table->wide;
    master->infeasible = master->infeasible || (!table->wide && !table->count);
    EACH (coordinate, table->coordinates)
        PUSH(master->bounds, coordinate_side(&master->grouping, *coordinate,
                                             grouping_run(&master->grouping, coordinate->variable)));
}

static void extend(struct extent *extents, struct entries rows, struct extent term)
{
    EACH (entry, rows) {
        struct extent *row = &extents[entry->index];
        double weight = fabs(entry->value);
        *row = (struct extent){fmax(row->width, weight * term.width), row->size + weight * term.size,
                               row->rounding + weight * term.rounding};
    }
}

static struct extent *measure_rows(const struct master *master)
{
    struct extent *extents = NEW(struct extent, master->rows);
    for (size_t g = 0; g < master->groups; g++) {
        EACH (feature, master->tables[g].features) {
            double size = interval_magnitude(feature->range);
            bool computed = feature->symbol.kind == SYMBOL_VARIABLE &&
                            master->grouping.uses[feature->symbol.index] == USE_COMPUTED;
            extend(extents, feature->rows,
                   (struct extent){interval_width(feature->range), size,
                                   computed ? PROPAGATION_SLACK * size : 0});
        }
    }
    for (size_t j = master->rows; j < master->columns.count; j++) {
        const struct master_column *column = &master->columns.items[j];
        double width = fmin(interval_width(master->bounds.items[master->coordinates + j]), column->unit);
        extend(extents, column->rows, (struct extent){width, column->unit});
    }
    return extents;
}

/* A limit nearer to 0 than the widest term is what the row is about: that term's far values cannot be used.
 */
static double row_unit(struct extent extent, struct interval limits)
{
    double limit = interval_finite_magnitude(limits);
    double unit = extent.width > 0 ? extent.width : extent.size;
    return number_power_of_two(limit > THRESHOLD_NEARNESS * unit ? fmin(unit, limit) : unit);
}

static void scale_rows(struct master *master)
{
    struct extent *extents = measure_rows(master);
    double *units = NEW(double, master->rows);
    for (size_t i = 0; i < master->rows; i++) {
        struct interval *limits = &master->bounds.items[master->coordinates + i];
        units[i] = row_unit(extents[i], *limits);
        *limits = (struct interval){(limits->lower - extents[i].rounding) / units[i],
                                    (limits->upper + extents[i].rounding) / units[i]};
        master->columns.items[i].tolerance =
            MASTER_TOLERANCE + 4 * DATA_ROUNDING * extents[i].size / units[i];
        master->infeasible |=
            interval_is_empty(*limits) || limits->lower == INFINITY || limits->upper == -INFINITY;
    }
    for (size_t s = 0; s < symbol_count(master); s++)
        EACH (entry, master->coefficients[s])
            entry->value /= units[entry->index];
    free(units);
    free(extents);
}

static double common_divisor(double a, double b)
{
    if (!number_is_exact_whole(a) || !number_is_exact_whole(b))
        return NAN;
    while (b != 0) {
        double rest = fmod(a, b);
        a = b, b = rest;
    }
    return fabs(a);
}

/* What all of a feature's terms in the score are multiples of, with `step`. NaN unless they are whole. */
static double feature_step(const struct column_table *table, const struct feature *feature, double step)
{
    if (feature->cost == 0)
        return step;
    if (feature->boxed)
        return table->coordinates.items[feature->offset / 2].whole ? common_divisor(step, feature->cost)
                                                                   : NAN;
    if (table->wide || (table->has_vertices && feature->symbol.kind == SYMBOL_VARIABLE))
        return NAN;
    for (size_t e = 0; e < table->count && !isnan(step); e++)
        step =
            common_divisor(step, feature->cost * table->entries.items[e * table->stride + feature->offset]);
    return step;
}

static void measure_scores(struct master *master)
{
    struct interval scores = INTERVAL_OF(master->constant);
    double step = 0;
    for (size_t g = 0; g < master->groups; g++) {
        EACH (feature, master->tables[g].features) {
            scores = interval_add(scores, feature->cost, feature->range);
            step = feature_step(&master->tables[g], feature, step);
        }
    }
    for (size_t j = 0; j < master->columns.count; j++) {
        const struct master_column *column = &master->columns.items[j];
        scores = interval_add(scores, column->cost, master->bounds.items[master->coordinates + j]);
        step = column->whole || column->cost == 0 ? common_divisor(step, column->cost) : NAN;
    }
    master->scores = scores;
    master->score_step = isnan(step) ? 0 : step;
}

static void assemble(struct master *master)
{
    const struct task *task = master->task;
    for (size_t g = 0; g < master->groups; g++)
        add_table(master, &master->tables[g]);
    for (size_t r = 0; r < task->program->rows.count; r++)
        if (!master->grouping.local[r])
            add_row(master, &task->program->rows.items[r]);
    for (uint32_t v = 0; v < task->grid->count; v++)
        if (master->grouping.uses[v] == USE_FREE)
            add_column(master, v);
    for (size_t g = 0; g < master->groups; g++)
        price_features(master, &master->tables[g]);
    master->constant = task->sign * task->program->objective.constant;
    EACH (sum, task->program->objective.sums)
        master->constant += task->sign * sum->value * master->grouping.constants[sum->index];
    RESERVE(master->bounds, 1);
    scale_rows(master);
    measure_scores(master);
}

const char *master_build(struct master *master, const struct task *task)
{
    *master = (struct master){task};
    if (!grouping_build(&master->grouping, task))
        return "its products or links are not linear where its trees are constant";
    master->groups = master->grouping.groups.count;
    master->tables = NEW(struct column_table, master->groups);
    const char *obstacle = tables_build(master->tables, &master->grouping);
    if (obstacle)
        return obstacle;
    master->units = variable_magnitudes(task->program, task->grid, master->grouping.bounds, NULL);
    master->coefficients = NEW(entry_list, symbol_count(master) + task->program->rows.count);
    assemble(master);
    return NULL;
}

void master_free(struct master *master)
{
    for (size_t g = 0; g < master->groups; g++)
        column_table_free(&master->tables[g]);
    for (size_t s = 0; master->coefficients && s < symbol_count(master) + master->rows; s++)
        free(master->coefficients[s].items);
    grouping_free(&master->grouping);
    free(master->tables);
    free(master->columns.items);
    free(master->bounds.items);
    free(master->units);
    free(master->coefficients);
}

size_t master_entries(const struct master *master)
{
    size_t count = 0;
    for (size_t g = 0; g < master->groups; g++)
        count += master->tables[g].count;
    return count;
}
