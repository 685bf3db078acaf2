#include "search/price/price_search.h"

#include <math.h>
#include <stdlib.h>

#include "base/threads.h"
#include "base/tolerance.h"
#include "search/price/node_solver.h"
#include "search/shard_split.h"

struct price_worker {
    struct price_solver solver; /* zeroed until it first works */
    VECTOR(struct price_node *) stack;
    size_t next_look; /* in its own work */
};

struct price_search {
    struct price_problem problem;
    struct search search;
    struct price_worker *workers; /* one for each of the context's threads */
    struct shard_split split;
    size_t allowance;  /* the work of this run */
    size_t last_work;  /* at which the first thread ends, once the search is within the gap; or 0 */
    atomic_bool ended; /* by the time limit, or within the gap */
};

/* Where all scores are whole, a better one is better by more than this. */
static double most_of_step(const struct master *master)
{
    return master->score_step * (1 - 0x1p-10);
}

/* The bounds carry the rounding of the rows, so scores count as equal a little sooner than in the box search.
 */
static double cutoff_at(const struct search *search, double score, double noise)
{
    const struct master *master = search->problem;
    double cutoff = fmax(score + noise, task_cutoff(search->task, score));
    if (isfinite(score)) {
        cutoff = fmax(cutoff, fmin(score + FEASIBILITY_TOLERANCE * fabs(score),
                                   task_reach(search->task, score, search->task->options->gap / 2)));
        cutoff = fmax(cutoff, score + most_of_step(master) - 2 * noise);
    }
    return fmax(search->cutoff, cutoff);
}

static const struct search_rules PRICE_RULES = {{free, heap_item_compare}, cutoff_at};

static void put_node(struct price_search *engine, struct price_node *node)
{
    if (node && node->bound > engine->search.cutoff)
        node_queue_put(&engine->search.queue, (struct open_node){node->bound, node, node->bytes});
    else
        free(node);
}

static bool is_within_gap(struct search *search)
{
    double score = search_best(search, NULL);
    return search->task->options->top == 1 && isfinite(score) &&
           node_queue_bound(&search->queue) <=
               task_reach(search->task, score, search->task->options->gap / 2);
}

/* A knapsack of many items can be within the gap at once, and never close the rest. It gets as much work
 * again. */
static void watch_progress(struct price_search *engine, size_t work)
{
    search_report(&engine->search);
    if (!engine->last_work && is_within_gap(&engine->search))
        engine->last_work = MAX(work + work / 2, engine->search.task->context->tuning->price_exact_work) + 1;
    if (engine->last_work && work >= engine->last_work)
        engine->ended = true;
}

static bool must_stop(struct price_search *engine, struct price_worker *worker)
{
    const struct context *context = engine->search.task->context;
    size_t work = price_solver_work(&worker->solver);
    if (work >= worker->next_look) {
        worker->next_look = work + context->tuning->box_clock_work;
        if (worker == engine->workers)
            watch_progress(engine, work);
    }
    if (context_expired(context))
        engine->ended = true;
    if (engine->ended || work >= worker->solver.pause)
        engine->search.queue.stopped = true;
    return engine->search.queue.stopped;
}

/* Once the queue is full, the threads keep to depth-first search, which needs no more memory. */
static bool queue_has_room(struct price_search *engine)
{
    return engine->search.queue.idle_worker ||
           node_queue_bytes(&engine->search.queue) < engine->search.task->context->tuning->price_queue_bytes;
}

/* Whether a node is still near enough to the best bound, which is `start`, to be worth its warm basis. */
static bool goes_deeper(const struct price_search *engine, const struct price_node *node, double start)
{
    double cutoff = engine->search.cutoff;
    return !isfinite(start - cutoff) ||
           node->bound - cutoff >= engine->search.task->context->tuning->price_plunge * (start - cutoff);
}

/* Returns whether the top of the stack is now a child of the node. */
static bool visit(struct price_search *engine, struct price_worker *worker, struct price_node *node,
                  bool warm, double start)
{
    struct price_node *children[2];
    price_solver_run(&worker->solver, node, warm, children);
    bool room = (children[0] || children[1]) && queue_has_room(engine), child_on_top = false;
    for (int i = 1; i >= 0; i--) {
        if (!children[i])
            continue;
        child_on_top = !room || ((i == 0 || !children[0]) && goes_deeper(engine, children[i], start));
        if (child_on_top)
            PUSH(worker->stack, children[i]);
        else
            put_node(engine, children[i]);
    }
    return child_on_top;
}

static void plunge(struct price_search *engine, struct price_worker *worker, struct open_node first)
{
    PUSH(worker->stack, first.data);
    for (bool warm = false; worker->stack.count;) {
        struct price_node *node = worker->stack.items[--worker->stack.count];
        if (node->bound <= engine->search.cutoff || must_stop(engine, worker)) {
            put_node(engine, node);
            warm = false;
        } else {
            warm = visit(engine, worker, node, warm, first.bound);
        }
    }
}

static struct price_worker *prepare_worker(struct price_search *engine, size_t number)
{
    struct price_worker *worker = &engine->workers[number];
    if (!worker->solver.problem)
        price_solver_init(&worker->solver, &engine->problem, &engine->search);
    statistics_resume(&worker->solver.statistics);
    return worker;
}

static void work(void *data, size_t number, size_t thread)
{
    struct price_search *engine = data;
    struct price_worker *worker = prepare_worker(engine, number);
    size_t done = price_solver_work(&worker->solver);
    (void)thread;
    worker->solver.pause = done + MIN(engine->allowance, SIZE_MAX - done);
    for (struct open_node node; node_queue_take(&engine->search.queue, number, &node);) {
        statistics_end_step(&worker->solver.statistics, STEP_PRICE_QUEUE);
        plunge(engine, worker, node);
    }
    statistics_end_step(&worker->solver.statistics, STEP_PRICE_QUEUE);
}

static bool run_workers(struct price_search *engine, size_t threads, size_t allowance)
{
    engine->allowance = allowance;
    engine->search.queue.stopped = false;
    if (!engine->ended && node_queue_is_open(&engine->search.queue))
        threads_each((long)threads, threads, work, engine);
    return !engine->ended && node_queue_is_open(&engine->search.queue);
}

/* Two of its looks take about as long as one of the box search's. */
static bool run_engine(void *engine, size_t threads, size_t work)
{
    return run_workers(engine, threads, work < SIZE_MAX / 2 ? 2 * work : SIZE_MAX);
}

static void split_best_node(void *data)
{
    struct price_search *engine = data;
    struct price_node *children[2];
    struct price_solver *solver = &prepare_worker(engine, 0)->solver;
    solver->pause = SIZE_MAX;
    price_solver_run(solver, node_queue_pop(&engine->search.queue).data, false, children);
    put_node(engine, children[0]);
    put_node(engine, children[1]);
}

/* A first search gives all shards an incumbent. */
static void split_among_shards(struct price_search *engine)
{
    run_workers(engine, 1, engine->search.task->context->tuning->price_shard_work);
    engine->split = search_split(&engine->search, split_best_node, engine);
}

static void start_search(struct price_search *engine, const struct task *task, const struct outcome *outcome)
{
    const struct master *master = &engine->problem.master;
    engine->workers = NEW(struct price_worker, (size_t)task->context->threads);
    search_init(&engine->search, task, &PRICE_RULES, master, outcome);
    if (!master->infeasible)
        put_node(engine, price_node_root(master));
    notice(task->context, NOTICE_DETAIL,
           "branch and price: %zu groups, of which %zu are wide; %zu entries; %zu linking rows",
           master->groups, engine->problem.forests.count, master_entries(master), master->rows);
}

static void collect(struct price_search *engine, struct outcome *outcome)
{
    struct search *search = &engine->search;
    double score = search_best(search, NULL), bound = node_queue_bound(&search->queue);
    bool closed = bound <= search->cutoff;
    outcome->complete = closed || is_within_gap(search);
    outcome->bound = closed ? -INFINITY : fmin(bound, outcome->bound);
    if (isfinite(score) && task_cutoff(search->task, score) > score + most_of_step(&engine->problem.master))
        outcome->bound =
            fmax(outcome->bound, fmin(search->cutoff, fmax(engine->problem.master.scores.upper, score)));
    outcome->split = engine->split;
    search_hand_over(search, outcome);
}

static void close_engine(void *data, struct outcome *outcome)
{
    struct price_search *engine = data;
    collect(engine, outcome);
    for (struct price_worker *worker = engine->workers;
         worker < engine->workers + engine->search.queue.threads; worker++) {
        outcome->nodes += worker->solver.statistics.steps[STEP_PRICE_LP].nodes;
        statistics_merge(engine->search.task, &worker->solver.statistics);
        price_solver_free(&worker->solver);
        free(worker->stack.items);
    }
    search_free(&engine->search);
    price_problem_free(&engine->problem);
    free(engine->workers);
    free(engine);
}

const char *price_search_open(const struct task *task, const struct outcome *outcome,
                              struct resumable *resumable)
{
    struct price_search *engine = NEW(struct price_search, 1);
    struct statistics setup;
    statistics_start(&setup, task);
    const char *obstacle = price_problem_build(&engine->problem, task);
    statistics_end_step(&setup, STEP_PRICE_SETUP);
    statistics_merge(task, &setup);
    if (obstacle) {
        price_problem_free(&engine->problem);
        free(engine);
        return obstacle;
    }
    start_search(engine, task, outcome);
    if (task->options->shard.count)
        split_among_shards(engine);
    search_apply_user_cutoff(&engine->search);
    *resumable = (struct resumable){engine, &engine->search, run_engine, close_engine};
    return NULL;
}
