#include "solve/settle.h"

#include "base/deadline.h"

/* Rounds the integers, and returns the column that moved most; NONE if none did. */
static uint32_t round_integers(const struct settler *settler, double *point, double *before)
{
    uint32_t column = NONE;
    double most = 0;
    for (uint32_t j = 0; j < settler->variables.count; j++) {
        double *value = &point[settler->variables.items[j]];
        if (!settler_is_whole(settler, j))
            continue;
        if (fabs(*value - round(*value)) > most)
            most = fabs(*value - round(*value)), column = j, *before = *value;
        *value = round(*value);
    }
    return column;
}

/* A branch of the search for integers: these bounds were changed, and the other side may be still to come. */
struct fork_in_bounds {
    uint32_t column;
    struct interval before, other;
    bool last;
};

typedef VECTOR(struct fork_in_bounds) bounds_path;

static void descend(struct settler *settler, bounds_path *path, uint32_t column, double value)
{
    struct interval before = settler->bounds[column];
    struct interval below = {before.lower, floor(value)}, above = {ceil(value), before.upper};
    bool up = round(value) > value;
    PUSH(*path, (struct fork_in_bounds){column, before, up ? below : above});
    settler_set_bounds(settler, column, up ? above : below);
}

static bool backtrack(struct settler *settler, bounds_path *path)
{
    for (; path->count && LAST(*path).last; path->count--)
        settler_set_bounds(settler, LAST(*path).column, LAST(*path).before);
    if (path->count) {
        LAST(*path).last = true;
        settler_set_bounds(settler, LAST(*path).column, LAST(*path).other);
    }
    return path->count;
}

static enum lp_status branch_and_bound(struct settler *settler, double margin, bool held, double *point)
{
    settler_load(settler, margin);
    for (size_t j = 0; held && j < settler->variables.count; j++) {
        struct interval bounds = settler->bounds[j];
        double value = fmin(fmax(round(point[settler->variables.items[j]]), bounds.lower), bounds.upper);
        if (settler_is_whole(settler, j))
            settler_set_bounds(settler, j, (struct interval){value, value});
    }
    double *trial = memory_copy(point, settler->grid->count, sizeof *point), best = -INFINITY;
    bounds_path path = {0};
    enum lp_status result = LP_INFEASIBLE;
    for (bool more = true; more;) {
        enum lp_status status = settler_solve(settler, trial);
        if (status == LP_UNBOUNDED || status == LP_FAILED ||
            (path.count && deadline_passed(settler->time_limit))) {
            result = status == LP_UNBOUNDED ? status : LP_FAILED;
            break;
        }
        double bound = settler_score(settler, trial), value = 0;
        if (status == LP_OPTIMAL && bound > best + 1e-12 * settler->cost_scale) {
            uint32_t column = round_integers(settler, trial, &value);
            if (column != NONE &&
                (fabs(value - round(value)) > 1e-9 || settler_excess(settler, trial) > 1e-13)) {
                descend(settler, &path, column, value);
                continue;
            }
            best = bound, result = LP_OPTIMAL;
            memcpy(point, trial, settler->grid->count * sizeof *point);
        }
        more = backtrack(settler, &path);
    }
    free(path.items);
    free(trial);
    return result;
}

static enum lp_status settle_values(struct settler *settler, bool held, double *point)
{
    if (!settler->variables.count)
        return LP_OPTIMAL;
    enum lp_status status = branch_and_bound(settler, HAIR, held, point);
    if (status == LP_UNBOUNDED) {
        /* That holds only if there is a point at all. */
        settler_aim_at_column(settler, 0, 0);
        status = branch_and_bound(settler, HAIR, held, point);
        settler_aim_at_objective(settler);
        return status == LP_OPTIMAL ? LP_UNBOUNDED : status;
    }
    if (status != LP_OPTIMAL || settler_excess(settler, point) < 1e-14)
        return status;

    /* Either the LP's tolerance has swallowed the hair, or this is rounding. A wider margin tells which. */
    double *trial = memory_copy(point, settler->grid->count, sizeof *point);
    status = branch_and_bound(settler, CLEARANCE, held, trial);
    if (status == LP_OPTIMAL && settler_excess(settler, point) > 1e-12)
        memcpy(point, trial, settler->grid->count * sizeof *point);
    free(trial);
    return status;
}

enum lp_status settle(struct settler *settler, double *point)
{
    return settle_values(settler, false, point);
}

enum lp_status settle_reals(struct settler *settler, double *point)
{
    return settle_values(settler, true, point);
}
