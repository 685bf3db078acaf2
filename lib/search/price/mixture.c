#include "search/price/mixture.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/tolerance.h"

void mixture_init(struct mixture *mixture, const struct domain *domain)
{
    const struct master *master = domain->master;
    *mixture = (struct mixture){domain, .chosen = NEW(uint32_t, master->groups),
                                NEW(double, master->features + master->columns.count)};
    RESERVE(mixture->columns, 2 * master->rows);
}

void mixture_free(struct mixture *mixture)
{
    free(mixture->columns.items);
    free(mixture->chosen);
    free(mixture->means);
}

/* Keeps the columns in the order of their groups, and within those the heaviest first. */
static void insert(struct mixture *mixture, struct basic_column column, double weight, const double *corner)
{
    if (weight <= MASTER_TOLERANCE)
        return;
    struct weighted_column *first = mixture->columns.items, *at = first + mixture->columns.count++;
    for (; at > first &&
           (at[-1].group > column.group || (at[-1].group == column.group && at[-1].weight < weight));
         at--)
        *at = at[-1];
    *at = (struct weighted_column){column.group, column.number, weight, corner};
}

static void read_place(struct mixture *mixture, const struct dual_simplex *simplex, size_t place)
{
    const struct master_lp *lp = &simplex->lp;
    struct basic_column column = lp->basis[place];
    if (column.group == NONE) {
        mixture->means[lp->master->features + column.number] = lp->values[place];
        return;
    }
    const struct column_table *table = &lp->master->tables[column.group];
    const double *key = lp->levels + table->first_feature, *corner = master_lp_corner(lp, place);
    for (size_t i = 0; i < table->features.count; i++)
        mixture->means[table->first_feature + i] += lp->values[place] * (corner[i] - key[i]);
    if (mixture->chosen[column.group] != NONE)
        insert(mixture, lp->keys[column.group], simplex->key_weights[column.group], key);
    mixture->chosen[column.group] = NONE;
    insert(mixture, column, lp->values[place], corner);
}

void mixture_read(struct mixture *mixture, const struct dual_simplex *simplex)
{
    const struct master_lp *lp = &simplex->lp;
    mixture->columns.count = 0;
    memcpy(mixture->means, lp->levels, lp->terms.count * sizeof *mixture->means);
    for (size_t g = 0; g < lp->master->groups; g++)
        mixture->chosen[g] = lp->keys[g].number;
    for (size_t place = 0; place < lp->rows; place++)
        read_place(mixture, simplex, place);
    EACH_MIXED_GROUP(mixed, mixture)
    mixture->chosen[mixed.items->group] = mixed.items->number;
}

void mixture_guess(struct mixture *mixture)
{
    const struct master *master = mixture->domain->master;
    mixture->columns.count = 0;
    for (size_t g = 0; g < master->groups; g++)
        mixture->chosen[g] = mixture->domain->live[g].numbers[mixture->domain->live[g].count / 2];
    for (size_t f = 0; f < master->features + master->columns.count; f++)
        mixture->means[f] = NAN;
}

struct mixed_group mixture_group(const struct mixture *mixture, size_t start)
{
    struct mixed_group mixed = {mixture->columns.items + start, 0};
    while (start + mixed.count < mixture->columns.count &&
           mixed.items[mixed.count].group == mixed.items->group)
        mixed.count++;
    return mixed;
}
