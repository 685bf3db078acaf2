#include "symreg/exact/constants_exact.h"

#include "base/deadline.h"
#include "base/heap.h"
#include "symreg/exact/affine_bound.h"
#include "symreg/exact/loss_enclosure.h"

struct prover {
    const struct proof_terms *terms;
    struct fitter *fitter;
    struct enclosure enclosure;
    struct formula trial;
    struct tape tape;
    double least; /* the trial has no lower loss */
    VECTOR(struct constant_box) boxes;
    binary_heap queue;
};

double proof_cutoff(const struct proof_terms *terms, double loss)
{
    double error = fmax(sqrt(loss) * (1 - terms->gap) - terms->floor, 0);
    return error * error;
}

struct prover *prover_new(const struct proof_terms *terms)
{
    struct prover *prover = NEW(struct prover, 1);
    prover->terms = terms;
    prover->fitter = fitter_new();
    prover->enclosure.data = terms->data;
    return prover;
}

void prover_free(struct prover *prover)
{
    if (!prover)
        return;
    free(prover->fitter);
    free(prover->enclosure.rows.items);
    free(prover->boxes.items);
    free(prover->queue.items);
    free(prover);
}

/* The loss of the trial, if it is below `most` and keeps to the bounds on values. */
static double trial_loss(struct prover *prover, double most)
{
    const struct proof_terms *terms = prover->terms;
    double loss = fitter_loss_below(prover->fitter, &prover->trial, terms->data, most);
    return loss < most && fitter_keeps_within(prover->fitter, &prover->trial, terms->data,
                                              terms->space->values.lower, terms->space->values.upper)
               ? loss
               : INFINITY;
}

static void take_if_better(struct prover *prover, struct formula *tree, double *loss)
{
    double found = trial_loss(prover, proof_cutoff(prover->terms, *loss));
    if (found < INFINITY) {
        formula_copy(tree, &prover->trial);
        *loss = found;
    }
}

/* Fits the trial's constants from where they are. */
static void descend(struct prover *prover, struct formula *tree, double *loss)
{
    const struct space *space = prover->terms->space;
    struct fit_limits limits = {
        .steps = 50, .tolerance = 1e-12, .lower = space->constants.lower, .upper = space->constants.upper};
    fitter_fit(prover->fitter, &prover->trial, prover->terms->data, &limits);
    for (uint32_t k = 0; space->integer_constants && k < prover->trial.count; k++)
        prover->trial.nodes[k].value = round(prover->trial.nodes[k].value);
    take_if_better(prover, tree, loss);
}

/* Constants matter by their order of magnitude, so a wide interval is cut at about its geometric mean. */
static double cut_point(struct interval span)
{
    if (span.lower < 0 && span.upper > 0)
        return 0;
    double near = fmin(fabs(span.lower), fabs(span.upper)), far = fmax(fabs(span.lower), fabs(span.upper));
    double size = far == INFINITY  ? fmax(near * fmax(near, 16), 1)
                  : near == 0      ? fmin(far / 16, 1)
                  : far > 4 * near ? sqrt(near) * sqrt(far)
                                   : near + (far - near) / 2;
    return span.upper > 0 ? size : -size;
}

static void push_box(struct prover *prover, const struct constant_box *box, double bound)
{
    heap_push(&prover->queue, (struct heap_item){bound, (uint32_t)prover->boxes.count});
    PUSH(prover->boxes, *box);
}

static bool split(struct prover *prover, struct constant_box box, size_t p, double bound, bool whole)
{
    struct interval span = box.sides[p];
    double cut = whole ? floor(cut_point(span)) : cut_point(span);
    if (!(cut < span.upper && (whole ? cut + 1 > cut : cut > span.lower)))
        return false;
    box.sides[p] = (struct interval){span.lower, cut};
    push_box(prover, &box, bound);
    box.sides[p] = (struct interval){cut + whole, span.upper};
    push_box(prover, &box, bound);
    return true;
}

/* Under `relaxed` a point of the box need not be allowed, so a better one ends the attempt. */
static bool search(struct prover *prover, struct formula *tree, double *loss, const struct constant_box *root,
                   bool relaxed)
{
    const struct proof_terms *terms = prover->terms;
    struct enclosure *enclosure = &prover->enclosure;
    bool whole = terms->space->integer_constants && !relaxed, proved = true;
    enclosure->values = relaxed ? WHOLE_LINE : terms->space->values;
    prover->boxes.count = prover->queue.count = 0;
    push_box(prover, root, 0);
    for (unsigned seen = 1; prover->queue.count; seen++) {
        struct heap_item next = heap_pop(&prover->queue);
        struct constant_box box = prover->boxes.items[next.first];
        double cutoff = proof_cutoff(terms, *loss), bound = next.key;
        if (prover->least >= cutoff)
            return true;
        if (bound >= cutoff || (bound = enclosure_bound(enclosure, &box, cutoff)) >= cutoff)
            continue;
        if (seen > terms->boxes || (seen % 64 == 0 && deadline_passed(terms->deadline)))
            return false;
        bool is_point = true;
        for (size_t p = 0; p < enclosure->count; p++) {
            prover->trial.nodes[enclosure->nodes[p]].value =
                whole ? round(enclosure->best[p]) : enclosure->best[p];
            is_point &= box.sides[p].lower == box.sides[p].upper;
        }
        double before = *loss;
        if (relaxed && fitter_loss_below(prover->fitter, &prover->trial, terms->data, cutoff) < cutoff)
            return false;
        if (!relaxed)
            take_if_better(prover, tree, loss);
        if (!relaxed && (*loss < before || seen % 16 == 0))
            descend(prover, tree, loss);
        proved &= is_point || split(prover, box, enclosure->widest, bound, whole);
    }
    return proved;
}

/* The top of the run of sums, or of products, that node k is an operand in; or k. */
static uint32_t chain_top(const struct formula *tree, const uint8_t *parents, uint32_t k, op_set chain)
{
    while (k + 1 < tree->count && op_in(chain, tree->nodes[parents[k]].op))
        k = parents[k];
    return k;
}

/*
 * Constants in one run of sums or of products act as one, so their optima form a curve, which boxes cover
 * badly. Lets the first stand for all of them, without bounds. False if there are none such.
 */
static bool merge_constants(const struct enclosure *enclosure, const struct formula *tree,
                            struct constant_box *box)
{
    static const op_set CHAINS[] = {OP_BIT(OP_ADD) | OP_BIT(OP_SUB), OP_BIT(OP_MUL) | OP_BIT(OP_DIV)};
    bool merged = false;
    for (size_t kind = 0; kind < COUNT_OF(CHAINS); kind++)
        for (size_t q = 1; q < enclosure->count; q++)
            for (size_t p = 0; p < q; p++)
                if (chain_top(tree, enclosure->parents, enclosure->nodes[p], CHAINS[kind]) ==
                    chain_top(tree, enclosure->parents, enclosure->nodes[q], CHAINS[kind])) {
                    box->sides[p] = WHOLE_LINE;
                    box->sides[q] = INTERVAL_OF((double)kind);
                    merged = true;
                    break;
                }
    return merged;
}

bool prover_settle(struct prover *prover, struct formula *tree, double *loss)
{
    const struct proof_terms *terms = prover->terms;
    formula_copy(&prover->trial, tree);
    if (!formula_free_count(tree)) {
        take_if_better(prover, tree, loss);
        return true;
    }
    prover->least = affine_least_loss(tree, terms->data, &prover->tape);
    if (prover->least >= proof_cutoff(terms, *loss))
        return true;
    bool fits = enclosure_load(&prover->enclosure, &prover->trial);
    if (!fits || terms->from_own_values)
        descend(prover, tree, loss);
    if (!fits)
        return false;
    struct constant_box root, merged;
    for (size_t p = 0; p < prover->enclosure.count; p++)
        root.sides[p] = merged.sides[p] = terms->space->constants;
    bool can_merge = !terms->space->integer_constants && merge_constants(&prover->enclosure, tree, &merged);
    double before = *loss;
    return (can_merge && search(prover, tree, loss, &merged, true)) ||
           search(prover, tree, loss, &root, false) ||
           (can_merge && *loss < before && search(prover, tree, loss, &merged, true));
}
