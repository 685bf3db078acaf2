#include "solve/portfolio.h"

#include <math.h>

#include "base/tolerance.h"
#include "search/box/box_search.h"
#include "search/price/price_search.h"
#include "solve/rival.h"

enum state { STATE_WAITING, STATE_RUNNING, STATE_OUT };

/* It must stay where it is. */
struct portfolio {
    const struct portfolio_plan *plan;
    struct context context;
    struct task task; /* with that context, which a rival may cancel */
    struct outcome *outcome;
    struct error obstacle;
    bool ran;

    enum state states[CONTENDER_COUNT];
    struct resumable engines[CONTENDER_COUNT];
    size_t work; /* of the favourite's turns, and of the other's while it is alone */

    struct rival rival;
    bool rival_chosen;
    search_engine *rival_engine; /* while it waits */
    atomic_bool rival_won;
    double last_gap; /* after the turn before */
};

/* Takes over the other's incumbents. */
static void merge_outcome(const struct task *task, struct outcome *outcome, struct outcome *other)
{
    EACH (incumbent, other->incumbents)
        incumbents_offer(&outcome->incumbents, task, incumbent->point, incumbent->score);
    incumbents_free(&other->incumbents);
    outcome->bound = fmin(outcome->bound, other->bound);
    outcome->complete = outcome->complete || other->complete;
    outcome->nodes += other->nodes;
}

static void open_engine(struct portfolio *portfolio, enum contender contender)
{
    struct resumable *engine = &portfolio->engines[contender];
    if (portfolio->plan->starts[contender] == LAST_RESORT && context_expired(&portfolio->context)) {
        portfolio->states[contender] = STATE_OUT, portfolio->ran = true;
        return;
    }
    const char *obstacle =
        contender == CONTENDER_PRICE ? price_search_open(&portfolio->task, portfolio->outcome, engine) : NULL;
    if (obstacle)
        notice(&portfolio->context, NOTICE_DETAIL, "branch and price cannot take the model, as %s", obstacle);
    bool open = contender == CONTENDER_PRICE
                    ? !obstacle
                    : box_search_open(&portfolio->task, portfolio->outcome, engine, &portfolio->obstacle);
    portfolio->states[contender] = open ? STATE_RUNNING : STATE_OUT;
    portfolio->ran = portfolio->ran || open;
}

static void close_engine(struct portfolio *portfolio, enum contender contender)
{
    struct outcome own = {.bound = INFINITY};
    if (portfolio->states[contender] == STATE_RUNNING)
        portfolio->engines[contender].close(portfolio->engines[contender].engine, &own);
    portfolio->states[contender] = STATE_OUT;
    merge_outcome(&portfolio->task, portfolio->outcome, &own);
}

static double bound_of(struct portfolio *portfolio, enum contender contender)
{
    return portfolio->states[contender] == STATE_RUNNING
               ? node_queue_bound(&portfolio->engines[contender].search->queue)
               : INFINITY;
}

static double least_bound(struct portfolio *portfolio)
{
    return fmin(portfolio->outcome->bound,
                fmin(bound_of(portfolio, CONTENDER_BOX), bound_of(portfolio, CONTENDER_PRICE)));
}

static void take_turn(struct portfolio *portfolio, enum contender contender, size_t work)
{
    struct resumable engine = portfolio->engines[contender];
    assert(engine.search);
    engine.search->outer_bound = least_bound(portfolio);
    search_take_over(engine.search, portfolio->outcome);
    size_t busy = rival_is_running(&portfolio->rival) ? portfolio->plan->rival_threads : 0;
    if (engine.run(engine.engine, MAX((size_t)portfolio->context.threads - busy, 1), work))
        search_hand_over(engine.search, portfolio->outcome);
    else
        close_engine(portfolio, contender);
}

static size_t trailing_work(struct portfolio *portfolio, enum contender other, size_t work)
{
    double best = outcome_best_score(portfolio->outcome),
           least = 1 / (double)portfolio->context.tuning->auto_least_share;
    double ratio =
        (bound_of(portfolio, portfolio->plan->favourite) - best) / (bound_of(portfolio, other) - best);
    return (size_t)((double)work * (isnan(ratio) ? 1 : fmax(fmin(ratio, 1), least)));
}

static bool goes_on(const struct portfolio *portfolio)
{
    return !portfolio->outcome->complete && !context_expired(&portfolio->context);
}

static void play_round(struct portfolio *portfolio, size_t work)
{
    enum contender favourite = portfolio->plan->favourite;
    for (int i = 0; i < CONTENDER_COUNT && (goes_on(portfolio) || !portfolio->ran); i++) {
        enum contender own = (enum contender)(i ? !favourite : favourite), other = (enum contender) !own;
        size_t start = portfolio->plan->starts[own];
        if (portfolio->states[own] == STATE_WAITING &&
            (portfolio->work >= start || portfolio->states[other] == STATE_OUT))
            open_engine(portfolio, own);
        if (portfolio->states[own] == STATE_RUNNING)
            take_turn(portfolio, own,
                      own == favourite || portfolio->states[other] != STATE_RUNNING
                          ? work
                          : trailing_work(portfolio, own, work));
    }
    portfolio->work += work;
}

/* The MIP back end's verdict is not proved, so a point that it missed puts it in doubt. */
static void take_rival_outcome(struct portfolio *portfolio, struct outcome *found)
{
    found->complete = rival_has_finished(&portfolio->task, found);
    double own = outcome_best_score(portfolio->outcome),
           claim = fmax(outcome_best_score(found), found->bound);
    if (!found->doubt && own > -INFINITY && own > fmax(claim, task_user_cutoff(&portfolio->task)) &&
        (claim == -INFINITY || own > task_reach(&portfolio->task, claim, DEFAULT_GAP)))
        found->doubt = "it missed a point";
    if (found->doubt)
        found->complete = false, found->bound = INFINITY;
    portfolio->outcome->doubt = found->doubt;
    portfolio->ran = portfolio->ran || found->complete || found->incumbents.count;
    merge_outcome(&portfolio->task, portfolio->outcome, found);
}

static bool any_is_left(const struct portfolio *portfolio)
{
    return portfolio->states[CONTENDER_BOX] != STATE_OUT || portfolio->states[CONTENDER_PRICE] != STATE_OUT;
}

static void run_rival_alone(struct portfolio *portfolio, search_engine *engine)
{
    struct outcome found = {.bound = INFINITY};
    portfolio->ran = engine(&portfolio->task, &found, &portfolio->obstacle) || portfolio->ran;
    take_rival_outcome(portfolio, &found);
}

static void choose_rival(struct portfolio *portfolio)
{
    const struct portfolio_plan *plan = portfolio->plan;
    if (portfolio->rival_chosen || !plan->choose_rival ||
        (any_is_left(portfolio) && portfolio->work < plan->rival_start))
        return;
    portfolio->rival_chosen = true;
    portfolio->rival_engine =
        plan->choose_rival(&portfolio->task, plan->favourite == CONTENDER_PRICE &&
                                                 portfolio->states[CONTENDER_PRICE] != STATE_OUT);
}

static void call_rival(struct portfolio *portfolio)
{
    double gap = least_bound(portfolio) - outcome_best_score(portfolio->outcome);
    bool alone = !any_is_left(portfolio),
         shrinking = gap < portfolio->context.tuning->auto_gap_shrinkage * portfolio->last_gap;
    portfolio->last_gap = gap;
    choose_rival(portfolio);
    search_engine *engine = portfolio->rival_engine;
    if (!engine || (!alone && shrinking && portfolio->context.threads == 1))
        return;
    portfolio->rival_engine = NULL;
    if (alone || portfolio->context.threads == 1 ||
        !rival_start(&portfolio->rival, engine, &portfolio->task, &portfolio->rival_won))
        run_rival_alone(portfolio, engine);
}

/* Each turn is half of the work so far, so an engine is seldom paused, and overshoots its share by little. */
static void play_rounds(struct portfolio *portfolio)
{
    size_t first = portfolio->context.tuning->auto_first_turn;
    do {
        play_round(portfolio, MIN(MAX(portfolio->work / 2, first), SIZE_MAX / 1024));
        if (goes_on(portfolio) || (!portfolio->ran && !any_is_left(portfolio)))
            call_rival(portfolio);
    } while (goes_on(portfolio) && any_is_left(portfolio));
}

bool portfolio_run(const struct task *task, const struct portfolio_plan *plan, struct outcome *outcome,
                   struct error *error)
{
    struct portfolio portfolio = {plan, *task->context, *task, outcome, .last_gap = INFINITY};
    portfolio.task.context = &portfolio.context;
    portfolio.context.tuning = &plan->tuning;
    portfolio.context.cancel = &portfolio.rival_won;
    for (int i = 0; i < CONTENDER_COUNT; i++)
        portfolio.states[i] = plan->starts[i] == SIZE_MAX ? STATE_OUT : STATE_WAITING;
    play_rounds(&portfolio);
    close_engine(&portfolio, CONTENDER_BOX);
    close_engine(&portfolio, CONTENDER_PRICE);
    if (portfolio.rival.started) {
        struct outcome found = rival_join(&portfolio.rival, task, outcome->complete);
        take_rival_outcome(&portfolio, &found);
    }
    if (portfolio.rival_won && !outcome->complete && !context_expired(task->context))
        return portfolio_run(
            task, &(struct portfolio_plan){plan->favourite, {plan->starts[0], plan->starts[1]}, plan->tuning},
            outcome, error);
    if (!portfolio.ran)
        *error = portfolio.obstacle;
    return portfolio.ran;
}
