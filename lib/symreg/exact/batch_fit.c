#include "symreg/exact/batch_fit.h"

#include "base/deadline.h"
#include "symreg/regression/model_selection.h"
#include "symreg/heuristic/subsample.h"

enum { FIRST_BATCH = 16, LARGEST_BATCH = 8192, CHUNK = 16 };

/* Errors below this share of the target are as good as none. */
static const double NEGLIGIBLE = 1e-11;

struct trial {
    size_t first;
    uint32_t count;
    bool proved;
    double loss, merit;
};

void trials_open(struct trials *trials, const struct regression *regression, unsigned boxes)
{
    const struct symreg_options *options = regression->options;
    const struct observations *data = regression->data;
    *trials = (struct trials){
        .terms = {&regression->space, data, options->gap, NEGLIGIBLE * padded_unit(data, data->relative),
                  boxes, options->time_limit},
        .threads = options->threads,
        .best.loss = INFINITY,
        .batch_size = FIRST_BATCH,
    };
}

void trials_close(struct trials *trials)
{
    for (size_t k = 0; k < MOST_THREADS; k++)
        prover_free(trials->provers[k]);
    free(trials->nodes.items);
    free(trials->batch.items);
}

/* The loss, times a factor that grows with the tree if the trials are thrifty. */
static double merit_of(const struct trials *trials, const struct formula *tree, double loss)
{
    size_t rows = trials->terms.data->rows;
    return trials->thrifty ? loss * exp(fmin(2 * choice_cost(tree, rows) / (double)rows, 200)) : loss;
}

static void unpack(const struct trials *trials, const struct trial *trial, struct formula *tree)
{
    tree->count = trial->count;
    memcpy(tree->nodes, trials->nodes.items + trial->first, trial->count * sizeof *tree->nodes);
}

static void settle_chunk(void *context, size_t chunk, size_t worker)
{
    struct trials *trials = context;
    struct formula tree;
    double merit = merit_of(trials, &trials->best.formula, trials->best.loss);
    if (!trials->provers[worker])
        trials->provers[worker] = prover_new(&trials->terms);
    for (size_t k = chunk * CHUNK; k < MIN((chunk + 1) * CHUNK, trials->batch.count); k++) {
        struct trial *trial = &trials->batch.items[k];
        if (deadline_passed(trials->terms.deadline) && merit < INFINITY)
            return;
        unpack(trials, trial, &tree);
        double before = merit / merit_of(trials, &tree, 1), loss = before;
        trial->proved = prover_settle(trials->provers[worker], &tree, &loss);
        if (loss < before) {
            trial->loss = loss;
            trial->merit = merit = merit_of(trials, &tree, loss);
            memcpy(trials->nodes.items + trial->first, tree.nodes, tree.count * sizeof *tree.nodes);
        }
    }
}

void trials_flush(struct trials *trials)
{
    threads_each(trials->threads, (trials->batch.count + CHUNK - 1) / CHUNK, settle_chunk, trials);
    trials->stopped = deadline_passed(trials->terms.deadline);
    EACH (trial, trials->batch) {
        if (trial->merit < merit_of(trials, &trials->best.formula, trials->best.loss) * (1 - 1e-10)) {
            unpack(trials, trial, &trials->best.formula);
            trials->best.loss = trial->loss;
        }
        trials->unproved += !trial->proved;
    }
    trials->batch.count = trials->nodes.count = 0;
    trials->batch_size = FIRST_BATCH;
}

void trials_add(struct trials *trials, const struct formula *tree)
{
    PUSH(trials->batch, (struct trial){trials->nodes.count, tree->count, .merit = INFINITY});
    for (uint32_t k = 0; k < tree->count; k++)
        PUSH(trials->nodes, tree->nodes[k]);
    trials->tried++;
    if (trials->batch.count == trials->batch_size) {
        size_t next = MIN(2 * trials->batch_size, LARGEST_BATCH);
        trials_flush(trials);
        trials->batch_size = next;
    }
}

void trials_report(const struct trials *trials, struct front *front)
{
    struct finding *kept = front_offer(front, &trials->best.formula, trials->best.loss);
    const struct space *space = trials->terms.space;
    for (uint32_t k = 0; kept && k < kept->formula.count; k++) {
        struct formula_node *node = &kept->formula.nodes[k];
        node->free &= !space->integer_constants;
        if (node->op == OP_ADD && node[-1].op == OP_CONSTANT && node[-1].value < 0 &&
            op_in(space->ops, OP_SUB) && -node[-1].value <= space->constants.upper)
            node->op = OP_SUB, node[-1].value *= -1;
    }
}
