/* Many models in one process: each solve has a context of its own, and shares nothing else but its model. */
#include "base/threads.h"
#include "model/text/mop.h"
#include "random_curved.h"
#include "solve/solve.h"

enum { JOBS = 12, MODELS = 4 };

struct job {
    const struct model *model;
    enum engine engine;
    atomic_bool interrupt;
    text_list notices;
    struct result result;
    struct error error;
    bool solved;
};

static void keep_notice(void *data, enum notice_level level, const char *message)
{
    struct job *job = data;
    if (level != NOTICE_PROGRESS && !text_starts(message, "cbc:")) /* its log has times */
        PUSH(job->notices, text_copy(message));
}

static void run_job(void *data, size_t index, size_t thread)
{
    struct job *job = (struct job *)data + index;
    struct context context = context_start();
    context.interrupt = &job->interrupt;
    context.listener = keep_notice, context.listener_data = job;
    struct solve_options options = solve_defaults();
    options.engine = (int)job->engine;
    options.threads = 1;
    job->solved = model_solve(job->model, &options, &context, &job->result, &job->error);
    (void)thread;
}

static void free_job(struct job *job)
{
    result_free(&job->result);
    text_list_free(&job->notices);
}

static void compare_jobs(const struct job *alone, const struct job *together)
{
    if (!CHECK(alone->solved && together->solved, "%s%s", alone->error.message, together->error.message))
        return;
    const struct answer *a = alone->result.answers.items, *b = together->result.answers.items;
    CHECK(a->status == b->status && a->objective == b->objective && a->bound == b->bound &&
              !memcmp(a->point, b->point, alone->model->variables.count * sizeof *a->point),
          "%.17g alone, and %.17g beside others", a->objective, b->objective);
    char *said = text_join(&alone->notices, "; "), *again = text_join(&together->notices, "; ");
    CHECK(*said && text_equal(said, again), "'%s' alone, and '%s' beside others", said, again);
    free(said);
    free(again);
}

/* The sanitizers' allocators may be locked by another thread at a fork, which the MIP back end makes. */
#if defined __SANITIZE_ADDRESS__ || defined __SANITIZE_THREAD__
static const enum engine FOREST_ENGINES[] = {ENGINE_AUTO, ENGINE_BOX, ENGINE_SPATIAL};
#else
static const enum engine FOREST_ENGINES[] = {ENGINE_AUTO, ENGINE_BOX, ENGINE_MIP};
#endif

static struct model *some_model(struct random *random, bool curved)
{
    return curved ? random_curved(random, &(struct curved_recipe){4, 8, 3, 2, 3, LEAVES_LINEAR, true, true})
                  : random_model(random, &(struct recipe){4, 4, 6, 3, .mixed = true});
}

/* The threads go first, so that the first of all loads the back ends on several at once. */
static void threads_solve_as_one_does(struct random *random)
{
    struct model *models[MODELS];
    struct job alone[JOBS] = {0}, together[JOBS] = {0};
    for (size_t m = 0; m < MODELS; m++)
        models[m] = some_model(random, m % 2);
    for (size_t j = 0; j < JOBS; j++) {
        size_t m = j * MODELS / JOBS;
        alone[j].model = together[j].model = models[m];
        alone[j].engine = together[j].engine =
            m % 2 ? ENGINE_AUTO : FOREST_ENGINES[j % COUNT_OF(FOREST_ENGINES)];
    }
    threads_each(6, JOBS, run_job, together);
    threads_each(1, JOBS, run_job, alone);
    for (size_t j = 0; j < JOBS; j++) {
        compare_jobs(&alone[j], &together[j]);
        free_job(&alone[j]);
        free_job(&together[j]);
    }
    for (size_t m = 0; m < MODELS; m++)
        model_free(models[m]);
}

static void an_interrupt_stops_only_its_own(struct random *random)
{
    struct model *model = random_model(random, &(struct recipe){8, 6, 80, 4});
    struct job jobs[2] = {{model, ENGINE_BOX, true}, {model, ENGINE_BOX, false}};
    threads_each(2, 2, run_job, jobs);
    if (CHECK(jobs[0].solved && jobs[1].solved, "%s%s", jobs[0].error.message, jobs[1].error.message))
        CHECK(jobs[0].result.answers.items->status == STATUS_INTERRUPTED &&
                  jobs[1].result.answers.items->status == STATUS_OPTIMAL,
              "the statuses are %d and %d", jobs[0].result.answers.items->status,
              jobs[1].result.answers.items->status);
    free_job(&jobs[0]);
    free_job(&jobs[1]);
    model_free(model);
}

static void the_earlier_time_limit_holds(struct random *random)
{
    struct model *model = random_model(random, &(struct recipe){8, 6, 80, 4});
    struct context context = context_start();
    struct solve_options options = solve_defaults();
    options.engine = ENGINE_BOX;
    *(random_below(random, 2) ? &context.time_limit : &options.time_limit) = 0;
    struct result result = {0};
    struct error error = {0};
    if (CHECK(model_solve(model, &options, &context, &result, &error), "%s", error.message))
        CHECK(result.answers.items->status == STATUS_LIMIT, "the search went on");
    result_free(&result);
    model_free(model);
}

/* The first is rewritten by the lifting of products, and the second to make its distance |x - 3| exact. */
static void solving_leaves_the_model_unchanged(struct random *random)
{
    static const struct {
        const char *text;
        double optimum;
    } CASES[] = {
        {"mop 1\nvar a integer >= 0 <= 1\nvar b integer >= 0 <= 1\nmaximize 3 a b - a - b\nend\n", 1},
        {"mop 1\nvar x real >= 0 <= 10\nvar _change.x real >= 0 hidden\nconstraint _change.x : _change.x - x "
         ">= -3\n"
         "constraint _change.x : _change.x + x >= 3\nmaximize _change.x\nend\n",
         7},
    };
    (void)random;
    for (size_t i = 0; i < 2 * COUNT_OF(CASES); i++) {
        struct model *model = model_from_text(CASES[i / 2].text);
        uint64_t digest = model_digest(model);
        struct job job = {model, i % 2 ? ENGINE_BOX : ENGINE_AUTO};
        run_job(&job, 0, 0);
        if (CHECK(job.solved, "%s", job.error.message))
            CHECK(job.result.answers.items->objective == CASES[i / 2].optimum, "%g",
                  job.result.answers.items->objective);
        CHECK(job.result.presolve.reduced != model && model_digest(model) == digest,
              "the model has changed, or had no need to");
        free_job(&job);
        model_free(model);
    }
}

int main(void)
{
    static const struct test TESTS[] = {
        {"threads solve many models as one thread does, and each hears its own notices",
         threads_solve_as_one_does, 10},
        {"an interrupt stops only the solve whose context has it", an_interrupt_stops_only_its_own, 3},
        {"the earlier of the context's and the options' time limits holds", the_earlier_time_limit_holds, 6},
        {"solving leaves the model unchanged", solving_leaves_the_model_unchanged, 1},
    };
    return check_main(TESTS, COUNT_OF(TESTS));
}
