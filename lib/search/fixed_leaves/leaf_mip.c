#include "search/fixed_leaves/leaf_mip.h"

/* A branch of the search for integers: these bounds were changed, and the other side may be still to come. */
struct branch {
    uint32_t column;
    struct interval before, other;
    double bound;
    bool last;
};

struct integer_search {
    struct leaf_lp *leaf_lp;
    enum lp_need need;
    VECTOR(struct branch) path;
    double *trial;
    double cutoff;
    bool any_point; /* any point will do */
    struct leaf_mip_result result;
};

/* The integer that is furthest from whole; NONE if all are whole. */
static uint32_t most_fractional(const struct leaf_lp *leaf_lp, const double *point)
{
    uint32_t column = NONE;
    double most = 0;
    for (uint32_t j = 0; j < leaf_lp->variables.count; j++) {
        double value = point[leaf_lp->variables.items[j]];
        if (leaf_lp_is_whole(leaf_lp, j) && fabs(value - round(value)) > most)
            most = fabs(value - round(value)), column = j;
    }
    return column;
}

static void descend(struct integer_search *search, uint32_t column, double bound)
{
    double value = search->trial[search->leaf_lp->variables.items[column]];
    struct interval before = leaf_lp_bounds(search->leaf_lp, column);
    struct interval below = {before.lower, floor(value)}, above = {ceil(value), before.upper};
    bool up = round(value) > value;
    search->result.branches++;
    PUSH(search->path, (struct branch){column, before, up ? below : above, bound});
    leaf_lp_set_bounds(search->leaf_lp, column, up ? above : below);
}

static bool backtrack(struct integer_search *search)
{
    for (; search->path.count; search->path.count--) {
        struct branch *branch = &LAST(search->path);
        bool open = !branch->last && branch->bound > search->cutoff;
        leaf_lp_set_bounds(search->leaf_lp, branch->column, open ? branch->other : branch->before);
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
    struct leaf_lp *leaf_lp = search->leaf_lp;
    double score = search->any_point ? 0 : leaf_lp_score(leaf_lp, search->trial);
    if (score <= search->cutoff)
        return;
    search->cutoff = score + 4 * DATA_ROUNDING * leaf_lp_score_size(leaf_lp, search->trial);
    search->result.status = LP_OPTIMAL;
    memcpy(point, search->trial, leaf_lp->grid->count * sizeof *point);
}

/*
 * Branching walks along a thin polytope one unit at a time. Over a wide range its vertices are the better
 * hope for a whole point, as the rows of a table are in their hull.
 */
static void try_vertices(struct integer_search *search, double *point)
{
    struct leaf_lp *leaf_lp = search->leaf_lp;
    const struct tuning *tuning = leaf_lp->context.tuning;
    size_t tried = 0;
    for (size_t k = 0;
         k < 2 * leaf_lp->variables.count && tried < tuning->leaf_mip_vertices && !search->any_point; k++) {
        if (!leaf_lp_is_whole(leaf_lp, k / 2) ||
            interval_width(leaf_lp_bounds(leaf_lp, k / 2)) < tuning->leaf_mip_wide_range)
            continue;
        tried++;
        leaf_lp_maximize_column(leaf_lp, k / 2, k % 2 ? 1 : -1);
        if (leaf_lp_solve(leaf_lp, LP_EXACT, search->trial) == LP_OPTIMAL &&
            most_fractional(leaf_lp, search->trial) == NONE)
            take_point(search, point);
        leaf_lp_set_objective(leaf_lp);
    }
}

static void try_root_vertices(struct integer_search *search, double *point)
{
    struct leaf_lp *leaf_lp = search->leaf_lp;
    struct interval *own = NEW(struct interval, search->path.count);
    for (size_t i = search->path.count; i-- > 0;) {
        own[i] = leaf_lp_bounds(leaf_lp, search->path.items[i].column);
        leaf_lp_set_bounds(leaf_lp, search->path.items[i].column, search->path.items[i].before);
    }
    try_vertices(search, point);
    for (size_t i = 0; i < search->path.count; i++)
        leaf_lp_set_bounds(leaf_lp, search->path.items[i].column, own[i]);
    free(own);
}

/* Returns whether it has branched. */
static bool take_optimum(struct integer_search *search, double *point)
{
    struct leaf_lp *leaf_lp = search->leaf_lp;
    double score = search->any_point ? 0 : leaf_lp_score(leaf_lp, search->trial);
    double bound = lp_is_tight(leaf_lp->lp) ? score : -lp_bound(leaf_lp->lp);
    if (bound <= search->cutoff)
        return false;
    uint32_t column = most_fractional(leaf_lp, search->trial);
    if (column != NONE) {
        descend(search, column, bound);
        return true;
    }
    leave_open(search, bound);
    take_point(search, point);
    return false;
}

static void branch_and_bound(struct integer_search *search, size_t most_nodes, double *point)
{
    size_t nodes = 0;
    for (bool more = true; more;) {
        if (++nodes == search->leaf_lp->context.tuning->leaf_mip_vertex_nodes)
            try_root_vertices(search, point);
        enum lp_status status = leaf_lp_solve(search->leaf_lp, search->need, search->trial);
        if (status == LP_UNBOUNDED) {
            search->result.status = status;
            return;
        }
        if (status == LP_UNKNOWN)
            leave_open(search, -lp_bound(search->leaf_lp->lp));
        more = (status == LP_OPTIMAL && take_optimum(search, point)) || backtrack(search);
        search->result.unfinished = more && nodes == most_nodes;
        if (search->result.unfinished || (more && context_expired(&search->leaf_lp->context))) {
            leave_open(search, search->path.items[0].bound);
            return;
        }
    }
}

static void load(struct leaf_lp *leaf_lp, struct leaf_mip_request request, const double *point)
{
    leaf_lp_load(leaf_lp, 0);
    if (request.attempt)
        leaf_lp_inset_rows(leaf_lp, request.attempt == 1 ? 2 * DATA_ROUNDING : SUM_ROUNDING, 0, point);
    for (size_t j = 0; request.held && j < leaf_lp->variables.count; j++) {
        double value = interval_clamp(leaf_lp_bounds(leaf_lp, j), round(point[leaf_lp->variables.items[j]]));
        if (leaf_lp_is_whole(leaf_lp, j))
            leaf_lp_set_bounds(leaf_lp, j, INTERVAL_OF(value));
    }
}

static struct leaf_mip_result search_integers(struct leaf_lp *leaf_lp, struct leaf_mip_request request,
                                              bool any_point, double *point)
{
    struct integer_search search = {leaf_lp,
                                    request.attempt == LEAF_MIP_ATTEMPTS - 1 ? LP_EXACT : LP_POINT,
                                    .trial = memory_copy(point, leaf_lp->grid->count, sizeof *point),
                                    any_point ? -INFINITY : request.cutoff,
                                    any_point,
                                    {LP_INFEASIBLE, -INFINITY}};
    load(leaf_lp, request, point);
    branch_and_bound(&search, request.most_nodes, point);
    if (search.result.bound <= search.cutoff)
        search.result.bound = -INFINITY;
    else if (search.result.status == LP_INFEASIBLE)
        search.result.status = LP_UNKNOWN;
    free(search.path.items);
    free(search.trial);
    return search.result;
}

struct leaf_mip_result leaf_mip_solve(struct leaf_lp *leaf_lp, struct leaf_mip_request request, double *point)
{
    if (!leaf_lp->variables.count)
        return (struct leaf_mip_result){LP_OPTIMAL, -INFINITY};
    struct leaf_mip_result result = search_integers(leaf_lp, request, false, point);
    if (result.status != LP_UNBOUNDED)
        return result;
    /* That holds only if there is a point at all. */
    leaf_lp_maximize_column(leaf_lp, 0, 0);
    result = search_integers(leaf_lp, request, true, point);
    leaf_lp_set_objective(leaf_lp);
    result.bound = result.status == LP_UNKNOWN ? INFINITY : -INFINITY;
    result.status = result.status == LP_OPTIMAL ? LP_UNBOUNDED : result.status;
    return result;
}
