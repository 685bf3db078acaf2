/*
 * Branch and bound over boxes of cells. Each thread takes the open box with the best bound and dives into
 * it for a fixed amount of work, then returns what is still open. So the search is depth-first where that
 * is cheap, and best-first where it matters for the bound and for finding the optimum. Local search gets a
 * share of the work. All is scheduled by counting work, so that one thread always does the same.
 */
#include "base/deadline.h"
#include "base/notice.h"
#include "solve/climb.h"
#include "solve/dive.h"

struct search {
    const struct task *task;
    struct goals goals;
    struct kernel kernel;
    struct terrain terrain; /* zeroed if there is no local search */
    struct pool pool;
};

struct worker {
    struct search *search;
    size_t number;
    pthread_t thread;
    struct diver diver;
    struct climber climber;
    size_t next_look; /* the work at which to look at the clock */
    double next_progress;
};

/* A unit of work is a look at one leaf, or one of its sides. */
enum {
    WORK_PER_LOOK = 1 << 16,
    ROOTS_PER_DIVE = 300, /* a dive leaves tens of boxes, each of which starts from all the leaves again */
    DIVE_PER_CLIMB = 4,
    FIRST_SWEEPS = 8, /* of local search, before the first dive */
};

static bool must_stop(struct worker *worker)
{
    struct search *search = worker->search;
    size_t work = worker->diver.judge.work + worker->climber.work;
    if (work < worker->next_look)
        return search->pool.stopped;
    worker->next_look = work + WORK_PER_LOOK;
    if (worker->number == 0 && deadline_clock() >= worker->next_progress) {
        double score = 0, bound = 0;
        pool_state(&search->pool, &score, &bound);
        task_show_progress(search->task, score, bound);
        worker->next_progress += 0.5;
    }
    const struct engine_options *options = search->task->options;
    if (deadline_passed(options->time_limit) || (options->work_limit && work > options->work_limit))
        search->pool.stopped = true;
    return search->pool.stopped;
}

static void offer_climb(struct worker *worker)
{
    if (worker->climber.value > worker->search->pool.cutoff)
        judge_offer(&worker->diver.judge, worker->climber.point);
}

static void climb_for_a_while(struct worker *worker)
{
    struct climber *climber = &worker->climber;
    if (!climber->terrain)
        return;
    if (worker->diver.judge.improved) {
        climb_from(climber, worker->diver.judge.cells);
        offer_climb(worker);
    }
    while (climber->work <=
           worker->diver.judge.work / DIVE_PER_CLIMB + FIRST_SWEEPS * climber->terrain->size) {
        climb_again(climber);
        offer_climb(worker);
        if (must_stop(worker))
            break;
    }
}

static void search_box(struct worker *worker, struct open_box box)
{
    struct diver *diver = &worker->diver;
    struct pool *pool = diver->judge.pool;
    const struct forest *forest = diver->judge.box.forest;
    size_t budget = ROOTS_PER_DIVE * (forest->values.count + forest->box_size);
    size_t end = diver->judge.work + budget;
    for (dive_start(diver, box); diver->pending.count; dive_step(diver)) {
        climb_for_a_while(worker);
        if (must_stop(worker)) {
            pool_abandon(pool, dive_bound(diver));
            return;
        }
        if (diver->judge.work >= end && pool_has_room(pool, diver->pending.count)) {
            dive_share(diver, diver->pending.count);
            return;
        }
        if (diver->judge.work >= end)
            end += budget;
        if (pool->hungry && diver->pending.count > 1)
            dive_share(diver, 1);
    }
}

static void *work(void *context)
{
    struct worker *worker = context;
    struct search *search = worker->search;
    diver_init(&worker->diver, &search->goals, &search->kernel, &search->pool);
    if (search->terrain.size)
        climber_init(&worker->climber, &search->terrain,
                     (uint64_t)search->task->options->seed + ((uint64_t)worker->number << 32));
    climb_for_a_while(worker);
    for (struct open_box box; pool_take(&search->pool, worker->number, &box); free(box.words)) {
        search_box(worker, box);
        must_stop(worker);
    }
    climber_free(&worker->climber);
    diver_free(&worker->diver);
    return NULL;
}

/* A thread that cannot be started is not missed. */
static void run_workers(struct search *search)
{
    size_t count = search->pool.threads, started = 1, nodes = 0;
    struct worker *workers = NEW(struct worker, count);
    for (size_t i = 0; i < count; i++)
        workers[i] = (struct worker){search, i, .next_progress = deadline_clock() + 0.5};
    while (started < count && !pthread_create(&workers[started].thread, NULL, work, &workers[started]))
        started++;
    work(&workers[0]);
    for (size_t i = 0; i < started; i++) {
        if (i > 0)
            pthread_join(workers[i].thread, NULL);
        nodes += workers[i].diver.nodes;
    }
    notice(NOTICE_DETAIL, "box search: %zu boxes, %zu threads, %s kernel", nodes, started,
           search->kernel.name);
    free(workers);
}

static double root_bound(const struct goals *goals)
{
    return goals->forest.sums.items[0].greatest +
           entries_range(&goals->list.items[0].linear, goals->bounds).upper;
}

static void collect(struct search *search, struct outcome *outcome)
{
    double score = 0, bound = 0;
    pool_state(&search->pool, &score, &bound);
    outcome->complete = bound <= search->pool.cutoff;
    outcome->bound = outcome->complete ? -INFINITY : fmin(bound, outcome->bound);
    if (isfinite(score) && task_cutoff(search->task, score) > score)
        outcome->bound = fmax(outcome->bound, fmin(search->pool.cutoff, root_bound(&search->goals)));
    EACH (incumbent, search->pool.incumbents)
        incumbents_offer(&outcome->incumbents, search->task, incumbent->point, incumbent->score);
}

static bool check_sizes(const struct forest *forest, struct error *error)
{
    EACH (sum, forest->sums)
        if (!(fabs(sum->least) + fabs(sum->greatest) < 1e150))
            return fail(error, "the sum of the trees reaches beyond 1e150; scale it down");
    return true;
}

bool search_boxes(const struct task *task, struct outcome *outcome, struct error *error)
{
    struct search search = {task};
    const struct forest *forest = &search.goals.forest;
    goals_build(&search.goals, task);
    if (!check_sizes(forest, error)) {
        goals_free(&search.goals);
        return false;
    }
    search.kernel = kernel_choose(forest, task->options->portable);
    if (forest->covering && !search.goals.linear && !task->program->rows.count)
        terrain_build(&search.terrain, forest);
    pool_init(&search.pool, task, forest->box_size);
    struct box root;
    box_init(&root, forest);
    pool_put(&search.pool, (struct open_box){root_bound(&search.goals), root.words});

    run_workers(&search);
    collect(&search, outcome);

    pool_free(&search.pool);
    terrain_free(&search.terrain);
    free(search.kernel.rows);
    goals_free(&search.goals);
    return true;
}
