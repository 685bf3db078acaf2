#include "search/node_queue.h"

/* With this much waiting, the threads keep to depth-first search, which needs no more. */
enum { MOST_BYTES = 64 << 20, BYTES_PER_BOX = 40 };

enum { FIRST_NODES = 500, NODES_GROWTH = 8 };

void pool_init(struct pool *pool, const struct task *task, size_t box_size)
{
    size_t threads = (size_t)task->options->threads;
    *pool = (struct pool){task,
                          box_size,
                          -INFINITY,
                          .most_nodes = FIRST_NODES,
                          .taken = NEW(double, threads),
                          .threads = threads,
                          .abandoned = -INFINITY};
    for (size_t i = 0; i < threads; i++)
        pool->taken[i] = -INFINITY;
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->changed, NULL);
}

void pool_clear(struct pool *pool)
{
    EACH (box, pool->heap)
        free(box->words);
    EACH (box, pool->postponed)
        free(box->words);
    pool->heap.count = pool->postponed.count = 0;
    pool->abandoned = -INFINITY;
}

void pool_free(struct pool *pool)
{
    pool_clear(pool);
    free(pool->heap.items);
    free(pool->postponed.items);
    free(pool->taken);
    incumbents_free(&pool->incumbents);
    pthread_cond_destroy(&pool->changed);
    pthread_mutex_destroy(&pool->lock);
}

bool pool_has_room(struct pool *pool, size_t count)
{
    pthread_mutex_lock(&pool->lock);
    bool room =
        (pool->heap.count + count) * (pool->box_size * sizeof(uint32_t) + BYTES_PER_BOX) <= MOST_BYTES;
    pthread_mutex_unlock(&pool->lock);
    return room;
}

void pool_put(struct pool *pool, struct open_box box)
{
    pthread_mutex_lock(&pool->lock);
    PUSH(pool->heap, box);
    size_t at = pool->heap.count - 1;
    for (; at > 0 && pool->heap.items[(at - 1) / 2].bound < box.bound; at = (at - 1) / 2)
        pool->heap.items[at] = pool->heap.items[(at - 1) / 2];
    pool->heap.items[at] = box;
    pool->hungry = false;
    pthread_cond_signal(&pool->changed);
    pthread_mutex_unlock(&pool->lock);
}

struct open_box pool_pop(struct pool *pool)
{
    struct open_box *heap = pool->heap.items, top = heap[0], last = heap[--pool->heap.count];
    size_t at = 0;
    for (size_t child = 1; child < pool->heap.count; at = child, child = 2 * at + 1) {
        child += child + 1 < pool->heap.count && heap[child + 1].bound > heap[child].bound;
        if (heap[child].bound <= last.bound)
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return top;
}

bool pool_has_open_box(const struct pool *pool)
{
    return pool->heap.count && pool->heap.items[0].bound > pool->cutoff;
}

bool pool_take(struct pool *pool, size_t thread, struct open_box *box)
{
    pthread_mutex_lock(&pool->lock);
    pool->busy -= pool->taken[thread] > -INFINITY;
    pool->taken[thread] = -INFINITY;
    while (!pool_has_open_box(pool) && pool->busy && !pool->stopped) {
        pool->hungry = true;
        pthread_cond_wait(&pool->changed, &pool->lock);
    }
    bool taken = pool_has_open_box(pool) && !pool->stopped;
    if (taken) {
        *box = pool_pop(pool);
        pool->taken[thread] = box->bound;
        pool->busy++;
    }
    /* The others may have to end too, or to ask for boxes again. */
    pthread_cond_broadcast(&pool->changed);
    pthread_mutex_unlock(&pool->lock);
    return taken;
}

void pool_abandon(struct pool *pool, double bound)
{
    pthread_mutex_lock(&pool->lock);
    pool->abandoned = fmax(pool->abandoned, bound);
    pthread_mutex_unlock(&pool->lock);
}

void pool_postpone(struct pool *pool, const uint32_t *words, double bound)
{
    pthread_mutex_lock(&pool->lock);
    PUSH(pool->postponed, (struct open_box){bound, memory_copy(words, pool->box_size, sizeof *words)});
    pthread_mutex_unlock(&pool->lock);
}

bool pool_resume(struct pool *pool)
{
    if (!pool->postponed.count)
        return false;
    EACH (box, pool->postponed)
        pool_put(pool, *box);
    pool->postponed.count = 0;
    pool->most_nodes *= NODES_GROWTH;
    return pool_has_open_box(pool);
}

bool pool_offer(struct pool *pool, const double *point, double score, double noise)
{
    pthread_mutex_lock(&pool->lock);
    bool kept = incumbents_offer(&pool->incumbents, pool->task, point, score);
    if (kept && (pool->incumbents.count == (size_t)pool->task->options->top || isinf(score))) {
        double last = isinf(score) ? score : LAST(pool->incumbents).score;
        pool->cutoff = fmax(pool->cutoff, fmax(last + noise, task_cutoff(pool->task, last)));
    }
    pthread_mutex_unlock(&pool->lock);
    return kept;
}

bool pool_best_cells(struct pool *pool, const struct forest *forest, uint32_t *cells)
{
    pthread_mutex_lock(&pool->lock);
    bool found = pool->incumbents.count;
    for (size_t d = 0; found && d < forest->dimensions.count; d++) {
        uint32_t v = forest->dimensions.items[d].variable;
        cells[d] = grid_locate(pool->task->grid, v, pool->incumbents.items->point[v]);
    }
    pthread_mutex_unlock(&pool->lock);
    return found;
}

void pool_state(struct pool *pool, double *score, double *bound)
{
    pthread_mutex_lock(&pool->lock);
    *score = pool->incumbents.count ? pool->incumbents.items[0].score : -INFINITY;
    *bound = fmax(pool->abandoned, pool->heap.count ? pool->heap.items[0].bound : -INFINITY);
    EACH (box, pool->postponed)
        *bound = fmax(*bound, box->bound);
    for (size_t i = 0; i < pool->threads; i++)
        *bound = fmax(*bound, pool->taken[i]);
    pthread_mutex_unlock(&pool->lock);
}
