#include "solve/settler.h"

#include "model/evaluate.h"

static const struct variable *variable_of(const struct settler *settler, size_t column)
{
    return &settler->grid->model->variables.items[settler->variables.items[column]];
}

static double largest_term(const struct settler *settler, const entry_list *entries)
{
    double largest = 0;
    EACH (entry, *entries)
        largest = fmax(largest, fabs(entry->value) * settler->scales[settler->columns[entry->index]]);
    return largest;
}

static double finite_size(double a, double b)
{
    return fmax(isfinite(a) ? fabs(a) : 0, isfinite(b) ? fabs(b) : 0);
}

static double power_of_two(double size)
{
    return size > 0 && isfinite(size) ? ldexp(1, ilogb(size)) : 1;
}

/*
 * Thresholds tell the size of a variable. Another is as large as makes it matter in its rows; its bounds may
 * only say that it is smaller, since a large bound often stands for none.
 */
static void choose_scales(struct settler *settler)
{
    size_t count = settler->variables.count;
    double *guesses = NEW(double, count);
    for (size_t j = 0; j < count; j++) {
        settler->scales[j] = hair_scale(&settler->grid->axes[settler->variables.items[j]]);
        guesses[j] = INFINITY;
    }
    EACH (row, settler->program->rows) {
        double size = fmax(largest_term(settler, &row->form.variables), finite_size(row->lower, row->upper));
        EACH (entry, row->form.variables)
            if (size > 1e-30)
                guesses[settler->columns[entry->index]] =
                    fmin(guesses[settler->columns[entry->index]], size / fabs(entry->value));
    }
    for (size_t j = 0; j < count; j++) {
        double reach = fmax(fabs(variable_of(settler, j)->lower), fabs(variable_of(settler, j)->upper));
        double guess = fmin(isinf(guesses[j]) ? 1 : guesses[j], reach);
        settler->scales[j] = power_of_two(settler->scales[j] > 0 ? settler->scales[j] : guess);
    }
    for (size_t i = 0; i < settler->program->rows.count; i++)
        settler->row_scales[i] =
            power_of_two(largest_term(settler, &settler->program->rows.items[i].form.variables));
    settler->cost_scale = power_of_two(largest_term(settler, &settler->program->objective.variables));
    free(guesses);
}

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
    size_t count = settler->variables.count;
    settler->scales = NEW(double, count), settler->row_scales = NEW(double, program->rows.count);
    settler->runs = NEW(struct run, count), settler->bounds = NEW(struct interval, count);
    settler->trees = NEW(struct interval, program->rows.count);
    for (size_t j = 0; j < count; j++)
        settler->runs[j].last = grid->axes[settler->variables.items[j]].value_cells - 1;
    choose_scales(settler);
}

void settler_free(struct settler *settler)
{
    lp_free(settler->lp);
    free(settler->variables.items);
    free(settler->columns);
    free(settler->scales);
    free(settler->row_scales);
    free(settler->runs);
    free(settler->trees);
    free(settler->bounds);
}

struct interval settler_interval(const struct settler *settler, uint32_t variable, struct run run,
                                 double margin)
{
    return hair_interval(settler->grid, variable, run, settler->scales[settler->columns[variable]], margin);
}

static void add_row(struct settler *settler, const entry_list *entries, double scale)
{
    entry_list scaled = {0};
    EACH (entry, *entries) {
        uint32_t column = settler->columns[entry->index];
        PUSH(scaled, (struct entry){column, entry->value * settler->scales[column] / scale});
    }
    lp_add_row(settler->lp, scaled.items, scaled.count, (struct interval){-INFINITY, INFINITY});
    free(scaled.items);
}

static void make_lp(struct settler *settler)
{
    settler->lp = lp_new(settler->variables.count, true);
    for (size_t i = 0; i < settler->program->rows.count; i++)
        add_row(settler, &settler->program->rows.items[i].form.variables, settler->row_scales[i]);
    add_row(settler, &settler->program->objective.variables, settler->sign * settler->cost_scale);
    settler_aim_at_objective(settler);
}

static struct interval limits_of(const struct settler *settler, size_t i)
{
    const struct row *row = &settler->program->rows.items[i];
    return (struct interval){isinf(row->lower) ? row->lower : row->lower - settler->trees[i].upper,
                             isinf(row->upper) ? row->upper : row->upper - settler->trees[i].lower};
}

void settler_set_bounds(struct settler *settler, size_t column, struct interval bounds)
{
    double scale = settler->scales[column];
    settler->bounds[column] = bounds;
    lp_set_bounds(settler->lp, column, (struct interval){bounds.lower / scale, bounds.upper / scale});
}

void settler_load(struct settler *settler, double margin)
{
    if (!settler->lp)
        make_lp(settler);
    for (size_t j = 0; j < settler->variables.count; j++)
        settler_set_bounds(settler, j,
                           settler_interval(settler, settler->variables.items[j], settler->runs[j], margin));
    settler_inset_rows(settler, 0);
    settler_hold_score(settler, -INFINITY);
}

void settler_inset_rows(struct settler *settler, double inset)
{
    for (size_t i = 0; i < settler->program->rows.count; i++) {
        struct interval limits = limits_of(settler, i);
        double scale = settler->row_scales[i], step = limits.lower < limits.upper ? inset : 0;
        limits = (struct interval){limits.lower / scale + step, limits.upper / scale - step};
        /* A row of trees alone is not the LP's business. */
        if (settler->program->rows.items[i].form.variables.count)
            lp_set_limits(settler->lp, i, limits);
    }
}

void settler_hold_score(struct settler *settler, double score)
{
    lp_set_limits(settler->lp, settler->program->rows.count,
                  (struct interval){score / settler->cost_scale, INFINITY});
}

void settler_aim_at_column(struct settler *settler, size_t column, double weight)
{
    for (size_t j = 0; j < settler->variables.count; j++)
        lp_set_cost(settler->lp, j, j == column ? -weight : 0);
}

void settler_aim_at_objective(struct settler *settler)
{
    settler_aim_at_column(settler, 0, 0);
    EACH (entry, settler->program->objective.variables) {
        uint32_t j = settler->columns[entry->index];
        lp_set_cost(settler->lp, j, -settler->sign * entry->value * settler->scales[j] / settler->cost_scale);
    }
}

enum lp_status settler_solve(struct settler *settler, double *point)
{
    enum lp_status status = lp_solve(settler->lp, settler->time_limit);
    if (status != LP_OPTIMAL)
        return status;
    const double *solution = lp_solution(settler->lp);
    for (size_t j = 0; j < settler->variables.count; j++)
        point[settler->variables.items[j]] =
            fmin(fmax(solution[j] * settler->scales[j], settler->bounds[j].lower), settler->bounds[j].upper);
    return status;
}

double settler_score(const struct settler *settler, const double *point)
{
    double score = 0;
    EACH (entry, settler->program->objective.variables)
        score += entry->value * point[entry->index];
    return settler->sign * score;
}

void settler_move_to(struct settler *settler, const double *point)
{
    const struct model *model = settler->grid->model;
    double *sums = NEW(double, model->outputs.count);
    double *copy = memory_copy(point, settler->grid->count, sizeof *point);
    model_sum_blocks(model, copy, sums);
    for (size_t i = 0; i < settler->program->rows.count; i++) {
        double sum = 0;
        EACH (entry, settler->program->rows.items[i].form.sums)
            sum += entry->value * sums[entry->index];
        settler->trees[i] = (struct interval){sum, sum};
    }
    for (size_t j = 0; j < settler->variables.count; j++) {
        uint32_t v = settler->variables.items[j], cell = grid_locate(settler->grid, v, point[v]);
        settler->runs[j] = (struct run){cell, cell};
    }
    free(copy);
    free(sums);
}

double settler_excess(const struct settler *settler, const double *point)
{
    double worst = 0;
    for (size_t i = 0; i < settler->program->rows.count; i++) {
        const entry_list *entries = &settler->program->rows.items[i].form.variables;
        double sum = 0, size = settler->row_scales[i];
        EACH (entry, *entries)
            sum += entry->value * point[entry->index], size += fabs(entry->value * point[entry->index]);
        struct interval limits = limits_of(settler, i);
        if (entries->count)
            worst = fmax(worst, fmax(limits.lower - sum, sum - limits.upper) / size);
    }
    return worst;
}
