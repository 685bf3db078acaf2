/*
 * Branch and bound over boxes of cells. It starts with the quick bound alone. If that does not finish soon,
 * and the dual bound leaves much less of a gap on the whole box, it starts again with both.
 */
#include "search/box/workers.h"

/*
 * The boxes to search grow about exponentially with the gap times the dimensions. The dual bound pays for
 * itself if the share of the gap that it closes is worth so many dimensions; and it seldom closes more than
 * half.
 */
enum { DIMENSIONS_SAVED = 6 };

static double root_bound(const struct box_problem *problem)
{
    return problem->forest.sums.items[0].greatest +
           entries_range(&problem->sides.items[0].linear, problem->bounds).upper;
}

static struct open_box whole_box(const struct box_problem *problem, double bound)
{
    struct box box;
    box_init(&box, &problem->forest);
    return (struct open_box){bound, box.words};
}

static void consider_lagrangian(struct workers *workers, struct cell_classes *classes)
{
    const struct forest *forest = &workers->problem->forest;
    double combinatorial = diver_root_gap(workers_diver(workers, 0)), score = 0, bound = 0;
    if (!isfinite(combinatorial) || !cell_classes_build(classes, forest))
        return;
    workers->classes = classes;
    double saved = combinatorial - diver_root_gap(workers_diver(workers, 0));
    if (saved * forest->ordered < DIMENSIONS_SAVED * combinatorial) {
        workers->classes = NULL;
        return;
    }
    node_queue_state(&workers->queue, &score, &bound);
    node_queue_clear(&workers->queue);
    node_queue_put(&workers->queue, whole_box(workers->problem, bound));
}

/* The quick bound has its trial, which is short where there are many dimensions. A gap needs a point. */
static void choose_bounds(struct workers *workers, struct cell_classes *classes, size_t threads)
{
    uint32_t dimensions = workers->problem->forest.ordered;
    int use = workers->problem->task->options->dual;
    if (use == DUAL_ALWAYS && cell_classes_build(classes, &workers->problem->forest))
        workers->classes = classes;
    if (use != DUAL_AUTO || dimensions <= 2 * DIMENSIONS_SAVED)
        return;
    size_t pause = (100 + 10000 / dimensions) * workers_root_work(workers);
    for (; workers_run(workers, threads, pause); pause += pause / 2) {
        if (workers->queue.cutoff > -INFINITY) {
            consider_lagrangian(workers, classes);
            return;
        }
    }
}

/* Splits the best boxes until there are enough, and keeps this shard's. */
static struct shard_split split_among_shards(struct workers *workers)
{
    struct node_queue *queue = &workers->queue;
    const struct task *task = queue->task;
    size_t wanted = PIECES_PER_SHARD * (size_t)task->options->shard.count;
    workers_run(workers, 1, 100 * workers_root_work(workers));
    struct diver *diver = workers_diver(workers, 0);
    while (node_queue_has_open_box(queue) && queue->heap.count < wanted && !context_expired(task->context)) {
        struct open_box box = node_queue_pop(queue);
        dive_start(diver, box);
        dive_share(diver, diver->pending.count);
        free(box.words);
    }
    if (context_expired(task->context))
        return (struct shard_split){0, INFINITY};

    struct shard_split split = {1, fmax(queue->abandoned, queue->cutoff)};
    EACH (box, queue->postponed)
        split.bound = fmax(split.bound, box->bound);
    VECTOR(struct open_box) own = {0};
    for (size_t piece = 0; node_queue_has_open_box(queue); piece++) {
        struct open_box box = node_queue_pop(queue);
        if (shard_split_add(&split, task, piece, box.bound))
            PUSH(own, box);
        else
            free(box.words);
    }
    EACH (box, own)
        node_queue_put(queue, *box);
    free(own.items);
    return split;
}

static void run_search(struct workers *workers, struct cell_classes *classes, struct outcome *outcome)
{
    struct node_queue *queue = &workers->queue;
    node_queue_put(queue, whole_box(workers->problem, root_bound(workers->problem)));
    if (queue->task->options->shard.count) {
        choose_bounds(workers, classes, 1);
        outcome->split = split_among_shards(workers);
        queue->cutoff = fmax(queue->cutoff, task_user_cutoff(queue->task));
    } else {
        queue->cutoff = fmax(queue->cutoff, task_user_cutoff(queue->task));
        choose_bounds(workers, classes, queue->threads);
    }
    do
        workers_run(workers, queue->threads, SIZE_MAX);
    while (!workers->exhausted && node_queue_resume(queue));
}

static void collect(struct workers *workers, struct outcome *outcome)
{
    const struct task *task = workers->problem->task;
    double score = 0, bound = 0;
    node_queue_state(&workers->queue, &score, &bound);
    outcome->complete = bound <= workers->queue.cutoff;
    outcome->bound = outcome->complete ? -INFINITY : fmin(bound, outcome->bound);
    if (isfinite(score) && task_cutoff(task, score) > score)
        outcome->bound = fmax(outcome->bound, fmin(workers->queue.cutoff, root_bound(workers->problem)));
    EACH (incumbent, workers->queue.incumbents)
        incumbents_offer(&outcome->incumbents, task, incumbent->point, incumbent->score);

    for (size_t i = 0; i < workers->queue.threads; i++)
        outcome->nodes += workers->list[i].diver.nodes;
    notice(task->context, NOTICE_DETAIL, "box search: %zu boxes, %zu threads, %s kernel%s", outcome->nodes,
           workers->queue.threads, workers->kernel.name, workers->classes ? ", dual bound" : "");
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
    box_problem_build(&problem, task);
    bool ok = check_sizes(&problem.forest, error);
    if (ok) {
        struct workers workers;
        struct cell_classes classes = {0};
        workers_init(&workers, &problem);
        EACH (incumbent, outcome->incumbents)
            node_queue_offer(&workers.queue, incumbent->point, incumbent->score,
                             score_noise(incumbent->score, fabs(incumbent->score)));
        run_search(&workers, &classes, outcome);
        collect(&workers, outcome);
        workers_free(&workers);
        cell_classes_free(&classes);
    }
    box_problem_free(&problem);
    return ok;
}
