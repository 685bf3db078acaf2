#include "backend/lp_rays.h"

#include <string.h>

static void ray_free(struct kept_ray *ray)
{
    free(ray->multipliers.items);
    free(ray->cut.items);
}

static void move_to_front(ray_list *rays, size_t place)
{
    struct kept_ray ray = rays->items[place];
    memmove(rays->items + 1, rays->items, place * sizeof ray);
    rays->items[0] = ray;
}

void rays_keep(ray_list *rays, const struct lp *lp, size_t columns, const double *ray, size_t most)
{
    const struct lp_data *data = lp_view(lp);
    struct kept_ray kept = {0};
    for (uint32_t i = 0; i < data->rows.count; i++) {
        if (ray[i] == 0)
            continue;
        PUSH(kept.multipliers, (struct entry){i, ray[i]});
        EACH (entry, lp_row_entries(data, i))
            if (entry->index < columns)
                PUSH(kept.cut, (struct entry){entry->index, ray[i] * entry->value});
    }
    entries_merge(&kept.cut);
    PUSH(*rays, kept);
    move_to_front(rays, rays->count - 1);
    if (rays->count > most)
        ray_free(&rays->items[--rays->count]);
}

/* Whether the bounds break the cut by far more than rounding. It is not yet a proof. */
static bool cuts_off(const struct kept_ray *ray, const struct lp_data *data)
{
    double excess = 0, size = 0;
    EACH (entry, ray->multipliers) {
        struct interval limits = data->rows.items[entry->index].limits;
        double term = entry->value * (entry->value > 0 ? limits.lower : limits.upper);
        excess += term, size += fabs(term);
    }
    EACH (entry, ray->cut) {
        struct interval bounds = data->columns.items[entry->index].bounds;
        double term = entry->value * (entry->value > 0 ? bounds.upper : bounds.lower);
        excess -= term, size += fabs(term);
    }
    return excess > THRESHOLD_NEARNESS * size;
}

static bool proves(const struct kept_ray *ray, struct lp *lp)
{
    double *multipliers = NEW(double, lp_view(lp)->rows.count);
    EACH (entry, ray->multipliers)
        multipliers[entry->index] = entry->value;
    bool proved = lp_refute(lp, multipliers);
    free(multipliers);
    return proved;
}

bool rays_refute(ray_list *rays, struct lp *lp)
{
    for (size_t i = 0; i < rays->count; i++) {
        if (cuts_off(&rays->items[i], lp_view(lp)) && proves(&rays->items[i], lp)) {
            move_to_front(rays, i);
            return true;
        }
    }
    return false;
}

void rays_free(ray_list *rays)
{
    EACH (ray, *rays)
        ray_free(ray);
    free(rays->items);
}
