#include "search/node_queue.h"

/* With this much waiting, the threads keep to depth-first search, which needs no more. */
enum { MOST_BYTES = 64 << 20, BYTES_PER_BOX = 40 };

enum { FIRST_NODES = 500, NODES_GROWTH = 8 };

void node_queue_init(struct node_queue *queue, const struct task *task, size_t box_size)
{
    size_t threads = (size_t)task->context->threads;
    *queue = (struct node_queue){task,
                                 box_size,
                                 -INFINITY,
                                 .most_nodes = FIRST_NODES,
                                 .taken = NEW(double, threads),
                                 .threads = threads,
                                 .abandoned = -INFINITY};
    for (size_t i = 0; i < threads; i++)
        queue->taken[i] = -INFINITY;
    pthread_mutex_init(&queue->lock, NULL);
    pthread_cond_init(&queue->changed, NULL);
}

void node_queue_clear(struct node_queue *queue)
{
    EACH (box, queue->heap)
        free(box->words);
    EACH (box, queue->postponed)
        free(box->words);
    queue->heap.count = queue->postponed.count = 0;
    queue->abandoned = -INFINITY;
}

void node_queue_free(struct node_queue *queue)
{
    node_queue_clear(queue);
    free(queue->heap.items);
    free(queue->postponed.items);
    free(queue->taken);
    incumbents_free(&queue->incumbents);
    pthread_cond_destroy(&queue->changed);
    pthread_mutex_destroy(&queue->lock);
}

bool node_queue_has_room(struct node_queue *queue, size_t count)
{
    pthread_mutex_lock(&queue->lock);
    bool room =
        (queue->heap.count + count) * (queue->box_size * sizeof(uint32_t) + BYTES_PER_BOX) <= MOST_BYTES;
    pthread_mutex_unlock(&queue->lock);
    return room;
}

void node_queue_put(struct node_queue *queue, struct open_box box)
{
    pthread_mutex_lock(&queue->lock);
    PUSH(queue->heap, box);
    size_t at = queue->heap.count - 1;
    for (; at > 0 && queue->heap.items[(at - 1) / 2].bound < box.bound; at = (at - 1) / 2)
        queue->heap.items[at] = queue->heap.items[(at - 1) / 2];
    queue->heap.items[at] = box;
    queue->idle_worker = false;
    pthread_cond_signal(&queue->changed);
    pthread_mutex_unlock(&queue->lock);
}

struct open_box node_queue_pop(struct node_queue *queue)
{
    struct open_box *heap = queue->heap.items, top = heap[0], last = heap[--queue->heap.count];
    size_t at = 0;
    for (size_t child = 1; child < queue->heap.count; at = child, child = 2 * at + 1) {
        child += child + 1 < queue->heap.count && heap[child + 1].bound > heap[child].bound;
        if (heap[child].bound <= last.bound)
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return top;
}

bool node_queue_has_open_box(const struct node_queue *queue)
{
    return queue->heap.count && queue->heap.items[0].bound > queue->cutoff;
}

bool node_queue_take(struct node_queue *queue, size_t thread, struct open_box *box)
{
    pthread_mutex_lock(&queue->lock);
    queue->busy -= queue->taken[thread] > -INFINITY;
    queue->taken[thread] = -INFINITY;
    while (!node_queue_has_open_box(queue) && queue->busy && !queue->stopped) {
        queue->idle_worker = true;
        pthread_cond_wait(&queue->changed, &queue->lock);
    }
    bool taken = node_queue_has_open_box(queue) && !queue->stopped;
    if (taken) {
        *box = node_queue_pop(queue);
        queue->taken[thread] = box->bound;
        queue->busy++;
    }
    /* The others may have to end too, or to ask for boxes again. */
    pthread_cond_broadcast(&queue->changed);
    pthread_mutex_unlock(&queue->lock);
    return taken;
}

void node_queue_abandon(struct node_queue *queue, double bound)
{
    pthread_mutex_lock(&queue->lock);
    queue->abandoned = fmax(queue->abandoned, bound);
    pthread_mutex_unlock(&queue->lock);
}

void node_queue_postpone(struct node_queue *queue, const uint32_t *words, double bound)
{
    pthread_mutex_lock(&queue->lock);
    PUSH(queue->postponed, (struct open_box){bound, memory_copy(words, queue->box_size, sizeof *words)});
    pthread_mutex_unlock(&queue->lock);
}

bool node_queue_resume(struct node_queue *queue)
{
    if (!queue->postponed.count)
        return false;
    EACH (box, queue->postponed)
        node_queue_put(queue, *box);
    queue->postponed.count = 0;
    queue->most_nodes *= NODES_GROWTH;
    return node_queue_has_open_box(queue);
}

bool node_queue_offer(struct node_queue *queue, const double *point, double score, double noise)
{
    pthread_mutex_lock(&queue->lock);
    bool kept = incumbents_offer(&queue->incumbents, queue->task, point, score);
    if (kept && (queue->incumbents.count == (size_t)queue->task->options->top || isinf(score))) {
        double last = isinf(score) ? score : LAST(queue->incumbents).score;
        queue->cutoff = fmax(queue->cutoff, fmax(last + noise, task_cutoff(queue->task, last)));
    }
    pthread_mutex_unlock(&queue->lock);
    return kept;
}

bool node_queue_best_cells(struct node_queue *queue, const struct forest *forest, uint32_t *cells)
{
    pthread_mutex_lock(&queue->lock);
    bool found = queue->incumbents.count;
    for (size_t d = 0; found && d < forest->dimensions.count; d++) {
        uint32_t v = forest->dimensions.items[d].variable;
        cells[d] = grid_locate(queue->task->grid, v, queue->incumbents.items->point[v]);
    }
    pthread_mutex_unlock(&queue->lock);
    return found;
}

void node_queue_state(struct node_queue *queue, double *score, double *bound)
{
    pthread_mutex_lock(&queue->lock);
    *score = queue->incumbents.count ? queue->incumbents.items[0].score : -INFINITY;
    *bound = fmax(queue->abandoned, queue->heap.count ? queue->heap.items[0].bound : -INFINITY);
    EACH (box, queue->postponed)
        *bound = fmax(*bound, box->bound);
    for (size_t i = 0; i < queue->threads; i++)
        *bound = fmax(*bound, queue->taken[i]);
    pthread_mutex_unlock(&queue->lock);
}
