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

/* The Lagrangian bound is for the objective, and for any ties. */
static bool build_classes(struct cell_classes *classes, const struct box_problem *problem)
{
    return (problem->nonlinear ? cell_classes_build_all : cell_classes_build)(classes, &problem->forest);
}

/*
 * The boxes to search grow about exponentially with the gap times the dimensions. The Lagrangian bound pays
 * for itself if the share of the gap that it closes is worth enough dimensions.
 */
static void consider_lagrangian(struct workers *workers, struct cell_classes *classes)
{
    const struct forest *forest = &workers->problem->forest;
    double combinatorial = diver_root_gap(workers_diver(workers, 0));
    if (!isfinite(combinatorial) || !build_classes(classes, workers->problem))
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

/* It must stay where it is. */
struct box_engine {
    struct box_problem problem;
    struct workers workers;
    struct cell_classes classes;
    struct shard_split split;
    size_t trial_end; /* the work at which the Lagrangian bound is considered; 0 once it has been */
    size_t allowed;   /* the work of all runs so far */
};

/*
 * The combinatorial bound has a trial, which is short where there are many dimensions, and lasts until there
 * is a point to measure the gap from. The Lagrangian bound seldom closes more than half of that.
 */
static void plan_bounds(struct box_engine *engine)
{
    const struct tuning *tuning = engine->problem.tuning;
    uint32_t dimensions = engine->problem.forest.ordered;
    int use = engine->problem.task->options->dual;
    if (use == DUAL_ALWAYS && build_classes(&engine->classes, &engine->problem))
        engine->workers.classes = &engine->classes;
    if (use == DUAL_AUTO && dimensions > 2 * tuning->lagrangian_dimensions)
        engine->trial_end = (tuning->lagrangian_trial + tuning->lagrangian_trial_spread / dimensions) *
                            workers_root_work(&engine->workers);
}

static void run_trial(struct box_engine *engine, size_t threads, size_t pause)
{
    while (engine->trial_end && engine->trial_end <= pause) {
        bool open = workers_run(&engine->workers, threads, engine->trial_end),
             measured = engine->workers.search.cutoff > -INFINITY;
        if (open && measured)
            consider_lagrangian(&engine->workers, &engine->classes);
        engine->trial_end = open && !measured ? engine->trial_end + MAX(engine->trial_end / 2, 1) : 0;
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
static void split_among_shards(struct box_engine *engine)
{
    struct workers *workers = &engine->workers;
    run_trial(engine, 1, SIZE_MAX);
    workers_run(workers, 1, workers->problem->tuning->box_shard_passes * workers_root_work(workers));
    engine->split = search_split(&workers->search, split_best_box, workers);
}

static bool run_engine(void *data, size_t threads, size_t work)
{
    struct box_engine *engine = data;
    engine->allowed += MIN(work, SIZE_MAX - engine->allowed);
    run_trial(engine, threads, engine->allowed);
    while (!workers_run(&engine->workers, threads, engine->allowed))
        if (engine->workers.exhausted || !node_queue_resume(&engine->workers.search.queue))
            return false;
    return true;
}

/* What the boxes that were closed within the gap may still hold; minus infinity if only rounding. */
static double bound_of_closed(struct workers *workers)
{
    struct search *search = &workers->search;
    const struct nonlinear *nonlinear = workers->problem->nonlinear;
    if (!isfinite(search_best(search, NULL)))
        return -INFINITY;
    double score = nonlinear ? LAST(search->incumbents).score : search->incumbents.items->score;
    double reach = nonlinear ? nonlinear_gap_reach(nonlinear, score) : task_cutoff(search->task, score);
    return reach > score
               ? fmin(fmin(search->cutoff, nonlinear ? reach : INFINITY), root_bound(workers->problem))
               : -INFINITY;
}

static void collect(struct workers *workers, struct outcome *outcome)
{
    struct search *search = &workers->search;
    double bound = node_queue_bound(&search->queue);
    outcome->complete = bound <= search->cutoff;
    outcome->bound = outcome->complete ? -INFINITY : fmin(bound, outcome->bound);
    outcome->bound = fmax(outcome->bound, bound_of_closed(workers));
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

/* Each sum has a loss profile over all cells. So many take about 5 GB for each thread. */
static const double MOST_PROFILE_CELLS = 4e7;

static bool check_sizes(const struct forest *forest, struct error *error)
{
    size_t cells = 0;
    EACH (dimension, forest->dimensions)
        cells += dimension->cells;
    if (forest->sums.count > 1 && (double)forest->sums.count * (double)cells > MOST_PROFILE_CELLS)
        return fail(error,
                    "the box search has no room for %zu sums of trees over %zu cells; have fewer constraints "
                    "and links read the trees, or try another --engine",
                    forest->sums.count, cells);
    EACH (sum, forest->sums)
        if (!(fabs(sum->least) + fabs(sum->greatest) < LARGEST_SUM))
            return fail(error, "the sum of the trees reaches beyond 1e150; scale it down");
    return true;
}

static void close_engine(void *data, struct outcome *outcome)
{
    struct box_engine *engine = data;
    outcome->split = engine->split;
    collect(&engine->workers, outcome);
    workers_free(&engine->workers);
    cell_classes_free(&engine->classes);
    box_problem_free(&engine->problem);
    free(engine);
}

static void start_search(struct box_engine *engine)
{
    struct search *search = &engine->workers.search;
    node_queue_put(&search->queue, whole_box(&engine->problem, root_bound(&engine->problem)));
    plan_bounds(engine);
    if (search->task->options->shard.count)
        split_among_shards(engine);
    search_apply_user_cutoff(search);
}

bool box_search_open(const struct task *task, const struct outcome *outcome, struct resumable *resumable,
                     struct error *error)
{
    struct box_engine *engine = NEW(struct box_engine, 1);
    struct statistics setup;
    statistics_start(&setup, task);
    box_problem_build(&engine->problem, task);
    if (!check_sizes(&engine->problem.forest, error)) {
        box_problem_free(&engine->problem);
        free(engine);
        return false;
    }
    workers_init(&engine->workers, &engine->problem, outcome);
    statistics_end_step(&setup, STEP_BOX_SETUP);
    statistics_merge(task, &setup);
    start_search(engine);
    *resumable = (struct resumable){engine, &engine->workers.search, run_engine, close_engine};
    return true;
}

bool box_search(const struct task *task, struct outcome *outcome, struct error *error)
{
    struct resumable resumable;
    if (!box_search_open(task, outcome, &resumable, error))
        return false;
    resumable_finish(resumable, outcome);
    return true;
}
