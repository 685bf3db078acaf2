#include "symreg/exact/exact.h"

#include "symreg/exact/batch_fit.h"
#include "symreg/exact/subtrees.h"

enum { BOXES = 20000, MOST_SUBTREES = 1 << 24 };

struct enumeration {
    struct subtrees subtrees;
    struct batch_fit batch;
    uint32_t size;
    size_t trees; /* of all shards */
    bool storing, overflowed;
};

/* No tree can do better once the error is negligible. */
static bool is_perfect(const struct batch_fit *batch)
{
    return constants_exact_cutoff(&batch->settings, batch->incumbent.loss) == 0;
}

static bool goes_on(const struct enumeration *work)
{
    return !work->batch.stopped && !is_perfect(&work->batch);
}

static void visit(struct enumeration *work, struct subtree tree)
{
    const struct regression *regression = work->subtrees.regression;
    struct formula formula;
    if (work->storing) {
        work->overflowed |= work->subtrees.all.count >= MOST_SUBTREES;
        if (tree.depth < regression->space.depth && !work->overflowed)
            subtrees_offer(&work->subtrees, tree);
    } else if (dimensions_agree(tree.dimension, regression->units.target) &&
               shard_owns(regression->options->sharding.shard, work->trees++)) {
        subtrees_write(&work->subtrees, &tree, &formula);
        batch_fit_add(&work->batch, &formula);
    }
}

static void visit_pairs(struct enumeration *work, enum op op, uint32_t left_size, uint32_t right_size)
{
    const uint32_t *ends = work->subtrees.ends;
    struct subtree tree;
    for (uint32_t right = ends[right_size - 1];
         right < ends[right_size] && goes_on(work) && !work->overflowed; right++) {
        uint32_t first = left_size ? ends[left_size - 1] : right,
                 end = left_size ? ends[left_size] : right + 1;
        for (uint32_t left = first; left < end && goes_on(work); left++)
            if (subtrees_join(&work->subtrees, op, left, right, &tree))
                visit(work, tree);
        work->batch.stopped |= work->storing && context_expired(work->batch.settings.context);
    }
}

/* Products come first, as they most often give a good tree to prune the rest with. */
static void visit_size(struct enumeration *work)
{
    const struct regression *regression = work->subtrees.regression;
    uint32_t size = work->size;
    if (size == 1 && regression->space.has_constants)
        visit(work, subtrees_leaf(&work->subtrees, NONE));
    for (uint32_t j = 0; size == 1 && j < regression->data->names.count; j++)
        visit(work, subtrees_leaf(&work->subtrees, j));
    for (unsigned turn = 0; size > 1 && turn < OP_COUNT; turn++) {
        enum op op = (OP_MUL + turn) % OP_COUNT;
        if (op < OP_ADD || !op_in(regression->space.ops, op))
            continue;
        if (OPERATORS[op].arity == 1)
            visit_pairs(work, op, 0, size - 1);
        for (uint32_t left_size = 1; OPERATORS[op].arity == 2 && left_size < size - 1; left_size++)
            visit_pairs(work, op, left_size, size - 1 - left_size);
    }
}

static uint32_t largest_size(const struct tree_space *space)
{
    return MIN(space->max_size, (2U << space->depth) - 1);
}

void exact_conclude(const struct regression *regression, struct pareto_front *front)
{
    struct coverage covered = front->coverage;
    size_t kept = 0;
    EACH (member, front->members) {
        if (member->formula.count > covered.perfect || sqrt(member->loss) > covered.cutoff)
            continue;
        covered.cutoff = sqrt(member->loss) * (1 - regression->options->gap);
        front->members.items[kept++] = *member;
    }
    front->members.count = kept;

    uint32_t needed = MIN(covered.perfect - 1, largest_size(&regression->space));
    bool proved = covered.unproved > MIN(covered.exhausted, needed);
    if (covered.exhausted >= needed)
        pareto_front_set_status(front, proved ? "optimal" : "exhausted-shapes");
    else if (covered.exhausted)
        pareto_front_set_status(front, proved ? "exhausted-size-%u" : "exhausted-shapes-to-size-%u",
                                covered.exhausted);
    else
        pareto_front_set_status(front, context_interrupted(regression->context) ? "interrupted" : "limit");
}

static void note_size(const struct enumeration *work, struct coverage *coverage)
{
    coverage->exhausted += !work->batch.stopped && !is_perfect(&work->batch);
    if (work->batch.unproved)
        coverage->unproved = MIN(coverage->unproved, work->size);
    if (is_perfect(&work->batch))
        coverage->perfect = work->size;
}

/* A tree must beat the best by the gap. A value in seven digits, or 0, still lets its own tree through. */
static double start_from_cutoff(struct batch_fit *batch, double cutoff)
{
    double error = cutoff * (1 + 1e-6) + batch->settings.absolute_gap;
    batch->incumbent.loss = pow((error + batch->settings.absolute_gap) / (1 - batch->settings.gap), 2);
    return error;
}

bool exact_search(const struct regression *regression, struct pareto_front *front, struct error *error)
{
    struct enumeration *work = NEW(struct enumeration, 1);
    uint32_t last = largest_size(&regression->space);
    (void)error;
    work->subtrees.regression = regression;
    batch_fit_open(&work->batch, regression, BOXES);
    front->coverage =
        (struct coverage){0, NONE, NONE, start_from_cutoff(&work->batch, regression->options->cutoff)};
    for (work->size = 1; work->size <= last && goes_on(work) && !work->overflowed; work->size++) {
        work->storing = false;
        visit_size(work);
        batch_fit_flush(&work->batch);
        if (work->batch.incumbent.formula.count)
            batch_fit_report(&work->batch, front);
        note_size(work, &front->coverage);
        notice(regression->context, NOTICE_DETAIL,
               "size %u: %zu trees so far, %zu of them unproved; least error %.6g", work->size,
               work->batch.tried, work->batch.unproved, sqrt(work->batch.incumbent.loss));
        notice(regression->context, NOTICE_PROGRESS, "size %u of %u, error %.4g", work->size, last,
               sqrt(work->batch.incumbent.loss));
        work->storing = true;
        if (work->size < last && work->size < 1U << regression->space.depth)
            visit_size(work);
        work->subtrees.ends[work->size] = (uint32_t)work->subtrees.all.count;
    }
    notice(regression->context, NOTICE_PROGRESS, "%s", "");
    if (work->overflowed)
        notice(regression->context, NOTICE_WARNING,
               "the trees above size %u do not fit in memory, and were not tried", front->coverage.exhausted);
    exact_conclude(regression, front);
    batch_fit_close(&work->batch);
    subtrees_free(&work->subtrees);
    free(work);
    return true;
}
