/*
 * Spatial branch and bound. In each round the regions with the best bounds are dived into, each for a fixed
 * amount of work and from the same record. So the result does not depend on the number of threads.
 */
#include "base/context.h"
#include "base/deadline.h"
#include "base/heap.h"
#include "base/threads.h"
#include "search/spatial/branch.h"

enum {
    DIVES = 8,           /* in a round */
    DIVE_WORK = 1 << 15, /* about two milliseconds */
    ROOMY_BYTES =
        1 << 27, /* each time the waiting regions take this much more, dives get four times as long */
};

typedef VECTOR(struct region *) region_list;

struct dive {
    region_list stack;
    struct record record;
    double closed, stuck; /* the greatest bounds of the regions that were within the gap, or too small */
    size_t regions;
};

struct search {
    struct ground ground;
    struct scout *scouts;
    size_t scout_count;
    struct dive dives[DIVES], total; /* the stack of the total has gaps, and holds the regions that wait */
    binary_heap queue;               /* of places in that stack */
    index_list gaps;
    size_t bytes;
};

static void keep_better(const struct ground *ground, struct record *record, const struct record *other)
{
    record_offer(record, ground, other->point, other->score);
}

static void run_dive(void *context, size_t index, size_t worker)
{
    struct search *search = context;
    struct dive *dive = &search->dives[index];
    struct scout *scout = &search->scouts[worker];
    double time_limit = search->ground.task->options->time_limit;
    size_t budget = (size_t)DIVE_WORK << MIN(2 * (search->bytes / ROOMY_BYTES), 30);
    scout_start(scout, &search->total.record);
    while (dive->stack.count && scout->work < budget && !deadline_passed(time_limit)) {
        struct region *region = dive->stack.items[--dive->stack.count];
        bool open = scout_examine(scout, region);
        dive->regions++;
        if (open && deadline_passed(time_limit)) {
            PUSH(dive->stack, region);
            break;
        }
        struct region *other = open ? region_split(scout, region) : NULL;
        if (other) {
            PUSH(dive->stack, other);
            PUSH(dive->stack, region);
            continue;
        }
        double *greatest = open ? &dive->stuck : &dive->closed;
        *greatest = fmax(*greatest, region->bound);
        region_free(region);
    }
    keep_better(&search->ground, &dive->record, &scout->record);
}

static void put_region(struct search *search, struct region *region)
{
    if (!search->gaps.count) {
        PUSH(search->gaps, (uint32_t)search->total.stack.count);
        PUSH(search->total.stack, NULL);
    }
    uint32_t place = search->gaps.items[--search->gaps.count];
    search->total.stack.items[place] = region;
    search->bytes += region_bytes(&search->ground, region);
    heap_push(&search->queue, (struct heap_item){-region->bound, place});
}

static struct region *take_region(struct search *search)
{
    uint32_t place = heap_pop(&search->queue).first;
    struct region *region = search->total.stack.items[place];
    search->total.stack.items[place] = NULL;
    search->bytes -= region_bytes(&search->ground, region);
    PUSH(search->gaps, place);
    return region;
}

static double open_bound(const struct search *search)
{
    return fmax(search->queue.count ? -search->queue.items[0].key : -INFINITY, search->total.stuck);
}

/* False if no region was left that is worth a dive. */
static bool run_round(struct search *search)
{
    struct dive *total = &search->total;
    double cutoff = ground_cutoff(&search->ground, total->record.score);
    size_t count = 0;
    for (; count < DIVES && search->queue.count && -search->queue.items[0].key > cutoff; count++)
        PUSH(search->dives[count].stack, take_region(search));
    threads_each((long)search->scout_count, count, run_dive, search);
    for (struct dive *dive = search->dives; dive < search->dives + count; dive++) {
        keep_better(&search->ground, &total->record, &dive->record);
        total->closed = fmax(total->closed, dive->closed);
        total->stuck = fmax(total->stuck, dive->stuck);
        total->regions += dive->regions;
        EACH (region, dive->stack)
            put_region(search, *region);
        dive->stack.count = dive->regions = 0;
    }
    return count;
}

static struct dive new_dive(const struct ground *ground)
{
    return (struct dive){.record = {-INFINITY, NEW(double, ground->count)}, -INFINITY, -INFINITY};
}

static void free_dive(struct dive *dive)
{
    EACH (region, dive->stack)
        region_free(*region);
    free(dive->stack.items);
    free(dive->record.point);
}

/* Searches on until there are enough regions, and keeps this shard's. */
static struct deal deal_regions(struct search *search)
{
    const struct task *task = search->ground.task;
    size_t wanted = PIECES_PER_SHARD * (size_t)task->options->shard.count;
    for (bool more = true; more && search->queue.count < wanted;)
        more = run_round(search) && !deadline_passed(task->options->time_limit);
    if (deadline_passed(task->options->time_limit))
        return (struct deal){0, INFINITY};

    struct deal deal = {1, fmax(search->total.stuck, search->total.closed)};
    region_list own = {0};
    for (size_t piece = 0; search->queue.count; piece++) {
        struct region *region = take_region(search);
        if (deal_piece(&deal, task, piece, region->bound))
            PUSH(own, region);
        else
            region_free(region);
    }
    EACH (region, own)
        put_region(search, *region);
    free(own.items);
    return deal;
}

static void run_search(struct search *search, struct outcome *outcome)
{
    const struct task *task = search->ground.task;
    struct record *record = &search->total.record;
    struct region *whole = region_whole(&search->ground);
    EACH (incumbent, outcome->incumbents)
        record_offer(record, &search->ground, incumbent->point, incumbent->score);
    scout_start(search->scouts, record);
    scout_roam(search->scouts, whole);
    keep_better(&search->ground, record, &search->scouts->record);
    put_region(search, whole);
    if (task->options->shard.count)
        outcome->deal = deal_regions(search);
    search->ground.floor = task_floor(task);
    while (!deadline_passed(task->options->time_limit) && run_round(search))
        task_report(task, record->score, fmax(open_bound(search), search->total.closed));
    outcome->nodes = search->total.regions;
    notice(&process_context, NOTICE_DETAIL, "the spatial search examined %zu regions", outcome->nodes);
    ground_conclude(&search->ground, record->point, record->score,
                    fmax(open_bound(search), search->total.closed), outcome);
}

bool search_spatially(const struct task *task, struct outcome *outcome, struct error *error)
{
    struct search search = {.scout_count = (size_t)MIN(task->options->threads, DIVES)};
    if (!ground_build(&search.ground, task, error)) {
        ground_free(&search.ground);
        return false;
    }
    search.scouts = NEW(struct scout, search.scout_count);
    for (size_t i = 0; i < search.scout_count; i++)
        scout_init(&search.scouts[i], &search.ground);
    for (size_t i = 0; i < DIVES; i++)
        search.dives[i] = new_dive(&search.ground);
    search.total = new_dive(&search.ground);

    run_search(&search, outcome);

    for (size_t i = 0; i < search.scout_count; i++)
        scout_free(&search.scouts[i]);
    for (size_t i = 0; i < DIVES; i++)
        free_dive(&search.dives[i]);
    free_dive(&search.total);
    free(search.scouts);
    free(search.queue.items);
    free(search.gaps.items);
    ground_free(&search.ground);
    return true;
}
