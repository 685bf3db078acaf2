#include "search/radius/radius_search.h"

#include "model/feasibility.h"
#include "search/box/box_search.h"
#include "search/debug_solution.h"
#include "search/radius/ball_search.h"

/* Step k is for the points from radius k up to the next. Those before `first` have none. */
struct bisection {
    const struct floors *floors;
    struct outcome *outcome;
    struct error *error;
    struct debug_view debug;
    size_t first, end; /* the steps from `end` on have no point that is wanted */
    size_t work, steps;
    double tied; /* the best score of a point that only rounding may have kept out; or minus infinity */
    bool failed;
};

enum verdict { VERDICT_POINT, VERDICT_EMPTY, VERDICT_OPEN };

static double cutoff_of(const struct bisection *bisection)
{
    const struct task *task = bisection->floors->task;
    double best = outcome_best_score(bisection->outcome);
    return fmax(task_user_cutoff(task), isinf(best) ? best : task_cutoff(task, best));
}

static double radius_of(const struct bisection *bisection, size_t step)
{
    return step < bisection->floors->radii.count ? bisection->floors->radii.items[step] : INFINITY;
}

static double step_bound(const struct bisection *bisection, size_t step)
{
    return floors_score(bisection->floors, radius_of(bisection, step));
}

static void note_progress(struct bisection *bisection)
{
    double cutoff = cutoff_of(bisection), bound = step_bound(bisection, bisection->first);
    while (bisection->end > bisection->first && step_bound(bisection, bisection->end - 1) <= cutoff)
        bisection->end--;
    bisection->outcome->bound = fmin(bisection->outcome->bound, bound);
    if (bisection->debug.solution)
        debug_expect(&bisection->debug, false, fmax(bound, cutoff), "the search within a radius");
    if (bound > -INFINITY)
        task_report(bisection->floors->task, outcome_best_score(bisection->outcome),
                    bisection->outcome->bound);
}

static void take_point(struct bisection *bisection, const struct ball *ball, double *point)
{
    const struct floors *floors = bisection->floors;
    ball_map_point(ball, point);
    double score = floors_score(floors, point[floors->radius]);
    if (point[floors->radius] <= floors->range.upper && model_admits_point(floors->task->grid->model, point))
        incumbents_offer(&bisection->outcome->incumbents, floors->task, point, score);
    else
        bisection->tied = fmax(bisection->tied, score);
}

/* The rows that limit t stay in the ball if it matters there, so the bounds need not repeat them. */
static void open_step(struct ball *ball, const struct bisection *bisection, size_t step, double least)
{
    const struct floors *floors = bisection->floors;
    double most = fmin(radius_of(bisection, step + 1),
                       floors->task->grid->model->variables.items[floors->radius].upper);
    ball_open(ball, floors, radius_of(bisection, step),
              (struct interval){fmin(least, floors->range.upper), most});
}

static void close_step(struct bisection *bisection, struct ball *ball, struct outcome *own)
{
    if (own->incumbents.count)
        take_point(bisection, ball, own->incumbents.items->point);
    bisection->outcome->nodes += own->nodes;
    bisection->steps++;
    incumbents_free(&own->incumbents);
    ball_close(ball);
}

static enum verdict try_step(struct bisection *bisection, size_t step, size_t work)
{
    struct ball ball;
    struct outcome own = {0};
    open_step(&ball, bisection, step, bisection->floors->range.lower);
    bisection->failed = !ball_find_point(&ball, work, &own, bisection->error);
    enum verdict verdict = own.incumbents.count ? VERDICT_POINT : own.complete ? VERDICT_EMPTY : VERDICT_OPEN;
    close_step(bisection, &ball, &own);
    if (verdict == VERDICT_POINT)
        bisection->end = step + bisection->floors->coupled;
    if (verdict == VERDICT_EMPTY)
        bisection->first = step + 1;
    note_progress(bisection);
    return verdict;
}

/* With coupled features, the last step needs the best point and not just any. */
static size_t steps_left(const struct bisection *bisection)
{
    size_t left = bisection->end - bisection->first;
    return left - (left && bisection->floors->coupled);
}

static bool goes_on(const struct bisection *bisection)
{
    return steps_left(bisection) && !bisection->failed && !context_expired(bisection->floors->task->context);
}

/* Gallops up from the bound for as long as the steps are cheap. */
static void raise_bound(struct bisection *bisection)
{
    size_t work = 1 + bisection->work / bisection->floors->task->context->tuning->radius_growth;
    for (size_t stride = 1; goes_on(bisection); stride *= 2)
        if (try_step(bisection, bisection->first + MIN(stride - 1, steps_left(bisection) / 2), work) ==
            VERDICT_OPEN)
            return;
}

/* False if the task allows no more. */
static bool raise_work(struct bisection *bisection)
{
    const struct task *task = bisection->floors->task;
    size_t most = task->options->work_limit ? task->options->work_limit : SIZE_MAX,
           growth = task->context->tuning->radius_growth;
    bool more = bisection->work < most;
    bisection->work = bisection->work > most / growth ? most : bisection->work * growth;
    return more;
}

/* The stride is how far below the best point the next step is. It never passes the middle. */
static void bisect(struct bisection *bisection)
{
    for (size_t stride = SIZE_MAX; goes_on(bisection);) {
        stride = MIN(stride, (steps_left(bisection) + 1) / 2);
        enum verdict verdict =
            try_step(bisection, bisection->first + steps_left(bisection) - stride, bisection->work);
        if (verdict == VERDICT_OPEN && stride == 1) {
            raise_bound(bisection);
            if (!raise_work(bisection))
                return;
        }
        stride = verdict == VERDICT_OPEN ? (stride + 3) / 4 : 2 * stride;
    }
}

/* Finds the best point between two radii. */
static void search_last_step(struct bisection *bisection)
{
    struct ball ball;
    struct outcome own = {0}, *outcome = bisection->outcome;
    double best = outcome_best_score(outcome), cutoff = cutoff_of(bisection);
    cutoff = isinf(best) ? cutoff : fmax(cutoff, best + score_noise(best, fabs(best)));
    open_step(&ball, bisection, bisection->first, radius_of(bisection, bisection->first));
    bisection->failed = !ball_find_best(&ball, cutoff, &own, bisection->error);
    if (!own.complete)
        outcome->bound =
            fmin(outcome->bound, fmax(fmax(own.bound, cutoff), step_bound(bisection, bisection->end)));
    bisection->end -= own.complete;
    close_step(bisection, &ball, &own);
}

static bool conclude(const struct bisection *bisection)
{
    const struct task *task = bisection->floors->task;
    struct outcome *outcome = bisection->outcome;
    double best = outcome_best_score(outcome);
    notice(task->context, NOTICE_DETAIL, "search on the radius: %zu steps for %zu radii, %zu boxes",
           bisection->steps, bisection->floors->radii.count, outcome->nodes);
    outcome->complete = bisection->first == bisection->end;
    if (outcome->complete && bisection->tied > cutoff_of(bisection))
        return box_search(task, outcome, bisection->error);
    if (outcome->complete)
        outcome->bound = isfinite(best) && task_cutoff(task, best) > best
                             ? fmin(outcome->bound, task_cutoff(task, best))
                             : -INFINITY;
    return true;
}

static bool search_radii(const struct floors *floors, struct outcome *outcome, struct error *error)
{
    const struct task *task = floors->task;
    size_t work = task->context->tuning->radius_first_work, limit = task->options->work_limit;
    struct bisection bisection = {
        floors,           outcome, error, .end = floors->radii.count, .work = limit ? MIN(work, limit) : work,
        .tied = -INFINITY};
    debug_view_init(&bisection.debug, task);
    note_progress(&bisection);
    bisect(&bisection);
    if (!bisection.failed && floors->coupled && bisection.end == bisection.first + 1)
        search_last_step(&bisection);
    debug_view_free(&bisection.debug);
    return !bisection.failed && conclude(&bisection);
}

static bool find_structure(struct floors *floors, const struct task *task)
{
    return floors_find(floors, task) && floors->radii.count > 1 && task->options->top == 1 &&
           !task->options->shard.count;
}

bool radius_search_suits(const struct task *task)
{
    struct floors floors;
    bool suits = find_structure(&floors, task);
    floors_free(&floors);
    return suits;
}

bool radius_search(const struct task *task, struct outcome *outcome, struct error *error)
{
    struct floors floors;
    bool ok = find_structure(&floors, task) ? search_radii(&floors, outcome, error)
                                            : box_search(task, outcome, error);
    floors_free(&floors);
    return ok;
}
