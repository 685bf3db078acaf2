#include "search/price/master_lp.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/tolerance.h"
#include "search/price/dense_inverse.h"

void master_lp_init(struct master_lp *lp, const struct domain *domain)
{
    const struct master *master = domain->master;
    size_t rows = master->rows, width = master->most_features,
           terms = master->features + master->columns.count;
    *lp = (struct master_lp){domain,
                             master,
                             rows,
                             width,
                             .basis = NEW(struct basic_column, rows),
                             NEW(double, rows *width),
                             NEW(double, rows *rows),
                             NEW(double, rows),
                             NEW(struct basic_column, master->groups),
                             NEW(uint32_t, master->groups),
                             NEW(double, terms),
                             NEW(double, terms),
                             NEW(bool, master->columns.count),
                             NEW(double, rows),
                             NEW(double, rows),
                             .by_row = NEW(double, rows),
                             NEW(double, rows),
                             NEW(double, rows *rows),
                             NEW(double, width),
                             NEW(struct priced_term, width)};
    for (size_t g = 0; g < master->groups; g++)
        EACH (feature, master->tables[g].features)
            PUSH(lp->terms, (struct master_term){feature->cost, feature->rows});
    EACH (column, master->columns)
        PUSH(lp->terms, (struct master_term){column->cost, column->rows});
}

void master_lp_free(struct master_lp *lp)
{
    void *arrays[] = {lp->terms.items, lp->basis,    lp->corners, lp->inverse,  lp->values, lp->keys,
                      lp->others,      lp->levels,   lp->weights, lp->is_basic, lp->duals,  lp->residual,
                      lp->by_row,      lp->by_place, lp->matrix,  lp->corner,   lp->priced};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
}

#define COPY(member, count) memcpy(to->member, from->member, (count) * sizeof *to->member)

void master_lp_copy(struct master_lp *to, const struct master_lp *from)
{
    size_t rows = from->rows;
    COPY(basis, rows), COPY(corners, rows * from->width), COPY(inverse, rows * rows);
    COPY(keys, from->master->groups), COPY(others, from->master->groups);
    COPY(levels, from->terms.count), COPY(weights, from->terms.count),
        COPY(is_basic, from->master->columns.count);
    COPY(duals, rows), COPY(residual, rows);
    to->updates = from->updates;
    to->work += (rows * rows + from->terms.count) / 8;
}

static void add_term(double *by_row, double scale, const struct master_term *term)
{
    EACH (entry, term->rows)
        by_row[entry->index] += scale * entry->value;
}

void master_lp_set_levels(struct master_lp *lp, size_t first, size_t count, const double *levels)
{
    for (size_t f = first; f < first + count; f++, levels++) {
        if (lp->levels[f] != *levels)
            add_term(lp->residual, lp->levels[f] - *levels, &lp->terms.items[f]);
        lp->levels[f] = *levels;
    }
}

static void reset_residual(struct master_lp *lp)
{
    memset(lp->residual, 0, lp->rows * sizeof *lp->residual);
    for (size_t f = 0; f < lp->terms.count; f++)
        add_term(lp->residual, -lp->levels[f], &lp->terms.items[f]);
}

/* Sets `by_row` to a column, as measured from its key, and returns what it gains at these duals. */
static double expand_column(struct master_lp *lp, struct basic_column column, const double *corner)
{
    memset(lp->by_row, 0, lp->rows * sizeof *lp->by_row);
    if (column.group == NONE) {
        add_term(lp->by_row, 1, &lp->terms.items[lp->master->features + column.number]);
        return lp->weights[lp->master->features + column.number];
    }
    const struct column_table *table = &lp->master->tables[column.group];
    double gain = 0;
    for (size_t i = 0, f = table->first_feature; i < table->features.count; i++, f++) {
        add_term(lp->by_row, corner[i] - lp->levels[f], &lp->terms.items[f]);
        gain += lp->weights[f] * (corner[i] - lp->levels[f]);
    }
    return gain;
}

static void set_weights(struct master_lp *lp)
{
    for (size_t f = 0; f < lp->terms.count; f++)
        lp->weights[f] = lp->terms.items[f].cost - master_term_dot(&lp->terms.items[f], lp->duals);
    lp->work += lp->terms.count + lp->rows * lp->rows / 4;
}

void master_lp_refine_duals(struct master_lp *lp, uint32_t except)
{
    set_weights(lp);
    for (size_t place = 0; place < lp->rows; place++) {
        double gain = place == except ? 0 : expand_column(lp, lp->basis[place], master_lp_corner(lp, place));
        dense_add(lp->duals, gain, lp->inverse + place * lp->rows, lp->rows);
    }
    set_weights(lp);
}

void master_lp_price_key(struct master_lp *lp, uint32_t group)
{
    const struct column_table *table = &lp->master->tables[group];
    double *corner = lp->corner;
    domain_set_terms(lp->domain, group, lp->weights + table->first_feature, lp->priced);
    uint32_t number = domain_price(lp->domain, group, lp->priced, -INFINITY);
    lp->keys[group] =
        (struct basic_column){group, number == NONE ? lp->domain->live[group].numbers[0] : number};
    domain_corner(lp->domain, group, lp->priced, lp->keys[group].number, corner);
    master_lp_set_levels(lp, table->first_feature, table->features.count, corner);
    lp->work += lp->domain->live[group].count;
}

/* In its units: where a column starts if its cost draws it towards an end that it lacks. */
static const double ARTIFICIAL_BOUND = 1e7;

/* A column that gains nothing rests as near to 0 as an end of it is. */
static void place_column(struct master_lp *lp, size_t j)
{
    size_t f = lp->master->features + j;
    struct interval bounds = master_lp_column_bounds(lp, j);
    double weight = lp->weights[f], level = weight > 0 ? bounds.upper : bounds.lower;
    double other = weight > 0 ? bounds.lower : bounds.upper, near = isinf(other) ? 0 : other;
    bool drawn =
        fabs(weight) > MASTER_TOLERANCE * fabs(lp->terms.items[f].cost) && lp->terms.items[f].cost != 0;
    if (isinf(level))
        level = near + (drawn ? copysign(ARTIFICIAL_BOUND * lp->master->columns.items[j].unit, weight) : 0);
    else if (weight == 0 && fabs(other) < fabs(level))
        level = other;
    master_lp_set_levels(lp, f, 1, &level);
}

/* Gives all that is not in the basis its best value at the duals. */
static void complete_basis(struct master_lp *lp)
{
    for (uint32_t g = 0; g < lp->master->groups; g++)
        if (!lp->others[g])
            master_lp_price_key(lp, g);
    for (size_t j = 0; j < lp->master->columns.count; j++)
        if (!lp->is_basic[j])
            place_column(lp, j);
    reset_residual(lp);
}

static void clear_basis(struct master_lp *lp)
{
    memset(lp->others, 0, lp->master->groups * sizeof *lp->others);
    memset(lp->is_basic, 0, lp->master->columns.count * sizeof *lp->is_basic);
    memset(lp->levels, 0, lp->terms.count * sizeof *lp->levels);
    memset(lp->duals, 0, lp->rows * sizeof *lp->duals);
    lp->updates = 0;
}

void master_lp_start(struct master_lp *lp)
{
    clear_basis(lp);
    memset(lp->inverse, 0, lp->rows * lp->rows * sizeof *lp->inverse);
    for (uint32_t i = 0; i < lp->rows; i++) {
        lp->basis[i] = (struct basic_column){NONE, i};
        lp->is_basic[i] = true;
        lp->inverse[i * lp->rows + i] = -1;
    }
    set_weights(lp);
    complete_basis(lp);
}

static bool invert(struct master_lp *lp)
{
    for (size_t place = 0; place < lp->rows; place++) {
        expand_column(lp, lp->basis[place], master_lp_corner(lp, place));
        for (size_t i = 0; i < lp->rows; i++)
            lp->matrix[i * lp->rows + place] = lp->by_row[i];
    }
    lp->updates = 0;
    return dense_invert(lp->matrix, lp->inverse, lp->rows, &lp->work);
}

void master_lp_refactor(struct master_lp *lp)
{
    if (!invert(lp)) {
        master_lp_start(lp);
        return;
    }
    master_lp_refine_duals(lp, NONE);
    reset_residual(lp);
}

size_t master_lp_basis_bytes(const struct master *master)
{
    return 2 * master->rows * (master->most_features * sizeof(double) + sizeof(struct basic_column));
}

/* The bytes hold the corners of the basis and of their keys, and then the columns of both. */
void master_lp_save(const struct master_lp *lp, void *bytes)
{
    double *corners = bytes, *keys = corners + lp->rows * lp->width;
    struct basic_column *columns = (void *)(keys + lp->rows * lp->width);
    memcpy(corners, lp->corners, lp->rows * lp->width * sizeof *corners);
    memcpy(columns, lp->basis, lp->rows * sizeof *columns);
    for (size_t place = 0; place < lp->rows; place++) {
        if (lp->basis[place].group == NONE)
            continue;
        const struct column_table *table = &lp->master->tables[lp->basis[place].group];
        columns[lp->rows + place] = lp->keys[lp->basis[place].group];
        memcpy(keys + place * lp->width, lp->levels + table->first_feature,
               table->features.count * sizeof *keys);
    }
}

static bool is_cut_off(const struct master_lp *lp, struct basic_column column, const double *corner)
{
    const struct column_table *table = &lp->master->tables[column.group];
    const struct interval *bounds = domain_group_bounds(lp->domain, column.group);
    for (size_t i = 0; i < table->features.count && table->features.items[i].boxed; i++)
        if (corner[i] != interval_clamp(bounds[table->features.items[i].offset / 2], corner[i]))
            return true;
    return !entry_meets(table, domain_entry(lp->domain, column.group, column.number), bounds);
}

static void mark_dead(struct master_lp *lp, size_t place)
{
    struct basic_column *column = &lp->basis[place], *key = &lp->keys[column->group];
    column->dead = is_cut_off(lp, *column, master_lp_corner(lp, place));
    key->dead = is_cut_off(lp, *key, lp->levels + lp->master->tables[column->group].first_feature);
}

static void load_place(struct master_lp *lp, size_t place, struct basic_column key, const double *key_corner)
{
    struct basic_column column = lp->basis[place];
    if (column.group == NONE) {
        lp->is_basic[column.number] = true;
        return;
    }
    const struct column_table *table = &lp->master->tables[column.group];
    lp->others[column.group]++;
    lp->keys[column.group] = key;
    memcpy(lp->levels + table->first_feature, key_corner, table->features.count * sizeof *key_corner);
    mark_dead(lp, place);
}

void master_lp_load(struct master_lp *lp, const void *bytes)
{
    const double *corners = bytes, *keys = corners + lp->rows * lp->width;
    const struct basic_column *columns = (const void *)(keys + lp->rows * lp->width);
    clear_basis(lp);
    memcpy(lp->corners, corners, lp->rows * lp->width * sizeof *corners);
    memcpy(lp->basis, columns, lp->rows * sizeof *columns);
    for (size_t place = 0; place < lp->rows; place++)
        load_place(lp, place, columns[lp->rows + place], keys + place * lp->width);
    if (!invert(lp)) {
        master_lp_start(lp);
        return;
    }
    master_lp_refine_duals(lp, NONE);
    complete_basis(lp);
}

void master_lp_restrict(struct master_lp *lp, size_t place, uint32_t group)
{
    if (group == NONE && !lp->is_basic[place - lp->master->coordinates])
        place_column(lp, place - lp->master->coordinates);
    if (group != NONE && !lp->others[group])
        master_lp_price_key(lp, group);
    for (size_t i = 0; group != NONE && i < lp->rows; i++)
        if (lp->basis[i].group == group)
            mark_dead(lp, i);
}

void master_lp_set_values(struct master_lp *lp)
{
    for (size_t place = 0; place < lp->rows; place++)
        lp->values[place] = dense_dot(lp->inverse + place * lp->rows, lp->residual, lp->rows);
}

double master_lp_objective(const struct master_lp *lp)
{
    return lp->master->constant + dense_dot(lp->weights, lp->levels, lp->terms.count);
}

/* Only the row of that place changes in the inverse: it becomes minus the sum of the group's rows. */
void master_lp_swap_key(struct master_lp *lp, size_t place)
{
    struct basic_column column = lp->basis[place];
    const struct column_table *table = &lp->master->tables[column.group];
    memset(lp->by_row, 0, lp->rows * sizeof *lp->by_row);
    for (size_t other = 0; other < lp->rows; other++)
        if (lp->basis[other].group == column.group)
            dense_add(lp->by_row, -1, lp->inverse + other * lp->rows, lp->rows);
    memcpy(lp->inverse + place * lp->rows, lp->by_row, lp->rows * sizeof *lp->by_row);

    size_t bytes = table->features.count * sizeof *lp->corner;
    memcpy(lp->corner, master_lp_corner(lp, place), bytes);
    memcpy(master_lp_corner(lp, place), lp->levels + table->first_feature, bytes);
    master_lp_set_levels(lp, table->first_feature, table->features.count, lp->corner);
    lp->basis[place] = lp->keys[column.group];
    lp->keys[column.group] = column;
}

static void leave_basis(struct master_lp *lp, struct basic_column column)
{
    if (column.group == NONE)
        lp->is_basic[column.number] = false;
    else
        lp->others[column.group]--;
}

static void enter_basis(struct master_lp *lp, size_t place, struct basic_column column, const double *corner)
{
    lp->basis[place] = column;
    if (column.group == NONE) {
        lp->is_basic[column.number] = true;
        master_lp_set_levels(lp, lp->master->features + column.number, 1, &(double){0});
        return;
    }
    lp->others[column.group]++;
    memcpy(master_lp_corner(lp, place), corner,
           lp->master->tables[column.group].features.count * sizeof *corner);
}

bool master_lp_pivot(struct master_lp *lp, size_t place, struct basic_column column, const double *corner)
{
    expand_column(lp, column, corner);
    if (!dense_replace_column(lp->inverse, lp->rows, place, lp->by_row, lp->by_place))
        return false;
    leave_basis(lp, lp->basis[place]);
    enter_basis(lp, place, column, corner);
    lp->updates++;
    lp->work += lp->rows * lp->rows / 2;
    return true;
}
