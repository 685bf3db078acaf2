/*
 * Branch and bound over boxes of cells. It starts with the quick bound alone. If that does not finish soon,
 * and the dual bound leaves much less of a gap on the whole box, it starts again with both.
 */
#include "base/context.h"
#include "base/deadline.h"
#include "search/box/workers.h"

/*
 * The boxes to search grow about exponentially with the gap times the dimensions. The dual bound pays for
 * itself if the share of the gap that it closes is worth so many dimensions; and it seldom closes more than
 * half.
 */
enum { DIMENSIONS_SAVED = 6 };

static double root_bound(const struct goals *goals)
{
    return goals->forest.sums.items[0].greatest +
           entries_range(&goals->list.items[0].linear, goals->bounds).upper;
}

static struct open_box whole_box(const struct goals *goals, double bound)
{
    struct box box;
    box_init(&box, &goals->forest);
    return (struct open_box){bound, box.words};
}

static void consider_dual(struct crew *crew, struct classing *classing)
{
    const struct forest *forest = &crew->goals->forest;
    double quick = diver_root_gap(crew_diver(crew, 0)), score = 0, bound = 0;
    if (!isfinite(quick) || !classing_build(classing, forest))
        return;
    crew->classing = classing;
    double saved = quick - diver_root_gap(crew_diver(crew, 0));
    if (saved * forest->ordered < DIMENSIONS_SAVED * quick) {
        crew->classing = NULL;
        return;
    }
    pool_state(&crew->pool, &score, &bound);
    pool_clear(&crew->pool);
    pool_put(&crew->pool, whole_box(crew->goals, bound));
}

/* The quick bound has its trial, which is short where there are many dimensions. A gap needs a point. */
static void choose_bounds(struct crew *crew, struct classing *classing, size_t threads)
{
    uint32_t dimensions = crew->goals->forest.ordered;
    int use = crew->goals->task->options->dual;
    if (use == DUAL_ALWAYS && classing_build(classing, &crew->goals->forest))
        crew->classing = classing;
    if (use != DUAL_AUTO || dimensions <= 2 * DIMENSIONS_SAVED)
        return;
    size_t pause = (100 + 10000 / dimensions) * crew_root_work(crew);
    for (; crew_run(crew, threads, pause); pause += pause / 2) {
        if (crew->pool.cutoff > -INFINITY) {
            consider_dual(crew, classing);
            return;
        }
    }
}

/* Splits the best boxes until there are enough, and keeps this shard's. */
static struct deal deal_boxes(struct crew *crew)
{
    struct pool *pool = &crew->pool;
    const struct task *task = pool->task;
    size_t wanted = PIECES_PER_SHARD * (size_t)task->options->shard.count;
    crew_run(crew, 1, 100 * crew_root_work(crew));
    struct diver *diver = crew_diver(crew, 0);
    while (pool_has_open_box(pool) && pool->heap.count < wanted &&
           !deadline_passed(task->options->time_limit)) {
        struct open_box box = pool_pop(pool);
        dive_start(diver, box);
        dive_share(diver, diver->pending.count);
        free(box.words);
    }
    if (deadline_passed(task->options->time_limit))
        return (struct deal){0, INFINITY};

    struct deal deal = {1, fmax(pool->abandoned, pool->cutoff)};
    EACH (box, pool->postponed)
        deal.bound = fmax(deal.bound, box->bound);
    VECTOR(struct open_box) own = {0};
    for (size_t piece = 0; pool_has_open_box(pool); piece++) {
        struct open_box box = pool_pop(pool);
        if (deal_piece(&deal, task, piece, box.bound))
            PUSH(own, box);
        else
            free(box.words);
    }
    EACH (box, own)
        pool_put(pool, *box);
    free(own.items);
    return deal;
}

static void run_search(struct crew *crew, struct classing *classing, struct outcome *outcome)
{
    struct pool *pool = &crew->pool;
    pool_put(pool, whole_box(crew->goals, root_bound(crew->goals)));
    if (pool->task->options->shard.count) {
        choose_bounds(crew, classing, 1);
        outcome->deal = deal_boxes(crew);
        pool->cutoff = fmax(pool->cutoff, task_floor(pool->task));
    } else {
        pool->cutoff = fmax(pool->cutoff, task_floor(pool->task));
        choose_bounds(crew, classing, pool->threads);
    }
    do
        crew_run(crew, pool->threads, SIZE_MAX);
    while (!crew->exhausted && pool_resume(pool));
}

static void collect(struct crew *crew, struct outcome *outcome)
{
    const struct task *task = crew->goals->task;
    double score = 0, bound = 0;
    pool_state(&crew->pool, &score, &bound);
    outcome->complete = bound <= crew->pool.cutoff;
    outcome->bound = outcome->complete ? -INFINITY : fmin(bound, outcome->bound);
    if (isfinite(score) && task_cutoff(task, score) > score)
        outcome->bound = fmax(outcome->bound, fmin(crew->pool.cutoff, root_bound(crew->goals)));
    EACH (incumbent, crew->pool.incumbents)
        incumbents_offer(&outcome->incumbents, task, incumbent->point, incumbent->score);

    for (size_t i = 0; i < crew->pool.threads; i++)
        outcome->nodes += crew->workers[i].diver.nodes;
    notice(&process_context, NOTICE_DETAIL, "box search: %zu boxes, %zu threads, %s kernel%s", outcome->nodes,
           crew->pool.threads, crew->kernel.name, crew->classing ? ", dual bound" : "");
}

static bool check_sizes(const struct forest *forest, struct error *error)
{
    EACH (sum, forest->sums)
        if (!(fabs(sum->least) + fabs(sum->greatest) < LARGEST_SUM))
            return fail(error, "the sum of the trees reaches beyond 1e150; scale it down");
    return true;
}

bool search_boxes(const struct task *task, struct outcome *outcome, struct error *error)
{
    struct goals goals;
    goals_build(&goals, task);
    bool ok = check_sizes(&goals.forest, error);
    if (ok) {
        struct crew crew;
        struct classing classing = {0};
        crew_init(&crew, &goals);
        EACH (incumbent, outcome->incumbents)
            pool_offer(&crew.pool, incumbent->point, incumbent->score,
                       score_noise(incumbent->score, fabs(incumbent->score)));
        run_search(&crew, &classing, outcome);
        collect(&crew, outcome);
        crew_free(&crew);
        classing_free(&classing);
    }
    goals_free(&goals);
    return ok;
}
