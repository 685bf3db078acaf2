#include "search/search.h"

void search_init(struct search *search, const struct task *task, const struct search_rules *rules,
                 const void *problem, const struct outcome *outcome)
{
    *search = (struct search){task, rules, problem, .cutoff = -INFINITY, outcome->bound};
    node_queue_init(&search->queue, rules->nodes, &search->cutoff, (size_t)task->context->threads);
    pthread_mutex_init(&search->lock, NULL);
    search_take_over(search, outcome);
}

void search_take_over(struct search *search, const struct outcome *outcome)
{
    EACH (known, outcome->incumbents)
        search_offer(search, known->point, known->score, score_noise(known->score, fabs(known->score)));
}

void search_free(struct search *search)
{
    node_queue_free(&search->queue);
    incumbents_free(&search->incumbents);
    pthread_mutex_destroy(&search->lock);
}

bool search_offer(struct search *search, const double *point, double score, double noise)
{
    INVARIANT(score > -INFINITY);
    pthread_mutex_lock(&search->lock);
    bool kept = incumbents_offer(&search->incumbents, search->task, point, score);
    if (kept && (search->incumbents.count == (size_t)search->task->options->top || isinf(score)))
        search->cutoff =
            search->rules->cutoff(search, isinf(score) ? score : LAST(search->incumbents).score, noise);
    pthread_mutex_unlock(&search->lock);
    return kept;
}

double search_best(struct search *search, double *point)
{
    pthread_mutex_lock(&search->lock);
    const struct incumbent *best = search->incumbents.count ? search->incumbents.items : NULL;
    double score = best ? best->score : -INFINITY;
    if (best && point)
        memcpy(point, best->point, search->task->grid->count * sizeof *point);
    pthread_mutex_unlock(&search->lock);
    return score;
}

void search_apply_user_cutoff(struct search *search)
{
    search->cutoff = fmax(search->cutoff, task_user_cutoff(search->task));
}

/* The bound is read first: a node that leaves the queue after that has given up its points before. */
void search_report(struct search *search)
{
    double bound = fmin(node_queue_bound(&search->queue), search->outer_bound);
    task_report(search->task, search_best(search, NULL), bound);
}

void search_hand_over(const struct search *search, struct outcome *outcome)
{
    EACH (incumbent, search->incumbents)
        incumbents_offer(&outcome->incumbents, search->task, incumbent->point, incumbent->score);
}

void resumable_finish(struct resumable resumable, struct outcome *outcome)
{
    resumable.run(resumable.engine, resumable.search->queue.threads, SIZE_MAX);
    resumable.close(resumable.engine, outcome);
}
