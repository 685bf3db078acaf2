#include "search/spatial/spatial_search.h"

#include "base/threads.h"
#include "search/shard_split.h"
#include "search/spatial/branch.h"
#include "search/spatial/heuristics.h"

/* A dive keeps its findings until the end of the round, when all are taken in a fixed order. */
struct dive {
    VECTOR(struct spatial_node *) stack;
    struct incumbent incumbent;
    double dropped; /* the greatest bound of the nodes that were within the gap, or too small to divide */
    size_t nodes;
};

struct engine {
    struct spatial_problem problem;
    struct search search;
    VECTOR(struct node_solver) solvers; /* by thread */
    VECTOR(struct dive) dives;
    struct statistics statistics; /* of the set-up, with the nodes of all dives */
};

static void free_node(void *node)
{
    node_free(node);
}

static double cutoff_at(const struct search *search, double score, double noise)
{
    (void)noise;
    return problem_cutoff(search->problem, score);
}

static const struct search_rules SPATIAL_RULES = {
    {free_node, heap_item_compare}, cutoff_at, .bounds_closed_nodes = true};

static struct spatial_node *branch(struct node_solver *solver, struct spatial_node *node)
{
    struct spatial_node *other = node_branch(solver, node);
    statistics_end_step(&solver->statistics, STEP_SPATIAL_BRANCHING);
    return other;
}

/* Replaces the dive's last node by its children, if it has any. If the time runs out, the node stays. */
static void visit(struct dive *dive, struct node_solver *solver)
{
    struct spatial_node *node = LAST(dive->stack);
    bool open = node_solve(solver, node);
    dive->nodes++;
    if (open && context_expired(solver->problem->task->context))
        return;
    struct spatial_node *other = open ? branch(solver, node) : NULL;
    if (other) {
        LAST(dive->stack) = other;
        PUSH(dive->stack, node);
        return;
    }
    dive->dropped = fmax(dive->dropped, node->bound);
    dive->stack.count--;
    node_free(node);
}

/* Dives get four times as long each time that the queue grows by another share of memory. */
static size_t dive_budget(struct search *search)
{
    const struct tuning *tuning = search->task->context->tuning;
    return tuning->spatial_dive_work << MIN(
               2 * (node_queue_bytes(&search->queue) / tuning->spatial_queue_bytes), 30);
}

static void run_dive(void *data, size_t index, size_t thread)
{
    struct engine *engine = data;
    const struct task *task = engine->problem.task;
    struct dive *dive = &engine->dives.items[index];
    struct node_solver *solver = &engine->solvers.items[thread];
    size_t budget = dive_budget(&engine->search);
    node_solver_start(solver, &engine->search);
    while (dive->stack.count && solver->work < budget && !context_expired(task->context))
        visit(dive, solver);
    incumbent_improve(&dive->incumbent, task, solver->incumbent.point, solver->incumbent.score);
}

static void put_node(struct engine *engine, struct spatial_node *node)
{
    node_queue_put(&engine->search.queue,
                   (struct open_node){node->bound, node, node_bytes(&engine->problem, node)});
}

static void offer(struct engine *engine, const struct incumbent *incumbent)
{
    if (incumbent->score > -INFINITY)
        search_offer(&engine->search, incumbent->point, incumbent->score, 0);
}

static void finish_dive(struct engine *engine, struct dive *dive)
{
    offer(engine, &dive->incumbent);
    node_queue_drop(&engine->search.queue, dive->dropped);
    engine->statistics.steps[STEP_SPATIAL_SETUP].nodes += dive->nodes;
    EACH (node, dive->stack)
        put_node(engine, *node);
    dive->stack.count = dive->nodes = 0;
}

static void run_round(void *data)
{
    struct engine *engine = data;
    struct node_queue *queue = &engine->search.queue;
    size_t count = 0;
    for (; count < engine->dives.count && node_queue_is_open(queue); count++)
        PUSH(engine->dives.items[count].stack, node_queue_pop(queue).data);
    threads_each((long)engine->solvers.count, count, run_dive, engine);
    for (size_t i = 0; i < count; i++)
        finish_dive(engine, &engine->dives.items[i]);
}

static void start_at_root(struct engine *engine)
{
    struct spatial_node *root = node_root(&engine->problem);
    struct node_solver *solver = engine->solvers.items;
    node_solver_start(solver, &engine->search);
    heuristics_multistart(solver, root);
    offer(engine, &solver->incumbent);
    put_node(engine, root);
}

static void run_search(struct engine *engine, struct outcome *outcome)
{
    struct search *search = &engine->search;
    const struct task *task = search->task;
    start_at_root(engine);
    if (task->options->shard.count)
        outcome->split = search_split(search, run_round, engine);
    engine->problem.user_cutoff = task_user_cutoff(task);
    search_apply_user_cutoff(search);
    while (!context_expired(task->context) && node_queue_is_open(&search->queue)) {
        run_round(engine);
        search_report(search);
    }
}

static void collect(struct engine *engine, struct outcome *outcome)
{
    struct search *search = &engine->search;
    outcome->nodes = engine->statistics.steps[STEP_SPATIAL_SETUP].nodes;
    statistics_merge(search->task, &engine->statistics);
    EACH (solver, engine->solvers)
        statistics_merge(search->task, &solver->statistics);
    notice(search->task->context, NOTICE_DETAIL, "the spatial search examined %zu regions", outcome->nodes);
    search_hand_over(search, outcome);
    problem_conclude(&engine->problem, search_best(search, NULL), node_queue_bound(&search->queue), outcome);
}

static void engine_init(struct engine *engine, const struct outcome *outcome)
{
    const struct task *task = engine->problem.task;
    search_init(&engine->search, task, &SPATIAL_RULES, &engine->problem, outcome);
    for (size_t i = 0; i < engine->problem.tuning->spatial_dives; i++)
        PUSH(engine->dives, (struct dive){.incumbent = incumbent_none(task), -INFINITY});
    engine->solvers.count = MIN((size_t)task->context->threads, engine->dives.count);
    engine->solvers.items = NEW(struct node_solver, engine->solvers.count);
    EACH (solver, engine->solvers)
        node_solver_init(solver, &engine->problem);
}

static void engine_free(struct engine *engine)
{
    EACH (solver, engine->solvers)
        node_solver_free(solver);
    EACH (dive, engine->dives) {
        free(dive->stack.items);
        free(dive->incumbent.point);
    }
    free(engine->solvers.items);
    free(engine->dives.items);
    search_free(&engine->search);
}

bool spatial_search(const struct task *task, struct outcome *outcome, struct error *error)
{
    struct engine engine = {0};
    statistics_start(&engine.statistics, task);
    bool ok = problem_build(&engine.problem, task, error);
    if (ok) {
        engine_init(&engine, outcome);
        statistics_end_step(&engine.statistics, STEP_SPATIAL_SETUP);
        run_search(&engine, outcome);
        collect(&engine, outcome);
        engine_free(&engine);
    }
    problem_free(&engine.problem);
    return ok;
}
