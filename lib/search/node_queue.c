#include "search/node_queue.h"

#include <math.h>

void node_queue_init(struct node_queue *queue, struct node_kind kind, const _Atomic double *cutoff,
                     size_t threads)
{
    *queue = (struct node_queue){kind, cutoff, .taken = NEW(double, threads), .threads = threads,
                                 .dropped = -INFINITY};
    for (size_t i = 0; i < threads; i++)
        queue->taken[i] = -INFINITY;
    pthread_mutex_init(&queue->lock, NULL);
    pthread_cond_init(&queue->changed, NULL);
}

void node_queue_clear(struct node_queue *queue)
{
    EACH (item, queue->heap)
        queue->kind.free(queue->slots.items[item->first].data);
    EACH (node, queue->postponed)
        queue->kind.free(node->data);
    queue->heap.count = queue->slots.count = queue->free_slots.count = queue->postponed.count = 0;
    queue->bytes = 0;
    queue->dropped = -INFINITY;
}

void node_queue_free(struct node_queue *queue)
{
    node_queue_clear(queue);
    free(queue->heap.items);
    free(queue->slots.items);
    free(queue->postponed.items);
    free(queue->free_slots.items);
    free(queue->taken);
    pthread_cond_destroy(&queue->changed);
    pthread_mutex_destroy(&queue->lock);
}

static uint32_t store(struct node_queue *queue, struct open_node node)
{
    if (!queue->free_slots.count) {
        PUSH(queue->slots, node);
        return (uint32_t)queue->slots.count - 1;
    }
    uint32_t slot = queue->free_slots.items[--queue->free_slots.count];
    queue->slots.items[slot] = node;
    return slot;
}

void node_queue_put(struct node_queue *queue, struct open_node node)
{
    INVARIANT(!isnan(node.bound));
    pthread_mutex_lock(&queue->lock);
    heap_push_by(&queue->heap, (struct heap_item){-node.bound, store(queue, node)}, queue->kind.order);
    queue->bytes += node.bytes;
    queue->idle_worker = false;
    pthread_cond_signal(&queue->changed);
    pthread_mutex_unlock(&queue->lock);
}

static double best_waiting(const struct node_queue *queue)
{
    return queue->heap.count ? -queue->heap.items[0].key : -INFINITY;
}

struct open_node node_queue_pop(struct node_queue *queue)
{
    uint32_t slot = heap_pop_by(&queue->heap, queue->kind.order).first;
    struct open_node node = queue->slots.items[slot];
    PUSH(queue->free_slots, slot);
    queue->bytes -= node.bytes;
    INVARIANT(node.bound >= best_waiting(queue));
    INVARIANT(queue->heap.count + queue->free_slots.count == queue->slots.count);
    return node;
}

bool node_queue_exceeds(const struct node_queue *queue, double threshold)
{
    return best_waiting(queue) > threshold;
}

bool node_queue_is_open(const struct node_queue *queue)
{
    return node_queue_exceeds(queue, *queue->cutoff);
}

bool node_queue_take(struct node_queue *queue, size_t thread, struct open_node *node)
{
    pthread_mutex_lock(&queue->lock);
    queue->busy -= queue->taken[thread] > -INFINITY;
    queue->taken[thread] = -INFINITY;
    while (!node_queue_is_open(queue) && queue->busy && !queue->stopped) {
        queue->idle_worker = true;
        pthread_cond_wait(&queue->changed, &queue->lock);
    }
    bool taken = node_queue_is_open(queue) && !queue->stopped;
    if (taken) {
        *node = node_queue_pop(queue);
        queue->taken[thread] = node->bound;
        queue->busy++;
    }
    /* The others may have to end too, or to ask for nodes again. */
    pthread_cond_broadcast(&queue->changed);
    pthread_mutex_unlock(&queue->lock);
    return taken;
}

void node_queue_drop(struct node_queue *queue, double bound)
{
    pthread_mutex_lock(&queue->lock);
    queue->dropped = fmax(queue->dropped, bound);
    pthread_mutex_unlock(&queue->lock);
}

void node_queue_postpone(struct node_queue *queue, struct open_node node)
{
    pthread_mutex_lock(&queue->lock);
    PUSH(queue->postponed, node);
    pthread_mutex_unlock(&queue->lock);
}

bool node_queue_resume(struct node_queue *queue)
{
    if (!queue->postponed.count)
        return false;
    EACH (node, queue->postponed)
        node_queue_put(queue, *node);
    queue->postponed.count = 0;
    queue->resumptions++;
    return node_queue_is_open(queue);
}

size_t node_queue_bytes(struct node_queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    size_t bytes = queue->bytes;
    pthread_mutex_unlock(&queue->lock);
    return bytes;
}

double node_queue_bound_aside(const struct node_queue *queue)
{
    double bound = queue->dropped;
    EACH (node, queue->postponed)
        bound = fmax(bound, node->bound);
    return bound;
}

double node_queue_bound(struct node_queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    double bound = fmax(node_queue_bound_aside(queue), best_waiting(queue));
    for (size_t i = 0; i < queue->threads; i++)
        bound = fmax(bound, queue->taken[i]);
    pthread_mutex_unlock(&queue->lock);
    return bound;
}
