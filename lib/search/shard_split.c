#include "search/shard_split.h"

#include "base/random.h"

static struct shard_split keep_own_nodes(struct search *search)
{
    struct node_queue *queue = &search->queue;
    double threshold = search->rules->bounds_closed_nodes ? -INFINITY : search->cutoff;
    struct shard_split split = {1, fmax(node_queue_bound_aside(queue), threshold)};
    VECTOR(struct open_node) own = {0};
    for (size_t piece = 0; node_queue_exceeds(queue, threshold); piece++) {
        struct open_node node = node_queue_pop(queue);
        split.digest = (uint32_t)random_mix(split.digest + number_bits(node.bound)) | 1;
        split.bound = fmax(split.bound, node.bound);
        if (shard_owns(search->task->options->shard, piece))
            PUSH(own, node);
        else
            queue->kind.free(node.data);
    }
    EACH (node, own)
        node_queue_put(queue, *node);
    free(own.items);
    return split;
}

struct shard_split search_split(struct search *search, void (*expand)(void *engine), void *engine)
{
    const struct task *task = search->task;
    size_t wanted = task->context->tuning->shard_nodes * (size_t)task->options->shard.count;
    while (node_queue_is_open(&search->queue) && search->queue.heap.count < wanted &&
           !context_expired(task->context))
        expand(engine);
    return context_expired(task->context) ? (struct shard_split){0, INFINITY} : keep_own_nodes(search);
}
