#include "symreg/exact/batch_fit.h"

#include "symreg/regression/model_selection.h"

enum { FIRST_BATCH = 16, LARGEST_BATCH = 8192, CHUNK = 16 };

/* Errors below this share of the target are as good as none. */
static const double NEGLIGIBLE = 1e-11;

struct batch_entry {
    size_t first;
    uint32_t count;
    bool proved;
    double loss, merit;
};

void batch_fit_open(struct batch_fit *batch, const struct regression *regression, unsigned boxes)
{
    const struct observations *data = regression->data;
    *batch = (struct batch_fit){
        .settings = {&regression->space, data, regression->options->gap,
                     NEGLIGIBLE * observations_target_rms(data, data->relative), boxes, regression->context},
        .incumbent.loss = INFINITY,
        .batch_size = FIRST_BATCH,
    };
}

void batch_fit_close(struct batch_fit *batch)
{
    for (size_t k = 0; k < MOST_THREADS; k++)
        constants_exact_free(batch->solvers[k]);
    free(batch->nodes.items);
    free(batch->entries.items);
}

/* The loss, times a factor that grows with the tree if size is penalised. */
static double merit_of(const struct batch_fit *batch, const struct formula *tree, double loss)
{
    size_t rows = batch->settings.data->rows;
    return batch->penalise_size ? loss * exp(fmin(2 * model_selection_cost(tree, rows) / (double)rows, 200))
                                : loss;
}

static void unpack(const struct batch_fit *batch, const struct batch_entry *entry, struct formula *tree)
{
    tree->count = entry->count;
    memcpy(tree->nodes, batch->nodes.items + entry->first, entry->count * sizeof *tree->nodes);
}

static void solve_chunk(void *data, size_t chunk, size_t worker)
{
    struct batch_fit *batch = data;
    struct formula tree;
    double merit = merit_of(batch, &batch->incumbent.formula, batch->incumbent.loss);
    if (!batch->solvers[worker])
        batch->solvers[worker] = constants_exact_new(&batch->settings);
    for (size_t k = chunk * CHUNK; k < MIN((chunk + 1) * CHUNK, batch->entries.count); k++) {
        struct batch_entry *entry = &batch->entries.items[k];
        if (context_expired(batch->settings.context) && merit < INFINITY)
            return;
        unpack(batch, entry, &tree);
        double before = merit / merit_of(batch, &tree, 1), loss = before;
        entry->proved = constants_exact_solve(batch->solvers[worker], &tree, &loss);
        if (loss < before) {
            entry->loss = loss;
            entry->merit = merit = merit_of(batch, &tree, loss);
            memcpy(batch->nodes.items + entry->first, tree.nodes, tree.count * sizeof *tree.nodes);
        }
    }
}

void batch_fit_flush(struct batch_fit *batch)
{
    threads_each(batch->settings.context->threads, (batch->entries.count + CHUNK - 1) / CHUNK, solve_chunk,
                 batch);
    batch->stopped = context_expired(batch->settings.context);
    EACH (entry, batch->entries) {
        if (entry->merit < merit_of(batch, &batch->incumbent.formula, batch->incumbent.loss) * (1 - 1e-10)) {
            unpack(batch, entry, &batch->incumbent.formula);
            batch->incumbent.loss = entry->loss;
        }
        batch->unproved += !entry->proved;
    }
    batch->entries.count = batch->nodes.count = 0;
    batch->batch_size = FIRST_BATCH;
}

void batch_fit_add(struct batch_fit *batch, const struct formula *tree)
{
    PUSH(batch->entries, (struct batch_entry){batch->nodes.count, tree->count, .merit = INFINITY});
    for (uint32_t k = 0; k < tree->count; k++)
        PUSH(batch->nodes, tree->nodes[k]);
    batch->tried++;
    if (batch->entries.count == batch->batch_size) {
        size_t next = MIN(2 * batch->batch_size, LARGEST_BATCH);
        batch_fit_flush(batch);
        batch->batch_size = next;
    }
}

void batch_fit_report(const struct batch_fit *batch, struct pareto_front *front)
{
    struct fitted_formula *kept = pareto_front_offer(front, &batch->incumbent.formula, batch->incumbent.loss);
    const struct tree_space *space = batch->settings.space;
    for (uint32_t k = 0; kept && k < kept->formula.count; k++) {
        struct formula_node *node = &kept->formula.nodes[k];
        node->free &= !space->integer_constants;
        if (node->op == OP_ADD && node[-1].op == OP_CONSTANT && node[-1].value < 0 &&
            op_in(space->ops, OP_SUB) && -node[-1].value <= space->constants.upper)
            node->op = OP_SUB, node[-1].value *= -1;
    }
}
