#include "symreg/strech/strech.h"

#include "base/context.h"
#include "base/deadline.h"
#include "symreg/exact/exact.h"
#include "symreg/strech/neighbours.h"
#include "symreg/parse.h"
#include "symreg/formula/print.h"
#include "symreg/exact/batch_fit.h"

enum { START_DEPTH = 2, BOXES = 24 };

/* A neighbour must be better by this share of the error. */
static const double LEAST_GAIN = 0.01;

struct strech {
    const struct regression *regression;
    struct interval distance, fixing, nodes;
    struct trials trials;
    struct heap centre;
    double enough;        /* a loss at which the search of a neighbourhood stops */
    double seen, skipped; /* trees of this neighbourhood: so far, and under an earlier limit */
    double node_limit;
};

static bool try_neighbour(void *context, const struct formula *tree)
{
    struct strech *work = context;
    const struct units *units = &work->regression->units;
    if (!dimensions_agree(units_of(tree, units->inputs), units->target) ||
        formula_free_count(tree) > work->regression->data->rows / 2 + 1)
        return true;
    if (++work->seen > work->skipped)
        trials_add(&work->trials, tree);
    return work->seen < work->node_limit && work->trials.best.loss > work->enough && !work->trials.stopped;
}

/* Searches at the distances from `near` to `far`. False if that was cut short. */
static bool search_ring(struct strech *work, unsigned near, unsigned far, unsigned fixing)
{
    struct neighbourhood around = {&work->regression->space,
                                   (uint32_t)work->regression->data->names.count,
                                   &work->centre,
                                   fixing,
                                   try_neighbour,
                                   work};
    bool whole = true;
    work->seen = 0;
    for (unsigned distance = near; whole && distance <= far; distance++) {
        whole = neighbours_each(&around, distance);
        trials_flush(&work->trials);
        whole &= work->trials.best.loss > work->enough;
    }
    return whole;
}

/* Replaces the best tree by a better neighbour, if it finds one. */
static bool improve(struct strech *work)
{
    struct trials *trials = &work->trials;
    double loss = trials->best.loss, share = work->regression->options->enough;
    if (proof_cutoff(&trials->terms, loss) == 0 || !heap_from_formula(&work->centre, &trials->best.formula))
        return false;
    work->enough = loss * share * share;
    unsigned last =
        (unsigned)fmin(work->fixing.upper, fmax(heap_height(&work->centre, 1) + 1, work->fixing.lower));
    for (unsigned fixing = (unsigned)work->fixing.lower; fixing <= last; fixing++)
        for (unsigned near = 1, far = (unsigned)work->distance.lower; near <= far;
             near = far + 1, far = MIN(far + 2, (unsigned)work->distance.upper)) {
            work->skipped = 0, work->node_limit = work->nodes.lower;
            while (!search_ring(work, near, far, fixing) && trials->best.loss == loss && !trials->stopped &&
                   10 * work->node_limit <= work->nodes.upper)
                work->skipped = work->node_limit, work->node_limit *= 10;
            if (trials->best.loss != loss || trials->stopped)
                return trials->best.loss != loss;
        }
    return false;
}

/* The subtrees, before and after, at the lowest place that holds every change. */
static char *describe_change(const struct heap *before, const struct formula *now, const text_list *names)
{
    struct heap after;
    uint32_t top = 0;
    if (!heap_from_formula(&after, now))
        return text_copy("");
    for (uint32_t place = 1; place < HEAP_PLACES; place++) {
        const struct formula_node *a = &before->nodes[place], *b = &after.nodes[place];
        if (before->used[place] == after.used[place] && a->op == b->op && a->index == b->index)
            continue;
        uint32_t other = place;
        for (top = top ? top : place; top != other;)
            *(top > other ? &top : &other) /= 2;
    }
    struct formula part;
    heap_subtree(before, MAX(top, 1), &part);
    char *old = formula_python(&part, names);
    heap_subtree(&after, MAX(top, 1), &part);
    char *new = formula_python(&part, names), *text = text_format("%s -> %s", old, new);
    free(old);
    free(new);
    return text;
}

static void trace(const struct strech *work, unsigned step, double seconds)
{
    const text_list *names = &work->regression->data->names;
    const struct finding *best = &work->trials.best;
    char *formula = formula_python(&best->formula, names);
    char *change = step > 1 ? describe_change(&work->centre, &best->formula, names) : text_copy("start");
    notice(&process_context, NOTICE_DETAIL, "step %u: %s | %s | error %.4g | %.2f s", step, formula, change,
           sqrt(best->loss), seconds);
    notice(&process_context, NOTICE_PROGRESS, "step %u, error %.4g", step, sqrt(best->loss));
    free(formula);
    free(change);
}

static bool start_from_text(struct strech *work, struct error *error)
{
    const struct regression *regression = work->regression;
    struct formula tree;
    if (!formula_parse(&tree, regression->options->start, "--start", &regression->data->names, NULL, error))
        return false;
    if (!heap_from_formula(&work->centre, &tree))
        return fail_as(error, FAULT_USAGE, "--start: the formula is more than %d operators deep",
                       DEEPEST_TREE);
    heap_subtree(&work->centre, 1, &tree);
    trials_add(&work->trials, &tree);
    trials_flush(&work->trials);
    return work->trials.best.loss < INFINITY ||
           fail_as(error, FAULT_NO_POINT,
                   "--start: the formula is undefined or out of bounds at some row; try another");
}

static bool start_from_exact(struct strech *work, struct front *front, struct error *error)
{
    struct regression shallow = *work->regression;
    shallow.space.depth = MIN(shallow.space.depth, START_DEPTH);
    if (!exact_search(&shallow, front, error))
        return false;
    EACH (finding, front->findings)
        if (finding->loss < proof_cutoff(&work->trials.terms, work->trials.best.loss))
            work->trials.best = *finding;
    return true;
}

static bool parse_range(struct interval *range, const char *text, const char *option, double most,
                        struct error *error)
{
    return space_parse_interval(range, text, false, option, error) &&
           ((range->lower >= 1 && range->upper <= most && range->lower == floor(range->lower) &&
             range->upper == floor(range->upper)) ||
            fail_as(error, FAULT_USAGE, "%s: give whole numbers from 1 to %.0f", option, most));
}

bool strech_search(const struct regression *regression, struct front *front, struct error *error)
{
    const struct symreg_options *options = regression->options;
    struct strech *work = NEW(struct strech, 1);
    struct trials *trials = &work->trials;
    *work = (struct strech){regression, {3, 5}, {1, DEEPEST_TREE + 1}, {10000, 100000}};
    trials_open(trials, regression, BOXES);
    trials->terms.gap = LEAST_GAIN;
    trials->terms.from_own_values = trials->thrifty = true;
    double begun = deadline_clock();
    bool ok = parse_range(&work->distance, options->distance, "--distance", FORMULA_CAPACITY, error) &&
              parse_range(&work->fixing, options->fixing, "--fixing", DEEPEST_TREE + 1, error) &&
              parse_range(&work->nodes, options->nodes, "--nodes", 1e15, error) &&
              (options->start ? start_from_text(work, error) : start_from_exact(work, front, error));
    for (unsigned step = 1; ok && trials->best.loss < INFINITY; step++) {
        trials_report(trials, front);
        trace(work, step, deadline_clock() - begun);
        begun = deadline_clock();
        if (!improve(work))
            break;
    }
    notice(&process_context, NOTICE_PROGRESS, "%s", "");
    front_set_status(front, "%s",
                     !trials->stopped         ? "local"
                     : deadline_interrupted() ? "interrupted"
                                              : "limit");
    trials_close(trials);
    free(work);
    return ok;
}
