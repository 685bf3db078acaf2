#include "search/fixed_leaves/leaf_mip.h"

#include "base/deadline.h"

/* A branch of the search for integers: these bounds were changed, and the other side may be still to come. */
struct branch {
    uint32_t column;
    struct interval before, other;
    double bound;
    bool last;
};

struct integer_search {
    struct settler *settler;
    enum lp_need need;
    VECTOR(struct branch) path;
    double *trial;
    double cutoff;
    bool aimless; /* any point will do */
    struct settlement result;
};

/* The integer that is furthest from whole; NONE if all are whole. */
static uint32_t most_fractional(const struct settler *settler, const double *point)
{
    uint32_t column = NONE;
    double most = 0;
    for (uint32_t j = 0; j < settler->variables.count; j++) {
        double value = point[settler->variables.items[j]];
        if (settler_is_whole(settler, j) && fabs(value - round(value)) > most)
            most = fabs(value - round(value)), column = j;
    }
    return column;
}

static void descend(struct integer_search *search, uint32_t column, double bound)
{
    double value = search->trial[search->settler->variables.items[column]];
    struct interval before = settler_bounds(search->settler, column);
    struct interval below = {before.lower, floor(value)}, above = {ceil(value), before.upper};
    bool up = round(value) > value;
    PUSH(search->path, (struct branch){column, before, up ? below : above, bound});
    settler_set_bounds(search->settler, column, up ? above : below);
}

static bool backtrack(struct integer_search *search)
{
    for (; search->path.count; search->path.count--) {
        struct branch *branch = &LAST(search->path);
        bool open = !branch->last && branch->bound > search->cutoff;
        settler_set_bounds(search->settler, branch->column, open ? branch->other : branch->before);
        branch->last = true;
        if (open)
            return true;
    }
    return false;
}

static void leave_open(struct integer_search *search, double bound)
{
    search->result.bound = fmax(search->result.bound, bound);
}

static void take_point(struct integer_search *search, double *point)
{
    struct settler *settler = search->settler;
    double score = search->aimless ? 0 : settler_score(settler, search->trial);
    if (score <= search->cutoff)
        return;
    search->cutoff = score + 4 * DATA_ROUNDING * settler_score_size(settler, search->trial);
    search->result.status = LP_OPTIMAL;
    memcpy(point, search->trial, settler->grid->count * sizeof *point);
}

enum { WIDE_RANGE = 1000, MOST_VERTICES = 8 };

/*
 * Branching walks along a thin polytope one unit at a time. Over a wide range its vertices are the better
 * hope for a whole point, as the rows of a table are in their hull.
 */
static void try_vertices(struct integer_search *search, double *point)
{
    struct settler *settler = search->settler;
    size_t tried = 0;
    for (size_t k = 0; k < 2 * settler->variables.count && tried < MOST_VERTICES && !search->aimless; k++) {
        if (!settler_is_whole(settler, k / 2) || interval_width(settler_bounds(settler, k / 2)) < WIDE_RANGE)
            continue;
        tried++;
        settler_aim_at_column(settler, k / 2, k % 2 ? 1 : -1);
        if (settler_solve(settler, LP_EXACT, search->trial) == LP_OPTIMAL &&
            most_fractional(settler, search->trial) == NONE)
            take_point(search, point);
        settler_aim_at_objective(settler);
    }
}

static void try_root_vertices(struct integer_search *search, double *point)
{
    struct settler *settler = search->settler;
    struct interval *own = NEW(struct interval, search->path.count);
    for (size_t i = search->path.count; i-- > 0;) {
        own[i] = settler_bounds(settler, search->path.items[i].column);
        settler_set_bounds(settler, search->path.items[i].column, search->path.items[i].before);
    }
    try_vertices(search, point);
    for (size_t i = 0; i < search->path.count; i++)
        settler_set_bounds(settler, search->path.items[i].column, own[i]);
    free(own);
}

/* Returns whether it has branched. */
static bool take_optimum(struct integer_search *search, double *point)
{
    struct settler *settler = search->settler;
    double score = search->aimless ? 0 : settler_score(settler, search->trial);
    double bound = lp_is_tight(settler->lp) ? score : -lp_bound(settler->lp);
    if (bound <= search->cutoff)
        return false;
    uint32_t column = most_fractional(settler, search->trial);
    if (column != NONE) {
        descend(search, column, bound);
        return true;
    }
    leave_open(search, bound);
    take_point(search, point);
    return false;
}

enum { NODES_BEFORE_VERTICES = 100 };

static void branch_and_bound(struct integer_search *search, size_t most_nodes, double *point)
{
    size_t nodes = 0;
    for (bool more = true; more;) {
        if (++nodes == NODES_BEFORE_VERTICES)
            try_root_vertices(search, point);
        enum lp_status status = settler_solve(search->settler, search->need, search->trial);
        if (status == LP_UNBOUNDED) {
            search->result.status = status;
            return;
        }
        if (status == LP_UNKNOWN)
            leave_open(search, -lp_bound(search->settler->lp));
        more = (status == LP_OPTIMAL && take_optimum(search, point)) || backtrack(search);
        search->result.unfinished = more && nodes == most_nodes;
        if (search->result.unfinished || (more && deadline_passed(search->settler->time_limit))) {
            leave_open(search, search->path.items[0].bound);
            return;
        }
    }
}

static void load(struct settler *settler, struct settle_request request, const double *point)
{
    settler_load(settler, 0);
    if (request.attempt)
        settler_inset_rows(settler, request.attempt == 1 ? 2 * DATA_ROUNDING : SUM_ROUNDING, 0, point);
    for (size_t j = 0; request.held && j < settler->variables.count; j++) {
        double value = interval_clamp(settler_bounds(settler, j), round(point[settler->variables.items[j]]));
        if (settler_is_whole(settler, j))
            settler_set_bounds(settler, j, INTERVAL_OF(value));
    }
}

static struct settlement search_integers(struct settler *settler, struct settle_request request, bool aimless,
                                         double *point)
{
    struct integer_search search = {settler,
                                    request.attempt == SETTLE_ATTEMPTS - 1 ? LP_EXACT : LP_POINT,
                                    .trial = memory_copy(point, settler->grid->count, sizeof *point),
                                    aimless ? -INFINITY : request.cutoff,
                                    aimless,
                                    {LP_INFEASIBLE, -INFINITY}};
    load(settler, request, point);
    branch_and_bound(&search, request.most_nodes, point);
    if (search.result.bound <= search.cutoff)
        search.result.bound = -INFINITY;
    else if (search.result.status == LP_INFEASIBLE)
        search.result.status = LP_UNKNOWN;
    free(search.path.items);
    free(search.trial);
    return search.result;
}

struct settlement settle(struct settler *settler, struct settle_request request, double *point)
{
    if (!settler->variables.count)
        return (struct settlement){LP_OPTIMAL, -INFINITY};
    struct settlement result = search_integers(settler, request, false, point);
    if (result.status != LP_UNBOUNDED)
        return result;
    /* That holds only if there is a point at all. */
    settler_aim_at_column(settler, 0, 0);
    result = search_integers(settler, request, true, point);
    settler_aim_at_objective(settler);
    result.bound = result.status == LP_UNKNOWN ? INFINITY : -INFINITY;
    result.status = result.status == LP_OPTIMAL ? LP_UNBOUNDED : result.status;
    return result;
}
