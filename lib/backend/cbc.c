/*
 * The MIP back end, by CBC. It runs in a child process: CBC does not look at the clock during an LP solve,
 * prints to standard output, keeps state in globals, and aborts on some faults.
 */
#include "backend/mip.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include "backend/cbc_arrays.h"
#include "backend/coin.h"
#include "backend/mip_conditioning.h"
#include "base/number.h"

const char MIP_SOLVER_NAME[] = "CBC";

/* The memory that the two processes share. Values are CBC's. */
struct shared_result {
    atomic_bool stop, finished;
    enum mip_status status;
    bool solved;
    double value;
    double solution[];
};

struct session {
    const struct milp *milp;
    const struct mip_callbacks *callbacks;
    const struct context *context;
    double scale; /* CBC's objective is the MILP's times this, without the constant */
    struct cbc_arrays arrays;
    struct shared_result *shared;
    double value, bound; /* CBC's, from its log */
};

/*
 * CBC also asks for cuts in the presolved programs of its heuristics and restarts, which lack column 0 at
 * least.
 */
static bool has_own_columns(const struct session *session, void *solver)
{
    return coin.Osi_getNumCols(solver) == session->arrays.columns;
}

static void add_cuts(const struct session *session, const double *solution, void *cuts)
{
    struct milp rows = {0};
    session->callbacks->separate(session->callbacks->data, solution, &rows);
    int *indices = NEW(int, rows.entries.count);
    double *values = NEW(double, rows.entries.count);
    for (size_t k = 0; k < rows.entries.count; k++)
        indices[k] = (int)rows.entries.items[k].index, values[k] = rows.entries.items[k].value;
    for (size_t i = 0; i < rows.rows.count; i++) {
        size_t start = milp_row_start(&rows, i);
        coin.OsiCuts_addRowCut(cuts, (int)(rows.rows.items[i].end - start), indices + start, values + start,
                               'L', rows.rows.items[i].limit);
    }
    free(indices);
    free(values);
    milp_free(&rows);
}

/* The C interface cannot interrupt CBC. But once every node is infeasible it ends, with its best point. */
static void cut_callback(void *solver, void *cuts, void *data)
{
    const struct session *session = data;
    if (session->shared->stop) {
        coin.OsiCuts_addRowCut(cuts, 1, &(int){0}, &(double){1}, 'L', -1);
        coin.OsiCuts_addRowCut(cuts, 1, &(int){0}, &(double){1}, 'G', 1);
    } else if (session->callbacks->separate && has_own_columns(session, solver)) {
        add_cuts(session, coin.Osi_getColSolution(solver), cuts);
    }
}

static Cbc_Model *load_model(struct session *session)
{
    const struct cbc_arrays *a = &session->arrays;
    Cbc_Model *model = coin.Cbc_newModel();
    coin.Cbc_loadProblem(model, a->columns, a->rows, a->starts, a->indices, a->values, a->lower, a->upper,
                         a->costs, a->row_lower, a->row_upper);
    /* Column 0 is fixed. As an integer it keeps CBC off its path for plain LPs, which sets no solution. */
    for (int j = 0; j < a->columns; j++)
        if (j == 0 || session->milp->columns.items[j].integer)
            coin.Cbc_setInteger(model, j);

    coin.Cbc_setParameter(model, "preprocess", "off"); /* it has lost optima, and it renumbers columns */
    coin.Cbc_setParameter(model, "cliqueCuts",
                          "off"); /* they have cut optima off, where integers can be negative */
    coin.Cbc_setParameter(model, "increment", "1e-7");
    coin.Cbc_setParameter(model, "integerTolerance", "1e-9");
    coin.Cbc_setParameter(model, "timeMode", "elapsed");
    if (isfinite(session->context->time_limit))
        coin.Cbc_setParameter(
            model, "seconds",
            NUMBER(fmax(session->context->time_limit - context_clock(session->context), 0)));
    coin.Cbc_addCutCallback(model, cut_callback, "mop", session);
    return model;
}

static _Noreturn void run_child(struct session *session, int log)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    sigprocmask(SIG_BLOCK, &signals, NULL);
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
    dup2(log, STDOUT_FILENO);
    dup2(log, STDERR_FILENO);
    setvbuf(stdout, NULL, _IOLBF, 0);

    /* The arrays of a large program take seconds, and here that can be cut short. */
    cbc_arrays_make(&session->arrays, session->milp, session->scale);
    session->arrays.costs[0] = 0;
    Cbc_Model *model = load_model(session);
    coin.Cbc_solve(model);
    struct shared_result *shared = session->shared;
    const double *solution = coin.Cbc_bestSolution(model);
    shared->solved = solution;
    for (size_t j = 0; solution && j < session->milp->columns.count; j++)
        shared->solution[j] = solution[j] * milp_column_unit(&session->milp->columns.items[j]);
    shared->value = coin.Cbc_getObjValue(model);
    /* An LP that the limit cut short can pass for an infeasible one. */
    shared->status = shared->stop || context_expired(session->context) ? MIP_STOPPED
                     : coin.Cbc_isContinuousUnbounded(model)           ? MIP_UNBOUNDED
                     : coin.Cbc_isProvenOptimal(model) && solution     ? MIP_OPTIMAL
                     : coin.Cbc_isProvenInfeasible(model)              ? MIP_INFEASIBLE
                                                                       : MIP_STOPPED;
    shared->finished = true;
    _exit(0);
}

static double unscale(const struct session *session, double value)
{
    return value / session->scale + session->milp->columns.items[0].cost;
}

static bool number_after(const char *line, const char *start, const char *words, double *value)
{
    const char *at = text_starts(line, start) ? strstr(line, words) : NULL;
    return at && number_scan(at + strlen(words), value) && fabs(*value) < 1e49;
}

/* The log has six to eight digits, so a bound is moved by its last. */
static void read_log_line(struct session *session, const char *line)
{
    double number = 0;
    if (*line)
        notice(session->context, NOTICE_DETAIL, "cbc: %s", line);
    if (session->shared->stop)
        return;
    if (number_after(line, "Continuous objective", "value is ", &number))
        session->bound = fmax(session->bound, number - 1e-5 * fabs(number));
    if (number_after(line, "Cbc0010I", "best possible ", &number))
        session->bound = fmax(session->bound, number - 1e-7 * fabs(number));
    if (number_after(line, "Cbc00", "Integer solution of ", &number))
        session->value = fmin(session->value, number);
}

/* How long CBC may take to hand over its best point, once it is told to stop. */
static double grace(const struct session *session)
{
    return isfinite(session->value) ? 0.25 : 0;
}

/* Reads the log until it ends, or the child has had its time. */
static void follow_log(struct session *session, int log)
{
    const struct mip_callbacks *callbacks = session->callbacks;
    const struct context *context = session->context;
    char line[512];
    size_t used = 0;
    for (double kill_at = INFINITY; context_clock(context) < kill_at;) {
        bool go_on =
            !callbacks->progress || callbacks->progress(callbacks->data, unscale(session, session->value),
                                                        unscale(session, session->bound));
        if (!session->shared->stop && (!go_on || context_expired(context))) {
            session->shared->stop = true;
            kill_at = go_on ? context_clock(context) + grace(session) : context->time_limit;
        }
        if (context_interrupted(context))
            kill_at = fmin(kill_at, context_clock(context) + grace(session));
        if (context_cancelled(context)) {
            session->shared->stop = true;
            return;
        }
        if (poll(&(struct pollfd){log, POLLIN}, 1, context->cancel ? 5 : 50) <= 0)
            continue;
        char bytes[4096];
        ssize_t count = read(log, bytes, sizeof bytes);
        if (count <= 0)
            return;
        for (ssize_t i = 0; i < count; i++) {
            line[used] = bytes[i] == '\n' ? (char)'\0' : bytes[i];
            used = bytes[i] == '\n' ? 0 : MIN(used + 1, sizeof line - 1);
            if (!used)
                read_log_line(session, line);
        }
    }
}

/* Sets `log` to what the child prints. Returns its process, or -1 with the cause in errno. */
static pid_t start_child(struct session *session, int *log)
{
    int ends[2];
    if (pipe(ends))
        return -1;
    pid_t child = fork();
    int cause = errno;
    if (child <= 0)
        close(ends[0]);
    if (child == 0)
        run_child(session, ends[1]);
    close(ends[1]);
    *log = ends[0];
    errno = cause;
    return child;
}

static bool run_session(struct session *session, struct error *error)
{
    /* Another thread's child must not inherit the writing end of the log, which would keep it open. */
    static pthread_mutex_t starting = PTHREAD_MUTEX_INITIALIZER;
    int log = -1, status = 0;
    pthread_mutex_lock(&starting);
    pid_t child = start_child(session, &log);
    int cause = errno;
    pthread_mutex_unlock(&starting);
    if (child < 0)
        return fail(error, "cannot start CBC: %s", strerror(cause));
    follow_log(session, log);
    kill(child, SIGKILL);
    waitpid(child, &status, 0);
    close(log);
    /* An abort on a MILP that is beyond its tolerances is just one more doubtful verdict. */
    return session->shared->finished || session->shared->stop ||
           milp_conditioning_fault(session->milp, INFINITY) ||
           fail(error, "CBC ended without an answer (%s); --verbose shows its log",
                WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "it exited");
}

static void read_result(const struct session *session, struct mip_result *result)
{
    const struct shared_result *shared = session->shared;
    bool solved = shared->finished && shared->solved;
    result->status = shared->finished ? shared->status : MIP_STOPPED;
    result->value = unscale(session, solved ? shared->value : INFINITY);
    result->bound = result->status == MIP_OPTIMAL ? result->value : unscale(session, session->bound);
    result->doubt = result->status == MIP_UNBOUNDED ? "it finds no bound"
                                                    : milp_conditioning_fault(session->milp, result->value);
    if (solved)
        result->solution = memory_copy(shared->solution, session->milp->columns.count, sizeof(double));
}

bool mip_solve(const struct milp *milp, const struct mip_callbacks *callbacks, const struct context *context,
               struct mip_result *result, struct error *error)
{
    *result = (struct mip_result){0};
    double scale = milp_cost_scale(milp);
    struct session session = {milp, callbacks, context, scale, .value = INFINITY, .bound = -INFINITY};

    size_t size = sizeof(struct shared_result) + milp->columns.count * sizeof(double);
    session.shared = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (session.shared == MAP_FAILED)
        return fail(error, "cannot start CBC: %s", strerror(errno));
    bool ok = coin_load(error) && cbc_check_size(milp, error) && run_session(&session, error);
    if (ok)
        read_result(&session, result);
    munmap(session.shared, size);
    return ok;
}
