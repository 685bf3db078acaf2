#include "search/price/orbit.h"

#include <math.h>
#include <stdlib.h>

#include "base/tolerance.h"
#include "model/linear/program.h"

/* The tables keep the pieces that tie on a strict row, and the order of a sum may decide such a tie. */
bool orbits_are_allowed(const struct task *task)
{
    EACH (row, task->program->rows)
        if ((row->strict.lower || row->strict.upper) && row->step == 0)
            return false;
    return task->options->top == 1;
}

static bool is_same_feature(const struct feature *a, const struct feature *b)
{
    if (a->offset != b->offset || a->boxed != b->boxed || a->cost != b->cost ||
        a->rows.count != b->rows.count)
        return false;
    for (size_t i = 0; i < a->rows.count; i++)
        if (a->rows.items[i].index != b->rows.items[i].index ||
            a->rows.items[i].value != b->rows.items[i].value)
            return false;
    return true;
}

static bool have_same_shape(const struct domain *domain, uint32_t g, uint32_t h)
{
    const struct column_table *a = &domain->master->tables[g], *b = &domain->master->tables[h];
    if (a->coordinates.count != b->coordinates.count || a->features.count != b->features.count ||
        a->wide != b->wide || a->has_vertices != b->has_vertices)
        return false;
    for (size_t c = 0; c < a->coordinates.count; c++) {
        struct interval x = domain_group_bounds(domain, g)[c], y = domain_group_bounds(domain, h)[c];
        if (x.lower != y.lower || x.upper != y.upper ||
            a->coordinates.items[c].whole != b->coordinates.items[c].whole)
            return false;
    }
    for (size_t i = 0; i < a->features.count; i++)
        if (!is_same_feature(&a->features.items[i], &b->features.items[i]))
            return false;
    return true;
}

static const double *live_entry(const struct domain *domain, uint32_t group, size_t i)
{
    return domain_entry(domain, group, domain->live[group].numbers[i]);
}

/* Only a value that no row reads may be shifted, which rounds it. */
static bool have_same_values(const struct domain *domain, uint32_t g, uint32_t h, size_t i)
{
    const double *a = live_entry(domain, g, i), *b = live_entry(domain, h, i), *a0 = live_entry(domain, g, 0),
                 *b0 = live_entry(domain, h, 0);
    const struct column_table *table = &domain->master->tables[g];
    EACH (feature, table->features) {
        uint32_t k = feature->offset;
        bool may_shift = !feature->rows.count && !table->has_vertices;
        double difference = may_shift ? (a[k] - a0[k]) - (b[k] - b0[k]) : a[k] - b[k];
        if (!feature->boxed && fabs(difference) > (may_shift ? DATA_ROUNDING * (fabs(a[k]) + fabs(b[k])) : 0))
            return false;
    }
    return true;
}

static bool have_same_entries(const struct domain *domain, uint32_t g, uint32_t h)
{
    for (size_t i = 0; i < domain->live[g].count; i++) {
        for (size_t c = 0; c < domain->master->tables[g].coordinates.count; c++) {
            struct interval a = domain_side(domain, g, domain->live[g].numbers[i], c),
                            b = domain_side(domain, h, domain->live[h].numbers[i], c);
            if (a.lower != b.lower || a.upper != b.upper)
                return false;
        }
        if (!have_same_values(domain, g, h, i))
            return false;
    }
    return true;
}

static bool is_in_orbit(const struct orbit *orbit, uint32_t g, uint32_t h)
{
    const struct domain *domain = orbit->mixture->domain;
    if (domain->master->tables[g].wide)
        return have_same_shape(domain, g, h) && orbit->twins[g] == orbit->twins[h];
    return domain->live[g].count == domain->live[h].count && have_same_shape(domain, g, h) &&
           have_same_entries(domain, g, h);
}

static int side_in_lp(const struct mixture *mixture, uint32_t group, size_t c, double cut)
{
    const struct column_table *table = &mixture->domain->master->tables[group];
    uint32_t feature = table->coordinates.items[c].feature;
    return (feature == NONE ? domain_side(mixture->domain, group, mixture->chosen[group], c).lower
                            : mixture->means[table->first_feature + feature]) > cut;
}

void orbit_set_alone(struct orbit *orbit, struct price_split split)
{
    for (int side = 0; side < 2; side++) {
        orbit->sides[side].count = 0;
        PUSH(orbit->sides[side], split.group);
    }
}

void orbit_divide(struct orbit *orbit, struct price_split split)
{
    const struct master *master = orbit->mixture->domain->master;
    orbit_set_alone(orbit, split);
    for (uint32_t h = 0; orbit->allowed && split.group != NONE && h < master->groups; h++) {
        if (h == split.group || !is_in_orbit(orbit, split.group, h))
            continue;
        int side = side_in_lp(orbit->mixture, h, split.place - master->tables[split.group].first_coordinate,
                              split.cut);
        PUSH(orbit->sides[side], h);
    }
}

void orbit_free(struct orbit *orbit)
{
    free(orbit->sides[0].items);
    free(orbit->sides[1].items);
}
