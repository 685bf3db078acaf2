#include "search/box/workers.h"

#include "base/deadline.h"
#include "base/threads.h"

enum {
    WORK_PER_LOOK = 1 << 16,
    FIRST_CLIMB = 2, /* the local search before the first dive, per ledge */
};

/* In multiples of the work on the whole box. */
enum { SHORTEST_DIVE = 1000, LONGEST_DIVE = 4000, VICINITY_DIVE = 10, EAGER_START = 300 };

void crew_init(struct crew *crew, const struct goals *goals)
{
    const struct task *task = goals->task;
    *crew = (struct crew){goals, kernel_choose(&goals->forest, task->options->portable),
                          .workers = NEW(struct worker, (size_t)task->options->threads)};
    if (goals->forest.covering && !goals->linear && !task->program->rows.count)
        terrain_build(&crew->terrain, &goals->forest);
    pool_init(&crew->pool, task, goals->forest.box_size);
}

void crew_free(struct crew *crew)
{
    for (struct worker *worker = crew->workers; worker < crew->workers + crew->pool.threads; worker++) {
        if (worker->crew) {
            climber_free(&worker->climber);
            vicinity_free(&worker->vicinity);
            diver_free(&worker->diver);
        }
    }
    free(crew->workers);
    pool_free(&crew->pool);
    terrain_free(&crew->terrain);
    free(crew->kernel.rows);
}

size_t crew_root_work(const struct crew *crew)
{
    return crew->goals->forest.values.count + crew->goals->forest.box_size;
}

static uint64_t seed_of(const struct worker *worker)
{
    return (uint64_t)worker->crew->goals->task->options->seed + ((uint64_t)worker->number << 32);
}

static struct worker *hire(struct crew *crew, size_t number)
{
    struct worker *worker = &crew->workers[number];
    if (!worker->crew) {
        *worker = (struct worker){crew, number};
        diver_init(&worker->diver, crew->goals, &crew->kernel, &crew->pool);
        if (crew->terrain.size)
            climber_init(&worker->climber, &crew->terrain, seed_of(worker));
    }
    return worker;
}

struct diver *crew_diver(struct crew *crew, size_t number)
{
    struct worker *worker = hire(crew, number);
    if (!crew->classing != !worker->diver.judge.dual.bounders)
        diver_use_dual(&worker->diver, crew->classing);
    return &worker->diver;
}

static bool must_stop(struct worker *worker)
{
    struct pool *pool = &worker->crew->pool;
    size_t work = worker->diver.judge.work + worker->climber.work + worker->vicinity.diver.judge.work;
    if (work < worker->next_look)
        return pool->stopped;
    worker->next_look = work + WORK_PER_LOOK;
    if (worker->number == 0) {
        double score = 0, bound = 0;
        pool_state(pool, &score, &bound);
        task_report(pool->task, score, bound);
    }
    const struct engine_options *options = pool->task->options;
    if (deadline_passed(options->time_limit) || (options->work_limit && work > options->work_limit))
        worker->crew->exhausted = true;
    if (worker->crew->exhausted || work > worker->crew->pause)
        pool->stopped = true;
    return pool->stopped;
}

static void offer_climb(struct worker *worker)
{
    if (worker->climber.value > worker->crew->pool.cutoff)
        judge_offer(&worker->diver.judge, worker->climber.point);
}

/* What each local search may have spent by now. Its share falls once the best point has long stayed the same.
 */
static size_t allowance(struct worker *worker)
{
    size_t work = worker->diver.judge.work;
    if (worker->cutoff != worker->crew->pool.cutoff)
        worker->cutoff = worker->crew->pool.cutoff, worker->improved = work;
    return work / 32 + MIN(work, 4 * worker->improved + EAGER_START * crew_root_work(worker->crew)) / 3;
}

static void search_vicinity(struct worker *worker)
{
    struct crew *crew = worker->crew;
    struct vicinity *vicinity = &worker->vicinity;
    size_t work = VICINITY_DIVE * crew_root_work(crew);
    uint32_t *cells = worker->diver.judge.cells;
    if ((crew->terrain.size && !crew->classing) || vicinity->diver.judge.work + work > allowance(worker) ||
        !pool_best_cells(&crew->pool, &crew->goals->forest, cells))
        return;
    if (!vicinity->box.forest)
        vicinity_init(vicinity, &worker->diver.judge, seed_of(worker));
    vicinity_search(vicinity, cells, work);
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
    while (climber->work <= allowance(worker) + FIRST_CLIMB * climber->terrain->size) {
        climb_again(climber);
        offer_climb(worker);
        if (must_stop(worker))
            break;
    }
}

/*
 * A dive leaves tens of boxes, each of which starts from all the leaves again. So dives get longer as the
 * search goes on.
 */
static size_t dive_budget(const struct worker *worker)
{
    size_t root = crew_root_work(worker->crew);
    return MIN(SHORTEST_DIVE * root + worker->diver.judge.work, LONGEST_DIVE * root);
}

static void search_box(struct worker *worker, struct open_box box)
{
    struct diver *diver = &worker->diver;
    struct pool *pool = diver->judge.pool;
    size_t end = diver->judge.work + dive_budget(worker);
    for (dive_start(diver, box); diver->pending.count; dive_step(diver)) {
        climb_for_a_while(worker);
        search_vicinity(worker);
        if (must_stop(worker) || (diver->judge.work >= end && pool_has_room(pool, diver->pending.count))) {
            dive_share(diver, diver->pending.count);
            return;
        }
        if (diver->judge.work >= end)
            end += dive_budget(worker);
        if (pool->hungry && diver->pending.count > 1)
            dive_share(diver, 1);
    }
}

static void work(void *context, size_t number, size_t thread)
{
    struct crew *crew = context;
    struct worker *worker = hire(crew, number);
    (void)thread;
    climb_for_a_while(worker);
    crew_diver(crew, number);
    for (struct open_box box; pool_take(&crew->pool, number, &box); free(box.words)) {
        search_box(worker, box);
        must_stop(worker);
    }
}

static bool goes_on(const struct crew *crew)
{
    return !crew->exhausted && pool_has_open_box(&crew->pool);
}

bool crew_run(struct crew *crew, size_t threads, size_t pause)
{
    crew->pause = pause;
    crew->pool.stopped = false;
    if (goes_on(crew))
        threads_each((long)threads, threads, work, crew);
    return goes_on(crew);
}
