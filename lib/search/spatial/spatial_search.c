/*
 * Spatial branch and bound. In each round the regions with the best bounds are dived into, each for a fixed
 * amount of work and from the same record. So the result does not depend on the number of threads.
 */
#include "base/heap.h"
#include "base/threads.h"
#include "search/spatial/branch.h"

enum {
    DIVES = 8,           /* in a round */
    DIVE_WORK = 1 << 15, /* about two milliseconds */
    ROOMY_BYTES =
        1 << 27, /* each time the waiting regions take this much more, dives get four times as long */
};

typedef VECTOR(struct spatial_node *) node_list;

struct dive {
    node_list stack;
    struct best_point incumbent;
    double closed, stuck; /* the greatest bounds of the regions that were within the gap, or too small */
    size_t nodes;
};

struct search {
    struct spatial_problem problem;
    struct node_solver *solvers;
    size_t solver_count;
    struct dive dives[DIVES], total; /* the stack of the total has gaps, and holds the regions that wait */
    binary_heap queue;               /* of places in that stack */
    index_list gaps;
    size_t bytes;
};

static void keep_better(const struct spatial_problem *problem, struct best_point *incumbent,
                        const struct best_point *other)
{
    incumbent_offer(incumbent, problem, other->point, other->score);
}

static void run_dive(void *data, size_t index, size_t worker)
{
    struct search *search = data;
    struct dive *dive = &search->dives[index];
    struct node_solver *solver = &search->solvers[worker];
    const struct context *context = search->problem.task->context;
    size_t budget = (size_t)DIVE_WORK << MIN(2 * (search->bytes / ROOMY_BYTES), 30);
    node_solver_start(solver, &search->total.incumbent);
    while (dive->stack.count && solver->work < budget && !context_expired(context)) {
        struct spatial_node *node = dive->stack.items[--dive->stack.count];
        bool open = node_solve(solver, node);
        dive->nodes++;
        if (open && context_expired(context)) {
            PUSH(dive->stack, node);
            break;
        }
        struct spatial_node *other = open ? node_branch(solver, node) : NULL;
        if (other) {
            PUSH(dive->stack, other);
            PUSH(dive->stack, node);
            continue;
        }
        double *greatest = open ? &dive->stuck : &dive->closed;
        *greatest = fmax(*greatest, node->bound);
        node_free(node);
    }
    keep_better(&search->problem, &dive->incumbent, &solver->incumbent);
}

static void put_node(struct search *search, struct spatial_node *node)
{
    if (!search->gaps.count) {
        PUSH(search->gaps, (uint32_t)search->total.stack.count);
        PUSH(search->total.stack, NULL);
    }
    uint32_t place = search->gaps.items[--search->gaps.count];
    search->total.stack.items[place] = node;
    search->bytes += node_bytes(&search->problem, node);
    heap_push(&search->queue, (struct heap_item){-node->bound, place});
}

static struct spatial_node *take_node(struct search *search)
{
    uint32_t place = heap_pop(&search->queue).first;
    struct spatial_node *node = search->total.stack.items[place];
    search->total.stack.items[place] = NULL;
    search->bytes -= node_bytes(&search->problem, node);
    PUSH(search->gaps, place);
    return node;
}

static double open_bound(const struct search *search)
{
    return fmax(search->queue.count ? -search->queue.items[0].key : -INFINITY, search->total.stuck);
}

/* False if no region was left that is worth a dive. */
static bool run_round(struct search *search)
{
    struct dive *total = &search->total;
    double cutoff = problem_cutoff(&search->problem, total->incumbent.score);
    size_t count = 0;
    for (; count < DIVES && search->queue.count && -search->queue.items[0].key > cutoff; count++)
        PUSH(search->dives[count].stack, take_node(search));
    threads_each((long)search->solver_count, count, run_dive, search);
    for (struct dive *dive = search->dives; dive < search->dives + count; dive++) {
        keep_better(&search->problem, &total->incumbent, &dive->incumbent);
        total->closed = fmax(total->closed, dive->closed);
        total->stuck = fmax(total->stuck, dive->stuck);
        total->nodes += dive->nodes;
        EACH (node, dive->stack)
            put_node(search, *node);
        dive->stack.count = dive->nodes = 0;
    }
    return count;
}

static struct dive new_dive(const struct spatial_problem *problem)
{
    return (struct dive){.incumbent = {-INFINITY, NEW(double, problem->count)}, -INFINITY, -INFINITY};
}

static void free_dive(struct dive *dive)
{
    EACH (node, dive->stack)
        node_free(*node);
    free(dive->stack.items);
    free(dive->incumbent.point);
}

/* Searches on until there are enough regions, and keeps this shard's. */
static struct shard_split split_among_shards(struct search *search)
{
    const struct task *task = search->problem.task;
    size_t wanted = PIECES_PER_SHARD * (size_t)task->options->shard.count;
    for (bool more = true; more && search->queue.count < wanted;)
        more = run_round(search) && !context_expired(task->context);
    if (context_expired(task->context))
        return (struct shard_split){0, INFINITY};

    struct shard_split split = {1, fmax(search->total.stuck, search->total.closed)};
    node_list own = {0};
    for (size_t piece = 0; search->queue.count; piece++) {
        struct spatial_node *node = take_node(search);
        if (shard_split_add(&split, task, piece, node->bound))
            PUSH(own, node);
        else
            node_free(node);
    }
    EACH (node, own)
        put_node(search, *node);
    free(own.items);
    return split;
}

static void run_search(struct search *search, struct outcome *outcome)
{
    const struct task *task = search->problem.task;
    struct best_point *incumbent = &search->total.incumbent;
    struct spatial_node *whole = node_root(&search->problem);
    EACH (known, outcome->incumbents)
        incumbent_offer(incumbent, &search->problem, known->point, known->score);
    node_solver_start(search->solvers, incumbent);
    node_solver_multistart(search->solvers, whole);
    keep_better(&search->problem, incumbent, &search->solvers->incumbent);
    put_node(search, whole);
    if (task->options->shard.count)
        outcome->split = split_among_shards(search);
    search->problem.user_cutoff = task_user_cutoff(task);
    while (!context_expired(task->context) && run_round(search))
        task_report(task, incumbent->score, fmax(open_bound(search), search->total.closed));
    outcome->nodes = search->total.nodes;
    notice(task->context, NOTICE_DETAIL, "the spatial search examined %zu regions", outcome->nodes);
    problem_conclude(&search->problem, incumbent->point, incumbent->score,
                     fmax(open_bound(search), search->total.closed), outcome);
}

bool spatial_search(const struct task *task, struct outcome *outcome, struct error *error)
{
    struct search search = {.solver_count = (size_t)MIN(task->context->threads, DIVES)};
    if (!problem_build(&search.problem, task, error)) {
        problem_free(&search.problem);
        return false;
    }
    search.solvers = NEW(struct node_solver, search.solver_count);
    for (size_t i = 0; i < search.solver_count; i++)
        node_solver_init(&search.solvers[i], &search.problem);
    for (size_t i = 0; i < DIVES; i++)
        search.dives[i] = new_dive(&search.problem);
    search.total = new_dive(&search.problem);

    run_search(&search, outcome);

    for (size_t i = 0; i < search.solver_count; i++)
        node_solver_free(&search.solvers[i]);
    for (size_t i = 0; i < DIVES; i++)
        free_dive(&search.dives[i]);
    free_dive(&search.total);
    free(search.solvers);
    free(search.queue.items);
    free(search.gaps.items);
    problem_free(&search.problem);
    return true;
}
