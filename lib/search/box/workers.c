#include "search/box/workers.h"

#include "base/threads.h"
#include "search/box/node_leaves.h"

void workers_init(struct workers *workers, const struct box_problem *problem, const struct outcome *outcome)
{
    const struct task *task = problem->original;
    *workers = (struct workers){problem, kernel_choose(&problem->forest, task->options->portable),
                                .list = NEW(struct worker, (size_t)task->context->threads)};
    bool plain = task->auxiliary ? !task->auxiliary->source->constraints.count
                                 : !problem->linear && !task->program->rows.count;
    if (problem->forest.covering && plain)
        side_index_build(&workers->side_index, &problem->forest);
    search_init(&workers->search, task, &BOX_RULES, problem, outcome);
}

void workers_free(struct workers *workers)
{
    for (struct worker *worker = workers->list; worker < workers->list + workers->search.queue.threads;
         worker++) {
        if (worker->shared) {
            ascent_free(&worker->ascent);
            lns_free(&worker->lns);
            diver_free(&worker->diver);
        }
    }
    free(workers->list);
    search_free(&workers->search);
    side_index_free(&workers->side_index);
    free(workers->kernel.rows);
}

size_t workers_root_work(const struct workers *workers)
{
    return workers->problem->forest.values.count + workers->problem->forest.box_size;
}

static const struct tuning *tuning_of(const struct worker *worker)
{
    return worker->shared->problem->tuning;
}

static uint64_t seed_of(const struct worker *worker)
{
    return (uint64_t)worker->shared->problem->task->context->seed + ((uint64_t)worker->number << 32);
}

static struct worker *prepare_worker(struct workers *workers, size_t number)
{
    struct worker *worker = &workers->list[number];
    if (!worker->shared) {
        *worker = (struct worker){workers, number};
        diver_init(&worker->diver, workers->problem, &workers->kernel, &workers->search);
        if (workers->side_index.size)
            ascent_init(&worker->ascent, &workers->side_index, tuning_of(worker), seed_of(worker));
        if (workers->side_index.size && workers->problem->nonlinear)
            ascent_follow_ties(&worker->ascent, workers->problem);
        statistics_end_step(&worker->diver.node.statistics, STEP_BOX_SETUP);
    }
    statistics_resume(&worker->diver.node.statistics);
    return worker;
}

struct diver *workers_diver(struct workers *workers, size_t number)
{
    struct worker *worker = prepare_worker(workers, number);
    if (!workers->classes == worker->diver.node.dual)
        diver_use_lagrangian(&worker->diver, workers->classes);
    return &worker->diver;
}

static bool must_stop(struct worker *worker)
{
    struct workers *workers = worker->shared;
    struct search *search = &workers->search;
    size_t work = worker->diver.node.work + worker->ascent.work + worker->lns.diver.node.work;
    if (work < worker->next_look)
        return search->queue.stopped;
    worker->next_look = work + tuning_of(worker)->box_clock_work;
    if (worker->number == 0)
        search_report(search);
    size_t work_limit = search->task->options->work_limit;
    if (context_expired(search->task->context) || (work_limit && work > work_limit))
        workers->exhausted = true;
    if (workers->exhausted || work > workers->pause)
        search->queue.stopped = true;
    return search->queue.stopped;
}

static void offer_ascent(struct worker *worker)
{
    if (worker->ascent.value > worker->shared->search.cutoff) {
        box_node_offer(&worker->diver.node, worker->ascent.point);
        worker->ascent.work += worker->shared->problem->nonlinear ? tuning_of(worker)->lp_bound_work : 0;
    }
    statistics_end_step(&worker->diver.node.statistics, STEP_BOX_ASCENT);
}

/*
 * What each local search may have spent by now. Its share falls once the best point has long stayed the same.
 */
static size_t heuristic_budget(struct worker *worker)
{
    size_t work = worker->diver.node.work;
    if (worker->cutoff != worker->shared->search.cutoff)
        worker->cutoff = worker->shared->search.cutoff, worker->improved = work;
    const struct tuning *tuning = tuning_of(worker);
    size_t early = 4 * worker->improved + tuning->heuristic_early_passes * workers_root_work(worker->shared);
    return work / tuning->heuristic_late_share + MIN(work, early) / tuning->heuristic_early_share;
}

/* Sets the cell of each dimension at the best point so far. False if there is none. */
static bool locate_incumbent(struct search *search, const struct forest *forest, uint32_t *cells)
{
    if (search_best(search, NULL) == -INFINITY)
        return false;
    double *point = NEW(double, search->task->grid->count);
    search_best(search, point);
    for (size_t d = 0; d < forest->dimensions.count; d++) {
        uint32_t v = forest->dimensions.items[d].variable;
        cells[d] = grid_locate(search->task->grid, v, point[v]);
    }
    free(point);
    return true;
}

static void run_lns(struct worker *worker)
{
    struct workers *workers = worker->shared;
    struct lns *lns = &worker->lns;
    size_t work = tuning_of(worker)->lns_dive * workers_root_work(workers);
    uint32_t *cells = worker->diver.node.cells;
    if ((workers->side_index.size && !workers->classes) ||
        lns->diver.node.work + work > heuristic_budget(worker) ||
        !locate_incumbent(&workers->search, &workers->problem->forest, cells))
        return;
    if (!lns->box.forest)
        lns_init(lns, &worker->diver.node, seed_of(worker));
    worker->diver.node.statistics.current.points = lns_search(lns, cells, work);
    statistics_end_step(&worker->diver.node.statistics, STEP_BOX_LNS);
}

static void ascend_for_a_while(struct worker *worker)
{
    struct ascent *ascent = &worker->ascent;
    if (!ascent->side_index)
        return;
    if (worker->diver.node.improved) {
        ascent_from(ascent, worker->diver.node.cells);
        offer_ascent(worker);
    }
    while (ascent->work <=
           heuristic_budget(worker) + tuning_of(worker)->ascent_first_work * ascent->side_index->size) {
        ascent_again(ascent);
        offer_ascent(worker);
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
    size_t root = workers_root_work(worker->shared);
    return MIN(tuning_of(worker)->box_shortest_dive * root + worker->diver.node.work,
               tuning_of(worker)->box_longest_dive * root);
}

/* Once the queue is full, the threads keep to depth-first search, which needs no more memory. */
static bool queue_has_room(const struct diver *diver)
{
    size_t bytes = diver->pending.count * box_node_bytes(diver->node.box.forest);
    return node_queue_bytes(&diver->node.search->queue) + bytes <=
           diver->node.problem->tuning->box_queue_bytes;
}

static void search_box(struct worker *worker, struct open_node box)
{
    struct diver *diver = &worker->diver;
    const struct node_queue *queue = &diver->node.search->queue;
    size_t end = diver->node.work + dive_budget(worker);
    for (dive_start(diver, box); diver->pending.count; dive_step(diver)) {
        ascend_for_a_while(worker);
        run_lns(worker);
        if (must_stop(worker) || (diver->node.work >= end && queue_has_room(diver))) {
            dive_share(diver, diver->pending.count);
            return;
        }
        if (diver->node.work >= end)
            end += dive_budget(worker);
        if (queue->idle_worker && diver->pending.count > 1)
            dive_share(diver, 1);
    }
}

static bool take_box(struct worker *worker, struct open_node *box)
{
    bool taken = node_queue_take(&worker->shared->search.queue, worker->number, box);
    statistics_end_step(&worker->diver.node.statistics, STEP_BOX_QUEUE);
    return taken;
}

static void work(void *data, size_t number, size_t thread)
{
    struct workers *workers = data;
    struct worker *worker = prepare_worker(workers, number);
    (void)thread;
    ascend_for_a_while(worker);
    workers_diver(workers, number);
    for (struct open_node box; take_box(worker, &box); free(box.data)) {
        search_box(worker, box);
        must_stop(worker);
    }
}

static bool goes_on(const struct workers *workers)
{
    return !workers->exhausted && node_queue_is_open(&workers->search.queue);
}

bool workers_run(struct workers *workers, size_t threads, size_t pause)
{
    workers->pause = pause;
    workers->search.queue.stopped = false;
    if (goes_on(workers))
        threads_each((long)threads, threads, work, workers);
    return goes_on(workers);
}
