#include "symreg/strech/strech.h"

#include "symreg/exact/batch_fit.h"
#include "symreg/exact/exact.h"
#include "symreg/formula/parse.h"
#include "symreg/formula/print.h"
#include "symreg/strech/neighbours.h"

enum { START_DEPTH = 2, BOXES = 24 };

/* A neighbour must be better by this share of the error. */
static const double LEAST_GAIN = 0.01;

struct strech {
    const struct regression *regression;
    struct interval distance, fixing, nodes;
    struct batch_fit batch;
    struct numbered_tree centre;
    double enough;        /* a loss at which the search of a neighbourhood stops */
    double seen, skipped; /* trees of this neighbourhood: so far, and under an earlier limit */
    double node_limit;
};

static bool try_neighbour(void *data, const struct formula *tree)
{
    struct strech *work = data;
    const struct physical_units *units = &work->regression->units;
    if (!dimensions_agree(physical_units_of(tree, units->inputs), units->target) ||
        formula_free_count(tree) > work->regression->data->rows / 2 + 1)
        return true;
    if (++work->seen > work->skipped)
        batch_fit_add(&work->batch, tree);
    return work->seen < work->node_limit && work->batch.incumbent.loss > work->enough && !work->batch.stopped;
}

/* Searches at the distances from `near` to `far`. False if that was cut short. */
static bool search_distances(struct strech *work, unsigned near, unsigned far, unsigned fixing)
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
        batch_fit_flush(&work->batch);
        whole &= work->batch.incumbent.loss > work->enough;
    }
    return whole;
}

/* Algorithm 3, Improve: replaces the incumbent by a better neighbour, if it finds one. */
static bool improve(struct strech *work)
{
    struct batch_fit *batch = &work->batch;
    double loss = batch->incumbent.loss, share = work->regression->options->enough;
    if (constants_exact_cutoff(&batch->settings, loss) == 0 ||
        !numbered_tree_from_formula(&work->centre, &batch->incumbent.formula))
        return false;
    work->enough = loss * share * share;
    unsigned last = (unsigned)fmin(work->fixing.upper,
                                   fmax(numbered_tree_height(&work->centre, 1) + 1, work->fixing.lower));
    for (unsigned fixing = (unsigned)work->fixing.lower; fixing <= last; fixing++)
        for (unsigned near = 1, far = (unsigned)work->distance.lower; near <= far;
             near = far + 1, far = MIN(far + 2, (unsigned)work->distance.upper)) {
            work->skipped = 0, work->node_limit = work->nodes.lower;
            while (!search_distances(work, near, far, fixing) && batch->incumbent.loss == loss &&
                   !batch->stopped && 10 * work->node_limit <= work->nodes.upper)
                work->skipped = work->node_limit, work->node_limit *= 10;
            if (batch->incumbent.loss != loss || batch->stopped)
                return batch->incumbent.loss != loss;
        }
    return false;
}

/* The subtrees, before and after, at the lowest position that holds every change. */
static char *describe_change(const struct numbered_tree *before, const struct formula *now,
                             const text_list *names)
{
    struct numbered_tree after;
    uint32_t top = 0;
    if (!numbered_tree_from_formula(&after, now))
        return text_copy("");
    for (uint32_t position = 1; position < TREE_POSITIONS; position++) {
        const struct formula_node *a = &before->nodes[position], *b = &after.nodes[position];
        if (before->used[position] == after.used[position] && a->op == b->op && a->index == b->index)
            continue;
        uint32_t other = position;
        for (top = top ? top : position; top != other;)
            *(top > other ? &top : &other) /= 2;
    }
    struct formula part;
    numbered_tree_subtree(before, MAX(top, 1), &part);
    char *old = formula_python(&part, names);
    numbered_tree_subtree(&after, MAX(top, 1), &part);
    char *new = formula_python(&part, names), *text = text_format("%s -> %s", old, new);
    free(old);
    free(new);
    return text;
}

static void report_step(const struct strech *work, unsigned step, double seconds)
{
    const text_list *names = &work->regression->data->names;
    const struct fitted_formula *best = &work->batch.incumbent;
    char *formula = formula_python(&best->formula, names);
    char *change = step > 1 ? describe_change(&work->centre, &best->formula, names) : text_copy("start");
    notice(work->regression->context, NOTICE_DETAIL, "step %u: %s | %s | error %.4g | %.2f s", step, formula,
           change, sqrt(best->loss), seconds);
    notice(work->regression->context, NOTICE_PROGRESS, "step %u, error %.4g", step, sqrt(best->loss));
    free(formula);
    free(change);
}

static bool start_from_text(struct strech *work, struct error *error)
{
    const struct regression *regression = work->regression;
    struct formula tree;
    if (!formula_parse(&tree, regression->options->start, "--start", &regression->data->names, NULL, error))
        return false;
    if (!numbered_tree_from_formula(&work->centre, &tree))
        return fail_as(error, FAULT_USAGE, "--start: the formula is more than %d operators deep",
                       DEEPEST_TREE);
    numbered_tree_subtree(&work->centre, 1, &tree);
    batch_fit_add(&work->batch, &tree);
    batch_fit_flush(&work->batch);
    return work->batch.incumbent.loss < INFINITY ||
           fail_as(error, FAULT_NO_POINT,
                   "--start: the formula is undefined or out of bounds at some row; try another");
}

static bool start_from_exact(struct strech *work, struct pareto_front *front, struct error *error)
{
    struct regression shallow = *work->regression;
    shallow.space.depth = MIN(shallow.space.depth, START_DEPTH);
    if (!exact_search(&shallow, front, error))
        return false;
    EACH (member, front->members)
        if (member->loss < constants_exact_cutoff(&work->batch.settings, work->batch.incumbent.loss))
            work->batch.incumbent = *member;
    return true;
}

static bool parse_range(struct interval *range, const char *text, const char *option, double most,
                        struct error *error)
{
    return tree_space_parse_interval(range, text, false, option, error) &&
           ((range->lower >= 1 && range->upper <= most && range->lower == floor(range->lower) &&
             range->upper == floor(range->upper)) ||
            fail_as(error, FAULT_USAGE, "%s: give whole numbers from 1 to %.0f", option, most));
}

bool strech_search(const struct regression *regression, struct pareto_front *front, struct error *error)
{
    const struct symreg_options *options = regression->options;
    const struct context *context = regression->context;
    struct strech *work = NEW(struct strech, 1);
    struct batch_fit *batch = &work->batch;
    *work = (struct strech){regression, {3, 5}, {1, DEEPEST_TREE + 1}, {10000, 100000}};
    batch_fit_open(batch, regression, BOXES);
    batch->settings.gap = LEAST_GAIN;
    batch->settings.from_own_values = batch->penalise_size = true;
    double begun = context_clock(context);
    bool ok = parse_range(&work->distance, options->distance, "--distance", FORMULA_CAPACITY, error) &&
              parse_range(&work->fixing, options->fixing, "--fixing", DEEPEST_TREE + 1, error) &&
              parse_range(&work->nodes, options->nodes, "--nodes", 1e15, error) &&
              (options->start ? start_from_text(work, error) : start_from_exact(work, front, error));
    for (unsigned step = 1; ok && batch->incumbent.loss < INFINITY; step++) {
        batch_fit_report(batch, front);
        report_step(work, step, context_clock(context) - begun);
        begun = context_clock(context);
        if (!improve(work))
            break;
    }
    notice(context, NOTICE_PROGRESS, "%s", "");
    pareto_front_set_status(front, "%s",
                            !batch->stopped                ? "local"
                            : context_interrupted(context) ? "interrupted"
                                                           : "limit");
    batch_fit_close(batch);
    free(work);
    return ok;
}
