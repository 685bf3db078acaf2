#include "search/box/box_search.h"

#include "search/box/workers.h"
#include "search/shard_split.h"

static double root_bound(const struct box_problem *problem)
{
    return problem->forest.sums.items[0].greatest +
           entries_range(&problem->sides.items[0].linear, problem->bounds).upper;
}

static struct open_node whole_box(const struct box_problem *problem, double bound)
{
    struct box box;
    box_init(&box, &problem->forest);
    return box_open_node(&problem->forest, box.words, bound);
}

/*
 * The boxes to search grow about exponentially with the gap times the dimensions. The Lagrangian bound pays
 * for itself if the share of the gap that it closes is worth enough dimensions.
 */
static void consider_lagrangian(struct workers *workers, struct cell_classes *classes)
{
    const struct forest *forest = &workers->problem->forest;
    double combinatorial = diver_root_gap(workers_diver(workers, 0));
    if (!isfinite(combinatorial) || !cell_classes_build(classes, forest))
        return;
    workers->classes = classes;
    double worthwhile = (double)workers->problem->tuning->lagrangian_dimensions;
    double saved = combinatorial - diver_root_gap(workers_diver(workers, 0));
    if (saved * forest->ordered < worthwhile * combinatorial) {
        workers->classes = NULL;
        return;
    }
    struct node_queue *queue = &workers->search.queue;
    double bound = node_queue_bound(queue);
    node_queue_clear(queue);
    node_queue_put(queue, whole_box(workers->problem, bound));
}

/*
 * The combinatorial bound has a trial, which is short where there are many dimensions, and lasts until there
 * is a point to measure the gap from. The Lagrangian bound seldom closes more than half of that.
 */
static void choose_bounds(struct workers *workers, struct cell_classes *classes, size_t threads)
{
    const struct tuning *tuning = workers->problem->tuning;
    uint32_t dimensions = workers->problem->forest.ordered;
    int use = workers->problem->task->options->dual;
    if (use == DUAL_ALWAYS && cell_classes_build(classes, &workers->problem->forest))
        workers->classes = classes;
    if (use != DUAL_AUTO || dimensions <= 2 * tuning->lagrangian_dimensions)
        return;
    size_t pause = (tuning->lagrangian_trial + tuning->lagrangian_trial_spread / dimensions) *
                   workers_root_work(workers);
    for (; workers_run(workers, threads, pause); pause += MAX(pause / 2, 1)) {
        if (workers->search.cutoff > -INFINITY) {
            consider_lagrangian(workers, classes);
            return;
        }
    }
}

static void split_best_box(void *engine)
{
    struct workers *workers = engine;
    struct diver *diver = workers_diver(workers, 0);
    struct open_node box = node_queue_pop(&workers->search.queue);
    dive_start(diver, box);
    dive_share(diver, diver->pending.count);
    free(box.data);
}

/* A first search gives all shards an incumbent. */
static struct shard_split split_among_shards(struct workers *workers, struct cell_classes *classes)
{
    choose_bounds(workers, classes, 1);
    workers_run(workers, 1, workers->problem->tuning->box_shard_passes * workers_root_work(workers));
    return search_split(&workers->search, split_best_box, workers);
}

static void run_search(struct workers *workers, struct cell_classes *classes, struct outcome *outcome)
{
    struct search *search = &workers->search;
    bool sharded = search->task->options->shard.count;
    node_queue_put(&search->queue, whole_box(workers->problem, root_bound(workers->problem)));
    if (sharded)
        outcome->split = split_among_shards(workers, classes);
    search_apply_user_cutoff(search);
    if (!sharded)
        choose_bounds(workers, classes, search->queue.threads);
    do
        workers_run(workers, search->queue.threads, SIZE_MAX);
    while (!workers->exhausted && node_queue_resume(&search->queue));
}

static void collect(struct workers *workers, struct outcome *outcome)
{
    struct search *search = &workers->search;
    double score = search_best(search, NULL), bound = node_queue_bound(&search->queue);
    outcome->complete = bound <= search->cutoff;
    outcome->bound = outcome->complete ? -INFINITY : fmin(bound, outcome->bound);
    if (isfinite(score) && task_cutoff(search->task, score) > score)
        outcome->bound = fmax(outcome->bound, fmin(search->cutoff, root_bound(workers->problem)));
    search_hand_over(search, outcome);
    for (size_t i = 0; i < search->queue.threads; i++) {
        struct diver *diver = &workers->list[i].diver;
        outcome->nodes += diver->node.statistics.steps[STEP_BOX_SETUP].nodes = diver->nodes;
        statistics_merge(search->task, &diver->node.statistics);
    }
    notice(search->task->context, NOTICE_DETAIL, "box search: %zu boxes, %zu threads, %s kernel%s",
           outcome->nodes, search->queue.threads, workers->kernel.name,
           workers->classes ? ", dual bound" : "");
}

static bool check_sizes(const struct forest *forest, struct error *error)
{
    EACH (sum, forest->sums)
        if (!(fabs(sum->least) + fabs(sum->greatest) < LARGEST_SUM))
            return fail(error, "the sum of the trees reaches beyond 1e150; scale it down");
    return true;
}

bool box_search(const struct task *task, struct outcome *outcome, struct error *error)
{
    struct box_problem problem;
    struct statistics setup;
    statistics_start(&setup, task);
    box_problem_build(&problem, task);
    bool ok = check_sizes(&problem.forest, error);
    if (ok) {
        struct workers workers;
        struct cell_classes classes = {0};
        workers_init(&workers, &problem, outcome);
        statistics_end_step(&setup, STEP_BOX_SETUP);
        statistics_merge(task, &setup);
        run_search(&workers, &classes, outcome);
        collect(&workers, outcome);
        workers_free(&workers);
        cell_classes_free(&classes);
    }
    box_problem_free(&problem);
    return ok;
}
